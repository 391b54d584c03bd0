"""The command line. Each command calls one public function and prints its result."""

import gc
import io
import sys

from pfetool.cli.application import app


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace", newline="\n")
    gc.freeze()  # what has been imported lives to the end, and need not be searched for garbage again
    app(prog_name="pfetool", windows_expand_args=False)  # a * in a formula is no wildcard
