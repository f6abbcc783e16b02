"""The fastest route between two points of the chart."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from analysis.navigation.boards import Leg, sailable_legs
from analysis.navigation.chart import Area, area_around, nm_per_unit, rhumb_nm
from analysis.navigation.coast import Coast
from analysis.navigation.envelope import Envelope
from analysis.navigation.isochrones import Reached, Search, Shortfall, Stop
from analysis.navigation.legs import Track, Voyage
from analysis.navigation.polar import Polar
from analysis.navigation.refine import refine
from analysis.navigation.weather import Weather

# Ours. A berth is often in a land cell of the coast's raster, but never far inside.
HARBOUR_NM = 3.0
CALM_KN = 0.1
# The step is an hour unless that makes fewer or more steps than these.
_FEWEST_STEPS, _MOST_STEPS = 12, 100
# The sea searched reaches this many times the distance beyond the ends; the next is tried if land demands.
_MARGINS = (0.6, 2.0, 6.0)
_LEAST_DISTANCE_NM = 15.0
_SAME_PLACE_NM = 0.001

CoastOf = Callable[[Area], Coast]


class NoRoute(Exception):
    """The mark cannot be reached: the cause, and what the user can do."""

    def __init__(self, cause: str, cure: str) -> None:
        super().__init__(cause, cure)
        self.cause, self.cure = cause, cure


@dataclass(frozen=True)
class Route:
    """The legs, and what the search saw."""

    legs: list[Leg]
    step_h: float
    reached: Reached
    coast: Coast | None
    ends_in_harbour: tuple[str, ...]
    """Of "start" and "mark", those whose straight leg to open water was not checked for land."""

    @property
    def hours(self) -> float:
        """From the start to the mark."""
        return float(self.legs[-1].end_h)

    @property
    def distance_nm(self) -> float:
        """Sailed over the ground."""
        return sum(leg.distance_nm for leg in self.legs)


def fastest_route(
    polar: Polar,
    weather: Weather,
    ends: tuple[complex, complex],
    coast_of: CoastOf | None = None,
    step_h: float | None = None,
) -> Route:
    """Route from the first of `ends` to the second, or raise NoRoute. Without `coast_of` all is sea."""
    envelope = Envelope(polar)
    _check_weather(envelope, weather, *ends)
    usual_kn = _usual_speed_kn(envelope, weather, *ends)
    distance_nm = float(rhumb_nm(*ends))
    found: list[Route] = []
    for share in _MARGINS:
        margin_nm = share * (distance_nm if coast_of is None else max(distance_nm, _LEAST_DISTANCE_NM))
        margin = margin_nm / float(nm_per_unit(sum(ends) / 2))
        passage_h = max(distance_nm, margin_nm / 2) / usual_kn
        step = step_h or float(np.clip(1, passage_h / _MOST_STEPS, passage_h / _FEWEST_STEPS))
        voyage = Voyage(
            envelope, weather, coast_of(area_around(ends, 1.1 * margin)) if coast_of else None, step
        )
        result = _route_within(polar, voyage, ends, margin, usual_kn)
        if isinstance(result, Route):
            found.append(result)
            # A track that leaves the sea searched is at least this long.
            if coast_of is None or _made_good_nm(result) < np.hypot(distance_nm, 2 * margin_nm):
                break
        elif found or result.stop is not Stop.ENCLOSED or coast_of is None:
            break
    if found:
        return min(found, key=lambda route: route.hours)
    assert isinstance(result, Shortfall)
    raise _explained(result, weather, ends[1])


def _route_within(
    polar: Polar, voyage: Voyage, ends: tuple[complex, complex], margin: float, usual_kn: float
) -> Route | Shortfall:
    start, mark = ends
    coast = None if voyage.is_clear(start, mark) else voyage.coast
    first, last = _open_water(coast, start, "start"), _open_water(coast, mark, "mark")
    search = Search(voyage, first, last, margin, usual_kn)
    track = search.run(_through_harbour_h(voyage, start, first, 0.0))
    if isinstance(track, Shortfall):
        return track
    track = refine(voyage, track, search.cell)
    arrival_h = _through_harbour_h(voyage, last, mark, track.hours[-1])
    whole = Track(np.r_[start, track.points, mark], np.r_[0, track.hours, arrival_h])
    in_harbour = tuple(name for name, moved in (("start", first != start), ("mark", last != mark)) if moved)
    return Route(sailable_legs(polar, voyage, whole), voyage.step_h, search.reached, voyage.coast, in_harbour)


def _made_good_nm(route: Route) -> float:
    """The route's length without its short boards, judged from where it is at each step."""
    hours = [0.0, *(leg.end_h for leg in route.legs)]
    points = np.array([route.legs[0].start, *(leg.end for leg in route.legs)])
    passed = np.interp(np.linspace(0, route.hours, _FEWEST_STEPS + 1), hours, points)
    return float(rhumb_nm(passed[:-1], passed[1:]).sum())


