"""The command line. It parses, calls the names of `camkit`, and shows; it computes nothing."""

from camkit.cli.commands import app

__all__ = ["app"]
