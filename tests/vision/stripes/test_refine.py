import numpy as np
import pytest

from vision.pyramid import Pyramid, level_from_full
from vision.stripes.ends import End
from vision.stripes.lines import Line
from vision.stripes.place import place_stripe
from vision.stripes.refine import refine_stripe
from vision.stripes.spline import fair_curve
from vision.stripes.tape import look_at
from vision.strips import distances_to

CLOTH, TAPE = np.array([200.0, 200, 200]), np.array([30.0, 40, 110])


def arc(first_x, last_x):
    x = np.linspace(first_x, last_x, 200)
    return np.stack([x, 100 + 0.0006 * (x - 300) ** 2], axis=1)


def painted(width_px, first_x=60.3, last_x=540.6):
    y, x = np.mgrid[:220, :600]
    away = (y - 100 - 0.0006 * (x - 300) ** 2) / np.hypot(1, 0.0012 * (x - 300))
    ink = np.clip(width_px / 2 + 0.5 - np.abs(away), 0, 1) * np.clip(
        np.minimum(x - first_x, last_x - x) + 0.5, 0, 1
    )
    noise = np.random.default_rng(2).normal(0, 2, (*x.shape, 3))
    return (CLOTH + ink[..., None] * (TAPE - CLOTH) + noise).astype(np.uint8)


def refined(picture, rough_px, width_px):
    pyramid = Pyramid(picture)
    return refine_stripe(pyramid, rough_px, look_at(pyramid, rough_px, width_px, TAPE - CLOTH))


@pytest.mark.parametrize("width_px", [1.5, 4, 10])
@pytest.mark.parametrize("rough_ends", [(66, 534), (55, 546)], ids=["short", "long"])
def test_line_and_ends_are_found_from_a_rough_curve(width_px, rough_ends):
    stripe = refined(painted(width_px), arc(*rough_ends) + np.array([0, 0.8]), width_px)
    assert distances_to(stripe.points_px, arc(40, 560)).mean() < 0.1
    assert stripe.points_px[[0, -1], 0] == pytest.approx([60.3, 540.6], abs=0.8)
    assert stripe.whole


def test_a_letter_against_the_tape_does_not_pull_the_line():
    picture = painted(3)
    picture[101:130, 280:320] = TAPE
    assert distances_to(refined(picture, arc(62, 538), 3).points_px, arc(40, 560)).max() < 0.6


def test_a_line_among_letters_of_its_colour_lies_within_its_wider_sigma():
    picture, rough_px = painted(3), arc(62, 538)
    clean = refined(picture, rough_px, 3)
    for left in range(200, 400, 14):
        picture[97:130, left : left + 11] = TAPE
    rough_px[55:145, 1] += 3 * np.sin(np.linspace(0, np.pi, 90))
    lettered = refined(picture, rough_px, 3)
    assert clean.sigma_px < 0.2 and lettered.sigma_px > 5 * clean.sigma_px
    assert distances_to(lettered.points_px, arc(40, 560)).max() < lettered.sigma_px


def test_tape_that_runs_off_the_frame_has_no_end():
    stripe = refined(painted(4, last_x=700), arc(62, 598), 4)
    assert (stripe.luff_seen, stripe.leech_seen) == (True, False)


def test_a_fair_curve_ignores_outliers_and_reports_the_scatter():
    rng = np.random.default_rng(5)
    points_px = arc(0, 600) + np.outer(rng.normal(0, 0.3, 200), [0, 1])
    points_px[90:96, 1] += 12
    fitted_px, scatter_px = fair_curve(points_px, np.ones(200), 0.1, 10.0)
    assert np.abs(fitted_px - arc(0, 600)).max() < 0.5
    assert scatter_px == pytest.approx(0.3, rel=0.25)


def test_levels_keep_the_centre_of_the_top_left_pixel():
    assert level_from_full(np.array([1.5, 5.5]), 2) == pytest.approx([0, 1])


