"""What each way of optimizing can be asked."""

from camcore.documents.chart import Chart
from camcore.documents.table import Table
from camkit.results import Progress
from camkit.schema.design import Design


class Method:
    """Making one refuses a bad table. After `run`, also if it was interrupted, the rest is of the best so far."""

    most_designs = 1

    @property
    def is_met(self) -> bool:
        """False if the result fails a demand of the table's own, which its check does not know."""
        return True

    def ranking(self) -> Table:
        raise NotImplementedError

    def run(self, advance: Progress, cores: int) -> None:
        raise NotImplementedError

    def designs(self) -> list[Design]:
        """The best first. Raises `NothingFitsError` if there is none."""
        raise NotImplementedError

    def changes(self) -> list[Table]:
        raise NotImplementedError

    def remarks(self) -> list[str]:
        return []

    def chart(self) -> Chart:
        raise NotImplementedError
