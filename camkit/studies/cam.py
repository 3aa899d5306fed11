"""The one pipeline that every cam goes through.

A family supplies its working surfaces and their motion. Their radii, undercuts, arcs and loads, the body round
them and its walls are worked out here, so a cam gets the same answer however it was described.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from camcore.geometry.contour import Contour
from camcore.part import Groove, Part
from camcore.units import SHORTEST
from camcore.working import WorkingLoad
from camkit.cams import curvature, grooves
from camkit.cams.approximation import Approximation, approximate
from camkit.cams.body import Blank
from camkit.cams.curvature import Cut, Radii, Undercut
from camkit.cams.grooves import CutChannel, CutRim, GrooveWall
from camkit.cams.loads import Loads
from camkit.cams.run import Run
from camkit.cams.surface import Surface
from camkit.cams.walls import Wall, walls_of
from camkit.schema.cam import CamDesign
from camkit.studies.breaks import Innermost, refuse_breaks, refuse_groove_breaks, refuse_tight_chamfer
from camkit.studies.demands import profile_tolerance
from camkit.studies.loads import as_loaded, own_loads, refuse_wide_contact, train_of, working_load
from camkit.studies.study import ARC_TOLERANCE, MILLED_ARCS, Limited, Movement, Study, Workpiece

if TYPE_CHECKING:
    from camkit.cams.trains import Tool
    from camkit.studies.stitching import Stitching
    from linkages.tolerances.dimensions import Toleranced

Family = TypeVar("Family")
STEEP = 45.0  # degrees of pressure angle, past which a follower tends to jam
JAMMING = 70.0  # and past which it does: friction in an overhung guide then locks it
STEEP_LINK = 60.0  # likewise for a linkage's joint: a transmission angle under 30°


@dataclass(frozen=True, eq=False)
class Examined(Surface):
    """A surface, with what the pipeline finds about it. One that would loop has lost its walls."""

    radii: Radii | None = None
    undercuts: Sequence[Undercut] = ()
    approximation: Approximation | None = None

    @property
    def least_radius(self) -> float | None:
        """Convex, of the wall as it is cut."""
        return max(self.radii.convex.value, 0.0) if self.radii else None


@dataclass(frozen=True, eq=False)
class CamStudy(Study, Generic[Family]):
    design: CamDesign
    family: Family  # what only this family knows
    blank: Blank
    surfaces: Sequence[Examined]
    parts: Sequence[Part]  # the cam, with a pair's return cam, or each disc of a stack; none if it cannot be made
    walls: Sequence[Wall]  # beside the openings of those parts
    groove_walls: Sequence[GrooveWall]  # only the thin ones
    innermost: str  # the name of the outline where it is nearest the axis
    loads: Sequence[Loads]
    profile_tolerance: float  # ±
    working: Mapping[str, WorkingLoad]  # by the surface's name
    waviness: float | None = None  # mm; over the square of their number in a turn, the amplitude that waves may have
    toleranced: Sequence["Toleranced"] = ()  # of its follower, if that has no sheets
    walls_under: Callable[[float | None], list[GrooveWall]] | None = None  # as `groove_walls`, for another limit

    @property
    def part(self) -> Part | None:
        return self.parts[0] if self.parts else None

    @property
    def is_whole(self) -> bool:
        """Whether there is a part, and no groove breaks out of it."""
        return bool(self.parts) and all(wall.thickness >= SHORTEST for wall in self.groove_walls)

    @property
    def is_stack(self) -> bool:
        """Whether it is several edge cams on one shaft, each with a follower of its own."""
        return _is_stack(self.surfaces)

    @property
    def running(self) -> list[tuple[Examined, Run]]:
        """The surfaces that move a follower. A return cam only keeps another's follower on."""
        return [(surface, surface.run) for surface in self.surfaces if surface.run and surface.mirror is None]

    @property
    def runs(self) -> list[Run]:
        return [run for _, run in self.running]

    @property
    def tools(self) -> "list[Tool]":
        return [run.tool for run in self.runs if run.tool]

    @property
    def tolerance(self) -> float:
        """Of the arcs that stand for smooth walls."""
        measured = [surface.approximation.tolerance for surface in self.surfaces if surface.approximation]
        return min(measured, default=(self.design.output.tolerance or ARC_TOLERANCE) / 2)

    @property
    def stitching(self) -> "Stitching | None":
        """Of a cam whose tracks go in steps."""
        return getattr(self.family, "stitching", None)

    def surface_of(self, run: Run) -> Examined:
        return next(surface for surface in self.surfaces if surface.run is run)

    def part_of(self, surface: Examined) -> Part:
        """That a surface lies on."""
        return self.parts[self.surfaces.index(surface) if self.parts[1:] else 0]

    def stem_of(self, part: Part) -> str:
        """Of the names of its files."""
        return next(piece.stem for piece in self.workpieces() if piece.part is part)

    def takes(self, table: str) -> bool:
        return super().takes(table) and bool(self.parts and self.running)

    def chosen_sizes(self) -> Mapping[str, float]:
        return getattr(self.family, "chosen_sizes", {})

    def limited(self) -> Iterable[Limited]:
        return getattr(self.family, "limited", tuple)()

    def branches(self) -> dict[str, float]:
        signs = [(tool.name, joint, sign) for tool in self.tools for joint, sign in tool.transfer.branches.items()]
        return {f"{joint} of the train to {name}": sign for name, joint, sign in signs}

    def movements(self) -> dict[str, Movement]:
        moving: list[Run | Tool] = [*self.runs, *self.tools]
        return {own.name: Movement(own.motion, own.speed) for own in moving}

    def workpieces(self) -> Iterator[Workpiece]:
        stems = [f"cam-{own.name}" for own in self.surfaces] if self.is_stack else ["cam", "cam-return"]
        for stem, part in zip(stems, self.parts, strict=False):
            yield Workpiece(stem, part, tolerance=self.tolerance, is_whole=self.is_whole)


