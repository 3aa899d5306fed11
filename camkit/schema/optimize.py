"""The [optimize] table, of a linkage and of any other design."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from camkit.schema.fields import (
    AnyCase,
    Coordinate,
    Count,
    Degrees,
    FileName,
    Flag,
    Keys,
    Number,
    Point,
    Positive,
    Rising,
    Size,
    changed_keys,
    key,
)

MOST_PROPOSALS = 20
FOR_OPTIMIZE = "For `camkit optimize`."
# What each type needs, and what else it takes.
_OBJECTIVE_KEYS = {
    "points": ({"points"}, {"joint", "angles", "ordered"}),
    "poses": ({"poses"}, {"link", "angles", "ordered", "arm"}),
    "swing": ({"angle"}, {"joint", "time_ratio", "slow"}),
    "stroke": ({"length"}, {"joint", "time_ratio", "slow"}),
    "function": ({"angles"}, {"joint", "swings", "travels"}),
    "ellipse": ({"stitch_length", "lift", "working_angle"}, {"rack"}),
    "tilt": (set(), {"rack"}),
    "flat-top": (set(), {"rack", "share"}),
    "dwell": ({"angle"}, {"joint"}),
}
_PROPOSED_FOR = {
    "four-bar": ("points", "poses", "swing", "function"),
    "slider-crank": ("points", "poses", "stroke", "function"),
}


class Free(Keys):
    """A number that `optimize` may change."""

    bounds: Annotated[tuple[Number, Number], Rising] = key("[least, most].")
    taken_from: str | None = key(
        "A key that loses what this one gains, as a dwell's angle must for a longer rise. Not with an objective.", None
    )
    leaving: Number | None = key("The least that must be left of that key.", None)
    key: str = key('Its key, as --set takes it: "cam.offset", "group.B.lengths.0" or "ground.Q.x".')

    @model_validator(mode="after")
    def _has_something_to_leave(self) -> Self:
        if self.leaving is not None and not self.taken_from:
            raise ValueError("leaving does not apply without taken_from. Remove it, or use bounds.")
        return self


class Goal(Keys):
    """A search for the sound design that has the least, or the most, of one number of its report."""

    free: list[Free] = key("A table for each number that may change.", min_length=1, max_length=40)
    minimize: str | None = key('That number, as in "H_mm" or "x.creep_mm"; or a free key.', None, min_length=1)
    maximize: str | None = key("In place of minimize.", None, min_length=1)
    checks: Count | None = key("The most designs to try; 500 for each free key by default.", None, ge=20, le=100_000)
    seed: Count = key("The same seed gives the same result.", 0, ge=0)

    @model_validator(mode="after")
    def _has_one_aim(self) -> Self:
        if self.minimize and self.maximize:
            raise ValueError("maximize clashes with minimize. Keep one, and hold the other number in [limits].")
        if not (self.minimize or self.maximize):
            raise ValueError('minimize is missing. Name a number of the report, as in minimize = "mass_kg".')
        return self


class Objective(Keys):
    """Something for `optimize` to aim at."""

    type: Annotated[
        Literal["points", "poses", "swing", "stroke", "function", "ellipse", "tilt", "flat-top", "dwell"], AnyCase
    ] = key("points, poses, swing, stroke, function, ellipse, tilt, flat-top or dwell.")
    weight: Positive = key("Multiplies its root-mean-square miss.", 1.0)
    joint: FileName | None = key("For points, swing, stroke, function and dwell: which joint.", None)
    link: tuple[FileName, FileName] | None = key(
        "For poses: the joint at each, and one that its angle points to.", None
    )
    rack: FileName | None = key("For the others: which rack; the first by default.", None)
    points: list[Point] | None = key("The [x, y] that the joint must pass.", None, min_length=1, max_length=200)
    poses: list[tuple[Coordinate, Coordinate, Degrees]] | None = key(
        "The [x, y, angle] that the link must pass.", None, min_length=1, max_length=200
    )
    ordered: Flag | None = key(
        "Whether they must be passed in that order. By default poses must, and so must a proposal's points.", None
    )
    angles: list[Degrees] | None = key(
        "The shaft angle at each of those, any by default; or at each value of a function.", None, max_length=200
    )
    arm: Size | None = key("A pose's angle is missed by its arc at this radius; by default the poses' spread.", None)
    swings: list[Degrees] | None = key("A function's values for a rocker: degrees ccw, from any zero.", None, unit="°")
    travels: list[Coordinate] | None = key("A function's values for a slider: along its guide, from any zero.", None)
    length: Size | None = key("Of the stroke.", None)
    time_ratio: Positive | None = key("The time of the slower way over that of the quicker.", None, ge=1, le=20)
    slow: Annotated[Literal["rising", "falling"], AnyCase] | None = key(
        "Which way is the slower: rising is ccw, or along the guide. Either by default.", None
    )
    stitch_length: Size | None = key("Of the ellipse.", None)
    lift: Size | None = key("Of the ellipse.", None)
    working_angle: Positive | None = key("Of the ellipse, degrees.", None, ge=1, le=359, unit="°")
    share: Positive = key("The middle share of the travel that must be flat.", 0.7, le=0.98)
    angle: Positive | None = key("Of the dwell or the swing, degrees.", None, ge=1, le=350, unit="°")

    @model_validator(mode="after")
    def _suits_its_type(self) -> Self:
        needed, optional = _OBJECTIVE_KEYS[self.type]
        given = changed_keys(self) - {"type", "weight"}
        if missing := needed - given:
            raise ValueError(f'{min(missing)} is missing. type = "{self.type}" needs it.')
        if unused := given - needed - optional:
            raise ValueError(f'{min(unused)} does not apply to type = "{self.type}". Remove it.')
        if self.type == "function" and (self.swings is None) == (self.travels is None):
            problem = "is missing" if self.swings is None else "clashes with travels"
            raise ValueError(f"swings {problem}. Give swings in degrees for a rocker, or travels for a slider.")
        name = next((name for name in ("poses", "swings", "travels") if name in given), "points")
        if self.angles is not None and len(self.angles) != len(getattr(self, name) or ()):
            raise ValueError(f"angles has {len(self.angles)} entries. Give one for each of the {name}.")
        if self.type == "function" and len(set(getattr(self, name))) < 2:
            raise ValueError(f"{name} never changes. Give two or more different values.")
        if self.angles is not None and self.ordered is not None:
            raise ValueError("ordered does not apply: angles gives the order. Remove one.")
        if self.slow and not self.time_ratio:
            raise ValueError("time_ratio is missing. slow says which way takes longer; give by how much.")
        if self.link and self.link[0] == self.link[1]:
            raise ValueError(f'link names "{self.link[0]}" twice. Name two joints.')
        return self


class Propose(Keys):
    """Linkages that camkit is to find from the objectives alone."""

    type: Annotated[Literal["four-bar", "slider-crank"], AnyCase] = key("four-bar or slider-crank.", "four-bar")
    pivots: tuple[Point, Point] | None = key("Opposite corners of the rectangle that holds the fixed pivots.", None)
    shaft: Point | None = key("[x, y] of the crank's pivot, if that is fixed already. It may lie anywhere.", None)
    lengths: Annotated[tuple[Size, Size], Rising] | None = key(
        "[least, most] of a moving link; by default from the size of the task.", None
    )
    rocker: Size | None = key("The rocker's length, if that is fixed already.", None)
    guide_angle: Degrees | None = key("The direction of the guide, from the crank toward the slider.", None)
    count: Count = key("The most to propose.", 5, ge=1, le=MOST_PROPOSALS)
    tolerance: Positive = key(
        "A miss under this percentage of an objective's size counts as none.", 0.1, le=100, unit="%"
    )

    @model_validator(mode="after")
    def _suits_its_type(self) -> Self:
        is_a_four_bar = self.type == "four-bar"
        if self.pivots is None and (is_a_four_bar or self.shaft is None):
            raise ValueError("pivots is missing. Give two corners of their region, as in [[-50, -40], [80, 10]].")
        if self.pivots and self.shaft and not is_a_four_bar:
            raise ValueError("pivots does not apply: a slider-crank has one pivot, and shaft gives it. Remove one.")
        if is_a_four_bar and self.pivots and self.pivots[0] == self.pivots[1] and self.shaft in (None, self.pivots[0]):
            raise ValueError("pivots is one point, and a four-bar has two pivots. Widen it, or give shaft elsewhere.")
        if self.rocker and self.lengths and not self.lengths[0] <= self.rocker <= self.lengths[1]:
            raise ValueError(f"rocker = {self.rocker:g} is outside lengths. Widen those, or change it.")
        unused = "guide_angle" if is_a_four_bar else "rocker"
        if getattr(self, unused) is not None:
            raise ValueError(f'{unused} does not apply to type = "{self.type}". Remove it.')
        return self


class Optimize(Goal):
    """A linkage's synthesis toward its objectives; or, as for any design, a search for one number."""

    free: list[Free] = key("A table for each number that may change.", [], max_length=40)
    objective: list[Objective] = key("A table for each aim.", [], max_length=20)
    generations: Count = key("Of the global search; 0 leaves only the local one.", 80, ge=0, le=100_000)
    propose: Propose | None = key("With it, in place of ground, group and free, camkit finds linkages.", None)

    @model_validator(mode="after")
    def _has_one_aim(self) -> Self:
        aims = [name for name in ("objective", "minimize", "maximize") if getattr(self, name)]
        if not aims or (self.propose and not self.objective):
            other = "" if self.propose else ", or name a number of the report in minimize"
            raise ValueError(f"objective is missing. Give a table for each aim{other}.")
        if aims[1:]:
            raise ValueError(f"{aims[1]} clashes with {aims[0]}. Keep one.")
        if not (self.free or self.propose):
            raise ValueError("free is missing. Give a table for each number that may change.")
        way, unused = "objective", {"checks"}
        if self.propose or not self.objective:
            way, unused = ("propose", {"free", "checks", "generations"}) if self.propose else (aims[0], {"generations"})
        if idle := unused & changed_keys(self):
            raise ValueError(f"{min(idle)} does not apply beside {way}. Remove it.")
        for place, free in enumerate(self.free):
            if free.taken_from and self.objective:
                raise ValueError(f"free[{place}].taken_from does not apply beside objective. Remove it.")
        for place, own in enumerate(self.objective):
            for name in {"joint", "link"} & _OBJECTIVE_KEYS[own.type][1]:
                if getattr(own, name) is None and not self.propose:
                    raise ValueError(f'objective[{place}].{name} is missing. type = "{own.type}" needs it.')
                if getattr(own, name) is not None and self.propose:
                    raise ValueError(f"objective[{place}].{name} does not apply: a proposal names its own. Remove it.")
        return self

    @model_validator(mode="after")
    def _can_be_proposed(self) -> Self:
        if not self.propose:
            return self
        kind, seen = self.propose.type, dict[str, int]()
        for place, own in enumerate(self.objective):
            where, sort = f"objective[{place}]", "points" if own.type == "poses" else own.type
            if own.type not in _PROPOSED_FOR[kind]:
                types = ", ".join(_PROPOSED_FOR[kind])
                raise ValueError(f'{where}.type = "{own.type}" is no task for a proposed {kind}. Use one of: {types}.')
            if seen.setdefault(sort, place) != place:
                raise ValueError(f"{where} is a task of the same sort as objective[{seen[sort]}]. Keep one.")
            if own.ordered is False:
                raise ValueError(f"{where}.ordered = false does not apply: a proposal keeps the order. Remove it.")
            if sort == "points" and len(set(own.points or own.poses or ())) < 2:
                raise ValueError(f"{where}.{own.type} holds only one. Give two or more different ones.")
            at: dict[float, object] = {}
            for angle, value in zip(
                own.angles or (), own.points or own.poses or own.swings or own.travels or (), strict=False
            ):
                if at.setdefault(angle % 360, value) != value and not (own.swings and abs(angle) >= 360):
                    raise ValueError(
                        f"{where}.angles comes to {angle % 360:g}° twice, with different values. Keep one."
                    )
            if own.type == "swing" and (own.angle or 0) >= 180:
                raise ValueError(f"{where}.angle = {own.angle:g} is too much for a crank-rocker. Use under 180.")
            if own.type == "function" and (own.swings is None) == (kind == "four-bar"):
                given, wanted = ("travels", "swings") if own.swings is None else ("swings", "travels")
                raise ValueError(f"{where}.{given} does not suit a {kind}. Give {wanted}, or change propose.type.")
        return self
