"""Chooses the scale, and shares the paper among views, notes and tables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from camcore.documents.sheet import Sheet
from camcore.documents.table import Table
from camcore.errors import DesignError
from camcore.part import Part
from exports.sheets import blocks
from exports.sheets.blocks import FRAME_HIGH, FRAME_LOW, ROW, TITLE_LOW, TITLE_SIZE
from exports.sheets.marks import Mark, Pages, extent, moved
from exports.sheets.views import plan_view, section_view

# ISO 5455, continued both ways.
_SCALES = sorted((step * 10.0**power for power in range(-4, 6) for step in (1, 2, 5)), reverse=True)
_SCHEME_SCALES = sorted({*_SCALES, 1.5, 2.5, 3, 4, 7.5, 0.25, 0.4, 0.8}, reverse=True)  # nothing is made from one
_MARGIN = 4.0
_VIEW_GAP = 10.0
_ROWS_BESIDE_TITLE = 18


def lay_out(sheet: Sheet) -> Pages:
    beside_title, table_top, later = _tables_beside_title(sheet.tables)
    more_pages = [] if sheet.one_page else list(_table_pages(later))
    texts = list(sheet.notes)
    if len(more_pages) > 1:
        texts.append(f"The tables go on from sheet 2 to sheet {len(more_pages) + 1}.")
    elif more_pages:
        texts.append("See the tables on sheet 2.")
    notes, notes_top = blocks.notes(texts)
    scale, views = _fit_views(sheet, table_top, notes_top)
    pages = [[*views, *notes, *beside_title], *more_pages]
    return Pages(scale, [[*blocks.frame(sheet, scale, n, len(pages)), *page] for n, page in enumerate(pages, 1)])


def _fit_views(sheet: Sheet, table_top: float, notes_top: float) -> tuple[float, list[Mark]]:
    """At the largest standard scale that fits above both the tables and the notes."""
    low = complex(FRAME_LOW.real + _MARGIN, max(table_top, notes_top) + _MARGIN)
    room = FRAME_HIGH - _MARGIN * (1 + 1j) - low
    first, last = extent(sheet.plan.strokes)
    bare = last - first
    height = max(block.top for block in sheet.part.blocks) if isinstance(sheet.part, Part) else 0.0
    scales = _SCHEME_SCALES if sheet.one_page else _SCALES
    for scale in scales:
        if bare.real * scale * (2 if sheet.back else 1) > room.real - 30 or bare.imag * scale > room.imag - 25:
            continue
        if height * scale > room.real:
            continue
        for marks in _arrangements(sheet, scale):
            first, last = extent(marks)
            spare = room - (last - first)
            if min(spare.real, spare.imag) >= 0:
                return scale, [moved(mark, low + spare / 2 - first) for mark in marks]
    raise DesignError(f'the views of "{sheet.part.name}" fit no sheet. Leave the drawing out with --only.')


def _arrangements(sheet: Sheet, scale: float) -> Iterator[list[Mark]]:
    """A section along X stands below the plan or, since it is named, beside it if that lets the scale be larger."""
    units = sheet.part.units
    plan, others = plan_view(sheet.plan, scale, units, sheet.section), []
    if sheet.section and isinstance(sheet.part, Part):
        others.append(section_view(sheet.part, sheet.section, scale))
    if sheet.side:
        others.append(plan_view(sheet.side, scale, units))
    if sheet.back:
        others.append(plan_view(replace(sheet.back, centers=[*sheet.back.centers, (0j, 0)]), scale, units))
    if sheet.section and sheet.section.along == "x":
        yield _arranged(plan, others, below=True)
    yield _arranged(plan, others, below=False)


def _arranged(plan: Sequence[Mark], others: Sequence[Sequence[Mark]], below: bool) -> list[Mark]:
    """Each view below those before it, or else to their right."""
    marks = list(plan)
    for view in others:
        (low, high), (view_low, view_high) = extent(marks), extent(view)
        shift = 1j * ((low - view_high).imag - _VIEW_GAP) if below else (high - view_low).real + _VIEW_GAP
        marks += [moved(mark, shift) for mark in view]
    return marks


def _tables_beside_title(tables: Sequence[Table]) -> tuple[list[Mark], float, list[Table]]:
    """Short tables stand in columns left of the title block. Returns their marks, their top, and the other tables."""
    here, later, rows = [], [], 0
    left = right = FRAME_LOW.real + _MARGIN
    for table in tables:
        widths = blocks.column_widths(table)
        width, height = blocks.table_width(table, widths), len(table.rows) + 2
        x, row = (left, rows) if rows + height <= _ROWS_BESIDE_TITLE else (right + _MARGIN, 0)
        if x + width < TITLE_LOW.real - _MARGIN and height <= _ROWS_BESIDE_TITLE:
            here.append((table, widths, x, row))
            left, right, rows = x, max(right, x + width), row + height + 1
        else:
            later.append(table)
    top = FRAME_LOW.imag + ROW * max((row + len(table.rows) + 3 for table, _, _, row in here), default=0)
    marks = [
        mark
        for table, widths, x, row in here
        for mark in blocks.table_block(table, widths, slice(None), complex(x, top - ROW * row))
    ]
    return marks, top, later


def _table_pages(tables: Sequence[Table]) -> Iterator[list[Mark]]:
    """Long tables run down columns, and on to as many pages as they need."""
    top, bottom = FRAME_HIGH.imag - _MARGIN, (TITLE_LOW + TITLE_SIZE).imag + 2
    page: list[Mark] = []
    left = right = FRAME_LOW.real + _MARGIN
    y = top
    for table in tables:
        widths = blocks.column_widths(table)
        width, done = blocks.table_width(table, widths), 0
        while done < len(table.rows):
            if y - bottom < 8 * ROW:
                left, y = right + 2 * _MARGIN, top
            if page and left + width > FRAME_HIGH.real - _MARGIN:
                yield page
                page, y = [], top
                left = right = FRAME_LOW.real + _MARGIN
            count = min(len(table.rows) - done, int((y - bottom) / ROW) - 2)
            page += blocks.table_block(table, widths, slice(done, done + count), complex(left, y))
            done, y, right = done + count, y - ROW * (count + 3), max(right, left + width)
    if page:
        yield page
