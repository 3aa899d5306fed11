"""Each output's band of error and its play, and what follows from them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from camcore.arrays import Floats, Indices, dot
from camcore.errors import DesignError
from camcore.motion import Motion
from camcore.steps import cut
from camcore.units import by_time
from camkit.cams.as_made import as_made
from camkit.schema.assembly import Parts
from camkit.schema.cam import CamDesign
from camkit.schema.design import speed_of
from camkit.schema.linkage import LinkageDesign
from camkit.schema.tolerances import Tolerances
from camkit.studies.assembly import AssemblyStudy
from camkit.studies.cam import CamStudy
from camkit.studies.linkage import LinkageStudy
from camkit.studies.sheet_sizes import all_dimensions, usual_tolerances
from camkit.studies.specifying import Linkwork, linkwork_of, specifications
from camkit.studies.study import Limited, Study
from camkit.studies.tolerances.fits import clearances_of
from camkit.studies.tolerances.sewing import Feed, Spread, carrier_spreads
from camkit.studies.tolerances.sizes import Size, for_a_limit, sizes_of
from linkages.dynamics.elements import Movement
from linkages.kinematics.closure import when_at
from linkages.kinematics.shaft import Shaft
from linkages.kinematics.travels import Travel, travels_of
from linkages.parts.outfitting import Outfitter
from linkages.parts.specification import Specification
from linkages.tolerances.dimensions import Toleranced
from linkages.tolerances.errors import Linear, Model, Probe, Sampled, corners, drawn, linearised, sampled
from linkages.tolerances.play import Clearances, Share, play_of, total

MOST_GROUPS = 60
_ROWS = 720
_SAMPLED_ROWS = 120  # in a stitch, and with each output's worst angle besides
_AIMS = (1, 0.995, 0.97, *(0.85**n for n in range(1, 24)))  # shares of a limit, for which tolerances are tried in turn
_UNBOUNDED = 100.0  # times the size of the mechanism for a radian, or mm for a mm: only a flat dyad gives more


class Band(NamedTuple):
    """Of one output, as ± at each angle. NaN where it has no bound."""

    name: str
    sensitivities: Floats  # a row for each size, in mm for a mm or a radian
    worst: Floats
    rss: Floats
    shares: Mapping[str, Share] | None  # of each pair in its play; None if that is not known
    spread: Floats  # three standard deviations of the sampled machines, at the sampled angles
    lowest: Floats  # of those machines
    highest: Floats
    departure: float  # the most by which a solved machine differs from the linear model
    reached: float  # the greatest error of any solved machine, with those whose sizes are at their limits
    lever: float  # by which limits multiply its errors

    @property
    def play(self) -> Floats | None:
        return None if self.shares is None else total(self.shares, self.worst)

    @property
    def is_bounded(self) -> bool:
        return bool(np.isfinite(self.worst).all())


class Waviness(NamedTuple):
    """Of a cam: with n waves in its turn, their amplitude may be `allowed` / n²."""

    follower: str
    allowed: float  # mm


@dataclass(frozen=True, eq=False)
class TolerancesStudy(Study):
    design: CamDesign | LinkageDesign
    table: Tolerances
    linkwork: Linkwork
    angles: Floats
    sampled_rows: Indices  # of those angles
    sizes: Sequence[Size]
    printed: Sequence[Toleranced]  # by the sheets: those sizes, and the usual for the rest
    bands: Sequence[Band]
    closes: NDArray[np.bool_]  # for each sampled machine
    closes_at_limits: bool  # whether the worst machines that the tolerances allow do
    spreads: Sequence[Spread]
    waviness: Sequence[Waviness]

    def limited(self) -> Iterator[Limited]:
        """Both limits hold at the end of a track's lever."""
        for band in self.bands:
            name = f"tolerances.{band.name}.{'' if band.lever == 1 else 'levered_'}"
            worst = max(float(band.worst.max()), band.reached) if band.is_bounded else np.inf
            yield Limited("position_error", f"{name}worst_case_mm", band.lever * worst)
            if band.play is not None:
                yield Limited("play", f"{name}play_mm", band.lever * float(band.play.max()))

    @property
    def keeping(self) -> NDArray[np.bool_]:
        """For each sampled machine, whether it closes and keeps its limits on sewing."""
        kept = self.closes.copy()
        for spread in self.spreads:
            if spread.what == "lift":
                kept &= spread.values > 0
            if spread.bounds:
                kept &= (spread.values >= spread.bounds[0] - 1e-9) & (spread.values <= spread.bounds[1] + 1e-9)
        return kept

    def revised(self, earlier: Study) -> Study:
        if isinstance(earlier, AssemblyStudy):
            return replace(earlier, chosen=self.printed)
        if isinstance(earlier, LinkageStudy) and not self.design.parts:
            return replace(earlier, toleranced=[size.held for size in self.sizes])
        if isinstance(earlier, CamStudy):
            profiles = [own.tolerance for own in self.printed if own.dimension.field == "profile" and own.tolerance]
            others = [own.held for own in self.sizes if own.held.dimension.field != "profile" and not self.design.parts]
            earlier = replace(earlier, toleranced=others)
            waviness = min((own.allowed for own in self.waviness), default=None)
            return replace(
                earlier, profile_tolerance=min(profiles, default=earlier.profile_tolerance), waviness=waviness
            )
        return earlier


