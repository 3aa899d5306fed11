"""`camkit check`. It is the command that is run most, and typer takes longer to start than most checks take.

So its usual forms are read here. Anything else, with the help and every mistake, is left to typer.
"""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, NoReturn

import camkit
from camkit.cli import terminal
from camkit.cli.arguments import parse_settings
from camkit.cli.ending import SOUND, UNSOUND, print_json, refusing


class Check(NamedTuple):
    files: Sequence[Path]
    as_json: bool
    settings: Sequence[str]

    def run(self) -> NoReturn:
        with refusing():
            overrides = parse_settings(self.settings)
            reports = [camkit.load(file, overrides).check() for file in self.files]
        try:
            if self.as_json:
                print_json([report.to_dict() for report in reports] if reports[1:] else reports[0].to_dict())
            else:
                for report in reports:
                    terminal.print_report(report)
            sys.stdout.flush()
        except BrokenPipeError:  # as after `| head`; Python's own last flush must not fail too
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise SystemExit(UNSOUND) from None
        raise SystemExit(SOUND if all(report.ok for report in reports) else UNSOUND)


def plain_check(arguments: Sequence[str]) -> Check | None:
    """Of a whole command line. On Windows it is typer that expands a * in a name."""
    if arguments[:1] != ["check"] or sys.platform == "win32":
        return None
    files, as_json, settings, words = [], False, [], iter(arguments[1:])
    for word in words:
        if word == "--json":
            as_json = True
        elif word.startswith("--set="):
            settings.append(word.removeprefix("--set="))
        elif word == "--set" and (setting := next(words, None)) is not None:
            settings.append(setting)
        elif word.startswith("-"):
            return None
        else:
            files.append(Path(word))
    return Check(files, as_json, settings) if files else None
