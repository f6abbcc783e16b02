"""Which lines are one sail's stripes."""

from dataclasses import replace

import numpy as np
import pytest

from tests.vision.true_trace import traced
from vision.pyramid import Pyramid
from vision.sail.choose import choose_sail
from vision.sail.segment import find_sails
from vision.stripes.family import find_families
from vision.stripes.judge import judged
from vision.stripes.lines import find_lines


@pytest.fixture(scope="module")
def seen():
    pyramid = Pyramid(traced(view="windward")[0])
    sails = find_sails(pyramid)
    (family,) = find_families(sails.maps, judged(pyramid, sails, find_lines(pyramid, sails)))
    return sails, family.lines


@pytest.mark.parametrize(
    ("edge", "other_kind", "count"), [(0.55, 0, 3), (0.55, 0.3, 2), (0, 0.9, 2), (0.9, 0, 2)]
)
def test_a_sure_line_on_another_sail_is_left_out_though_both_pass_for_one_cloth(
    seen, edge, other_kind, count
):
    sails, (*lower, top) = seen
    border_px = (lower[-1].middle_px + top.middle_px) / 2
    leech, main = np.zeros_like(sails.maps["leech"]), np.ones_like(sails.maps["main"])
    row = round(sails.maps.cells_from_px(border_px)[1])
    leech[row - 2 : row + 3] = edge
    main[: row * len(main) // len(leech)] -= other_kind
    maps = replace(sails.maps, layers=sails.maps.layers | {"leech": leech, "main": main})
    families = find_families(maps, [*lower, replace(top, merit=1.0, likelihood=1.0)])
    assert len(choose_sail(sails, families, "side", None).family.lines) == count
