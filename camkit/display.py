"""A report as tables that a person takes in at a glance, wherever they are shown."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module
from typing import Any

from camcore.documents.table import Table
from camcore.findings import Finding
from camcore.units import INCHES, decimals_for, figures, fixed, number
from camkit.report import JumpReport, MotionReport, Report

_LISTED = 16  # jumps; more are grouped by size
_GROUPS = 10
_ALIKE = 4  # findings of one code; more are counted
# The longest endings come first.
_UNITS = {
    "_m_s3": "m/s³", "_m_s2": "m/s²", "_m_s": "m/s", "_kg_mm2": "kg·mm²", "_N_mm": "N/mm", "_N_m": "N·m",
    "_mm3": "mm³", "_mm2": "mm²", "_mm": "mm", "_deg": "°", "_kg": "kg", "_N": "N", "_MPa": "MPa",
    "_rpm": "rpm", "_Hz": "Hz", "_percent": "%",
}  # fmt: skip


def verdict(report: Report) -> str:
    counts = Counter(finding.severity for finding in report.findings if finding.code != "acceleration-jump")
    errors = sum(finding.severity == "error" for finding in report.findings)
    jumps = sum(len(motion.jumps) for motion in report.motions)
    parts = [_count(errors, "error")] if errors else []
    parts += [_count(jumps, "acceleration jump")] if report.motions else []
    parts += [_count(counts["warning"], "other warning" if jumps else "warning")]
    return f"{'Sound' if report.ok else 'Not sound'}: {', '.join(parts)}."


def _count(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'' if count == 1 else 's'}"


def tables(report: Report) -> list[Table]:
    found = [quantities("Dimensions", report.parameters, report)] if report.parameters else []
    if report.motions:
        found.append(_peaks(report))
    found += [_jumps(motion) for motion in report.motions if motion.jumps]
    added = [table for addition in report._additions for table in addition.tables if table.rows]
    return [*found, *report._presentation.tables(), *added]


def quantities(title: str, values: Mapping[str, Any], report: Report) -> Table:
    """Report keys with their values and units. Lists and tables among them are left to the JSON."""
    rows = []
    for key, value in values.items():
        if value is None or isinstance(value, list | dict):
            continue
        ending = next((ending for ending in _UNITS if key.endswith(ending)), "")
        name, unit = key.removesuffix(ending).replace("_", " "), _UNITS.get(ending, "")
        text = figures(value, 6) if isinstance(value, float) else str(value)
        text = {True: "yes", False: "no"}[value] if isinstance(value, bool) else text
        if ending == "_mm" and report._presentation.units == INCHES:
            text, unit = INCHES.text(value), f"({text} mm)"
        rows.append(
            (name, f"{text}{'' if unit in ('°', '') else ' '}{unit}", report._presentation.meanings.get(key, ""))
        )
    return Table(title, ("", "", ""), rows, text_columns=3)


def _peaks(report: Report) -> Table:
    units = report._presentation.units
    return Table(
        "Peaks",
        ("motion", f"stroke, {units.symbol}", "velocity, m/s", "acceleration, m/s²", "pressure angle, °"),
        [
            (
                motion.name,
                figures(motion.stroke_mm / units.mm, 5),
                figures(motion.peak_velocity_m_s, 5),
                figures(motion.peak_acceleration_m_s2, 5),
                number(motion.peak_pressure_angle_deg, 2),
            )
            for motion in report.motions
        ],
        text_columns=1,
    )


def _jumps(motion: MotionReport) -> Table:
    decimals = decimals_for(max(abs(jump.size_m_s2) for jump in motion.jumps), 5)

    def values(jump: JumpReport) -> tuple[str, ...]:
        levels = fixed(jump.before_m_s2, decimals), fixed(jump.after_m_s2, decimals)
        return fixed(jump.angle_deg, 2), *levels, f"{jump.size_m_s2:+.{decimals}f}"

    title, columns = f"Acceleration jumps of {motion.name}, m/s²", ("angle, °", "before", "after", "size")
    if len(motion.jumps) <= _LISTED:
        return Table(title, columns, [values(jump) for jump in motion.jumps])
    groups: dict[float, list[JumpReport]] = {}
    for jump in sorted(motion.jumps, key=lambda jump: (-round(abs(jump.size_m_s2), decimals), jump.angle_deg)):
        groups.setdefault(float(f"{jump.size_m_s2:.3g}"), []).append(jump)
    named = [(f"{len(group)} of {'+' * (size > 0)}{figures(size)}", group) for size, group in groups.items()]
    if len(named) > _GROUPS:
        smaller = [jump for _, group in named[_GROUPS - 1 :] for jump in group]
        named[_GROUPS - 1 :] = [(f"{len(smaller)} smaller", smaller)]
    stepped = motion.jumps[0].step is not None
    return Table(
        f"{title}: {len(motion.jumps)} in all, grouped by size, with the worst of each group",
        ("jumps", *(["step"] * stepped), *columns),
        [(name, *([str(group[0].step)] * stepped), *values(group[0])) for name, group in named],
    )


def shown_findings(report: Report) -> list[Finding]:
    """Errors first. Jumps within the limit are left to their table, and long runs of a kind are counted."""
    kinds: dict[tuple[str, str, str | None], list[Finding]] = {}
    for finding in sorted(report.findings, key=lambda f: ("error", "warning", "note").index(f.severity)):
        if finding.code != "acceleration-jump" or finding.severity == "error":
            kinds.setdefault((finding.severity, finding.code, finding.motion), []).append(finding)
    shown = []
    for alike in kinds.values():
        shown += alike if len(alike) <= _ALIKE + 2 else alike[:_ALIKE]
        if len(alike) > _ALIKE + 2:
            more = f"… and {len(alike) - _ALIKE} more like these; the JSON report has them all."
            shown.append(replace(alike[_ALIKE], message=more))
    return shown


def report_html(report: Report) -> str:
    """A fragment for a notebook."""
    return import_module("exports.html").render(
        "notebook.html", report=report, verdict=verdict(report), tables=tables(report), findings=shown_findings(report)
    )
