"""Where the cloth is, and how far it creeps, while the needle is in it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from camcore.arrays import Floats, Points
from camkit.cams.run import Run

if TYPE_CHECKING:
    from camkit.cams.carrier.program import Program

_SHARES = np.linspace(0, 1, 65)


class Moving(Protocol):
    """A track's motion, whether or not the track is cut yet."""

    @property
    def program(self) -> "Program": ...

    @property
    def durations(self) -> Floats: ...

    @property
    def run(self) -> Run: ...


def travel_at_work(track: Moving, angles: Floats, others: Sequence[Moving] = ()) -> Floats:
    """Of the cloth, the needle or the feed's setting. Of `others`, one that shares its train counts as it moves now."""
    tool, lever = track.run.tool, track.program.lever
    if not tool:
        return lever * track.run.motion.at(angles).s
    now = {other.run.name: other.run.motion for other in others}
    followers = [now.get(path.joint, own) for path, own in zip(tool.transfer.paths, tool.followers, strict=True)]
    travel = tool.transfer.travel(tool.transfer.joints(*(own.at(angles).s for own in followers)))
    return lever * (travel.imag if tool.place else travel.real)


class Timing(NamedTuple):
    """When the needle leaves the cloth and enters it again, in cam angles from the start of a step."""

    leaves: float
    enters: float
    pitch: float

    @property
    def in_cloth(self) -> float:
        """The angle for which the needle is."""
        return self.leaves + self.pitch - self.enters

    def entries(self, track: Moving) -> Floats:
        """The cloth's position as the needle enters after each step's move."""
        return travel_at_work(track, self.pitch * np.arange(len(track.durations)) + self.enters)

    def feeds(self, track: Moving) -> Floats:
        """A feed's setting in the middle of each step's time out of the cloth, when it works."""
        return travel_at_work(track, self.pitch * np.arange(len(track.durations)) + (self.leaves + self.enters) / 2)

    def stitches_late(self, track: Moving) -> int:
        """By how many stitches a track's moves miss the time that is meant for them."""
        meant = (self.leaves + self.enters + self.pitch * (track.program.role == "feed")) / 2
        return round((track.program.phase + float(track.durations.max()) / 2 - meant) / self.pitch)

    def creep(self, track: Moving, others: Sequence[Moving] = ()) -> Floats:
        """For each step, the range of the cloth's travel from the needle's entry until it leaves again.

        A feed's setting must stand the other way round: while the needle is out.
        """
        first, last = self.enters, self.leaves + self.pitch
        if track.program.role == "feed":
            first, last = self.leaves, self.enters
        # Each move goes one way, so the extremes lie at the ends, or at a move's start between them.
        moments = np.array([first, min(first + (track.program.phase - first) % self.pitch, last), last])
        if track.run.tool and track.run.tool.followers[1:]:  # but two moves together may turn a tool back
            moments = np.append(moments, first + (last - first) * _SHARES)
        starts = self.pitch * np.arange(len(track.durations))[:, None]
        return np.ptp(travel_at_work(track, starts + moments, others), axis=1)


def creep_in_plane(timing: Timing, x: Moving, y: Moving) -> Floats:
    """For each step, how far the cloth gets from where the needle entered it."""
    shares = np.append(
        _SHARES[::8], [(own.program.phase - timing.enters) % timing.pitch / timing.in_cloth for own in (x, y)]
    )
    angles = (
        timing.pitch * np.arange(len(x.durations))[:, None] + timing.enters + timing.in_cloth * np.minimum(shares, 1)
    )
    places = travel_at_work(x, angles) + 1j * travel_at_work(y, angles)
    return np.abs(places - places[:, :1]).max(axis=1)


def needle_timing(tracks: Sequence[Moving], in_cloth: float, leaves_at: float | None) -> Timing:
    """The two figures are in steps. With no `leaves_at`, the moves are centred in the needle's time out."""
    pitch = tracks[0].program.pitch
    out = pitch * (1 - in_cloth)
    moving = [own for own in tracks if own.program.role != "feed" and own.durations.any()]
    first = min((own.program.phase for own in moving), default=0.0)
    if leaves_at is None:
        spans = [(own.program.phase, float(own.durations.max())) for own in moving]
        # A feed's moves belong in the other half of the stitch. One that starts there is centred with the rest.
        feeds = [
            (own.program.phase - pitch / 2, float(own.durations.max())) for own in tracks if own.program.role == "feed"
        ]
        spans += [
            (start, lasting) for start, lasting in feeds if lasting and (not moving or abs(start - first) < pitch / 4)
        ]
        first, last = min((start for start, _ in spans), default=0.0), max(map(sum, spans), default=0.0)
        leaves = (first + last - out) / 2
    else:
        leaves = first + pitch * ((leaves_at - first / pitch + 0.5) % 1 - 0.5)
    return Timing(leaves, leaves + out, pitch)


def sewn_points(tracks: Sequence[Moving], timing: Timing | None, asked: Points | None, stitch: float | None) -> Points:
    """Where the needle enters the cloth at each level, placed as the pattern is if there is one.

    With a `stitch` the seam advances: by that, unless a track sets the feed. Its last point then starts the next turn.
    """
    steps, pitch = len(tracks[0].durations), tracks[0].program.pitch
    count = steps + (stitch is not None)
    sewn = (stitch or 0.0) * np.arange(count) + 0j if asked is None else asked.copy()
    for track in (own for own in tracks if own.program.sews):
        program, axis = track.program, 1j if track.program.sews == "y" else 1
        wanted = (sewn / axis).real
        if program.role == "feed":
            feeds = (timing or Timing(program.phase, program.phase, pitch)).feeds(track)
            found = wanted[0] + np.append(0.0, np.cumsum(feeds))
        else:
            entries = (timing or Timing(program.phase, program.phase + pitch, pitch)).entries(track)
            origin = 0.0 if asked is None else wanted.min() if program.lever > 0 else wanted.max()
            found = origin + np.resize(np.roll(entries, 1), count)
        sewn += axis * (found - wanted)
    return sewn
