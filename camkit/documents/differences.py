"""How two designs of any kind differ, as tables."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from camcore.documents.table import Table
from camcore.units import MILLIMETRES, number, turn_degrees
from camkit.documents.charts.comparison import either_name
from camkit.documents.numbers import figure, numbers_of
from camkit.documents.sweep import as_typed
from camkit.schema.differences import Difference
from camkit.studies.comparison import MotionPair, Overlay

_WIDEST = 44  # characters of a key's value
# These stand in a motion's own table.
_OF_A_MOTION = (
    "jump_count", "largest_jump_m_s2", "peak_velocity_m_s", "peak_acceleration_m_s2", "peak_pressure_angle_deg"
)  # fmt: skip

Changed = tuple[str, float, float]  # a number's name, before and after


def key_table(differences: Sequence[Difference]) -> Table:
    rows = [(key, *_cut_alike(as_typed(old), as_typed(new))) for key, old, new in differences]
    return Table("Keys that differ", ("key", "before", "after"), rows, 3)


def _cut_alike(old: str, new: str) -> list[str]:
    """Long lists are shown from just before their first difference."""
    same = next(
        (n for n, pair in enumerate(zip(old, new, strict=False)) if pair[0] != pair[1]), min(len(old), len(new))
    )
    start = same - 10 if same > _WIDEST - 12 and max(len(old), len(new)) > _WIDEST else 0
    return [
        f"{'…' if start else ''}{own[start:][:_WIDEST]}{'…' if own[start + _WIDEST :] else ''}" for own in (old, new)
    ]


def changed_numbers(was: Mapping[str, Any], now: Mapping[str, Any], overlay: Overlay) -> list[Changed]:
    """Of two reports. A motion's numbers go by its first name. One that a report lacks is NaN."""
    old, new = numbers_of(was), {}
    first_names = {pair.names[1]: pair.names[0] for pair in overlay.motions}
    for name, value in numbers_of(now).items():
        table, *rest = name.split(".")
        if table in ("motions", "loads", "clearances", "tolerances"):
            rest[0] = first_names.get(rest[0], rest[0])
        new[".".join([table, *rest])] = value
    every = [(name, old.get(name, math.nan), new.get(name, math.nan)) for name in old | new]
    return [
        (name, before, after)
        for name, before, after in every
        if not (math.isclose(before, after, rel_tol=1e-7, abs_tol=1e-9) or (math.isnan(before) and math.isnan(after)))
    ]


def number_table(changed: Sequence[Changed]) -> Table:
    def change(before: float, after: float) -> str:
        is_a_share = math.isfinite(before + after) and before * after > 0 and abs(before) > 1e-9
        return f"{100 * (after / before - 1):+.3g}%" if is_a_share and after / before < 10 else ""

    rows = [
        (
            name.removeprefix("parameters.").removeprefix("motions."),
            figure(before),
            figure(after),
            change(before, after),
        )
        for name, before, after in changed
        if not (name.startswith("motions.") and name.count(".") == 2 and name.endswith(_OF_A_MOTION))
        or math.isnan(before + after)
    ]
    return Table("Other numbers that differ", ("", "before", "after", ""), rows, 1)


def motion_remarks(pair: MotionPair) -> Iterator[str]:
    """Where two motions cannot be laid over each other as they are."""
    name = either_name(pair.names)
    if pair.shared is None:
        yield f"The two motions of {name} share no angles, so their travels are not compared."
        return
    start, end = (number(math.degrees(own), 2) for own in pair.shared)
    if not pair.is_whole:
        yield f"The figures of {name} are for different angles. Its travels are compared from {start}° to {end}°."
    if pair.sign < 0 or abs(pair.shift) > 5e-5:
        how = "reversed and shifted" if pair.sign < 0 else f"shifted by {number(pair.shift)} mm"
        yield f"The two count the travel of {name} differently, so after's is {how} to start with before's at {start}°."


def distance_table(overlay: Overlay) -> Table:
    rows = []
    for profile in overlay.profiles:
        where = f"at {MILLIMETRES.point(profile.at)}; after has {'more' if profile.distance > 0 else 'less'} metal"
        size = number(abs(profile.distance))
        rows.append((either_name(profile.names), where if size != "0" else "", size))
    for motion in overlay.motions:
        if motion.difference is not None and motion.angle is not None:
            side = "higher" if motion.difference > 0 else "lower"
            where = f"at {number(turn_degrees(motion.angle), 2)}°; after is {side}"
            size = number(abs(motion.difference))
            rows.append((f"travel of {either_name(motion.names)}", where if size != "0" else "", size))
    return Table("Greatest distances", ("", "where", "mm"), rows, 2)
