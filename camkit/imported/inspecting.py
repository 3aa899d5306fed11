"""`camkit inspect`: its options as a design."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import tomlkit

from camcore.errors import DesignError
from camkit.cams.tables import CamDesign
from camkit.design.base import Design
from camkit.design.fields import in_millimetres, plain
from camkit.design.loading import from_data, load
from camkit.design.overrides import override
from camkit.design.rewriting import relative_name
from camkit.report import Report
from camkit.staging import write_text


def pair(option: str, text: str | None) -> list[float] | None:
    try:
        x, y = (
            (float(part.replace(",", ".")) for part in re.split(";" if ";" in text else ",", text.strip("[]() ")))
            if text
            else (0.0, 0.0)
        )
    except ValueError:
        raise DesignError(f'{option} "{text}" should be two numbers, as in 12.5,-3.') from None
    return [x, y] if text else None


def keys_of(file: Path, nominal: Path | None, options: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """`options` are dotted keys. A nominal design gives the speed and the follower where they do not."""
    keys: dict[str, Any] = {"kind": "imported", "name": file.stem[:200], "cam": {"file": relative_name(file, folder)}}
    if nominal:
        if not isinstance(design := load(nominal), CamDesign):
            raise DesignError(f"--design {nominal} is a {design.kind}. Name the design file of a cam.")
        keys |= {name: getattr(design, name) for name in ("rpm", "ratio", "rotation")}
        keys["cam"]["nominal"] = relative_name(nominal, folder)
        if options["follower.type"] is None and (follower := getattr(design, "follower", None)):
            given = plain(in_millimetres(follower, design._units))
            keys["follower"] = {name: value for name, value in given.items() if value is not None}
    for name, value in options.items():
        if value is not None:
            override(keys, name, value)
    for name, option in (("rpm", "--rpm N"), ("follower", "--follower TYPE")):
        if name not in keys:
            raise DesignError(f"{option} is missing. Give it, or a --design that has it.")
    return keys


def design_of(file: Path, nominal: Path | None, options: Mapping[str, Any]) -> Design:
    return from_data(keys_of(file, nominal, options, file.parent), file)


def save(design: Design, report: Report, keys: Mapping[str, Any], target: Path) -> None:
    """The design that makes the cam if it is recognised, and else one that imports it."""
    recognised = report.details.get("recognised")
    write_text(target, recognised["design"] if recognised else tomlkit.dumps(keys), design._inputs)
