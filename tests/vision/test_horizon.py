from dataclasses import replace

import numpy as np
import pytest

from training.painter import Scene, render
from training.painter.lens import zenith
from vision.horizon import find_horizon
from vision.types import MastTrace, SailTrace, StripeTrace


def painted(**fields):
    shot = render(Scene(**{"view": "windward", "size_px": (750, 1000)} | fields))
    corners = (np.array(shot.truth["mast"][f"{name}_px"]) for name in ("tack", "head", "clew"))
    stripes = tuple(StripeTrace(np.array(each["points_px"])) for each in shot.truth["stripes"])
    return shot, SailTrace("side", stripes, MastTrace(np.empty((0, 2)), 1.0, *corners))


@pytest.mark.parametrize(
    "fields",
    [
        {"roll_deg": 4},
        {"seed": 1, "view": "leeward", "mirrored": True, "roll_deg": -3, "hazards": ("shore",)},
        {"seed": 2, "roll_deg": 92, "size_px": (1000, 750)},
    ],
    ids=["open sea", "a shore", "on its side"],
)
def test_the_horizon_is_found_to_a_fifth_of_a_degree(fields):
    shot, trace = painted(**fields)
    ends_px = find_horizon(shot.pixels, trace).ends_px
    rays = np.column_stack([ends_px - shot.lens.centre_px, [shot.lens.focal_px] * 2])
    altitudes = rays @ shot.lens.axes @ zenith(shot.scene) / np.linalg.norm(rays, axis=1)
    assert np.degrees(altitudes) == pytest.approx([0, 0], abs=0.2)


def test_neither_a_hull_nor_noise_passes_for_a_horizon():
    shot, trace = painted()
    tack, clew = trace.mast.tack_px.astype(int), trace.mast.clew_px.astype(int)
    foot = abs(tack[0] - clew[0])
    fog = np.random.default_rng(0).normal(200, 6, shot.pixels.shape).astype(np.uint8)
    fog[tack[1] + 70 : tack[1] + 110, max(tack[0] - foot, 0) : tack[0] + foot] = 250
    assert find_horizon(fog, trace) is None


def test_a_high_sheer_before_the_sea_gets_a_sigma_that_reaches_the_horizon_behind_the_boom():
    picture = np.full((1000, 750, 3), 220, np.uint8)
    picture[795:] = 40, 80, 120
    picture[835:] = 150, 160, 190
    tack, head, clew = np.array([[450.0, 800], [450, 100], [5, 800]])
    stripe = StripeTrace(np.linspace((450, 500), (200, 500), 9))
    trace = SailTrace("side", (stripe,), MastTrace(np.empty((0, 2)), 1.0, tack, head, clew))
    horizon = find_horizon(picture, trace)
    assert np.abs(horizon.ends_px[:, 1] - 795).max() < 2 * horizon.sigma_px


def test_it_is_sought_only_in_a_side_photo_with_a_tack():
    shot, trace = painted()
    assert find_horizon(shot.pixels, replace(trace, view="foot")) is None
    assert find_horizon(shot.pixels, replace(trace, mast=replace(trace.mast, tack_px=None))) is None
    assert find_horizon(shot.pixels[:3], trace) is None
    assert find_horizon(shot.pixels, replace(trace, mast=replace(trace.mast, head_px=None, clew_px=None)))


@pytest.mark.parametrize(("width_px", "found"), [(72, False), (200, True)])
def test_a_treetop_in_the_only_gap_astern_is_too_short_for_a_horizon(width_px, found):
    picture = np.full((1000, 750, 3), 220, np.uint8)
    picture[780:, :width_px] = 40, 80, 40
    tack, head, clew = np.array([[500.0, 900], [500, 50], [width_px + 20, 900]])
    stripe = StripeTrace(np.linspace((500, 500), (300, 500), 9))
    trace = SailTrace("side", (stripe,), MastTrace(np.empty((0, 2)), 1.0, tack, head, clew))
    assert (find_horizon(picture, trace) is not None) == found


@pytest.mark.parametrize(("sail", "found"), [("main", True), ("jib", False)])
def test_a_line_below_a_jibs_own_waterline_is_a_wave(sail, found):
    picture = np.full((1000, 1400, 3), 200, np.uint8)
    picture[820:] = 40, 80, 120
    tack, head, clew = np.array([[700.0, 700], [650, 100], [480, 700]])
    stripe = StripeTrace(np.linspace((675, 400), (560, 400), 9))
    trace = SailTrace("side", (stripe,), MastTrace(np.empty((0, 2)), 1.0, tack, head, clew), sail)
    assert (find_horizon(picture, trace) is not None) == found
