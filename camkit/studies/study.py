"""What every study can be asked. A kind answers only what it has."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from camcore.arrays import Floats, Indices
from camcore.motion import Motion
from camcore.part import Part
from camkit.schema.design import Design

if TYPE_CHECKING:
    from linkages.kinematics.mechanism import Mechanism
    from linkages.parts.bodies import Body
    from linkages.parts.machine import Machine
    from linkages.parts.strength import Push

ARC_TOLERANCE = 0.001  # mm, of the arcs that stand for smooth curves, unless the design says otherwise
MILLED_ARCS = 0.0008  # mm, the most by which those of G-code may stray


class Movement(NamedTuple):
    """One movement that a design gives."""

    motion: Motion
    speed: float  # rad/s
    jerk: Callable[[Motion, Indices, Floats], Floats] | None = None  # if the motion carries only two derivatives
    periodic: bool = True


class Kinematics(NamedTuple):
    """A linkage's joints."""

    mechanism: "Mechanism"
    speed: float  # rad/s
    periodic: bool


class Workpiece(NamedTuple):
    """A part that the design's files make."""

    stem: str  # of those files
    part: Part
    milled: bool = True  # else it is turned
    tolerance: float = ARC_TOLERANCE
    secondary: bool = False  # [machining] is chosen for other parts, and is only tried on this one
    is_whole: bool = True  # else a groove breaks out of it, and it has no solid
    is_printed: bool = True  # else [printing] passes it over, as it does a spacer


class StressCase(NamedTuple):
    """A part under one of its loads, for a picture of its stresses."""

    stem: str
    body: "Body"
    pushes: "Mapping[str, Push]"
    case: int  # the row of the pushes
    held: bool  # its hub takes whatever its limbs leave; else its inertia does
    force: float | None = None  # N, of a part on its own
    angle: float | None = None  # of the shaft in degrees, for a part in a linkage


class Limited(NamedTuple):
    """A figure that a key of [limits] bounds from above, and that is not among a report's chief numbers."""

    limit: str
    name: str  # in the style of those numbers
    value: float


class Study:
    design: Design  # in mm

    def takes(self, table: str) -> bool:
        """Whether the design has that optional table, and got far enough for it to be worked out."""
        limits = getattr(self.design, "limits", None)
        if table == "tolerances" and any(getattr(limits, name, None) for name in ("position_error", "play")):
            return True
        return bool(getattr(self.design, table, None))

    def chosen_sizes(self) -> Mapping[str, float]:
        """What it took for each key that is "auto", in mm."""
        return {}

    def limited(self) -> Iterable[Limited]:
        return ()

    def branches(self) -> Mapping[str, float]:
        """Of the dyads that can be put together in two ways, by their joints: 1 or −1, as `near` has picked."""
        return {}

    def other_branches(self, branches: Mapping[str, float]) -> list[str]:
        """The joints that are put together the other way than in those."""
        return [joint for joint, sign in self.branches().items() if branches.get(joint, sign) != sign]

    def nears_on(self, branches: Mapping[str, float]) -> dict[str, Any]:
        """The keys that would put it together on those, where it can tell."""
        return {}

    def movements(self) -> Mapping[str, Movement]:
        return {}

    def kinematics(self) -> Kinematics | None:
        return None

    def driving_cams(self) -> "Mapping[str, tuple[Study, Sequence[str]]]":
        """By its file, each cam that it takes from another design, with the joints that this drives."""
        return {}

    def parts_in_place(self) -> "Machine | None":
        return None

    def workpieces(self) -> Iterable[Workpiece]:
        return ()

    def revised(self, earlier: "Study") -> "Study":
        """An earlier study, with what this one has chosen for its sheets."""
        return earlier

    def lighter(self, overload: str) -> "Study | None":
        """Itself without mass that the design did not ask for, if it has any. `overload` is why that must go."""
        return None

    def stress_cases(self) -> Iterable[StressCase]:
        return ()


def counterparts(old: Iterable[str], new: Iterable[str]) -> list[tuple[str, str]]:
    """Of two studies' motions or surfaces, by name. The rest go by their place, if each has as many left."""
    first, second = list(old), list(new)
    left = [name for name in first if name not in second], [name for name in second if name not in first]
    by_place = dict(zip(*left, strict=True)) if len(left[0]) == len(left[1]) else {}
    return [(name, by_place.get(name, name)) for name in first if name in second or name in by_place]
