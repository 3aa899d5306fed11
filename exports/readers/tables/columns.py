"""A block's headings and its columns, and what only stands beside them."""

import itertools
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from exports.readers.tables.cells import ERROR, Grid, Row, figure, quoted, row_of
from exports.readers.tables.headings import Heading, read_heading, read_headings
from exports.readers.tables.layout import Block, is_word, names_columns

_SEVERAL = 8  # numbers, from which a column that is mostly empty may be a lobe, and not a note
_NEAR = 30  # rows above the numbers, among which their headings are sought
_MISTYPED = re.compile(r"[-+−]?[\d.,]+\S{0,3}|(?=.*\d)[-+−\d.,;\s]+")


class Column(NamedTuple):
    place: int  # in the file, from 0
    heading: Heading
    over: str = ""  # in the row above the headings, such as a lobe's name over its angle and its lift

    @property
    def role(self) -> str | None:
        return self.heading.role

    @property
    def counts(self) -> bool:
        """Whether it is headed as the rows' numbers. In the first column, n is not newtons."""
        return self.role == "counter" or (self.place == 0 and self.heading.text.lower() in ("n", "n°"))

    @property
    def label(self) -> str:
        return quoted(self.heading.text) if self.heading.text else str(self.place + 1)


class Headed(NamedTuple):
    """A block, with its columns."""

    grid: Grid
    titles: Sequence[Row]
    head: Sequence[Row]  # of headings, and of units
    body: Sequence[Row]
    doubtful: Sequence[Row]
    columns: Sequence[Column]
    idle: Sequence[Column]  # headed, but with hardly a number


def headed(grid: Grid, block: Block, names: Collection[str]) -> Headed:
    body, doubtful = list(block.body), list(block.doubtful)
    counts = Counter(place for row in body for place, value in enumerate(row.numbers) if value is not None)
    most = max(counts.values())
    places = sorted(place for place, count in counts.items() if 2 * count >= most or count >= _SEVERAL)
    main = [place for n, place in enumerate(places) if place - n == places[0]]  # up to the first that is left out
    above = list(block.above)
    stands_over = len(body) > 1 and _stands_over(body, main, is_first=not above)
    if stands_over:
        above.append(body.pop(0))
    width = Counter(len(row.cells) for row in body[:200]).most_common(1)[0][0]
    # Many first rows may be damaged alike, as by negative angles in brackets. The headings stand above them all.
    figured = itertools.takewhile(lambda row: any(row.number(place) is not None for place in main), reversed(above))
    close = {row.line: row for row in above[-_NEAR - len(list(figured)) :]}
    near = [
        _aligned(row, grid.delimiter, width) for row in close.values() if any(map(row.cell, places)) or row.is_comment
    ]
    body.reverse()
    while near and not stands_over and _is_damaged(near, body[-1], main, names):
        body.append(close[near.pop().line])
    body.reverse()
    near = [row for row in near if _spans(row, places)]
    head = _head(near, main, names)
    if near and near[-1] not in head and not near[-1].is_comment and body[0].line - near[-1].line == 1:
        doubtful += [near[-1]] if any(near[-1].number(place) is not None for place in main) else []
    used = {row.line for row in (*head, *body[: len(above)])}
    titles = [row for row in above if row.line not in used]
    every = _columns(head, titles, places, names)
    live = _live(every, counts, most, main)
    live = {place for place in live if any(row.is_finite(place) for row in body)} or live
    idle = [column for column in every if column.heading.text and column.place not in live]
    return Headed(grid, titles, head, body, doubtful, [own for own in every if own.place in live], idle)


def _stands_over(body: Sequence[Row], main: Sequence[int], is_first: bool) -> bool:
    """Whether a first row that holds only numbers is yet none of the table's: their count, or units such as 0.01 mm."""
    first, second = body[:2]
    cells = [first.cell(place) for place in main if first.cell(place)]
    if is_first and len(cells) == 1 < len(main) and cells[0] == str(len(body) - 1) and all(map(second.cell, main)):
        return True
    is_bare = not any(figure(second.cell(place))[1] for place in main)
    return is_bare and bool(cells) and all(re.match(r"0?[.,]0*1 ?[^\d\s]", cell) for cell in cells)


