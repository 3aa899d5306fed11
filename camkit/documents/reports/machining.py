"""What [machining] adds to a report: only its findings."""

from camkit.documents.section import Section
from camkit.studies.machining import MachiningStudy


def section(study: MachiningStudy) -> Section:
    return Section()
