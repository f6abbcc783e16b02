"""Mercator's chart of the WGS 84 ellipsoid, on which a steady course is a straight line.

A point is a complex number, north + 1j * east, in nautical miles at the equator, so the argument of a
difference is a compass course. Longitude is not wrapped: east of the date line it goes on past 180.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis.navigation.wind import signed_deg

MS_PER_KN = 1852 / 3600
MAX_LATITUDE_DEG = 85.0
_RADIUS_NM = 6378137 / 1852
_ECCENTRICITY = 0.0818191908426


@dataclass(frozen=True)
class Area:
    """A box in degrees. `east` is more than `west`, and may pass 180."""

    south: float
    north: float
    west: float
    east: float

    def __str__(self) -> str:
        lats = [f"{abs(lat):.4g}{'S' if lat < 0 else 'N'}" for lat in (self.south, self.north)]
        lons = [f"{abs(lon):.4g}{'W' if lon < 0 else 'E'}" for lon in signed_deg([self.west, self.east])]
        across = "all longitudes" if self.east - self.west >= 360 else f"{lons[0]} to {lons[1]}"
        return f"{lats[0]} to {lats[1]}, {across}"


def point_at(lat_deg: ArrayLike, lon_deg: ArrayLike) -> NDArray:
    """The chart's point at a latitude and longitude."""
    sine = np.sin(np.radians(lat_deg))
    north = np.arctanh(sine) - _ECCENTRICITY * np.arctanh(_ECCENTRICITY * sine)
    return _RADIUS_NM * (north + 1j * np.radians(lon_deg))


def lat_lon_deg(points: ArrayLike) -> tuple[NDArray, NDArray]:
    """Latitude, by the series in the conformal latitude (good to 0.1 m), and unwrapped longitude."""
    angles = np.asarray(points) / _RADIUS_NM
    conformal, e2 = np.arctan(np.sinh(angles.real)), _ECCENTRICITY**2
    second, fourth = e2 / 2 + 5 * e2**2 / 24 + e2**3 / 12, 7 * e2**2 / 48 + 29 * e2**3 / 240
    lat = conformal + second * np.sin(2 * conformal) + fourth * np.sin(4 * conformal)
    return np.degrees(lat), np.degrees(angles.imag)


def nm_per_unit(points: ArrayLike) -> NDArray:
    """Miles at sea for each unit of the chart."""
    lat = np.radians(lat_lon_deg(points)[0])
    return np.cos(lat) / np.sqrt(1 - (_ECCENTRICITY * np.sin(lat)) ** 2)


def rhumb_nm(start: ArrayLike, end: ArrayLike) -> NDArray:
    """The length of the steady course between two points, by Simpson's rule."""
    start, end = np.asarray(start), np.asarray(end)
    return (
        np.abs(end - start) * (nm_per_unit(start) + 4 * nm_per_unit((start + end) / 2) + nm_per_unit(end)) / 6
    )


def area_around(points: ArrayLike, margin: float) -> Area:
    """The box that holds the points, with a margin in chart units."""
    points = np.asarray(points)
    low = complex(points.real.min() - margin, points.imag.min() - margin)
    high = complex(points.real.max() + margin, points.imag.max() + margin)
    lats, lons = lat_lon_deg([low, high])
    south, north = np.clip(lats, -MAX_LATITUDE_DEG, MAX_LATITUDE_DEG)
    return Area(float(south), float(north), float(lons[0]), float(lons[1]))
