"""Where the tables lie among a file's rows: what is a title, a footer, a break in one table, or the start of another.

A row that may be a damaged one of the table is always left in it, so that it is refused if its cells are used.
"""

import itertools
import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from exports.readers.tables.cells import ERROR, Grid, Row
from exports.readers.tables.headings import name_of, read_heading
from exports.readers.tables.vocabulary import SUMMARIES

_LONG = 12  # rows, from which a steady rise is no accident
_ANGLES = 100  # a first column that rises steadily by so much is likelier degrees than a pattern's x


@dataclass
class Block:
    above: list[Row]  # since the block before
    body: list[Row]
    doubtful: list[Row] = field(default_factory=list)  # passed over, though they may belong to it


def find_blocks(grid: Grid, least_columns: int, names: Collection[str]) -> list[Block]:
    patterns = Counter(row.number_places for row in grid.rows if not row.is_comment)
    patterns.pop((), None)
    if not patterns:
        return []
    core = max(patterns, key=lambda own: (len(own) >= least_columns and patterns[own] > 1, patterns[own], len(own)))
    return _Parting(grid, core, names).blocks()


def is_word(cell: str) -> bool:
    """And no mistyped number."""
    return bool(re.match(r"\W*[^\W\d_]", cell) and re.search(r"[^\W\d_]{3}", cell)) and not ERROR.fullmatch(cell)


def names_columns(row: Row, places: Sequence[int], names: Collection[str]) -> bool:
    """Whether it heads those columns in words that are known. Lobes may be headed by their numbers."""
    texts = [row.cell(place) for place in places if row.has_text(place)]
    known, headings = set(map(name_of, names)), [read_heading(text, names=names) for text in texts]
    if numbers := [row.cell(place) for place in places if row.number(place) is not None]:
        is_first = row.has_text(places[0]) and headings[0].role in ("angle", "counter") and len(headings[0].name) < 3
        return is_first and len(numbers) > 1 and all(re.fullmatch(r"[1-9]\d?", cell) for cell in numbers)
    return len(texts) >= min(2, len(places)) and any(own.role or own.name in known for own in headings)


def _way(values: Sequence[float]) -> int:
    """1 if they rise throughout, −1 if they fall, and else 0."""
    steps = [b - a for a, b in itertools.pairwise(values) if a != b]
    if 2 * len(steps) < len(values):
        return 0
    return 1 if min(steps) > 0 else -1 if max(steps) < 0 else 0


