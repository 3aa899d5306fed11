"""The result of a check."""

import json
from collections.abc import Iterable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

import exports
from camcore.documents.table import Table
from camcore.findings import Finding, Unchecked
from camcore.units import MILLIMETRES, Units
from camkit.documents import display
from camkit.documents.section import MotionReport, Section

FORMAT = 1


@dataclass(frozen=True)
class Report:
    """What `check` found. `to_dict` gives the content of report.json, and `str` what the command prints."""

    kind: str
    name: str
    parameters: Mapping[str, Any]
    motions: Sequence[MotionReport]
    findings: Sequence[Finding]
    details: Mapping[str, Any] = field(default_factory=dict)  # further keys, which depend on the kind
    _units: Units = field(default=MILLIMETRES, repr=False, compare=False)
    _sections: Sequence[Section] = field(default=(), repr=False, compare=False)
    unchecked: Sequence[Mapping[str, str]] = field(default=(), kw_only=True)  # each has "what" and "needs"

    @property
    def ok(self) -> bool:
        """True unless a finding is an error."""
        return all(finding.severity != "error" for finding in self.findings)

    @property
    def verdict(self) -> str:
        """One line: whether it is sound, how many errors, jumps and warnings it has, and its largest jump."""
        limit = next((section.jump_limit for section in self._sections if section.motions), None)
        return display.verdict(self.findings, self.motions, limit)

    @property
    def caveat(self) -> str:
        """One line: what the verdict does not cover, and what would have it checked. It may be empty."""
        return display.caveat(self.unchecked)

    @property
    def shown_findings(self) -> list[Finding]:
        """For a person to read: errors first, with no jump that keeps its limit, and long runs cut short."""
        return display.shown_findings(self.findings)

    @property
    def tables(self) -> list[Table]:
        """For a person to read: rounded, and in the design's units."""
        meanings = {key: meaning for section in self._sections for key, meaning in section.meanings.items()}
        drive = {key: value for section in self._sections for key, value in section.drive.items()}
        others = {key: value for key, value in self.parameters.items() if key not in drive}
        tables = [
            display.quantities("Dimensions", others, meanings, self._units),
            display.peaks(self.motions, self._units),
            *map(display.jumps, self.motions),
            *(make() for section in self._sections for make in section.tables),
            display.quantities("Drive", drive, meanings, self._units, 4),
        ]
        return [table for table in tables if table.rows]

    def to_dict(self) -> dict[str, Any]:
        """A copy, which the caller may change."""
        return deepcopy(self._keys())

    def _keys(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "kind": self.kind,
            "name": self.name,
            "ok": self.ok,
            "parameters": dict(self.parameters),
            "motions": [_motion_keys(motion) for motion in self.motions],
            "findings": [_given(vars(finding), always="angle_deg") for finding in self.findings],
            "unchecked": [dict(item) for item in self.unchecked],
            **self.details,
        }

    def to_json(self) -> str:
        return json.dumps(self._keys(), indent=2, ensure_ascii=False, allow_nan=False) + "\n"

    def to_html(self) -> str:
        """A fragment, as a notebook shows it."""
        return exports.notebook_html(
            report=self, verdict=self.verdict, tables=self.tables, findings=self.shown_findings
        )

    def __str__(self) -> str:
        findings = "".join(f"{own.severity} [{own.code}] {own.message}\n" for own in self.shown_findings)
        heading = f"{self.name} ({self.kind})\n{self.verdict}\n{self.caveat}".rstrip()
        return "\n\n".join([heading, *map(str, self.tables), findings])

    def _repr_html_(self) -> str:
        return self.to_html()


def report_of(
    kind: str,
    name: str,
    units: Units,
    sections: Sequence[Section],
    findings: Iterable[Finding],
    unchecked: Iterable[Unchecked],
) -> Report:
    parameters = {key: value for section in sections for key, value in {**section.parameters, **section.drive}.items()}
    details = {key: value for section in sections for key, value in section.details.items()}
    motions = [motion for section in sections for motion in section.motions]
    once = [item._asdict() for item in dict.fromkeys(unchecked)]
    return Report(kind, name, parameters, motions, list(findings), details, units, sections, unchecked=once)


def _motion_keys(motion: MotionReport) -> dict[str, Any]:
    keys = {name: value for name, value in vars(motion).items() if name not in ("jumps", "details")}
    return {**keys, "jumps": [_given(vars(jump)) for jump in motion.jumps], **motion.details}


def _given(keys: Mapping[str, Any], always: str = "") -> dict[str, Any]:
    return {name: value for name, value in keys.items() if value is not None or name == always}
