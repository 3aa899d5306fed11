"""A linkage's joints at any angles, as arrays."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from camcore.arrays import Floats, Points
from camcore.errors import DesignError
from camcore.units import by_time
from camkit.motions import checked_radians
from camkit.named import Named
from camkit.studies.study import Kinematics
from linkages.kinematics.jets import Jet, Value, as_jet, position
from linkages.kinematics.shaft import Shaft


class JointValues:
    """Each array has the shape of the angles, and holds NaN wherever the linkage cannot close."""

    __slots__ = ("_shaft", "_speed", "_value")

    def __init__(self, value: Value, shaft: Shaft, speed: float) -> None:
        self._value, self._shaft, self._speed = value, shaft, speed

    def _whole(self, points: Any) -> Points:
        """A fixed joint is a single number."""
        shape = self._shaft.angles.shape
        return points if np.shape(points) == shape else np.full(shape, points, complex)

    def _rate(self, order: int) -> Points:
        if not self._shaft.derivatives:
            raise DesignError("These values were asked for with rates=False, so they hold only x_mm and y_mm.")
        jet = as_jet(self._value)
        return self._whole(jet.v if order == 1 else jet.a) * by_time(order, self._speed)

    @property
    def x_mm(self) -> Floats:
        return self._whole(position(self._value)).real

    @property
    def y_mm(self) -> Floats:
        return self._whole(position(self._value)).imag

    @property
    def vx_m_s(self) -> Floats:
        return self._rate(1).real

    @property
    def vy_m_s(self) -> Floats:
        return self._rate(1).imag

    @property
    def ax_m_s2(self) -> Floats:
        return self._rate(2).real

    @property
    def ay_m_s2(self) -> Floats:
        return self._rate(2).imag


class Joint:
    """A point of a linkage, fixed or moving."""

    def __init__(self, name: str, kinematics: Kinematics) -> None:
        self.name, self._kinematics = name, kinematics

    def at(self, degrees: ArrayLike) -> JointValues:
        """At angles of the shaft. At a jump of a driving cam it gives the value after it."""
        mechanism, speed, periodic = self._kinematics
        angles = checked_radians(np.array(degrees, float), None if periodic else mechanism.span)
        jet = mechanism.jets(angles.ravel())[self.name]
        shaped = Jet(*(part.reshape(angles.shape) for part in (jet.p, jet.v, jet.a)))
        return JointValues(shaped, Shaft(np.asarray(angles), derivatives=True), speed)

    def __repr__(self) -> str:
        return f"<Joint {self.name!r}>"


class _Turn(Mapping[str, JointValues]):
    """A joint is wrapped only when it is asked for: wrapping all takes a tenth as long as solving a four-bar."""

    __slots__ = ("_shaft", "_speed", "_values")

    def __init__(self, values: Mapping[str, Value], shaft: Shaft, speed: float) -> None:
        self._values, self._shaft, self._speed = values, shaft, speed

    def __getitem__(self, name: str) -> JointValues:
        return JointValues(Named("joint", self._values)[name], self._shaft, self._speed)

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)


class Joints(Named[Joint]):
    """A linkage's joints, named as in joints.csv."""

    def __init__(self, kinematics: Kinematics | None) -> None:
        self._kinematics, joints = kinematics, {}
        if kinematics:
            joints = {
                name: Joint(name, kinematics) for name in (*kinematics.mechanism.ground, *kinematics.mechanism.makers)
            }
        super().__init__("joint", joints)

    def over_turn(self, count: int = 360, *, rates: bool = True) -> Mapping[str, JointValues]:
        """Every joint at so many equal steps of a turn, from 0°. It is the fastest way to many positions.

        With `rates=False` it works out no velocities or accelerations.
        """
        if not (self._kinematics and self._kinematics.periodic):
            raise DesignError("over_turn needs a linkage whose motion repeats every turn. Use a joint's `at`.")
        if not isinstance(count, (int, np.integer)) or count < 1:
            raise DesignError(f"count = {count!r} is no number of steps. Use a whole number from 1.")
        (mechanism, speed, _), shaft = self._kinematics, Shaft.even(count, rates)
        return _Turn(mechanism.solve(shaft), shaft, speed)
