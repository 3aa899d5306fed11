"""The pattern that a carrier sews, stitch by stitch."""

from collections.abc import Iterator

import numpy as np

from camcore.arrays import closed, corners
from camcore.documents.page import Actor, Name, Scene
from camkit.cams.followers.symbols import ring
from camkit.studies.carrier import Carrier

TITLE = "Stitches"
_CAPTION = "Stitch n is at the level where step n starts. The ring is on the stitch to which this step moves."


def stitch_scenes(carrier: Carrier) -> Iterator[Scene]:
    if (sewn := carrier.sewn) is None:
        return
    run = next((track.run for track in carrier.tracks.values() if track.program.sews), None)
    if run is None:
        return
    thread = sewn if len(sewn) > run.steps else closed(sewn)
    starts = np.degrees(run.phase) + np.arange(run.steps) * 360 / run.steps
    degrees = np.unique([0, *(starts % 360), *((starts - 1e-5) % 360), 360])
    ends = thread[np.floor((degrees - starts[0]) / 360 * run.steps + 1e-9).astype(int) % run.steps + 1]
    low, high = corners(sewn)
    actors = [
        Actor([thread], "ground"),
        *([] if carrier.asked is None else [Actor([carrier.asked], "dots", is_behind=True)]),
        Actor([sewn], "dots"),
        Actor([ring(0j, max(abs(high - low), 1) / 50)], "overlay", 1, ends),
    ]
    names = [Name(str(count), at, "link") for count, at in enumerate(sewn[: run.steps].tolist(), 1)]
    yield Scene(degrees, actors, caption=_CAPTION, names=names, title=TITLE)
