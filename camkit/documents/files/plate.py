"""The documents of a plate cam."""

from collections.abc import Iterator

from camcore.documents.output import Output
from camcore.documents.stamp import Stamp
from camkit.documents.files.cam import cam_outputs
from camkit.documents.scenes.cam import cam_scenes
from camkit.documents.sheets.plate import plate_sheet
from camkit.studies.cam import CamStudy
from camkit.studies.plate import Plate

scenes = cam_scenes


def outputs(study: CamStudy[Plate], stamp: Stamp) -> Iterator[Output]:
    return cam_outputs(study, stamp, lambda piece, own: plate_sheet(study, int(piece.part is not study.part), own))