class _Parting:
    """`core` are the columns that most often hold a row's numbers."""

    def __init__(self, grid: Grid, core: Sequence[int], names: Collection[str]) -> None:
        self.grid, self.core, self.names = grid, core, names
        self.rows = [row for row in grid.rows if any(map(row.cell, core)) or row.is_comment]
        steps = Counter(b.line - a.line for a, b in itertools.pairwise(self.rows))
        usual = 2 if steps[2] > max(2, 4 * steps[1]) else 1  # some programs end each line twice
        self.after_gap = {b.line for a, b in itertools.pairwise(self.rows) if b.line - a.line > usual}

    def blocks(self) -> list[Block]:
        blocks: list[Block] = []
        between: list[Row] = []
        for is_data, group in itertools.groupby(self.rows, self._is_data):
            if not is_data:
                between = list(group)
                continue
            for run in self._runs(list(group)):
                if blocks and between and not self._starts_anew(blocks[-1], between, run):
                    self._bridge(blocks[-1], between, run)
                else:
                    blocks.append(Block(self._close(blocks[-1], between) if blocks else between, run))
                between = []
        if blocks:
            self._close(blocks[-1], between)
        self._add_side_rows(blocks)
        return blocks

    def _is_data(self, row: Row) -> bool:
        if row.is_comment:
            return False
        return row.number(self.core[0]) is not None or (
            self._has_numbers(row) and not any(map(row.has_text, self.core))
        )

    def _has_numbers(self, row: Row) -> bool:
        return any(row.number(place) is not None for place in self.core)

    def _leads(self, rows: Sequence[Row]) -> list[float]:
        return [value for row in rows if (value := row.number(self.core[0])) is not None]

    def _runs(self, rows: list[Row]) -> list[list[Row]]:
        """With only an empty line between them, two tables show by angles that start again, or by a few strays."""
        starts = [0]
        for n in (n for n, row in enumerate(rows) if n and row.line in self.after_gap and len(self.core) > 1):
            first, lead = starts[-1], rows[n].number(self.core[0])
            if lead is None or self._goes_on(rows[max(first, n - _LONG) : n], rows[n : n + _LONG]):
                continue
            is_last = len(rows) - n < _LONG or lead == rows[first].number(self.core[0])
            if (is_last and self._are_angles(rows[first:n])) or (n < _LONG and self._are_angles(rows[n:])):
                starts.append(n)
        return [rows[first:last] for first, last in itertools.pairwise([*starts, len(rows)])]

    def _are_angles(self, rows: Sequence[Row]) -> bool:
        leads = self._leads(rows)
        return len(leads) >= _LONG and abs(leads[-1] - leads[0]) >= _ANGLES and bool(_way(leads))

    def _goes_on(self, body: Sequence[Row], run: Sequence[Row]) -> bool:
        before, after = self._leads(body[-_LONG:]), self._leads(run[:_LONG])
        if not (before and after and len(before + after) > 2 and _way(before + after)):
            return False
        steps = [abs(b - a) for a, b in itertools.pairwise(before if before[1:] else after)]
        return abs(after[0] - before[-1]) <= 5 * max(steps)

    def _repeats(self, block: Block, row: Row) -> bool:
        own = [row.cell(place) for place in self.core]
        return any(own == [other.cell(place) for place in self.core] for other in block.above[-6:])

    def _is_head(self, row: Row) -> bool:
        """Among numbers it takes more than one known word, as "dial stuck" and "n/a" have."""
        if row.is_comment or not names_columns(row, self.core, self.names):
            return False
        cells = [row.cell(place) for place in self.core if row.cell(place)]
        roles = [read_heading(cell).role for cell in cells]
        return row.line in self.after_gap or "angle" in roles or len(set(filter(None, roles))) > 1

    def _starts_anew(self, block: Block, between: Sequence[Row], run: Sequence[Row]) -> bool:
        new = [row for row in between[-_LONG:] if not self._repeats(block, row)]
        heads = [row for row in new if self._is_head(row)]
        if self._goes_on(block.body, run) and not heads:
            return False
        is_steady = len(block.body) >= _LONG and bool(_way(self._leads(block.body[-1000:])))
        if heads or (is_steady and any(is_word(row.label) and not self._has_numbers(row) for row in between)):
            return True
        if len(new) < len(between[-_LONG:]):  # the same headings again: on a new page, or under a new title
            return is_steady or any(not re.search(r"(?i)page|seite|стр", row.label) for row in new)
        is_slight = len(block.body) < 3 and not any(map(self._is_head, block.above))
        if is_slight and names_columns(between[-1], self.core, self.names):
            return True  # those numbers stood above the headings
        has_gap = any(row.line in self.after_gap for row in between)
        return has_gap and any(is_word(row.label) and not row.is_comment for row in between)

    def _bridge(self, block: Block, between: Sequence[Row], run: Sequence[Row]) -> None:
        goes_on = self._goes_on(block.body, run)
        for row in between:
            if row.is_comment:
                continue
            is_label = len(self.core) > 1 and sum(bool(row.cell(n)) for n in self.core) == 1 and is_word(row.label)
            if self._repeats(block, row) or (is_label and not self._has_numbers(row)):
                block.doubtful += [] if goes_on else [row]
            else:
                block.body.append(row)
        block.body += run

    def _close(self, block: Block, below: Sequence[Row]) -> list[Row]:
        """Parts the block from its footer, and returns the rows that are left."""
        end = len(block.body)
        for n in range(end - 1, max(0, end - _LONG), -1):
            row = block.body[n]
            is_apart = row.line in self.after_gap and not row.cell(self.core[0])
            if is_apart or (self._sums_up(row) and n == end - 1):
                end = n
        block.doubtful += [row for row in block.body[end:][:1] if row.line not in self.after_gap]
        if end < len(block.body):
            del block.body[end:]
            return list(below)
        is_steady = len(block.body) > 2 and bool(_way(self._leads(block.body[-_LONG:])))
        for row in below:
            if row.is_comment:
                continue
            if self._is_head(row):
                break
            is_apart = row.line in self.after_gap and bool(re.search(r"[^\W\d_]{2}", row.label))
            if is_apart or self._sums_up(row) or self._is_footer(row, is_steady):
                has_figures = self._has_numbers(row) or len(self.core) == 1
                block.doubtful += [row] if has_figures and not (is_apart or self._sums_up(row)) else []
                break
            block.body.append(row)
        return [row for row in below if row.line > block.body[-1].line]

    def _sums_up(self, row: Row) -> bool:
        return is_word(row.label) and bool(SUMMARIES & set(name_of(row.label)))

    def _is_footer(self, row: Row, is_steady: bool) -> bool:
        if self._has_numbers(row):
            return is_steady and is_word(row.label) and not re.search(r"\d", row.label)
        words = len(re.findall(r"[^\W\d_]{2,}", row.label))
        if len(self.core) == 1:
            return words > 1 or row.label.lower() == "end"
        return is_word(row.label) or bool(re.search(r"[^\W\d_]{4}", row.label) and not ERROR.fullmatch(row.label))

    def _add_side_rows(self, blocks: Sequence[Block]) -> None:
        """Those with nothing in the core: a longer lobe beside it, a title to its left, or another column's unit."""
        inner = {row.line for row in self.rows}
        if len(inner) == len(self.grid.rows):
            return
        owners = {row.line: block for block in blocks for row in block.body}
        waiting, owner = list[Row](), None
        for row in self.grid.rows:
            if row.line in inner:
                owner = owners.get(row.line, owner if row.is_comment else None)
                if owner and waiting and row.line == owner.body[0].line:
                    owner.above += waiting
                waiting = [] if owner else waiting
            else:
                waiting.append(row)
                if owner:
                    owner.body.append(row)
        for block in blocks:
            block.above.sort()
            block.body.sort()
