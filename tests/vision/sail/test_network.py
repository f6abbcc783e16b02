import cv2
import numpy as np
import pytest

from tests.vision.true_trace import traced
from training.painter.wild import paint_with_truth
from vision.pyramid import Pyramid
from vision.sail.network import SECOND_WEIGHTS, WEIGHTS, look
from vision.sail.segment import find_sails
from vision.strips import inside


def test_the_weights_are_small_enough_for_the_wheel():
    assert sum(file.stat().st_size for file in WEIGHTS.parents[1].rglob("*.onnx")) <= 6e6


@pytest.mark.parametrize(("box", "scale"), [([[0, 0], [900, 1200]], 0.7), ([[101, 333], [777, 1011]], 1.13)])
def test_the_maps_lie_where_the_photo_does(box, scale):
    picture, trace, _ = traced(view="windward")
    maps, middle = look(Pyramid(picture), np.array(box, float), scale), trace.stripes[0].points_px[5:-5]
    offsets = np.linspace(-6, 6, 25)
    profile = maps.at("stripe", middle + offsets[:, None, None] * [0, 1]).mean(1)
    assert profile.max() > 0.6 and abs(profile @ offsets / profile.sum()) < 0.7


def test_the_second_network_is_another_that_sees_the_same_stripe():
    picture, trace, _ = traced(view="windward")
    box, middle = np.array([[0.0, 0], [900, 1200]]), trace.stripes[0].points_px[5:-5]
    second = look(Pyramid(picture), box, 0.7, mirrored=True, weights=SECOND_WEIGHTS)
    first = look(Pyramid(picture), box, 0.7, mirrored=True)
    assert second.at("stripe", middle).mean() > 0.6
    assert np.abs(second["stripe"] - first["stripe"]).max() > 0.05


def test_main_and_jib_are_told_apart():
    picture, trace, _ = traced(view="windward")
    sails = find_sails(Pyramid(picture))
    main = sails.under(trace.stripes[0].points_px)
    assert main.kinds.argmax() == 0
    assert [cloth.kinds.argmax() for cloth in sails.cloths.values()].count(1) >= 1


@pytest.mark.parametrize("seed", [30256, 30266])
def test_the_closer_look_takes_in_a_jib_beyond_an_open_slot(seed):
    picture, truth = paint_with_truth(seed)
    sails = find_sails(Pyramid(picture))
    assert truth["sails"]["jib"]
    for stripe in truth["sails"]["jib"]:
        line = np.array(stripe["points_px"])
        assert inside(sails.maps.cells_from_px(line), sails.labels.shape, -1).all()


@pytest.mark.parametrize(("surest", "seen"), [(0.9, True), (0.6, False)])
def test_a_doubtful_patch_of_cloth_gets_a_second_look_if_any_of_it_is_sure(monkeypatch, surest, seen):
    picture, trace, _ = traced(view="windward")

    def dim_once(*arguments):
        monkeypatch.undo()
        maps = look(*arguments)
        maps["cloth"][:] *= 0.6
        column, row = maps.cells_from_px(trace.stripes[0].points_px.mean(0)).astype(int)
        maps["cloth"][row, column] = surest
        return maps

    monkeypatch.setattr("vision.sail.segment.look", dim_once)
    sails = find_sails(Pyramid(picture))
    assert bool(sails and sails.under(trace.stripes[0].points_px)) == seen


def test_a_mirrored_look_at_another_size_blends_in_at_the_same_place():
    picture, trace, _ = traced(view="windward")
    pyramid, box = Pyramid(picture), np.array([[101.0, 333], [877, 1211]])
    other = look(pyramid, box, 0.6, turns=1, mirrored=True)
    blend = look(pyramid, box, 0.75).blended(other, 1.0)
    points = trace.stripes[0].points_px[5:-5] + np.arange(-12, 13, 3)[:, None, None] * [0, 1]
    for name in ("stripe", "aft"):
        assert other.at(name, points).max() > 0.5
        assert np.abs(blend.at(name, points) - other.at(name, points)).mean() < 0.02


def test_narrow_tape_and_broad_twin_tape_are_both_judged_to_be_tape():
    picture, trace, _ = traced(view="windward")
    middle, twinned = trace.stripes[0].points_px, picture.copy()
    for offset, colour in ((-4, (30, 45, 120)), (4, (190, 35, 40))):
        cv2.polylines(twinned, [np.rint(middle + np.array([0, offset])).astype(np.int32)], False, colour, 5)
    for each in (picture, twinned):
        assert find_sails(Pyramid(each)).maps.at("taped", middle[5:-5]).mean() > 0.85
