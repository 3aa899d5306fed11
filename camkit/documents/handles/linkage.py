"""On a linkage: its fixed joints."""

from collections.abc import Iterator

from camcore.documents.handles import Handles
from camcore.documents.page import MECHANISM
from camkit.documents.handles.common import ground_handles
from camkit.schema.design import units_of
from camkit.studies.linkage import LinkageStudy


def handles(study: LinkageStudy) -> Iterator[Handles]:
    yield Handles(MECHANISM, ground_handles(("ground",), study.design.ground, units_of(study.design)))
