"""The one heading that crosses a passage while the tide changes by the hour.

Ours: the construction of `steer`, summed over the hours, with the true wind found anew in each.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.navigation.polar import Polar
from analysis.navigation.wind import compass_deg, from_deg, path_from_bow_deg, signed_deg, velocity

_HEADING_STEP_DEG = 0.1
# A heading is a solution only if it ends this near the mark, as a share of the distance.
_MISS_SHARE = 1e-3


class TidesTooShort(Exception):
    """The table ends before the passage can."""


@dataclass(frozen=True)
class Crossing:
    """A passage on one heading. The arrays have an entry for each hour begun; `path_nm` has the start too."""

    heading_deg: float
    hours: float
    path_nm: NDArray
    twa_deg: NDArray
    speed_kn: NDArray


def one_heading(
    polar: Polar, mark_nm: complex, true_winds: NDArray, currents: NDArray, leeway_deg: float = 0.0
) -> Crossing | None:
    """The fastest constant heading to a mark, given each hour's true wind and current, if there is one."""
    headings = np.arange(0, 360 + _HEADING_STEP_DEG / 2, _HEADING_STEP_DEG)
    _, speeds, over_ground = _sail(polar, headings, true_winds, currents, leeway_deg)
    too_short = _still_under_way(over_ground, speeds, mark_nm)
    _, miss_nm = _arrival(over_ground, mark_nm)
    cuts = np.flatnonzero((miss_nm[:-1] * miss_nm[1:] <= 0) & (miss_nm[:-1] != miss_nm[1:]))
    found = headings[cuts] + _HEADING_STEP_DEG * miss_nm[cuts] / (miss_nm[cuts] - miss_nm[cuts + 1])

    twa_deg, speeds, over_ground = _sail(polar, found, true_winds, currents, leeway_deg)
    hours, miss_nm = _arrival(over_ground, mark_nm)
    begun = np.arange(len(currents)) < hours[:, None]
    valid = (np.abs(miss_nm) < _MISS_SHARE * abs(mark_nm)) & ~(begun & (speeds == 0)).any(axis=1)
    if not valid.any():
        if too_short:
            raise TidesTooShort
        return None
    best = int(np.where(valid, hours, np.inf).argmin())
    used = begun[best]
    time_in_hour = np.minimum(hours[best] - np.flatnonzero(used), 1)
    path_nm = np.r_[0, np.cumsum(over_ground[best, used] * time_in_hour)]
    heading_deg = float(compass_deg(found[best]))
    return Crossing(heading_deg, float(hours[best]), path_nm, twa_deg[best, used], speeds[best, used])


def _sail(
    polar: Polar, headings_deg: NDArray, true_winds: NDArray, currents: NDArray, leeway_deg: float
) -> tuple[NDArray, NDArray, NDArray]:
    """Wind angle, speed through the water and velocity over the ground, each (heading, hour)."""
    twd_deg, tws_kn = from_deg(true_winds), np.abs(true_winds)
    course_deg = headings_deg[:, None] + path_from_bow_deg(twd_deg - headings_deg[:, None], leeway_deg)
    twa_deg = signed_deg(twd_deg - course_deg)
    closest_deg = np.interp(tws_kn, polar.tws_kn, polar.closest_deg)
    speeds = np.where(np.abs(twa_deg) >= closest_deg, polar.speed_kn(tws_kn, twa_deg), 0.0)
    return twa_deg, speeds, velocity(speeds, course_deg) + currents


def _arrival(over_ground: NDArray, mark_nm: complex) -> tuple[NDArray, NDArray]:
    """For each heading, when the boat first comes abreast of the mark and how far to its right; else NaN."""
    along_track = over_ground * abs(mark_nm) / mark_nm
    ends = np.cumsum(along_track, axis=1)
    abreast = ends.real >= abs(mark_nm)
    rows, hour = np.arange(len(ends)), abreast.argmax(axis=1)
    last_speed = np.where(abreast.any(axis=1), along_track[rows, hour].real, np.nan)
    spare_h = (ends[rows, hour].real - abs(mark_nm)) / last_speed
    return hour + 1 - spare_h, ends[rows, hour].imag - spare_h * along_track[rows, hour].imag


def _still_under_way(over_ground: NDArray, speeds: NDArray, mark_nm: complex) -> bool:
    """Whether some heading sails throughout, and ends the table on the track but short of the mark."""
    end = over_ground.sum(axis=1) / mark_nm
    under_way = (speeds > 0).all(axis=1) & (end.real > 0) & (end.real < 1)
    return bool((under_way[:-1] & under_way[1:] & (end.imag[:-1] * end.imag[1:] <= 0)).any())
