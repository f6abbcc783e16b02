import pytest
from pyproj import Geod

from analysis.navigation.chart import Area, lat_lon_deg, point_at, rhumb_nm


@pytest.mark.parametrize("place", [(0, 0), (50.5, -1.9), (-79, 185)])
def test_places_survive_a_round_trip(place):
    assert lat_lon_deg(point_at(*place)) == pytest.approx(place, abs=2e-6)


@pytest.mark.parametrize(("start", "end"), [((50, -2), (49.8, -1.7)), ((-10, 20), (-13, 20))])
def test_short_legs_and_meridians_are_as_long_as_the_geodesic(start, end):
    metres = Geod(ellps="WGS84").inv(*start[::-1], *end[::-1])[2]
    assert rhumb_nm(point_at(*start), point_at(*end)) == pytest.approx(metres / 1852, rel=1e-5)


def test_an_area_names_its_hemispheres():
    assert str(Area(-10, 5, 170, 190)) == "10S to 5N, 170E to 170W"
