"""Documents as the files that their writers make of them."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from camcore.documents.output import Output
from exports import Writer, writers_for


class Files(NamedTuple):
    """What one writer makes of one document."""

    output: Output
    writer: Writer

    @property
    def names(self) -> list[str]:
        return [self.output.stem + suffix for suffix in self.writer.suffixes]

    def write(self, folder: Path) -> None:
        paths = [folder / name for name in self.names]
        paths[0].parent.mkdir(parents=True, exist_ok=True)
        self.writer.write(self.output.make(), *paths)


def files_of(outputs: Iterable[Output]) -> list[Files]:
    return [Files(output, writer) for output in outputs for writer in writers_for(output.type)]
