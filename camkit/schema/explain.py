"""Turns a failed validation into one error that names the key, the value and what would work."""

import json
import re
import types
import typing
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pydantic import BaseModel, ValidationError

from camcore.errors import DesignError, choices
from camkit.schema.habits import number_advice

_EXPECTED = {
    "float_type": "a number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text in quotes",
    "list_type": "a list in square brackets",
    "tuple_type": "a list in square brackets",
    "dict_type": "a table of keys",
    "model_type": "a table of keys",
    "model_attributes_type": "a table of keys",
}
# Words that could be said of any thing, so that one in another table means something else.
_OF_ANYTHING = {
    "acceleration", "angle", "clearance", "count", "damping", "depth", "diameter", "force", "height", "inertia",
    "length", "lift", "mass", "material", "offset", "radius", "speed", "stiffness", "stitch_length", "thickness",
    "tolerance", "type", "width",
}  # fmt: skip
_BOUNDS = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}


def key_name(path: Sequence[str | int]) -> str:
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in path).lstrip(".")


def shown(value: Any) -> str:
    """A value as the user typed it, near enough."""
    if isinstance(value, float):
        return f"{value:.10g}"
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 60 else text[:57] + "…"


def leading_key(message: str) -> str:
    """A message about a key starts with it."""
    return re.split(r"[\s:,]", message, maxsplit=1)[0]


def explain(failure: ValidationError, model: type[BaseModel], data: Mapping[str, Any]) -> DesignError:
    errors = [(_real_path(error, data), error) for error in failure.errors(include_url=False)]
    # A misspelt key also makes the right one missing; a wrong branch of a union only has the wrong type.
    path, error = min(errors, key=lambda e: (e[1]["type"] != "extra_forbidden", e[0][:1] != errors[0][0][:1]))
    rivals = [(p, e) for p, e in errors if p[: len(path)] == path]
    path, error = max(rivals, key=lambda e: (len(e[0]), e[1]["type"] not in (*_EXPECTED, "literal_error")))
    message = _message(model, path, error, [other for other_path, other in rivals if other_path == path], data)
    # A table's own rule, or its `type`, is about a key below the place that pydantic gives.
    goes_deeper = error["type"].startswith(("value_error", "union_tag")) and error["loc"][-1:] != ("[key]",)
    return DesignError(message, key=leading_key(message) if goes_deeper else key_name(path))


def _message(
    model: type[BaseModel], path: tuple[Any, ...], error: Any, same_key: Sequence[Any], data: Mapping[str, Any]
) -> str:
    kind, context, name, value = error["type"], error.get("ctx", {}), key_name(path), error["input"]
    subject = f"{name} = {shown(value)}"
    if kind == "extra_forbidden":
        return _unknown_key(model, path, error["loc"])
    if kind == "missing" and isinstance(path[-1], int):
        return f"{key_name(path[:-1])} = {shown(value)} has too few values. It needs at least {path[-1] + 1}."
    if kind == "missing":
        about = [
            field.description
            for table in _tables_at(model, path[:-1], error["loc"])
            for key, field in table.model_fields.items()
            if path[-1] in (key, field.alias)
        ]
        return f"{name} is missing. {about[0] or '' if about else ''}".strip()
    if kind == "union_tag_not_found":
        return f"{name}.type is missing."
    if kind == "union_tag_invalid":
        known = re.findall(r"'([^']*)'", context["expected_tags"])
        return f'{name}.type = "{context["tag"]}" is not known. {choices(context["tag"], known)}'
    if kind == "value_error":
        if error["loc"][-1:] == ("[key]",):
            name = key_name(path[:-1]) + ".NAME"
        return f"{name}.{context['error']}".lstrip(".").replace(". =", " =")
    if kind == "finite_number":
        return f"{subject} is not a finite number. NaN and infinity are past every limit."
    if kind in ("too_long", "too_short", "string_too_long", "string_too_short"):
        count = f"{len(value):,} {'characters' if isinstance(value, str) else 'entries'}"
        if "max_length" in context:
            return f"{name} has {count}; the limit is {context['max_length']:,}."
        return f"{name} has {count}; it needs at least {context['min_length']:,}."
    for bound, words in _BOUNDS.items():
        if bound in context:
            return f"{subject} is out of range. It must be {words} {context[bound]:,.10g}."
    in_inches = str(data.get("units")).strip().lower() == "inch"
    return _wrong_type(subject, value, same_key, in_inches) or f"{subject}: {error['msg']}."


