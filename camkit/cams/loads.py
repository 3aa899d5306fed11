"""What the follower's mass, spring and work do to the cam: forces, stress, lift-off and vibration."""

import math
from collections.abc import Iterator
from importlib import import_module
from typing import Any

import numpy as np

from camcore.arrays import Floats, Indices
from camcore.documents.table import Table
from camcore.findings import Finding
from camcore.peaks import Peak, find_peaks
from camcore.standards.materials import Material
from camcore.units import figures, number, turn_degrees, within
from camkit.cams.envelope import contact, wall_bends
from camkit.cams.followers import Roller
from camkit.cams.run import CamStudy, Run, working_prism
from camkit.cams.tables import CamDesign
from camkit.cams.vibration import residual
from camkit.design.common import find_material
from camkit.report import Addition

_CORNER = 1e5  # 1/mm; a surface that bends more sharply has a corner
_NO_FORCE = 1e-9  # N


def hertz(force: Any, width: float, curvature: Any, first: Material, second: Material) -> Any:
    """The peak pressure of a line contact, MPa. `curvature` is the sum of both surfaces'."""
    modulus = 1 / sum((1 - material.poisson**2) / material.modulus for material in (first, second))
    return np.sqrt(np.abs(force) * modulus * curvature / (math.pi * width))


class Loaded:
    def __init__(self, design: CamDesign, run: Run, material: Material, width: float) -> None:
        """`width` is that of the working surface."""
        assert design.load
        self.design, self.load, self.run, self.width = design, design.load, run, design.load.width or width
        self.materials = material, find_material(self.load.material, design.materials, "load.material")
        self.is_open = not (run.in_groove or run.mate or getattr(run.follower, "opening", None))
        self.keys = self._keys()

    def _terms(self, pieces: Indices, angles: Floats) -> tuple[Floats, Floats, Floats]:
        """The push that the follower needs along its path, as the factors of ω², ω and 1."""
        load, (s, v, a, _, _) = self.load, self.run.motion.evaluate(pieces, angles)
        working = within(np.degrees(angles), load.during)
        return load.mass * a / 1000, load.damping * v / 1000, load.preload + load.spring_rate * s + load.force * working

    def push(self, pieces: Indices, angles: Floats) -> Floats:
        inertia, damping, steady = self._terms(pieces, angles)
        return (inertia * self.run.speed + damping) * self.run.speed + steady

    def at(self, pieces: Indices, angles: Floats) -> tuple[Floats, Floats, Floats]:
        """Contact force (negative on the outer wall), torque, and Hertz pressure, which is infinite at a corner."""
        run, push = self.run, self.push(pieces, angles)
        state = run.motion.evaluate(pieces, angles)
        touch = contact(run.follower, run.sense, state)
        (inner, outer), back_lever = wall_bends(touch, run.follower, run.half_width), touch.lever
        if run.mate:
            other = contact(run.follower, run.mate.sense, run.mate.motion.evaluate(pieces, angles))
            outer, back_lever = wall_bends(other, run.follower, run.half_width)[0], other.lever
        push = np.maximum(push, 0) if self.is_open else push
        force = push / np.abs(np.where(push >= 0, touch.lever, back_lever))
        own = 1 / max(run.follower.radius, 1e-10) if isinstance(run.follower, Roller) else 0.0
        curvature = own + np.where(push >= 0, inner, outer)
        stress = hertz(force, self.width, np.maximum(curvature, 0), *self.materials)
        return (
            force,
            push * state.v / 1000,
            np.where((curvature > _CORNER) & (np.abs(force) > _NO_FORCE), np.inf, stress),
        )

    def _quantities(self, pieces: Indices, angles: Floats) -> list[Floats]:
        force, torque, stress = self.at(pieces, angles)
        inertia, damping, steady = self._terms(pieces, angles)
        # The push is zero at the speed whose inverse is this root.
        room, held = damping**2 - 4 * inertia * steady, np.maximum(steady, 1e-12)
        slowness = np.where(room >= 0, (np.sqrt(np.abs(room)) - damping) / (2 * held), 0)
        slowness = np.where(
            steady <= 0, np.where((steady < 0) | (inertia < -1e-12) | (damping < -1e-12), 1e12, 0), slowness
        )
        return [force, -force, np.abs(torque), np.minimum(stress, 1e12), -self.push(pieces, angles), slowness]

    def _keys(self) -> dict[str, Any]:
        run, load = self.run, self.load
        self.peaks = most, least, torque, stress, pull, slowness = find_peaks(run.motion.breaks, self._quantities)
        keys = {
            "motion": run.name,
            "max_force_N": most.value,
            "min_force_N": -least.value + 0.0,
            "peak_torque_N_m": torque.value,
            "contact_stress_MPa": stress.value if stress.value < 1e12 else None,
            "allowed_stress_MPa": self.design.limits.contact_stress or min(m.contact_stress for m in self.materials),
        }
        if self.is_open:
            speed = 1 / slowness.value if slowness.value > 0 else None
            keys["lift_off_rpm"] = speed and round(speed / run.speed * self.design.rpm, 6)
            keys["least_preload_N"] = max(0.0, load.preload + pull.value)
        else:
            keys["wall_changes_deg"] = [turn_degrees(angle) for angle in self._wall_changes()]
        if load.stiffness:
            keys["natural_frequency_Hz"] = load._natural / math.tau
            keys["residual_vibration_mm"] = float(residual(run.motion, np.array([load._natural / run.speed]))[0])
        return keys

    def _wall_changes(self) -> list[float]:
        motion = self.run.motion
        inner = np.linspace(0, 1, 66)[1:-1]
        angles = (motion.breaks[:-1, None] + np.diff(motion.breaks)[:, None] * inner).ravel()
        push = self.push(*motion.locate(angles))
        angles, signs = angles[np.abs(push) > _NO_FORCE], np.sign(push[np.abs(push) > _NO_FORCE])
        rows = np.flatnonzero(signs != np.roll(signs, 1))
        low, high = angles[rows - 1] - math.tau * (rows == 0), angles[rows]
        for _ in range(40 if len(rows) else 0):
            middle = (low + high) / 2
            changed = self.push(*motion.locate(middle)) * signs[rows] > 0
            low, high = np.where(changed, low, middle), np.where(changed, middle, high)
        return sorted(np.radians(np.degrees(high).round(6) % 360).tolist())

    def findings(self) -> Iterator[Finding]:
        keys, run, limit = self.keys, self.run, self.design.limits.contact_stress

        def finding(severity: Any, code: str, peak: Peak, message: str) -> Finding:
            degrees = turn_degrees(peak.angle)
            return Finding(severity, code, message.replace("@", run.where(peak.piece, degrees), 1), degrees, run.name)

        stress, allowed = keys["contact_stress_MPa"], keys["allowed_stress_MPa"]
        if stress is None or stress > allowed:
            against = f"limits.contact_stress is {allowed:g}" if limit else f"these materials bear {allowed:g}"
            said = "is unbounded @, where a corner or an edge bears the load. Round it"
            if stress:
                said = f"reaches {figures(stress)} MPa @; {against}. Use a wider or larger cam, or harder metal"
            yield finding(
                "error" if limit else "warning", "contact-stress", self.peaks[3], f"The contact stress {said}."
            )
        if self.is_open and self.peaks[4].value > _NO_FORCE:
            message = (
                f"The follower leaves the cam @: it lifts off above {figures(keys['lift_off_rpm'] or 0)} rpm. With "
                f"this "
                f"spring rate, a load.preload over {number(math.ceil(10 * keys['least_preload_N']) / 10)} N prevents "
                f"it."
            )
            yield finding("error", "lift-off", self.peaks[4], message)
        if changes := keys.get("wall_changes_deg"):
            listed = ", ".join(f"{angle:.1f}°" for angle in changes[:6]) + (", …" if changes[6:] else "")
            message = f"The force on {run.name} changes walls {len(changes)} times, at {listed}; play knocks there."
            yield Finding("note", "wall-change", message, changes[0], run.name)


