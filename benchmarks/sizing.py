"""Prints the seconds in which camkit, and then the `mechanism` package, find a plate cam's least base radius.

Both are warm. camkit sizes only as part of a check, so its time is a check with "auto" less one with that radius given.
"""

import timeit
from pathlib import Path

import numpy as np
from mechanism import Cam

import camkit

# The baseline knows no body, forces or tool paths, so those tables are taken out.
BARE = {"cam.base_radius": "auto", "body": None, "load": None, "machining": None}


def theirs() -> float:
    cam = Cam([("Rise", 20, 120), ("Dwell", 60), ("Fall", 20, 120), ("Dwell", 60)], degrees=True, omega=62.832)
    return cam.get_base_circle(kind="cycloidal", follower="roller", roller_radius=10, max_pressure_angle=30)["Rb"]


auto = camkit.load(Path(__file__).parents[1] / "examples/plate-roller.toml", BARE)
radius = auto.check().parameters["base_radius_mm"]
given = auto.with_changes({"cam.base_radius": radius})
assert abs(theirs() - radius) < 0.001
rounds = [[timeit.timeit(run, number=3) / 3 for run in (auto.check, given.check, theirs)] for _ in range(25)]
with_sizing, without, baseline = np.median(rounds, axis=0)
print(with_sizing - without, baseline)