def _aligned(row: Row, delimiter: str, width: int) -> Row:
    """With a cell for each column, where the delimiter also stands within its headings, or is another there."""
    if delimiter not in (" ", ","):
        return row
    text = row.text.strip().lstrip("#%/! ") if row.is_comment else row.text
    tries = [list(row.cells), _joined(row.cells)]
    if delimiter == " ":
        words = re.findall(r'"[^"]+"|[(\[][^)\]]*[)\]]|\S+', text)
        tries = [re.split(r"\s{2,}|\t", text.strip()), re.split(r"[,;]", text), words, _joined(words)]
    elif len(row.cells) < width:
        tries = [re.split(r"[;\t]", text)]
    cells = next((own for own in tries if len(own) == width), None)
    if cells is None:
        return row if delimiter == "," else row_of(row.line, [row.text.strip()], row.text)
    return row_of(row.line, [re.sub(r'^"(.+)"$', r"\1", cell.strip()) for cell in cells], row.text)


def _joined(cells: Sequence[str]) -> list[str]:
    """Each unit with the word before it, and "cam" or "crank" with the word after."""
    joined: list[str] = []
    for cell in cells:
        is_unit = cell.startswith(("(", "[")) or read_heading(cell).is_only_a_unit
        if joined and joined[-1] and (is_unit or joined[-1].lower() in ("cam", "crank", "valve")):
            joined[-1] += f" {cell}"
        else:
            joined.append(cell)
    return joined


def _spans(row: Row, places: Sequence[int]) -> bool:
    """A title fills only the first column."""
    return len(places) == 1 or any(map(row.cell, places[1:])) or read_heading(row.cell(places[0])).is_only_a_unit


def _is_units(row: Row, main: Sequence[int]) -> bool:
    cells = [row.cell(place) for place in main if row.cell(place).strip("-–—[]() ")]
    return all(read_heading(cell).is_only_a_unit and (figure(cell)[0] or 0.1) <= 0.1 for cell in cells)


def _is_damaged(near: Sequence[Row], first: Row, main: Sequence[int], names: Collection[str]) -> bool:
    """Whether the last row above the numbers is a first row with a slip in it."""
    row = near[-1]
    cells = [row.cell(place) for place in main if row.cell(place)]
    if any(map(ERROR.fullmatch, cells)) and not row.is_comment:
        return True
    if not cells or _is_remark(row) or _is_units(row, main) or names_columns(row, main, names):
        return False
    has_number = any(row.number(place) is not None for place in main)
    all_figures = all(re.search(r"\d", cell) for cell in cells)
    if (has_number or all_figures) and any(names_columns(other, main, names) for other in near[-4:-1]):
        return has_number or len(main) == 1 or len(cells) > 1 or not is_word(cells[0])
    if first.line - row.line > 1 or re.fullmatch(r"\d+([-./])\d+\1\d+", cells[0]):  # apart, or a date
        return False
    return bool(_MISTYPED.fullmatch(cells[0])) or (has_number and (all_figures or not is_word(cells[0])))


