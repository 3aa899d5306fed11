"""Which entities of a DXF can be seen, with its blocks opened, and in what style each is drawn."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from camcore.documents.drawn import Edge, Style
from exports.readers.dxf_plain import Plain

OUTLINES = frozenset({"LINE", "ARC", "CIRCLE", "LWPOLYLINE", "POLYLINE", "SPLINE", "ELLIPSE", "HATCH", "MPOLYGON"})
_UNREAD = frozenset({
    "SOLID", "TRACE", "3DFACE", "MESH", "REGION", "BODY", "3DSOLID", "SURFACE", "PLANESURFACE", "EXTRUDEDSURFACE",
    "HELIX", "MLINE", "ACAD_PROXY_ENTITY", "IMAGE", "PDFUNDERLAY",
})  # fmt: skip
_LETTERING = frozenset({"TEXT", "MTEXT", "ATTRIB", "DIMENSION"})
_KNOWN = OUTLINES | _UNREAD | _LETTERING | {"INSERT", "POINT"}
_CHAINS = ("CENTER", "PHANTOM", "DASHDOT")
# For linetypes that a file uses without defining them.
_USUAL = {
    Style.CHAIN: ("CENT", "DIVIDE", "BORDER", "AXLE", *(f"ISO{n:02}W" for n in (4, 5, 6, *range(8, 16)))),
    Style.DASHED: ("HIDDEN", "DASH", "DOT", "ISO02W", "ISO03W", "ISO07W"),
}
_DASH_LENGTH = 49  # the group code; a gap is negative, and a dot zero


class Shown(NamedTuple):
    entity: Any
    kind: str
    layer: str
    style: Style


class Viewer:
    """Counts what it leaves out. The layer that is `wanted` is seen even if it is frozen or off."""

    def __init__(self, document: Any, wanted: str | None) -> None:
        self.hidden, self.invisible, self.unread = Counter[str](), Counter[str](), Counter[str]()
        self.lettering: list[Any] = []  # the texts and dimensions that can be seen
        self._wanted = wanted and wanted.casefold()
        self._patterns = {
            own.dxf.name.upper(): [tag.value for tag in own.pattern_tags.tags if tag.code == _DASH_LENGTH]
            for own in document.linetypes
        }
        self._linetypes = {layer.dxf.name.casefold(): layer.dxf.linetype for layer in document.layers}
        self._dark = {layer.dxf.name.casefold() for layer in document.layers if layer.is_frozen() or layer.is_off()}
        self._dark.add("defpoints")
        self._styles: dict[tuple[str, str], Style | None] = {}

    def shown(
        self, entities: Iterable[Any], outer: Shown | None = None, hidden_by: str | None = None, unseen: bool = False
    ) -> Iterator[Shown]:
        """`outer` is the reference to the block that holds them; the rest say whether that is hidden."""
        for entity in entities:
            kind = entity.dxftype()
            if kind not in _KNOWN:
                continue
            given = vars(entity.dxf)  # several times as fast as asking for each attribute
            layer = given.get("layer", "0")
            if layer == "0" and outer:  # within a block, that means the layer of the block's reference
                layer = outer.layer
            folded = layer.casefold()
            hider = None if folded == self._wanted else hidden_by or (layer if folded in self._dark else None)
            is_invisible = unseen or bool(given.get("invisible"))
            style = self._style(given.get("linetype", "BYLAYER"), folded)
            if style is None:
                style = outer.style if outer else Style.SOLID
            own = Shown(entity, kind, layer, style)
            if kind == "INSERT":
                yield from self._opened(own, hider, is_invisible)
                yield from self.shown(entity.attribs, own, hider, is_invisible)
            elif kind in _LETTERING:
                self.lettering += [] if is_invisible or hider else [entity]
            elif is_invisible or hider:
                if kind != "POINT":
                    (self.invisible if is_invisible else self.hidden)[layer if is_invisible else hider or layer] += 1
            elif kind in _UNREAD:
                self.unread[kind] += 1
            elif kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline):
                self.unread["MESH"] += 1
            else:
                yield own

    def edges(self, plain: Iterable[Plain]) -> Iterator[Edge]:
        for segment, layer, linetype in plain:
            folded = layer.casefold()
            if folded in self._dark and folded != self._wanted:
                self.hidden[layer] += 1
            else:
                yield Edge(segment, layer, False, self._style(linetype, folded) or Style.SOLID)

    def _opened(self, reference: Shown, hidden_by: str | None, unseen: bool) -> Iterator[Shown]:
        insert = reference.entity
        block = insert.block()
        if block is None or (block.block.is_xref and not len(block)):
            if not (hidden_by or unseen):
                self.unread["reference to another file"] += 1
            return
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            yield from self.shown(copy.virtual_entities(), reference, hidden_by, unseen)

    def _style(self, linetype: str, layer: str) -> Style | None:
        """None if it is that of the block's reference."""
        if (linetype, layer) not in self._styles:
            name = linetype.upper()
            if name == "BYLAYER":
                name = self._linetypes.get(layer, "").upper()
            self._styles[linetype, layer] = None if name == "BYBLOCK" else _style_of(name, self._patterns.get(name))
        return self._styles[linetype, layer]


def _style_of(name: str, pattern: list[float] | None) -> Style:
    if name.startswith(_CHAINS):
        return Style.CHAIN
    if not pattern:
        return next((style for style, words in _USUAL.items() if any(word in name for word in words)), Style.SOLID)
    if min(pattern) >= 0:
        return Style.SOLID
    dashes = [length for length in pattern if length >= 0] or [0.0]
    return Style.CHAIN if max(dashes) > 1.5 * min(dashes) else Style.DASHED
