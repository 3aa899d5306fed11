"""How a part is made: its fits, threads and hardness, and the tables for a mill and a printer."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator

from camcore.errors import choices
from camcore.standards.fits import HOLE_FITS, SHAFT_FITS
from camcore.standards.hardness import SCALES, Hardness
from camcore.standards.threads import THREADS
from camkit.schema.explain import shown
from camkit.schema.fields import AnyCase, Count, Flag, Gap, Keys, Name, Positive, Size, key


def _fit(known: tuple[str, ...], what: str) -> AfterValidator:
    def check(fit: str) -> str:
        if fit.strip() not in known:
            raise ValueError(f' = "{fit[:20]}" is not a known fit for a {what}. {choices(fit, known)}')
        return fit.strip()

    return AfterValidator(check)


def _thread(name: str) -> str:
    # A Cyrillic М looks like the Latin one.
    folded = "".join(name.upper().split()).replace("М", "M").replace(",", ".").removesuffix("UNC")
    if folded not in THREADS:
        raise ValueError(f" = {shown(name)} is not a known thread. {choices(name, THREADS)}")
    return folded


def _hardness(text: str) -> str:
    if text.strip().lower() == "none":
        return "none"
    hardness = Hardness.read(text)
    if hardness is None or hardness.low > hardness.high:
        raise ValueError(f' = {shown(text)} is no hardness. Write it as "50-55 HRC" or "170-220 HB", or "none".')
    least, most = SCALES[hardness.scale]
    if hardness.low < least or hardness.high > most:
        raise ValueError(f" = {shown(text)} is off its scale, which runs from {least} to {most} {hardness.scale}.")
    return text


def _on_or_text(value: Any) -> Any:
    return str(value) if isinstance(value, int) and not isinstance(value, bool) else value


HoleFit = Annotated[str, _fit(HOLE_FITS, "hole")]
ShaftFit = Annotated[str, _fit(SHAFT_FITS, "shaft")]
AnyFit = Annotated[str, _fit((*SHAFT_FITS, *HOLE_FITS), "width")]
ThreadName = Annotated[str, AfterValidator(_thread)]
HardnessText = Annotated[str, AfterValidator(_hardness)]


class Machining(Keys):
    """With this table, `build` writes G-code. The first five keys are never guessed."""

    cutter: Size = key("The end mill's diameter.")
    feed: Size = key("Along the cut, in lengths a minute.", unit="length/min")
    plunge: Size = key("Downward, in lengths a minute.", unit="length/min")
    speed: Positive = key("Of the spindle, rpm.", ge=1, le=200_000, unit="rpm")
    depth: Size = key("Of one pass.")
    finish: Gap | None = key(
        "Left for finishing, up to a fifth of the cutter; by default 5% of it, up to 0.2 mm.", None
    )
    safe_height: Size | None = key("Of rapid moves, over the highest face or clamp; 5 mm by default.", None)
    break_through: Gap | None = key("How far through cuts go below the part; 0.3 mm by default.", None)
    controller: Annotated[Literal["linuxcnc", "grbl", "fanuc"], AnyCase] | None = key(
        "linuxcnc, grbl or fanuc; without it, one file that LinuxCNC and GRBL both run.", None
    )
    clamp_height: Size | None = key("Of any clamp, over the top face; by default 25 mm over the highest face.", None)
    clamp_diameter: Size | None = key("Of the washer or nut on a hole; by default up to three times the hole.", None)
    reach: Size | None = key("How far the cutter stands out of its holder. With it, the holder is checked.", None)
    tabs: Flag | None = key("Whether tabs hold the part; by default only if no hole takes a clamp.", None)
    tool: Count = key("Its number in the tool table, for linuxcnc and fanuc.", 1, ge=1, le=999)
    program: Count = key("The number of the first program, for fanuc.", 1001, ge=1, le=7900)
    rapid: Size | None = key("The speed of rapid moves, only for the time; 2000 mm a minute by default.", None)


class Printing(Keys):
    """With this table, the STL and 3MF files are made for a printer. Without it they are the solid as it is."""

    allowance: Gap = key("How far every wall is moved into the part, since printers lay them too wide.", 0.0)
    label: Annotated[Flag | Name, BeforeValidator(_on_or_text)] = key(
        "The text to engrave; true for the drawing's number or the name, with the revision; false for none.", True
    )
    timing_mark: Flag = key("Whether a cam gets a triangle that points along +Y.", True)
    engraving: Size | None = key("The depth of both; 0.4 mm by default.", None)
