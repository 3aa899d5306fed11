"""Materials. The values are typical handbook figures; a design may state its own."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Material:
    name: str
    density: float  # kg/m³
    modulus: float  # MPa
    poisson: float
    strength: float  # MPa, at yield or, if brittle, at fracture
    contact_stress: float  # MPa, the Hertz pressure that its working surface bears for a long life
    hardness: str = ""  # the drawing's note for the working surface

    def mass(self, volume: float) -> float:
        """In kg, of a volume in mm³."""
        return self.density * volume * 1e-9


MATERIALS = {
    material.name: material
    for material in (
        Material("steel", 7850, 206_000, 0.3, 340, 1100, "harden to 50–55 HRC"),
        Material("case-hardened-steel", 7850, 206_000, 0.3, 590, 1400, "case-harden to 58–62 HRC"),
        Material("tool-steel", 7800, 210_000, 0.3, 1400, 1500, "harden to 58–62 HRC"),
        Material("stainless-steel", 7900, 200_000, 0.3, 210, 450, "150–215 HB, as supplied"),
        Material("cast-iron", 7200, 110_000, 0.26, 250, 400, "190–240 HB, as cast"),
        Material("bronze", 8800, 100_000, 0.34, 150, 300, "90 HB or harder, as supplied"),
        Material("brass", 8470, 97_000, 0.34, 200, 250, "90 HB or harder, as supplied"),
        Material("aluminium", 2700, 70_000, 0.33, 250, 200, "90 HB or harder, as supplied"),
        Material("acetal", 1410, 2900, 0.35, 65, 40, "no heat treatment"),
    )
}