AnyCam = CamStudy[Any]


def study_cam(
    design: CamDesign,
    family: Family,
    blank: Blank,
    surfaces: Sequence[Surface],
    innermost: Innermost,
    rim: Callable[[], float | None] = lambda: None,
) -> CamStudy[Family]:
    """`rim` gives the radius of the disc, once its grooves are known to have walls; or None if it has no part."""
    examined = [_examine(surface, design) for surface in surfaces]
    parts: list[Part] = []
    walls_under: Callable[[float | None], list[GrooveWall]] | None = None
    if all(surface.walls for surface in examined):
        edges, grooved = [own for own in examined if not own.recess], [own for own in examined if own.recess]
        if not grooved:
            parts = [_edge_cam(surface, blank, _is_stack(examined)) for surface in edges]
        elif edges:
            assert edges[0].run and edges[0].pitch_curve
            parts = [blank.part(edges[0].outline, list(_grooves(grooved, blank)))]
            edge = CutRim(edges[0].run, edges[0].pitch_curve)
            walls_under = partial(grooves.thin_walls, list(_channels(grooved)), blank, edge)
        elif radius := rim():
            parts = [blank.part(Contour.circle(0j, radius), list(_grooves(grooved, blank)))]
            walls_under = partial(grooves.thin_walls, list(_channels(grooved)), blank, radius)
    groove_walls = walls_under(design.limits.min_wall) if walls_under else []
    walls = [wall for part in parts for wall in walls_of(blank, part.outline)]
    refuse_breaks(walls, design.body, blank.units, innermost)
    refuse_groove_breaks(groove_walls, blank)
    for part in parts:
        refuse_tight_chamfer(part.outline, blank)
    profile = max((profile_tolerance(blank, part) for part in parts), default=0.0)
    loads, working = loads_on(design, blank, examined, is_made=bool(parts))
    found = examined, parts, walls, groove_walls, innermost.name, loads, profile, working
    return CamStudy(design, family, blank, *found, walls_under=walls_under)


