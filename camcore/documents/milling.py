"""A milling job as data: every move of the cutter, in mm, with Z0 on the face that lies upward, or on a rotary axis."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from camcore.arrays import Floats, Points
from camcore.documents.stamp import Stamp
from camcore.geometry.segments import Circular
from camcore.units import Units


class Travel(NamedTuple):
    """A rapid move at the height that the cutter has."""

    to: complex
    turn: float | None = None  # of a rotary axis A, in degrees


class Lift(NamedTuple):
    """A rapid move up or down."""

    z: float


class Cut(NamedTuple):
    """Along the edges, sinking evenly to z. With no edges it goes straight up or down."""

    edges: Sequence[Circular]
    length: float  # of the edges
    z: float
    feed: float  # mm a minute


class Wrap(NamedTuple):
    """Straight moves of X, Y and a rotary axis together, all of which end at one z. Each takes its own time."""

    places: Points
    turns: Floats  # degrees
    z: float
    minutes: Floats


class Remark(NamedTuple):
    text: str


class Pause(NamedTuple):
    """The spindle stops, for the operator to do what the text says."""

    text: str


Step: TypeAlias = Travel | Lift | Cut | Wrap | Remark | Pause


@dataclass(frozen=True)
class Job:
    name: str
    units: Units
    notes: Sequence[str]
    steps: Sequence[Step]  # the first is a Lift
    speed: float  # of the spindle, rpm
    controller: str | None = None
    tool: int = 1
    program: int = 1
    stamp: Stamp = Stamp()  # noqa: RUF009  (frozen)


def timeline(steps: Sequence[Step], rapid: float) -> Iterator[tuple[float, complex, float]]:
    """The minutes so far, the place and the height, after each move.

    Rapid moves go at so many mm a minute. Pauses, acceleration and the way to the first place are left out.
    """
    time = 0.0
    at = next(step.to for step in steps if isinstance(step, Travel))
    z = next(step.z for step in steps if isinstance(step, Lift))
    for step in steps:
        match step:
            case Travel():
                time, at = time + abs(step.to - at) / rapid, step.to
            case Lift():
                time, z = time + abs(step.z - z) / rapid, step.z
            case Cut():
                time += math.hypot(step.length, step.z - z) / step.feed
                at, z = step.edges[-1].end if step.edges else at, step.z
            case Wrap():
                time, at, z = time + float(step.minutes.sum()), complex(step.places[-1]), step.z
            case _:
                continue
        yield time, at, z
