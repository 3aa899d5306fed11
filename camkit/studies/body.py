"""A cam's [body] and [follower] tables as geometry."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace

from camcore.errors import DesignError
from camcore.geometry.segments import Arc
from camcore.standards import keyways
from camcore.standards.keyways import Keyway
from camcore.standards.threads import THREADS
from camcore.units import INCHES, SHORTEST, Units
from camkit.cams.body import Blank, Chamfers, Counterbore, Drilling, Flat, Hub, SetScrew
from camkit.cams.followers.mounting import Mounting
from camkit.schema import body as tables
from camkit.schema.cam import CamDesign, Follower
from camkit.schema.design import title_of, units_of
from camkit.studies.demands import demands_of, treated

_THICKNESS = 10.0  # mm, when the design gives none
_FLOOR = 5.0  # mm, under the grooves of such a design
_MOST_HOLES = 500


def mounting_of(table: Follower) -> Mounting:
    pivot = complex(*table.pivot) if table.pivot else None
    is_finger = table.type == "finger"
    kind = "roller" if is_finger else table.type
    return Mounting(kind, (table.diameter or 0) / 2, table.offset or 0.0, table.arm, pivot, is_finger)


def blank_of(design: CamDesign, grooves: float = 0.0, width: float | None = None) -> Blank:
    """`grooves` is the depth that they take, of both faces together. `width` is that of a cam of constant width."""
    body, units = design.body, units_of(design)
    holes = [hole for place, table in enumerate(body.holes) for hole in _holes(table, place, units)]
    if len(holes) > _MOST_HOLES:
        raise DesignError(f"body.holes makes {len(holes):,} holes; the limit is {_MOST_HOLES}.")
    usual = grooves + max(_FLOOR, design.limits.min_wall or 0) if grooves else _THICKNESS
    material = treated(body.material, body.hardness, design.materials, "body")
    blank = Blank(
        title_of(design),
        units,
        material,
        body.thickness or usual,
        body.bore,
        make_keyway(body.keyway, body.bore, -math.pi / 2, units, "body"),
        Hub(body.hub.diameter, body.hub.length, body.hub.face == "top") if body.hub else None,
        holes,
        demands_of(design, material, bool(grooves), bool(width)),
        width=width,
    )
    # A drawing may yet give the bore, and then its study fits it out.
    return blank if body.bore is None and design.kind == "imported" else fitted_out(blank, body)


def _holes(table: tables.Holes, place: int, units: Units) -> Iterator[Drilling]:
    thread, on_top, mouth = THREADS[table.thread] if table.thread else None, table.face != "bottom", None
    diameter = thread.diameter if thread else table.diameter or 0.0
    if own := table.counterbore:
        where, mouth = f"body.holes[{place}].counterbore", Counterbore(own.diameter, own.depth, on_top)
        if own.diameter < diameter + 2 * SHORTEST:
            raise DesignError(
                f"{where}.diameter = {units.value(own.diameter)} is no wider than its hole. Use more than "
                f"{units.at_least(diameter)}."
            )
        if table.depth and own.depth > table.depth - SHORTEST:
            raise DesignError(
                f"{where}.depth = {units.value(own.depth)} is as deep as its hole, whose depth counts from the same "
                f"face. Use under {units.at_most(table.depth)}."
            )
    first = complex(*table.at) if table.at else cmath.rect((table.circle or 0) / 2, math.radians(table.angle))
    for n in range(table.count):
        circle = Arc(first * cmath.rect(1, math.tau * n / table.count), diameter / 2, 0.0, math.tau)
        yield Drilling(circle, place, thread, table.depth, on_top, mouth)


def fitted_out(blank: Blank, body: tables.Body) -> Blank:
    """With what builds on its bore and its hub."""
    on_the_bore: dict[str, object] = {
        "flat": body.flat,
        "step": body.step,
        "set_screw": body.set_screw,
        "fit": body.fit,
    }
    if isinstance(body.chamfer, tables.Chamfers):
        on_the_bore["chamfer.bore"] = body.chamfer.bore
    for name, value in on_the_bore.items():
        if value and not blank.bore:
            raise DesignError(f"body.{name} needs a bore. Give body.bore, or remove it.")
    if not (body.flat or body.step or body.set_screw or body.chamfer):
        return blank
    blank = replace(blank, flat=_flat(blank, body.flat) or blank.flat, step=_step(blank, body.step))
    return replace(blank, set_screw=_set_screw(blank, body.set_screw), chamfers=_chamfers(blank, body.chamfer))


def _flat(blank: Blank, table: tables.Flat | None) -> Flat | None:
    if table is None:
        return None
    if blank.keyway:
        raise DesignError("body.flat does not go with the drawing's keyway. Give body.bore to replace the opening.")
    if table.depth > (most := 0.4 * (blank.bore or 0)):
        raise DesignError(
            f"body.flat.depth = {blank.units.value(table.depth)} is too deep. It is what the flat takes off the "
            f"diameter, not what it leaves. Use up to {blank.units.at_most(most)}."
        )
    return Flat(table.depth, math.radians(table.angle))


def _step(blank: Blank, table: tables.Step | None) -> Counterbore | None:
    if table and table.diameter < 2 * (blank.reach + SHORTEST):
        raise DesignError(
            f"body.step.diameter = {blank.units.value(table.diameter)} does not take in the "
            f"{'keyway' if blank.keyway else 'bore'}. Use more than {blank.units.at_least(2 * blank.reach)}."
        )
    return Counterbore(table.diameter, table.depth, table.face == "top") if table else None


def _set_screw(blank: Blank, given: str | tables.SetScrew | None) -> SetScrew | None:
    if not (given and blank.hub and blank.bore):
        return None
    table = tables.SetScrew(thread=given) if isinstance(given, str) else given
    thread, units, length = THREADS[table.thread], blank.units, blank.hub.length
    if thread.diameter > blank.bore or thread.diameter > length - 2 * SHORTEST:
        room = f"a bore of {units.text(blank.bore)} and a hub {units.text(length)} long"
        fitting = [own for own in THREADS.values() if own.diameter <= blank.bore and own.diameter <= length - 1]
        alike = [own.name for own in fitting if own.name.startswith("M") == thread.name.startswith("M")]
        cure = f'Use "{alike[-1]}"' if alike else "No thread fits: remove it"
        raise DesignError(f'body.set_screw = "{thread.name}" is too large for {room}. {cure}, or enlarge those.')
    if table.at and not thread.diameter / 2 + SHORTEST <= table.at <= length - thread.diameter / 2:
        raise DesignError(
            f"body.set_screw.at = {units.value(table.at)} puts the thread outside the hub. Use from "
            f"{units.at_least(thread.diameter / 2 + SHORTEST)} to {units.at_most(length - thread.diameter / 2)}."
        )
    usual = blank.seat.angle if blank.seat else -math.pi / 2
    return SetScrew(thread, usual if table.angle is None else math.radians(table.angle), table.at or length / 2)


def _chamfers(blank: Blank, given: float | tables.Chamfers | None) -> Chamfers:
    if given is None:
        return Chamfers()
    if isinstance(given, tables.Chamfers):
        chamfers = Chamfers(given.bore, given.hub, given.outline)
    elif blank.bore or blank.hub:
        chamfers = Chamfers(given if blank.bore else 0.0, given if blank.hub else 0.0)
    else:
        raise DesignError("body.chamfer has no bore or hub to go on. For the profile, write { outline = … }.")
    (bottom, top), step, flat = blank.span(), blank.step, blank.flat.depth if blank.flat else 0.0
    plain_bore = top - bottom - (step.depth if step else 0.0)
    rooms = (
        min(step.depth, plain_bore - flat) if step else plain_bore / 2 - flat,
        min(blank.hub.length, blank.hub_radius) if blank.hub else 0.0,
        blank.thickness / 2,
    )
    for name, size, room in zip(Chamfers._fields, chamfers, rooms, strict=True):
        if size and plain_bore > 0 and size > room - 2 * SHORTEST:
            key = f"body.chamfer.{name}" if isinstance(given, tables.Chamfers) else "body.chamfer"
            cure = f"Use under {blank.units.at_most(room)}" if room > 0.01 else "Remove it"
            raise DesignError(f"{key} = {blank.units.value(size)} leaves nothing of the {name}'s side. {cure}.")
    return chamfers


def make_keyway(
    table: bool | tables.Keyway, bore: float | None, angle: float, units: Units, where: str
) -> Keyway | None:
    """`angle` is its direction if the table gives none."""
    if table is False:
        return None
    if bore is None:
        raise DesignError(f"{where}.keyway needs a bore. Give {where}.bore, or remove the keyway.")
    given = tables.Keyway.model_construct() if table is True else table
    in_inches = keyways.inch_size(bore) if units == INCHES else None
    standard = in_inches or keyways.standard_size(bore) or (None, None)
    width, depth = given.width or standard[0], given.depth or standard[1]
    if width is None or depth is None:
        raise DesignError(
            f"{where}.keyway: DIN 6885-1 has no key for a bore of {units.text(bore)}, only for "
            f"{keyways.SMALLEST_SHAFT:g} to {keyways.LARGEST_SHAFT} mm. Give keyway = {{ width = …, depth = … }}."
        )
    if width >= 0.9 * bore:
        raise DesignError(
            f"{where}.keyway.width = {units.value(width)} is too wide for the bore. "
            f"Use under {units.at_most(0.9 * bore)}.",
            key=f"{where}.keyway.width",
        )
    return Keyway(bore, width, depth, angle if given.angle is None else math.radians(given.angle), bool(in_inches))
