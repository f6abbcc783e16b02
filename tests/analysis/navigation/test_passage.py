import numpy as np
import pytest

from analysis.navigation.passage import TidesTooShort, one_heading
from analysis.navigation.polar import Polar
from analysis.navigation.steer import steer

SIX_KNOTS = Polar.from_curves({wind: {40: 6, 180: 6} for wind in (5, 30)})
WESTERLY = 12j


def test_tides_that_cancel_need_no_allowance():
    currents = np.array([2j, 2j, -2j, -2j, 0])
    crossing = one_heading(SIX_KNOTS, -24, WESTERLY - currents, currents)
    assert (crossing.heading_deg, crossing.hours) == pytest.approx((180, 4), abs=1e-3)
    assert crossing.path_nm[2] == pytest.approx(-12 + 4j, abs=0.01)


def test_a_steady_tide_gives_the_steady_answer(cruiser):
    currents = np.full(8, 1 + 1.5j)
    crossing = one_heading(cruiser, 30, WESTERLY - currents, currents, leeway_deg=4)
    plan = steer(cruiser, 0, WESTERLY - currents[0], currents[0]).direct
    assert crossing.heading_deg == pytest.approx(plan.boards[0].heading_deg(4), abs=0.05)
    assert crossing.hours == pytest.approx(30 / plan.sog_kn, rel=1e-3)


def test_no_one_heading_goes_to_windward():
    assert one_heading(SIX_KNOTS, -10j, np.full(6, WESTERLY), np.zeros(6)) is None


def test_a_table_that_ends_too_soon():
    with pytest.raises(TidesTooShort):
        one_heading(SIX_KNOTS, 30, np.full(3, WESTERLY), np.zeros(3))
