"""The arguments and options that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

import pfetool


def complete_family(incomplete: str) -> list[str]:
    return [family.name for family in pfetool.families().families if family.name.startswith(incomplete)]


SeriesText = Annotated[
    str,
    typer.Argument(
        metavar="SERIES", autocompletion=complete_family, help="A family, a formula, an A-number, terms, @FILE or -."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Digits = Annotated[int | None, typer.Option(metavar="D", help="Give certified decimals of D significant digits.")]
Plot = Annotated[Path | None, typer.Option(metavar="FILE", help="Draw a picture, as .png or .svg.")]
Stacked = Annotated[bool, typer.Option("--stacked", help="Keep each factor's rows, instead of merging equal weights.")]
MaxTerms = Annotated[int, typer.Option(metavar="COUNT", help="The most terms that one proof may compute.")]
