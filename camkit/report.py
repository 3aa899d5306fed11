"""The result of a check. Every key carries its unit; values are never rounded and never NaN."""

import io
import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import TYPE_CHECKING, Any

from camcore.documents.table import Table
from camcore.findings import Finding
from camcore.units import MILLIMETRES, Units, by_time, turn_degrees

if TYPE_CHECKING:
    from camcore.motion import Jump
    from exports import Output

FORMAT = 1


@dataclass(frozen=True)
class JumpReport:
    angle_deg: float
    before_m_s2: float
    after_m_s2: float
    size_m_s2: float
    step: int | None = None  # of a carrier, counted from 1

    @classmethod
    def of(cls, jump: "Jump", speed: float, step: int | None = None) -> "JumpReport":
        before, after = jump.before * by_time(2, speed), jump.after * by_time(2, speed)
        return cls(turn_degrees(jump.angle), before, after, after - before, step)


@dataclass(frozen=True)
class MotionReport:
    name: str
    stroke_mm: float
    peak_velocity_m_s: float
    peak_acceleration_m_s2: float
    peak_pressure_angle_deg: float
    jumps: Sequence[JumpReport]
    details: Mapping[str, Any] = field(default_factory=dict)  # further keys, which depend on the kind


@dataclass(frozen=True)
class Presentation:
    """What a kind adds so that a person can read its report."""

    units: Units = MILLIMETRES
    meanings: Mapping[str, str] = field(default_factory=dict)  # of the parameters
    tables: Callable[[], Sequence[Table]] = tuple


@dataclass(frozen=True)
class Addition:
    """What an optional table of a design, such as [parts], adds to its report and its files."""

    findings: Sequence[Finding] = ()
    parameters: Mapping[str, Any] = field(default_factory=dict)
    details: Mapping[str, Any] = field(default_factory=dict)
    tables: Sequence[Table] = ()
    outputs: Callable[[str], Iterable["Output"]] = lambda stamp: ()


@dataclass(frozen=True)
class Report:
    """What `check` found. `to_dict` gives the content of report.json."""

    kind: str
    name: str
    parameters: Mapping[str, Any]
    motions: Sequence[MotionReport]
    findings: Sequence[Finding]
    details: Mapping[str, Any] = field(default_factory=dict)  # further keys, which depend on the kind
    _presentation: Presentation = field(default_factory=Presentation, repr=False, compare=False)
    _additions: Sequence[Addition] = field(default=(), repr=False, compare=False)

    def _plus(self, *additions: Addition) -> "Report":
        return replace(
            self,
            parameters={**self.parameters, **{k: v for a in additions for k, v in a.parameters.items()}},
            findings=[*self.findings, *(finding for addition in additions for finding in addition.findings)],
            details={**self.details, **{k: v for a in additions for k, v in a.details.items()}},
            _additions=(*self._additions, *additions),
        )

    @property
    def ok(self) -> bool:
        """True unless a finding is an error."""
        return all(finding.severity != "error" for finding in self.findings)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "kind": self.kind,
            "name": self.name,
            "ok": self.ok,
            "parameters": dict(self.parameters),
            "motions": [_motion_keys(motion) for motion in self.motions],
            "findings": [_given(vars(finding), always="angle_deg") for finding in self.findings],
            **self.details,
        }

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=2, ensure_ascii=False, allow_nan=False) + "\n"

    def __str__(self) -> str:
        text = io.StringIO()
        import_module("camkit.terminal").print_report(self, text)
        return text.getvalue()

    def _repr_html_(self) -> str:
        return import_module("camkit.display").report_html(self)


def _motion_keys(motion: MotionReport) -> dict[str, Any]:
    keys = {name: value for name, value in vars(motion).items() if name not in ("jumps", "details")}
    return {**keys, "jumps": [_given(vars(jump)) for jump in motion.jumps], **motion.details}


def _given(keys: Mapping[str, Any], always: str = "") -> dict[str, Any]:
    return {name: value for name, value in keys.items() if value is not None or name == always}