def test_a_gap_before_the_mast_is_seen_on_a_darker_luff_tape():
    picture = painted(4).astype(float)
    picture[:, :60] *= 0.86
    picture[:, :53] = 30
    assert refined(picture.astype(np.uint8), arc(62, 538), 4).short_px == pytest.approx(7, abs=2.5)


def placed(picture, rough_px, width_px, cloth_beyond=False, leech=1.0):
    pyramid = Pyramid(picture)
    end = End(0.0, in_sight=1.0, tip=1.0, luff=1.0, leech=leech, cloth_beyond=cloth_beyond, framed=True)
    tape = look_at(pyramid, arc(61, 420), width_px, TAPE - CLOTH)
    return place_stripe(pyramid, Line(rough_px, 0.9, (end, end), tape, None, (0, 1), 2.0, 1.0), "side")


def test_a_line_that_the_network_led_astray_is_searched_for_again():
    rough_px = arc(61, 540)
    rough_px[110:190, 1] += 14 * np.sin(np.linspace(0, np.pi, 80))
    assert distances_to(placed(painted(2), rough_px, 2).points_px, arc(40, 560)).max() < 0.5


def test_a_line_that_refinement_puts_back_on_plain_tape_needs_no_search(monkeypatch):
    monkeypatch.delattr("vision.stripes.place.snap_stripe")
    rough_px = arc(61, 540)
    rough_px[120:190, 1] += 12 * np.sin(np.linspace(0, np.pi, 70))
    stripe = placed(painted(5), rough_px, 5)
    assert distances_to(stripe.points_px, arc(40, 560)).max() < 0.5 and stripe.sigma_px < 1


def test_a_telltale_over_the_last_of_the_tape_does_not_shorten_it():
    picture = painted(8)
    picture[110:160, 533:543] = (200, 40, 40)
    stripe = placed(picture, arc(61, 540), 8)
    assert stripe.points_px[-1, 0] == pytest.approx(540.6, abs=1.5)
    assert stripe.end_sigma_px[1] > stripe.end_sigma_px[0]


def test_an_end_on_open_cloth_is_hidden_if_the_tape_runs_on():
    stripe = placed(painted(3), arc(61, 420), 3, cloth_beyond=True)
    assert (stripe.luff_seen, stripe.leech_seen) == (True, False)


@pytest.mark.parametrize(
    ("colour", "leech", "seen"),
    [(TAPE, 0.1, False), ((170, 40, 40), 0.1, True), (TAPE, 0.9, True)],
    ids=["a sun strip of its colour", "one of another colour", "a dark sail beyond the leech"],
)
def test_an_end_is_hidden_where_the_tape_would_not_show(colour, leech, seen):
    picture = painted(3)
    picture[:, 540:] = colour
    stripe = placed(picture, arc(61, 540), 3, cloth_beyond=True, leech=leech)
    assert (stripe.luff_seen, stripe.leech_seen) == (True, seen)


def test_a_line_that_cannot_be_refined_stands_with_wide_sigmas():
    rough_px = arc(61, 540)
    rough_px[:, 1] += 9 * np.sin(np.linspace(0, 7 * np.pi, 200))
    stripe = placed(painted(2), rough_px, 2)
    assert distances_to(stripe.points_px, rough_px).max() < 0.5
    assert stripe.sigma_px >= 2 and min(stripe.end_sigma_px) >= 3


@pytest.mark.parametrize("twinned", [True, False])
def test_twin_tapes_are_traced_along_their_middle(twinned):
    picture, middle_px = painted(6), arc(61, 540) + np.array([0, 3])
    picture[..., 2] -= 70 * twinned * (np.roll(picture, 6, axis=0)[..., 0] < 110).astype(np.uint8)
    true_px = arc(40, 560) + np.array([0, 3 * twinned])
    assert distances_to(placed(picture, middle_px, 6).points_px, true_px).mean() < 0.7
