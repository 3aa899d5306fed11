"""What any follower can be asked.

Its pitch curve is what its point of reference draws on the cam: the path of a roller's centre, or the surface itself
under a face. `sense` is 1 if the cam turns ccw, and -1 if cw.
"""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, Protocol

from camcore.arrays import Floats, Points
from camcore.geometry.segments import Arc, Segment
from camcore.motion import State
from camkit.cams.followers.guides import Guide


class Contact(NamedTuple):
    """The point of the pitch curve that a motion needs, in the machine's frame."""

    point: Points
    normal: Points
    speed: Floats  # at which the point runs ccw round the cam, by the cam's angle
    curvature: Floats  # of the pitch curve; positive where convex
    slope: Floats  # of that curvature, by length
    lever: Floats  # how fast the follower yields along the normal, for its travel
    pressure: Floats  # the signed pressure angle


class Osculating(NamedTuple):
    """The circle of curvature of a pitch curve where it meets the follower, on the cam as it is drawn."""

    point: Points  # any of the circle's
    normal: Points  # outward, at that point
    radius: Floats  # negative if concave, and infinite on a line
    slope: Any  # of the pitch curve's curvature, by length


class Replacement(NamedTuple):
    """The linkage that moves a follower as one arc does. Its crank reaches from the axis to the arc's centre."""

    type: Literal["scotch-yoke", "slotted-link", "slider-crank", "four-bar"]
    lengths: dict[str, float]


class Tip(Protocol):
    @property
    def guide(self) -> Guide: ...

    @property
    def is_face(self) -> bool:
        """A face touches only the cam's convex hull, at a place that wanders along it."""

    @property
    def radius(self) -> float:
        """From the pitch curve to the cam's surface."""

    @property
    def rolls(self) -> bool:
        """Whether it is a roller, and so has a bearing."""

    @property
    def height(self) -> float:
        """From the guided point to a face."""

    @property
    def opening(self) -> float | None:
        """Between the jaws of a yoke or a fork."""

    @property
    def curvature(self) -> float:
        """Of its own surface, where it touches."""

    def cam_radius(self, s: float) -> float:
        """That of a dwell which holds it at this travel."""

    # From a motion to the cam.

    def contact(self, sense: int, motion: Sequence[Floats]) -> Contact:
        """`motion` is the travel and its three derivatives."""

    def jams(self, sense: int, motion: Sequence[Floats]) -> Any:
        """Where no cam can give it that motion."""

    def sharpness(self, contact: Contact) -> list[Floats]:
        """Two measures that stay finite through an undercut: they grow as the inner wall, and the outer, sharpens."""

    def wall_radius(self, sharpness: Any, half_width: float) -> Any:
        """The convex radius of a wall so far from the pitch curve: negative at an undercut, infinite if concave."""

    def wall_curvatures(self, contact: Contact, half_width: float) -> tuple[Floats, Floats]:
        """Of the inner and of the outer wall: positive where convex, and past 1e9 at a corner or a loop."""

    # From a cam to the motion.

    def passes_at_once(self, segment: Segment) -> bool:
        """Whether this segment of the pitch curve takes no angle of the cam's turn."""

    def bearings(self, points: Points, normals: Points) -> Floats:
        """The angles by which the cam must turn ccw to bring those points of its pitch curve to the follower."""

    def motion_on(self, circle: Osculating, sense: int, angles: Floats) -> State:
        """Its state at those cam angles, from differentiating the condition that it touches the circle."""

    # For reports and pictures.

    def replacement(self, arc: Arc) -> Replacement:
        """For an arc of the pitch curve."""

    def skeleton(self, radius: Floats, pin: Points, s: Floats) -> Points:
        """That linkage for each arc's radius and centre, as a row of four points: from the axis to the follower."""

    def outline(self, size: float) -> list[Points]:
        """Closed lines of its shape at s = 0, proportioned to a cam of that radius."""
