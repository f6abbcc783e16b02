from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.navigation import fairway
from analysis.navigation.chart import MS_PER_KN

SHIP = fairway.Ship(280, 44, 3200, 6800, -6, 70, 140, 0.29, 0.082, 2.5, 0.5)


def observed(ship, wind_ms, angle_deg, speed_ms):
    """Drift and rudder from the paper's two balances, solved here as a linear system."""
    q, q_air = speed_ms**2, wind_ms**2 / 816
    c_ya = ship.k * np.sin(np.radians(angle_deg))
    c_ma = c_ya * (0.25 + ship.windage_centre_m / ship.length_m - np.radians(angle_deg) / (2 * np.pi))
    rudder = ship.rudder_slope * q * ship.rudder_m2 * np.array([-ship.flow_straightening, 1])
    hull = q * ship.underwater_m2 * np.array([1, 0])
    rows = [
        ship.force_slope * hull - rudder,
        ship.moment_slope * hull * ship.length_m + rudder * ship.rudder_arm_m,
    ]
    angles = np.linalg.solve(rows, q_air * ship.windage_m2 * np.array([c_ya, c_ma * ship.length_m]))
    return fairway.Trial(speed_ms, wind_ms, angle_deg, *np.degrees(angles))


@given(st.floats(0.6, 1.6), st.floats(5, 30), st.floats(10, 170), st.floats(3, 10))
def test_k_comes_back_from_observations(k, wind_ms, angle_deg, speed_ms):
    found = fairway.k_from_trial(SHIP, observed(replace(SHIP, k=k), wind_ms, angle_deg, speed_ms))
    assert (found.from_force, found.from_moment or k, found.from_both) == pytest.approx((k, k, k))


@pytest.mark.parametrize(
    ("k", "angle_deg"), [(1.185, 15), (1.187, 18), (1.186, 120), (1.185, 130), (1.038, 90)]
)
def test_the_gas_carriers_values_of_k_come_back(k, angle_deg):
    trial = observed(replace(SHIP, k=k), 18, angle_deg, 5)
    assert fairway.k_from_trial(SHIP, trial).from_force == pytest.approx(k)


def test_a_head_wind_says_nothing_of_k():
    assert fairway.k_from_trial(SHIP, fairway.Trial(5, 20, 1, 0.1, 0)).from_both is None


@given(st.floats(5, 30), st.floats(10, 170), st.floats(1, 10))
def test_at_the_needed_speed_the_forces_balance_at_the_allowed_drift(wind_ms, angle_deg, drift_deg):
    speed_ms = float(fairway.needed_speed_ms(SHIP, wind_ms, angle_deg, drift_deg))
    trial = observed(SHIP, wind_ms, angle_deg, speed_ms)
    assert trial.drift_deg == pytest.approx(drift_deg)
    assert fairway.steady_rudder_deg(SHIP, wind_ms, angle_deg, speed_ms) == pytest.approx(
        trial.rudder_deg, abs=1e-6
    )


def test_ten_knots_in_15_ms_needs_six_more_in_24():
    drift_deg = fairway.steady_drift_deg(SHIP, 15, 90, 10 * MS_PER_KN)
    assert fairway.needed_speed_ms(SHIP, 24, 90, drift_deg) / MS_PER_KN - 10 == pytest.approx(6)


def test_the_allowed_drift_stays_within_the_lane():
    drift_deg = fairway.allowed_drift_deg(SHIP, 72)
    assert drift_deg == pytest.approx(np.degrees(np.arcsin(0.1)))
    assert 71.5 < fairway.swept_lane_m(SHIP, drift_deg) < 72
    assert fairway.allowed_drift_deg(SHIP, 40) is None


def test_handbook_slopes_for_the_kcs_hull():
    assert fairway.hull_force_slope(230, 32.2, 10.8, 0.651) == pytest.approx(0.275, abs=5e-4)
    assert fairway.hull_moment_slope(230, 10.8) == pytest.approx(0.094, abs=5e-4)
    assert fairway.rudder_lift_slope(2.25) == pytest.approx(3.065)
