"""The numbers of a report by name, as a sweep lists them and a search aims at them.

A name is the way to the number in report.json, as in "motions.follower.peak_acceleration_m_s2". An entry of a list
goes by what it is of, or else by its place. A number that has no bound is infinite, and any other null is NaN.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

from camcore.errors import DesignError, choices
from camcore.units import figures
from camkit.documents.display import unit_of
from camkit.schema.overrides import parts_of

_NAMING_KEYS = ("name", "motion", "joint", "file")
# These list arcs, jumps, parts or angles, of which one design has more than the next.
_DETAILS = {
    "format", "findings", "unchecked", "jumps", "velocity_jumps", "replacement_linkages", "slider_crank", "crossings",
    "contributors", "fits", "toleranced_sizes", "cyclogram", "regulator", "loops", "parts", "strength", "reactions",
    "pin_strength", "bores", "companions", "recognised", "waviness",
}  # fmt: skip
_UNBOUNDED_IF_NULL = ("peak_velocity_m_s", "peak_acceleration_m_s2", "contact_stress_MPa")
# What a designer looks at first, where it changes.
_HEADLINES = (
    "stitch_length_mm", "lift_mm", "lift_off_rpm", "peak_acceleration_m_s2", "largest_jump_m_s2",
    "peak_pressure_angle_deg", "contact_stress_MPa", "safety_factor", "worst_case_mm", "creep_mm", "base_radius_mm",
    "H_mm", "diameter_mm", "least_radius_mm", "stroke_mm", "max_force_N", "peak_torque_N_m", "mass_kg",
    "peak_velocity_m_s",
)  # fmt: skip


def numbers_of(report: Mapping[str, Any], in_detail: bool = False) -> dict[str, float]:
    """`report` is as `to_dict` gives it. Each motion gains its count of jumps, and its largest."""
    keys = {**report, "motions": [_as_shown(motion) for motion in report["motions"]]}
    return dict(_walk(keys, "", () if in_detail else _DETAILS))


def figure(value: float, count: int = 5) -> str:
    """One of those numbers, as a table or a message prints it."""
    return "none" if math.isnan(value) else "unbounded" if math.isinf(value) else figures(value, count)


def numbers_with(report: Mapping[str, Any], wanted: Iterable[str]) -> dict[str, float]:
    """The chief ones, and any others that those names ask for."""
    numbers = numbers_of(report)
    if lacking := [typed for typed in wanted if not matching(typed, numbers)]:
        every = numbers_of(report, in_detail=True)
        numbers |= {name: every[name] for typed in lacking for name in matching(typed, every)}
    return numbers


def _as_shown(motion: Mapping[str, Any]) -> dict[str, Any]:
    """As `check` prints it: the peak between the jumps is no peak of the motion."""
    sizes = [abs(jump["size_m_s2"]) for jump in motion["jumps"]]
    keys = {**motion, "jump_count": len(sizes), "largest_jump_m_s2": max(sizes, default=0.0)}
    if motion.get("velocity_jumps"):
        keys |= {"peak_acceleration_m_s2": math.inf, "largest_jump_m_s2": math.inf}
    if motion.get("jerk_unbounded") and "peak_jerk_m_s3" in motion:
        keys["peak_jerk_m_s3"] = math.inf
    return keys


def _walk(value: Any, name: str, left_out: Collection[str]) -> Iterator[tuple[str, float]]:
    if isinstance(value, Mapping):
        for key, item in value.items():
            if key not in left_out or not (isinstance(item, list | Mapping) or key == "format"):
                yield from _walk(item, f"{name}.{key}" if name else key, left_out)
    elif isinstance(value, list | tuple):
        for label, item in zip(_labels(value), value, strict=True):
            yield from _walk(item, f"{name}.{label}", left_out)
    elif value is None:
        yield name, math.inf if name.endswith(_UNBOUNDED_IF_NULL) else math.nan
    elif isinstance(value, int | float) and not isinstance(value, bool):
        yield name, float(value)


def _labels(entries: list[Any] | tuple[Any, ...]) -> list[str]:
    for key in _NAMING_KEYS:
        names = [str(entry[key]) for entry in entries if isinstance(entry, Mapping) and key in entry]
        if len(set(names)) == len(entries):
            return names
    return [str(place) for place in range(len(entries))]


def matching(typed: str, names: Iterable[str]) -> list[str]:
    """The names that end as it does; a * stands for any one entry. Of those, only the shortest are meant."""
    words = [word.casefold() for word in parts_of(typed.strip())]

    def ends_so(name: str) -> bool:
        own = name.casefold().split(".")[-len(words) :]
        return len(own) == len(words) and all(word in (part, "*") for word, part in zip(words, own, strict=True))

    found = [name for name in names if ends_so(name)]
    depth = min((name.count(".") for name in found), default=0)
    return [name for name in found if name.count(".") == depth]


def refuse_unknown_number(
    where: str, typed: str, names: Collection[str], key: str | None = None, more: str = ""
) -> None:
    if matching(typed, names):
        return
    short = short_names(names).values()
    with_unit = [name for name in short if f".{typed.casefold()}_" in f".{name.casefold()}"]
    hint = f"Name it in full, as in {' or '.join(with_unit[:4])}." if with_unit else choices(typed, short)
    raise DesignError(f'{where} "{typed}" is no number of the report. {hint} {more}'.strip(), key=key)


def short_names(names: Collection[str]) -> dict[str, str]:
    """For each, the shortest ending that `matching` takes for it alone."""

    def endings(name: str) -> list[str]:
        words = name.split(".")
        return [".".join(words[-count:]) for count in range(1, len(words) + 1) if not words[-count].isdigit()]

    depths: dict[str, list[int]] = {}
    for name in names:
        for ending in endings(name):
            depths.setdefault(ending.casefold(), []).append(name.count("."))

    def is_its_own(ending: str, name: str) -> bool:
        return sum(depth <= name.count(".") for depth in depths[ending.casefold()]) == 1

    return {name: next((own for own in endings(name) if is_its_own(own, name)), name) for name in names}


def in_words(short_name: str) -> str:
    """As the label of an axis: "x.creep_mm" is "x: creep, mm"."""
    *owners, last = short_name.split(".")
    words, unit = unit_of(last)
    return f"{' '.join(owners)}{': ' if owners else ''}{words}{', ' if unit else ''}{unit}"


def by_interest(names: Iterable[str]) -> list[str]:
    def rank(name: str) -> int:
        last = name.rpartition(".")[2]
        return _HEADLINES.index(last) if last in _HEADLINES and ".cut_file." not in name else len(_HEADLINES)

    return sorted(names, key=rank)
