"""Tape that stops short of the luff or the leech."""

from dataclasses import replace

import numpy as np
import pytest

from tests.calib.traces import boat, case_of, errors, real_over_claimed
from vision.strips import arc_lengths, resample, with_ends_moved

GAP_M = 0.08


def shortened(case, end, noted=True):
    """With each tape cut back at one end, and no luff line, which would give the gap away."""
    for at, (stripe, true) in enumerate(zip(case.trace.stripes, case.truth, strict=True)):
        gap_px = GAP_M / true["girth_m"] * arc_lengths(stripe.points_px)[-1]
        at_luff, at_leech = gap_px * np.array([end == "luff", end == "leech"])
        points_px = with_ends_moved(resample(stripe.points_px, 41), -at_luff, -at_leech)
        case = case.with_stripe(
            at, points_px=points_px, short_px=noted * gap_px, leech_short_px=noted * at_leech
        )
    return case.with_mast(line_px=np.empty((0, 2)))


def cases(end, noted=True):
    return [shortened(case_of(boat(seed)), end, noted) for seed in range(4)]


def test_a_gap_at_the_luff_is_covered_by_the_cambers_sigma():
    covered, blind = (
        real_over_claimed(errors(case.unmarked().telling() for case in cases("luff", noted))["camber_pct"])
        for noted in (True, False)
    )
    assert covered < 1 and blind > 3


def test_a_gap_that_only_the_luffs_edge_shows_is_covered_too():
    def with_edge_ahead(case, times):
        lowest_px = arc_lengths(case.trace.stripes[0].points_px)[-1]
        return (
            case.with_mast(apart_px=times * GAP_M / case.truth[0]["girth_m"] * lowest_px).unmarked().telling()
        )

    gap, far_side_of_mast = (
        real_over_claimed(errors(with_edge_ahead(case, times) for case in cases("luff", False))["camber_pct"])
        for times in (0.8, 3)
    )
    assert gap < 1.5 and far_side_of_mast > 3


def test_a_gap_at_the_leech_costs_the_camber_less():
    at_luff, at_leech = (cases(end)[0].unmarked().telling().lift().stripes[0] for end in ("luff", "leech"))
    assert at_leech.camber_pct.sigma < 0.75 * at_luff.camber_pct.sigma


@pytest.mark.parametrize("end", ["luff", "leech"])
def test_a_rig_file_gives_the_section_from_edge_to_edge(end):
    found = errors(cases(end))
    assert np.abs(found["camber_pct"][:, 0]).mean() < 0.25
    assert np.abs(found["chord %"][:, 0]).mean() < 0.4


@pytest.mark.parametrize("end", ["luff", "leech"])
def test_a_plain_gap_is_named_unless_girths_settle_it(end):
    case = cases(end)[0]
    assert f"stop short of the {end}" in " ".join(case.unmarked().telling().lift().warnings)
    assert "stop short" not in " ".join(case.lift().warnings)


def test_a_narrow_gap_at_the_leech_loosens_the_marks_scale_and_says_so():
    case = sound = case_of(boat(0)).but(rig=None)
    for at, (stripe, true) in enumerate(zip(case.trace.stripes, case.truth, strict=True)):
        gap_px = 0.025 / true["girth_m"] * arc_lengths(stripe.points_px)[-1]
        case = case.with_stripe(at, short_px=gap_px, leech_short_px=gap_px)
    assert case.lift().stripes[0].chord_m.sigma > 3 * sound.lift().stripes[0].chord_m.sigma
    assert "stop short of the leech" in " ".join(case.lift().warnings)


def test_what_lies_past_a_hidden_end_is_no_gap():
    case = case_of(boat(0)).telling()
    hidden = tuple(replace(one, luff_seen=False, short_px=90.0) for one in case.trace.stripes[:2])
    case = case.but(trace=replace(case.trace, stripes=(*hidden, case.trace.stripes[2])))
    assert "stop short" not in " ".join(case.lift().warnings)
