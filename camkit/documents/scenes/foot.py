"""A presser foot riding on its racks."""

from collections.abc import Iterator

import numpy as np

from camcore.arrays import Floats, Points
from camcore.documents.page import Actor, Name, Scene
from camkit.documents.charts.foot import turn_columns
from camkit.studies.foot import FootStudy


def foot_scenes(study: FootStudy) -> Iterator[Scene]:
    foot, degrees, columns = study.foot, np.arange(361.0), turn_columns(study, study.turns[-1:])
    half, (toe, slope), cloth = foot.length / 2, foot.toe, max(1.0, 2.5 * foot.rest)

    def at(name: str) -> Floats:
        return np.interp(degrees, columns["angle_deg"], columns[name]) if name in columns else 0 * degrees

    def box(left: float, right: float, low: float, high: float) -> Points:
        return np.array([left + 1j * low, right + 1j * low, right + 1j * high, left + 1j * high, left + 1j * low])

    tip, thick, rise = half + toe * complex(1, slope), 0.08 * foot.length, 1j * (cloth - foot.rest + at("rise_mm"))
    actors = [Actor([np.array([-1.4 * half, 1.4 * half + toe + 0j])], "ground")]
    support = 1j * np.max([at(f"rack_{n}_mm") for n in range(len(foot.racks))], axis=0)
    actors.append(Actor([box(-1.3 * half, 1.3 * half + toe, 0, cloth)], "cam", 1, support))
    names = [Name("foot", rise + 0.6j * half, "link"), Name("cloth", support - 1.15 * half + 0.5j * cloth, "link")]
    for place, rack in enumerate(foot.racks):
        (left, right), lift = np.clip(rack.along, -half, half), 1j * rack.path(np.radians(degrees))[0].imag
        actors.append(Actor([box(0.95 * left, 0.95 * right, -thick, 0)], "body", 1, lift))
        names.append(Name(f"rack {place}", lift + (left + right - 1j * thick) / 2, "link"))
    sole = np.array([-half, half, tip, tip + 1j * thick, half + 1j * thick, -half + 1j * thick, -half])
    actors += [
        Actor([box(-thick, thick, thick / 2, 0.9 * half)], "body", 1, rise),
        Actor([sole], "body", np.exp(1j * np.radians(at("sole_deg"))), rise),
    ]
    if foot.upper:
        lift = 1j * (cloth + at("upper_rise_mm"))
        actors.append(Actor([box(0.3 * half, 0.8 * half, 0, 2 * thick)], "link", 1, lift))
        names.append(Name("upper rack", lift + 0.55 * half + 2j * thick, "link"))
    caption = "Heights are to scale. The cloth is drawn uncompressed, and its thickness is assumed."
    yield Scene(degrees, actors, caption=caption, names=names)
