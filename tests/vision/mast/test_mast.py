from dataclasses import replace

import cv2
import numpy as np
import pytest

from sailgauge.formats.photo.image import read_photo
from tests.vision.true_trace import copies, odd_cases, traced
from training.painter.wild import paint_with_truth
from vision.mast.detect import find_mast, mast_among
from vision.pyramid import Pyramid
from vision.strips import arc_lengths, distances_to, points_at
from vision.trace import trace_sail

SCENES = [
    {},
    {"view": "windward"},
    {"heights": (0.5,)},
    {"heights": (0.5,), "view": "windward", "roll_deg": 180},
    {"sail": "jib", "roll_deg": 100, "mirrored": True},
    {"view": "windward", "head_m": 0.7, "hazards": ("shore", "shadows", "window", "wrinkles")},
]


@pytest.mark.parametrize("fields", SCENES, ids=str)
def test_the_line_runs_up_the_luff_to_a_pixel(fields):
    picture, trace, truth = traced(**fields)
    mast, true_line = find_mast(picture, trace), np.array(truth["mast"]["line_px"])
    error = np.sqrt(np.mean(distances_to(mast.line_px[2:-2], true_line) ** 2))
    assert error < min(1, 3 * mast.sigma_px)
    assert arc_lengths(mast.line_px)[-1] > 0.4 * arc_lengths(true_line)[-1]
    assert (mast.line_px[-1] - mast.line_px[0]) @ (true_line[-1] - true_line[0]) > 0


@pytest.mark.parametrize("fields", SCENES, ids=str)
def test_the_corners_in_view_are_found_within_their_sigma(fields):
    picture, trace, truth = traced(**fields)
    mast = find_mast(picture, trace)
    assert mast.corner_sigma_px < 7
    for corner in ("head_px", "tack_px", "clew_px"):
        found, true = getattr(mast, corner), truth["mast"][corner]
        assert (found is None) == (true is None)
        assert true is None or np.linalg.norm(found - true) < 2.5 * mast.corner_sigma_px


@pytest.mark.parametrize("seed", [30041, 30264])
def test_a_jibs_head_is_not_the_top_of_its_stay(seed):
    picture, truth = paint_with_truth(seed)
    (jib,) = (dict(outline["edges"]) for outline in truth["outlines"] if outline["kind"] == "jib")
    tack_px, head_px = np.array(jib["luff"])[[0, -1]]
    found_px = trace_sail(picture, sail="jib").mast.head_px
    assert np.linalg.norm(found_px - head_px) < 0.02 * np.linalg.norm(head_px - tack_px)


def test_a_dark_crane_above_the_head_does_not_draw_it_up():
    picture, trace, truth = traced(view="windward", head_m=0.12, cloth_rgb=(205, 210, 220))
    tack_px, head_px, clew_px = (np.array(truth["mast"][f"{name}_px"]) for name in ("tack", "head", "clew"))
    crane_px = head_px + 0.018 * (head_px - tack_px) + np.outer([0, 0.12], clew_px - tack_px)
    craned = cv2.polylines(picture.copy(), [crane_px.round().astype(np.int32)], False, (15, 15, 18), 9)
    assert np.linalg.norm(find_mast(craned, trace).head_px - head_px) < 0.005 * np.hypot(*(head_px - tack_px))


@pytest.mark.parametrize(("name", "sure"), [("j70-three-abreast", True), ("j70-blue-whole-rig", False)])
def test_a_tack_behind_the_crew_is_less_sure(shared, name, sure):
    mast = trace_sail(read_photo(shared / f"wild/{name}.jpg").pixels).mast
    assert (mast.corner_sigma_px < 0.01 * np.hypot(*(mast.head_px - mast.tack_px))) == sure


def test_a_tack_with_cloth_beyond_it_is_less_sure(shared):
    mast = trace_sail(read_photo(shared / "wild/navy-main-white-aerial.jpg").pixels).mast
    assert mast.corner_sigma_px > 0.035 * arc_lengths(mast.line_px)[-1]


def test_a_battens_end_is_no_head_on_a_sail_that_runs_out_of_the_picture(shared):
    mast = trace_sail(read_photo(shared / "wild/cat-grey-red-stripes.jpg").pixels).mast
    assert mast.tack_px is not None and mast.head_px is None


def test_corners_out_of_the_frame_are_not_guessed():
    picture, trace, truth = traced(view="windward")
    top, bottom = round(truth["mast"]["head_px"][1]) + 60, round(truth["mast"]["tack_px"][1]) - 60
    stripes = tuple(replace(one, points_px=one.points_px - (0, top)) for one in trace.stripes)
    mast = find_mast(picture[top:bottom], replace(trace, stripes=stripes))
    assert arc_lengths(mast.line_px)[-1] > 0.9 * (bottom - top)
    assert [mast.head_px, mast.tack_px, mast.clew_px] == [None] * 3


def test_tape_that_stops_short_moves_the_line_but_leaves_its_shape():
    picture, trace, truth = traced(view="windward")
    stripes = tuple(
        replace(one, points_px=points_at(one.points_px, np.linspace(6, arc_lengths(one.points_px)[-1], 41)))
        for one in trace.stripes
    )
    mast = find_mast(picture, replace(trace, stripes=stripes))
    assert distances_to(mast.line_px, np.array(truth["mast"]["line_px"])) == pytest.approx(5.7, abs=1)
    assert mast.apart_px == pytest.approx(5.7, abs=1) and find_mast(picture, trace).apart_px == 0
    with_no_outline = mast_among(Pyramid(picture), replace(trace, stripes=stripes), None)
    assert with_no_outline.apart_px == pytest.approx(5.7, abs=1)


@pytest.mark.parametrize("fields", SCENES[:2], ids=str)
def test_copies_of_a_photo_give_the_same_mast(fields):
    picture, trace, _ = traced(**fields)
    mast = find_mast(picture, trace)
    for copy, copied_trace, back in copies(picture, trace):
        other = find_mast(copy, copied_trace)
        assert np.median(distances_to(back(other.line_px), mast.line_px)) < 0.3
        assert np.linalg.norm(back(other.head_px) - mast.head_px) < mast.corner_sigma_px


def test_no_edge_or_no_luff_end_gives_no_mast():
    picture, trace, _ = traced()
    grain = np.random.default_rng(1).integers(170, 200, picture.shape, np.uint8)
    assert find_mast(grain, trace) is None
    hidden = tuple(replace(stripe, luff_seen=False) for stripe in trace.stripes)
    assert find_mast(picture, replace(trace, stripes=hidden)) is None


def test_odd_traces_give_no_mast_or_a_finite_one():
    for picture, trace in odd_cases(120):
        mast = find_mast(picture, trace)
        assert mast is None or np.isfinite([*mast.line_px.ravel(), mast.sigma_px, mast.corner_sigma_px]).all()
