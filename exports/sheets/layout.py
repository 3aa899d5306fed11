"""Chooses the paper and the scale of a sheet, and draws its pages."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from camcore.documents.sheet import Detail, Plan, Sheet
from camcore.documents.table import Table
from camcore.errors import DesignError
from camcore.part import Part
from exports.sheets.arranging import Arranged, View, arranged, projections
from exports.sheets.blocks import notes, title_block
from exports.sheets.marks import Pages, extent, moved
from exports.sheets.packing import GAP
from exports.sheets.paper import PAPERS, Paper, frame
from exports.sheets.section import section_view
from exports.sheets.tables import column_widths, table_block, table_pages, table_width
from exports.sheets.views import detail_view, plan_view, unrolled_view

# ISO 5455, continued both ways.
_SCALES = sorted(step * 10.0**power for power in range(-4, 6) for step in (1, 2, 5))
_SCHEME_SCALES = sorted({*_SCALES, 1.5, 2.5, 3, 4, 7.5, 0.25, 0.4, 0.8})  # nothing is made from one
_LEGIBLE = 40.0  # mm on the paper that a part's plan or height should take up, and more for each annotation
_FOR_EACH = 2.5
_ENOUGH = 65.0  # for any one part
_ASSEMBLY = 130.0
_REDUCED = 130.0  # likewise, if that takes a scale under 1:1
_UNREADABLE = 20.0
_BESIDE_UNROLLED = 50.0  # for its dimensions
_SHORT_TABLE = 16  # rows, which belong on the first page
_LONG_TABLES = 120  # rows, which would take too many pages of A4


def lay_out(sheet: Sheet) -> Pages:
    scale, (paper, views, tables, later) = _Layout(sheet).best()
    first = [moved(mark, shift) for view, shift in views for mark in view.marks]
    first += [mark for table, at in tables for mark in table_block(table, column_widths(table), slice(None), at)]
    more, texts = [] if sheet.one_page else list(table_pages(later, paper)), list(sheet.notes)
    if len(more) > 1:
        texts.append(f"The tables go on from sheet 2 to sheet {len(more) + 1}.")
    elif more:
        texts.append("See the tables on sheet 2.")
    pages = []
    for number, marks in enumerate([first, *more], 1):
        written, _ = notes(texts if marks is first else (), sheet.stamp.warning, paper)
        pages.append([*frame(paper), *title_block(sheet, paper, scale, number, 1 + len(more)), *marks, *written])
    return Pages(paper.size, scale, pages)


class _Layout:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.scales = sheet, _SCHEME_SCALES if sheet.one_page else _SCALES
        self.widths = [column_widths(table) for table in sheet.tables]
        self.papers = [paper for paper in PAPERS if sheet.stamp.paper in ("auto", paper.name)]
        if sheet.stamp.paper == "auto" and sheet.one_page:
            self.papers = [paper for paper in PAPERS if paper.name == "A3"]
        elif sheet.stamp.paper == "auto" and sum(len(table.rows) for table in sheet.tables) > _LONG_TABLES:
            self.papers = [paper for paper in PAPERS if paper.name != "A4"]
        widest = max(map(table_width, sheet.tables, self.widths), default=0) + 2 * GAP
        self.papers = [own for own in self.papers if sheet.one_page or widest < (own.high - own.low).real]
        self._details: dict[tuple[str, float], View] = {}

    def best(self) -> tuple[float, Arranged]:
        """The smallest paper that holds it all at a scale that can be read; and on that, the largest scale."""
        scale = self._legible()
        views = self._views(scale)
        while not (packed := self._pack(views, scale, self.papers)):
            smaller = [own for own in reversed(self.scales) if own < scale]
            scale = next(self._likely(views, scale, smaller, self.papers), 0.0)
            if scale * self._size() < _UNREADABLE:
                cure = "Leave it out with --only" if self.sheet.stamp.paper == "auto" else "Use a larger drawing.paper"
                raise DesignError(f'the views of "{self.sheet.part.name}" fit no sheet at a readable scale. {cure}.')
            views = self._views(scale)
        alike = [paper for paper in self.papers if paper.name == packed.paper.name]
        larger = [own for own in reversed(self.scales) if scale < own <= 20 * scale]
        for own in self._likely(views, scale, larger, alike, packed):
            if better := self._pack(self._views(own), own, alike, packed):
                return own, better
        return scale, packed

    def _likely(
        self,
        views: Sequence[View],
        scale: float,
        others: Sequence[float],
        papers: Sequence[Paper],
        rival: Arranged | None = None,
    ) -> Iterator[float]:
        """Those of the other scales that would fit if the annotations took the same room. Placing them is slow."""
        for other in others:
            if self._pack([view.guessed_at(other / scale) for view in views], other, papers, rival):
                yield other

    def _size(self) -> float:
        part, (low, high) = self.sheet.part, extent(self.sheet.plan.strokes)
        return max(((high - low).real + (high - low).imag) / 2, part.top - part.bottom if isinstance(part, Part) else 0)

    def _legible(self) -> float:
        """The least scale at which the part is large enough."""
        sheet, size = self.sheet, self._size()
        wanted = _ASSEMBLY if sheet.side else min(_LEGIBLE + _FOR_EACH * len(sheet.plan.annotations), _ENOUGH)
        fitting = (scale for scale in self.scales if size * scale >= (wanted if scale >= 1 else _REDUCED))
        return next(fitting, self.scales[-1])

    def _views(self, scale: float) -> list[View]:
        """The plan first."""
        sheet, units = self.sheet, self.sheet.part.units
        drawn = [plan_view(sheet.plan, scale, units, sheet.section)]
        if sheet.section and isinstance(sheet.part, Part):
            drawn.append(section_view(sheet.part, sheet.section, scale))
        if sheet.side:
            drawn.append(plan_view(sheet.side, scale, units))
        if sheet.back:
            drawn.append(plan_view(replace(sheet.back, centers=[*sheet.back.centers, (0j, 0)]), scale, units))
        return list(map(View.of, drawn))

    def _detail(self, detail: Detail, least: float, paper: Paper) -> View:
        across = min(detail.across, paper.size.imag / (4 if paper.name == "A4" else 2.2), paper.size.real / 2)
        scale = max(least, *(own for own in _SCALES if 2 * detail.radius * own <= across), _SCALES[0])
        if (detail.letter, scale) not in self._details:
            self._details[detail.letter, scale] = View.of(detail_view(detail, scale, self.sheet.part.units))
        return self._details[detail.letter, scale]

    def _unrolled(self, plan: Plan, most: float, paper: Paper) -> View:
        """At the sheet's scale if the paper is wide enough; else at a smaller one, down to half that."""
        low, high = extent(plan.strokes)
        room = (paper.high - paper.low).real - _BESIDE_UNROLLED
        scales = [own for own in _SCALES if most / 2.5 <= own <= most]
        scale = max([scales[0], *(own for own in scales if (high - low).real * own <= room)])
        if ("", scale) not in self._details:
            self._details["", scale] = View.of(unrolled_view(plan, scale, self.sheet.part.units))
        return self._details["", scale]

    def _pack(
        self, views: Sequence[View], scale: float, papers: Sequence[Paper], rival: Arranged | None = None
    ) -> Arranged | None:
        """On the first paper that takes the views and the short tables; or else the views alone.

        To beat a `rival`, it may leave no more of those tables for later than that does.
        """
        fallback = None
        for paper in papers:
            for shifts in projections(self.sheet, views):
                packed = arranged(self.sheet, paper, views, shifts, (), self.widths)
                unrolled = self.sheet.unrolled
                if packed and (self.sheet.details or unrolled):  # which are only drawn for a paper that may take them
                    details = [self._unrolled(unrolled, scale, paper)] if unrolled else []
                    details += [self._detail(detail, scale, paper) for detail in self.sheet.details]
                    packed = arranged(self.sheet, paper, views, shifts, details, self.widths)
                if packed and _short(packed.later) <= _short(rival.later if rival else ()):
                    return packed
                fallback = packed or fallback
        return None if rival else fallback


def _short(tables: Sequence[Table]) -> int:
    return sum(len(table.rows) <= _SHORT_TABLE for table in tables)
