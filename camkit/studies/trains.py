"""A [train] table as a linkage on its followers, and the words for one that cannot do what is asked."""

import math
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from camcore.errors import DesignError, choices
from camcore.units import Units, figures, number, turn_degrees
from camkit.cams.followers.guides import Guide
from camkit.cams.followers.mounting import Mounting
from camkit.cams.jams import CannotFollowError, Stop, TrainJamError
from camkit.cams.trains import AXIS, Linked, LinkMass
from camkit.schema.fields import plain
from camkit.schema.train import Train
from camkit.studies.groups import driven_group, point_of
from camkit.studies.sizing import sizes_with_train
from linkages.kinematics.groups import CamFollower, CamTiming, Group, RigidPoint
from linkages.kinematics.links import GROUND, Chain, chain_of
from linkages.kinematics.mechanism import Mechanism, in_order
from linkages.kinematics.trains import Linkwork, Output

_NAMING_JOINTS = ("joint", "joints", "from", "guide", "guides", "link")
_TRIED = 120  # base radii


class Driver(NamedTuple):
    """A follower, and what the table calls its joint and its pivot."""

    joint: str
    pivot: str
    mounting: Mounting

    @property
    def joints(self) -> tuple[str, ...]:
        return (self.joint,) if self.mounting.pivot is None else (self.joint, self.pivot)


def joints_of(table: Train) -> list[str]:
    """Those that the table adds."""
    return [
        *table.ground,
        *(name for own in table.group for name in getattr(own, "joints", None) or [vars(own)["joint"]]),
    ]


def read_train(table: Train, key: str, drivers: Sequence[Driver], names: Mapping[str, str] | None = None) -> Linked:
    """`names` holds those that joints go by outside the table, where they differ."""
    given = {AXIS, *(joint for driver in drivers for joint in (driver.joint, driver.pivot))}
    for name in joints_of(table):
        if name.casefold() in {own.casefold() for own in given}:
            raise DesignError(f'{key}: the name "{name}" is the cam\'s own. Give that joint another.', key=key)
    needed = {name for own in table.group for name in driven_group(plain(own)).needs}
    for driver in drivers:
        if driver.mounting.pivot is None and driver.pivot in needed:
            raise DesignError(
                f'{key} names the joint "{driver.pivot}", but that follower slides. Give it an arm and a pivot, or '
                f'start from "{driver.joint}" alone.'
            )
    try:
        linked = _linked(table, key, drivers, {})
    except DesignError as error:
        raise DesignError(f"{key}.{error}") from None
    return _linked(table, key, drivers, names) if names else linked


def _linked(table: Train, key: str, drivers: Sequence[Driver], names: Mapping[str, str]) -> Linked:
    def renamed(value: Any) -> Any:
        return [renamed(own) for own in value] if isinstance(value, list) else names.get(value, value)

    def keys_of(own: Any) -> dict[str, Any]:
        return {name: renamed(value) if name in _NAMING_JOINTS else value for name, value in plain(own).items()}

    drivers = [own._replace(joint=renamed(own.joint), pivot=renamed(own.pivot)) for own in drivers]
    ground = {AXIS: 0j} | {renamed(name): point_of(at) for name, at in table.ground.items()}
    known = {**dict.fromkeys(joint for driver in drivers for joint in driver.joints), **ground}
    groups = in_order(known, [driven_group(keys_of(own)) for own in table.group])
    mechanism = Mechanism(ground, [*map(_stand_in, drivers), *groups])
    chain = chain_of(mechanism)
    output = _output(mechanism, chain, renamed(table.tool), drivers)
    masses = [_mass(chain, f"mass[{place}]", keys_of(own)) for place, own in enumerate(table.mass)]
    followers, given = [(own.joint, own.pivot) for own in drivers], {AXIS, *(own.pivot for own in drivers)}
    pivots = dict.fromkeys(pin.joint for pin in chain.pins if pin.carrier == GROUND and pin.joint not in given)
    rigid = {own.joint for own in groups if isinstance(own, RigidPoint) and chain.holding(*own.base)}
    return Linked(key, Linkwork(ground, groups, output, rigid), followers, masses, list(pivots))


