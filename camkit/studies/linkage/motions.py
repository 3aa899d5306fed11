"""A linkage put together, and the motions of its outputs."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from camcore.arrays import Floats, Indices
from camcore.motion import Jump, Motion, inward
from camcore.peaks import Peak, find_peaks, grid, tabulated
from camkit.schema.design import speed_of, units_of
from camkit.schema.linkage import LinkageDesign
from camkit.studies.linkage.builder import Builder, branch_signs
from camkit.studies.linkage.naming import refuse_unknown_names
from camkit.studies.linkage.sewing import Sewing, sewing_of
from camkit.studies.linkage.timing import Trace, events_of, traces_of
from camkit.studies.study import Kinematics, Limited, Movement, Study
from linkages.kinematics.closure import Assembled, assemble, cam_breaks
from linkages.kinematics.dyads import Branched
from linkages.kinematics.fourbars import Loop, loops
from linkages.kinematics.groups import Crank, Group, RigidPoint
from linkages.kinematics.jets import Joints
from linkages.kinematics.links import Chain, chain_of
from linkages.kinematics.mechanism import Mechanism
from linkages.kinematics.shaft import Shaft
from linkages.kinematics.tables import PathTable
from linkages.kinematics.travels import Travel, jerk_of, longest_dwell, motion_of, pieces, travels_of
from linkages.kinematics.triads import Floating

if TYPE_CHECKING:
    from linkages.tolerances.dimensions import Toleranced

_DWELL_SHARE = 0.02  # of the stroke
_FELT = 1e-5  # of the peak; a smaller jump is past the figures that a report shows


class OutputMotion(NamedTuple):
    travel: Travel
    motion: Motion
    arm: float | None  # from its pivot, if it swings
    dwell: float | None  # the longest, in a whole turn


@dataclass(frozen=True, eq=False)
class LinkageStudy(Study):
    design: LinkageDesign
    builder: Builder
    assembled: Assembled
    chain: Chain
    loops: Sequence[Loop]
    outputs: Sequence[str]  # the joints to report
    # The rest is only worked out for a linkage that moves.
    cam_breaks: Floats = field(default_factory=lambda: np.zeros(0))
    pressures: Mapping[str, Peak] = field(default_factory=dict)  # by the first joint of each group that has one
    sewing: Sewing | None = None
    motions: Sequence[OutputMotion] = ()
    traces: Mapping[str, Trace] = field(default_factory=dict)  # of its outputs and its cams
    events: Mapping[str, Sequence[float]] = field(default_factory=dict)  # the shaft angles of each
    toleranced: Sequence["Toleranced"] = ()  # for the scheme, if no part has a sheet

    def limited(self) -> Iterator[Limited]:
        """With racks, the creep is the cloth's; else it is the needle's."""
        sewing, needle = self.sewing, self.design.needle
        if self.design.limits.creep is None or not (sewing and needle and sewing.needle and sewing.needle.sews):
            return
        for rack in sewing.paths:
            yield Limited("creep", f"racks.{rack}.creep_mm", sewing.creep(rack).size)
        if needle.joint and not sewing.paths:
            yield Limited("creep", "parameters.needle_creep_mm", sewing.creep().size)

    @property
    def mechanism(self) -> Mechanism:
        return self.assembled.mechanism

    @property
    def speed(self) -> float:
        return speed_of(self.design)

    @property
    def moves(self) -> bool:
        """Whether it closes at every angle, and is back at its start after a turn."""
        return not self.assembled.gaps and not self.assembled.not_repeating

    def jumps(self, motion: Motion, order: int) -> list[Jump]:
        """The two ends of a span are no neighbours. A cam's jump that an output all but escapes is none of its own."""
        peak = 0.0 if self.assembled.dead_centres else motion.extremes[order + 1].value
        felt = [jump for jump in motion.jumps(order) if abs(jump.after - jump.before) > _FELT * peak]
        return [jump for jump in felt if jump.piece or self.mechanism.periodic]

    def is_unbounded(self, motion: Motion) -> bool:
        """Whether its velocity grows without bound toward a dead centre."""
        start, end = self.mechanism.span
        is_huge = motion.extremes.velocity.value * (end - start) > 1000 * motion.stroke + 1e-6
        return bool(self.assembled.dead_centres) and is_huge

    def takes(self, table: str) -> bool:
        if table == "forces":
            return self.is_loaded and self.moves and not self.assembled.dead_centres
        return super().takes(table) and self.moves

    @property
    def has_own_loads(self) -> bool:
        """Whether the design says anything of the real machine's masses, springs or work."""
        return bool(self.design.mass or self.design.spring or self.design.load)

    @property
    def is_loaded(self) -> bool:
        has_loaded_cams = any(cam.design.load for cam in self.builder.cams.values())
        return self.has_own_loads or bool(self.design.parts) or has_loaded_cams

    def driving_cams(self) -> dict[str, tuple[Study, list[str]]]:
        found: dict[str, tuple[Study, list[str]]] = {}
        for joint, cam in self.builder.cams.items():
            found.setdefault(cam.table.design, (cam.study, []))[1].append(joint)
        return found

    def branches(self) -> dict[str, float]:
        signs, makers = branch_signs(self.mechanism), self.mechanism.makers
        return {joint: sign for joint, sign in signs.items() if isinstance(makers[joint], Branched)}

    def nears_on(self, branches: Mapping[str, float]) -> dict[str, Any]:
        mechanism, units = self.mechanism, units_of(self.design)
        if set(mechanism.branches) < {group.joint for group in mechanism.groups}:  # it could not be put together
            return {}
        start = replace(mechanism, branches={**mechanism.branches, **branches}).solve(
            Shaft(np.array(mechanism.span[:1]))
        )
        places = {joint: complex(np.ravel(start[joint])[0]) for joint in branches}
        return {f"group.{joint}.near": units.near(place) for joint, place in places.items() if np.isfinite(place)}

    def movements(self) -> dict[str, Movement]:
        periodic = self.mechanism.periodic
        return {own.travel.name: Movement(own.motion, self.speed, jerk_of, periodic) for own in self.motions}

    def kinematics(self) -> Kinematics:
        return Kinematics(self.mechanism, self.speed, self.mechanism.periodic and not self.assembled.not_repeating)


