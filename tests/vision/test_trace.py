from dataclasses import replace

import cv2
import numpy as np
import pytest

from benchmarks.stripes import COPIES, on_label, score
from sailgauge.formats.photo.image import read_photo
from training.painter import Scene, random_scene, render, write
from training.painter.backdrop import paint_backdrop
from training.painter.scene import BLACK, CLOTHS_AND_TAPES, NAVY, ORANGE, RED, WHITE
from vision.strips import arc_lengths, distances_to, resample
from vision.trace import trace_sail
from vision.types import Untraceable

CARBON = CLOTHS_AND_TAPES[-1][0]
SIDE = {"view": "windward", "size_px": (1200, 1600)}


def labels(shot):
    return [np.array(stripe["points_px"]) for stripe in shot.truth["stripes"]]


def assert_traced(trace, labels_px):
    assert len(trace.stripes) == len(labels_px)
    for stripe, label_px in zip(trace.stripes, labels_px, strict=True):
        assert stripe.whole and on_label(label_px, stripe.points_px)


@pytest.fixture(scope="module")
def foot():
    return render(Scene())


def test_a_clean_sail_is_traced_to_a_fraction_of_a_pixel(foot):
    trace = trace_sail(foot.pixels)
    assert trace.view == "foot" and trace.warnings == ()
    for stripe, label_px in zip(trace.stripes, labels(foot), strict=True):
        assert distances_to(stripe.points_px[2:-2], label_px).mean() < 0.2
        assert np.linalg.norm(stripe.points_px[[0, -1]] - label_px[[0, -1]], axis=1).max() < 3


@pytest.mark.parametrize("copy", ["mirrored", "turned"])
def test_the_luff_is_not_told_by_the_side_of_the_picture(foot, copy):
    pixels, place = COPIES[copy](foot.pixels)
    assert_traced(trace_sail(pixels), [place(label_px) for label_px in labels(foot)])


@pytest.mark.parametrize(
    "fields",
    [
        {"cloth_rgb": CARBON, "tape_rgb": WHITE},
        {"tape_rgb": ORANGE, "roll_deg": 140},
        {"tape_rgb": BLACK, "hazards": ("seams", "battens", "lettering")},
        {"sail": "jib", "foot_m": 3.2, "roach": 0.0, "sheet_deg": 9},
        {"standoff": 0.12, "tape_m": 0.025, "hazards": ("shadows", "wrinkles")},
        {"heights": (0.45,)},
        {"heights": tuple(np.linspace(0.22, 0.8, 8))},
    ],
    ids=["light on dark", "askew", "black among seams", "jib", "hairlines", "one", "eight"],
)
def test_foot_views(fields):
    shot = render(Scene(seed=3, **fields))
    trace = trace_sail(shot.pixels)
    assert trace.view == "foot"
    assert_traced(trace, labels(shot))


@pytest.mark.parametrize("view", ["windward", "leeward"])
def test_the_mainsail_is_taken_beside_a_striped_jib_and_a_busy_shore(view):
    shot = render(Scene(**SIDE | {"view": view}, hazards=("second_stripes", "shore")))
    trace = trace_sail(shot.pixels)
    assert (trace.view, trace.sail) == ("side", "main")
    for stripe, label_px in zip(trace.stripes, labels(shot), strict=True):
        assert on_label(label_px, stripe.points_px, with_ends=stripe.whole)


def test_the_jib_is_taken_when_asked_for():
    shot = render(Scene(**SIDE, hazards=("second_stripes",)))
    main, jib = (trace_sail(shot.pixels, sail=sail) for sail in ("main", "jib"))
    forward = main.stripes[0].points_px[0] - main.stripes[0].points_px[-1]
    assert jib.sail == "jib" and len(jib.stripes) > 1
    for stripe in jib.stripes:
        assert (stripe.points_px[0] - stripe.points_px[-1]) @ forward > 0
        assert (stripe.points_px[50] - main.stripes[0].points_px[50]) @ forward > 0


def test_asking_for_a_jib_with_no_stripes_is_warned_of():
    assert "may be the mainsail" in " ".join(trace_sail(render(Scene(**SIDE)).pixels, sail="jib").warnings)


