"""How long straight legs take in weather that changes on the way."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis.navigation.chart import rhumb_nm
from analysis.navigation.coast import Coast
from analysis.navigation.envelope import Envelope
from analysis.navigation.weather import Weather

# A leg's last step may run this much over, so that a leg of about one step is timed in one.
_LONGEST_LAST_STEP = 1.5


@dataclass(frozen=True)
class Track:
    """Points of the chart, and the hours after the start at which the boat passes them."""

    points: NDArray
    hours: NDArray


@dataclass(frozen=True)
class Voyage:
    """A boat, her weather, the land if it is known, and the time step."""

    envelope: Envelope
    weather: Weather
    coast: Coast | None
    step_h: float

    def is_clear(self, starts: ArrayLike, ends: ArrayLike) -> NDArray:
        """Whether each leg keeps off the land."""
        if self.coast is None:
            return np.ones(np.broadcast(starts, ends).shape, bool)
        return self.coast.is_clear(starts, ends)

    def arrival_h(self, starts: ArrayLike, ends: ArrayLike, start_h: ArrayLike, within_h: float) -> NDArray:
        """When each leg of a 1-D array ends, by the midpoint rule, tacking as needed and heedless of land.

        Infinite where the boat cannot hold the leg, takes over `within_h`, or outruns the forecast.
        """
        starts, ends, start_h = np.broadcast_arrays(np.atleast_1d(starts), ends, start_h)
        length_nm = rhumb_nm(starts, ends)
        arrival_h = np.where(length_nm > 0, np.inf, start_h)
        legs = np.flatnonzero((length_nm > 0) & np.isfinite(start_h))
        done_nm = np.zeros(len(legs))

        def speed_kn(along_nm: NDArray, hours: NDArray) -> NDArray:
            run = ends[legs] - starts[legs]
            places = starts[legs] + run * np.clip(along_nm / length_nm[legs], 0, 1)
            conditions = self.weather.at(places, np.minimum(hours, self.weather.last_hour))
            return self.envelope.speed_along_kn(run / np.abs(run), *conditions)

        speed = np.nan_to_num(speed_kn(done_nm, start_h[legs]))
        for elapsed_h in np.arange(0, within_h, self.step_h):
            if not len(legs):
                break
            now_h, left_nm = start_h[legs] + elapsed_h, length_nm[legs] - done_nm
            last = speed * self.step_h * _LONGEST_LAST_STEP >= left_nm
            half_h = np.where(last, left_nm / np.where(last, speed, 1), self.step_h) / 2
            speed = speed_kn(done_nm + speed * half_h, now_h + half_h)
            last = speed * self.step_h * np.where(last, _LONGEST_LAST_STEP, 1) >= left_nm
            arrival_h[legs[last]] = now_h[last] + left_nm[last] / speed[last]
            done_nm = done_nm + speed * self.step_h
            under_way = ~last & (done_nm >= 0)
            legs, done_nm, speed = legs[under_way], done_nm[under_way], speed[under_way]
        return np.where(arrival_h <= self.weather.last_hour, arrival_h, np.inf)
