"""A working surface: all that a family of cams must supply."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from camcore.geometry.contour import Contour
from camkit.cams.followers.mounting import Mounting
from camkit.cams.jams import Jam
from camkit.cams.replacement import Phase
from camkit.cams.run import Run


class Recess(NamedTuple):
    """Where a groove lies in its disc; or how deep a track goes into its drum."""

    depth: float
    on_top: bool = True
    engaged: float | None = None  # the least length of the roller against a wall, where that is less than the depth


def usual_depth(half_width: float) -> float:
    """Of a groove whose design gives none."""
    return round(1.2 * half_width, 1) or half_width


@dataclass(frozen=True, eq=False)
class Surface:
    """What one follower runs on, and how it moves there."""

    name: str
    mounting: Mounting
    walls: Sequence[Contour] = ()  # the profile, or a groove's inner and outer wall; none if there can be none
    run: Run | None = None
    jam: Jam | None = None  # why there is no run, if the follower is at fault
    recess: Recess | None = None
    pitch_curve: Contour | None = None  # a groove's
    phases: Sequence[Phase] = ()  # one for each piece of the run, if the pitch curve is designed as arcs
    from_law: bool = False  # the walls are the envelope of a law, which arcs only approach
    generator: Run | None = None  # the run that draws those walls, if its own follower has none
    mirror: complex | None = None  # a return cam's: walls and run are its image in this line through the axis

    @property
    def outline(self) -> Contour:
        """Its first wall, as it lies on the part."""
        return self.walls[0] if self.mirror is None else self.walls[0].mirrored().placed(-(self.mirror**2))
