"""The documents of a barrel cam."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from camcore.documents.model import Unrolled
from camcore.documents.output import Output
from camcore.documents.page import Scene
from camcore.documents.sheet import Sheet
from camcore.documents.stamp import Stamp
from camcore.documents.table import Table
from camcore.documents.unrolling import flattened
from camcore.drum import LOWER, DrumTrack
from camkit.documents.files.cam import motion_outputs
from camkit.documents.files.solids import solid_outputs
from camkit.documents.files.stitching import stitching_outputs
from camkit.documents.scenes.barrel import barrel_scenes
from camkit.documents.scenes.stitches import stitch_scenes
from camkit.documents.sheets.barrel import barrel_sheet
from camkit.studies.barrel import Barrel
from camkit.studies.cam import CamStudy
from camkit.studies.study import Workpiece

_UNROLLED = "The rim laid flat, for marking out. The walls are twisted, so it does not give them"
_WALLS = "The roller's axis, and where it touches each wall at the floor and at the rim"


def scenes(study: CamStudy[Barrel]) -> list[Scene]:
    return [*barrel_scenes(study), *(stitch_scenes(study.stitching) if study.stitching else ())]


def outputs(study: CamStudy[Barrel], stamp: Stamp) -> Iterator[Output]:
    for piece in study.workpieces():
        own = stamp.of_part(piece.stem)
        yield Output(Unrolled, f"{piece.stem}-unrolled", partial(_unrolled, study, piece, own), _UNROLLED)
        yield Output(Sheet, f"{piece.stem}-drawing", partial(barrel_sheet, study, piece.part, own))
        if piece.is_whole:
            yield from solid_outputs(piece.part, piece.stem, study.design, own)
        yield from (
            Output(Table, f"{track.name}-walls", partial(_wall_table, track), _WALLS) for track in piece.part.tracks
        )
    yield from motion_outputs(study)
    if study.stitching:
        yield from stitching_outputs(study.stitching, study.blank.name, study.blank.units)


def _unrolled(study: CamStudy[Barrel], piece: Workpiece, stamp: Stamp) -> Unrolled:
    options, drum = study.design.output, piece.part
    return Unrolled(
        flattened(drum), stamp, options.dxf_version, piece.tolerance, options.curves == "spline", drum.tracks
    )


def _wall_table(track: DrumTrack) -> Table:
    """The walls are on the drum as it is drawn, for a measuring machine. The roller is in the machine's frame."""
    angles = np.unique(track.motion.samples().angle)
    roller = track.axis(*track.motion.locate(angles)).at
    columns = {"angle_deg": np.degrees(angles), "roller_x_mm": roller.real, "roller_z_mm": roller.imag}
    for side in track.sides:
        for where, radius in (("floor", track.floor), ("rim", track.rim)):
            wall, name = track.wall(side, radius, angles), f"{'lower' if side == LOWER else 'upper'}_{where}"
            at = radius * np.exp(1j * wall.polar)
            columns |= {f"{name}_x_mm": at.real, f"{name}_y_mm": at.imag, f"{name}_z_mm": wall.z}
    return Table.of_numbers("walls", columns)
