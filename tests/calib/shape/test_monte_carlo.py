"""Errors against known truth, and the error bars themselves."""

import numpy as np
import pytest

from tests.calib.traces import boat, case_of, errors, real_over_claimed, snapshot

FOOT = {"camber_pct": 0.2, "draft_pct": 1.0, "twist_deg": 0.4, "chord %": 1.0, "xi_pct": 2.0}
FOOT |= {"entry_deg": 2.5, "exit_deg": 2.0, "front_pct": 1.5, "back_pct": 1.5}
SIDE = {"camber_pct": 0.4, "draft_pct": 1.5, "twist_deg": 0.8, "chord %": 1.0, "bend mm": 8, "xi_pct": 2.0}
FOOT_BY_MARKS = {"camber_pct": 0.4, "draft_pct": 1.5, "twist_deg": 1.0, "chord %": 4.0}
SIDE_BY_MARKS = {"chord %": 4.0, "bend mm": 12}


def assert_meets(found, targets):
    for name, target in targets.items():
        assert np.abs(found[name][:, 0]).mean() <= target, name


@pytest.mark.parametrize(("view", "targets"), [("foot", FOOT), ("windward", SIDE)])
def test_claimed_and_real_scatter_agree_for_every_figure(view, targets):
    found = errors(case_of(boat(seed, view)) for seed in range(60))
    assert_meets(found, targets)
    assert len(found["camber_pct"]) == 180
    assert len(found) == 12
    for name, rows in found.items():
        assert real_over_claimed(rows) == pytest.approx(1, abs=0.3), name


@pytest.mark.parametrize("scene", [{"sail": "jib"}, {"k1": -0.15}], ids=["jib", "barrel lens"])
def test_jibs_and_a_calibrated_barrel_lens_meet_the_foot_targets(scene):
    found = errors(case_of(boat(seed, **scene)) for seed in range(16))
    assert len(found["camber_pct"]) == 48
    assert_meets(found, FOOT)


@pytest.mark.parametrize(("view", "targets"), [("foot", FOOT_BY_MARKS), ("windward", SIDE_BY_MARKS)])
def test_marks_alone_give_the_scale(view, targets):
    found = errors(case_of(boat(seed, view)).but(rig=None) for seed in range(24))
    assert len(found["chord %"]) == 72
    assert_meets(found, targets)
    for name in targets:
        assert real_over_claimed(found[name]) == pytest.approx(1, abs=0.3), name


@pytest.mark.parametrize("lengths", [False, True], ids=["marks", "luff and foot"])
def test_the_heel_gives_depth_from_the_side(lengths):
    cases = (case_of(boat(seed, "windward"), square_deg=1.2).telling(lengths=lengths) for seed in range(32))
    found = errors(case.unmarked() if lengths else case for case in cases)
    assert len(found["camber_pct"]) == 96
    assert_meets(found, {"camber_pct": 1.0, "chord %": 2.0, "bend mm": 12, "xi_pct": 3.0})
    for name in ("camber_pct", "chord %", "bend mm"):
        assert real_over_claimed(found[name]) == pytest.approx(1, abs=0.35), name


@pytest.mark.parametrize("slope_deg", [-4, 6])
def test_stripes_that_all_slope_keep_their_rig_file_and_their_figures(slope_deg):
    cases = [case_of(boat(seed, "windward"), slope_deg=slope_deg) for seed in range(12)]
    assert not any(case.lift().warnings for case in cases[:4])
    found = errors(cases)
    assert len(found["camber_pct"]) == 36
    assert_meets(found, {"camber_pct": 0.5, "chord %": 0.5})
    assert real_over_claimed(found["camber_pct"]) < 1.3


def test_a_jib_from_the_side_does_not_come_out_too_flat():
    scenes = (boat(seed, "windward", "jib", camber_pct=(14, 15)) for seed in range(24))
    found = errors(case_of(scene).unmarked().without_horizon().telling().but(rig=None) for scene in scenes)
    assert abs(found["camber_pct"][:, 0].mean()) < 0.5


def test_error_bars_hold_on_rough_snapshots_from_any_side():
    found = errors(snapshot(seed, view) for seed in range(8) for view in ("windward", "leeward"))
    assert len(found["chord %"]) == 48
    for name in ("chord %", "bend mm"):
        assert np.mean(np.abs(found[name][:, 0]) < 2 * found[name][:, 1]) >= 0.85, name


def test_a_tracer_that_is_too_sure_all_over_gets_wider_error_bars(monkeypatch):
    cases = [case_of(boat(seed, "windward")) for seed in range(12)]
    for index in range(3):
        cases = [case.with_stripe(index, end_sigma_px=(0.5, 0.5), mark_sigma_px=0.3) for case in cases]
    cases = [case.with_mast(sigma_px=0.3, corner_sigma_px=1.0) for case in cases]
    strained = errors(cases)["bend mm"]
    monkeypatch.setattr("calib.pose.solve.MOST_STRAIN", 1.0)
    stated = errors(cases)["bend mm"]
    assert strained[:, 0] == pytest.approx(stated[:, 0])
    assert (strained[:, 1] >= stated[:, 1]).all()
    assert real_over_claimed(strained) < real_over_claimed(stated) - 0.05


@pytest.mark.parametrize(("size_px", "small"), [((1200, 900), True), ((4000, 3000), False)])
def test_only_a_small_photo_from_the_foot_allows_for_ends_that_it_cannot_show(size_px, small, monkeypatch):
    case = case_of(boat(1, size_px=size_px))
    allowed = case.lift().stripes[0].depth_m.sigma
    monkeypatch.setattr("calib.shape.sections.UNSEEN_FULLNESS", 0.0)
    assert (allowed > case.lift().stripes[0].depth_m.sigma) == small


def test_a_sigma_does_not_depend_on_where_the_search_stopped(monkeypatch):
    cases = [case_of(boat(seed)).but(rig=None).with_mast(tack_px=None, clew_px=None) for seed in range(6)]
    early = errors(cases)["camber_pct"][:, 1]
    monkeypatch.setattr("calib.pose.solve.SETTLED", 0.05)
    assert early == pytest.approx(errors(cases)["camber_pct"][:, 1], rel=0.15)


@pytest.mark.parametrize("sail", ["main", "jib"])
def test_error_bars_of_figures_read_off_the_picture_cover_the_perspective(sail):
    found = errors(case_of(boat(seed, sail=sail)).but(rig=None).unmarked() for seed in range(12))
    rows = np.vstack([found[name] for name in ("camber_pct", "draft_pct", "twist_deg")])
    assert np.mean(np.abs(rows[:, 0]) < 2 * rows[:, 1]) >= 0.9
    assert np.mean(np.abs(rows[:, 0]) > rows[:, 1] / 4) >= 0.4


@pytest.mark.parametrize("count", [1, 2, 5, 8])
@pytest.mark.parametrize("view", ["foot", "windward"])
def test_one_stripe_to_eight(view, count):
    found = errors([case_of(boat(3, view, heights=tuple(np.linspace(0.1, 0.9, count + 2)[1:-1])))])
    assert len(found["camber_pct"]) == count
    assert_meets(found, {"camber_pct": 0.4, "chord %": 1.0})
