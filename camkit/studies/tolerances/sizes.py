"""Which sizes vary, by what keys, and by how much: as the sheets print, as `vary` says, or as a limit allows."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from camcore.arrays import Floats
from camcore.errors import DesignError, choices
from camcore.units import LONGEST
from camkit.schema.design import units_of
from camkit.schema.linkage import LinkageDesign
from camkit.schema.overrides import parts_of
from camkit.schema.tolerances import Tolerances
from camkit.studies.cam import AnyCam
from camkit.studies.sheet_sizes import accuracy_of, all_dimensions, usual_tolerance
from camkit.studies.specifying import Linkwork
from linkages.parts.specification import Specification
from linkages.tolerances.dimensions import GRADES, Dimension, Toleranced, graded
from linkages.tolerances.errors import loosest

PROFILES = (0.005, 0.008, 0.01, 0.015, 0.02, 0.025, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.15, 0.2, 0.3, 0.5)  # ± mm
_OF_A_FOLLOWER = {"diameter": "diameter", "arm": "arm", "offset": "offset", "seat": "pivot", "face": "face"}


class Size(NamedTuple):
    key: str
    held: Toleranced
    is_free: bool = False  # to be chosen for a limit


def sizes_of(linkwork: Linkwork, table: Tolerances, specification: Specification) -> list[Size]:
    """Those that vary. A cam on its own has no sheet but the cam's."""
    named = [(own, list(_spellings(own, linkwork))) for own in all_dimensions(linkwork)]
    if table.vary is not None:
        return _as_given(named, table, linkwork)
    design, sizes = linkwork.design, []
    for dimension, (key, *_) in named:
        held, is_profile = usual_tolerance(dimension, linkwork, specification), dimension.field == "profile"
        if held and (is_profile or design.parts or isinstance(design, LinkageDesign)):
            is_own_profile = is_profile and not (table.profile or isinstance(design, LinkageDesign))
            sizes.append(Size(key, held, bool(dimension.link) or is_own_profile))
    return sizes


def _spellings(dimension: Dimension, linkwork: Linkwork) -> Iterator[str]:
    """First the key that a report gives it; then any other that names it, alone or with its fellows."""
    joint, field, item, *_ = dimension
    is_of_a_cam = joint in linkwork.cams and field in ("profile", "phase", *_OF_A_FOLLOWER)
    items = [""] if item is None else [f".{item}"]
    if field in ("ground", "seat", "eye") and item is not None:
        items.insert(0, f".{'xy'[item]}")
    own = [_OF_A_FOLLOWER.get(field, field) + last if is_of_a_cam else field + last for last in items]
    if field == "face" and linkwork.cams[joint][1].arm:  # the key of a swinging face
        own.insert(0, "offset")
    if isinstance(design := linkwork.design, LinkageDesign):
        if field == "ground":
            yield from (f"ground.{joint}{last}" for last in items)
            return
        place, table = next((n, own) for n, own in enumerate(design.group) if joint in _joints_of(own))
        names = [joint, str(place)] if hasattr(table, "joint") else [str(place), joint]
        yield from (f"group.{name}.{rest}" for name in names for rest in own)
    elif is_of_a_cam:
        own = [f"follower.{rest}" if field in _OF_A_FOLLOWER else rest for rest in own]
        tracks = [f"track.{joint}."] if len(linkwork.cams) > 1 else []
        yield from (start + rest for start in (*tracks, "", f"track.{joint}.", "tolerances.") for rest in own)
    else:
        yield from _in_a_train(dimension, linkwork, items)


def _joints_of(table: object) -> Sequence[str]:
    return getattr(table, "joints", None) or [vars(table)["joint"]]


def _in_a_train(dimension: Dimension, linkwork: Linkwork, items: Sequence[str]) -> Iterator[str]:
    joint, field, *_ = dimension
    for _, run in linkwork.cams.values():
        if run.tool and joint in run.tool.transfer.rest:
            train = "train" if run.tool.linked.key == "train" else f"track.{run.name}.train"
            where = f"ground.{joint}" if field == "ground" else f"group.{joint}.{field}"
            yield from (f"{train}.{where}{last}" for last in items)


