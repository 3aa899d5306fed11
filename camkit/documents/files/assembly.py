"""The documents that [parts] adds."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from camcore.documents.model import CutFile, Mesh, Model
from camcore.documents.output import Output
from camcore.documents.sheet import Sheet
from camcore.documents.stamp import Stamp
from camcore.documents.table import Table
from camkit import registry
from camkit.documents.files.part import body_outputs
from camkit.documents.files.solids import solid_outputs
from camkit.documents.sheets.assembly import assembly_sheet, bill_of_materials
from camkit.documents.sheets.toleranced import sizes_on
from camkit.schema.cam import CamDesign
from camkit.studies.assembly import AssemblyStudy
from camkit.studies.cam import AnyCam
from linkages.parts.pieces import Piece
from linkages.parts.turned_drawing import pin_sheet, tubes_sheet


def outputs(study: AssemblyStudy, stamp: Stamp) -> Iterator[Output]:
    for piece, _ in study.items:
        if piece.stem:
            yield from _of_piece(study, piece, stamp)
    if tubes := [(piece, count) for piece, count in study.items if piece.type in ("spacer", "bush")]:
        yield Output(Sheet, "parts/spacers-drawing", partial(tubes_sheet, tubes, stamp.of_part("spacers")))
    for folder, cam in study.cams.items():
        yield from _of_cam(cam, folder, stamp)
    whole = stamp.of_part("assembly") if isinstance(study.design, CamDesign) else stamp
    yield Output(Model, "assembly", lambda: Model(study.assembly(), whole))
    yield Output(Sheet, "assembly-drawing", partial(assembly_sheet, study, whole))
    yield Output(Table, "bom", partial(bill_of_materials, study), "The bill of materials")


def _of_piece(study: AssemblyStudy, piece: Piece, stamp: Stamp) -> Iterator[Output]:
    stem, design = study.stem_of(piece), study.design
    own = stamp.of_part(stem)
    if piece.body:
        yield from body_outputs(piece.body, stem, design, stamp, sizes_on(study, piece))
    elif piece.steps:
        yield Output.ready(stem, CutFile(piece.part, own, design.output.dxf_version))
        yield Output(Sheet, f"{stem}-drawing", partial(pin_sheet, piece, own))
        yield from solid_outputs(piece.part, stem, design, own)
    else:
        yield Output.ready(stem, Model(piece.part, own))


def _of_cam(cam: AnyCam, folder: str, stamp: Stamp) -> Iterator[Output]:
    """What a shop needs of it, as its own file gives it. Its title block is that file's, if that has one."""
    fields = {name: str(value) for name, value in vars(cam.design.drawing).items()} if cam.design.drawing else {}
    own = replace(stamp.of_part(folder.rstrip("/")), **fields)
    for output in registry.KINDS[cam.design.kind].subject.outputs(cam, own):
        if output.type in (CutFile, Sheet, Model, Mesh):
            yield output._replace(stem=folder + output.stem)
