"""A scene as a GIF."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from camcore.arrays import as_xy
from camcore.documents.page import Scene
from camcore.errors import DesignError

_SIZE = 560  # pixels along the longer side
_FINER = 2  # it is drawn larger and then shrunk, for smooth edges
_FRAMES = 90
_LOOKS = {  # fill, line, width
    "cam": ("#cfe0f3", "#1b5ea6", 2),
    "hollow": (None, "#1b5ea6", 1),
    "body": ("#e8e8e8", "#555555", 1),
    "link": (None, "#222222", 2),
    "ground": (None, "#777777", 1),
    "trace": (None, "#d1620a", 1),
}


def write(scene: Scene | None, path: Path) -> None:
    if scene is None or len(scene.degrees) < 2:
        raise DesignError("nothing moves here, so there is no GIF. Leave it out.")
    low, high = scene.box
    scale = _FINER * _SIZE / max((high - low).real, (high - low).imag)
    size = [max(1, round(scale * length / _FINER)) * _FINER for length in ((high - low).real, (high - low).imag)]
    wanted = np.linspace(scene.degrees[0], scene.degrees[-1], _FRAMES, endpoint=False)
    frames = []
    for frame in np.searchsorted(scene.degrees, wanted).tolist():
        image = Image.new("RGB", (size[0], size[1]), "white")
        pen = ImageDraw.Draw(image)
        for actor in (own for own in scene.actors if not (own.winding and own.is_behind)):
            (fill, color, width), (factors, shifts) = _LOOKS[actor.look], scene.poses(actor)
            fill = fill or ("white" if actor.winding and actor.look == "hollow" else None)
            for line in actor.lines_in(frame):
                points = (
                    as_xy((line * factors[frame] + shifts[frame] - complex(low.real, high.imag)).conj() * scale)
                    .ravel()
                    .tolist()
                )
                if fill:
                    pen.polygon(points, fill)
                pen.line(points, color, width * _FINER, "curve")
        frames.append(image.reduce(_FINER).quantize(64))
    frames[0].save(path, "GIF", save_all=True, append_images=frames[1:], duration=40, loop=0)
