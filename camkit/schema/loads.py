"""The tables that say what a cam or a linkage has to move."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from camkit.schema.fields import (
    AnyCase,
    Choice,
    Degrees,
    FileName,
    Flag,
    Gap,
    Keys,
    Name,
    NotNegative,
    Number,
    Point,
    Positive,
    Size,
    changed_keys,
    key,
    refuse_idle_choices,
)

MOST_ROWS = 10_000

Rows = Annotated[list[list[Number]], key("", min_length=2, max_length=MOST_ROWS)]
Link = tuple[FileName, FileName] | Annotated[str, key("", max_length=200)]


def _refuse_beside(table: Keys, names: set[str], reason: str) -> None:
    if unused := changed_keys(table) & names:
        raise ValueError(f"{min(unused)} {reason}")


class Load(Keys):
    """The follower's train, as felt at its tip (for a swinging one, at `arm`). Weight counts as preload."""

    mass: Positive | None = key("kg. A rocker may give inertia instead, or both.", None, unit="kg")
    inertia: Positive | None = key("Of a rocker about its pivot, kg·mm². It adds to the mass.", None, unit="kg·mm²")
    spring_rate: NotNegative = key("N/mm.", 0.0, unit="N/mm")
    preload: NotNegative = key("The spring's force at zero travel, N.", 0.0, unit="N")
    damping: NotNegative = key("Between the train and the frame, N·s/m.", 0.0, unit="N·s/m")
    force: Number = key(
        "The working load, N; positive presses the follower toward the axis, or a barrel's toward −Z.", 0.0, unit="N"
    )
    during: tuple[Degrees, Degrees] | None = key("[from, to] cam angle of that load; by default all the turn.", None)
    table: Rows | str | None = key(
        "In place of force: [cam angle, N] rows over a turn, or a file of them.", None, unit="°, N"
    )
    sheet: Choice | None = key("Of that file, if it is a workbook; by default the one that holds the table.", None)
    column: Choice | None = key("The column of forces in that file, by heading or number, where several may be.", None)
    stiffness: Positive | None = key(
        "Of the train, N/mm; with it, the elastic follower is worked out.", None, unit="N/mm"
    )
    damping_ratio: Positive = key("Of the train's own vibration, with stiffness.", 0.05, ge=0.001, le=2)
    width: Size | None = key("Of the contact; by default the cam's thickness or the groove's depth.", None)
    material: Name = key("Of the follower's tip.", "steel")
    rating: Positive | None = key(
        "The roller's dynamic load rating, N; with it, its life is worked out.", None, unit="N"
    )
    bearing: Annotated[Literal["needle", "roller", "ball"], AnyCase] = key("What the roller turns on.", "needle")

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        if self.mass is None and self.inertia is None:
            raise ValueError("mass is missing. Give it in kg; for a rocker, inertia in kg·mm² will do.")
        if self.table is not None:
            _refuse_beside(self, {"force", "during"}, "clashes with table, which gives the whole load. Remove one.")
        refuse_idle_choices(self, "table")
        if self.stiffness is None:
            _refuse_beside(self, {"damping_ratio"}, "needs the train's stiffness, in N/mm. Add that, or remove it.")
        if self.rating is None:
            _refuse_beside(self, {"bearing"}, "needs the roller's rating, in N. Add that, or remove it.")
        return self


class JointLoad(Keys):
    """A working load on a linkage."""

    joint: FileName = key("Where it acts.")
    force: tuple[Number, Number] | None = key("[x, y], N. Or give table.", None, unit="N")
    during: tuple[Degrees, Degrees] | None = key("[from, to] shaft angle; by default the whole turn.", None)
    table: Rows | str | None = key("[shaft angle, x, y] rows in N over a turn, or a file of them.", None, unit="°, N")
    sheet: Choice | None = key("Of that file, if it is a workbook; by default the one that holds the table.", None)
    column: Choice | None = key("The column of forces in that file, by heading or number, where several may be.", None)
    direction: Degrees | None = key("Of a table of [shaft angle, N] rows: where its force points, ccw from +X.", None)

    @model_validator(mode="after")
    def _is_given_one_way(self) -> Self:
        refuse_idle_choices(self, "table")
        if self.table is not None:
            _refuse_beside(self, {"force", "during"}, "clashes with table, which gives the whole load. Remove one.")
        elif self.force is None:
            raise ValueError('force is missing. Give force = [x, y] in N, or table = "load.csv".')
        else:
            _refuse_beside(self, {"direction"}, "goes with table. A force has its own: remove it.")
        return self


