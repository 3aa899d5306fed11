"""Two designs side by side."""

import json
import math
import os
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import exports
from camcore.documents.chart import Chart
from camcore.documents.output import Output
from camcore.documents.table import Table
from camcore.units import turn_degrees
from camkit.documents.charts.comparison import either_name, motion_overlay, path_overlay, profile_overlay
from camkit.documents.comparison import comparison, motion_comparison
from camkit.documents.differences import changed_numbers, distance_table, key_table, motion_remarks, number_table
from camkit.files import Written
from camkit.named import Named
from camkit.results import Result
from camkit.saving import write_documents
from camkit.schema.design import Design
from camkit.schema.differences import differences, differing_files
from camkit.stamping import design_id
from camkit.studies.cam import CamStudy
from camkit.studies.comparison import overlay
from camkit.studies.linkage.motions import LinkageStudy
from camkit.studies.study import counterparts

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SIDES = "before", "after"


class Comparison:
    """What `compare` gives. The first design is `before`, and the second `after`; both are results."""

    def __init__(self, before: Result, after: Result) -> None:
        self.before, self.after = before, after
        self._keys = differences(before.design, after.design)
        self._overlay = overlay(before.study, after.study)
        self._numbers = changed_numbers(before.report.to_dict(), after.report.to_dict(), self._overlay)

    @property
    def tables(self) -> list[Table]:
        """What the command prints: the keys that differ, each motion's figures, other numbers, and distances."""
        old, was, new, now = self.before.study, self.before.report.motions, self.after.study, self.after.report.motions
        motions = comparison(old, was, new, now) if isinstance(old, CamStudy) and isinstance(new, CamStudy) else []
        done = {table.title for table in motions}
        reports = {own.name: own for own in was}, {own.name: own for own in now}
        for pair in self._overlay.motions:
            table = motion_comparison(*(reports[n][pair.names[n]] for n in (0, 1)))
            if not pair.is_whole:  # then neither is better
                table = replace(table, rows=[(*row[:-1], "") for row in table.rows])
            motions += [] if table.title in done else [table]
        tables = [key_table(self._keys), *motions, number_table(self._numbers), distance_table(self._overlay)]
        return [table for table in tables if table.rows]

    @property
    def remarks(self) -> list[str]:
        """What could not be compared, and what differs though no key shows it."""
        old, new = self.before.design, self.after.design
        remarks = [f"Both name {name}, but those two files differ." for name in differing_files(old, new)]
        if not self._keys:
            remarks.insert(0, "No key differs.")
        if old.units != new.units:
            remarks.append(
                "The two have different units, so the lengths among their keys are compared and shown in mm."
            )
        if others := self.after.study.other_branches(self.before.study.branches()):
            remarks.append(f"The two are put together on different branches at {', '.join(others)}.")
        remarks += [remark for pair in self._overlay.motions for remark in motion_remarks(pair)]
        for side, lone in zip(_SIDES, self._overlay.lone, strict=True):
            if lone:
                remarks.append(f"Not compared, since only {side} has it: {'; '.join(lone)}.")
        if any(getattr(own, "parts", None) for own in (old, new)):
            remarks.append("The outlines of links and pins are not compared.")
        return remarks

    def to_dict(self) -> dict[str, Any]:
        """As `camkit compare --json` prints it."""
        motions = [
            {
                **dict(zip(_SIDES, pair.names, strict=True)),
                "greatest_difference_mm": pair.difference,
                "angle_deg": None if pair.angle is None else turn_degrees(pair.angle),
            }
            for pair in self._overlay.motions
        ]
        profiles = [
            {
                **dict(zip(_SIDES, pair.names, strict=True)),
                "greatest_distance_mm": abs(pair.distance),
                "more_metal": _SIDES[pair.distance >= 0],
                "at_mm": [pair.at.real, pair.at.imag],
            }
            for pair in self._overlay.profiles
        ]
        numbers = [
            {
                "name": name,
                **{side: own if math.isfinite(own) else None for side, own in zip(_SIDES, both, strict=True)},
            }
            for name, *both in self._numbers
        ]
        return {
            "keys": json.loads(json.dumps([own._asdict() for own in self._keys], default=str)),
            "numbers": numbers,
            "motions": motions,
            "profiles": profiles,
            "greatest_distance_mm": self.greatest_distance_mm,
            "remarks": self.remarks,
            "before": self.before.report.to_dict(),
            "after": self.after.report.to_dict(),
        }

    @property
    def greatest_distance_mm(self) -> float | None:
        """From a point of any profile to its counterpart; None if none has one."""
        return max((abs(pair.distance) for pair in self._overlay.profiles), default=None)

    @cached_property
    def _charts(self) -> Mapping[str, Output]:
        labels = [
            f"{side}: {own.report.name[:24]}" for side, own in zip(_SIDES, (self.before, self.after), strict=True)
        ]
        makers = {f"motion-{pair.names[0]}": partial(motion_overlay, pair, labels) for pair in self._overlay.motions}
        if self._overlay.profiles:
            makers["profiles"] = partial(profile_overlay, self._overlay.profiles, labels)
        old, new = self.before.study, self.after.study
        if isinstance(old, LinkageStudy) and isinstance(new, LinkageStudy) and old.moves and new.moves:
            joints = counterparts(old.outputs, new.outputs)
            paths = [(either_name(own), old.assembled.path(own[0]), new.assembled.path(own[1])) for own in joints]
            makers |= {"paths": partial(path_overlay, paths, labels)} if paths else {}
        return Named("figure", {name: Output(Chart, f"compare-{name}", make) for name, make in makers.items()})

    @property
    def figures(self) -> list[str]:
        """The names that `figure` takes."""
        return list(self._charts)

    def figure(self, name: str) -> "Figure":
        return exports.figure(self._charts[name].make())

    def write(self, folder: str | os.PathLike[str]) -> Written:
        """The pictures, and compare.json."""
        designs = self.before.design, self.after.design
        texts = {"compare.json": json.dumps(self.to_dict(), indent=2, ensure_ascii=False, allow_nan=False) + "\n"}
        outputs = list(self._charts.values())
        return write_documents(Path(folder), outputs, "compare", list(map(design_id, designs)), designs, texts)

    def __str__(self) -> str:
        reports = zip(_SIDES, (self.before.report, self.after.report), strict=True)
        verdicts = "\n".join(f"{side}: {report.name}. {report.verdict}" for side, report in reports)
        return "\n\n".join([verdicts, *map(str, self.tables), *self.remarks])

    def __repr__(self) -> str:
        return f"<Comparison of {self.before.report.name} and {self.after.report.name}>"


def compare(before: Design | Result, after: Design | Result) -> Comparison:
    """Of any two designs, or of their results."""
    for own in (before, after):
        if not isinstance(own, Design | Result):
            raise TypeError(f"compare takes designs or results, not {type(own).__name__}. For a file, use load first.")
    return Comparison(*(own.solve() if isinstance(own, Design) else own for own in (before, after)))
