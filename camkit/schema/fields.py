"""The types of a design file's values, and the base of its tables."""

import os
import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, TypeVar

import numpy as np
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    GetJsonSchemaHandler,
    TypeAdapter,
    ValidationError,
)
from pydantic_core import CoreSchema, core_schema

from camkit.schema.explain import explain, shown, tables_in
from camkit.schema.lengths import Length


def _fold(value: Any) -> Any:
    return value.strip().lower().replace("_", "-").replace(" ", "-") if isinstance(value, str) else value


def _one_line(value: Any) -> Any:
    """With no control characters, and nothing that UTF-8 or XML cannot hold."""
    if not isinstance(value, str):
        return value

    def writable(character: str) -> str:
        category = unicodedata.category(character)
        if category == "Cs" or character in "\ufffe\uffff":
            return "\N{REPLACEMENT CHARACTER}"
        return " " if category == "Cc" else character

    return " ".join("".join(map(writable, value)).split())


class _InDegrees:
    def __get_pydantic_json_schema__(self, schema: Any, handler: Callable[[Any], dict[str, Any]]) -> dict[str, Any]:
        return handler(schema) | {"unit": "°"}


AnyCase = BeforeValidator(_fold)
Number = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-1e12, le=1e12)]
Positive = Annotated[float, Field(strict=True, allow_inf_nan=False, gt=0, le=1e12)]
NotNegative = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0, le=1e12)]
Degrees = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-720, le=720), _InDegrees()]
Count = Annotated[
    int, Field(strict=True), BeforeValidator(lambda v: int(v) if isinstance(v, float) and v.is_integer() else v)
]
Flag = Annotated[bool, Field(strict=True)]
Size = Annotated[float, Field(strict=True, allow_inf_nan=False, gt=0), Length.SIZE]
Gap = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0), Length.SIZE]
Coordinate = Annotated[float, Field(strict=True, allow_inf_nan=False), Length.COORDINATE]
Level = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=0), Length.COORDINATE]
Tolerance = Annotated[float, Field(strict=True, allow_inf_nan=False, gt=0), Length.TOLERANCE]
SizeOrAuto = Size | Annotated[Literal["auto"], AnyCase]
Point = tuple[Coordinate, Coordinate]
Name = Annotated[str, Field(max_length=200), BeforeValidator(_one_line)]
# A sheet or a column, by its name or its number.
Choice = Annotated[str, BeforeValidator(lambda value: str(value) if type(value) is int else value)]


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


def _onward(pair: tuple[float, float]) -> tuple[float, float]:
    """Of two angles, where swapping them would give the rest of the turn."""
    if pair[0] > pair[1]:
        raise ValueError(
            f" = [{pair[0]:g}, {pair[1]:g}] is in the wrong order: the least comes first. Write "
            f"[{pair[0] - 360:g}, {pair[1]:g}] to run on through 0°, or [{pair[1]:g}, {pair[0]:g}] for the rest."
        )
    return _rising(pair)


Onward = AfterValidator(_onward)
Rising = AfterValidator(_rising)
FileName = Annotated[str, AfterValidator(_safe_for_files)]


class _WhenGiven:
    """An optional table's validator is built when a design first has that table.

    Building them all took a tenth of `camkit check`.
    """

    def __init__(self) -> None:
        self.tables: Any = None

    @cached_property
    def adapter(self) -> TypeAdapter[Any]:
        return TypeAdapter(self.tables)

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        if not any(tables_in(source)):
            return handler(source)
        self.tables = source
        return core_schema.no_info_plain_validator_function(
            lambda value: self.adapter.validate_python(value),
            serialization=core_schema.wrap_serializer_function_ser_schema(self._dumped, when_used="unless-none"),
        )

    def _dumped(self, value: Any, dump: Callable[[Any], Any]) -> Any:
        for table in tables_in(self.tables):
            table.model_rebuild()  # pydantic 2.9 does not build a deferred serializer by itself here
        return dump(value)

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> dict[str, Any]:
        return handler(self.adapter.core_schema if self.tables else schema)


def key(description: str, default: Any = ..., unit: str = "", **rules: Any) -> Any:
    """A key of a table. Its description reaches editors through the JSON Schema, and the manual.

    So does its `unit`, where its type gives none. In that, "length" stands for the design's unit of length.
    """
    field = Field(default, description=description, json_schema_extra={"unit": unit} if unit else None, **rules)
    if default is None and not rules:
        field.metadata.append(_WhenGiven())
    return field


class Keys(BaseModel):
    """A table of a design file. Making one with a bad value raises `DesignError`."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    if not TYPE_CHECKING:

        def __init__(self, /, **values: Any) -> None:
            try:
                super().__init__(**values)
            except ValidationError as error:
                raise explain(error, type(self), values) from None

        # Nested tables skip this wrapper, so that an error keeps its whole path.
        __init__.__pydantic_base_init__ = True

    def __deepcopy__(self, memo: dict[int, Any] | None = None) -> Self:
        """pydantic copies each default table for each design, which took a tenth of a check.

        Such a table holds nothing that can change but empty lists.
        """
        if self.model_fields_set:
            return super().__deepcopy__(memo)
        copy = self.__copy__()
        vars(copy).update({name: own.copy() for name, own in vars(self).items() if isinstance(own, list | dict)})
        return copy


AnyKeys = TypeVar("AnyKeys", bound=Keys)


def validated(table: type[AnyKeys], data: Mapping[str, Any]) -> AnyKeys:
    try:
        return table.model_validate(data)
    except ValidationError as error:
        raise explain(error, table, data) from None


def changed_keys(table: Keys) -> set[str]:
    """Those that are not at their default. Rules go by these, since a copy of a table may give every key."""
    fields = type(table).model_fields
    return {name for name in table.model_fields_set if getattr(table, name) != fields[name].default}


def refuse_idle_choices(table: Keys, name: str) -> None:
    """`sheet` and `column` choose within the file that another key names."""
    if not isinstance(getattr(table, name), str) and (idle := changed_keys(table) & {"sheet", "column"}):
        raise ValueError(f"{min(idle)} chooses within a file, and {name} names none. Remove it.")


def given(value: Any) -> Any:
    """A fresh copy as a file would hold it: dictionaries and lists, with only the keys that were given."""
    if isinstance(value, Keys):
        names = {*value.model_fields_set, "type"}
        # `from_` is the one key that Python spells differently.
        return {name.rstrip("_"): given(own) for name, own in vars(value).items() if name in names and own is not None}
    if isinstance(value, float | str):
        return value.item() if isinstance(value, np.generic) else value
    if isinstance(value, Mapping):
        return {name: given(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [given(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def plain(value: Any) -> Any:
    """A fresh copy as dictionaries and lists, with the file's own keys and every default."""
    if isinstance(value, Keys):
        return {field.alias or name: plain(getattr(value, name)) for name, field in type(value).model_fields.items()}
    if isinstance(value, dict):
        return {name: plain(item) for name, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value