class Mass(Keys):
    """A mass of your own machine: at a joint, or anywhere on a link."""

    mass: NotNegative = key("kg.", 0.0, unit="kg")
    joint: FileName | None = key("The joint at which it sits. Or give link.", None)
    link: Link | None = key('Two joints of the link that carries it, as in ["A", "B"]; or the link\'s name.', None)
    at: Point | None = key(
        "[along, across] of its centre from the first joint: toward the second, and to the left. "
        "By default it lies midway.",
        None,
    )
    inertia: NotNegative = key("About its own centre, kg·mm².", 0.0, unit="kg·mm²")
    replaces: Flag = key("true if it stands for the part that [parts] makes for that link, and is no addition.", False)

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if (self.joint is None) == (self.link is None):
            raise ValueError('joint or link must be given, but not both: joint = "C", or link = ["A", "B"].')
        if self.joint:
            _refuse_beside(self, {"at", "inertia"}, 'needs a link in place of joint, as in link = ["A", "B"].')
        if not (self.mass or self.inertia):
            raise ValueError("mass is missing. Give it in kg, and more than 0.")
        if not self.mass:
            _refuse_beside(self, {"at"}, "places a mass, and there is none. Give mass in kg, or remove it.")
        if isinstance(self.link, tuple) and self.link[0] == self.link[1]:
            raise ValueError(f'link names "{self.link[0]}" twice. Name two joints, or use joint = "{self.link[0]}".')
        return self


class Spring(Keys):
    """A linear spring between two `joints`, or a torsion spring at a `pivot`."""

    joints: tuple[FileName, FileName] | None = key("Its two ends, fixed or moving. Or give pivot.", None)
    rate: NotNegative = key("N/mm; at a pivot, N·mm for each degree.", unit="N/mm or N·mm/°")
    free_length: Gap | None = key("Between joints: it pulls when longer than this, and pushes when shorter.", None)
    pivot: FileName | None = key("The pin at which a torsion spring acts.", None)
    link: Link | None = key("The link that it turns, if more than one could be meant: two joints, or its name.", None)
    torque: Number | None = key(
        "At a pivot: N·mm with which it turns that link ccw as the cycle starts.", None, unit="N·mm"
    )

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if (self.joints is None) == (self.pivot is None):
            raise ValueError('joints or pivot must be given, but not both: joints = ["K", "G"], or pivot = "Q".')
        if self.joints is None:
            _refuse_beside(self, {"free_length"}, "is for a spring between joints. At a pivot, give torque in N·mm.")
            if self.torque is None:
                raise ValueError("torque is missing. Give the N·mm, ccw on the link, at shaft angle 0; it may be 0.")
            if not (self.rate or self.torque):
                raise ValueError("rate = 0 and torque = 0 make no spring. Give either.")
            return self
        _refuse_beside(self, {"link", "torque"}, "is for a spring at a pivot. Between joints, give free_length.")
        if self.joints[0] == self.joints[1]:
            raise ValueError(f'joints names "{self.joints[0]}" twice. Name the two joints that it lies between.')
        if self.free_length is None:
            raise ValueError("free_length is missing. Give the distance between the joints at which it has no force.")
        if not self.rate:
            raise ValueError("rate = 0 makes no spring. Give it in N/mm.")
        return self


class Sizing(Keys):
    """What springs and the flywheel are sized for."""

    top_rpm: Positive | None = key(
        "The highest speed at which followers must stay on; rpm by default.", None, le=1e6, unit="rpm"
    )
    spring_margin: NotNegative = key(
        "The push that the advised spring leaves, in percent of the greatest pull with no spring.",
        30.0,
        le=1000,
        unit="%",
    )
    steadiness: Positive = key("The range of the speed over its mean, which the flywheel keeps to.", 0.02, le=0.5)


def check_sizing(sizing: Sizing | None, rpm: float) -> None:
    if sizing and sizing.top_rpm and not rpm <= sizing.top_rpm <= 100 * rpm:
        raise ValueError(
            f"sizing.top_rpm = {sizing.top_rpm:g} is out of range. Use from rpm, which is {rpm:g}, to 100 times that."
        )
