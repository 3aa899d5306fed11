"""What the classical four-bars and slider-cranks in a mechanism are called, and their dead centres."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats, cross
from linkages.kinematics.closure import Assembled
from linkages.kinematics.dyads import RRP, RRR
from linkages.kinematics.groups import Crank
from linkages.kinematics.jets import Joints
from linkages.kinematics.links import Chain
from linkages.kinematics.shaft import Shaft
from linkages.kinematics.tables import PathTable

_BY_SHORTEST = ("crank-rocker", "double-rocker", "rocker-crank", "double-crank")


class Loop(NamedTuple):
    joints: tuple[str, ...]
    kind: str
    dead_centres: list[float]  # shaft angles at which input link and coupler lie in line, so the output reverses


def grashof_class(lengths: tuple[float, float, float, float]) -> str:
    """Of input link, coupler, output link and frame."""
    shortest, second, third, longest = sorted(lengths)
    if math.isclose(shortest + longest, second + third, rel_tol=1e-9):
        opposite = math.isclose(lengths[0], lengths[2]) and math.isclose(lengths[1], lengths[3])
        return "change-point (parallelogram)" if opposite else "change-point"
    if shortest + longest > second + third:
        return "non-Grashof triple-rocker"
    return f"Grashof {_BY_SHORTEST[lengths.index(shortest)]}"


def loops(assembled: Assembled, chain: Chain, table: PathTable) -> Iterator[Loop]:
    """Each dyad that joins the frame to a link that is pivoted on the frame."""
    fixed, joints = chain.fixed, assembled.joints
    angles = assembled.angles - 1e-7  # so that none falls on a sample
    sampled = assembled.mechanism.solve(Shaft(angles))
    for group in assembled.mechanism.groups:
        if isinstance(group, RRR) and sum(end in fixed for end in group.ends) == 1:
            moving = 1 if group.ends[0] in fixed else 0
            pin, far = group.ends[moving], group.ends[1 - moving]
        elif isinstance(group, RRP) and fixed >= set(group.guide):
            pin = group.end
        else:
            continue
        link = chain.links.get(chain.carriers[pin] or "")
        pivot = chain.pivot_of(link) if link else None
        if link is None or pivot is None:
            continue
        arms = np.abs(assembled.path(pin) - joints[pivot])
        if not np.isfinite(arms).any():
            continue
        kind, names = "slider-crank", [pivot, pin, group.joint]
        if isinstance(group, RRR):
            coupler, output = group.lengths[moving], group.lengths[1 - moving]
            kind = grashof_class((float(np.nanmax(arms)), coupler, output, abs(joints[far] - joints[pivot])))
            names.append(far)
        if not isinstance(link.group, Crank):
            kind += ", driven to and fro"
        yield Loop(tuple(names), kind, _in_line(table, angles, sampled, names[:3]))


def _in_line(table: PathTable, angles: Floats, sampled: Joints, names: Sequence[str]) -> list[float]:
    """Where three joints are. `sampled` holds them at those angles."""

    def bend(joints: Joints) -> Floats:
        pivot, pin, end = (joints[name] for name in names)
        return cross(pin - pivot, end - pin)

    values = np.broadcast_to(bend(sampled), angles.shape)
    step, solve = angles[1] - angles[0], table.solver(names)
    low = angles[np.flatnonzero(values[:-1] * values[1:] < 0)][:24]
    if not len(low):
        return []
    # Four solves of 65 angles narrow these as far as the 24 that `roots.boundaries` would take.
    for _ in range(4):
        step /= 64
        close = bend(solve(low[:, None] + step * np.arange(65)))
        low = low + step * np.argmax(close[:, :-1] * close[:, 1:] <= 0, axis=1)
    return np.round(low, 9).tolist()
