"""The tables of a cam whose tracks go in steps, be it a carrier or a drum."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import model_validator

from camkit.cams.carrier import MOST_STEPS, TIMED_ROLES
from camkit.schema.cam import Follower, Limits
from camkit.schema.fields import (
    AnyCase,
    Choice,
    Coordinate,
    Count,
    Degrees,
    FileName,
    Gap,
    Keys,
    Number,
    Point,
    Positive,
    Size,
    changed_keys,
    key,
    refuse_idle_choices,
)
from camkit.schema.loads import Load
from camkit.schema.train import Train, refuse_loose_pivot

# For each built-in pattern: the keys that it needs, and those that it may have.
_PATTERN_KEYS = {
    "bartack": (("length", "width"), ("stay", "tie_off")),
    "button-2": (("spacing",), ()),
    "button-4": (("spacing",), ()),
    **dict.fromkeys(("zigzag", "scallop", "blind-stitch"), (("width", "stitch_length"), ("stitches",))),
}


class SteppedTrack(Keys):
    """What a track that goes in steps has, on a disc or on a drum."""

    name: FileName = key("Names its motion, its layer and its files.")
    levels: Annotated[list[Coordinate], key("", min_length=1, max_length=MOST_STEPS)] | str | None = key(
        "At the start of each step, repeated to fill the turn; or their file. A track that sews the pattern has none.",
        None,
    )
    column: Choice | None = key("Its column in that file, by heading or number, if not headed as the track.", None)
    sheet: Choice | None = key("Of that file, if it is a workbook; by default the one that holds the table.", None)
    lever: Number = key("The cloth's travel over the roller's; negative if it reverses.", 1.0)
    follower: Follower | None = key("In place of the design's [follower].", None)
    load: Load | None = key("In place of the design's [load], which only cloth, needle and feed tracks take.", None)
    role: Annotated[Literal["cloth", "needle", "feed", "stop", "trim", "tension-release", "other"], AnyCase] = key(
        "What it moves. Only the first three must keep time with the needle.", "cloth"
    )
    phase: Degrees | None = key(
        "Cam degrees by which its moves start after their steps; 0 by default, and half a step for a feed.",
        None,
        ge=-360,
        le=360,
    )
    train: Train | None = key("The linkage from its follower to a tool, whose travels the levels then are.", None)

    @property
    def sews(self) -> bool:
        """Whether a pattern gives its levels."""
        return self.role in ("needle", "feed") or self.moves_the_clamp

    @property
    def moves_the_clamp(self) -> bool:
        return self.role == "cloth" and self.name.casefold() in ("x", "y")

    @model_validator(mode="after")
    def _moves_the_cloth(self) -> Self:
        if not 1e-3 <= abs(self.lever) <= 1e3:
            raise ValueError(f"lever = {self.lever:g} is out of range. Use a ratio from 0.001 to 1000, of either sign.")
        return self


class Needle(Keys):
    """The needle's timing, in degrees of the main shaft: 360 is one step."""

    in_cloth: Positive = key("How long the needle is in the cloth.", 180.0, lt=360, unit="°")
    leaves_at: Degrees | None = key(
        "When it leaves the cloth, after a step's start; by default the longest move is centred in its time out.", None
    )


