"""The documents of a plate cam."""

from collections.abc import Iterator

from camcore.documents.output import Output
from camkit.documents.files.cam import cam_outputs
from camkit.documents.scenes.cam import cam_scene
from camkit.documents.sheets.plate import plate_sheet
from camkit.studies.cam import CamStudy
from camkit.studies.plate import Plate

scene = cam_scene


def outputs(study: CamStudy[Plate], stamp: str) -> Iterator[Output]:
    return cam_outputs(study, lambda piece: plate_sheet(study, int(piece.part is not study.part), piece.stem, stamp))
