"""Documents as the files that their writers make of them."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from camcore.documents.output import Output
from exports import Task, Writer, writers_for


class Written(NamedTuple):
    paths: list[Path]
    skipped: list[str]  # why some outputs are missing
    notices: list[str]  # what became of the files that were there


class Files(NamedTuple):
    """What one writer makes of one document."""

    output: Output
    writer: Writer

    @property
    def names(self) -> list[str]:
        return [self.output.stem + suffix for suffix in self.writer.suffixes]

    def task(self, folder: Path) -> Task:
        """This makes the document."""
        return Task(self.writer, self.output.make(), [folder.absolute() / name for name in self.names])

    def write(self, folder: Path) -> None:
        self.task(folder).run()


def files_of(outputs: Iterable[Output]) -> list[Files]:
    return [Files(output, writer) for output in outputs for writer in writers_for(output.type)]