def study(design: LinkageDesign) -> LinkageStudy:
    builder = Builder(design)
    assembled = assemble(builder.mechanism)
    chain, periodic = chain_of(assembled.mechanism), assembled.mechanism.periodic
    standing = LinkageStudy(design, builder, assembled, chain, (), _outputs(builder))
    of_cams = cam_breaks(assembled) if standing.moves else standing.cam_breaks
    breaks = pieces(assembled, of_cams)
    table = PathTable(assembled.mechanism, breaks)
    with np.errstate(invalid="ignore"):
        standing = replace(standing, loops=list(loops(assembled, chain, table)))
    refuse_unknown_names(builder, chain)
    if not standing.moves:
        return standing
    travels = [travel for joint in standing.outputs for travel in travels_of(assembled, chain, joint)]
    motions = [_output_motion(assembled, travel, breaks) for travel in travels]
    traces = traces_of({own.travel.name: own.motion for own in motions}, builder.cams)
    return replace(
        standing,
        cam_breaks=of_cams,
        pressures=_pressure_peaks(table),
        sewing=sewing_of(builder, assembled.mechanism, chain) if periodic else None,
        motions=motions,
        traces=traces,
        events=events_of(design, traces, assembled.mechanism.span),
    )


def _outputs(builder: Builder) -> list[str]:
    design = builder.design
    sewing = [rack.tooth for rack in design.rack]
    if design.needle and design.needle.joint:
        sewing.append(design.needle.joint)
    moving = [name for name in builder.joints if name not in builder.mechanism.fixed]
    return list(dict.fromkeys(design.outputs or sewing or moving[-1:]))


def _output_motion(assembled: Assembled, travel: Travel, breaks: Floats) -> OutputMotion:
    arm = dwell = None
    if travel.pivot:
        arm = float(abs(assembled.path(travel.joint)[0] - assembled.joints[travel.pivot]))
    if assembled.mechanism.periodic:
        dwell = longest_dwell(np.broadcast_to(travel.of(assembled.joints), assembled.angles.shape)[:-1], _DWELL_SHARE)
    return OutputMotion(travel, motion_of(assembled, travel, breaks), arm, dwell)


@np.errstate(invalid="ignore", divide="ignore")
def _pressure_peaks(table: PathTable) -> dict[str, Peak]:
    def pressures(groups: Sequence[Group], solve: Callable[..., Joints], piece: Indices, angles: Floats) -> list[Any]:
        side = inward(table.breaks, piece, angles)
        joints, shaft = solve(angles, side), Shaft(angles, side=side)
        return [np.broadcast_to(group.pressure(joints, shaft), angles.shape) for group in groups]

    def exactly(angles: Floats, side: Any) -> Joints:
        return table.mechanism.solve(Shaft(angles, side=side))

    groups, peaks = [group for group in table.mechanism.groups if not isinstance(group, Crank | RigidPoint)], {}
    if not groups:
        return {}
    surveys = tabulated(partial(pressures, groups, exactly), *grid(table.breaks))
    for group, survey in zip(groups, surveys, strict=True):
        solve = table.solver([*group.needs, *(group.makes if isinstance(group, Floating) else ())])
        (peaks[group.joint],) = find_peaks(table.breaks, partial(pressures, [group], solve), [survey])
    return peaks
