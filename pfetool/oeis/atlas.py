"""The findings of a sweep as one self-contained web page."""

import json
from collections.abc import Iterable
from importlib.resources import files as package_files
from pathlib import Path

from pfetool import files
from pfetool.discover import claims
from pfetool.oeis.findings import Finding


def _row(finding: Finding) -> list[object]:
    details = [
        f"{claims.statement(c['step'], c['residue'], c['modulus'])} ({c['status']})" for c in finding["congruences"]
    ]
    if finding["kind"] == "suspect":
        details = [f"index {finding['index']} has {finding['listed']}; the pattern predicts {finding['predicted']}"]
    return [finding["id"], finding["name"], finding["kind"], finding["formula"], finding["spare_terms"], details]


def write(findings: Iterable[Finding], path: Path) -> None:
    """The data is JSON with no "<" in it, and the page only ever sets it as text."""
    before, after = (package_files("pfetool.oeis") / "atlas.html").read_text(encoding="utf-8").split("@FINDINGS@")
    files.write_text(path, [before, json.dumps(list(map(_row, findings))).replace("<", "\\u003c"), after])
