"""What a photo cannot give is null, with its cause."""

from dataclasses import replace

import numpy as np
import pytest

from calib.shape import withheld
from sailgauge.record import STRIPE_FIGURES
from tests.calib.traces import boat, case_of
from training.painter.lens import axes_towards, place_lens


def given(stripe):
    return {name for name in STRIPE_FIGURES if getattr(stripe, name)}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("taped", [True, False])
def test_leeward_gives_chords_and_bend_but_no_depth(seed, taped):
    case = case_of(boat(seed, "leeward"))
    result = case.but(rig=case.rig if taped else None).lift()
    assert (result.status, result.reason, result.circulation) == ("partial", withheld.LEEWARD, None)
    for stripe, true in zip(result.stripes, case.truth, strict=True):
        assert given(stripe) == {"height_m", "chord_m", "mast_bend_m"}
        assert (stripe.section, stripe.points_m, stripe.deepest_px) == (None, None, None)
        assert stripe.chord_m.value == pytest.approx(true["chord_m"], rel=0.05)
    assert result.mast.bend_m[3].value == pytest.approx(case.bend_m[3], abs=0.015)


@pytest.mark.parametrize(
    ("sail", "view", "cut"),
    [
        ("main", "windward", {"bearing_deg": 35, "twist_deg": 24, "camber_pct": (10, 6), "range_luffs": 4}),
        ("jib", "leeward", {"bearing_deg": -45, "twist_deg": 6, "range_luffs": 8}),
    ],
)
def test_ends_in_sight_tell_a_view_from_its_mirror_image(sail, view, cut, monkeypatch):
    """From windward and astern a sail looks as it does from leeward and ahead, but other ends are hidden."""
    place = cut | {"heel_deg": 20, "size_px": (900, 1200)}
    cases = [case_of(boat(seed, view, sail, **place)).unmarked().without_exif() for seed in range(6)]
    cases = [case.without_horizon().with_mast(clew_px=None).telling(heel=False) for case in cases]

    def undecided():
        return sum(case.lift(sail).reason == withheld.EITHER_SIDE_NO_HEEL for case in cases)

    weighed = undecided()
    monkeypatch.setattr("calib.pose.search.SEEN_CHARGE", 0.0)
    assert undecided() > weighed


def test_an_upright_boat_far_to_windward_is_edge_on():
    result = case_of(boat(1, "windward", heel_deg=0.0, range_luffs=5.0)).lift()
    assert result.stripes[0].camber_pct is None
    assert result.stripes[0].reason in (withheld.EDGE_ON, withheld.EITHER_SIDE)
    assert result.stripes[0].chord_m


def test_marks_alone_give_depth_from_the_side_and_the_heel_narrows_it():
    case = case_of(boat(1, "windward")).but(rig=None)
    loose, told = case.lift(), case.telling(lengths=False).lift()
    assert (loose.status, loose.geometry, told.warnings) == ("ok", "marks", ())
    assert "--heel narrows" in loose.warnings[0]
    assert loose.circulation.xi_pct
    assert {"given heel", "horizon"} <= set(told.rests_on)
    wide, narrow = (result.stripes[0].camber_pct for result in (loose, told))
    assert wide.value == pytest.approx(case.truth[0]["camber_pct"], abs=2 * wide.sigma)
    assert narrow.sigma < 0.6 * wide.sigma


def test_the_heel_alone_gives_percentages_but_no_metres():
    stripe = case_of(boat(1, "windward")).unmarked().telling(lengths=False).lift().stripes[1]
    assert (bool(stripe.camber_pct), stripe.chord_m, stripe.reason) == (True, None, withheld.NO_SCALE)


def test_a_lone_mark_in_a_side_photo_is_no_scale_until_a_user_confirms_it():
    case = case_of(boat(1, "windward")).but(rig=None)
    lone = case.unmarked().with_stripe(0, mark_px=case.trace.stripes[0].mark_px)
    assert lone.lift().geometry == "picture"
    assert lone.with_stripe(0, corrected=True).lift().geometry == "marks"


def test_a_side_photo_with_nothing_gives_no_figures():
    result = case_of(boat(1, "windward")).but(rig=None).unmarked().lift()
    assert (result.status, result.reason) == ("partial", withheld.BARE_SIDE)
    assert not any(map(given, result.stripes))


def test_a_side_photo_taken_for_a_foot_photo_gives_no_depth():
    case = case_of(boat(1, "windward"))
    result = case.but(trace=replace(case.trace, view="foot")).lift()
    assert [stripe.camber_pct for stripe in result.stripes] == [None] * 3
    assert result.stripes[0].reason == withheld.NOT_FROM_FOOT


def cut_lowest(case):
    return case.with_stripe(0, points_px=case.trace.stripes[0].points_px[:-6], leech_seen=False)


def test_a_cut_stripe_gets_no_shape_figures_and_the_rest_do():
    case = cut_lowest(case_of(boat(1)))
    result = case.lift()
    cut, _, top = result.stripes
    assert (result.status, cut.whole, cut.reason) == ("partial", False, withheld.NOT_WHOLE)
    assert given(cut) == {"height_m"}
    assert top.twist_deg.value == pytest.approx(case.truth[2]["twist_deg"], abs=3 * top.twist_deg.sigma)
    assert result.circulation.gamma_cm[0] is None
    assert result.circulation.xi_pct is None


def test_twist_is_not_read_off_against_a_cut_stripe():
    top = cut_lowest(case_of(boat(1))).but(rig=None).unmarked().lift().stripes[2]
    assert (top.twist_deg, top.reason) == (None, withheld.CUT_LOWEST)
    assert top.camber_pct


