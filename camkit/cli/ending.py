"""How a command ends: its exit status, a refusal, and JSON."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import camkit
from camkit.cli.interrupts import INTERRUPTED

SOUND, UNSOUND, BAD_INPUT = 0, 1, 2


@contextmanager
def refusing() -> Iterator[None]:
    """Bad input ends as one message and exit 2."""
    try:
        yield
    except camkit.DesignError as error:
        print(error, file=sys.stderr)
        raise SystemExit(BAD_INPUT) from None
    except camkit.NothingFitsError as error:
        print(error, file=sys.stderr)
        raise SystemExit(UNSOUND) from None
    except KeyboardInterrupt:
        print("Interrupted. Earlier output is as it was.", file=sys.stderr)
        raise SystemExit(INTERRUPTED) from None


def json_text(value: Any, indent: int | None = None) -> str:
    ascii_only = "utf" not in (sys.stdout.encoding or "").lower()
    return json.dumps(value, indent=indent, ensure_ascii=ascii_only, allow_nan=False, default=str)


def print_json(value: Any) -> None:
    print(json_text(value, 2))
