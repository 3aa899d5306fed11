"""A report as tables that a person takes in at a glance, wherever they are shown."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from camcore.documents.table import Table, TimedTable
from camcore.findings import Finding
from camcore.units import INCHES, Units, decimals_for, figures, fixed, number
from camkit.documents.section import JumpReport, MotionReport

_LISTED = 16  # jumps; more are grouped by size
_GROUPS = 10
_ALIKE = 4  # findings of one code; more are counted
# The longest endings come first.
_UNITS = {
    "_m_s3": "m/s³", "_m_s2": "m/s²", "_m_s": "m/s", "_kg_mm2": "kg·mm²", "_N_mm": "N/mm", "_N_m": "N·m",
    "_mm3": "mm³", "_mm2": "mm²", "_mm": "mm", "_deg": "°", "_kg": "kg", "_N": "N", "_MPa": "MPa",
    "_rpm": "rpm", "_Hz": "Hz", "_percent": "%", "_kg_m2": "kg·m²", "_J": "J", "_W": "W", "_h": "h", "_min": "min",
}  # fmt: skip


def verdict(findings: Sequence[Finding], motions: Sequence[MotionReport], jump_limit: float | None) -> str:
    errors = sum(finding.severity == "error" for finding in findings)
    warnings = sum(finding.severity == "warning" and finding.code != "acceleration-jump" for finding in findings)
    jump_count = sum(len(motion.jumps) for motion in motions)
    counts = [_count(errors, "error")] if errors else []
    if motions:
        counts.append(_count(jump_count, "acceleration jump"))
    counts.append(_count(warnings, "other warning" if jump_count else "warning"))
    return f"{'Not sound' if errors else 'Sound'}: {', '.join(counts)}.{_largest_jump(motions, jump_limit)}"


class LargestJump(NamedTuple):
    motion: str
    angle_deg: float
    size: float  # m/s²; or m/s, of an impact
    is_impact: bool

    @property
    def text(self) -> str:
        return f"{figures(self.size)} m/s" if self.is_impact else f"{signed(self.size)} m/s²"


def signed(size: float) -> str:
    return f"{'+' if size > 0 else ''}{figures(size, 5)}"


def largest_jump(motions: Sequence[MotionReport]) -> LargestJump | None:
    """A step in the velocity is larger than any in the acceleration. Of equal jumps, the first is named."""
    impacts = [(own, motion) for motion in motions for own in motion.details.get("velocity_jumps", ())]
    if impacts:
        impact, motion = max(impacts, key=lambda pair: round(abs(pair[0]["size_m_s"]), 9))
        return LargestJump(motion.name, impact["angle_deg"], impact["size_m_s"], True)
    every = [(jump, motion) for motion in motions for jump in motion.jumps]
    if not every:
        return None
    jump, motion = max(every, key=lambda pair: float(f"{abs(pair[0].size_m_s2):.7g}"))
    return LargestJump(motion.name, jump.angle_deg, jump.size_m_s2, False)


def _largest_jump(motions: Sequence[MotionReport], limit: float | None) -> str:
    if not (jump := largest_jump(motions)):
        return ""
    of = f" of {jump.motion}" if len(motions) > 1 else ""
    what = f" is unbounded: the velocity{of} steps by" if jump.is_impact else f"{of} is"
    allowed = "no limit is set" if limit is None else f"the limit is {limit:g} m/s²"
    return f" The largest jump{what} {jump.text} at {number(jump.angle_deg, 2)}°; {allowed}."


def caveat(unchecked: Sequence[Mapping[str, str]]) -> str:
    by_need: dict[str, list[str]] = {}
    for item in unchecked:
        by_need.setdefault(item["needs"], []).append(item["what"])
    listed = [
        f"{' and '.join(things)} ({'need' if things[1:] else 'needs'} {needs})" for needs, things in by_need.items()
    ]
    return f"Not checked: {'; '.join(listed)}." if listed else ""


def _count(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'' if count == 1 else 's'}"


def quantities(
    title: str, parameters: Mapping[str, Any], meanings: Mapping[str, str], units: Units, count: int = 6
) -> Table:
    """Report keys with their values and units. Lists and tables among them are left to the JSON."""
    rows = []
    for key, value in parameters.items():
        if value is None or isinstance(value, list | dict):
            continue
        words, unit = unit_of(key)
        text = _quantity(value, unit, count)
        if unit == "mm" and units == INCHES:
            text = f"{INCHES.text(value)} ({text})"
        rows.append((words, text, meanings.get(key, "")))
    return Table(title, ("", "", ""), rows, text_columns=3)


def unit_of(key: str) -> tuple[str, str]:
    """A report's key in words, and its unit."""
    ending = next((ending for ending in _UNITS if key.endswith(ending)), "")
    return key.removesuffix(ending).replace("_", " ").replace("rms", "RMS"), _UNITS.get(ending, "")


