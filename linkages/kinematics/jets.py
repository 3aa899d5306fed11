"""A quantity with its first two derivatives by the shaft's angle.

Formulas are written once: given plain arrays they give positions, and given jets they give derivatives too. This is
forward-mode automatic differentiation: each operation applies the sum, product or chain rule of calculus, so the
derivatives are exact. Multiplied by the shaft's steady speed ω and by ω², they are a velocity and an acceleration.
"""

from typing import Any, TypeAlias

import numpy as np

Value: TypeAlias = Any  # a Jet, an array or a constant
Joints: TypeAlias = dict[str, Value]


class Jet:
    """`p` is the quantity, `v` its derivative a radian, and `a` that of `v`. Each is real or complex, or an array."""

    __slots__ = ("a", "p", "v")
    __array_ufunc__ = None  # so that array * jet comes here

    def __init__(self, p: Any, v: Any, a: Any) -> None:
        self.p, self.v, self.a = p, v, a

    def __add__(self, other: Value) -> "Jet":
        if isinstance(other, Jet):
            return Jet(self.p + other.p, self.v + other.v, self.a + other.a)
        return Jet(self.p + other, self.v, self.a)

    def __sub__(self, other: Value) -> "Jet":
        if isinstance(other, Jet):
            return Jet(self.p - other.p, self.v - other.v, self.a - other.a)
        return Jet(self.p - other, self.v, self.a)

    def __rsub__(self, other: Value) -> "Jet":
        return Jet(other - self.p, -self.v, -self.a)

    def __mul__(self, other: Value) -> "Jet":
        if isinstance(other, Jet):  # (fg)' = f'g + fg', and (fg)'' = f''g + 2f'g' + fg''
            return Jet(
                self.p * other.p,
                self.v * other.p + self.p * other.v,
                self.a * other.p + 2 * self.v * other.v + self.p * other.a,
            )
        return Jet(self.p * other, self.v * other, self.a * other)

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, other: Value) -> "Jet":
        return self * (1 / other)

    def __rtruediv__(self, other: Value) -> "Jet":
        inverse = 1 / self.p
        return self.through(inverse, -(inverse**2), 2 * inverse**3) * other

    def through(self, value: Any, slope: Any, bend: Any) -> "Jet":
        """The chain rule: f of this jet, given f, f' and f'' at `p`."""
        return Jet(value, slope * self.v, bend * self.v**2 + slope * self.a)

    def conjugate(self) -> "Jet":
        return Jet(self.p.conjugate(), self.v.conjugate(), self.a.conjugate())

    @property
    def real(self) -> "Jet":
        return Jet(self.p.real, self.v.real, self.a.real)

    @property
    def imag(self) -> "Jet":
        return Jet(self.p.imag, self.v.imag, self.a.imag)


