"""Prints the seconds in which camkit, and then the `mechanism` package, find a plate cam's least base radius.

Both are warm. camkit sizes only as part of a check, so its time is all that "auto" adds to one: a check with "auto"
less one with the radius given. That is small beside either, so it is the median over many pairs, which take turns to
go first. Each pair has a rise of its own, as in a sweep.
"""

import gc
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

from mechanism import Cam

import camkit

# The baseline knows no body, forces or tool paths, so those tables are taken out.
BARE = {"cam.base_radius": "auto", "body": None, "load": None, "machining": None}
PAIRS = 120


def theirs(rise: float) -> float:
    cam = Cam([("Rise", rise, 120), ("Dwell", 60), ("Fall", rise, 120), ("Dwell", 60)], degrees=True, omega=62.832)
    return cam.get_base_circle(kind="cycloidal", follower="roller", roller_radius=10, max_pressure_angle=30)["Rb"]


def seconds(work: Callable[[], object]) -> float:
    """Of this process, so that others on the machine do not count."""
    start = time.process_time()
    work()
    return time.process_time() - start


design = camkit.load(Path(__file__).parents[1] / "examples/plate-roller.toml", BARE)
rises = [20 + pair / 1000 for pair in range(PAIRS)]
autos = [design.with_changes({"motion[0].to": rise}) for rise in rises]
radii = [auto.check().parameters["base_radius_mm"] for auto in autos]
assert all(abs(theirs(rise) - radius) < 0.001 for rise, radius in zip(rises, radii, strict=True))

added, baseline = [], []
gc.disable()  # as timeit does: a collection would fall on one of a pair
for pair, (rise, auto, radius) in enumerate(zip(rises, autos, radii, strict=True)):
    given = auto.with_changes({"cam.base_radius": radius})
    way = 1 if pair % 2 else -1
    with_sizing, without = [seconds(own.check) for own in (auto, given)[::way]][::way]
    added.append(with_sizing - without)
    baseline.append(min(seconds(partial(theirs, rise)) for _ in range(2)))
print(median(added), median(baseline))
