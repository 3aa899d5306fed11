"""HTML from templates. Everything is escaped, so a user's text stays text."""

from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

_TEMPLATES = Environment(
    loader=PackageLoader("exports.html", ""), autoescape=True, undefined=StrictUndefined, trim_blocks=True
)


def render(template: str, **values: Any) -> str:
    return _TEMPLATES.get_template(template).render(**values)


def macros(template: str) -> Any:
    return _TEMPLATES.get_template(template).module


def render_from(package: str, folder: str, template: str, **values: Any) -> str:
    """Another package's template, which may include these."""
    assert _TEMPLATES.loader
    loader = ChoiceLoader([PackageLoader(package, folder), _TEMPLATES.loader])
    return _TEMPLATES.overlay(loader=loader, cache_size=0).get_template(template).render(**values)