class JerkJet(Jet):
    """With the third derivative `j` as well. Together with a plain `Jet` it gives a plain one."""

    __slots__ = ("j",)

    def __init__(self, p: Any, v: Any, a: Any, j: Any) -> None:
        self.p, self.v, self.a, self.j = p, v, a, j

    def __add__(self, other: Value) -> Jet:
        if isinstance(other, JerkJet):
            return JerkJet(self.p + other.p, self.v + other.v, self.a + other.a, self.j + other.j)
        return Jet.__add__(self, other) if isinstance(other, Jet) else JerkJet(self.p + other, self.v, self.a, self.j)

    def __sub__(self, other: Value) -> Jet:
        if isinstance(other, JerkJet):
            return JerkJet(self.p - other.p, self.v - other.v, self.a - other.a, self.j - other.j)
        return Jet.__sub__(self, other) if isinstance(other, Jet) else JerkJet(self.p - other, self.v, self.a, self.j)

    def __rsub__(self, other: Value) -> Jet:
        return self * -1 + other

    def __mul__(self, other: Value) -> Jet:
        if not isinstance(other, Jet):
            return JerkJet(self.p * other, self.v * other, self.a * other, self.j * other)
        lower = Jet.__mul__(self, other)
        if not isinstance(other, JerkJet):
            return lower
        third = self.j * other.p + 3 * (self.a * other.v + self.v * other.a) + self.p * other.j
        return JerkJet(lower.p, lower.v, lower.a, third)

    __radd__, __rmul__ = __add__, __mul__

    def __rtruediv__(self, other: Value) -> Jet:
        inverse = 1 / self.p
        square = inverse * inverse
        return self.through_all(inverse, -square, 2 * square * inverse, -6 * square * square) * other

    def through_all(self, value: Any, first: Any, second: Any, third: Any) -> "JerkJet":
        """The chain rule: f of this jet, given f and its three derivatives at `p`."""
        v, a = self.v, self.a
        return JerkJet(
            value, first * v, second * v * v + first * a, (third * v * v + 3 * second * a) * v + first * self.j
        )

    def conjugate(self) -> "JerkJet":
        return JerkJet(self.p.conjugate(), self.v.conjugate(), self.a.conjugate(), self.j.conjugate())

    @property
    def real(self) -> "JerkJet":
        return JerkJet(self.p.real, self.v.real, self.a.real, self.j.real)

    @property
    def imag(self) -> "JerkJet":
        return JerkJet(self.p.imag, self.v.imag, self.a.imag, self.j.imag)


def as_jet(value: Value) -> Jet:
    return value if isinstance(value, Jet) else Jet(value, 0.0, 0.0)


def position(value: Value) -> Any:
    return value.p if isinstance(value, Jet) else value


def root(value: Value) -> Value:
    """The square root; NaN where there is none."""
    plain = np.sqrt(position(value))
    if isinstance(value, JerkJet):
        first = 0.5 / plain
        second = -0.5 * first / value.p
        return value.through_all(plain, first, second, -1.5 * second / value.p)
    return value.through(plain, 0.5 / plain, -0.25 / plain**3) if isinstance(value, Jet) else plain


def phasor(angle: Value) -> Value:
    """The unit vector at that angle."""
    plain = np.exp(1j * position(angle))
    if isinstance(angle, JerkJet):
        return angle.through_all(plain, 1j * plain, -plain, -1j * plain)
    return angle.through(plain, 1j * plain, -plain) if isinstance(angle, Jet) else plain


def turning(vector: Jet) -> tuple[Any, Any]:
    """The first two derivatives of a vector's direction θ, in rad/rad and rad/rad².

    For a vector z, θ = Im log z. So θ' = Im(z'/z), and θ'' = Im(z''/z − (z'/z)²).
    """
    inverse = 1 / vector.p
    rate = vector.v * inverse
    return rate.imag, (vector.a * inverse - rate * rate).imag


def direction(vector: JerkJet) -> JerkJet:
    """Its angle θ within ±π. `turning` gives two derivatives, and θ''' = Im(z'''/z − 3·z''z'/z² + 2·(z'/z)³)."""
    inverse = 1 / vector.p
    first, second = vector.v * inverse, vector.a * inverse
    square = first * first
    third = vector.j * inverse + first * (2 * square - 3 * second)
    return JerkJet(np.angle(vector.p), first.imag, (second - square).imag, third.imag)


def along(vector: Value, size: Any = 1.0) -> Value:
    """A vector's direction, times a constant that may be complex.

    The result r keeps its length and turns with the vector, so r' = iθ'·r and r'' = (iθ'' − θ'²)·r.
    """
    plain = position(vector)
    result = plain * (size / np.abs(plain))
    if not isinstance(vector, Jet):
        return result
    if isinstance(vector, JerkJet):
        turn = direction(vector)
        speed, square = turn.v, turn.v * turn.v
        third = 1j * (turn.j - square * speed) - 3 * speed * turn.a
        return JerkJet(result, (1j * speed) * result, (1j * turn.a - square) * result, third * result)
    speed, acceleration = turning(vector)
    return Jet(result, (1j * speed) * result, (1j * acceleration - speed * speed) * result)
