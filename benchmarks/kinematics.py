"""Prints our seconds and pylinkage's for each case, after checking that both solve the same mechanism."""

import itertools
import math
import timeit

import numpy as np
from pylinkage.actuators import Crank
from pylinkage.components import Ground
from pylinkage.dyads import FixedDyad, RRRDyad
from pylinkage.simulation import Linkage

import camkit

GROUPS = [
    camkit.CrankGroup(joint="A", center="O", length=20),
    camkit.RRRGroup(joint="B", from_=("A", "Q"), lengths=(70, 50), near=(70, 49)),
    camkit.PointGroup(joint="T", from_=("A", "B"), length=40, angle=30),
    camkit.RRRGroup(joint="C", from_=("T", "U"), lengths=(60, 50), near=(60, 90)),
]


def theirs(groups: int, positions: int) -> Linkage:
    o, q, u = Ground(0, 0), Ground(60, 0), Ground(10, 100)
    crank = Crank(anchor=o, radius=20, angular_velocity=math.tau / positions)
    b = RRRDyad(crank.output, q, 70, 50, 70, 49)
    t = FixedDyad(crank.output, b, 40, math.radians(30))
    linkage = Linkage([o, q, crank, b] if groups == 2 else [o, q, u, crank, b, t, RRRDyad(t, u, 60, 50, 60, 90)])
    linkage.set_input_velocity(crank, 1.0)
    return linkage


def measure(groups: int, positions: int, derivatives: bool) -> list[float]:
    ground = {"O": (0, 0), "Q": (60, 0), "U": (10, 100)}
    joints = camkit.LinkageDesign(rpm=60, ground=ground, group=GROUPS[:groups]).solve().joints
    linkage = theirs(groups, positions)
    step = linkage.step_fast_with_kinematics if derivatives else linkage.step_fast
    runs = lambda: joints.over_turn(positions, rates=derivatives), lambda: step(positions)
    ours, other = (run() for run in runs)
    path = (other[0] if derivatives else other)[:, -1] @ [1, 1j]
    last = ours[GROUPS[groups - 1].joint]
    assert np.abs(np.roll(path, 1) - (last.x_mm + 1j * last.y_mm)).max() < 1e-6
    count = 72_000 // positions
    return np.median([[timeit.timeit(run, number=count) / count for run in runs] for _ in range(25)], axis=0)


for case in itertools.product((2, 4), (360, 36_000), (False, True)):
    print(*measure(*case))
