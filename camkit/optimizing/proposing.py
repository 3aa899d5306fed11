"""Proposes linkages from a design that holds only requirements, each as a design of its own."""

import math
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

import numpy as np
import tomlkit

from camcore.documents.chart import Chart
from camcore.documents.table import Table
from camcore.errors import NothingFitsError
from camcore.units import figures, number
from camkit.documents.charts.synthesis import proposal_chart
from camkit.documents.synthesis import figures_of, passing_tables
from camkit.optimizing.method import Method
from camkit.results import Progress, Result
from camkit.schema.design import Design, data_of, derived, title_of, units_of
from camkit.schema.linkage import LinkageDesign
from camkit.studies.cam import STEEP_LINK
from camkit.studies.linkage.aims import Problem
from camkit.studies.linkage.motions import LinkageStudy
from camkit.studies.linkage.proposed import ProposedLinkage
from camkit.studies.linkage.requirements import brief_of
from linkages.synthesis.bars import Column, FourBars, SliderCranks
from linkages.synthesis.proposals import STAGES, Proposal, Proposer

# Where the design sets no limit, and nothing within the usual one will do.
_STEEPEST, _LONGER = math.radians(80), 3
_MOST_CHECKED = 80  # if they keep failing their checks, as in a region that must stay free


class _Proposed(NamedTuple):
    proposal: Proposal
    result: Result
    problem: Problem  # its objectives, as any linkage is measured by them


