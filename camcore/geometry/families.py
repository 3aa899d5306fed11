"""Many curves of one formula, which are far quicker worked on together than one by one."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeAlias

from camcore.arrays import Floats, Indices, Points
from camcore.geometry.local import Local


class Bends(NamedTuple):
    """As in `Local`, without the slope of the curvature, which costs more than all these."""

    points: Points
    rates: Points
    tangents: Points
    curvature: Floats


# From the numbers of members and the places of values of t in a list, which broadcast, to those curves there.
Nodes: TypeAlias = Callable[[Indices, Indices], Bends]


class Family(Hashable, Protocol):
    """Each member has a length. It pickles, as a `curves.Shape` does."""

    def __len__(self) -> int: ...

    def local(self, member: int, t: Floats) -> Local: ...

    def nodes(self, t: Floats) -> Nodes:
        """What all members share at those values of t is worked out once."""


@dataclass(frozen=True)
class Member:
    """One of a family, as a curve's shape."""

    family: Family
    number: int

    def __call__(self, t: Floats) -> Local:
        return self.family.local(self.number, t)


@dataclass(frozen=True)
class Alone:
    """Any shape, as a family of one."""

    shape: Callable[[Floats], Local]

    def __len__(self) -> int:
        return 1

    def local(self, member: int, t: Floats) -> Local:
        return self.shape(t)

    def nodes(self, t: Floats) -> Nodes:
        points, rates, tangents, curvature, _ = self.shape(t)
        return lambda members, places: Bends(points[places], rates[places], tangents[places], curvature[places])


@dataclass(frozen=True)
class Parallels:
    """Each member's parallel curve at a distance to its right."""

    originals: Family
    distance: float

    def __len__(self) -> int:
        return len(self.originals)

    def local(self, member: int, t: Floats) -> Local:
        points, rates, tangents, curvature, slope = self.originals.local(member, t)
        moved = self.moved(Bends(points, rates, tangents, curvature))
        return Local(*moved, slope / (1 + self.distance * curvature) ** 3)

    def nodes(self, t: Floats) -> Nodes:
        originals = self.originals.nodes(t)
        return lambda members, places: self.moved(originals(members, places))

    def moved(self, own: Bends) -> Bends:
        """At a distance d, where the curvature is κ, it is 1 + d·κ times as long."""
        stretch = 1 + self.distance * own.curvature
        points = own.points - 1j * self.distance * own.tangents
        return Bends(points, own.rates * stretch, own.tangents, own.curvature / stretch)


def as_member(shape: Callable[[Floats], Local]) -> Member:
    return shape if isinstance(shape, Member) else Member(Alone(shape), 0)
