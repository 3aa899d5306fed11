"""Advice on a number that was typed as people write one. A value is only offered if it cannot be another."""

import re

_NUMBER = r"[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?"
_MILLIMETRES = {"mm": 1.0, "мм": 1.0, "cm": 10.0, "см": 10.0, "in": 25.4, "inch": 25.4, "inches": 25.4, '"': 25.4}
_PLAIN = "Write one number, with no unit, in the unit that the manual's list of keys gives for it."


def number_advice(typed: str, in_inches: bool) -> str:
    """Empty if the text is nothing like a number."""
    typed = typed.strip()
    if not re.match(r"[-+]?[.,]?\d", typed):
        return ""
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+", typed):
        whole = f"Write {typed.replace(',', '')} if the comma marks thousands"
        return f"{whole}." if typed.count(",") > 1 else f"{whole}, or {_decimal(typed):.10g} if it marks decimals."
    match = re.fullmatch(rf"({_NUMBER}|[-+]?\d+,\d{{1,2}}|0,\d+)\s*(\D*)", typed)
    if not match:
        return _PLAIN
    value, unit = _decimal(match[1]), match[2].lower().rstrip(".")
    if unit in _MILLIMETRES:
        own, size = ("inches", 25.4) if in_inches else ("mm", 1.0)
        return f"Lengths in this design are in {own}, and have no unit: write {value * _MILLIMETRES[unit] / size:.10g}."
    if unit not in ("", "°", "deg", "degrees", "rpm"):
        return _PLAIN
    return f"Write {value:.10g}: no quotes, no unit, and a point for decimals."


def _decimal(typed: str) -> float:
    return float(typed.replace(",", "."))
