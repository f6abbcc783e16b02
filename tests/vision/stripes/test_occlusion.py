import numpy as np
import pytest

from tests.vision.true_trace import traced
from vision.pyramid import Pyramid
from vision.sail.segment import Cloth
from vision.stripes.lines import Line
from vision.stripes.occlusion import (
    IN_SIGHT,
    TIP_PLACES,
    UP,
    in_sight_from_side,
    verdicts_on,
    view_matrices,
    views_through,
    with_occlusion,
)
from vision.strips import arc_lengths, with_ends_moved
from vision.types import StripeTrace

LEVEL = StripeTrace(np.array([[0.0, 0], [480, 0]]), end_sigma_px=(0.5, 0.5))


def lowest_stripe(view):
    picture, trace, _ = traced(view=view, bearing_deg=10 if view == "windward" else -50)
    assert trace.stripes[0].luff_seen == (view == "windward")
    return picture, trace.stripes[0].points_px


def placed(line_px, judged):
    line = Line(line_px, 0.9, None, None, Cloth(1, None, 0, np.eye(3)[0]), (0, 1), 1.0, 1.0, judged)
    return line, StripeTrace(line_px)


def seen(picture, line_px, judged):
    return (in_sight_from_side(Pyramid(picture), [placed(line_px, judged)], 0)[0] > IN_SIGHT).tolist()


def test_a_mirrored_or_turned_photo_gives_the_same_views():
    picture, line_px = lowest_stripe("windward")
    right = picture.shape[1] - 1
    first, *others = (
        views_through(Pyramid(copy), view_matrices(points_px, up)).astype(int)
        for copy, points_px, up in [
            (picture, line_px, UP),
            (picture[:, ::-1], line_px * [-1, 1] + [right, 0], UP),
            (np.rot90(picture), line_px[:, ::-1] * [1, -1] + [0, right], np.array([-1.0, 0])),
        ]
    )
    assert first.std() > 20 and all(np.abs(other - first).mean() < 1 for other in others)


@pytest.mark.parametrize("view", ["windward", "leeward"])
def test_a_luff_behind_the_jib_is_hidden_though_the_judge_passed_it(view):
    assert seen(*lowest_stripe(view), judged=(0.95, 0.95)) == [view == "windward", True]


def test_an_end_at_the_frame_or_on_open_cloth_stays_hidden():
    assert seen(*lowest_stripe("windward"), judged=(1.0, 0.0)) == [True, False]


@pytest.mark.parametrize(
    ("luff_odds", "judged", "luff_seen"),
    [
        pytest.param((1.5, -6.0), (0.9, 0.9), False, id="hidden with the next"),
        pytest.param((0.5, 5.0), (0.9, 0.9), True, id="in sight with the next"),
        pytest.param((1.5, -6.0), (0.9, 0.0), True, id="the next is cut by the frame"),
        pytest.param((-3.0, 20.0), (0.999, 0.999), False, id="plainly hidden alone"),
    ],
)
def test_only_a_doubtful_luff_follows_the_next_stripes(monkeypatch, luff_odds, judged, luff_seen):
    at_tip = np.eye(len(TIP_PLACES))[[np.abs(TIP_PLACES).argmin()] * 2]
    verdicts = iter([(np.array([odds, 5.0]), at_tip) for odds in luff_odds])
    monkeypatch.setattr("vision.stripes.occlusion.verdicts_on", lambda *_: next(verdicts))
    both = [placed(LEVEL.points_px, (luff, 0.9)) for luff in judged]
    assert (in_sight_from_side(None, both, 0)[0] > IN_SIGHT).tolist() == [luff_seen, True]


def test_a_line_that_stops_short_of_its_tapes_end_is_not_whole():
    picture, line_px = lowest_stripe("windward")
    short_px = with_ends_moved(line_px, 0, -arc_lengths(line_px)[-1] / 8)
    _, tips = verdicts_on(Pyramid(picture), short_px, UP, 1.0)
    assert tips @ TIP_PLACES == pytest.approx([0, 1 / 7], abs=0.03)
    assert seen(picture, short_px, judged=(0.95, 0.95)) == [True, False]


def test_an_end_that_is_only_as_likely_as_not_is_hidden_and_a_hidden_one_stays_so():
    stripe = with_occlusion(LEVEL, (0.55, 0.95))
    assert (stripe.luff_seen, stripe.leech_seen) == (False, True)
    assert not with_occlusion(stripe, (1.0, 1.0)).luff_seen


@pytest.mark.parametrize(("in_sight", "end"), [((0.8, 0.95), 0), ((0.99, 0.8), 1)])
def test_an_end_that_may_be_hidden_has_a_sigma_that_covers_a_hidden_tenth(in_sight, end):
    stripe = with_occlusion(LEVEL, in_sight)
    assert stripe.whole
    assert 3 * stripe.end_sigma_px[end] > 48 and stripe.end_sigma_px[1 - end] == 0.5
