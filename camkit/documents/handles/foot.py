"""On a presser foot: the heel of its sole, and the lift of each rack."""

from collections.abc import Iterator

import numpy as np

from camcore.documents.handles import Handle, Handles
from camcore.documents.page import MECHANISM
from camkit.documents.handles.common import size
from camkit.schema.design import units_of
from camkit.studies.foot import FootStudy


def handles(study: FootStudy) -> Iterator[Handles]:
    foot, units = study.foot, units_of(study.design)
    half = foot.length / 2
    found = [Handle("the heel", complex(-half), [size(("foot", "length"), foot.length, -2, units)])]
    for place, (table, rack) in enumerate(zip(study.design.rack, foot.racks, strict=True)):
        if table.lift:
            top = complex(np.clip(rack.along, -half, half).mean(), table.lift)
            found.append(
                Handle(f"the lift of rack {place}", top, [size(("rack", place, "lift"), table.lift, 1j, units)])
            )
    yield Handles(MECHANISM, found)
