"""Chooses a plane for each leaf of an assembly so that nothing collides."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, product
from typing import NamedTuple

from linkages.parts.annealing import Extent, Problem, Reach
from linkages.parts.reuse import Reuse
from linkages.parts.swept import Swept

_NEAR_MISSES = 5  # so many pairs that pass within the gap are as bad as one that hits
_BESIDE_HARDWARE = 0.1  # mm; rings and spacers need not keep the whole gap


@dataclass(eq=False)
class Layer:
    """Something flat whose height is to be chosen. Tied layers move together."""

    swept: Swept
    thickness: float
    plane: int | None = None  # if the design fixes it
    tied: "Layer | None" = None
    above: float = 0.0  # its lower face over that of the layer it is tied to
    z: float = 0.0
    is_hardware: bool = False  # only a bench model has it

    @property
    def anchor(self) -> tuple["Layer", float]:
        if self.tied is None:
            return self, 0.0
        root, height = self.tied.anchor
        return root, height + self.above

    def tie(self, other: "Layer", above: float = 0.0) -> None:
        (mine, my_height), (theirs, their_height) = self.anchor, other.anchor
        if mine is not theirs:
            mine.tied, mine.above = theirs, their_height + above - my_height


def faces_of(layers: Sequence[Layer]) -> tuple[float, float]:
    """The lowest and the highest."""
    return min(own.z for own in layers), max(own.z + own.thickness for own in layers)


class End(NamedTuple):
    """A ring or a head, beyond the last layer of a column."""

    swept: Swept
    side: int  # −1 at the back, 1 at the front
    length: float


@dataclass(eq=False)
class Column:
    """A pin, a sleeve or a shaft. It reaches through its layers, and a shaft on to the frame."""

    swept: Swept
    layers: list[Layer]
    held: int = 0  # −1 by the frame at the back, 1 at the front
    passes: list["Column"] = field(default_factory=list)  # sleeves that it runs inside
    dressed: Swept | None = None  # with its spacers
    ends: list[End] = field(default_factory=list)
    is_hardware: bool = False


class _Item(NamedTuple):
    """What takes up room: a layer, a column, or the end of one."""

    swept: Swept
    layers: Sequence[Layer]
    column: Column | None = None
    end: End | None = None
    is_hardware: bool = False

    @property
    def held(self) -> int:
        return self.column.held if self.column and not self.end else 0


def stack(layers: Sequence[Layer], columns: Sequence[Column], pitch: float, gap: float, reuse: Reuse) -> None:
    """Sets each layer's z, by simulated annealing from a fixed seed.

    The planes of the bare links are kept if the hardware has room in them, so that the links keep their shapes.
    """
    roots = list(dict.fromkeys(layer.anchor[0] for layer in layers))
    fixed = {
        roots.index(layer.anchor[0]): layer.plane - layer.anchor[1] / pitch
        for layer in layers
        if layer.plane is not None
    }
    items = list(_bare(layers, columns))
    bare = _problem(items, roots, fixed, pitch, gap)
    planes = reuse.once(bare, bare.best)
    if hardware := list(_hardware(layers, columns)):
        whole = _problem([*items, *hardware], roots, fixed, pitch, gap)
        if whole.clashes(planes) > bare.clashes(planes):
            planes = reuse.once(whole, whole.best)
    for layer in layers:
        root, height = layer.anchor
        layer.z = planes[roots.index(root)] * pitch + height
    lowest = min(layer.z for layer in layers)
    for layer in layers:
        layer.z = round(layer.z - lowest, 9)


def _bare(layers: Sequence[Layer], columns: Sequence[Column]) -> Iterator[_Item]:
    yield from (_Item(layer.swept, [layer]) for layer in layers if not layer.is_hardware)
    for column in columns:
        if not column.is_hardware:
            yield _Item(column.swept, [layer for layer in column.layers if not layer.is_hardware], column)


def _hardware(layers: Sequence[Layer], columns: Sequence[Column]) -> Iterator[_Item]:
    yield from (_Item(layer.swept, [layer], is_hardware=True) for layer in layers if layer.is_hardware)
    for column in columns:
        if column.dressed or column.is_hardware:
            yield _Item(column.dressed or column.swept, column.layers, column, None, True)
        yield from (_Item(end.swept, column.layers, column, end, True) for end in column.ends)


def _fit_together(a: _Item, b: _Item) -> bool:
    if a.column and b.column:
        return a.column is b.column or a.column in b.column.passes or b.column in a.column.passes
    return any(one.column and other.layers[0] in one.column.layers for one, other in ((a, b), (b, a)))


def _tied_at_one_height(mine: Sequence[Extent], theirs: Sequence[Extent]) -> bool:
    return any(a.root == b.root and a.bottom < b.top and b.bottom < a.top for a, b in product(mine, theirs))


def _problem(
    items: Sequence[_Item], roots: Sequence[Layer], fixed: dict[int, float], pitch: float, gap: float
) -> Problem:
    def extent(layer: Layer) -> Extent:
        root, height = layer.anchor
        return Extent(roots.index(root), height, height + layer.thickness)

    extents = [[extent(layer) for layer in item.layers] for item in items]
    reaches = []
    for item, own in zip(items, extents, strict=True):
        side, length = item.end[1:] if item.end else (0, 0.0)
        in_planes = tuple(Extent(root, bottom / pitch, top / pitch) for root, bottom, top in own)
        reaches.append(Reach(in_planes, item.held, side, length / pitch, not item.is_hardware))
    pairs = tuple(_pairs(items, extents, gap))
    return Problem(len(roots), tuple(reaches), pairs, 0.45 * gap / pitch, tuple(fixed.items()))


def _pairs(items: Sequence[_Item], extents: Sequence[Sequence[Extent]], gap: float) -> Iterator[tuple[int, int, int]]:
    """Of items that must not share a height, each with what it costs if they do."""
    roots = [{own.root for own in row} for row in extents]
    for (m, a), (n, b) in combinations(enumerate(items), 2):
        move_as_one = len(roots[m] | roots[n]) == 1 and not (a.held or b.held)
        with_hardware = a.is_hardware or b.is_hardware
        room = _BESIDE_HARDWARE if with_hardware else 0.9 * gap
        if move_as_one or a.swept.is_far_from(b.swept, room) or _fit_together(a, b):
            continue
        # No plan parts a strap from the shaft of its eccentric, and the search must not wait for one.
        if with_hardware and not (a.end or b.end) and _tied_at_one_height(extents[m], extents[n]):
            continue
        if a.swept.comes_within(b.swept, room):
            yield m, n, _NEAR_MISSES if with_hardware or a.swept.meets(b.swept) is not None else 1