def _as_given(named: Sequence[tuple[Dimension, list[str]]], table: Tolerances, linkwork: Linkwork) -> list[Size]:
    units, found = units_of(linkwork.design), dict[Dimension, Size]()
    if not table.vary:
        raise DesignError('tolerances.vary is empty. Name a size, as in { "group.A.length" = 0.02 }, or remove it.')
    for given, value in table.vary.items():
        key, where = ".".join(parts_of(given)), f'tolerances.vary."{given}"'
        matching = [(dimension, keys[0]) for dimension, keys in named if key in keys]
        if not matching:
            known = choices(key, [keys[0] for _, keys in named])
            raise DesignError(f"{where} is no size that can vary. {known}", key="tolerances.vary")
        for dimension, own in matching:
            tolerance = math.radians(value) if dimension.is_angle else value * units.mm
            most = math.pi / 6 if dimension.is_angle else min(dimension.span / 2, LONGEST)
            if tolerance > most:
                bound = "30°" if dimension.is_angle else units.at_most(most)
                raise DesignError(
                    f"{where} = {value:g} is no tolerance: it is the ±, not the size. Use up to {bound}.",
                    key="tolerances.vary",
                )
            if dimension in found:
                raise DesignError(f"{where} names {own} a second time. Keep one.", key="tolerances.vary")
            is_own_profile = dimension.field == "profile" and not isinstance(linkwork.design, LinkageDesign)
            if is_own_profile and table.profile and not math.isclose(table.profile, tolerance):
                raise DesignError(
                    f"{where} = {value:g} disagrees with tolerances.profile. Give both one value.",
                    key="tolerances.vary",
                )
            found[dimension] = Size(own, Toleranced(dimension, tolerance))
    return list(found.values())


def for_a_limit(
    sizes: Sequence[Size], sensitivities: Floats, limit: float, linkwork: Linkwork, specification: Specification
) -> list[Size]:
    """The free ones as loose as keeps the limit. `sensitivities` has a row for each size."""
    ladders, members = list[list[Toleranced]](), list[list[int]]()
    shared: dict[str, int] = {}  # the tracks of one cam have one profile tolerance
    for n, size in enumerate(sizes):
        is_profile = size.is_free and size.held.dimension.field == "profile"
        if is_profile and shared:
            members[shared["profile"]].append(n)
            continue
        if is_profile:
            shared["profile"] = len(ladders)
        ladders.append(_ladder(size, linkwork, specification))
        members.append([n])
    weights = np.array([np.abs(sensitivities[own]).sum(axis=0) for own in members])
    rungs = loosest([[own.tolerance for own in ladder] for ladder in ladders], weights, limit)
    chosen = {n: ladder[rung] for own, ladder, rung in zip(members, ladders, rungs, strict=True) for n in own}
    return [size._replace(held=chosen[n]._replace(dimension=size.held.dimension)) for n, size in enumerate(sizes)]


def _ladder(size: Size, linkwork: Linkwork, specification: Specification) -> list[Toleranced]:
    dimension = size.held.dimension
    if not size.is_free:
        return [size.held]
    if dimension.field == "profile":
        finest = _finest_profile(linkwork.cams[dimension.joint][0])
        return [Toleranced(dimension, own) for own in PROFILES if own >= min(finest, PROFILES[-1]) - 1e-9]
    return list(dict.fromkeys(graded(dimension, grade, accuracy_of(dimension, specification)) for grade in GRADES))


def _finest_profile(cam: AnyCam) -> float:
    """That its material can be made to, and that holds the middle of its width's fit."""
    accuracy = cam.blank.material.accuracy
    fits = [fit for part in cam.parts for fit in part.width_fits]
    return max([accuracy.profile / (4 if accuracy.finest_grade else 1), *(abs(sum(own.reliefs)) / 2 for own in fits)])
