"""The `%%rns` cell."""

import argparse
import shlex
import sys

from IPython.core.error import UsageError
from IPython.display import display

from ._session import SCRIPT_SECONDS, Session


def _print_notes(notes: list[str]) -> None:
    for note in notes:
        print(f"note: {note}", file=sys.stderr)


class Cell:
    """Runs the cell as an rns script, in a session that all such cells share.

    `%%rns --reset` forgets everything first. `%%rns --timeout SECONDS` sets the time limit; 0 is none.
    """

    def __init__(self) -> None:
        self.session = Session()

    def __call__(self, line: str, cell: str) -> None:
        parser = argparse.ArgumentParser(add_help=False, exit_on_error=False)
        parser.add_argument("--reset", action="store_true")
        parser.add_argument("--timeout", type=float, default=SCRIPT_SECONDS)
        try:
            options, others = parser.parse_known_args(shlex.split(line, comments=True))
        except (argparse.ArgumentError, ValueError) as error:
            raise UsageError(str(error)) from None
        if others:
            raise UsageError("%%rns takes --reset and --timeout SECONDS; the script begins on the next line")
        if options.reset:
            self.session = Session()
        self.session._stream(cell, options.timeout or None, display, _print_notes)
