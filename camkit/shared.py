"""The public names that `camcore` defines. lazy-loader can only take names from within this package."""

from camcore.documents.table import Table
from camcore.errors import DesignError, NothingFitsError
from camcore.findings import Finding

__all__ = ["DesignError", "Finding", "NothingFitsError", "Table"]
