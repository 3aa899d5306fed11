"""The [body] table of a cam: the metal round its profile, and how that is mounted."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from camkit.schema.fields import AnyCase, Count, Degrees, Flag, Gap, Keys, Name, Point, Positive, Size, key
from camkit.schema.making import AnyFit, HardnessText, HoleFit, ThreadName

Face = Annotated[Literal["top", "bottom"], AnyCase]


class Keyway(Keys):
    """A keyway in the bore. What is left out follows DIN 6885-1, or ASME B17.1 in a design in inches."""

    width: Size | None = key("Of the key.", None)
    depth: Size | None = key("Beyond the bore, on the keyway's centre line.", None)
    angle: Degrees | None = key("Its direction, ccw from +X; by default −90, opposite the timing mark.", None)


class Flat(Keys):
    """Makes the bore D-shaped."""

    depth: Size = key("How much the flat takes off the shaft's diameter.")
    angle: Degrees = key("The side that it lies on, ccw from +X.", -90.0)


class Hub(Keys):
    """A boss on one face."""

    diameter: Size = key("Of the hub.")
    length: Size = key("How far it stands out from its face.")
    face: Face = key("top or bottom.", "top")


class Counterbore(Keys):
    """A wider mouth for a screw's head."""

    diameter: Size = key("Of the counterbore.")
    depth: Size = key("From the face that the hole starts in.")


class Step(Keys):
    """A wider stretch at one end of the bore."""

    diameter: Size = key("Of that stretch.")
    depth: Size = key("From that end of the bore.")
    face: Face = key("top or bottom.", "bottom")


class SetScrew(Keys):
    """A tapped hole through the hub's wall."""

    thread: ThreadName = key('As in "M4".')
    angle: Degrees | None = key("Its direction, ccw from +X; by default onto the key or the flat, or else −90.", None)
    at: Size | None = key("From the hub's end to its axis; by default half the hub's length.", None)


class Chamfers(Keys):
    """The sizes of 45° chamfers."""

    bore: Gap = key("In both mouths of the bore.", 0.0)
    hub: Gap = key("Round the hub's end.", 0.0)
    outline: Gap = key("Round both edges of the profile, or of a disc's rim.", 0.0)


class Holes(Keys):
    """One hole `at` a point, or `count` of them on a `circle`. Give `diameter` or `thread`."""

    diameter: Size | None = key("Of each plain hole.", None)
    at: Point | None = key("[x, y] of a single hole, as drawn.", None)
    circle: Size | None = key("The diameter of the circle through their centres.", None)
    count: Count = key("Holes spaced evenly round the axis.", 1, ge=1, le=200)
    angle: Degrees = key("Of the first hole on the circle, ccw from +X.", 0.0)
    thread: ThreadName | None = key('Of each tapped hole, as in "M4" or "1/4-20".', None)
    depth: Size | None = key("Of a blind hole, or of its full thread; by default it goes through.", None)
    face: Face | None = key("top or bottom: where a blind hole or a counterbore starts; top by default.", None)
    counterbore: Counterbore | None = key("A table: diameter, depth.", None)

    @model_validator(mode="after")
    def _hangs_together(self) -> Self:
        if self.diameter is None and self.thread is None:
            raise ValueError('diameter is missing. Give it, or thread = "M4" for a tapped hole.')
        if self.diameter and self.thread:
            raise ValueError(f'diameter = {self.diameter:g} does not go with thread = "{self.thread}". Keep one.')
        if (self.at is None) == (self.circle is None):
            raise ValueError("at or circle must be given, but not both: at = [x, y], or circle with count.")
        if self.at and self.angle:
            raise ValueError(
                f"angle = {self.angle:g} goes with circle, not with at. Give circle in place of at; or remove angle, "
                "and put the first hole's true place in at."
            )
        if self.face and not (self.depth or self.counterbore):
            raise ValueError(f'face = "{self.face}" needs a depth or a counterbore. Give one, or remove face.')
        return self


class Body(Keys):
    """The metal round the profile."""

    thickness: Size | None = key("Along the axis; 10 mm by default, or what a groove needs.", None)
    bore: Size | None = key("The diameter of the shaft's hole; none by default.", None)
    keyway: Flag | Keyway = key("true for the standard keyway, or a table.", False)
    hub: Hub | None = key("A table: diameter, length, face.", None)
    holes: list[Holes] = key("A list of tables.", [], max_length=100)
    material: Name = key("A built-in material, or one from [materials].", "steel")
    flat: Flat | None = key("For a shaft with a flat: a table with depth.", None)
    step: Step | None = key("For a stepped bore: a table with diameter and depth.", None)
    set_screw: ThreadName | SetScrew | None = key('In the hub: its thread, as in "M4", or a table.', None)
    chamfer: Size | Chamfers | None = key("One size for the bore's mouths and the hub's end, or a table.", None)
    fit: HoleFit | None = key("The ISO 286 class of the bore and its step; H7 in metal.", None)
    width_fit: AnyFit | None = key("That of a three-center cam's width, g6 in metal; or of a groove's, H8.", None)
    roughness: Positive | None = key("Ra of the working surface, µm; 0.8 in metal.", None, ge=0.01, le=100, unit="µm")
    hardness: HardnessText | None = key('Of the working surface, as in "50-55 HRC"; "none" for no treatment.', None)

    @model_validator(mode="after")
    def _has_what_it_builds_on(self) -> Self:
        if self.flat and self.keyway is not False:
            raise ValueError("flat and keyway are two ways to hold the shaft. Keep one.")
        if self.set_screw and not self.hub:
            raise ValueError("set_screw needs a hub to sit in. Add hub = { diameter = …, length = … }.")
        if isinstance(self.chamfer, Chamfers) and self.chamfer.hub and not self.hub:
            raise ValueError("chamfer.hub needs a hub. Add hub = { diameter = …, length = … }, or remove it.")
        return self