def test_a_stripe_that_leaves_the_frame_is_traced_but_not_whole():
    shot = render(Scene(cut=True))
    trace = trace_sail(shot.pixels)
    assert [stripe.whole for stripe in trace.stripes] == [False, True, True]
    assert on_label(labels(shot)[0], trace.stripes[0].points_px, with_ends=False)


def test_a_stripe_that_stops_short_of_the_leech_is_not_whole(foot):
    pixels, lost_px = foot.pixels.copy(), labels(foot)[1]
    mask = np.zeros(pixels.shape[:2], np.uint8)
    cv2.polylines(mask, [lost_px[7 * len(lost_px) // 10 :].astype(np.int32)], False, 255, 41)
    trace = trace_sail(cv2.inpaint(pixels, mask, 3, cv2.INPAINT_TELEA))
    assert [stripe.whole for stripe in trace.stripes] == [True, False, True]


def test_a_line_of_another_colour_among_the_stripes_is_warned_of():
    navy, red = (render(Scene(**SIDE, tape_rgb=tape)) for tape in (NAVY, RED))
    pixels, rows = navy.pixels.copy(), int(np.mean([label[:, 1].mean() for label in labels(navy)[1:]]))
    pixels[:rows] = red.pixels[:rows]
    assert "differs in colour" in " ".join(trace_sail(pixels).warnings)
    assert "differs in colour" not in " ".join(trace_sail(red.pixels).warnings)


@pytest.mark.parametrize("view", [{}, SIDE], ids=["foot", "side"])
def test_seams_battens_and_buildings_are_no_stripes(view):
    shot = render(Scene(**view, heights=(), hazards=("seams", "battens", "shore", "lettering")))
    with pytest.raises(Untraceable, match="no draft stripes were found") as refused:
        trace_sail(shot.pixels)
    assert refused.value.cause == "no_stripes"


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda pixels: cv2.GaussianBlur(pixels, (0, 0), 25), "blurred"),
        (lambda pixels: pixels // 100, "too dark"),
        (lambda pixels: np.full_like(pixels, 255), "burnt out"),
        (lambda pixels: pixels[:100], "only 1600 x 100 px"),
    ],
)
def test_a_spoilt_photo_is_refused_with_its_cause(foot, spoil, reason):
    with pytest.raises(Untraceable, match=reason):
        trace_sail(spoil(foot.pixels))


@pytest.mark.parametrize("shape", [(160, 160), (200, 3000), (700, 900)])
def test_noise_is_refused(shape):
    with pytest.raises(Untraceable):
        trace_sail(np.random.default_rng(0).integers(0, 256, (*shape, 3), dtype=np.uint8))


def test_a_jibs_leech_behind_the_mast_is_not_whole():
    shot = render(random_scene(2038))
    assert not any(label["whole"] for label in shot.truth["stripes"])
    trace = trace_sail(shot.pixels, sail="jib")
    for label_px in labels(shot):
        (stripe,) = (stripe for stripe in trace.stripes if on_label(label_px, stripe.points_px, False))
        assert not stripe.leech_seen


def test_a_seam_on_the_main_is_not_taken_before_the_jibs_stripes():
    assert trace_sail(render(random_scene(2038)).pixels).sail == "jib"


def test_the_main_takes_neither_stripe_nor_tack_from_a_jib_that_meets_it(tmp_path):
    shot = render(random_scene(4096))
    trace = trace_sail(read_photo(write(shot, tmp_path)).pixels)
    for stripe, label_px in zip(trace.stripes, labels(shot), strict=True):
        assert on_label(label_px, stripe.points_px, with_ends=stripe.whole)
    assert np.linalg.norm(trace.mast.tack_px - shot.truth["mast"]["tack_px"]) < 3 * trace.mast.corner_sigma_px


def test_swept_spreaders_are_no_stripe():
    with pytest.raises(Untraceable):
        trace_sail(render(replace(random_scene(2099), heights=())).pixels)


@pytest.mark.parametrize("seed", [1001, 1098])
def test_a_stripe_that_runs_onto_a_shroud_is_cut_at_the_mast(seed, tmp_path):
    shot = render(random_scene(seed))
    assert_traced(trace_sail(read_photo(write(shot, tmp_path)).pixels), labels(shot))


def test_the_largest_boat_is_found_far_off_in_a_large_photo():
    shot = render(Scene(**SIDE))
    wide = cv2.copyMakeBorder(shot.pixels, 0, 0, 1500, 1300, cv2.BORDER_REPLICATE)
    wide[700:1340, 300:780] = cv2.resize(shot.pixels, (480, 640), interpolation=cv2.INTER_AREA)
    assert_traced(trace_sail(wide), [label_px + np.array([1500, 0]) for label_px in labels(shot)])


def test_the_boat_in_the_middle_is_taken_before_a_nearer_one_at_the_edge():
    shot = render(Scene(**SIDE))
    nearer = cv2.resize(shot.pixels, None, fx=1.15, fy=1.15)[120:1720, 560:]
    trace = trace_sail(np.hstack([nearer, shot.pixels, shot.pixels[:, -1:].repeat(800, 1)]))
    assert_traced(trace, [label_px + np.array([nearer.shape[1], 0]) for label_px in labels(shot)])


def test_the_jib_is_taken_and_named_if_only_it_is_striped():
    shot = render(Scene(**SIDE | {"view": "leeward"}, sail="jib", foot_m=3.2, roach=0.0, sheet_deg=9))
    trace = trace_sail(shot.pixels)
    assert trace.sail == "jib"
    assert_traced(trace, labels(shot))


def test_sea_and_sky_are_refused_as_no_sail():
    shot = render(Scene(**SIDE, hazards=("shore",)))
    with pytest.raises(Untraceable, match="no hoisted sail") as refused:
        trace_sail(
            paint_backdrop(shot.scene, shot.lens, np.random.default_rng(1)).clip(0, 255).astype(np.uint8)
        )
    assert refused.value.cause == "no_sail"


def test_tape_that_stops_short_of_the_luff_is_noted(foot):
    short = render(Scene(hazards=("short_stripes",)))
    assert trace_sail(foot.pixels).stripes[0].short_px == 0
    assert trace_sail(short.pixels).stripes[0].short_px == pytest.approx(9, abs=4)


@pytest.mark.parametrize("end", [0, 1], ids=["luff", "leech"])
def test_a_gap_too_wide_for_a_hem_is_seen_in_the_maps(foot, end):
    picture, bare, gaps_px = foot.pixels.copy(), render(Scene(tape_m=0.0, mark="none")).pixels, []
    for label_px in labels(foot):
        line_px = resample(label_px, 101)[:: -1 if end else 1]
        gaps_px.append(arc_lengths(line_px)[4] + 15 / 2)  # with the round end of the mask
        mask = cv2.polylines(np.zeros(picture.shape[:2], np.uint8), [np.int32(line_px[:5])], False, 1, 15)
        picture[mask > 0] = bare[mask > 0]
    seen = np.median(np.array([one.gaps_px for one in trace_sail(picture).stripes]).T / gaps_px, axis=1)
    assert seen[end] == pytest.approx(1, abs=0.4) and seen[1 - end] < 0.2


def test_most_stripes_of_hard_random_scenes_are_found():
    found = total = 0
    for seed in range(500, 512):
        shot = render(random_scene(seed, view="foot"))
        try:
            curves = [stripe.points_px for stripe in trace_sail(shot.pixels).stripes]
        except Untraceable:
            curves = []
        for truth, label_px in zip(shot.truth["stripes"], labels(shot), strict=True):
            found += any(on_label(label_px, curve_px, truth["whole"]) for curve_px in curves)
            total += 1
    assert found >= 0.85 * total


def test_a_stripe_does_not_hop_to_the_batten_beside_its_leech(shared):
    picture = read_photo(shared / "real/black-jib.jpg").pixels
    for cut in range(4):
        lowest = trace_sail(picture[cut:, : 1024 - 3 * cut].copy()).stripes[0]
        assert lowest.points_px[-1] == pytest.approx([95.6, 355.1 - cut], abs=3)


def test_real_photos_and_their_copies(shared):
    for copy, each in score(shared / "real", ["original", "turned", "all three"]).items():
        counts = each.counts
        assert counts["found"] >= 0.85 * counts["stripes"], copy
        assert counts["false"] <= 0.05 * counts["found"], copy
        assert counts["flagged"] == counts["cut"] and counts["refused"] == counts["stripeless"], copy
        assert each.camber_change <= 0.3, copy