class Pattern(Keys):
    """The needle points to sew. They become the levels of the tracks named x and y, or of needle and feed."""

    type: Annotated[Literal["bartack", "button-2", "button-4", "zigzag", "scallop", "blind-stitch"], AnyCase] | None = (
        key("A built-in pattern. Or give file or points.", None)
    )
    points: list[Point] | None = key("The [x, y] of each stitch.", None, min_length=2, max_length=MOST_STEPS + 1)
    file: str | None = key("A table of x and y, or an embroidery file such as DST.", None)
    sheet: Choice | None = key("Of that file, if it is a workbook; by default the one that holds the table.", None)
    column: Choice | None = key("The column of x in that table, by heading or number, where several may be.", None)
    length: Size | None = key("Of a bartack, along x.", None)
    width: Size | None = key("Of a bartack or of a seam, along y.", None)
    spacing: Size | None = key("Between a button's holes.", None)
    stay: Count | None = key("How many running stitches lie under a bartack's zigzag; by default enough.", None, ge=1)
    tie_off: Count = key("How many short stitches lock a bartack's thread at its end.", 0, ge=0, le=20)
    stitch_length: Size | None = key(
        "Of a zigzag, scallop or blind stitch: its mean advance along x in a stitch.", None
    )
    stitches: Count | None = key(
        "In one repeat of those; by default 2 for a zigzag, 6 for a blind stitch, and the turn for a scallop.",
        None,
        ge=2,
        le=MOST_STEPS,
    )

    @model_validator(mode="after")
    def _has_its_sizes(self) -> Self:
        given = changed_keys(self)
        if len(given & {"type", "file", "points"}) != 1:
            raise ValueError(
                'type or file must be given, or else points, but only one: type = "bartack", or file = "points.csv".'
            )
        refuse_idle_choices(self, "file")
        needed, optional = _PATTERN_KEYS.get(self.type or "", ((), ()))
        for name in ("length", "width", "spacing", "stay", "tie_off", "stitch_length", "stitches"):
            if (name in given) != (name in needed) and name not in optional:
                problem = "is missing. It is needed for" if name in needed else "does not apply to"
                raise ValueError(f"{name} {problem} a {self.type or ('file' if self.file else 'list of points')}.")
        return self


def check_names(tracks: Sequence[SteppedTrack]) -> None:
    names = [track.name.casefold() for track in tracks]
    for n, track in enumerate(tracks):
        if names.index(names[n]) < n:
            raise ValueError(f'track[{n}].name = "{track.name}" repeats track[{names.index(names[n])}]. Rename one.')


def check_levels(n: int, track: SteppedTrack, pattern: Pattern | None) -> None:
    sewn = pattern is not None and track.sews
    if sewn == (track.levels is not None):
        problem = "clashes with [pattern]. Remove one" if sewn else "is missing. Give a list or a CSV file"
        raise ValueError(
            f"track[{n}].levels {problem}; a [pattern] gives the levels of tracks x and y, or of those with "
            'role = "needle" and "feed".'
        )


def check_roles(tracks: Sequence[SteppedTrack]) -> None:
    roles = [track.role for track in tracks]
    for n, role in enumerate(roles):
        if role in ("needle", "feed") and roles.index(role) < n:
            raise ValueError(f'track[{n}].role = "{role}" repeats track[{roles.index(role)}]. Use "other".')
        if role in ("needle", "feed") and any(track.moves_the_clamp for track in tracks):
            raise ValueError(
                f'track[{n}].role = "{role}" clashes with the tracks named x or y: a seam is sewn by a clamp, or '
                'by a needle and a feed. Give those a role too, or use role = "other" here.'
            )


def check_trains(
    tracks: Sequence[SteppedTrack], shared: Train | None, usual: Follower | None, load: Load | None
) -> None:
    """The last three are the design's own."""
    if shared and sum(track.moves_the_clamp for track in tracks) < 2:
        raise ValueError("train is for two tracks, x and y, that move one clamp. For one track, use [track.train].")
    for n, track in enumerate(tracks):
        is_shared = bool(shared and track.moves_the_clamp)
        if track.train and is_shared:
            raise ValueError(f"track[{n}].train clashes with [train], which this track drives. Remove one.")
        if not (train := shared if is_shared else track.train):
            continue
        where, follower = "train" if is_shared else f"track[{n}].train", track.follower or usual
        assert follower
        refuse_loose_pivot(follower, where)
        if abs(track.lever) != 1:
            raise ValueError(
                f"track[{n}].lever = {track.lever:g} stands for a linkage, and {where} is that linkage. Remove it, "
                "or use -1 to reverse the pattern."
            )
        if is_shared and track.load:
            raise ValueError(f"track[{n}].load clashes with [train], whose clamp has the design's [load]. Remove it.")
        if train.mass and not (track.load or (load and track.role in TIMED_ROLES)):
            table = "[load]" if track.role in TIMED_ROLES else "[track.load]"
            raise ValueError(f"{where}.mass needs a {table} table with the tool's mass. Add one.")


class CarrierLimits(Limits):
    """Breaking one of these is an error, and the exit status is 1."""

    creep: Gap | None = key("The cloth's travel while the needle is down; without it, 0.35 mm earns a warning.", None)
    move_share: Positive | None = key("The most of its step that a move may take, from 0 to 1.", None, ge=0.01, le=1)