def _open_water(coast: Coast | None, point: complex, name: str) -> complex:
    water = coast.nearest_water(point, HARBOUR_NM) if coast else point
    if water is None:
        raise NoRoute(
            f"the {name} is on land, over {HARBOUR_NM:g} miles from the sea",
            "give it as LAT,LON with south and west negative; on a lake or a river add --ignore-land",
        )
    return water


def _through_harbour_h(voyage: Voyage, start: complex, end: complex, start_h: float) -> float:
    arrival_h = float(replace(voyage, step_h=min(voyage.step_h, 1)).arrival_h(start, end, start_h, 48)[0])
    if np.isinf(arrival_h):
        cause = "the leg between harbour and open water cannot be sailed in this weather"
        raise NoRoute(cause, "start and finish in open water")
    return arrival_h


def _check_weather(envelope: Envelope, weather: Weather, start: complex, mark: complex) -> None:
    if rhumb_nm(start, mark) < _SAME_PLACE_NM:
        raise NoRoute("the start and the mark are the same place", "give two places")
    for name, point, hours in (("start", start, 0), ("mark", mark, weather.hours_to_sample)):
        if np.isnan(weather.at(point, hours)[0]).all():
            cause = f"the {name} is outside the wind forecast, which covers {weather.wind_area}"
            raise NoRoute(cause, "check the position, or get a GRIB file that covers it")
    if not weather.is_steady:
        return
    wind, current = weather.at([start], 0)
    if envelope.speed_along_kn(np.array([mark - start]) / abs(mark - start), wind, current)[0] >= CALM_KN:
        return
    if np.abs(envelope.fan(wind)).max() < CALM_KN:
        cause = f"the boat is becalmed: her polar gives no speed in {abs(wind[0]):.1f} kn of true wind"
        raise NoRoute(cause, "give a wind that she can sail in")
    cause = "the current is too strong for the boat" if current.any() else "the polar gives no speed that way"
    raise NoRoute(f"no course makes way toward the mark: {cause}", "wait for another wind or tide")


def _usual_speed_kn(envelope: Envelope, weather: Weather, start: complex, mark: complex) -> float:
    """What sizes the step and the cells: the mean speed over all courses, along the way and in time."""
    winds = weather.at(np.linspace(start, mark, 5)[:, None], weather.hours_to_sample)[0].ravel()
    speed_kn = float(np.abs(envelope.fan(np.nan_to_num(winds))).mean())
    return speed_kn if weather.is_steady and speed_kn > 0 else max(speed_kn, 1.0)


def _explained(shortfall: Shortfall, weather: Weather, mark: complex) -> NoRoute:
    short = f"{rhumb_nm(shortfall.nearest, mark):.1f} miles short of the mark"
    if shortfall.stop is Stop.TOO_LONG:
        cause = f"the search was given up after {shortfall.hours:.0f} hours of sailing, {short}"
        return NoRoute(cause, "give a longer --step-hours, or split the passage")
    if shortfall.stop is Stop.ENCLOSED:
        barriers = "land or current" if weather.is_steady else "land, current or the edge of the forecast"
        cure = "for a narrow channel, route to its mouth and from there"
        return NoRoute(
            f"{barriers} closes every way, {short}",
            cure + ("" if weather.is_steady else "; or get a wider GRIB file"),
        )
    ends = f"the forecast ends {weather.last_hour:.1f} hours after the start"
    if abs(weather.at(shortfall.nearest, shortfall.hours)[0]) < 1:
        return NoRoute(f"the boat is becalmed {short} when {ends}", "try another start or a longer forecast")
    return NoRoute(f"{ends}, with the boat {short}", "start earlier, or get a longer forecast")
