"""What every design has and can do, and how one is read.

A design's methods are the only calls that go up from here. They do so through the registry.
"""

import math
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, TypeVar, cast

from pydantic import PrivateAttr

from camcore.errors import DesignError
from camcore.units import INCHES, MILLIMETRES, Units
from camkit import registry
from camkit.schema.drawing import Drawing
from camkit.schema.explain import leading_key, refuse_unknown, shown
from camkit.schema.fields import AnyCase, Count, Keys, Name, Positive, given, key, plain, validated
from camkit.schema.lengths import in_millimetres
from camkit.schema.origin import Origin, named_files
from camkit.schema.overrides import override, parts_of
from camkit.schema.text import as_if_read, has_key, line_of, parse, read_design_text

if TYPE_CHECKING:
    from camkit.report import Report
    from camkit.results import Result

FORMAT = 1


class Design(Keys):
    """A design of any kind: what `camkit.load` returns. It never changes; its methods give new ones."""

    kind: str
    format: Count = key("The version of the file format.", FORMAT, ge=1, le=FORMAT)
    name: Name = key("Shown on sheets and diagrams; by default the file's name.", "")
    units: Annotated[Literal["mm", "inch"], AnyCase] = key("Of every length here, and of exported geometry.", "mm")
    drawing: Drawing | None = key("The title block, the paper and the projection of its sheets.", None)

    _origin: Origin = PrivateAttr(default_factory=Origin)

    @property
    def origin(self) -> Origin:
        """Where it was read from. This is camkit's own, and may change."""
        return self._origin

    def solve(self) -> "Result":
        """Works the design out. Raises `DesignError` if its numbers describe no shape."""
        return registry.results.solve(self)

    def check(self) -> "Report":
        """The report of `solve()`."""
        return self.solve().report

    def build(
        self, folder: str | os.PathLike[str], *, only: Iterable[str] | None = None, force: bool = False
    ) -> list[Path]:
        """Checks, then writes the design's files into a folder, and returns their paths.

        `only` names outputs as `--only` does. If the report holds an error, nothing is written and
        `CheckFailedError` is raised, unless `force` is set.
        """
        written = self.solve().write(folder, only=only, force=force)
        for reason in (*written.skipped, *written.notices):
            warnings.warn(reason, stacklevel=2)
        return written.paths

    def with_changes(self, changes: Mapping[str, Any]) -> Self:
        """A copy with some keys replaced, as by `--set`: {"cam.dwell": 60}. None removes a key.

        Lengths are in the design's units. The copy is checked as a file is.
        """
        return cast(Self, from_data(data_of(self), self._origin, changes))

    def smoothed(self, *, law: str | None = None, min_radius: float | None = None) -> "Design":
        """A cam's replacement without jumps. `min_radius` is in the design's units.

        Raises `NothingFitsError` if there is none. Like any design, the new one may still fail its check.
        """
        return self.solve().smoothed(law=law, min_radius=min_radius)

    def synthesize(self, path: str | os.PathLike[str]) -> "Design":
        """Runs the [optimize] table, writes the result as a design file with its picture, and returns it.

        On Ctrl-C it writes the best so far, and raises `KeyboardInterrupt`.
        """
        return registry.synthesis.Synthesis(self, path).run()

    def to_toml(self) -> str:
        """The text of its design file. What was read keeps its comments and its order."""
        return registry.writing.to_toml(self)

    def save(self, path: str | os.PathLike[str]) -> "Design":
        """Writes it as a design file, and returns it as read from there.

        The files that it names are named from the new folder. None that it was read from is overwritten.
        """
        return registry.saving.save(self, Path(path))

    def _repr_html_(self) -> str:
        return self.check().to_html()


class Driven(Design):
    """A design that a shaft turns."""

    rpm: Positive = key("The driving shaft's speed, in turns a minute.", ge=1e-6, le=1e6, unit="rpm")
    ratio: Positive = key("Turns of the driving shaft to one of the cam or crank.", 1.0, ge=1e-3, le=1e6)
    rotation: Annotated[Literal["ccw", "cw"], AnyCase] = key("Seen from +Z.", "ccw")


AnyDesign = TypeVar("AnyDesign", bound=Design)


def title_of(design: Design) -> str:
    return design.name or design.kind


def units_of(design: Design) -> Units:
    """Those that the user wrote, and wants to read."""
    return design.origin.units or (INCHES if design.units == "inch" else MILLIMETRES)


def speed_of(design: Driven) -> float:
    """Of the cam or crank, in rad/s."""
    return design.rpm / design.ratio * math.tau / 60


