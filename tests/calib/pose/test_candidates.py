"""Whether a rig file belongs to a photo, and which of its stripes is which."""

from dataclasses import replace

import numpy as np
import pytest

from calib.rig import Rig, RigStripe
from tests.calib.traces import boat, case_of
from vision.types import MastTrace, StripeTrace

BOTH_VIEWS = pytest.mark.parametrize("view", ["foot", "windward"])


def scaled(rig, factor):
    stripes = tuple(RigStripe(each.height_m * factor, each.girth_m * factor) for each in rig.stripes)
    return replace(rig, luff_m=rig.luff_m * factor, foot_m=rig.foot_m * factor, stripes=stripes)


def assert_lengths_hold(result, truth):
    for stripe, true in zip(result.stripes, truth, strict=True):
        assert stripe.chord_m.value == pytest.approx(true["chord_m"], abs=3.5 * stripe.chord_m.sigma)


@BOTH_VIEWS
@pytest.mark.parametrize("kept", [(1, 2), (0, 2), (0, 1), (1,)])
def test_with_stripes_missing_the_others_keep_their_heights(view, kept):
    case = case_of(boat(1, view)).only(*kept)
    result = case.lift()
    assert [stripe.number for stripe in result.stripes] == [index + 1 for index in kept]
    for stripe, true in zip(result.stripes, case.truth, strict=True):
        assert stripe.height_m.value == pytest.approx(true["height_m"], abs=0.03)
        assert stripe.camber_pct.value == pytest.approx(true["camber_pct"], abs=0.7)
        assert (stripe.twist_deg is None) == (0 not in kept)
    assert result.status == "partial"
    assert "not found: stripe" in result.reason
    assert result.circulation.xi_pct is None


@BOTH_VIEWS
def test_a_stripe_that_the_file_does_not_list_gets_no_number(view):
    case = case_of(boat(1, view))
    lowest, middle, top = case.trace.stripes
    batten = StripeTrace(0.3 * lowest.points_px + 0.7 * middle.points_px)
    result = case.but(trace=replace(case.trace, stripes=(lowest, batten, middle, top))).lift()
    assert [stripe.number for stripe in result.stripes] == [1, None, 2, 3]
    assert "not in the file: stripe 2" in result.reason


@BOTH_VIEWS
def test_a_batten_traced_in_place_of_a_stripe_does_not_discredit_the_file(view):
    case = case_of(boat(1, view))
    batten = case_of(boat(1, view, heights=(0.25, 0.42, 0.75))).trace.stripes[1]
    result = case.with_stripe(1, points_px=batten.points_px, mark_px=None).lift()
    assert result.geometry == "rig"
    assert result.warnings[0].startswith("stripe 2: it is not the stripe")
    assert "2 taped girths" in result.rests_on
    assert result.stripes[1].height_m.value == pytest.approx(0.42 * case.scene.luff_m, rel=0.03)


@pytest.mark.parametrize("seed", range(6))
def test_the_top_of_a_sail_cropped_with_no_exif_is_not_taken_for_its_lower_part(seed):
    case = case_of(boat(seed)).unmarked().only(1, 2)
    middle_px = np.array(case.scene.size_px) / 2
    top_px = case.trace.stripes[0].points_px.mean(0)

    def zoomed(points_px):
        return middle_px + 2.3 * (points_px - top_px)

    stripes = tuple(replace(stripe, points_px=zoomed(stripe.points_px)) for stripe in case.trace.stripes)
    mast = MastTrace(zoomed(case.trace.mast.line_px[-12:]), head_px=zoomed(case.trace.mast.head_px))
    result = case.but(trace=replace(case.trace, stripes=stripes, mast=mast)).without_exif().lift()
    assert [stripe.number for stripe in result.stripes] in ([2, 3], [None, None])


