"""The design file as a JSON Schema, for an editor to complete and check keys."""

from typing import Any

from pydantic.json_schema import models_json_schema

from camkit import registry
from camkit.schema.fields import Keys


def _build(base: type[Keys]) -> None:
    """Tables are built when first used. pydantic before 2.14 cannot write a default table that is not built yet."""
    for table in base.__subclasses__():
        table.model_rebuild()
        _build(table)


def json_schema(kind: str | None = None) -> dict[str, Any]:
    """Of one kind of design, or of all."""
    classes = [registry.design_class(name) for name in ([kind] if kind else registry.KINDS)]
    _build(Keys)
    references, schema = models_json_schema([(model, "validation") for model in classes], title="camkit design file")
    for model in classes:
        schema["$defs"][model.__name__].setdefault("required", []).insert(0, "kind")
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema, "oneOf": list(references.values())}
