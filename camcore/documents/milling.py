"""A milling job as data: which walls to cut, to what depth, and with what."""

from collections.abc import Sequence
from dataclasses import dataclass

from camcore.geometry.contour import Contour
from camcore.units import Units


@dataclass(frozen=True)
class Tooling:
    """In mm and minutes."""

    cutter: float
    feed: float
    plunge: float
    speed: float
    depth: float  # of one pass
    safe: float  # the height for rapid moves


@dataclass(frozen=True)
class Lap:
    """A closed path of the cutter's centre. It runs cw round metal, and ccw within it, so that the cutter climbs."""

    path: Contour
    clockwise: bool
    lead: float = 0.0  # how far to its free side it is entered and left, on half circles; 0 ramps down along it


@dataclass(frozen=True)
class Operation:
    title: str
    top: float
    bottom: float
    roughing: Sequence[Lap]
    finishing: Sequence[Lap]
    drilled: complex | None = None  # a hole of the cutter's own size
    pause: str = ""  # what the operator must do first


@dataclass(frozen=True)
class Job:
    name: str
    units: Units
    tooling: Tooling
    notes: Sequence[str]
    operations: Sequence[Operation]
