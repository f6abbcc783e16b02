import numpy as np
import pytest

from analysis.navigation.polar import Polar, fill_blanks

TABLE = Polar.from_curves({10: {45: 5, 90: 7, 150: 6}, 20: {45: 6, 90: 9, 150: 10}})
NAN = np.nan


@pytest.mark.parametrize(
    ("tws_kn", "twa_deg", "speed_kn"),
    [
        (10, 90, 7),
        (15, 120, 8),
        (10, -90, 7),
        (10, 270, 7),
        (5, 90, 3.5),
        (0, 90, 0),
        (50, 90, 9),
        (10, 44, 0),
    ],
)
def test_speed(tws_kn, twa_deg, speed_kn):
    assert TABLE.speed_kn(tws_kn, twa_deg) == pytest.approx(speed_kn)


def test_past_the_deepest_angle_the_boat_gybes():
    assert TABLE.speed_kn(10, 180) == pytest.approx(6 * np.cos(np.radians(30)))
    assert TABLE.held_range_deg(10) == (45, 150)


def test_a_zero_is_a_zero():
    storm = Polar.from_curves({30: {45: 6, 90: 8}, 50: {45: 0, 90: 0}})
    assert storm.speed_kn([40, 50, 60], 90).tolist() == [4, 0, 0]
    assert storm.best_upwind(50) is None


def test_best_angles_are_where_the_tangent_is_square_to_the_wind():
    angles = np.arange(30, 181.0)
    polar = Polar.from_curves({10: dict(zip(angles, 8 * np.sin(np.radians(angles)), strict=True))})
    beat, run = polar.best_upwind(10), polar.best_downwind(10)
    assert (beat.twa_deg, beat.vmg_kn, run.twa_deg, run.vmg_kn) == pytest.approx((45, 4, 135, 4))


def test_a_table_filled_with_vmg_does_not_sail_into_the_wind():
    filled = {angle: 4 / np.cos(np.radians(angle)) for angle in range(0, 43)}
    polar = Polar.from_curves({10: filled | {60: 6.5, 90: 7, 180: 5}})
    assert polar.speed_kn(10, 10) == 0
    assert polar.held_range_deg(10)[0] == 42


def test_blanks_are_filled_from_their_neighbours():
    table = np.array([[NAN, 4, 5, NAN], [3, NAN, 7, NAN], [4, 6, NAN, NAN], [NAN] * 4])
    filled = fill_blanks(np.array([4, 8, 12, 16]), np.array([50, 90, 130, 170]), table)
    np.testing.assert_allclose(filled, [[2, 4, 5, NAN], [3, 5, 7, NAN], [4, 6, 6, NAN], [NAN] * 4])
