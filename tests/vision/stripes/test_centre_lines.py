import cv2
import numpy as np

from vision.sail.layers import COARSE, FINE
from vision.sail.network import Maps
from vision.stripes.centre_lines import centre_lines
from vision.stripes.ends import end_of
from vision.strips import distances_to

SHAPE = (400, 600)
X = np.arange(60.0, 541)
ARC = np.column_stack([X, 150 + 60 * (1 - ((X - 300) / 240) ** 2)])


def upright(x):
    return np.array([[x, 0.0], [x, 399.0]])


def maps_of(**drawn):
    layers = {name: np.zeros((200, 300), np.float32) for name in FINE}
    layers["cloth"] += 1
    layers |= {name: np.ones((50, 75), np.float32) for name in COARSE}
    for name, lines in drawn.items():
        ink = np.zeros((200, 300), np.uint8)
        cv2.polylines(ink, [np.rint(8 * line - 4).astype(np.int32) for line in lines], False, 255, 1, 16, 4)
        layers[name] = np.minimum(cv2.GaussianBlur(ink / np.float32(255), (0, 0), 1.0) * 1.9, 1)
    return Maps(layers, np.full(2, 0.5), np.full(2, 2.0))


def test_a_line_is_joined_across_lettering_along_its_curve():
    (line,) = centre_lines(maps_of(stripe=[ARC[:200], ARC[330:]]))
    assert distances_to(ARC[8:-8], line.points_px).max() < 2
    assert 0.75 < line.likelihood < 0.925, "the gap counts against it"


def test_neighbouring_lines_are_not_joined():
    assert len(centre_lines(maps_of(stripe=[ARC[:200], ARC[260:] + np.array([0, 30])]))) == 2


def test_two_sails_stripes_in_line_are_parted_at_the_mast():
    lines = centre_lines(maps_of(stripe=[ARC], luff=[upright(330)]))
    assert len(lines) == 2
    assert all(np.abs(line.points_px[[0, -1], 0] - 330).min() < 4 for line in lines)


def test_an_end_is_told_by_the_edge_that_it_meets():
    tip = [ARC[-3:]]
    at_leech = end_of(maps_of(leech=[upright(540)], tip=tip), ARC[:-15], SHAPE)
    assert at_leech.leech > 0.6 and at_leech.luff == 0 and 12 < at_leech.past_px < 20
    hidden = end_of(maps_of(luff=[upright(540)], tip=tip), ARC, SHAPE)
    assert hidden.luff > 0.6 and hidden.leech == 0 and not hidden.loose
    assert end_of(maps_of(), ARC, SHAPE).loose