@pytest.mark.parametrize("view", ["foot", "windward"])
@pytest.mark.parametrize("taped", [True, False])
def test_twist_between_the_whole_stripes_names_its_reference(view, taped):
    case = case_of(boat(1, view))
    assert not any(stripe.relative_twist_deg for stripe in case.lift().stripes)
    case = case if taped else case.unmarked().telling(lengths=view != "foot")
    cut, base, top = cut_lowest(case).lift().stripes
    assert [each.relative_twist_from for each in (cut, base, top)] == [None, 2, 2]
    assert (base.relative_twist_deg.value, base.relative_twist_deg.sigma) == (0, 0)
    true_deg = case.truth[2]["twist_deg"] - case.truth[1]["twist_deg"]
    assert top.relative_twist_deg.value == pytest.approx(true_deg, abs=3 * top.relative_twist_deg.sigma)


def test_from_the_foot_it_takes_girths_to_call_a_mast_straight():
    case = case_of(boat(3, bend_m=0.01, standoff=0.25))
    untaped, taped = case.unmarked().telling().lift().mast, case.lift().mast
    assert (untaped.max_bend_m, untaped.reason) == (None, withheld.STRAIGHT_MAST)
    assert taped.max_bend_m.value == pytest.approx(0.01, abs=2 * taped.max_bend_m.sigma)


def test_no_bend_from_the_foot_with_neither_tape_nor_luff():
    case = case_of(boat(1))
    result = case.but(rig=None, trace=replace(case.trace, mast=None)).lift()
    assert result.mast is None
    assert [stripe.mast_bend_m for stripe in result.stripes] == [None] * 3


@pytest.mark.parametrize(
    ("camber_pct", "heel", "has_depth"), [(3, False, False), (3, True, True), (8, False, True)]
)
def test_a_sail_that_seems_too_flat_from_the_side_needs_the_heel(camber_pct, heel, has_depth):
    case = case_of(boat(1, "windward", camber_pct=(camber_pct, camber_pct), heel_deg=15))
    for stripe in case.telling(heel=heel).lift().stripes:
        assert stripe.chord_m and (stripe.camber_pct is not None) == has_depth
        assert has_depth or "give --heel" in stripe.reason


def test_a_flat_section_from_the_side_is_no_surer_than_a_usual_one():
    flat, usual = (
        case_of(boat(1, "windward", camber_pct=(camber, camber))).telling(heel=False).lift().stripes[1]
        for camber in (7, 12)
    )
    assert flat.camber_pct.value < 0.85 * usual.camber_pct.value
    assert flat.camber_pct.sigma > 0.9 * usual.camber_pct.sigma


def test_a_stripe_that_looks_straight_has_no_draft():
    case = case_of(boat(1, "windward")).telling()
    low, middle, top = case.trace.stripes
    chord_px = np.linspace(*middle.points_px[[0, -1]], len(middle.points_px))
    middle = replace(middle, points_px=chord_px + 0.1 * (middle.points_px - chord_px), mark_px=None)
    low, middle, _ = case.but(trace=replace(case.trace, stripes=(low, middle, top))).lift().stripes
    assert middle.chord_m and middle.reason and not given(middle) & set(withheld.ALONG_CHORD)
    assert low.draft_pct


@pytest.mark.parametrize("lengths", [True, False])
def test_a_jib_seen_from_the_cockpit_gives_no_sections(monkeypatch, lengths):
    def from_cockpit(scene, sail, rng):
        lens, position = place_lens(scene, sail, rng), scene.foot_m * np.array([2.2, -0.2, 0])
        axes = axes_towards(sail.point(0.5, 0.4) - position, np.array([0, 0, 1.0]), scene)
        return replace(lens, position=position, axes=axes, focal_35mm=24)

    monkeypatch.setattr("tests.calib.traces.place_lens", from_cockpit)
    result = case_of(boat(1, sail="jib")).unmarked().telling(lengths=lengths).lift()
    assert [stripe.reason for stripe in result.stripes] == [withheld.NOT_FROM_FOOT] * 3
    assert not any(given(stripe) & set(withheld.SECTIONAL) for stripe in result.stripes)


@pytest.mark.parametrize(("view", "given"), [("windward", True), ("leeward", False)])
def test_a_mast_that_is_partly_hidden_from_leeward_has_no_bend(view, given):
    case = case_of(boat(1, view))
    assert case.lift().mast.max_bend_m
    result = case.with_stripe(0, luff_seen=False).lift()
    assert (result.mast.max_bend_m is not None) == given
    assert given or "hides part of the mast" in result.mast.reason
    assert result.stripes[1].chord_m


@pytest.mark.parametrize(("bearing_deg", "given"), [(40, True), (-40, False)])
def test_from_leeward_and_well_ahead_the_belly_hides_the_mast(bearing_deg, given):
    mast = case_of(boat(1, "leeward", bearing_deg=bearing_deg)).lift().mast
    assert (mast.max_bend_m is not None) == given
    assert given or "hides part of the mast" in mast.reason


def test_a_lowest_stripe_with_no_depth_from_the_side_is_not_believed_even_with_the_heel():
    result = case_of(boat(1, "windward", camber_pct=(1, 9), heel_deg=15)).telling().lift()
    assert [stripe.camber_pct for stripe in result.stripes] == [None] * 3
    assert "angle of view" in result.reason


@pytest.mark.parametrize("with_rig", [True, False])
def test_a_chord_that_was_drawn_on_a_foot_photo_gets_no_camber(with_rig):
    case = case_of(boat(1)).unmarked()
    ruled_px = np.linspace(*case.trace.stripes[1].points_px[[0, -1]], 41)
    result = case.with_stripe(1, points_px=ruled_px).but(rig=case.rig if with_rig else None).lift()
    assert [stripe.camber_pct is not None for stripe in result.stripes] == [True, False, True]
    assert "drawn on the photo" in result.stripes[1].reason