def study(earlier: Sequence[Study]) -> TolerancesStudy:
    subject, assembly = earlier[0], next((own for own in earlier if isinstance(own, AssemblyStudy)), None)
    linkwork = assembly.linkwork if assembly else linkwork_of(subject)
    design, mechanism = linkwork.design, linkwork.assembled.mechanism
    if len(mechanism.groups) > MOST_GROUPS:
        message = f"[tolerances] is for up to {MOST_GROUPS} groups, and this has {len(mechanism.groups)}. Remove it."
        raise DesignError(message, key="tolerances")
    table, outfitter = design.tolerances or Tolerances.model_construct(), _outfitter(linkwork, assembly)
    sizes, angles = sizes_of(linkwork, table, outfitter.spec), _angles(linkwork)
    groups = [
        as_made(own, linkwork.cams[own.joint][1]) if own.joint in linkwork.cams else own for own in mechanism.groups
    ]
    probes, motions = zip(*_outputs(subject, linkwork, angles), strict=True)
    model = Model(replace(mechanism, groups=groups), [size.held.dimension for size in sizes], probes, angles)

    linear = linearised(model)
    scales = np.array([own.span if own.is_angle else 1.0 for own in model.dimensions])[:, None]
    slopes = np.where(np.abs(linear.outputs) < _UNBOUNDED * scales, linear.outputs, np.nan)
    levers = _levers(subject, probes)
    if (limit := design.limits.position_error) and np.isfinite(slopes).all():
        sizes = _chosen(sizes, model, linear, levers / limit, linkwork, outfitter.spec)
    tolerances = np.array([size.held.tolerance for size in sizes])
    varying = tolerances > 0
    worst, rss = (tolerances[varying] ** power @ np.abs(slopes[:, varying]) ** power for power in (1, 2))

    is_feed = isinstance(subject, LinkageStudy) and subject.sewing and (subject.design.rack or subject.design.needle)
    feed = Feed(cast(LinkageStudy, subject), _even_count(subject)) if is_feed else None
    at_limits, telling = corners(linear, tolerances)
    rows = _sampled_rows(
        angles, _even_count(subject), [*telling, *np.nan_to_num(rss).argmax(axis=1)], mechanism.periodic
    )
    changes = drawn(len(sizes), table.samples, table.seed, table.distribution == "uniform") * tolerances[:, None]
    few = model.at(rows)
    machines = sampled(few, slopes[..., rows], changes, feed.measure if feed else None)
    extremes = sampled(few, slopes[..., rows], at_limits)

    gaps = clearances_of(linkwork, table, outfitter)
    shares = _plays(linkwork, [*model.probes, *(feed.probes(angles) if feed else ())], angles, gaps)
    bands = [
        Band(
            probe.name,
            slopes[n],
            worst[n],
            np.sqrt(rss[n]),
            shares.get(probe.name),
            *_of(machines, extremes, n),
            float(levers[n]),
        )
        for n, probe in enumerate(model.probes)
    ]
    plays = {name: total(pairs, angles) for name, pairs in shares.items()} or None
    spreads: list[Spread] = []
    if feed:
        measures = {name: np.where(machines.closes, values, np.nan) for name, values in machines.measures.items()}
        spreads += feed.spreads(measures, plays, angles)
    elif isinstance(subject, CamStudy) and subject.stitching:
        spreads += carrier_spreads(subject.stitching, model, slopes, (changes, np.roll(changes, 1, axis=1)), plays)
    held = {size.held.dimension: size.held for size in sizes}
    printed = {own.dimension: own for own in usual_tolerances(linkwork, outfitter.spec)} | held
    waviness = list(_waviness(linkwork, model, motions))
    return TolerancesStudy(
        design, table, linkwork, angles, rows, sizes, list(printed.values()), bands,
        machines.closes, bool(extremes.closes.all()), spreads, waviness,
    )  # fmt: skip


