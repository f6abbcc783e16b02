"""What a boat makes good in each direction when she may tack and gybe: the convex hull of her polar.

The hull is kept as its support function, the best speed made good toward each whole degree from the wind.
The boat's reach along any track, in any current, is then the nearest of those 360 straight limits.
"""

import numpy as np
from numpy.typing import NDArray

from analysis.navigation.polar import Polar, bracket

_WIND_STEP_KN = 1.0
_NORMALS = np.exp(1j * np.radians(np.arange(360)))
# The courses tried from each point of an isochrone, every four degrees from the wind's eye.
_COURSES = _NORMALS[::4]
_PARALLEL = 1e-9


class Envelope:
    """A polar prepared for many questions at once. Winds and currents are 1-D arrays of velocities."""

    def __init__(self, polar: Polar) -> None:
        self._tws_kn = np.union1d(polar.tws_kn, np.arange(0, polar.tws_kn[-1], _WIND_STEP_KN))
        self._support_kn = np.array([_support_kn(*polar.curve(tws_kn)) for tws_kn in self._tws_kn])
        cosine = (_COURSES[:, None] / _NORMALS).real
        facing = cosine > _PARALLEL
        limits = self._support_kn[:, None, :] / np.where(facing, cosine, 1)
        self._reach_kn = np.where(facing, limits, np.inf).min(axis=2)

    def fan(self, true_wind: NDArray) -> NDArray:
        """Velocities through the water all round the compass, (wind, course)."""
        return self._at_wind(self._reach_kn, true_wind) * _COURSES * _windward(true_wind)[:, None]

    def speed_along_kn(self, track: NDArray, true_wind: NDArray, current: NDArray) -> NDArray:
        """The best speed over the ground along unit vectors.

        Negative where the boat is swept backward along the track, and NaN where she is swept off it.
        """
        unknown = np.isnan(true_wind)
        true_wind = np.where(unknown, 0, true_wind)
        windward = _windward(true_wind)
        limit = self._at_wind(self._support_kn, true_wind) + _components(current / windward)
        cosine = _components(track / windward)
        ratio = limit / np.where(np.abs(cosine) > _PARALLEL, cosine, 1)
        fastest = np.where(cosine > _PARALLEL, ratio, np.inf).min(axis=1)
        slowest = np.where(cosine < -_PARALLEL, ratio, -np.inf).max(axis=1)
        return np.where(unknown | (slowest > fastest + 1e-9), np.nan, fastest)

    def _at_wind(self, table: NDArray, true_wind: NDArray) -> NDArray:
        row, share = bracket(self._tws_kn, np.abs(true_wind))
        return table[row] * (1 - share[:, None]) + table[row + 1] * share[:, None]


def _windward(true_wind: NDArray) -> NDArray:
    return np.exp(1j * np.angle(-true_wind))


def _components(vectors: NDArray) -> NDArray:
    """Each vector's component along each normal."""
    return np.outer(vectors.real, _NORMALS.real) + np.outer(vectors.imag, _NORMALS.imag)


def _support_kn(twa_deg: NDArray, speed_kn: NDArray) -> NDArray:
    """The two tacks mirror each other, and a boat can always stop."""
    one_tack = _components(speed_kn * np.exp(1j * np.radians(twa_deg))).max(axis=0, initial=0)
    return np.maximum(one_tack, np.roll(one_tack[::-1], 1))
