"""The command line. It parses, calls the names of `camkit`, and shows; it computes nothing."""

import lazy_loader  # type: ignore[import-untyped]

# A plain `check` does without `app`, and so without typer.
__getattr__, __dir__, __all__ = lazy_loader.attach(__name__, submod_attrs={"commands": ["app"]})
