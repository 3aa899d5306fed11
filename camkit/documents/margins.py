"""How near a design is to each of its limits, for a search and for the page. The check alone says what is sound."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from camcore.units import SHORTEST
from camkit.documents.numbers import matching, numbers_of
from camkit.schema.design import Driven
from camkit.studies.cam import CamStudy
from camkit.studies.study import Study

# For each key of [limits], the numbers of a report that it bounds.
_MOST = {
    "pressure_angle": ("motions.*.peak_pressure_angle_deg", "groups.*.peak_pressure_angle_deg"),
    "acceleration": ("motions.*.peak_acceleration_m_s2",),
    "acceleration_jump": ("motions.*.largest_jump_m_s2",),
    "contact_stress": ("loads.*.contact_stress_MPa", "loads.*.elastic_contact_stress_MPa"),
    "position_error": ("tolerances.*.worst_case_mm",),
    "play": ("tolerances.*.play_mm",),
    "creep": ("motions.*.creep_mm",),
    "deviation": ("deviation.most_mm", "deviation.least_mm"),
    "move_share": ("motions.*.move_share",),
    "tilt": ("racks.*.tilt_mm",),
    "force": ("parameters.max_force_N",),
    "bearing_pressure": ("parameters.bearing_pressure_MPa", "reactions.*.bearing_pressure_MPa"),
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


def numbers_for_margins(study: Study, report: Mapping[str, Any]) -> dict[str, float]:
    """Only a linkage's pins lie among the report's details, which are slow to list."""
    return numbers_of(report, in_detail=bool(getattr(vars(study.design)["limits"], "bearing_pressure", None)))


def margins_of(study: Study, numbers: Mapping[str, float]) -> dict[tuple[str, str], Margin]:
    """By the limit's name, and that of the number which it bounds."""
    limits, found = vars(study.design)["limits"], dict[tuple[str, str], Margin]()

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
    if (sewing := getattr(study, "sewing", None)) and limits.creep is not None and sewing.needle and sewing.needle.sews:
        creeps = [sewing.creep(rack).size for rack in sewing.paths] or [sewing.creep().size]
        found["limits.creep", "creep, mm"] = Margin(max(creeps), limits.creep, True)
    if isinstance(design := study.design, Driven):
        sizing = vars(design)["sizing"]
        add("lift-off", _LIFT_OFF, (sizing and sizing.top_rpm) or design.rpm, False)
    if isinstance(study, CamStudy):
        # The walls beside a groove are only measured where they are thin.
        has_grooves = any(surface.recess for surface in study.surfaces)
        if not has_grooves and (walls := [wall.thickness for wall in study.walls if not wall.is_land]):
            limit = "breaking through" if limits.min_wall is None else "limits.min_wall"
            found[limit, "thinnest wall, mm"] = Margin(min(walls), max(limits.min_wall or 0, SHORTEST), False)
    return found
