"""On a drawn or measured cam: its follower, and its bore. The rest of its shape is in its file."""

from collections.abc import Iterator

from camcore.documents.handles import Handle, Handles
from camcore.documents.page import MECHANISM
from camkit.documents.handles.common import one_follower, size
from camkit.schema.design import units_of
from camkit.studies.cam import AnyCam


def handles(study: AnyCam) -> Iterator[Handles]:
    yield from one_follower(study)
    if bore := study.design.body.bore:
        pull = size(("body", "bore"), bore, 2, units_of(study.design))
        yield Handles(MECHANISM, [Handle("the bore", complex(bore / 2), [pull])])
