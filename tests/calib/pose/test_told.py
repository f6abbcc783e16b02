"""The luff, the foot and the heel, as a sailor gives them."""

from dataclasses import replace

import numpy as np
import pytest

from calib.pose import candidates
from calib.rig import Told
from tests.calib.traces import boat, case_of, errors, snapshot
from vision.types import HorizonTrace


def assert_covered(case, sigmas=3.5):
    found = errors([case])
    assert len(found["chord %"]) == len(case.truth)
    for name in {"chord %", "camber_pct", "bend mm"} & set(found):
        assert np.abs(found[name][:, 0] / found[name][:, 1]).max() < sigmas, name
    return found


@pytest.mark.parametrize("view", ["foot", "windward"])
def test_luff_and_foot_give_metres_and_xi(view):
    case = case_of(boat(2, view)).unmarked().telling()
    result = case.lift()
    assert (result.status, result.warnings) == ("ok", ())
    assert {"given luff", "given foot"} <= set(result.rests_on)
    assert result.circulation.xi_twisted_pct.value < result.circulation.xi_pct.value
    assert_covered(case)


def test_they_override_the_rig_file():
    case = case_of(boat(2, "windward"))
    result = case.but(rig=replace(case.rig, luff_m=20, foot_m=2), told=case.telling().told).lift()
    assert (result.status, result.warnings) == ("ok", ())
    assert result.mast.luff_m.value == pytest.approx(case.scene.luff_m, rel=0.01)


def test_they_stay_when_the_rig_file_is_set_aside():
    other = case_of(boat(9, heights=(0.2, 0.45, 0.8))).rig
    case = case_of(boat(1, "windward")).unmarked().telling().but(rig=other)
    assert "contradicts the photo" in case.lift().reason
    assert_covered(case)


def test_a_foot_that_the_photo_contradicts_is_named():
    case = case_of(boat(2, "windward")).telling()
    result = case.but(told=replace(case.told, foot_m=0.7 * case.told.foot_m)).lift()
    assert any("--foot" in warning for warning in result.warnings)


def test_a_wrong_horizon_is_dropped():
    case = case_of(boat(2, "windward")).telling()
    assert case.lift().horizon_px
    slanted = HorizonTrace(case.trace.horizon.ends_px - [(0, 900), (0, 1300)])
    case = case.but(trace=replace(case.trace, horizon=slanted))
    assert case.lift().horizon_px is None
    assert_covered(case)


def test_the_heel_does_nothing_to_a_foot_photo():
    case = case_of(boat(2))
    camber = [each.lift().stripes[0].camber_pct.value for each in (case, case.but(told=Told(heel_deg=25)))]
    assert camber[0] == pytest.approx(camber[1], abs=1e-3)


@pytest.mark.parametrize("view", ["windward", "leeward"])
@pytest.mark.parametrize("lacking", ["head_px", "tack_px", "clew_px", "stripes"])
def test_a_rough_snapshot_gives_chords_and_bend(view, lacking):
    case = snapshot(3, view)
    found = assert_covered(case.only(1) if lacking == "stripes" else case.with_mast(**{lacking: None}))
    assert len(found["bend mm"]) == 7
    assert view == "windward" or "camber_pct" not in found


@pytest.mark.parametrize("bearing_deg", [-55, 55])
def test_views_from_ahead_and_astern(bearing_deg):
    case = case_of(boat(4, "windward", bearing_deg=bearing_deg)).unmarked().telling()
    assert len(assert_covered(case)["camber_pct"]) == 3


def test_lengths_that_fit_no_pose_are_not_called_a_rig_file(monkeypatch):
    def untaped_only(problems, tape, match):
        return None if np.isfinite(tape.luff_m) else attempt(problems, tape, match)

    attempt = candidates._attempt
    monkeypatch.setattr(candidates, "_attempt", untaped_only)
    result = case_of(boat(2)).unmarked().telling().lift()
    assert result.reason.startswith("--luff or --foot contradicts the photo")
    assert not any("rig file" in warning for warning in result.warnings)
