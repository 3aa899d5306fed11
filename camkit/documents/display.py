"""A report as tables that a person takes in at a glance, wherever they are shown."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from camcore.documents.table import Table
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


def _largest_jump(motions: Sequence[MotionReport], limit: float | None) -> str:
    """A step in the velocity is larger than any in the acceleration. Of equal jumps, the first is named."""

    def of(motion: MotionReport) -> str:
        return f" of {motion.name}" if len(motions) > 1 else ""

    allowed = "no limit is set" if limit is None else f"the limit is {limit:g} m/s²"
    impacts = [(own, motion) for motion in motions for own in motion.details.get("velocity_jumps", ())]
    if impacts:
        impact, motion = max(impacts, key=lambda pair: round(abs(pair[0]["size_m_s"]), 9))
        return (
            f" The largest jump is unbounded: the velocity{of(motion)} steps by {figures(impact['size_m_s'])} m/s at "
            f"{number(impact['angle_deg'], 2)}°; {allowed}."
        )
    every = [(jump, motion) for motion in motions for jump in motion.jumps]
    if not every:
        return ""
    jump, motion = max(every, key=lambda pair: float(f"{abs(pair[0].size_m_s2):.7g}"))
    size = f"{'+' if jump.size_m_s2 > 0 else ''}{figures(jump.size_m_s2, 5)}"
    return f" The largest jump{of(motion)} is {size} m/s² at {number(jump.angle_deg, 2)}°; {allowed}."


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


def jumps(motion: MotionReport) -> Table:
    decimals = decimals_for(max((abs(jump.size_m_s2) for jump in motion.jumps), default=0), 5)

    def values(jump: JumpReport) -> tuple[str, ...]:
        levels = fixed(jump.before_m_s2, decimals), fixed(jump.after_m_s2, decimals)
        return fixed(jump.angle_deg, 2), *levels, f"{jump.size_m_s2:+.{decimals}f}"

    title, columns = f"Acceleration jumps of {motion.name}, m/s²", ("angle, °", "before", "after", "size")
    if len(motion.jumps) <= _LISTED:
        return Table(title, columns, [values(jump) for jump in motion.jumps])
    groups: dict[float, list[JumpReport]] = {}
    for jump in sorted(motion.jumps, key=lambda jump: (-round(abs(jump.size_m_s2), decimals), jump.angle_deg)):
        groups.setdefault(float(f"{jump.size_m_s2:.3g}"), []).append(jump)
    named = [(f"{len(group)} of {'+' if size > 0 else ''}{figures(size)}", group) for size, group in groups.items()]
    if len(named) > _GROUPS:
        smaller = [jump for _, group in named[_GROUPS - 1 :] for jump in group]
        named[_GROUPS - 1 :] = [(f"{len(smaller)} smaller", smaller)]
    title = f"{title}: {len(motion.jumps)} in all, grouped by size, with the worst of each group"
    if motion.jumps[0].step is None:
        return Table(title, ("jumps", *columns), [(name, *values(group[0])) for name, group in named])
    rows = [(name, str(group[0].step), *values(group[0])) for name, group in named]
    return Table(title, ("jumps", "step", *columns), rows)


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