def sense_of(design: Driven) -> int:
    """1 for ccw, and −1 for cw."""
    return 1 if design.rotation == "ccw" else -1


def data_of(design: Design) -> dict[str, Any]:
    """What its file would hold. A name that only comes from the file's own is left out."""
    data = {"kind": design.kind, **given(design)}
    if design.name == design.origin.stem:
        data.pop("name", None)
    return data


def inputs_of(design: Design) -> frozenset[Path]:
    """Every file that went into it, so that none is overwritten."""
    origin = design.origin
    own = {origin.locate(origin.path.name)} if origin.path else set()
    return origin.made_from.union(path.absolute() for path in own | named_files(given(design), origin))


def with_origin(design: AnyDesign, origin: Origin) -> AnyDesign:
    """Only for a design that has just been made."""
    design._origin = origin  # noqa: SLF001  (this module is the class's own)
    return design


def metric(design: AnyDesign) -> AnyDesign:
    """The same design in mm, for a study. It is checked again, because pydantic's `model_copy` checks nothing."""
    checked = validated(type(design), given(design))
    if checked.units == "mm":
        return with_origin(in_millimetres(checked, MILLIMETRES), design.origin)
    converted = in_millimetres(checked, INCHES).model_copy(update={"units": "mm"})
    return with_origin(converted, replace(design.origin, units=INCHES))


@contextmanager
def explaining(design: Design) -> Iterator[None]:
    """Gives bad input the design's file, and its key and line."""
    try:
        yield
    except DesignError as error:
        if error.key is None and has_key(plain(design), leading_key(str(error))):
            error.key = leading_key(str(error))
        raise _placed(error, design.origin) from None


def _placed(error: DesignError, origin: Origin) -> DesignError:
    message = str(error)
    if origin.path and not message.startswith(f"{origin.path}: "):
        message = f"{origin.path}: {message}"
    line = error.line or (line_of(error.key, origin.text) if error.key else None)
    return type(error)(message, key=error.key, line=line)


def load(path: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None) -> Design:
    """Reads a design file. `overrides` replaces keys as `--set` does: {"cam.dwell": 60}; None removes one."""
    source = Path(path)
    return from_text(Origin(source.parent, source, read_design_text(source)), overrides)


def loads(text: str, folder: str | os.PathLike[str] = ".") -> Design:
    """Reads a design from the text of a design file. The files that it names are looked for in `folder`."""
    if not isinstance(text, str):
        raise TypeError(f"loads takes the text of a design, not {type(text).__name__}. For a file, use load.")
    return from_text(Origin(Path(folder), None, as_if_read(text)))


def derived(design: Design, text: str) -> Design:
    """A new design that was worked out from another, whose files it must not overwrite."""
    return from_text(Origin(design.origin.locate("."), None, text, inputs_of(design)))


def from_text(origin: Origin, changes: Mapping[str, Any] | None = None) -> Design:
    try:
        data = parse(origin.text)
    except DesignError as error:
        raise _placed(error, origin) from None
    return from_data(data, origin, changes)


def from_data(data: dict[str, Any], origin: Origin, changes: Mapping[str, Any] | None = None) -> Design:
    """`data` is used up."""
    try:
        before = data.get("kind")
        for name, value in (changes or {}).items():
            override(data, name, given(value))
        model = _class_for(data)
        for name, value in (changes or {}).items():
            if value is None and data["kind"] == before:  # a new kind sheds the keys of the old one
                refuse_unknown(model, parts_of(name))
        del data["kind"]
        design = with_origin(validated(model, {"name": origin.stem, **data}), origin)
        in_millimetres(design, units_of(design))  # lengths past the limits are refused now
    except DesignError as error:
        raise _placed(error, origin) from None
    return design


def _class_for(data: Mapping[str, Any]) -> type[Design]:
    version, kind = data.get("format"), data.get("kind")
    if isinstance(version, int) and version > FORMAT:
        message = f"format = {version} is newer than this camkit reads ({FORMAT}). Upgrade camkit."
        raise DesignError(message, key="format")
    if isinstance(kind, str):
        return registry.design_class(kind)
    if other_case := next((name for name in data if name != "kind" and name.lower() == "kind"), None):
        problem = f'{other_case} is not a known key: keys are in small letters, as in "kind"'
    elif "kind" in data:
        problem = f"kind = {shown(kind)} is not text"
    else:
        problem = "kind is missing"
    message = f'{problem}. A design starts with kind = "…", one of: {", ".join(registry.KINDS)}.'
    raise DesignError(message, key=other_case or "kind")
