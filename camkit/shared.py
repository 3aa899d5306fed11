"""The public names that `camcore` defines. lazy-loader can only take names from within this package."""

from camcore.documents.table import Table
from camcore.errors import DesignError, NothingFitsError
from camcore.findings import Finding
from camcore.geometry.segments import Arc, Curve, Line

__all__ = ["Arc", "Curve", "DesignError", "Finding", "Line", "NothingFitsError", "Table"]
