"""A four-bar or a slider-crank, solved by the law of cosines from the keys of its file."""

import tomllib

import numpy as np


class Bar:
    def __init__(self, keys):
        self.keys, self.unit = keys, 25.4 if keys.get("units") == "inch" else 1
        self.ground = {name: complex(*point) * self.unit for name, point in keys["ground"].items()}
        self.groups = {group["joint"]: group for group in keys["group"]}

    @classmethod
    def read(cls, path):
        return cls(tomllib.loads(path.read_text("utf-8")))

    def _pins(self, degrees, side):
        crank, dyad = self.groups["A"], self.groups["B"]
        turned = crank["phase"] + np.asarray(degrees) * (-1 if self.keys.get("rotation") == "cw" else 1)
        a = self.ground["O"] + self.unit * crank["length"] * np.exp(1j * np.radians(turned))
        if dyad["type"] == "RRP":
            rod, way = self.unit * dyad["length"], np.sign(self.ground["H"] - self.ground["G"])
            slope = np.arcsin(dyad["offset"] * self.unit / rod - ((a - self.ground["G"]) / way).imag / rod)
            return a, a + rod * way * (side * np.cos(slope) + 1j * np.sin(slope))
        (coupler, rocker), chord = self.unit * np.array(dyad["lengths"]), self.ground["Q"] - a
        corner = np.arccos((coupler**2 + abs(chord) ** 2 - rocker**2) / (2 * coupler * abs(chord)))
        return a, a + coupler * np.sign(chord) * np.exp(1j * side * corner)

    def at(self, degrees):
        near = complex(*self.groups["B"]["near"]) * self.unit
        a, b = self._pins(degrees, min((1, -1), key=lambda side: abs(self._pins(0, side)[1] - near)))
        points = {
            name: a + np.sign(b - a) * self.unit * own["length"] * np.exp(1j * np.radians(own["angle"]))
            for name, own in self.groups.items()
            if own["type"] == "point"
        }
        return {"A": a, "B": b, **points}

    def directions(self, degrees):
        joints = self.at(degrees)
        return np.degrees(np.angle(joints["U"] - joints["T"]))

    def output(self, degrees):
        """The rocker's angle in degrees, or the slider's travel."""
        b = self.at(degrees)["B"]
        if "Q" in self.ground:
            return np.degrees(np.unwrap(np.angle(b - self.ground["Q"])))
        return (b / np.sign(self.ground["H"] - self.ground["G"])).real

    def least_transmission(self):
        joints = self.at(np.arange(3600) / 10)
        across = joints["B"] - self.ground["Q"] if "Q" in self.ground else 1j * (self.ground["H"] - self.ground["G"])
        return np.degrees(np.arcsin(np.abs(np.sign((joints["B"] - joints["A"]) / across).imag))).min()


def random_bar(random, slides):
    """Whose crank goes round, with a transmission angle over 33°."""
    while True:
        crank, coupler, rocker, frame = random.uniform(10, 100, 4).tolist()
        o, way = complex(*random.uniform(-30, 30, 2)), np.exp(1j * random.uniform(0, 6.3))
        second = {"G": o, "H": o + 50 * way} if slides else {"Q": o + frame * way}
        dyad = {"type": "RRR", "from": ["A", "Q"], "lengths": [coupler, rocker]}
        if slides:
            dyad = {"type": "RRP", "from": "A", "length": coupler, "guide": ["G", "H"], "offset": rocker - 55}
        points = [
            {"joint": name, "length": random.uniform(20, 70), "angle": random.uniform(-180, 180)} for name in "TU"
        ]
        bar = Bar({
            "kind": "linkage", "rpm": 60, "rotation": str(random.choice(["ccw", "cw"])),
            "ground": {name: [own.real, own.imag] for name, own in {"O": o, **second}.items()},
            "group": [
                {"type": "crank", "joint": "A", "center": "O", "length": crank, "phase": random.uniform(-180, 180)},
                {"joint": "B", "near": random.uniform(-99, 99, 2).tolist(), **dyad},
                *({"type": "point", "from": ["A", "B"], **own} for own in points),
            ],
        })  # fmt: skip
        with np.errstate(invalid="ignore"):
            if bar.least_transmission() > 33:
                b = complex(bar.at(0)["B"])
                bar.groups["B"]["near"] = [b.real, b.imag]
                return bar
