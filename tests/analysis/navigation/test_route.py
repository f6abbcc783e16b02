from itertools import pairwise

import numpy as np
import pytest

from analysis.navigation.chart import lat_lon_deg, point_at, rhumb_nm
from analysis.navigation.coast import Coast
from analysis.navigation.route import NoRoute, fastest_route
from analysis.navigation.steer import steer
from analysis.navigation.weather import Field, Weather
from analysis.navigation.wind import velocity, wind_velocity

SOUTH, NORTH = complex(point_at(-0.25, 0)), complex(point_at(0.25, 0))
WESTERLY = Weather(12j)


def land(is_land):
    """A coast of half-mile cells, two degrees each way from 0N 0E."""
    centres = (np.arange(480) + 0.5) / 120
    raster = np.broadcast_to(is_land(2 - centres[:, None], centres - 2), (480, 480))
    return lambda area: Coast(np.packbits(raster, axis=1), 2, -2, 120)


def forecast(velocity_kn, hours=48):
    """A field two degrees each way from 0N 0E, from f(hour, lat, lon)."""
    axes = np.arange(hours + 1.0), np.linspace(-2, 2, 17), np.linspace(-2, 2, 17)
    grids = np.meshgrid(*axes, indexing="ij")
    return (Field(*axes, velocity_kn(*grids) + 0j * grids[0]),)


def places(route):
    return lat_lon_deg(np.concatenate([np.linspace(leg.start, leg.end, 200) for leg in route.legs]))


@pytest.mark.parametrize(
    "wind_from_deg", [0, 20, 90, 150, 180], ids=["beat", "fetch", "reach", "broad", "run"]
)
def test_in_steady_weather_it_agrees_with_steer(cruiser, wind_from_deg):
    wind, current = complex(wind_velocity(10, wind_from_deg)), complex(velocity(1.5, 110))
    route = fastest_route(cruiser, Weather(wind, current), (SOUTH, NORTH))
    sog_kn = steer(cruiser, 0, wind - current, current).best.sog_kn
    # steer keeps to the direct course unless two boards gain 0.3%.
    assert route.hours == pytest.approx(rhumb_nm(SOUTH, NORTH) / sog_kn, rel=0.004)
    assert (route.legs[0].start, route.legs[-1].end) == (SOUTH, NORTH)
    for leg in route.legs:
        assert abs(leg.through_water) == pytest.approx(
            cruiser.speed_kn(abs(wind - current), leg.twa_deg), rel=0.02
        )
    assert all(a.end == b.start and a.end_h == b.start_h for a, b in pairwise(route.legs))


def test_it_goes_round_an_island_by_the_shortest_way(cruiser):
    def island(lat, lon):
        return np.hypot(lat, lon) < 0.1

    route = fastest_route(cruiser, WESTERLY, (SOUTH, NORTH), land(island))
    assert not island(*places(route)).any()
    assert route.distance_nm == pytest.approx(2 * (np.sqrt(15**2 - 6**2) + 6 * np.arcsin(6 / 15)), rel=0.02)


def test_it_sails_away_from_the_mark_to_leave_a_deep_bay(cruiser):
    def bay(lat, lon):
        return (lat < 0) & (lat > -0.9) & (abs(lon) < 0.2) & ((lat > -0.02) | (abs(lon) > 0.18))

    lats, lons = places(fastest_route(cruiser, WESTERLY, (SOUTH, NORTH), land(bay)))
    assert lats.min() < -0.9
    assert not bay(lats, lons).any()


def test_it_beats_through_a_strait_a_mile_wide(cruiser):
    def shores(lat, lon):
        return (abs(lat) < 0.05) & (abs(lon - 0.1) > 0.01)

    assert not shores(*places(fastest_route(cruiser, Weather(-12 + 0j), (SOUTH, NORTH), land(shores)))).any()


def test_a_berth_just_inside_the_coast_is_reached(cruiser):
    route = fastest_route(cruiser, WESTERLY, (SOUTH, NORTH), land(lambda lat, lon: lat > 0.24))
    assert (route.legs[-1].end, route.ends_in_harbour) == (NORTH, ("mark",))


def test_a_harbour_whose_mouth_the_raster_closes_is_left(cruiser):
    def shore(lat, lon):
        return (lat < -0.22) & (np.hypot(lat + 0.25, lon) > 0.02)

    assert fastest_route(cruiser, WESTERLY, (SOUTH, NORTH), land(shore)).ends_in_harbour == ("start",)


def test_it_goes_out_of_its_way_for_a_better_wind(cruiser):
    patchy = Weather(forecast(lambda hour, lat, lon: 1j * np.clip(2 + 60 * lon, 2, 14)))
    route = fastest_route(cruiser, patchy, (SOUTH, NORTH))
    assert places(route)[1].max() > 0.05
    assert route.hours < 0.6 * 30 / cruiser.speed_kn(2, 90)


def test_it_sits_out_a_calm(cruiser):
    late = Weather(forecast(lambda hour, lat, lon: 12j * (hour > 10)))
    hours = fastest_route(cruiser, late, (SOUTH, NORTH)).hours
    assert hours == pytest.approx(10.4 + 29.85 / cruiser.speed_kn(12, 90), rel=0.02)


def test_it_outlasts_a_tide_that_sweeps_it_backward(cruiser):
    tide = forecast(lambda hour, lat, lon: -4.0 * ((hour > 2) & (hour < 8)))
    weather = Weather(forecast(lambda hour, lat, lon: 3j + -4.0 * ((hour > 2) & (hour < 8))), tide)
    route = fastest_route(cruiser, weather, (SOUTH, NORTH))
    assert min(leg.over_ground.real for leg in route.legs) < 0
    assert route.hours == pytest.approx((29.85 + 4 * 5) / cruiser.speed_kn(3, 90), rel=0.02)


@pytest.mark.parametrize(
    ("weather", "coast", "cause"),
    [
        (Weather(0j), None, "becalmed"),
        (Weather(-10 + 4j, -12 + 0j), None, "current is too strong"),
        (Weather(forecast(lambda *_: 0)), None, "becalmed 29.9 miles short"),
        (Weather(forecast(lambda *_: 12j, hours=2)), None, "forecast ends 2.0 hours"),
        (WESTERLY, land(lambda lat, lon: lat > 0), "mark is on land"),
        (WESTERLY, land(lambda lat, lon: abs(np.hypot(lat + 0.25, lon) - 0.1) < 0.02), "closes every way"),
    ],
)
def test_a_mark_that_cannot_be_reached_says_why(cruiser, weather, coast, cause):
    with pytest.raises(NoRoute, match=cause):
        fastest_route(cruiser, weather, (SOUTH, NORTH), coast)


def test_a_mark_outside_the_forecast_names_its_area(cruiser):
    with pytest.raises(NoRoute, match=r"mark is outside .* 2S to 2N, 2W to 2E"):
        fastest_route(cruiser, Weather(forecast(lambda *_: 12j)), (SOUTH, complex(point_at(3, 0))))
