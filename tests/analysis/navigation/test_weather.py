import numpy as np
import pytest

from analysis.navigation.chart import point_at
from analysis.navigation.weather import Field, Weather, sample


def field(values, lons=(0, 2)):
    return Field(np.array([0, 10]), np.array([0, 2]), np.array(lons), np.broadcast_to(values, (2, 2, 2)) + 0j)


def test_a_field_is_linear_in_time_and_place():
    ramp = field(np.arange(8).reshape(2, 2, 2))
    assert sample((ramp,), point_at(1, 0.5), 5) == pytest.approx(2 + 1 + 0.25, abs=1e-5)


def test_a_field_is_unknown_outside_its_area_and_its_times():
    assert np.isnan(sample((field(1),), point_at([3, 1, 1], [1, -1, 1]), [5, 5, 11])).all()


def test_a_corner_on_land_is_left_out():
    assert sample((field([[np.nan, 3], [3, 3]]),), point_at(0.2, 0.2), 0) == pytest.approx(3)


def test_the_first_grid_that_covers_a_place_is_used():
    found = sample((field(1), field(2, lons=(350, 370))), point_at(1, [1, -5]), 0)
    assert found == pytest.approx([1, 2])


def test_the_current_changes_the_wind_and_is_nil_outside_its_grid():
    wind, current = Weather(10 + 0j, (field(2),)).at(point_at(1, [1, 5]), 0)
    assert (wind.tolist(), current.tolist()) == (pytest.approx([8, 10]), pytest.approx([2, 0]))
