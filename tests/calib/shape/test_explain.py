"""What the fit tells the user to check."""

import numpy as np
import pytest

from tests.calib.traces import boat, case_of


@pytest.mark.parametrize(
    ("sail", "named", "warning"),
    [("main", "jib", "bows forward like a mast"), ("jib", "main", "sags aft like a stay")],
)
def test_a_luff_that_bends_the_wrong_way_queries_the_sails_name(sail, named, warning):
    case = case_of(boat(1, "windward", sail, bend_m=0.12)).but(rig=None)
    assert warning in " ".join(case.lift(sail=named).warnings)
    assert "check --sail" not in " ".join(case.lift(sail=sail).warnings)


@pytest.mark.parametrize(("kept", "where"), [((0, 1), "above stripe 2"), ((1, 2), "below stripe 1")])
def test_xi_warns_where_a_stripe_may_have_been_missed(kept, where):
    case = case_of(boat(1)).telling()
    assert "room for another" not in " ".join(case.lift().warnings)
    result = case.only(*kept).lift()
    assert result.circulation.xi_pct
    assert f"room for another stripe {where}" in " ".join(result.warnings)


def test_uneven_stripes_that_the_rig_file_lists_are_not_queried():
    result = case_of(boat(1, heights=(0.25, 0.5))).lift()
    assert result.circulation.xi_pct
    assert "room for another" not in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("true_m", "stated_m", "queried"), [(0.3, None, False), (0.9, None, True), (0.9, 0.9, False)]
)
def test_marks_that_make_the_sail_a_dinghys_are_queried(true_m, stated_m, queried):
    result = case_of(boat(1, "windward", mark_m=true_m)).but(rig=None).lift(mark_m=stated_m)
    assert ("the luff is only" in " ".join(result.warnings)) == queried


@pytest.mark.parametrize("whole", [True, False])
def test_a_line_that_strays_from_any_sails_section_is_named_if_figures_rest_on_it(whole):
    case = case_of(boat(1)).telling()
    points_px = case.trace.stripes[2].points_px
    chord_px, aft = points_px[-1] - points_px[0], np.linspace(0, 1, len(points_px))
    astray_px = points_px + np.outer(0.05 * np.exp(-(((aft - 0.7) / 0.1) ** 2)), chord_px[::-1] * (1, -1))
    result = case.with_stripe(2, points_px=astray_px, leech_seen=whole).lift()
    assert ("stripe 3: its curve is unlike a sail's section" in " ".join(result.warnings)) == whole


def test_ends_that_all_contradict_the_rest_are_queried():
    case = case_of(boat(1, "windward"))
    for index, (first, last) in enumerate([(2, -1), (0, -4), (3, -3)]):
        points_px = case.trace.stripes[index].points_px
        case = case.with_stripe(index, points_px=points_px[first:last])
    assert "the stripes' ends disagree with the rest" in " ".join(case.lift().warnings)