def _wrong_type(subject: str, value: Any, errors: Sequence[Any], in_inches: bool) -> str:
    words = [
        word for e in errors if e["type"] == "literal_error" for word in re.findall(r"'([^']*)'", e["ctx"]["expected"])
    ]
    kinds = list(dict.fromkeys(_EXPECTED[e["type"]] for e in errors if e["type"] in _EXPECTED))
    if words and not kinds:
        return f"{subject} is not known. {choices(str(value), words)}"
    if not kinds:
        return ""
    hint = number_advice(value, in_inches) if isinstance(value, str) and "number" in kinds[0] else ""
    return f"{subject} should be {' or '.join([*kinds, *map(shown, words)])}. {hint}".strip()


def refuse_unknown(model: type[BaseModel], parts: Sequence[str], to_be: str = "removed") -> None:
    """For a dotted key that is not to be set now, and so never reaches pydantic."""
    tables, is_entry = [model], False
    for count, part in enumerate(parts if len(parts) < 20 else ()):
        fields = {field.alias or key: field for table in tables for key, field in table.model_fields.items()}
        if is_entry or not tables:  # a place in a list, or a name of the user's own
            is_entry = False
            continue
        if part not in fields:
            name = ".".join(parts[: count + 1])
            raise DesignError(f"{name} is not a known key, so it cannot be {to_be}. {choices(part, fields)}", key=name)
        annotation = fields[part].annotation
        tables, is_entry = list(tables_in(annotation)), typing.get_origin(annotation) in (list, dict)


def _unknown_key(model: type[BaseModel], path: tuple[Any, ...], location: Sequence[Any]) -> str:
    known = [
        field.alias or key for t in _tables_at(model, path[:-1], location) for key, field in t.model_fields.items()
    ]
    return f"{key_name(path)} is not a known key. {_home(model, path) or choices(str(path[-1]), known)}"


def _home(model: type[BaseModel], path: tuple[Any, ...]) -> str:
    """Where a key belongs that a missing or misplaced [heading] has put here, unless it may be meant as it stands."""
    name = str(path[-1])
    if name in model.model_fields:
        # A spindle, a limit and a geared crank have speeds of their own.
        is_own = name in ("rpm", "ratio", "rotation") and path[0] in ("machining", "limits", "group", "sizing")
        return "" if is_own else "It belongs at the top of the file, before any [table]."
    homes = {key for key in model.model_fields for t in _tables_at(model, (key,), ()) if name in t.model_fields}
    if len(homes) != 1 or path[0] in homes or name in _OF_ANYTHING:
        return ""
    return f"It belongs in [{homes.pop()}]."


def _real_path(error: Any, data: Any) -> tuple[Any, ...]:
    """pydantic's location, without the names that it gives to the branches of a union."""
    path = []
    for count, part in enumerate(error["loc"], 1):
        in_list = isinstance(data, list | tuple) and isinstance(part, int) and part < len(data)
        if in_list or (isinstance(data, Mapping) and part in data):
            data = data[part]
            path.append(part)
        elif error["type"] == "missing" and count == len(error["loc"]):
            path.append(part)
    return tuple(path)


def _tables_at(model: type[BaseModel], path: Sequence[Any], location: Sequence[Any]) -> list[type[BaseModel]]:
    """The tables that may stand at a path; of several told apart by `type`, the one that the location names."""
    found = [model]
    for part in path:
        inner = [
            t for table in found if part in table.model_fields for t in tables_in(table.model_fields[part].annotation)
        ]
        found = inner or found  # else an index, or a name in a table of tables
        if len(found) > 1:
            found = [
                t for t in found if "type" in t.model_fields and t.model_fields["type"].default in location
            ] or found
    return [] if path and found == [model] else found


def tables_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if (
        isinstance(annotation, type)
        and not isinstance(annotation, types.GenericAlias)
        and issubclass(annotation, BaseModel)
    ):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from tables_in(argument)
