from dataclasses import replace

import cv2
import numpy as np
import pytest

from tests.vision.marks.real_sails import real_sails, with_single_stripes
from tests.vision.true_trace import copies, odd_cases, traced, true_trace
from training.example import compressed
from training.painter import random_scene, render
from training.painter.scene import ORANGE, WHITE
from vision.marks.detect import SHORT_OF_LEECH, find_marks
from vision.marks.spot import candidates
from vision.strips import arc_lengths, points_at
from vision.types import SailTrace, StripeTrace


def marks_of(picture, trace, expected=False):
    return [stripe.mark_px for stripe in find_marks(picture, trace, expected).stripes]


def count(picture, trace):
    return sum(mark is not None for mark in marks_of(picture, trace))


@pytest.mark.parametrize(
    "fields",
    [
        {},
        {"view": "windward"},
        {"mark": "gap", "cloth_rgb": (62, 65, 74), "tape_rgb": WHITE, "roll_deg": 170},
        {"mark": "patch", "patch_rgb": ORANGE, "view": "windward", "mirrored": True},
        {"mark_m": 0.5, "sail": "jib", "mark_slant": 1.0},
        {"heights": (0.5,)},
    ],
    ids=str,
)
def test_every_mark_is_found_within_its_sigma(fields):
    picture, trace, truth = traced(**fields)
    for stripe, true in zip(find_marks(picture, trace).stripes, truth["stripes"], strict=True):
        assert np.linalg.norm(stripe.mark_px - true["mark_px"]) < min(1, 3 * stripe.mark_sigma_px)


@pytest.mark.parametrize("seed", [606, 622], ids=["gaps in hairlines", "patches as dark as the cloth"])
def test_faint_marks_are_found_on_every_stripe(seed):
    shot = render(random_scene(seed))
    stripes = find_marks(shot.pixels, true_trace(shot.truth)).stripes
    for stripe, true in zip(stripes, shot.truth["stripes"], strict=True):
        assert np.linalg.norm(stripe.mark_px - true["mark_px"]) < 3 * stripe.mark_sigma_px


@pytest.mark.parametrize("seed", [2179, 2519], ids=["tick", "patch of another colour"])
def test_a_mark_among_lettering_pairs_with_a_sure_one(seed):
    shot = render(random_scene(seed))
    stripes = find_marks(compressed(shot.pixels, shot.scene.jpeg_quality), true_trace(shot.truth)).stripes
    assert len(stripes) == 2
    for stripe, true in zip(stripes, shot.truth["stripes"], strict=True):
        assert np.linalg.norm(stripe.mark_px - true["mark_px"]) < 3 * stripe.mark_sigma_px


def test_a_blurred_patch_counts_beside_a_clean_one_of_its_length():
    shot = render(random_scene(714))
    stripes = find_marks(shot.pixels, true_trace(shot.truth)).stripes
    assert len(stripes) == 2
    for stripe, true in zip(stripes, shot.truth["stripes"], strict=True):
        assert np.linalg.norm(stripe.mark_px - true["mark_px"]) < 3 * stripe.mark_sigma_px


@pytest.mark.parametrize("view", ["foot", "windward"])
@pytest.mark.parametrize("mark", ["mid", "none"])
def test_middle_marks_numbers_seams_and_telltales_are_no_scale_marks(view, mark):
    picture, trace, _ = traced(view=view, mark=mark, hazards=("lettering", "seams", "telltales", "battens"))
    assert count(picture, trace) == 0


def test_a_blot_does_not_pair_with_a_middle_mark_above_it():
    picture, trace, _ = traced(view="windward", mark="mid")
    picture = picture.copy()
    x, y = np.rint(points_at(trace.stripes[1].points_px[::-1], np.array(55.0))).astype(int)
    picture[y - 5 : y + 6, x - 2 : x + 2] = picture[y, x]
    assert count(picture, trace) == 0


def test_a_blot_on_one_stripe_of_two_is_no_mark():
    picture, trace, _ = traced(heights=(0.5,))
    bare = replace(trace.stripes[0], points_px=trace.stripes[0].points_px + np.array([0, 120]))
    assert count(picture, replace(trace, stripes=(bare, *trace.stripes))) == 0


def test_copies_of_a_photo_give_the_same_marks():
    picture, trace, _ = traced()
    marks = np.array(marks_of(picture, trace))
    for copy, copied_trace, back in copies(picture, trace):
        assert back(np.array(marks_of(copy, copied_trace))) == pytest.approx(marks, abs=0.5)


def test_a_users_mark_is_kept_and_a_hidden_leech_gets_none():
    picture, trace, _ = traced(heights=(0.2, 0.4, 0.6, 0.8))
    low, second, *others = trace.stripes
    stripes = (replace(low, leech_seen=False), replace(second, mark_px=np.array([5.0, 6])), *others)
    hidden, kept, *found = marks_of(picture, replace(trace, stripes=stripes))
    assert hidden is None
    assert kept.tolist() == [5, 6]
    assert all(mark is not None for mark in found)


