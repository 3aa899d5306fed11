"""The pattern that a carrier sews, stitch by stitch."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from camcore.arrays import closed, corners
from camcore.documents.page import Actor, Followed, Name, Scene
from camkit.cams.followers.symbols import ring
from camkit.studies.stitching import Stitching

TITLE = "Stitches"


def stitch_scenes(carrier: Stitching) -> Iterator[Scene]:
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
    caption = f"Step n of track {run.name} moves from stitch n to the next, which has the large circle."
    scene = Scene(degrees, actors, caption=caption, names=names, title=TITLE)
    yield replace(scene, followed={run.name: Followed(scene.box, run.steps, float(starts[0]))})