def _quantity(value: Any, unit: str, count: int) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    text = figures(value, count) if isinstance(value, float) else str(value)
    return f"{text}{unit}" if unit in ("°", "") else f"{text} {unit}"


def peaks(motions: Sequence[MotionReport], units: Units) -> Table:
    return Table(
        "Peaks",
        ("motion", f"stroke, {units.symbol}", "velocity, m/s", "acceleration, m/s²", "jerk, m/s³", "pressure angle, °"),
        [
            (
                motion.name,
                figures(motion.stroke_mm / units.mm, 5),
                _peak(motion.peak_velocity_m_s),
                _acceleration(motion),
                _jerk(motion),
                number(motion.peak_pressure_angle_deg, 2),
            )
            for motion in motions
        ],
        text_columns=1,
    )


def _peak(value: float | None) -> str:
    return "unbounded" if value is None else figures(value, 5)


def _acceleration(motion: MotionReport) -> str:
    """One from a fit shows no more figures than it is good for."""
    peak, doubt = motion.peak_acceleration_m_s2, motion.details.get("peak_acceleration_uncertainty_m_s2")
    if motion.details.get("velocity_jumps") or peak is None:
        return "unbounded"
    if not doubt or doubt < 1e-4 * peak:
        return _peak(peak)
    decimals = decimals_for(doubt, 2)
    return f"{fixed(peak, decimals)} ± {fixed(doubt, decimals)}"


def _jerk(motion: MotionReport) -> str:
    if motion.details.get("jerk_unbounded"):
        return "unbounded"
    return figures(motion.details["peak_jerk_m_s3"], 5) if "peak_jerk_m_s3" in motion.details else "finite"


def jump_decimals(motion: MotionReport) -> int:
    return decimals_for(max((abs(jump.size_m_s2) for jump in motion.jumps), default=0), 5)


def jump_cells(jump: JumpReport, decimals: int) -> tuple[str, str, str, str]:
    """Its angle, before, after and size."""
    before, after = fixed(jump.before_m_s2, decimals), fixed(jump.after_m_s2, decimals)
    return fixed(jump.angle_deg, 2), before, after, f"{jump.size_m_s2:+.{decimals}f}"


def jumps(motion: MotionReport) -> Table:
    decimals = jump_decimals(motion)

    def values(jump: JumpReport) -> tuple[str, ...]:
        return jump_cells(jump, decimals)

    def table(title: str, columns: Sequence[str], rows: Sequence[Sequence[str]], of: Sequence[JumpReport]) -> Table:
        return TimedTable(title, columns, rows, motion=motion.name, degrees=[jump.angle_deg for jump in of])

    title, columns = f"Acceleration jumps of {motion.name}, m/s²", ("angle, °", "before", "after", "size")
    if len(motion.jumps) <= _LISTED:
        return table(title, columns, [values(jump) for jump in motion.jumps], motion.jumps)
    groups: dict[float, list[JumpReport]] = {}
    for jump in sorted(motion.jumps, key=lambda jump: (-round(abs(jump.size_m_s2), decimals), jump.angle_deg)):
        groups.setdefault(float(f"{jump.size_m_s2:.3g}"), []).append(jump)
    named = [(f"{len(group)} of {'+' if size > 0 else ''}{figures(size)}", group) for size, group in groups.items()]
    if len(named) > _GROUPS:
        smaller = [jump for _, group in named[_GROUPS - 1 :] for jump in group]
        named[_GROUPS - 1 :] = [(f"{len(smaller)} smaller", smaller)]
    title = f"{title}: {len(motion.jumps)} in all, grouped by size, with the worst of each group"
    worst = [group[0] for _, group in named]
    if motion.jumps[0].step is None:
        return table(title, ("jumps", *columns), [(name, *values(group[0])) for name, group in named], worst)
    rows = [(name, str(group[0].step), *values(group[0])) for name, group in named]
    return table(title, ("jumps", "step", *columns), rows, worst)


def shown_findings(findings: Sequence[Finding]) -> list[Finding]:
    """Errors first. Jumps within the limit are left to their table, and long runs of a kind are counted."""
    kinds: dict[tuple[str, str, str | None], list[Finding]] = {}
    for finding in sorted(findings, key=lambda f: ("error", "warning", "note").index(f.severity)):
        if finding.code != "acceleration-jump" or finding.severity == "error":
            kinds.setdefault((finding.severity, finding.code, finding.motion), []).append(finding)
    shown = []
    for alike in kinds.values():
        if len(alike) <= _ALIKE + 2:
            shown += alike
        else:
            more = f"… and {len(alike) - _ALIKE} more like these; the JSON report has them all."
            shown += [*alike[:_ALIKE], replace(alike[_ALIKE], message=more)]
    return shown
