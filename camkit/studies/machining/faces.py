"""What the cutter does on one face of a part."""

from collections.abc import Iterator

from camcore.errors import DesignError
from camcore.footprints import polygon
from camcore.geometry.biarcs import all_as_arcs
from camcore.geometry.contour import Contour
from camcore.geometry.segments import Arc
from camcore.part import FlattedBore, Hole, KeyedBore, Part, Pocket, Prism
from camcore.standards.fits import middle_relief
from camkit.studies.machining.laps import Cutter, Laps
from camkit.studies.machining.moves import Operation


class Face:
    """The part as it lies on the table. With its bottom face upward it is turned over about Y, and so mirrored."""

    def __init__(self, part: Part, is_top: bool, cutter: Cutter, tolerance: float) -> None:
        self.part, self.is_top, self._cutter = part, is_top, cutter
        self.plate, given = part.blocks[0], cutter.table.break_through
        self._beyond = 0.3 if given is None else given
        self.grooves = [groove for groove in part.grooves if groove.on_top == is_top]
        self.pockets = [pocket for pocket in part.pockets if pocket.on_top == is_top]
        self.milled_holes: list[Arc] = []  # those that a bolt can pass
        walls = [wall for prism in (*part.blocks, *part.holes, *self.grooves, *self.pockets) for wall in prism.contours]
        fits = all_as_arcs(walls, tolerance)
        self._arcs = {wall: fit.contour for wall, fit in zip(walls, fits, strict=True)}

    def placed(self, contour: Contour) -> Contour:
        """As lines and arcs."""
        arcs = self._arcs.get(contour, contour)
        return arcs if self.is_top else arcs.mirrored()

    def heights(self, bottom: float, top: float) -> tuple[float, float]:
        """On the machine: the upper, and then the lower."""
        if self.is_top:
            return top - self.plate.top, bottom - self.plate.top
        return self.plate.bottom - bottom, self.plate.bottom - top

    def hollows(self) -> Iterator[Operation]:
        """All that opens in this face and does not go through. A counterbore comes before the hole within it."""
        for groove in self.grooves:
            outer, inner = map(self.placed, groove.contours)
            what = f"groove {groove.name}"
            laps = self._cutter.groove(outer, inner, middle_relief(groove.fits), what)
            yield Operation(_capital(what), *self.heights(groove.bottom, groove.top), laps)
        for pocket in sorted(self.pockets, key=lambda pocket: pocket.island is None):
            yield from self._opening(pocket, self.placed(pocket.outline), 0.0)

    def holes(self) -> Iterator[Operation]:
        for hole in self.part.holes:
            wall = hole.outline
            if isinstance(hole, KeyedBore):
                wall = Contour.circle(0j, hole.keyway.bore / 2)
                self._cutter.left.append("broach the keyway; only the bore is milled.")
            wall = self.placed(wall)
            for operation in self._opening(hole, wall, self._beyond):
                yield operation
                arcs = [edge for edge in wall.edges if isinstance(edge, Arc) and abs(edge.sweep) > 3.2]
                self.milled_holes += arcs[:1]

    def _opening(self, cut: Prism, wall: Contour, beyond: float) -> Iterator[Operation]:
        """`wall` is as it lies on the table."""
        units, circle, left = self.part.units, wall.as_circle, self._cutter.left
        what = "the D-shaped bore" if isinstance(cut, FlattedBore) else "a slot"
        if circle:  # the designer reads a refusal, so it is where the design has it
            at = circle.center if self.is_top else -circle.center.conjugate()
            what = f"the {_kind(cut)} at {units.point(at)}"
        if cut.thread:
            left.append(f"tap each {cut.thread.name} {_kind(cut)}.")
        # A plain hole that is too small is refused. These are often drilled in any case.
        if circle and circle.radius < self._cutter.radius - 1e-6 and (cut.thread or isinstance(cut, Pocket)):
            left.append(f"drill each {_kind(cut)} of {units.text(2 * circle.radius)}, which is less than the cutter.")
            return
        top, bottom = self.heights(cut.bottom, cut.top)
        laps = self._cutter.opening(wall, middle_relief(cut.fits), what)
        if circle:  # the operator reads a title, so it is where the machine has it
            what = f"{_kind(cut)} at X{units.value(circle.center.real)} Y{units.value(circle.center.imag)}"
        yield Operation(_capital(what), top, bottom - beyond, laps)

    def locating_hole(self, at: complex) -> Operation:
        return Operation("Locating hole", 0.0, self._through, Laps((), (), at))

    @property
    def _through(self) -> float:
        return self.plate.bottom - self.plate.top - self._beyond

    def profile(self) -> tuple[Operation | None, Operation]:
        """The clearing of any scrap that the profile would cut loose, and the profile itself."""
        outline, hubs = self.placed(self.plate.outline), self.part.blocks[1:]
        if hubs and not polygon(self.plate.outline).buffer(0.01).contains(polygon(hubs[0].outline)):
            raise DesignError(
                "machining: the hub overhangs the profile, so no end mill reaches under it. Use a smaller hub."
            )
        laps, clearing = self._cutter.profile(outline, middle_relief(self.plate.fits))
        bottom = self._through
        scrap = Operation("Scrap in a hollow of the profile", 0.0, bottom, Laps(clearing, ())) if clearing else None
        return scrap, Operation("Profile", 0.0, bottom, laps)


def _kind(cut: Prism) -> str:
    if isinstance(cut, Hole):
        return "hole"
    return "counterbore" if cut.island else "blind hole"


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]
