"""The design file of a linkage."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from camkit.schema.assembly import Parts
from camkit.schema.common import Material, OutputOptions, StrengthLimits
from camkit.schema.design import Driven
from camkit.schema.fields import (
    AnyCase,
    Coordinate,
    Degrees,
    FileName,
    Flag,
    Gap,
    Keys,
    Name,
    NotNegative,
    Number,
    Onward,
    Point,
    Positive,
    Rising,
    Size,
    Tolerance,
    changed_keys,
    key,
)
from camkit.schema.groups import AnyGroup, Pair
from camkit.schema.loads import JointLoad, Mass, Sizing, Spring, check_sizing
from camkit.schema.making import Machining, Printing
from camkit.schema.optimize import FOR_OPTIMIZE, Optimize
from camkit.schema.tolerances import PLAY, POSITION_ERROR, Tolerances

MOST_GROUPS = 500


class FeedRack(Keys):
    """A toothed rack that moves the cloth."""

    name: FileName = key("Names it in the report.", "rack")
    tooth: FileName = key("The joint that is its middle tooth.")
    bar: Pair = key("Two joints whose line is rigid with it.")
    length: Size = key("From its front tooth to its rear one.")
    angle: Degrees = key("Of the line of its teeth, ccw from the bar.", 0.0)
    side: Annotated[Literal["lower", "upper"], AnyCase] = key("An upper rack comes down on the cloth.", "lower")
    plate: Coordinate | None = key("The y at which it meets the cloth; by default halfway up its path.", None)
    load: NotNegative = key("N with which the cloth presses on it while it works.", 20.0, unit="N")
    drag: NotNegative = key("N with which the cloth holds it back while it works.", 0.0, unit="N")


class LinkageNeedle(Keys):
    """When the needle is in the cloth: from a joint's path, or from two angles."""

    joint: FileName | None = key("The needle's point.", None)
    cloth: Coordinate | None = key("The y of the cloth's top; the needle is in it below that.", None)
    in_cloth: tuple[Degrees, Degrees] | None = key("The shaft angles at which it enters and leaves.", None)

    @model_validator(mode="after")
    def _is_timed_one_way(self) -> Self:
        if changed_keys(self) not in ({"joint", "cloth"}, {"in_cloth"}):
            raise ValueError("joint and cloth must both be given, or else in_cloth = [enters, leaves] alone.")
        if self.in_cloth and (self.in_cloth[1] - self.in_cloth[0]) % 360 == 0:
            raise ValueError("in_cloth has the same angle twice. Give [enters, leaves], as in [200, 350].")
        return self


class Regulator(Keys):
    """What the stitch lever changes."""

    range: Annotated[tuple[Number, Number], Rising] = key("Its least and greatest value; for a point, degrees turned.")
    about: Point | None = key("[x, y] of the centre that the ground point turns about.", None)
    key: str = key('A number of this file, such as "group.G.angle"; or a ground point, such as "ground.P4".')


class Event(Keys):
    """A named moment of the cycle, for the timing chart: at an angle, or when a motion does something."""

    name: Name = key("Shown on the chart and in the report.", min_length=1)
    at: Degrees | None = key("Its shaft angle. Or give motion and when.", None)
    motion: str | None = key('An output, named as in the report; or a cam, by its joint, as in "K-cam".', None)
    when: Annotated[Literal["greatest", "least", "rising", "falling"], AnyCase] | None = key(
        "When its travel becomes greatest or least; or when it is rising or falling through `travel`.", None
    )
    travel: Coordinate | None = key("As on that motion's diagram.", None)

    @model_validator(mode="after")
    def _is_timed_one_way(self) -> Self:
        if changed_keys(self) - {"name", "travel"} not in ({"at"}, {"motion", "when"}):
            raise ValueError('at must be given alone, or else motion with when: at = 180, or when = "greatest".')
        if (self.travel is None) == (self.when in ("rising", "falling")):
            problem = (
                "is missing. Give the travel that it passes" if self.travel is None else "does not apply. Remove it"
            )
            raise ValueError(f'travel {problem}; it goes with when = "rising" or "falling".')
        return self


class LinkageLimits(StrengthLimits):
    """Breaking one of these is an error. `optimize` keeps to those on the pressure angle and on racks."""

    pressure_angle: Positive | None = key("The largest of any group, degrees.", None, lt=90, unit="°")
    working_angle: Annotated[tuple[Degrees, Degrees], Rising] | None = key("[least, most] of each rack.", None)
    stitch_length: Annotated[tuple[Gap, Gap], Rising] | None = key("[least, most] of each rack.", None)
    lift: Annotated[tuple[Gap, Gap], Rising] | None = key("[least, most] of each rack.", None)
    tilt: Gap | None = key("The most that a rack's end teeth may differ in height.", None)
    creep: Gap | None = key("Travel along x of needle or cloth while they meet; without it, 0.35 mm warns.", None)
    acceleration: Positive | None = key("The largest of any output, m/s².", None, unit="m/s²")
    acceleration_jump: NotNegative | None = key("The largest jump of any output, m/s².", None, unit="m/s²")
    position_error: Tolerance | None = key(POSITION_ERROR, None)
    play: Tolerance | None = key(PLAY, None)


