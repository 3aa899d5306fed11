"""What is typed on the command line, as values."""

import re
import tomllib
from collections.abc import Iterable
from typing import Any

import camkit

_NAMING_KEYS = (
    "name",
    "joint",
    "number",
    "revision",
    "author",
    "approver",
    "owner",
)  # their values are text, even if they look like numbers


def parse_settings(settings: Iterable[str] | None) -> dict[str, Any]:
    """Values are read as TOML; what is not TOML is text, and nothing at all is None."""
    values: dict[str, Any] = {}
    for setting in settings or ():
        name, equals, text = (part.strip() for part in setting.partition("="))
        if not (name and equals):
            raise camkit.DesignError(f'--set "{setting}" should be KEY=VALUE, as in cam.dwell=60.')
        values[name] = _value(name, text)
    return values


def _value(name: str, text: str) -> Any:
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        value = text or None
    is_name = name.rpartition(".")[2] in _NAMING_KEYS
    return text if is_name and text and not isinstance(value, str) else value


def parse_variations(options: Iterable[str] | None) -> dict[str | tuple[str, ...], Iterable[Any]]:
    """Each is KEY=FIRST:LAST:COUNT or KEY=A,B,C. Several that are joined by + change together."""
    vary: dict[str | tuple[str, ...], Iterable[Any]] = {}
    seen = set()
    for option in options or ():
        names, lists = [], []
        for part in re.split(r"\s*\+\s*(?=[^\W\d][\w.\[\]-]*\s*=)", option):
            name, equals, text = (own.strip() for own in part.partition("="))
            if not (name and equals and text):
                raise camkit.DesignError(f'--vary "{part}" should be as in cam.dwell=60:90:7, or rpm=2000,3000.')
            if name in seen:
                raise camkit.DesignError(f"--vary gives {name} twice. List all its values in one, with commas.")
            seen.add(name)
            names.append(name)
            lists.append(_range(part, text) if re.match(r"[-+.\d][^\[{\"']*:", text) else _list(name, text))
        if len(set(map(len, lists))) > 1:
            counts = " and ".join(f"{len(own):,}" for own in lists)
            raise camkit.DesignError(f'--vary "{option}" joins {counts} values. Give each key as many.')
        vary[tuple(names) if names[1:] else names[0]] = zip(*lists, strict=True) if names[1:] else lists[0]
    return vary


def _range(option: str, text: str) -> list[Any]:
    try:
        first, last, count = map(float, text.split(":"))
    except ValueError:
        hint = " A range has no commas; write decimals with a point." if "," in text else ""
        raise camkit.DesignError(f'--vary "{option}" should be FIRST:LAST:COUNT, as in 60:90:7.{hint}') from None
    if not (count.is_integer() and count >= (1 if first == last else 2)):
        raise camkit.DesignError(
            f'--vary "{option}" asks for {count:g} values. The third number counts them, and is no step: 60:90:7 gives '
            "60, 65 … 90. Use a whole number from 2."
        )
    if count > camkit.Sweep.MOST_VARIANTS:
        limit = camkit.Sweep.MOST_VARIANTS
        raise camkit.DesignError(f'--vary "{option}" asks for {count:,.0f} variants; the limit is {limit:,}.')
    # Rounded, so that each is the number that one would type.
    shares = (n / max(count - 1, 1) for n in range(int(count)))
    values = [round(float(f"{first + (last - first) * share:.12g}"), 12) + 0.0 for share in shares]
    return [int(value) for value in values] if all(own.is_integer() and abs(own) < 1e15 for own in values) else values


def _list(name: str, text: str) -> list[Any]:
    """With semicolons between the values, they may have decimal commas."""
    if re.fullmatch(r"[-+\d.,;\s]+", text) and ";" in text:
        return [_value(name, own.strip().replace(",", ".")) for own in text.split(";") if own.strip()]
    if re.search(r"[\[{\"']", text) and isinstance(values := _value("", f"[{text}]"), list):
        return values
    return [_value(name, own.strip()) for own in text.split(",")]


def parse_pair(option: str, text: str | None) -> tuple[float, float] | None:
    """Two numbers with a comma between them; or with a semicolon, and then they may have decimal commas."""
    if not text:
        return None
    parts = text.strip("[]() ").split(";" if ";" in text else ",")
    try:
        x, y = (float(part.replace(",", ".")) for part in parts)
    except ValueError:
        raise camkit.DesignError(f'{option} "{text}" should be two numbers, as in 12.5,-3.') from None
    return x, y
