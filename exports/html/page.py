"""report.html, one file that needs no network; and its pieces, for the editor."""

from functools import partial
from pathlib import Path
from typing import Any

from camcore.documents.page import Page
from camcore.documents.table import TimedTable
from exports.html.files import carried, groups_of, links_of_part
from exports.html.stills import still
from exports.html.templates import macros, render
from exports.html.view import view_of


def write(page: Page, path: Path) -> None:
    html = render(
        "report.html",
        page=page,
        view=view_of(page),
        stills=list(map(still, page.stills)),
        groups=groups_of(page.files),
        links_of=partial(links_of_part, files=page.files),
        carried=carried(page.files),
    )
    path.write_text(html, "utf-8", newline="\n")


def pieces_of(page: Page) -> dict[str, Any]:
    """What the player draws, and the rest as HTML in which every name is escaped."""
    pieces = macros("pieces.html")
    jumps = [table for table in page.tables if isinstance(table, TimedTable)]
    return {
        "view": view_of(page),
        "verdict": page.verdict,
        "ok": page.ok,
        "summary": str(pieces.summary(page) + pieces.findings(page) + pieces.caveat(page) + pieces.tables(jumps)),
        "tables": str(pieces.tables([table for table in page.tables if not isinstance(table, TimedTable)])),
        "stills": str(pieces.stills(list(map(still, page.stills)))) if page.stills else "",
    }
