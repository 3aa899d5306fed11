"""Writes drawings of 10,000 and 100,000 loose entities, in no order: a plate cam as chords, and a carrier as arcs."""

import math
import random
import sys
from pathlib import Path

import ezdxf
import numpy as np

import camkit

EXAMPLES = Path(__file__).parents[1] / "examples"


def save(path: Path, kind: str, entities: list[tuple]) -> None:
    document = ezdxf.new(units=4)
    document.modelspace().add_circle((0, 0), 10)
    random.Random(0).shuffle(entities)
    for arguments in entities:
        getattr(document.modelspace(), f"add_{kind}")(*arguments)
    document.saveas(path)


folder = Path(sys.argv[1])
plate = camkit.load(EXAMPLES / "plate-roller.toml").solve().parts["cam"].profile
carrier = camkit.load(EXAMPLES / "carrier-multistep.toml", {"cam.arc_radius": 8, "cam.form": "edge"}).solve()
for size in (1, 10):
    ring = np.concatenate([edge.trace(np.linspace(0, 1, 2500 * size, endpoint=False))[0] for edge in plate.segments])
    chords = [((a.real, a.imag), (b.real, b.imag)) for a, b in zip(ring, np.roll(ring, -1), strict=True)]
    save(folder / f"chords-{size}.dxf", "line", chords)
    pieces = 80 * size
    profile = carrier.parts["cam"].profile
    arcs = [arc.between(n / pieces, (n + 1) / pieces) for arc in profile.segments for n in range(pieces)]
    turns = [sorted(map(math.degrees, (arc.angle, arc.angle + arc.sweep))) for arc in arcs]
    rows = [((arc.center.real, arc.center.imag), arc.radius, *ends) for arc, ends in zip(arcs, turns, strict=True)]
    save(folder / f"arcs-{size}.dxf", "arc", rows)
