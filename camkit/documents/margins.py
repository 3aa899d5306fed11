"""How near a design is to each of its limits, for a search and for the page. The check alone says what is sound."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from camcore.units import SHORTEST
from camkit.documents.numbers import matching
from camkit.schema.design import Driven
from camkit.studies.cam import AnyCam, CamStudy
from camkit.studies.study import Study

# For each key of [limits], the numbers of a report that it bounds.
_MOST = {
    "pressure_angle": ("groups.*.peak_pressure_angle_deg", "motions.*.peak_pressure_angle_deg"),
    "acceleration": ("motions.*.peak_acceleration_m_s2",),
    "acceleration_jump": ("motions.*.largest_jump_m_s2",),
    "contact_stress": ("loads.*.contact_stress_MPa", "loads.*.elastic_contact_stress_MPa"),
    "creep": ("motions.*.creep_mm",),
    "deviation": ("deviation.most_mm", "deviation.least_mm"),
    "tilt": ("racks.*.tilt_mm",),
    "force": ("parameters.max_force_N", "parameters.seam_max_force_N"),
    "bearing_pressure": ("parameters.bearing_pressure_MPa",),
}
_LEAST = {
    "min_radius": ("motions.*.least_radius_mm",),
    "roller_life": ("loads.*.roller_life_h", "loads.*.elastic_roller_life_h"),
    "safety_factor": ("parameters.safety_factor",),
    "margin": ("parameters.margin_percent",),
}
_BETWEEN = {
    "stitch_length": "racks.*.stitch_length_mm",
    "lift": "racks.*.lift_mm",
    "working_angle": "racks.*.working_angle_deg",
}
_LIFT_OFF = "loads.*.lift_off_rpm", "loads.*.elastic_lift_off_rpm"


class Margin(NamedTuple):
    value: float
    bound: float
    is_most: bool

    @property
    def share(self) -> float:
        """Of the bound, that is to spare; negative where it is broken."""
        spare = self.bound - self.value if self.is_most else self.value - self.bound
        return min(max(spare / max(abs(self.bound), 0.1), -10.0), 10.0)


Margins = dict[tuple[str, str], Margin]


def margins_of(studies: Sequence[Study], numbers: Mapping[str, float]) -> Margins:
    """By the limit's name, and that of the number which it bounds. The kind's study is the first."""
    study = studies[0]
    limits, found = vars(study.design)["limits"], Margins()

    def add(limit: str, patterns: tuple[str, ...], bound: float | None, is_most: bool) -> None:
        if bound is not None:
            names = [name for pattern in patterns for name in matching(pattern, numbers)]
            known = [name for name in names if not math.isnan(numbers[name])]
            sizes = {name: abs(numbers[name]) if limit == "limits.deviation" else numbers[name] for name in known}
            found.update({(limit, name): Margin(size, bound, is_most) for name, size in sizes.items()})

    for table, is_most in ((_MOST, True), (_LEAST, False)):
        for limit, patterns in table.items():
            add(f"limits.{limit}", patterns, getattr(limits, limit, None), is_most)
    for limit, pattern in _BETWEEN.items():
        for place, bound in enumerate(getattr(limits, limit, None) or ()):
            add(f"limits.{limit}[{place}]", (pattern,), bound, bool(place))
    if isinstance(design := study.design, Driven):
        sizing = vars(design)["sizing"]
        add("lift-off", _LIFT_OFF, (sizing and sizing.top_rpm) or design.rpm, False)
    if isinstance(study, CamStudy):
        found |= _of_a_cam(study, limits)
    for own in studies:
        for limit, name, value in own.limited():
            if (bound := getattr(limits, limit, None)) is not None:
                found[f"limits.{limit}", name] = Margin(value, bound, True)
    return found


def _of_a_cam(study: AnyCam, limits: Any) -> Margins:
    found = Margins()
    for surface in study.surfaces if limits.min_radius else ():
        if surface.undercuts:  # also at a step in the velocity, which no piece's own radius shows
            found["limits.min_radius", f"motions.{surface.name}.least_radius_mm"] = Margin(
                0.0, limits.min_radius, False
            )
    # The walls beside a groove are only measured where they are thin.
    has_grooves = any(surface.recess for surface in study.surfaces)
    if not has_grooves and (walls := [wall.thickness for wall in study.walls if not wall.is_land]):
        limit = "breaking through" if limits.min_wall is None else "limits.min_wall"
        found[limit, "thinnest wall, mm"] = Margin(min(walls), max(limits.min_wall or 0, SHORTEST), False)
    return found