def _head(near: Sequence[Row], main: Sequence[int], names: Collection[str]) -> list[Row]:
    """The row of headings, and any row of units under it."""
    rows = list(near)
    # A comment heads the columns only in known words.
    while rows and _is_remark(rows[-1]) and not (names_columns(rows[-1], main, names) or _is_units(rows[-1], main)):
        rows.pop()
    if not rows:
        return []
    last, over = rows[-1], rows[-2] if len(rows) > 1 else None
    if _is_units(last, main):
        is_over = over and all(over.has_text(place) or not last.cell(place) for place in main)
        return [over, last] if over and (is_over or names_columns(over, main, names)) else [last]
    if any(last.number(place) is not None for place in main) and not names_columns(last, main, names):
        return []
    if over and names_columns(over, main, names) and all(map(over.cell, main[1:])):
        own = [read_heading(last.cell(place), names=names) for place in main]
        known = {read_heading(name, names=names).name for name in names}
        overs = [read_heading(over.cell(place), names=names) for place in main]
        are_true = sum(bool(heading.role) or heading.name in known for heading in overs) >= min(2, len(main))
        # Under true headings, a row with no word that says what a column holds is one of units, known or not.
        if (are_true or any(heading.unit for heading in own)) and not any(
            heading.name in known or (heading.role and not _could_be_unit(heading)) for heading in own
        ):
            return [over, last]
    return [last]


def _is_remark(row: Row) -> bool:
    """A comment, also once it is aligned. A lone # heads the rows' numbers."""
    return (row.is_comment or row.text.lstrip().startswith(("#", "//", "%", "!"))) and row.cell(0) != "#"


def _could_be_unit(heading: Heading) -> bool:
    """As "crank deg" is, and "s"."""
    is_angle = heading.role == "angle" and heading.unit is not None and "angle" not in heading.name
    return is_angle or heading.is_only_a_unit or heading.name == ("s",)


def _columns(head: Sequence[Row], titles: Sequence[Row], places: Sequence[int], names: Collection[str]) -> list[Column]:
    every = sorted({*places, *(place for row in head[:1] for place, cell in enumerate(row.cells[:1000]) if cell)})
    texts, unders = ([head[n].cell(place) if n < len(head) else "" for place in every] for n in (0, 1))
    headings = read_headings(texts, unders, names) if head else [Heading()] * len(every)
    over = titles[-1].cells if head and titles and titles[-1].line == head[0].line - 1 else []
    # A merged cell holds its text in its first column.
    filled: list[str] = [*itertools.accumulate(over or [""], _or_before)]
    return [Column(place, own, filled[min(place, len(filled) - 1)]) for place, own in zip(every, headings, strict=True)]


def _or_before(before: str, cell: str) -> str:
    return cell or before


def _live(columns: Sequence[Column], counts: Counter[int], most: int, main: Sequence[int]) -> set[int]:
    """The places of the table's own columns of numbers."""
    is_headed, live = any(column.heading.text for column in columns), set[int]()
    for column in columns:
        count, text, adjoins = counts[column.place], column.heading.text, column.place - 1 in live
        if text and (adjoins or figure(text)[0] is None):
            is_live = 2 * count >= most or count >= _SEVERAL
        elif is_headed:
            is_live = count >= 0.9 * most and (adjoins or column.place in main)
        else:
            is_live = count >= 0.9 * most or (column.place in main and (count >= _SEVERAL or len(live) < 2))
        if is_live:
            live.add(column.place)
    return live or set(main)


def split_numbers(table: Headed) -> Iterator[Row]:
    """Rows that run past the others, in a way that a decimal comma among commas would explain."""
    if table.grid.delimiter not in (",", " "):
        return
    is_headed = any(column.heading.text for column in table.columns)
    rows = [row for row in table.body if row.number(table.columns[0].place) is not None]
    if is_headed:
        last = max(column.place for column in table.columns if column.heading.text)
        if any(column.place == last + 1 for column in table.idle):
            return
    else:
        whole = (
            own.place for own in table.columns if sum(bool(row.cell(own.place)) for row in rows) >= 0.9 * len(rows)
        )
        last = max(whole, default=table.columns[0].place)
    after = r"\d+" if table.grid.delimiter == "," else r"\d{3}([.,]\d+)?"
    for row in rows:
        if row.number(last + 1) is not None:
            pairs = itertools.pairwise(row.cells[: last + 2])
            if any(re.fullmatch(r"[-+−]?\d+", a) and re.fullmatch(after, b) for a, b in pairs):
                yield row
