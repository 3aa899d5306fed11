"""Plans and details, at a scale, with their annotations in place."""

import math
from collections.abc import Iterator

from camcore.documents.sheet import Detail, Plan, Section, Stroke, Tag
from camcore.geometry.segments import Arc
from camcore.units import Units
from exports.sheets.blocks import scale_text
from exports.sheets.marks import Mark, Text, arrowhead, extent, polyline
from exports.sheets.placing import annotate
from exports.sheets.redrawn import extent_of_either

OVERSHOOT = 3.0  # of a centre line past its feature
_TITLE = 4.0


def plan_view(plan: Plan, scale: float, units: Units, section: Section | None = None) -> list[Mark]:
    marks = _scaled(plan, scale)
    low, high = extent(marks)
    low, high = low - OVERSHOOT * (1 + 1j), high + OVERSHOOT * (1 + 1j)
    low = complex(min(low.real, -OVERSHOOT), min(low.imag, -OVERSHOOT))
    high = complex(max(high.real, OVERSHOOT), max(high.imag, OVERSHOOT))
    letters = []
    if section:
        marks += [polyline([low.real, high.real], "center"), polyline([low.imag * 1j, high.imag * 1j], "center")]
        ends = (low.imag * 1j, high.imag * 1j) if section.along == "y" else (complex(low.real), complex(high.real))
        for end in ends:
            looking = 1 + 0j if section.along == "y" else -1j
            marks += _cutting_plane(end, looking)
            letters.append(Tag((end + 3 * end / abs(end) - 7 * looking) / scale, section.letter, 3.5))
    marks += _crosses(plan, scale)
    return titled(annotate(marks, [*letters, *plan.annotations], scale, units), plan.title, (low + high).real / 2)


def _cutting_plane(end: complex, looking: complex) -> list[Mark]:
    outward = end / abs(end)
    foot = end + 3 * outward
    return [
        polyline([end + 0.5 * outward, end + 4.5 * outward], "heavy"),
        polyline([foot - 7 * looking, foot]),
        arrowhead(foot, looking),
    ]


def detail_view(detail: Detail, scale: float, units: Units) -> list[Mark]:
    plan = detail.plan
    rim = Stroke([Arc(detail.center * scale, detail.radius * scale, 0, math.tau)], "thin")
    marks = [rim, *_scaled(plan, scale), *_crosses(plan, scale)]
    title = f"{detail.letter} ({scale_text(scale)})" + (f" {plan.title}" if plan.title else "")
    return titled(annotate(marks, plan.annotations, scale, units, rim), title, detail.center.real * scale)


def unrolled_view(plan: Plan, scale: float, units: Units) -> list[Mark]:
    marks = _scaled(plan, scale)
    low, high = extent(marks)
    return titled(
        annotate(marks, plan.annotations, scale, units), f"{plan.title} ({scale_text(scale)})", (low + high).real / 2
    )


def _scaled(plan: Plan, scale: float) -> list[Mark]:
    return [Stroke([segment.placed(scale) for segment in stroke.segments], stroke.pen) for stroke in plan.strokes]


def _crosses(plan: Plan, scale: float) -> Iterator[Mark]:
    for center, radius in plan.centers:
        arm = radius * scale + 2
        yield from (polyline([center * scale - way, center * scale + way], "center") for way in (arm, arm * 1j))


def titled(marks: list[Mark], title: str, middle: float) -> list[Mark]:
    if not title:
        return marks
    return [*marks, Text(complex(middle, extent_of_either(marks)[1].imag + 4), title, _TITLE, align=0.5)]
