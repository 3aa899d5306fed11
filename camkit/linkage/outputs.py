"""The files of a linkage."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from camkit.linkage import diagrams
from camkit.linkage.drawing import scheme_sheet
from camkit.linkage.scene import linkage_scene
from camkit.linkage.study import LinkageStudy
from exports import Output

scene = linkage_scene


def outputs(study: LinkageStudy, stamp: str) -> Iterator[Output]:
    yield Output("table", "joints", partial(diagrams.joint_table, study))
    yield Output("table", "links", partial(diagrams.link_table, study))
    if np.isfinite([study.assembled.path(name) for name in study.builder.joints]).all(axis=0).any():
        yield Output("scheme", "scheme", partial(scheme_sheet, study, stamp))
    if study.moves:
        yield Output("chart", "paths", partial(diagrams.path_chart, study))
    for travel in study.motions:
        yield Output("table", travel.name, partial(diagrams.travel_table, study, travel))
        yield Output("chart", f"{travel.name}-diagrams", partial(diagrams.travel_chart, study, travel))
    if (sewing := study.sewing) and study.details["cyclogram"]:
        yield Output("chart", "cyclogram", partial(diagrams.cyclogram_chart, study, sewing))
        if sewing.settings:
            yield Output("table", "regulator", partial(diagrams.regulator_table, sewing))
            yield Output("chart", "regulator", partial(diagrams.regulator_chart, study, sewing))
