"""A drawing as data: views with what to dimension. Where each label goes is the writer's job."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from camcore.documents.stamp import Stamp
from camcore.documents.table import Table
from camcore.geometry.segments import Arc, Segment
from camcore.part import Assembly, Part

Pen = Literal["outline", "heavy", "thin", "leader", "hidden", "center"]


@dataclass(frozen=True)
class Stroke:
    segments: Sequence[Segment]
    pen: Pen = "outline"


class Frame(NamedTuple):
    """A geometric tolerance, to ISO 1101."""

    symbol: Literal["profile", "position", "square", "parallel"]
    zone: float  # the width of a profile's, and else the diameter
    datums: str = ""
    makes: str = ""  # the datum that its feature is


@dataclass(frozen=True)
class Linear:
    """The distance from a to b across `side`, the direction in which the dimension stands off."""

    a: complex
    b: complex
    side: complex
    fit: str = ""  # an ISO 286 class
    prefix: str = ""
    suffix: str = ""
    direct: bool = False  # drawn straight from a to b, with its text led out of the view
    over: float | None = None  # how much larger it may be, in place of a fit
    makes: str = ""  # the datum that its middle plane is


@dataclass(frozen=True)
class Radial:
    arc: Arc
    diameter: bool = False
    fit: str = ""
    prefix: str = ""
    suffix: str = ""
    below: Sequence[str | Frame] = ()  # further lines


@dataclass(frozen=True)
class Angular:
    """The arc's sweep. Its radius is where the extension lines start."""

    arc: Arc


@dataclass(frozen=True)
class Callout:
    """A note on a leader to whichever of the points leaves it most room."""

    points: Sequence[complex]
    text: str
    roughness: bool = False  # the text stands on the sign for a machined surface
    balloon: bool = False  # the text is an item's number, in a ring
    below: Sequence[str | Frame] = ()  # further lines


@dataclass(frozen=True)
class Toleranced:
    """A frame on a leader to a surface, which holds all round."""

    points: Sequence[complex]
    frame: Frame
    above: str = ""


@dataclass(frozen=True)
class Datum:
    """A flat face. Its sign stands on one of the points, in the direction `outward`."""

    points: Sequence[complex]
    outward: complex
    letter: str


@dataclass(frozen=True)
class Tag:
    """A short name beside a point."""

    point: complex
    text: str
    height: float = 2.5  # mm on the paper
    is_under: bool = False  # it belongs straight under its point, as on a scale


@dataclass(frozen=True)
class Rotation:
    sense: int  # 1 for ccw


Annotation: TypeAlias = Linear | Radial | Angular | Callout | Toleranced | Datum | Tag | Rotation


@dataclass(frozen=True)
class Plan:
    """The part seen along Z."""

    strokes: Sequence[Stroke]
    annotations: Sequence[Annotation]
    title: str = ""
    centers: Sequence[tuple[complex, float]] = ()  # a cross at each, reaching past its radius


@dataclass(frozen=True)
class Section:
    """The part cut through the origin.

    Cut along Y it stands beside the plan, and its points are z + iy. Cut along X it stands below or above the plan,
    and its points are x − iz.
    """

    along: Literal["x", "y"]
    annotations: Sequence[Annotation]
    axes: Sequence[float] = (0.0,)  # where centre lines cross the cut
    letter: str = "E"  # A to C are datums


@dataclass(frozen=True)
class Detail:
    """What lies within a circle on a face, enlarged."""

    letter: str
    center: complex
    radius: float
    plan: Plan
    across: float = 80.0  # mm on the paper, that it may take


@dataclass(frozen=True)
class Sheet:
    part: Part | Assembly
    subtitle: str
    plan: Plan
    section: Section | None
    back: Plan | None = None  # seen from −Z, so mirrored
    notes: Sequence[str] = ()
    tables: Sequence[Table] = ()
    stamp: Stamp = Stamp()  # noqa: RUF009  (frozen)
    side: Plan | None = None  # seen from −X, in place of a section
    one_page: bool = False  # tables that do not fit on it are left out
    details: Sequence[Detail] = ()
    unrolled: Plan | None = None  # the rim of a drum, laid flat; it has a scale of its own


class Scheme(Sheet):
    """A mechanism in symbols. It is looked at on a screen, and nothing is made from it."""
