"""Reads what is visible in a DXF, as other programs write it, and counts what it passes over."""

import io
import logging
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import ezdxf
from ezdxf import recover
from ezdxf.filemanagement import dxf_stream_info

from camcore.documents.drawn import Drawing, Edge
from camcore.errors import DesignError
from exports.readers.dxf_edges import figures_of, point_of
from exports.readers.dxf_lettering import dimensions_of, scales_named, texts_of, unit_named
from exports.readers.dxf_plain import Plain, without_plain
from exports.readers.dxf_plane import laid_flat, plane_of
from exports.readers.dxf_visible import Shown, Viewer
from exports.readers.text_file import read_bytes

MEGABYTES = 50
MOST_EDGES = 500_000
_DEEPEST = 16  # blocks within blocks
_SURVEY_FOOT = 1_200_000 / 3937
# In mm, by $INSUNITS. ezdxf's own table has no mils, microinches or survey units.
_UNITS = {
    1: 25.4, 2: 304.8, 3: 1_609_344.0, 4: 1.0, 5: 10.0, 6: 1e3, 7: 1e6, 8: 25.4e-6, 9: 0.0254, 10: 914.4, 11: 1e-7,
    12: 1e-6, 13: 1e-3, 14: 100.0, 15: 1e4, 16: 1e5, 17: 1e12, 18: 1.495978707e14, 19: 9.4607e18, 20: 3.0857e19,
    21: _SURVEY_FOOT, 22: _SURVEY_FOOT / 12, 23: 3 * _SURVEY_FOOT, 24: 5280 * _SURVEY_FOOT,
}  # fmt: skip


def read_drawing(path: Path, wanted: str | None = None) -> Drawing:
    """The layer that is `wanted` is read even if it is frozen or off."""
    data = read_bytes(path, MEGABYTES)
    document, plain = _open(path, data)
    try:
        viewer = Viewer(document, wanted)
        edges = list(viewer.edges(plain))
        shown, layout = _first_drawn(path, document, viewer, len(plain))
        normal, warped = plane_of(shown, len(edges))
        if normal:
            shown = laid_flat(shown, normal)
        marks = [point_of(own.entity.dxf.location) for own in shown if own.kind == "POINT"]
        figures = _figures(path, shown, viewer)
        if normal and edges:
            viewer.unread["LINE or ARC (in another plane)"] += len(edges)
        else:
            figures += [[edge] for edge in edges]
        # ezdxf makes up a header, in metres, for a file that has none.
        unit = _UNITS.get(document.header.get("$INSUNITS", 0)) if b"$INSUNITS" in data else None
        is_imperial = b"$MEASUREMENT" in data and document.header.get("$MEASUREMENT") == 0
        texts = texts_of(viewer.lettering)
        return Drawing(
            figures, unit, is_imperial, marks, viewer.hidden, viewer.invisible, viewer.unread, normal, warped, layout,
            scales_named(texts), [] if normal else list(dimensions_of(viewer.lettering)), unit_named(texts),
        )  # fmt: skip
    except DesignError:
        raise
    except Exception as error:  # damaged entities fail in many ways
        raise DesignError(f"{path}: has a damaged entity ({error}). Export the drawing again.") from None


def _first_drawn(path: Path, document: Any, viewer: Viewer, plain: int) -> tuple[list[Shown], str | None]:
    """The model, or if that is empty, the first paper space that is not, and its name.

    `plain` entities of the model were read already.
    """
    papers = [space for space in document.layouts if not space.is_modelspace]
    for space in (document.modelspace(), *papers):
        if (count := plain + _count(path, space, {}, ())) > MOST_EDGES:
            raise DesignError(f"{path}: holds {count:,} entities with its blocks opened; the limit is {MOST_EDGES:,}.")
        shown = list(viewer.shown(space))
        if plain or any(own.kind != "POINT" for own in shown) or viewer.hidden or viewer.unread:
            return shown, None if space.is_modelspace else space.name
    return [], None


def _figures(path: Path, shown: Iterable[Shown], viewer: Viewer) -> list[list[Edge]]:
    figures, count = [], 0
    for own in shown:
        if own.kind == "POINT":
            continue
        found = figures_of(own)
        if not found:
            viewer.unread[f"{own.kind} (empty, or in another plane)"] += 1
        for figure in filter(None, found):
            figures.append(figure)
            count += len(figure)
        if count > MOST_EDGES:
            raise DesignError(f"{path}: holds more than the limit of {MOST_EDGES:,} lines and arcs.")
    return figures


def _open(path: Path, data: bytes) -> tuple[Any, list[Plain]]:
    if data.startswith(b"AC1"):
        raise DesignError(f"{path}: is a DWG file, whatever its name says. Save it as DXF from the CAD program.")
    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    if b"SECTION" in data:
        rest, plain = without_plain(data)
        if plain:
            with suppress(Exception):
                encoding = dxf_stream_info(io.StringIO(rest.decode("utf-8", "ignore"))).encoding
                return ezdxf.read(io.StringIO(rest.decode(encoding, "surrogateescape"))), plain
        with suppress(Exception):  # damaged files fail in many ways, and the second reader forgives more
            return ezdxf.readfile(path), []
        with suppress(Exception):
            return recover.read(io.BytesIO(data.removeprefix(b"\xef\xbb\xbf")))[0], []
    raise DesignError(f"{path}: is not a DXF file, or is damaged past repair. Export it again.")


def _count(path: Path, entities: Iterable[Any], known: dict[str, int], within: tuple[str, ...]) -> int:
    """Counted before any block is opened, so that an endless or enormous nest is refused at once."""
    count = 0
    for entity in entities:
        if entity.dxftype() != "INSERT":
            count += 1
            continue
        name = entity.dxf.name
        if name in within or len(within) >= _DEEPEST:
            raise DesignError(
                f'{path}: block "{name}" is nested in itself, or over {_DEEPEST} deep. Explode the blocks.'
            )
        if name not in known:
            known[name] = _count(path, entity.block() or (), known, (*within, name))
        count += (known[name] + 1) * entity.mcount
    return count
