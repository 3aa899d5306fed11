"""The names on a view that has very many."""

from itertools import combinations

import shapely

from camcore.arrays import as_xy
from camcore.documents.sheet import Stroke, Tag
from camcore.geometry.contour import Contour
from camcore.units import MILLIMETRES
from exports.sheets.marks import Text
from exports.sheets.placing import annotate


def test_every_name_of_a_crowd_is_written_clear_of_the_others_and_of_the_drawing():
    outline = Stroke(Contour.polygon([0j, 300 + 0j, 300 + 6j, 6j]).edges)
    tags = [Tag(complex(7 * (n // 2), 6 * (n % 2)), f"J{n}") for n in range(80)]
    texts = [mark for mark in annotate([outline], tags, 1.0, MILLIMETRES) if isinstance(mark, Text)]
    assert [text.text for text in texts] == [tag.text for tag in tags]
    boxes = [shapely.Polygon(as_xy(text.corners)) for text in texts]
    assert not any(a.intersects(b) for a, b in combinations([*boxes, shapely.box(0, 0, 300, 6).exterior], 2))