def with_loads(design: CamDesign, study: CamStudy) -> Addition:
    assert study.part
    surfaces = [working_prism(study.part, run) for run in study.runs]
    runs = [
        Loaded(design, run, study.part.material, s.top - s.bottom) for run, s in zip(study.runs, surfaces, strict=True)
    ]

    def cell(name: str, keys: dict[str, Any]) -> str:
        missing = "unbounded" if name == "contact_stress_MPa" else "never"
        return "" if name not in keys else missing if keys[name] is None else figures(keys[name])

    labels = {
        "max_force_N": "greatest contact force, N",
        "min_force_N": "least, N (negative on the other wall)",
        "peak_torque_N_m": "peak torque on the cam, N·m",
        "contact_stress_MPa": "contact stress, MPa",
        "lift_off_rpm": "lifts off at, rpm",
        "least_preload_N": "least preload, N",
        "natural_frequency_Hz": "natural frequency, Hz",
        "residual_vibration_mm": "residual vibration, mm",
    }
    rows = [(label, *(cell(name, run.keys) for run in runs)) for name, label in labels.items() if name in runs[0].keys]
    return Addition(
        [finding for run in runs for finding in run.findings()],
        details={"loads": [run.keys for run in runs]},
        tables=[Table("Loads", ("", *(run.run.name for run in runs)), rows, 1)],
        outputs=lambda stamp: import_module("camkit.cams.load_diagrams").outputs(runs),
    )
