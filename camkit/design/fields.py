"""The types of a design file's values, and the base of its tables."""

import re
import unicodedata
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, SerializeAsAny, ValidationError

from camcore.errors import DesignError
from camcore.units import LONGEST, SHORTEST, Units
from camkit.design.explain import explain, key_name, shown


class _Length(float):
    """Marks a value as being in the design's unit of length, so that `in_millimetres` finds it."""


class _Coordinate(_Length):
    """One that may be as near to zero as it likes."""


def _fold(value: Any) -> Any:
    return value.strip().lower().replace("_", "-").replace(" ", "-") if isinstance(value, str) else value


def _one_line(value: str) -> str:
    plain = (
        "\N{REPLACEMENT CHARACTER}" if unicodedata.category(c) == "Cs" or c in "\ufffe\uffff" else c for c in value
    )
    return " ".join("".join(" " if unicodedata.category(c) == "Cc" else c for c in plain).split())


AnyCase = BeforeValidator(_fold)
Number = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-1e12, le=1e12)]
Positive = Annotated[float, Field(strict=True, allow_inf_nan=False, gt=0, le=1e12)]
NotNegative = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=1e12)]
Degrees = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-720, le=720)]
Count = Annotated[
    int, Field(strict=True), BeforeValidator(lambda v: int(v) if isinstance(v, float) and v.is_integer() else v)
]
Flag = Annotated[bool, Field(strict=True)]
Size = Annotated[float, Field(strict=True, allow_inf_nan=False, gt=0), AfterValidator(lambda v: _Length(v))]
Gap = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0), AfterValidator(lambda v: _Length(v))]
Coordinate = Annotated[float, Field(strict=True, allow_inf_nan=False), AfterValidator(lambda v: _Coordinate(v))]
# Pydantic warns when it dumps a subclass of float from a union, unless it goes by the value.
SizeOrAuto = SerializeAsAny[Size | Annotated[Literal["auto"], AnyCase]]
Point = tuple[Coordinate, Coordinate]
Name = Annotated[str, Field(max_length=200), BeforeValidator(lambda v: _one_line(v) if isinstance(v, str) else v)]


def _safe_for_files(name: str) -> str:
    reserved = re.fullmatch(r"con|prn|aux|nul|com\d|lpt\d", name, re.IGNORECASE)
    if reserved or not re.fullmatch(r"\w[\w-]{0,39}", name):
        raise ValueError(
            f" = {shown(name)} is not safe as a file's name. Use up to 40 letters, digits, - and _"
            + (", and no name that Windows reserves." if reserved else ".")
        )
    return name


def _rising(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] >= pair[1]:
        cure = f"Write [{pair[1]:g}, {pair[0]:g}]." if pair[0] > pair[1] else "Use two different numbers."
        raise ValueError(f" = [{pair[0]:g}, {pair[1]:g}] is in the wrong order: the least comes first. {cure}")
    return pair


Rising = AfterValidator(_rising)
FileName = Annotated[str, AfterValidator(_safe_for_files)]


def key(description: str, default: Any = ..., **rules: Any) -> Any:
    """A key of a table. Its description reaches editors through the JSON Schema, and the manual."""
    return Field(default, description=description, **rules)


class Keys(BaseModel):
    """A table of a design file. Making one with a bad value raises `DesignError`."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    if not TYPE_CHECKING:

        def __init__(self, /, **values: Any) -> None:
            try:
                super().__init__(**values)
            except ValidationError as error:
                raise DesignError(explain(error, type(self), values)) from None

        # Nested tables skip this wrapper, so that an error keeps its whole path.
        __init__.__pydantic_base_init__ = True


AnyKeys = TypeVar("AnyKeys", bound=Keys)


def in_millimetres(table: AnyKeys, units: Units) -> AnyKeys:
    """The table with every length in mm. Refuses one past the limits."""

    def convert(value: _Length, path: tuple[str | int, ...]) -> float:
        length = value * units.mm
        if abs(length) > LONGEST or (0 < length < SHORTEST and not isinstance(value, _Coordinate)):
            raise DesignError(
                f"{key_name(path)} = {value:g} is outside the limits for a length: {SHORTEST} to {LONGEST:,.0f} mm."
            )
        return length

    return _map_lengths(table, convert, ())


def _map_lengths(value: Any, convert: Callable[[_Length, tuple[Any, ...]], float], path: tuple[Any, ...]) -> Any:
    if isinstance(value, _Length):
        return convert(value, path)
    if isinstance(value, Keys):
        given = {name: _map_lengths(getattr(value, name), convert, (*path, name)) for name in value.model_fields_set}
        return value.model_copy(update=given) if given else value
    if isinstance(value, dict):
        return {name: _map_lengths(item, convert, (*path, name)) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(_map_lengths(item, convert, (*path, n)) for n, item in enumerate(value))
    return value


def plain(value: Any) -> Any:
    """A fresh copy as dictionaries and lists, with the file's own keys and every default."""
    if isinstance(value, Keys):
        return {field.alias or name: plain(getattr(value, name)) for name, field in type(value).model_fields.items()}
    if isinstance(value, dict):
        return {name: plain(item) for name, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value