def loads_on(
    design: CamDesign, blank: Blank, surfaces: Sequence[Surface], is_made: bool
) -> tuple[list[Loads], dict[str, WorkingLoad]]:
    """Those of each surface that has a [load]; and the working load of each, by its name."""
    loaded = {surface.name: as_loaded(design, surface.name) for surface in surfaces}
    working: dict[str, WorkingLoad] = {}
    for own in {id(own): own for own in loaded.values()}.values():
        sharing = [surface for surface in surfaces if loaded[surface.name] is own]
        refuse_wide_contact(own, blank, [surface.recess for surface in sharing])
        working |= dict.fromkeys((surface.name for surface in sharing), working_load(own))
    loads = [
        own_loads(design, surface.run, train_of(own, blank, surface.recess, working[surface.name]))
        for surface in surfaces
        if (own := loaded[surface.name]).load and is_made and surface.run and surface.mirror is None
    ]
    return loads, working


def _examine(surface: Surface, design: CamDesign) -> Examined:
    run = surface.run or surface.generator
    if run is None:
        return Examined(**vars(surface))
    radii = curvature.least_radii_of_arcs(surface.phases) if surface.phases else curvature.least_radii(run)
    undercuts = _undercuts(surface, run, radii)
    if not undercuts and not run.follower.is_face and (corner := curvature.knife_corner(run)):
        radii = radii._replace(convex=corner)
    examined = Examined(**vars(surface), radii=radii, undercuts=undercuts)
    if not surface.from_law:
        return examined
    if undercuts:
        return replace(examined, walls=())
    if surface.run is None:
        return examined
    wanted = design.output.tolerance or ARC_TOLERANCE
    finer = [MILLED_ARCS] if design.machining and wanted > MILLED_ARCS else []
    finer += [wanted / 2] if design.printing and design.printing.allowance else []
    return replace(examined, approximation=approximate(run, surface.walls, wanted, finer))


def _undercuts(surface: Surface, run: Run, radii: Radii) -> list[Undercut]:
    """A wall that was drawn or measured has none: its follower goes where the wall takes it."""
    if surface.from_law:
        if found := curvature.undercuts_of_law(run, radii):
            return found
        if not curvature.never_turns_back(run) and any(map(curvature.has_narrow_lobe, surface.walls)):
            return [Undercut(Cut.NARROW_LOBE)]
    # Arcs that are sharper than the roller still leave a wall, which is trimmed to a corner. So does a clearance.
    elif surface.phases and radii.convex.value + run.clearance / 2 < -1e-9:
        return [Undercut(Cut.TOO_SHARP, [surface.phases[radii.convex.piece].span])]
    return []


def _is_stack(surfaces: Sequence[Surface]) -> bool:
    return len(surfaces) > 1 and not any(own.recess or own.mirror is not None for own in surfaces)


def _edge_cam(surface: Surface, blank: Blank, in_a_stack: bool) -> Part:
    name = blank.name if surface.mirror is None else f"{blank.name} return"
    if in_a_stack:
        name = f"{blank.name} {surface.name}"
    return replace(blank, name=name).part(surface.outline)


def _grooves(surfaces: Sequence[Surface], blank: Blank) -> Iterator[Groove]:
    for surface in surfaces:
        assert surface.recess
        (inner, outer), (depth, on_top, _) = surface.walls, surface.recess
        bottom, top = (blank.thickness - depth, blank.thickness) if on_top else (0.0, depth)
        fits = blank.width_fits(2 * surface.run.half_width if surface.run else None)
        yield Groove(outer, bottom, top, inner, name=surface.name, fits=fits)


def _channels(surfaces: Sequence[Surface]) -> Iterator[CutChannel]:
    for surface in surfaces:
        if surface.run and surface.pitch_curve and surface.recess:
            yield CutChannel(surface.run, surface.walls[0], surface.pitch_curve, surface.recess)
