"""What every design has, and can do."""

import math
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, Literal, Protocol, Self

from pydantic import PrivateAttr

from camcore.errors import DesignError
from camcore.units import INCHES, MILLIMETRES, Units
from camkit.design.fields import AnyCase, Count, Keys, Name, Positive, in_millimetres, key
from camkit.design.kinds import FORMAT
from camkit.publish import publish
from camkit.report import Report


class Study(Protocol):
    """A design worked out."""

    @property
    def report(self) -> Report: ...


class Design(Keys):
    """A design of any kind: what `camkit.load` returns."""

    kind: str
    format: Count = key("The version of the file format.", FORMAT, ge=1, le=FORMAT)
    name: Name = key("Shown on sheets and diagrams; by default the file's name.", "")
    units: Annotated[Literal["mm", "inch"], AnyCase] = key("Of every length here, and of exported geometry.", "mm")

    _source: Path | None = PrivateAttr(None)
    _overrides: Mapping[str, Any] = PrivateAttr(default_factory=dict)
    _inputs: set[Path] = PrivateAttr(default_factory=set)  # every file read, so that none is overwritten

    def check(self) -> Report:
        """Works the design out and reports on it. Raises `DesignError` if its numbers describe no shape."""
        with self._explaining():
            return self._study().report

    def build(
        self, folder: str | os.PathLike[str], *, only: Iterable[str] | None = None, force: bool = False
    ) -> list[Path]:
        """Checks, then writes the design's files into a folder, and returns their paths.

        `only` names outputs as `--only` does. If the report holds an error, nothing is written and
        `CheckFailedError` is raised, unless `force` is set.
        """
        published = publish(self, Path(folder), only, force)
        for reason in published.skipped:
            warnings.warn(reason, stacklevel=2)
        return published.written

    def _study(self) -> Study:
        raise NotImplementedError

    def _metric(self) -> Self:
        return in_millimetres(self, self._units)

    @property
    def _units(self) -> Units:
        return INCHES if self.units == "inch" else MILLIMETRES

    @property
    def _title(self) -> str:
        return self.name or self.kind

    def _locate(self, name: str) -> Path:
        """A file that the design names, looked for beside the design's own file."""
        path = (self._source.parent if self._source else Path()) / name.replace("\\", "/")
        self._inputs.add(path)
        return path

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        """Puts the file's name before the message of bad input."""
        try:
            yield
        except DesignError as error:
            if self._source is None or str(error).startswith(f"{self._source}: "):
                raise
            raise type(error)(f"{self._source}: {error}") from None

    def _repr_html_(self) -> str:
        return import_module("camkit.display").report_html(self.check())


class Driven(Design):
    """A design that a shaft turns."""

    rpm: Positive = key("The driving shaft's speed, in turns a minute.", ge=1e-6, le=1e6)
    ratio: Positive = key("Turns of the driving shaft to one of the cam or crank.", 1.0, ge=1e-3, le=1e6)
    rotation: Annotated[Literal["ccw", "cw"], AnyCase] = key("Seen from +Z.", "ccw")

    @property
    def _speed(self) -> float:
        """Of the cam or crank, in rad/s."""
        return self.rpm / self.ratio * math.tau / 60

    @property
    def _sense(self) -> int:
        return 1 if self.rotation == "ccw" else -1
