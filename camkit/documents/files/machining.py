"""The documents that [machining] adds."""

from collections.abc import Iterator
from dataclasses import replace

from camcore.documents.output import Output
from camkit.studies.machining import MachiningStudy


def outputs(study: MachiningStudy, stamp: str) -> Iterator[Output]:
    for stem, job in study.jobs.items():
        yield Output.ready(stem, replace(job, notes=[stamp, *job.notes]) if stamp else job)