def _levers(subject: Study, probes: Sequence[Probe]) -> Floats:
    """Limits hold for what a carrier's lever moves, if that goes further than its roller."""
    programs = subject.stitching.tracks if isinstance(subject, CamStudy) and subject.stitching else {}
    return np.array(
        [max(1.0, abs(programs[own.name].program.lever)) if own.name in programs else 1.0 for own in probes]
    )


def _chosen(
    sizes: Sequence[Size],
    model: Model,
    linear: Linear,
    weights: Floats,
    linkwork: Linkwork,
    specification: Specification,
) -> list[Size]:
    """So that no output's error, times its weight, passes 1. Machines at their limits must agree in full."""
    slopes = np.hstack(list(linear.outputs * weights[:, None, None]))
    for share in _AIMS:
        chosen = for_a_limit(sizes, slopes, share, linkwork, specification)
        at_limits, rows = corners(linear, np.array([size.held.tolerance for size in chosen]))
        worst = sampled(model.at(rows), linear.outputs[..., rows], at_limits)
        if worst.closes.all() and (np.fmax(worst.highest, -worst.lowest).max(axis=1) * weights).max() <= 1:
            break
    return chosen


def _of(machines: Sampled, extremes: Sampled, n: int) -> tuple[Floats, Floats, Floats, float, float]:
    departure = max(machines.departures[n], extremes.departures[n])
    reached = np.nan_to_num(
        np.abs([own[n] for some in (machines, extremes) for own in (some.lowest, some.highest)])
    ).max()
    return machines.spread[n], machines.lowest[n], machines.highest[n], float(departure), float(reached)


def _outfitter(linkwork: Linkwork, assembly: AssemblyStudy | None) -> Outfitter:
    """Of the parts; or of those that an empty [parts] would start with."""
    if assembly:
        return assembly.machine.outfitter
    paths = {name: linkwork.assembled.path(name)[::4] for name in linkwork.assembled.joints}
    _, on_a_bench = next(specifications(linkwork, Parts.model_construct()))
    return Outfitter(linkwork.chain, paths, on_a_bench)


def _angles(linkwork: Linkwork) -> Floats:
    """Every half degree, enough of each cam's pieces, and each angle at which a dyad lies flat."""
    assembled, mechanism = linkwork.assembled, linkwork.assembled.mechanism
    even, more = np.linspace(*mechanism.span, _ROWS + 1), [np.array(own) for own in assembled.change_points.values()]
    for joint, (_, run) in linkwork.cams.items():
        group: Any = mechanism.makers[joint]
        steep = np.array([run.pressure.angle])
        more.append(
            when_at(assembled, group, np.append(run.motion.fine_breaks if run.steps else run.motion.breaks, steep))
        )
    others = cut(*mechanism.span, *more)
    is_new = np.abs(others - even[np.rint((others - even[0]) / (even[1] - even[0])).astype(int)]) > 1e-7
    return np.sort(np.concatenate([even, others[is_new]]))


