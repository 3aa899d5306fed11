"""A follower running on a cam."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

from camcore.geometry.contour import Contour
from camcore.motion import Motion
from camcore.part import Part, Prism
from camkit.cams.followers import Tip
from camkit.report import Report

if TYPE_CHECKING:
    from camkit.cams.body import Blank
    from camkit.cams.replacement import Phase


@dataclass(frozen=True)
class Run:
    name: str
    follower: Tip
    motion: Motion
    sense: int  # 1 if the cam turns ccw
    speed: float  # of the cam, rad/s
    step_of: Callable[[int], int] | None = None  # on a carrier, the step that a piece belongs to
    in_groove: bool = False
    clearance: float = 0.0
    mate: "Run | None" = None  # of a conjugate pair: the other cam's run, as its mirror image

    @property
    def half_width(self) -> float:
        """From a roller's centre to the wall."""
        return getattr(self.follower, "radius", 0.0) + self.clearance / 2

    def step(self, piece: int) -> int | None:
        return self.step_of(piece) if self.step_of else None

    def where(self, piece: int, degrees: float) -> str:
        """A place on the cam, in words."""
        return f"at {degrees:.2f}°" + (f" (track {self.name}, step {self.step(piece)})" if self.step_of else "")


class CamStudy(Protocol):
    """A cam of any kind, worked out."""

    report: Report
    blank: "Blank"

    @property
    def part(self) -> Part | None: ...

    @property
    def runs(self) -> Sequence[Run]: ...

    @property
    def phases(self) -> Sequence["Phase"]: ...

    def walls(self, run: Run) -> Sequence[Contour]:
        """What the run's follower touches: the profile, or a groove's inner and outer wall."""


def working_prism(part: Part, run: Run) -> Prism:
    """The groove, or else the block, that a run's follower touches."""
    return next((cut for cut in part.cuts if cut.layer == f"GROOVE-{run.name}"), part.blocks[0])
