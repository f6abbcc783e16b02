import json

import numpy as np
import pytest
from PIL import Image

from training.painter.wild import paint_ends_example
from training.photos import read_examples
from training.views import lines_in, view_of
from vision.stripes.occlusion import CHORD_PX, NEAR_PX, WIDE_PX

SECTION = [[100, 250], [200, 250]]


def views(example, count, real=False):
    rng, decoded = np.random.default_rng(0), (example.rgb(), example.places())
    return [view_of(example, *decoded, real, rng, None) for _ in range(count)]


def plain_sail(folder, kind, seen):
    edges = [["luff", [[100, 350], [100, 50]]], ["leech", [[100, 50], [250, 350]]]]
    edges += [["foot", [[250, 350], [100, 350]]]]
    sail = {"kind": kind, "edges": edges, "sections": [SECTION], "sections_seen": [seen]}
    pixels = np.full((400, 400, 3), 220, np.uint8)
    pixels[:, :100] = 0
    Image.fromarray(pixels).save(folder / "a.png")
    (folder / "a.outline.json").write_text(json.dumps({"sails": [sail]}))
    (example,) = read_examples(folder, folder, True, "plain")
    return example


def test_a_painted_boat_teaches_hidden_ends_and_ends_in_sight_on_both_sails():
    example = paint_ends_example(2)
    some = views(example, 40)
    assert example.hides_an_end
    assert {view.rgb.shape for view in some} == {(NEAR_PX[1], NEAR_PX[0] + WIDE_PX[0], 3)}
    assert {end for view in some for end in view.ends} >= {1, 2}
    assert {view.jib for view in some} == {0, 1}


@pytest.mark.parametrize(
    ("kind", "seen", "taught"), [("main", [False, True], [1, 2]), ("jib", [True, None], [2, 0])]
)
def test_a_sections_ends_are_taught_as_its_outline_file_has_them(tmp_path, kind, seen, taught):
    example = plain_sail(tmp_path, kind, seen)
    assert example.hides_an_end == (False in seen)
    (view,) = views(example, 1, real=True)
    assert (view.ends, view.jib) == (taught, kind == "jib")


def test_a_section_of_which_nothing_is_known_is_not_shown(tmp_path):
    assert not lines_in(plain_sail(tmp_path, "main", [None, None]))


def test_the_tip_is_taught_at_the_cloths_edge_however_the_line_has_slipped(tmp_path):
    some = views(plain_sail(tmp_path, "main", [True, True]), 30, real=True)
    rows = np.array([view.rgb[NEAR_PX[1] // 2 + 8, : NEAR_PX[0] // 2].mean(1) for view in some])
    edges = (rows > (rows.min(1) + rows.max(1))[:, None] / 2).argmax(1)
    taught = np.array([NEAR_PX[0] / 2 - CHORD_PX * (0.5 + view.tips[0]) for view in some])
    assert np.ptp(taught) > 15 and np.quantile(np.abs(edges - taught), 0.9) < 4
