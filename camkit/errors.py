"""The refusal to write a design that fails its check. Bad input is `camcore.errors.DesignError`."""

from typing import Any

from camkit.report import Report


class CheckFailedError(Exception):
    """Nothing was written, because `report` holds an error."""

    def __init__(self, report: Report) -> None:
        errors = [finding.message for finding in report.findings if finding.severity == "error"]
        more = f" (and {len(errors) - 1} more)" if len(errors) > 1 else ""
        super().__init__(f"{report.name}: {errors[0]}{more}")
        self.report = report

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.report,)
