"""What a cam's [load] is checked for."""

import math
from collections.abc import Iterator

from camcore.findings import Finding
from camcore.units import figures, number, turn_degrees
from camkit.cams.loads import NO_FORCE, Loads
from camkit.checks.motion import against
from camkit.checks.places import where
from camkit.schema.cam import CamDesign
from camkit.studies.cam import allowed_stress, lift_off_rpm


def load_findings(loads: Loads, design: CamDesign) -> Iterator[Finding]:
    (run, train), limit = loads.loading, design.limits.contact_stress
    stress, allowed = loads.stress, allowed_stress(design, train)
    if stress.value > allowed:
        degrees = turn_degrees(stress.angle)
        place = where(run, stress.piece, degrees)
        if math.isinf(stress.value):
            message = f"The contact stress is unbounded {place}, where a corner or an edge bears the load. Round it."
        else:
            over = f"limits.contact_stress is {allowed:g}" if limit else f"these materials bear {allowed:g}"
            message = (
                f"The contact stress reaches {figures(stress.value)} MPa {place}; {over}. "
                "Use a wider or larger cam, or harder metal."
            )
        yield Finding(against(limit), "contact-stress", message, degrees, run.name)
    if loads.loading.is_open and loads.pull.value > NO_FORCE:
        degrees = turn_degrees(loads.pull.angle)
        message = (
            f"The follower leaves the cam {where(run, loads.pull.piece, degrees)}: it lifts off above "
            f"{figures(lift_off_rpm(design, loads) or 0)} rpm. With this spring rate, a load.preload over "
            f"{number(math.ceil(10 * loads.least_preload) / 10)} N prevents it."
        )
        yield Finding("error", "lift-off", message, degrees, run.name)
    if changes := [turn_degrees(angle) for angle in loads.wall_changes]:
        listed = ", ".join(f"{angle:.1f}°" for angle in changes[:6]) + (", …" if changes[6:] else "")
        message = f"The force on {run.name} changes walls {len(changes)} times, at {listed}; play knocks there."
        yield Finding("note", "wall-change", message, changes[0], run.name)