class Proposing(Method):
    def __init__(self, design: Design, in_mm: LinkageDesign) -> None:
        assert in_mm.optimize and in_mm.optimize.propose
        self._design, self._in_mm, self._table = design, in_mm, in_mm.optimize.propose
        self._brief, self.most_designs = brief_of(in_mm), self._table.count
        self._proposer = Proposer(self._brief, self._table.tolerance / 100, in_mm.optimize.seed)
        self._chosen: list[_Proposed] = []

    def ranking(self) -> Table:
        return Table("Sensitivity", ("parameter",), [])

    def run(self, advance: Progress, cores: int) -> None:
        proposer, done = self._proposer, count(1)

        def step() -> None:
            advance("looking for linkages", next(done), 2 * STAGES + 1)

        proposer.search(self._brief, step)
        wider, (shortest, longest) = self._brief, self._brief.lengths
        if self._in_mm.limits.pressure_angle is None:
            wider = replace(wider, pressure=_STEEPEST)
        if self._table.lengths is None:
            wider = replace(wider, lengths=(shortest / _LONGER, longest * _LONGER))
        if wider is not self._brief and all(own.miss > proposer.tolerance for own in proposer.found):
            usual = len(proposer.found)
            proposer.search(wider, step)
            # One that is steeper or larger is only worth that if it does what is asked.
            if usual:
                proposer.found[usual:] = [own for own in proposer.found[usual:] if own.miss <= proposer.tolerance]

    def designs(self) -> list[Design]:
        """Those that fail their check come last."""
        checked: list[_Proposed] = []
        for proposal in self._proposer.ranked(_MOST_CHECKED):
            sound = [own.proposal for own in checked if own.result.report.ok]
            if len(sound) < self.most_designs and self._proposer.is_new(proposal, sound):
                result = derived(self._design, self._text(proposal)).solve()
                assert isinstance(result.study, LinkageStudy) and result.study.design.optimize
                checked.append(_Proposed(proposal, result, Problem(result.study, result.study.design.optimize)))
        if not checked:
            raise NothingFitsError(
                f"No {self._table.type} was found whose crank goes round within these limits. Widen "
                f"optimize.propose.{self._room}, or raise limits.pressure_angle. Nothing was written."
            )
        self._chosen = []
        for own in sorted(checked, key=lambda own: not own.result.report.ok):
            others = [other.proposal for other in self._chosen]
            if len(others) < self.most_designs and self._proposer.is_new(own.proposal, others):
                self._chosen.append(own)
        return [own.result.design for own in self._chosen]

    @property
    def _room(self) -> str:
        return "pivots or lengths" if self._table.pivots else "lengths"

    @property
    def is_met(self) -> bool:
        """As with a limit, a miss is only an error past a tolerance that the design sets itself."""
        is_set = "tolerance" in self._table.model_fields_set
        return not (is_set and self._chosen and self._chosen[0].proposal.miss > self._proposer.tolerance)

    def _text(self, proposal: Proposal) -> str:
        data, linkage = data_of(self._design), ProposedLinkage(self._brief, proposal.row, units_of(self._in_mm))
        objectives = data.pop("optimize")["objective"]
        for own in objectives:
            own |= {"link": ["T", "U"]} if "poses" in own else {"joint": "T" if "points" in own else "B"}
            own |= {"ordered": True} if "points" in own and "angles" not in own else {}
        if self._in_mm.limits.pressure_angle is None and proposal.pressure <= self._brief.pressure:
            data["limits"] = {"pressure_angle": STEEP_LINK, **data.get("limits", {})}  # so that a new fit keeps it
        keys = {name: data.pop(name) for name in list(data) if not isinstance(data[name], dict | list)}
        keys |= {"outputs": data.pop("outputs", ["B", "T"] if self._brief.guidance else ["B"])}
        keys |= {"ground": linkage.ground(), "group": linkage.groups(), **data}
        keys |= {"optimize": {"generations": 0, "free": _a_line_each(linkage.free()), "objective": objectives}}
        return f"# A {self._table.type} proposed for {title_of(self._design)}.\n{tomlkit.dumps(keys)}"

    def changes(self) -> list[Table]:
        if not self._chosen:
            return []
        columns = [self._column(own) for own in self._chosen]
        rows = [(name, *(column[name] for column in columns)) for name in columns[0]]
        heading = ("proposal", *(str(n + 1) for n in range(len(columns))))
        best = self._chosen[0].problem
        return [
            Table("Proposals, the best first", heading, rows, 1),
            *passing_tables(best, best.start, " of the first"),
        ]

    def _column(self, proposed: _Proposed) -> dict[str, str]:
        (row, miss, pressure), report, units = proposed.proposal, proposed.result.report, units_of(self._in_mm)
        bars, symbol = self._brief.bars(row), units.symbol

        def size(length: Any) -> str:
            return number(float(np.ravel(length)[0]) / units.mm, units.decimals - 1)

        def place(point: Any) -> str:
            return f"{size(point.real)}, {size(point.imag)}"

        cells = {"meets the requirements": "yes" if miss <= self._proposer.tolerance else "NO"}
        cells["largest miss, % of its size"] = number(100 * miss, 3)
        cells |= figures_of(proposed.problem, proposed.problem.start, 4)
        cells["least transmission angle, °"] = number(90 - math.degrees(pressure), 1)
        cells |= {f"crank, {symbol}": size(bars.crank), f"coupler, {symbol}": size(bars.coupler)}
        if isinstance(bars, FourBars):
            cells |= {f"rocker, {symbol}": size(bars.rocker), f"frame, {symbol}": size(bars.frame)}
            cells |= {f"O, {symbol}": place(bars.o), f"Q, {symbol}": place(bars.q)}
            cells["class"] = report.details["loops"][0]["class"].removeprefix("Grashof ")
        elif isinstance(bars, SliderCranks):
            cells |= {f"offset, {symbol}": size(bars.offset), f"O, {symbol}": place(bars.o)}
            cells["guide's direction, °"] = number(math.degrees(row[Column.GUIDE]) % 360, 1)
        return cells | {"verdict": "sound" if report.ok else "NOT SOUND"}

    def remarks(self) -> list[str]:
        remarks = []
        if self._chosen and (miss := self._chosen[0].proposal.miss) > self._proposer.tolerance:
            remarks.append(
                f"The best proposal does not meet the requirements: it misses by {figures(100 * miss, 3)}% of their "
                f"size, and optimize.propose.tolerance is {self._table.tolerance:g}%. Wider {self._room}, or a "
                "higher limits.pressure_angle, may let one come nearer."
            )
        if 0 < len(self._chosen) < self.most_designs:
            remarks.append(f"Only {len(self._chosen)} of the {self.most_designs} wanted were found to be distinct.")
        return remarks

    def chart(self) -> Chart:
        notes = []
        for (_, miss, pressure), result, _ in self._chosen:
            faults = [f"misses by {figures(100 * miss, 2)}%"] if miss > self._proposer.tolerance else []
            faults += [] if result.report.ok else ["NOT SOUND"]
            notes.append("; ".join([f"transmission ≥ {math.floor(90 - math.degrees(pressure))}°", *faults]))
        title = f"{title_of(self._design)}, turning {self._in_mm.rotation}"
        return proposal_chart(title, [own.problem for own in self._chosen], notes, self._brief.region)


def _a_line_each(tables: list[dict[str, Any]]) -> Any:
    lines = tomlkit.array().multiline(True)
    for keys in tables:
        lines.append(table := tomlkit.inline_table())
        table.update(keys)
    return lines