@pytest.mark.parametrize(("seed", "bearing_deg"), [(1, -55), (2, -45), (9, -45), (11, -55)])
def test_a_jib_from_leeward_and_ahead_is_not_taken_for_a_flat_one_from_windward(seed, bearing_deg):
    scene = boat(seed, "leeward", "jib", bearing_deg=bearing_deg, range_luffs=2.8, size_px=(960, 1280))
    case = case_of(scene).unmarked().without_exif().without_horizon().with_mast(head_px=None)
    result = case.lift()
    assert [stripe.camber_pct for stripe in result.stripes] == [None] * 3
    assert "from leeward" in result.reason
    assert_lengths_hold(result, case.truth)


def test_stripes_listed_without_lengths_cannot_be_told_apart():
    result = case_of(boat(1)).only(0, 2).but(rig=Rig(stripes=(RigStripe(),) * 3)).lift()
    assert [stripe.number for stripe in result.stripes] == [None, None]
    assert "which is which" in result.reason


@BOTH_VIEWS
@pytest.mark.parametrize("heights", [(0.2, 0.45, 0.8), (0.2, 0.4, 0.6, 0.8)])
def test_another_sails_file_is_set_aside(view, heights):
    case = case_of(boat(1, view))
    result = case.but(rig=case_of(boat(9, heights=heights)).rig).lift()
    assert (result.status, result.geometry) == ("partial", "marks")
    assert "contradicts the photo" in result.reason
    assert_lengths_hold(result, case.truth)


@BOTH_VIEWS
def test_centimetres_typed_as_metres_are_set_aside(view):
    case = case_of(boat(1, view))
    result = case.but(rig=scaled(case.rig, 100)).lift()
    assert "in metres" in result.reason
    assert_lengths_hold(result, case.truth)


@BOTH_VIEWS
def test_a_file_in_feet_gives_percentages_but_no_metres(view):
    case = case_of(boat(1, view))
    result = case.but(rig=scaled(case.rig, 3.28)).lift()
    assert result.status == "partial"
    assert any("in metres" in warning for warning in result.warnings)
    assert [stripe.chord_m for stripe in result.stripes] == [None] * 3
    camber = result.stripes[0].camber_pct
    assert camber.value == pytest.approx(case.truth[0]["camber_pct"], abs=4 * camber.sigma)


def test_marks_at_an_unstated_distance_leave_the_rig_file_in_charge():
    case = case_of(boat(1, mark_m=0.5))
    result = case.but(rig=replace(case.rig, mark_m=None)).lift()
    assert any("0.50 m from the leech" in warning for warning in result.warnings)
    assert result.stripes[0].chord_m.value == pytest.approx(case.truth[0]["chord_m"], rel=0.01)


def test_the_mark_distance_can_be_set():
    case = case_of(boat(1, mark_m=0.5)).but(rig=None)
    assert_lengths_hold(case.lift(mark_m=0.5), case.truth)


@BOTH_VIEWS
def test_a_reef_is_named(view):
    case = case_of(boat(1, view))
    rig, reef_m = case.rig, 0.15 * case.rig.luff_m
    stripes = tuple(replace(each, height_m=each.height_m + reef_m) for each in rig.stripes)
    unreefed = replace(rig, luff_m=rig.luff_m + reef_m, foot_m=1.12 * rig.foot_m, stripes=stripes)
    assert any("reefed" in warning for warning in case.but(rig=unreefed).lift().warnings)


def test_every_key_is_optional():
    case = case_of(boat(1)).unmarked()
    girths = Rig(stripes=tuple(RigStripe(girth_m=each.girth_m) for each in case.rig.stripes))
    for rig in (girths, Rig(luff_m=case.rig.luff_m, foot_m=case.rig.foot_m)):
        result = case.but(rig=rig).lift()
        assert (result.status, result.geometry) == ("ok", "rig")
        assert_lengths_hold(result, case.truth)
    assert case.but(rig=Rig(name="only a name")).lift().geometry == "picture"