def _stand_in(driver: Driver) -> Group:
    """For the follower, where only the links and pairs are wanted."""
    nothing: Any = None
    pivot = None if driver.mounting.pivot is None else (driver.pivot, driver.mounting.pivot)
    return CamFollower(driver.joint, CamTiming(AXIS, nothing, 0.0, 1, 1), nothing, 0.0, 0.0, pivot, False)


def _output(mechanism: Mechanism, chain: Chain, tool: str, drivers: Sequence[Driver]) -> Output:
    own_joints = [name for name, group in mechanism.makers.items() if not isinstance(group, CamFollower)]
    if tool not in own_joints and tool not in mechanism.fixed:
        raise DesignError(f'tool = "{tool}" is no joint of a group of this train. {choices(tool, own_joints)}')
    needed = {} if tool in mechanism.fixed else mechanism.up_to(mechanism.makers[tool]).makers
    for driver in drivers:
        if not any(driver.joint in group.needs for group in needed.values()):
            raise DesignError(
                f'tool = "{tool}" does not depend on "{driver.joint}", so no cam moves it at any angle from 0° to '
                f'360°. Start one of the groups that lead to it from "{driver.joint}".'
            )
    if drivers[1:]:
        return Output(tool)
    for link in (link for link in chain.links.values() if tool in link.joints):
        if (pivot := chain.pivot_of(link)) and link.role != "slider":
            return Output(tool, pivot)
        if any(slide.link == link.name and slide.carrier == GROUND for slide in chain.slides):
            return Output(tool, slides=link.axis or ())
    raise DesignError(
        f'tool = "{tool}" neither slides on a fixed guide nor swings about a fixed pivot, so one number cannot give '
        "its travel. Name a joint that does, or add a group that carries its motion to one."
    )


def _mass(chain: Chain, key: str, keys: Mapping[str, Any]) -> LinkMass:
    link = keys["link"]
    if isinstance(link, str) and link not in chain.links:
        raise DesignError(f'{key}.link = "{link}" is no link of this train. {choices(link, chain.links)}')
    joints = chain.links[link].joints[:2] if isinstance(link, str) else link or [keys["joint"]]
    moving = [name for name in chain.carriers if name not in chain.fixed]
    for name in joints:
        if name not in chain.carriers:
            raise DesignError(f'{key} names the unknown joint "{name}". {choices(name, moving)}')
    if chain.fixed >= set(joints) or (joints[1:] and not chain.holding(*joints)):
        raise DesignError(f"{key}: no moving link holds {' and '.join(joints)}. {choices('', chain.links)}")
    if not joints[1:] and (keys["at"] or keys["inertia"]):
        raise DesignError(f'{key}: link {link} has one joint. Give only mass, with joint = "{joints[0]}".')
    return LinkMass(joints, keys["mass"], keys["inertia"], keys["at"] and point_of(keys["at"]))


def read_shared_train(table: Train, followers: Sequence[tuple[str, Mounting]], tracks: Sequence[str]) -> Linked:
    """Of tracks x and y, which are given by name. `tracks` names them all."""
    linked = read_train(table, "train", [Driver(name, f"{name}-pivot", mounting) for name, mounting in followers])
    for name in (*joints_of(table), f"{linked.tool}-x", f"{linked.tool}-y"):
        if name.casefold() in {own.casefold() for own in tracks}:
            raise DesignError(f'train: "{name}" is the name of a track too. Rename one.', key="train")
    return linked


def taken_names(tables: Sequence[Train], tracks: Sequence[str]) -> set[str]:
    """That a joint of one of a cam's trains cannot go by."""
    names = [name.casefold() for table in tables for name in joints_of(table)]
    repeated = {name for name in names if names.count(name) > 1}
    return repeated | {f"{track}{suffix}".casefold() for track in tracks for suffix in ("", "-pivot")}