def _even_count(subject: Study) -> int:
    stitches = subject.builder.stitches if isinstance(subject, LinkageStudy) else 1
    return next(count for count in (_SAMPLED_ROWS, 240, 360, _ROWS) if count >= min(_SAMPLED_ROWS * stitches, _ROWS))


def _sampled_rows(angles: Floats, count: int, telling: Sequence[int], periodic: bool) -> Indices:
    """First so many even steps, and then the others that tell most."""
    even = np.searchsorted(angles, np.linspace(angles[0], angles[-1], count + 1)[: count + (not periodic)] - 1e-9)
    return np.concatenate([even, np.setdiff1d(telling, even)]).astype(int)


def _outputs(subject: Study, linkwork: Linkwork, angles: Floats) -> Iterator[tuple[Probe, Motion]]:
    jets = linkwork.assembled.mechanism.jets(angles)

    def way_of(travel: Travel) -> Any:
        if travel.pivot is None:
            return np.full(len(angles), travel.way, complex)
        return 1j * np.sign(jets[travel.joint].p - jets[travel.pivot].p)

    if isinstance(subject, LinkageStudy):
        yield from (
            (Probe(own.travel.name, own.travel.joint, way_of(own.travel)), own.motion) for own in subject.motions
        )
        return
    for _, run in linkwork.cams.values():
        yield Probe(run.name, run.name, run.follower.guide.place(run.motion.at(angles).s)[1]), run.motion
    for tool in (run.tool for _, run in linkwork.cams.values() if run.tool):
        joint, travels = tool.linked.tool, travels_of(linkwork.assembled, linkwork.chain, tool.linked.tool)
        way = way_of(travels[min(tool.place, len(travels) - 1)])
        agrees = dot(way, jets[joint].v) @ tool.motion.at(angles).v >= 0
        yield Probe(tool.name, joint, way if agrees else -way), tool.motion


def _plays(
    linkwork: Linkwork, probes: Sequence[Probe], angles: Floats, gaps: Clearances
) -> dict[str, dict[str, Share]]:
    """Empty where reactions have no meaning: if a dyad lies flat, or a joint is on no link."""
    assembled, chain = linkwork.assembled, linkwork.chain
    carriers = [
        *(carrier for _, _, carrier in (*chain.pins, *chain.slides)),
        *(chain.carriers[own.joint] for own in probes),
    ]
    if assembled.change_points or assembled.dead_centres or None in carriers:
        return {}
    movement = Movement(assembled.mechanism, chain, Shaft(angles), 1.0)
    return {probe.name: play_of(probe, movement, gaps) for probe in probes}


def _waviness(linkwork: Linkwork, model: Model, motions: Sequence[Motion]) -> Iterator[Waviness]:
    """A wave of amplitude e, n to a turn, adds e·(nω)² times the output's sensitivity to the profile."""
    design = linkwork.design
    if not (design.limits.acceleration and linkwork.cams):
        return
    profiles = [own for own in all_dimensions(linkwork) if own.field == "profile"]
    slopes = np.abs(np.nan_to_num(linearised(replace(model, dimensions=profiles)).outputs))
    scale = by_time(2, speed_of(design))
    # At a jump, whichever side has more.
    own = [
        np.max([np.abs(motion.evaluate(*motion.beside(model.angles, side)).a) for side in (-1, 1)], axis=0)
        for motion in motions
    ]
    spare = np.maximum(design.limits.acceleration - scale * np.array(own), 0)
    for n, profile in enumerate(profiles):
        group: Any = model.mechanism.makers[profile.joint]
        if (is_felt := slopes[:, n] > 1e-9).any():
            allowed = spare[is_felt] / (slopes[:, n][is_felt] * scale * group.cam.turns**2)
            yield Waviness(profile.joint, float(allowed.min()))
