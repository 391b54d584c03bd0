"""The command line. Each command calls one public function and prints its result."""

import io
import sys

from pfetool.cli import discovery, oeis, plugins, proofs, sequences
from pfetool.cli.application import app

for _command in (
    *(sequences.terms, sequences.matrix, sequences.frequencies),
    *(discovery.product, discovery.recurrence, discovery.identities),
    *(proofs.congruences, proofs.prove, proofs.verify),
    *(oeis.check, oeis.lookup, oeis.add, oeis.sync, oeis.sweep),
    *(plugins.families, plugins.plugins, plugins.new_plugin),
):
    app.command(epilog="Every command also takes --plugin, --catalog, --offline and --verbose.")(_command)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace", newline="\n")
    app(prog_name="pfetool", windows_expand_args=False)  # a * in a formula is no wildcard