class LinkageDesign(Driven):
    """Ground points, drivers and Assur groups."""

    kind: Literal["linkage"] = key("The kind of design.", "linkage")
    outputs: list[FileName] | None = key(
        "The joints to report and draw; by default the teeth and the needle, or the last joint.", None, max_length=24
    )
    span: Annotated[tuple[Degrees, Degrees], Onward] | None = key(
        "[first, last] shaft angle, if it makes no whole turn. `near` then holds at the first.", None
    )
    ground: dict[FileName, Point] = key("The fixed joints: NAME = [x, y].", {}, max_length=1000)
    group: list[AnyGroup] = key(
        "A [[group]] table for each. Only `optimize.propose` does without.", [], max_length=MOST_GROUPS
    )
    rack: list[FeedRack] = key("A [[rack]] table for each rack of a feed.", [], max_length=4)
    needle: LinkageNeedle | None = key("With it, the cyclogram is checked.", None)
    regulator: Regulator | None = key("With it, the stitch is worked out at every setting.", None)
    event: list[Event] = key("An [[event]] table for each named moment on the timing chart.", [], max_length=30)
    limits: LinkageLimits = key("What the design must keep to.", LinkageLimits.model_construct())
    optimize: Optimize | None = key(FOR_OPTIMIZE, None)
    parts: Parts | None = key("With it, every link gets a part, and forces and strength are checked.", None)
    tolerances: Tolerances | None = key("With it, each output's error and play are worked out.", None)
    load: list[JointLoad] = key("A [[load]] table for each working load.", [], max_length=50)
    mass: list[Mass] = key("A [[mass]] table for each mass of your own.", [], max_length=1000)
    spring: list[Spring] = key("A [[spring]] table for each spring.", [], max_length=100)
    gravity: Flag | None = key("Whether weight acts, toward −Y. By default it does.", None)
    sizing: Sizing | None = key("What cams' springs and the flywheel are sized for.", None)
    output: OutputOptions = key("How files are written.", OutputOptions.model_construct())
    machining: Machining | None = key("With it, G-code is written.", None)
    printing: Printing | None = key("With it, the STL and 3MF files are made for a printer.", None)
    materials: dict[Name, Material] = key("Materials of your own, by name.", {})

    @model_validator(mode="after")
    def _is_given_or_to_be_found(self) -> Self:
        is_proposed = bool(self.optimize and self.optimize.propose)
        for name, what in (("ground", "The fixed joints: NAME = [x, y]."), ("group", "A [[group]] table for each.")):
            if not getattr(self, name) and not is_proposed:
                raise ValueError(f"{name} is missing. {what}")
            if getattr(self, name) and is_proposed:
                raise ValueError(f"{name} clashes with optimize.propose, which finds the whole linkage. Remove one.")
        return self

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        names = [rack.name.casefold() for rack in self.rack]
        for place, name in enumerate(names):
            if names.index(name) < place:
                raise ValueError(f'rack[{place}].name = "{self.rack[place].name}" repeats. Name each rack.')
        events = [event.name for event in self.event]
        for place, name in enumerate(events):
            if events.index(name) < place:
                raise ValueError(f'event[{place}].name = "{name}" repeats. Name each event.')
        if self.span and not 0.01 <= self.span[1] - self.span[0] <= 360:
            raise ValueError(f"span covers {self.span[1] - self.span[0]:g}°. Use from 0.01° to 360°.")
        for name in ("rack", "needle", "regulator", "optimize"):
            if self.span and getattr(self, name):
                raise ValueError(f"{name} needs a whole turn. Remove span.")
        if self.regulator and not (self.rack or (self.needle and self.needle.joint)):
            raise ValueError("regulator has no stitch to set. Add a [[rack]], or a [needle] with a joint.")
        for name in ("working_angle", "stitch_length", "lift", "tilt"):
            if getattr(self.limits, name) is not None and not self.rack:
                raise ValueError(f"limits.{name} needs a [[rack]]. Add one, or remove the limit.")
        if self.limits.creep is not None and not self.needle:
            raise ValueError("limits.creep needs a [needle]. Add one, or remove the limit.")
        needing_parts = {
            "machining": self.machining,
            "printing": self.printing,
            "limits.safety_factor": self.limits.safety_factor,
            "limits.bearing_pressure": self.limits.bearing_pressure,
            **{f"mass[{place}].replaces": mass.replaces for place, mass in enumerate(self.mass)},
        }
        for name, value in needing_parts.items():
            if value and not self.parts:
                raise ValueError(f"{name} needs the parts that camkit makes. Add a [parts] table; it may be empty.")
        if self.gravity and self.parts and not self.parts.gravity:
            raise ValueError("gravity = true contradicts parts.gravity = false. Keep one.")
        check_sizing(self.sizing, self.rpm)
        return self
