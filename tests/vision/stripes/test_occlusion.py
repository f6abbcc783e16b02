import cv2
import numpy as np
import pytest

from tests.vision.true_trace import traced
from vision.pyramid import Pyramid
from vision.sail.layers import SHOWS
from vision.sail.network import Maps
from vision.sail.segment import Cloth, Sails, find_sails
from vision.stripes.lines import Line
from vision.stripes.occlusion import with_occlusion
from vision.stripes.place import IN_SIGHT


def judged(in_sight, shows=(0.82, 0.82), girth_left=0.03, bow=0.0, main=False, mirrored=False):
    """Whether each end counts as seen, on a sail whose luff bows out by this share of its length."""
    run, labels = np.linspace(0, 1, 50), np.zeros((400, 400), np.uint16)
    luff = np.column_stack([100 - 300 * bow * 4 * run * (1 - run), 350 - 300 * run])
    rim, points = np.vstack([luff, [[250, 350]]]), np.linspace(luff[25], (172, 197), 40)
    if mirrored:
        rim, points = (each * [-1, 1] + [399, 0] for each in (rim, points))
    cv2.fillPoly(labels, [np.rint(rim).astype(np.int32)], 1)
    layers = {name: np.full((100, 100), value, np.float32) for name, value in zip(SHOWS, shows, strict=True)}
    maps, cloth = Maps(layers, np.zeros(2), np.ones(2)), Cloth(1, None, 0, np.eye(3)[0 if main else 1])
    line = Line(points, 0.9, None, None, cloth, (girth_left, 1), 1.0, 1.0, in_sight)
    verdicts = with_occlusion(Sails(maps, labels, {1: cloth}, maps), maps, line).in_sight
    return (np.array(verdicts) > IN_SIGHT).tolist()


@pytest.mark.parametrize(("girth_left", "seen"), [(0.03, True), (0.2, False)])
def test_an_end_that_seems_short_of_the_luff_must_be_surer(girth_left, seen):
    assert judged((0.85, 0.85), girth_left=girth_left) == [seen, True]


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize(
    ("bow", "main", "seen"), [(0.03, False, False), (-0.03, False, True), (0.03, True, True)]
)
def test_a_mast_may_bow_out_and_a_stay_may_not(bow, main, seen, mirrored):
    assert judged((0.85, 0.85), bow=bow, main=main, mirrored=mirrored) == [seen, True]


def test_the_layout_can_hide_a_likely_end_but_cannot_show_an_unlikely_one():
    assert judged((0.93, 0.93), shows=(0.05, 0.95)) == [False, True]
    assert judged((0.45, 0.0), shows=(1.0, 1.0)) == [False, False]


def test_the_network_of_layout_sees_that_a_jib_to_leeward_hides_the_mains_luff():
    shows = {}
    for view in ("windward", "leeward"):
        picture, trace, _ = traced(view=view, bearing_deg=10 if view == "windward" else -50)
        assert trace.stripes[0].luff_seen == (view == "windward")
        layout = find_sails(Pyramid(picture)).layout()
        shows[view] = [layout.at(name, trace.stripes[0].points_px[3:-3]).mean() > 0.5 for name in SHOWS]
    assert shows == {"windward": [True, True], "leeward": [False, True]}
