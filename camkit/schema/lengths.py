"""Which values of a design are lengths. That is in each key's type, so no copy or change of a value can lose it."""

from collections.abc import Callable, Iterable, Sequence
from enum import Enum, auto
from functools import cache
from typing import Annotated, Any, TypeAlias, TypeVar, get_args, get_origin

from pydantic import BaseModel

from camcore.errors import DesignError
from camcore.units import LONGEST, SHORTEST, Units
from camkit.schema.explain import key_name


class Length(Enum):
    """Marks a type as being in the design's unit of length."""

    SIZE = auto()  # zero, or within the limits for a length
    TOLERANCE = auto()  # may be ten times smaller than that
    COORDINATE = auto()  # as near to zero as it likes

    def __get_pydantic_json_schema__(self, schema: Any, handler: Callable[[Any], dict[str, Any]]) -> dict[str, Any]:
        return handler(schema) | {"unit": "length"}


# Where a type holds lengths. A tuple has an entry for each item, or one for all the items of a list or a dictionary.
_Layout: TypeAlias = "Length | tuple[_Layout, ...] | None"
_Path: TypeAlias = tuple[str | int, ...]
Table = TypeVar("Table", bound=BaseModel)


def in_millimetres(table: Table, units: Units) -> Table:
    """The table with every length in mm. Refuses one past the limits."""

    def convert(value: float, kind: Length, path: _Path) -> float:
        length, shortest = value * units.mm, SHORTEST / 10 if kind is Length.TOLERANCE else SHORTEST
        if abs(length) > LONGEST or (kind is not Length.COORDINATE and 0 < length < shortest):
            raise DesignError(
                f"{key_name(path)} = {value:g} is outside the limits for a length: {shortest:g} to {LONGEST:,.0f} mm.",
                key=key_name(path),
            )
        return length

    return _converted(table, None, (), convert)


def _converted(value: Any, layout: _Layout, path: _Path, convert: Callable[[float, Length, _Path], float]) -> Any:
    """The value itself if nothing in it changes."""
    if isinstance(value, float | int):
        return convert(value, layout, path) if isinstance(layout, Length) else value
    if isinstance(value, BaseModel):
        layouts, changed = _layouts(type(value)), {}
        for name in value.model_fields_set:
            old = getattr(value, name)
            new = _converted(old, layouts[name], (*path, name), convert)
            if new is not old and new != old:
                changed[name] = new
        return value.model_copy(update=changed) if changed else value
    items = layout if isinstance(layout, tuple) else (None,)
    if isinstance(value, dict):
        return {name: _converted(item, items[0], (*path, name), convert) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(_converted(item, items[n % len(items)], (*path, n), convert) for n, item in enumerate(value))
    return value


def is_a_length(table: BaseModel, way: Sequence[str]) -> bool:
    """Of a key by its parts, with each entry of a list by its place. A key of a table that is not given is none."""
    value: Any = table
    layout: _Layout = None
    for part in way:
        if isinstance(value, BaseModel):
            model: type[BaseModel] = type(value)
            value, layout = getattr(value, part, None), _layouts(model).get(part)
            continue
        items, place = layout if isinstance(layout, tuple) else (None,), int(part) if part.isdigit() else 0
        layout = items[place % len(items)]
        value = (
            value[place] if isinstance(value, list | tuple) else value.get(part) if isinstance(value, dict) else None
        )
    return isinstance(layout, Length)


@cache
def _layouts(table: type[BaseModel]) -> dict[str, _Layout]:
    return {name: _layout(field.annotation, field.metadata) for name, field in table.model_fields.items()}


def _layout(annotation: Any, marks: Iterable[Any] = ()) -> _Layout:
    for mark in marks:
        if isinstance(mark, Length):
            return mark
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _layout(arguments[0], arguments[1:])
    if origin in (tuple, list):
        return tuple(map(_layout, arguments))
    if origin is dict:
        return (_layout(arguments[1]),)
    return next(filter(None, map(_layout, arguments)), None)  # of a union, the branch that has lengths
