"""The [parts] table, which asks for an assembly."""

from camkit.schema.fields import Count, Degrees, FileName, Flag, Gap, Keys, Name, Size, key


class LinkChoice(Keys):
    """The part for one link, under [parts.link.NAME]. Its lengths and bores come from the linkage."""

    name: Name = key("Shown on sheets and in bom.csv; by default the link's.", "")
    material: Name | None = key("In place of parts.material.", None)
    thickness: Size | None = key("In place of parts.thickness.", None)
    width: Size | None = key("Of its shanks.", None)
    fillet: Gap | None = key("Where shanks meet eyes; by default one that fits.", None)
    oil_hole: Gap | None = key("The diameter of an oil hole in each eye; by default only on an eccentric.", None)
    plane: Count | None = key(
        "Its place in the stack, from 0 at the frame; by default one that is free.", None, ge=0, le=100
    )


class Parts(Keys):
    """Every link gets a part. An empty table takes the defaults."""

    angle: Degrees = key("The shaft angle at which the assembly is drawn.", 0.0)
    pin: Size | None = key("The diameter of pins; by default in proportion to the links.", None)
    shaft: Size | None = key("The diameter of shafts, at fixed joints.", None)
    pins: dict[FileName, Size] = key("The diameters of single pins or shafts, by joint.", {})
    thickness: Size | None = key("Of the links.", None)
    gap: Size | None = key("Between planes, and between parts that pass each other; 0.5 mm by default.", None)
    material: Name = key("A built-in material, or one from [materials].", "steel")
    gravity: Flag = key("Whether weight acts, toward −Y.", True)
    link: dict[str, LinkChoice] = key("A table for any link, by the name that `check` gives it.", {})
