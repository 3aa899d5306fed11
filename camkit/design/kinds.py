"""Where the kinds of design are registered. Each is imported only when a file asks for it."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from camcore.errors import DesignError, choices
from exports import Output

if TYPE_CHECKING:
    from camkit.design.base import Design, Study

FORMAT = 1
# A kind's package holds `design`, with this class, and `outputs`, which only `build` loads.
KINDS = {
    "three-center": ("camkit.threecenter", "ThreeCenterDesign"),
    "carrier": ("camkit.carrier", "CarrierDesign"),
    "plate": ("camkit.plate", "PlateDesign"),
    "imported": ("camkit.imported", "ImportedDesign"),
    "foot": ("camkit.foot", "FootDesign"),
    "linkage": ("camkit.linkage", "LinkageDesign"),
    "part": ("camkit.part", "PartDesign"),
}


def design_class(kind: str) -> "type[Design]":
    folded = kind.strip().lower().replace("_", "-").replace(" ", "-").replace("centre", "center")
    if folded not in KINDS:
        raise DesignError(f'kind = "{kind}" is not known. {choices(kind, KINDS)}')
    package, name = KINDS[folded]
    return getattr(import_module(f"{package}.design"), name)


def outputs_of(kind: str, study: "Study", stamp: str) -> list[Output]:
    """The files that a study can write. `stamp` goes on every sheet."""
    own = import_module(f"{KINDS[kind][0]}.outputs").outputs(study, stamp)
    return [*own, *(output for addition in study.report._additions for output in addition.outputs(stamp))]


def json_schema(kind: str | None = None) -> dict[str, Any]:
    from pydantic.json_schema import models_json_schema

    classes = [design_class(name) for name in ([kind] if kind else KINDS)]
    references, schema = models_json_schema([(model, "validation") for model in classes], title="camkit design file")
    for model in classes:
        schema["$defs"][model.__name__].setdefault("required", []).insert(0, "kind")
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema, "oneOf": list(references.values())}
