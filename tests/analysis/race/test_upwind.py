import math

import numpy as np
import pytest

from analysis.race.contrasts import compare_periods, compare_tacks, compare_with_line
from analysis.race.upwind import CLASS_LINES, Leg, Line, fit_line, legs_to_fit, windward_distance_m


def leg(wind_ms, above=0.0, **labels):
    return Leg((0.5 - 0.03 * wind_ms + above) * wind_ms * 60, wind_ms * 60, 60, **labels)


def test_exact_legs_give_back_k_and_d():
    line = fit_line([leg(wind) for wind in (3, 4.5, 8)])
    assert (line.k, line.d, line.k_sigma) == pytest.approx((0.03, 0.5, 0))


def test_delta_is_the_distance_from_the_line_and_positive_above_it():
    assert Line(0.03, 0.5).delta(leg(5, above=0.02)) == pytest.approx(0.02 / math.sqrt(1.0009))


def test_a_current_to_windward_is_taken_off_the_distance():
    assert windward_distance_m(1000, 60, 0.1, 600) == pytest.approx(440)


def test_no_line_is_fitted_in_one_wind():
    assert fit_line([leg(5), leg(5.1), leg(5.3)]) is None


def test_legs_outside_the_range_are_fitted_only_if_needed():
    inside = [leg(4), leg(5), leg(7)]
    assert legs_to_fit([*inside, leg(11)]) == inside
    assert len(legs_to_fit([leg(4), leg(9), leg(11)])) == 3


@pytest.mark.parametrize("correlation", [0.0, 0.6])
def test_claimed_errors_match_the_scatter(correlation):
    rng = np.random.default_rng(3)
    lines = []
    for _ in range(300):
        noise, legs = rng.normal(0, 0.01), []
        for n, wind in enumerate(np.linspace(3, 8, 30)):
            noise = correlation * noise + rng.normal(0, 0.01)
            legs.append(leg(wind, noise, start_s=60.0 * n if correlation else None))
        lines.append(fit_line(legs))
    for name in ("k", "d"):
        claimed = np.mean([getattr(line, f"{name}_sigma") for line in lines])
        assert claimed == pytest.approx(np.std([getattr(line, name) for line in lines]), rel=0.2)


def test_tacks_are_compared_at_equal_wind():
    legs = [leg(wind, tack="port") for wind in (3, 4, 5)] + [
        leg(w, 0.01, tack="starboard") for w in (6, 7, 8)
    ]
    contrast = compare_tacks(legs)
    assert contrast.delta == pytest.approx(0.01, abs=1e-4)
    assert contrast.gain_pct == pytest.approx(100 * 0.01 / 0.29)
    assert contrast.clear


def test_a_change_of_trim_with_a_change_of_tack_gets_no_number():
    legs = [
        leg(w, tack=tack, period=period)
        for tack, period in (("port", "a"), ("starboard", "b"))
        for w in (4, 5, 6)
    ]
    (contrast,) = compare_periods(legs, ["a", "b"])
    assert contrast.delta is None
    assert "changed together" in contrast.reason


def test_the_error_of_a_baseline_enters_the_comparison():
    legs = [leg(wind, 0.01) for wind in (4, 5, 6)]
    assert compare_with_line(legs, Line(0.03, 0.5), "exact").clear
    assert not compare_with_line(legs, Line(0.03, 0.5, 0.0, 0.02, 0.0), "rough").clear


def test_every_class_goes_to_windward_in_the_strongest_wind():
    assert min(line.ratio(8) for line in CLASS_LINES.values()) == pytest.approx(0.1)