def names_apart(table: Train, track: str, taken: Collection[str]) -> dict[str, str]:
    """On a carrier a follower goes by its track's name, and so does a joint whose own name another has."""
    clashing = {name: f"{track}-{name}" for name in joints_of(table) if name.casefold() in taken}
    return {"follower": track, "pivot": f"{track}-pivot", **clashing}


def drawn_radii(
    train: Linked, mountings: Sequence[Mounting], given: Sequence[float | None], is_pitch: bool
) -> list[float]:
    """For those that are not given: the base radii at which the train's joints lie nearest their `near`.

    `is_pitch` if they are radii of the roller's centre, as a carrier's are.
    """

    def seats(mounting: Mounting, radius: float | None) -> list[tuple[float, Guide | None]]:
        inside = mounting.radius * is_pitch
        sizes = sizes_with_train(mounting, train, inside + 0.01, mounting.radius - inside)
        tried = np.linspace(sizes.start, sizes.end, _TRIED // len(mountings) ** 2)[1:-1].round(2).tolist()
        found: list[tuple[float, Guide | None]] = []
        for own in [radius] if radius else tried:
            with suppress(CannotFollowError):
                found.append((own, mounting.seat(own - inside, own - inside).guide))
        return found or [(radius or tried[0], None)]

    def miss(choice: Sequence[tuple[float, Any]]) -> float:
        guides = [guide for _, guide in choice]
        return train.miss_of_near(*guides) if all(guides) else math.inf

    seatings = list(product(*map(seats, mountings, given)))
    middle = len(seatings) // 2  # for a train that has no `near`
    return [radius for radius, _ in min([seatings[middle], *seatings], key=miss)]


def refusal(
    error: TrainJamError, key: str, units: Units, where: str, angle: float, asked: str, arm: float | None = None
) -> DesignError:
    """`where` names the base radius, and `angle` is the cam's as the tool leaves its reach.

    `asked` starts a sentence. With an `arm`, the reach is given as a swing.
    """
    stop, joint, reach = error.stop, error.joint, error.reach() if callable(error.reach) else error.reach
    at = f"at {number(turn_degrees(angle), 2)}°"
    match stop:
        case Stop.CANNOT_CLOSE:
            cure = "Check its lengths, and `near`"
            if reach is not None:
                missing = f"{figures(max(reach, 1e-6) / units.mm)} {units.symbol}"
                cure = f"{missing} is missing. Change a length, or move a pivot, by more than that"
            message = f"{key}: joint {joint} cannot close with the follower on {where}. {cure}."
        case Stop.DOUBTFUL_BRANCH:
            message = (
                f"{key}: with the follower on {where}, `near` of joint {joint} is as close to one branch as to the "
                "other. Move it toward the side on which the joint lies."
            )
        case Stop.INDEPENDENT:
            message = (
                f"{key}: tool {joint} does not depend on the follower, so it stands still where it should move, {at}. "
                "Change the groups that lead to it."
            )
        case _:
            limit = "its rocker comes in line with the axis" if stop is Stop.END_OF_SWING else "it passes a dead centre"
            if np.iscomplexobj(reach):
                within = f"can go that way as far as {units.point(reach)}. Use a smaller pattern"
            elif abs(reach) < 0.01:
                within = "has no travel that way. Use another base radius"
            else:
                most = units.at_most(reach) if reach > 0 else units.at_least(reach)
                most = f"{number(math.trunc(100 * math.degrees(reach / arm)) / 100)}°" if arm else most
                within = f"can travel as far as {most}. Use less than that"
            message = (
                f"{asked} is beyond the train's reach: {limit} {at}. From {where}, tool {joint} {within}, or change "
                f"the lengths in {key}."
            )
    return DesignError(message, key=key)
