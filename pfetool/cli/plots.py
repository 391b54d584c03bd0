"""Pictures. matplotlib is imported only when one is asked for."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from importlib.util import find_spec
from math import log10
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pfetool import files
from pfetool.algebra.scalars import text
from pfetool.algebra.symbolic import Symbolic
from pfetool.errors import PfeError

if TYPE_CHECKING:
    from pfetool import Congruences, ProductForm, Table, Terms

_BLUE, _ORANGE, _GREEN = "#0072b2", "#d55e00", "#009e73"
_STATUS_COLORS = {"proved": _BLUE, "conditional": _GREEN, "observed": _ORANGE}
_MOST_POINTS = 20_000
#: Cells are labelled in a grid of up to this many columns.
_LABELLED = 32


def require(path: Path | None) -> None:
    """Refuse a picture that cannot be made, before any long work for it."""
    if path is None:
        return
    if path.suffix.lower() not in (".png", ".svg"):
        raise PfeError(f"a picture is a .png or .svg file, which {path} is not")
    if find_spec("matplotlib") is None:
        raise PfeError(
            'pictures need matplotlib: install the extra `plot`, with pip install -e ".[plot]" in the checkout'
        )
    files.require_folder(path)


@contextmanager
def _picture(path: Path, title: str, across: str, up: str, height: float = 4.5) -> Iterator[Any]:
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    figure = Figure(figsize=(8, height), dpi=110, layout="constrained")
    axes = figure.add_subplot(xlabel=across, ylabel=up)
    axes.set_title(title if len(title) <= 72 else title[:69] + "...", parse_math=False)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    yield axes
    if axes.get_legend_handles_labels()[0]:
        figure.legend(loc="outside lower center", ncols=3, frameon=False)
    with files.replacing(path) as scratch:
        figure.savefig(scratch, format=path.suffix[1:].lower())


def _size(value: Any) -> float:
    """Return log10 of the size of a number that is not 0, however far beyond the range of floats."""
    if isinstance(value, Symbolic):
        raise PfeError(f"{text(value)[:40]} cannot be drawn: give each symbol a value, or use --digits")
    return (
        float(value.copy_abs().log10())
        if isinstance(value, Decimal)
        else log10(abs(value.numerator)) - log10(value.denominator)
    )


def _sizes(axes: Any, values: Sequence[Any], first: int) -> None:
    stride = len(values) // _MOST_POINTS + 1 | 1  # odd, so that alternating signs both show
    points = [
        (n, _size(value), value > 0)
        for n, value in zip(range(first, first + len(values), stride), values[::stride], strict=True)
        if value
    ]
    for positive, label, color in ((True, "positive", _BLUE), (False, "negative", _ORANGE)):
        if chosen := [(n, size) for n, size, sign in points if sign == positive]:
            axes.plot(
                *zip(*chosen, strict=True), ".", color=color, markersize=6 if len(points) < 200 else 2, label=label
            )
    axes.grid(alpha=0.3)


def growth(path: Path, name: str, found: Terms, modulus: int | None) -> None:
    title = f"Residues mod {text(modulus)} of {name}" if modulus else f"Terms of {name}"
    plain = modulus and modulus < 10**6
    with _picture(path, title, "n", "residue" if plain else "log10 |a(n)|, where a(n) is not 0") as axes:
        if plain:
            axes.plot(range(found.offset, found.offset + len(found.terms)), found.terms, ".", color=_BLUE)
            axes.yaxis.get_major_locator().set_params(integer=True)
        else:
            _sizes(axes, found.terms, found.offset)


def exponents(path: Path, name: str, found: ProductForm) -> None:
    values: Sequence[Any] = found.exponents[:120] if found.formula else found.exponents
    huge = any(_size(value) > 6 for value in values if value)
    with _picture(path, f"Exponents of {name}", "k", "log10 |b_k|" if huge else "b_k") as axes:
        if huge:
            _sizes(axes, values, 1)
        else:
            places, heights = range(1, len(values) + 1), list(map(float, values))
            axes.vlines(places, 0, heights, color=_BLUE, linewidth=1)
            axes.plot(places, heights, "o", color=_BLUE, markersize=3)
            axes.axhline(0, color="black", linewidth=0.6)


def pattern(path: Path, name: str, found: Table) -> None:
    from matplotlib.colors import ListedColormap

    shades = [
        [0 if a == 0 else 3 if isinstance(a, Symbolic) else 1 if a > 0 else 2 for a in row] for row in found.rows
    ] or [[0]]
    colors, width = ["white", _BLUE, _ORANGE, _GREEN], len(shades[0])
    with _picture(path, f"PFE matrix of {name}", "column j", "row", height=7) as axes:
        extent = (0.5, width + 0.5, len(shades) + 0.5, 0.5)
        axes.imshow(
            shades, cmap=ListedColormap(colors), vmin=0, vmax=3, extent=extent, aspect="auto", interpolation="none"
        )
        axes.yaxis.get_major_locator().set_params(integer=True)
        for shade, label in enumerate(("positive", "negative", "symbolic"), 1):
            if any(shade in row for row in shades):
                axes.plot([], [], "s", color=colors[shade], label=label)
        for k, row in enumerate(found.rows if max(width, len(shades)) <= _LABELLED else (), 1):
            for j, a in enumerate(row, 1):
                if a != 0 and len(label := text(a)) * width <= 80:
                    axes.text(j, k, label, ha="center", va="center", color="white", fontsize=8, parse_math=False)


def residues(path: Path, name: str, found: Congruences, steps: int, powers: bool) -> None:
    from matplotlib.patches import Rectangle

    title = f"Powers of {name} that vanish mod {steps}" if powers else f"Congruences of {name}, with their moduli"
    with _picture(path, title, "residue t", f"power r mod {steps}" if powers else "step m of mn + t", height=7) as axes:
        lines = range(steps) if powers else range(1, steps + 1)
        axes.barh(lines, [steps if powers else m for m in lines], left=-0.5, height=0.86, color="#ececec")
        if steps <= 2 * _LABELLED:
            axes.vlines([t + 0.5 for t in range(steps)], lines[0] - 0.5, lines[-1] + 0.5, color="white", linewidth=1.5)
        for each in found.congruences:
            t, line = each.residue % each.step, each.step if each.power is None else each.power
            axes.add_patch(
                Rectangle(
                    (t - 0.5, line - 0.5), 1, 1, facecolor=_STATUS_COLORS[each.status], edgecolor="white", zorder=3
                )
            )
            if steps <= _LABELLED and each.modulus < 10**4:
                axes.text(t, line, str(each.modulus), ha="center", va="center", color="white", fontsize=7, zorder=4)
            if each.except_first_term:
                axes.plot(t - 0.3, line - 0.25, "*", color="black", zorder=5)
        if any(each.except_first_term for each in found.congruences):
            axes.plot([], [], "*", color="black", label="but for the first term")
        for status, color in _STATUS_COLORS.items():
            if any(each.status == status for each in found.congruences):
                axes.plot([], [], "s", color=color, label=status)
        axes.set(xlim=(-0.5, steps - 0.5), ylim=(lines[-1] + 0.5, lines[0] - 0.5))
        axes.yaxis.get_major_locator().set_params(integer=True)
