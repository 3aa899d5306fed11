"""The loads on cams, and what they ask of the drive, as report keys. A linkage's are named as a cam's are."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from camcore.documents.table import Table
from camcore.drive import Drive
from camcore.units import figures, number, turn_degrees
from camkit.cams.loads import Loads
from camkit.schema.design import Driven
from camkit.schema.loads import Sizing
from camkit.studies.cam import AnyCam
from camkit.studies.loads import allowed_stress, in_rpm

# Each key's label, and the word for its null.
_LABELS = {
    "max_force_N": ("greatest contact force, N", ""),
    "min_force_N": ("least, N (negative: a pull, or the other wall)", ""),
    "peak_torque_N_m": ("peak torque on the cam, N·m", ""),
    "contact_stress_MPa": ("contact stress, MPa", "unbounded"),
    "lift_off_rpm": ("lifts off at, rpm", "never"),
    "least_preload_N": ("least preload, N", "none holds it"),
    "roller_life_h": ("roller's life, h", "unlimited"),
    "unbalance_N": ("the cam's own unbalance, N", ""),
    "natural_frequency_Hz": ("natural frequency, Hz", ""),
    "residual_vibration_mm": ("residual vibration, mm", ""),
    "elastic_max_force_N": ("elastic: greatest contact force, N", "unbounded"),
    "elastic_min_force_N": ("elastic: least, N", "unbounded"),
    "elastic_contact_stress_MPa": ("elastic: contact stress, MPa", "unbounded"),
    "elastic_deflection_mm": ("elastic: range of its deflection, mm", "unbounded"),
    "elastic_lift_off_rpm": ("elastic: lifts off at, rpm", "none found"),
    "elastic_least_preload_N": ("elastic: least preload, N", "none holds it"),
    "elastic_roller_life_h": ("elastic: roller's life, h", "unlimited"),
    "advised_preload_N": ("advised spring: preload, N", "none holds it"),
    "advised_spring_rate_N_mm": ("advised spring: rate, N/mm", "none holds it"),
}


def load_keys(name: str, loads: Loads, cam: AnyCam) -> dict[str, Any]:
    duty, rigid, design, torque = loads.duty, loads.rigid, cam.design, loads.torque
    keys: dict[str, Any] = {
        "motion": name,
        "max_force_N": rigid.most_force,
        "min_force_N": rigid.least_force,
        "peak_torque_N_m": rigid.torque,
        "rms_torque_N_m": torque.rms,
        "contact_stress_MPa": _finite(rigid.stress.value),
        "allowed_stress_MPa": allowed_stress(design, duty.train),
    }
    if duty.periodic:
        keys["energy_swing_J"] = torque.energy_swing
    if cam.is_whole:
        keys["unbalance_N"] = abs(sum(part.mass * part.inertia.center for part in cam.parts)) * duty.run.speed**2 / 1000
    if duty.run.is_open:
        preload, rate = loads.spring or (None, None)
        keys |= {"lift_off_rpm": in_rpm(design, loads.lift_off_speed), "least_preload_N": loads.least_preload()}
        keys |= {"advised_preload_N": preload, "advised_spring_rate_N_mm": rate}
    else:
        keys["wall_changes_deg"] = [turn_degrees(angle) for angle in loads.wall_changes]
    if duty.train.bearing:
        keys["roller_life_h"] = _finite(loads.roller_life())
    return keys | _elastic_keys(loads, design)


def _elastic_keys(loads: Loads, design: Driven) -> dict[str, Any]:
    if not loads.elastic:
        return {}
    peaks = loads.settled.peaks if loads.settled else None
    keys = {
        "natural_frequency_Hz": loads.elastic.train.frequency * loads.duty.speed / math.tau,
        "residual_vibration_mm": float(loads.vibration(np.ones(1))[0]),
        "elastic_max_force_N": peaks.most_force if peaks else None,
        "elastic_min_force_N": peaks.least_force if peaks else None,
        "elastic_contact_stress_MPa": _finite(peaks.stress.value) if peaks else None,
        "elastic_deflection_mm": loads.settled.deflection if loads.settled else None,
    }
    if loads.duty.run.is_open:
        keys["elastic_lift_off_rpm"] = in_rpm(design, loads.elastic_lift_off_speed)
        keys["elastic_least_preload_N"] = loads.least_preload(elastic=True)
    if loads.duty.train.bearing and peaks:
        keys["elastic_roller_life_h"] = _finite(loads.roller_life(elastic=True))
    return keys


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def load_table(loads: Sequence[Mapping[str, Any]], design: Driven, sizing: Sizing | None) -> Table:
    def cell(keys: Mapping[str, Any], name: str) -> str:
        if name not in keys:
            return ""
        return _LABELS[name][1] if keys[name] is None else figures(keys[name])

    sizing, title = sizing or Sizing.model_construct(), "Loads"
    if any("advised_preload_N" in keys for keys in loads):
        margin, rpm = number(sizing.spring_margin), figures(sizing.top_rpm or design.rpm, 6)
        title = f"Loads; the advised spring has a margin of {margin}% up to {rpm} rpm"
    rows = [
        (label, *(cell(keys, name) for keys in loads))
        for name, (label, _) in _LABELS.items()
        if any(name in keys for keys in loads)
    ]
    return Table(title, ("", *(keys["motion"] for keys in loads)), rows, 1)


def drive_keys(drive: Drive, sizing: Sizing | None, periodic: bool = True) -> dict[str, float | None]:
    """A flywheel evens out a whole turn, so a span has none."""
    torque, steadiness = drive.torque, (sizing or Sizing.model_construct()).steadiness
    mean = 0.0 if abs(torque.mean) < 1e-7 * torque.peak else torque.mean
    return {
        "peak_torque_N_m": torque.peak,
        "mean_torque_N_m": mean,
        "rms_torque_N_m": torque.rms,
        "peak_power_W": torque.peak * drive.speed,
        "mean_power_W": mean * drive.speed,
        "energy_swing_J": torque.energy_swing if periodic else None,
        "flywheel_kg_m2": drive.flywheel(steadiness) if periodic else None,
        "shaking_force_N": drive.shaking_force,
        "shaking_moment_N_m": drive.shaking_moment,
    }


def drive_meanings(sizing: Sizing | None, axis: str) -> dict[str, str]:
    steadiness = (sizing or Sizing.model_construct()).steadiness
    return {
        "peak_torque_N_m": "on the driving shaft",
        "mean_power_W": "with no friction",
        "flywheel_kg_m2": f"on that shaft, to keep the range of its speed within {number(100 * steadiness)}%",
        "shaking_force_N": "of all that moves but the cams themselves",
        "shaking_moment_N_m": f"about {axis}",
    }