def test_odd_traces_come_back_with_their_stripes():
    for picture, trace in odd_cases(80):
        assert len(find_marks(picture, trace).stripes) == len(trace.stripes)


DRAWN_CLOTH, DRAWN_TAPE = (225, 225, 222), (30, 40, 105)
LEECH_X = 700


def drawn(lengths_px=(600, 450, 280), width_px=5):
    """Level stripes that end on an upright leech, lowest first: the picture, the trace and their rows."""
    picture, rows = np.full((600, 800, 3), DRAWN_CLOTH, np.uint8), [500, 300, 100][: len(lengths_px)]
    stripes = []
    for y, length in zip(rows, lengths_px, strict=True):
        picture[y - width_px // 2 : y + width_px // 2 + 1, LEECH_X - length : LEECH_X] = DRAWN_TAPE
        stripes.append(StripeTrace(np.linspace((LEECH_X - length, y), (LEECH_X, y), 41), width_px=width_px))
    return picture, SailTrace("side", tuple(stripes)), rows


def tick(picture, y, from_leech_px, colour=DRAWN_TAPE, half_length=3, reach=12):
    x = LEECH_X - round(from_leech_px)
    picture[y - reach : y + reach + 1, x - half_length : x + half_length + 1] = colour


def distances(picture, trace, expected=False):
    marks = marks_of(cv2.GaussianBlur(picture, (0, 0), 0.7), trace, expected)
    return [None if mark is None else round(LEECH_X - mark[0]) for mark in marks]


@pytest.mark.parametrize("shares", [(0.25, 0.5, 0.75), (0.25,)])
@pytest.mark.parametrize("lengths_px", [(600, 450, 280), (400, 380), (400,)])
def test_ticks_at_the_quarters_are_no_scale_marks(shares, lengths_px):
    picture, trace, rows = drawn(lengths_px)
    for y, length in zip(rows, lengths_px, strict=True):
        for share in shares:
            tick(picture, y, share * length * (1 + (500 - y) / 4000))  # as perspective may shift them
    assert distances(picture, trace) == [None] * len(rows)


@pytest.mark.parametrize("lengths_px", [(600, 450, 280), (400,)])
def test_ticks_at_the_quarters_are_no_scale_marks_even_if_marks_are_expected(lengths_px):
    picture, trace, rows = drawn(lengths_px)
    for y, length in zip(rows, lengths_px, strict=True):
        for share in (0.25, 0.5, 0.75):
            tick(picture, y, share * length)
    assert distances(picture, trace, expected=True) == [None] * len(rows)


@pytest.mark.parametrize("colour", [DRAWN_CLOTH, (200, 40, 40)], ids=["gap", "patch"])
def test_one_mark_of_any_kind_is_enough_only_if_marks_are_expected(colour):
    picture, trace, rows = drawn()
    tick(picture, rows[0], 60, colour, half_length=7, reach=7)
    assert distances(picture, trace) == [None] * 3
    assert distances(picture, trace, expected=True) == [60, None, None]


def test_under_the_head_a_mark_may_lie_nearer_the_luff_than_the_leech():
    picture, trace, rows = drawn((600, 400, 88))
    for y in rows:
        tick(picture, y, 60)
    assert distances(picture, trace) == [60, 60, 60]


def test_scale_marks_are_told_from_middle_marks_on_the_same_stripes():
    picture, trace, rows = drawn()
    for y, stripe in zip(rows, trace.stripes, strict=True):
        tick(picture, y, 60)
        tick(picture, y, arc_lengths(stripe.points_px)[-1] / 2)
    assert distances(picture, trace) == [60, 60, 60]


def test_from_the_foot_two_marks_may_lie_on_the_same_share_of_their_stripes():
    picture, trace, rows = drawn((680, 410, 170))
    for y, from_leech_px, half_length in zip(rows, (80, 48, 22), (5, 3, 1), strict=True):
        tick(picture, y, from_leech_px, half_length=half_length)
    assert distances(picture, replace(trace, view="foot")) == [80, 48, 22]


@pytest.mark.parametrize("slant", [-2.5, -1.5, 1.5, 2.5])
def test_a_slanted_tick_with_unequal_wings_is_placed_where_it_crosses_the_stripe(slant):
    picture, trace, rows = drawn()
    for y in rows:
        for across in range(-11, 14):
            tick(picture, y + across, 90 + slant * across, half_length=6, reach=0)
    assert distances(picture, trace) == [90, 90, 90]


def test_a_mark_is_found_on_lettering_of_another_colour():
    picture, trace, rows = drawn()
    cv2.putText(picture, "48", (LEECH_X - 95, 320), cv2.FONT_HERSHEY_SIMPLEX, 2, (200, 40, 40), 6)
    picture[298:303, 300:LEECH_X] = DRAWN_TAPE
    for y in rows:
        tick(picture, y, 60)
    assert distances(picture, trace) == [60, 60, 60]


def test_a_mark_that_a_telltale_touches_is_found_where_the_others_point():
    picture, trace, rows = drawn()
    for y in rows:
        tick(picture, y, 60)
    picture[307:309, LEECH_X - 84 : LEECH_X - 60] = DRAWN_TAPE
    assert distances(picture, trace) == [60, 60, 60]


def test_a_mark_is_never_made_up_where_the_others_point():
    picture, trace, rows = drawn()
    for y, from_leech_px in zip(rows, (60, 70, 60), strict=True):
        tick(picture, y, from_leech_px)
    picture[280:320, LEECH_X - 110 : LEECH_X - 20] = DRAWN_TAPE
    assert distances(picture, trace) == [60, None, 60]


def test_a_stripe_whose_leech_is_hidden_does_not_count_against_a_lone_mark():
    picture, trace, rows = drawn((600, 450))
    tick(picture, rows[0], 60)
    assert distances(picture, trace) == [None, None]
    stripes = (trace.stripes[0], replace(trace.stripes[1], leech_seen=False))
    assert distances(picture, replace(trace, stripes=stripes)) == [60, None]


@pytest.mark.parametrize(("likelihood", "share"), [(0.9, 0.02), (0.3, 0.05), (0.2, None)])
def test_a_doubtful_mark_has_a_wide_sigma_or_is_left_out(monkeypatch, likelihood, share):
    picture, trace, rows = drawn()
    for y in rows:
        tick(picture, y, 60)

    def doubting_the_middle_stripe(strip):
        found = candidates(strip)
        if round(strip.length_px) != 450:
            return found
        return [replace(one, likelihood=min(one.likelihood, likelihood)) for one in found]

    monkeypatch.setattr("vision.marks.detect.candidates", doubting_the_middle_stripe)
    low, middle, _ = find_marks(cv2.GaussianBlur(picture, (0, 0), 0.7), trace).stripes
    assert low.mark_sigma_px < 0.01 * 60
    assert (None if middle.mark_px is None else round(middle.mark_sigma_px / 60, 2)) == share


def test_a_shadow_across_hairlines_is_no_row_of_marks():
    picture, trace, _ = drawn(width_px=1)
    picture = cv2.GaussianBlur(picture, (0, 0), 0.7)
    picture[:, LEECH_X - 63 : LEECH_X - 56] = picture[:, LEECH_X - 63 : LEECH_X - 56] * 0.75
    assert distances(picture, trace) == [None] * 3


def test_a_darker_stretch_of_a_sails_only_stripe_is_no_mark():
    picture, trace, (y,) = drawn((500,))
    picture = picture // 2 + np.uint8(DRAWN_CLOTH) // 2
    tick(picture, y, 60, half_length=7, reach=3)
    assert distances(picture, trace) == [None]


@pytest.mark.parametrize(("gap_px", "band"), [(0, None), (6, None), (30, None), (9, (90, 90, 95))])
def test_tape_that_stops_short_of_the_leech_widens_every_marks_sigma(gap_px, band):
    picture, trace, rows = drawn()
    picture[:, LEECH_X:] = band or DRAWN_CLOTH
    picture[:, LEECH_X + gap_px :] = 110, 150, 220
    for y in rows:
        tick(picture, y, 60)
    found = find_marks(cv2.GaussianBlur(picture, (0, 0), 0.7), trace)
    assert found.warnings == ((SHORT_OF_LEECH,) if gap_px else ())
    of_their_mean_px = np.mean([stripe.mark_sigma_px for stripe in found.stripes]) / np.sqrt(len(rows))
    assert of_their_mean_px == pytest.approx(gap_px, rel=0.4, abs=0.5)


def test_a_wire_beyond_the_leech_is_no_gap():
    picture, trace, rows = drawn()
    picture[:, LEECH_X:] = 110, 150, 220
    cv2.line(picture, (LEECH_X + 8, 0), (LEECH_X + 40, 600), (30, 30, 30), 2)
    for y in rows:
        tick(picture, y, 60)
    found = find_marks(cv2.GaussianBlur(picture, (0, 0), 0.7), trace)
    assert not found.warnings and all(stripe.mark_sigma_px < 1 for stripe in found.stripes)


@pytest.mark.parametrize("folder", ["real", "wild"])
def test_real_sails_have_no_scale_marks_together_or_stripe_by_stripe(shared, folder):
    sails = list(real_sails(shared / folder))
    assert sails
    for name, picture, trace in sails:
        for part in with_single_stripes(trace):
            assert count(picture, part) == 0, name
