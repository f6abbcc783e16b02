"""Polylines, and strips of the picture straightened along them."""

import math

import cv2
import numpy as np
from numpy.typing import NDArray

from vision.types import Floats

_BACK = np.linspace(-1, 0, 16)
_FIT = np.linalg.pinv(np.vander(_BACK, 3, increasing=True))


def arc_lengths(line_px: Floats) -> Floats:
    """Distance along a polyline, (N, 2), at each of its points."""
    step, lengths = line_px[1:] - line_px[:-1], np.zeros(len(line_px))
    np.hypot(step[:, 0], step[:, 1]).cumsum(out=lengths[1:])
    return lengths


def points_at(line_px: Floats, along_px: Floats) -> Floats:
    """The points at the given distances along a polyline, held at its ends."""
    lengths = arc_lengths(line_px)
    points = np.empty((*np.shape(along_px), 2))
    for axis in (0, 1):
        points[..., axis] = np.interp(along_px, lengths, line_px[:, axis])
    return points


def resample(line_px: Floats, count: int) -> Floats:
    """`count` evenly spaced points from one end of a polyline to the other."""
    return points_at(line_px, np.linspace(0, arc_lengths(line_px)[-1], count))


def tangents(line_px: Floats) -> Floats:
    """Unit vectors along a polyline."""
    step = np.concatenate([line_px[1:], line_px[-1:]]) - np.concatenate([line_px[:1], line_px[:-1]])
    return step / np.maximum(np.hypot(step[:, 0], step[:, 1]), 1e-9)[:, None]


def normals(line_px: Floats) -> Floats:
    """Unit vectors across a polyline: (0, 1) where it runs along (1, 0)."""
    return tangents(line_px)[:, ::-1] * [-1, 1]


def continuation(line_px: Floats, basis_px: float, ahead_px: Floats) -> Floats:
    """Points at distances past a line's last point, on the arc that its last `basis_px` describe."""
    length_px = arc_lengths(line_px)[-1]
    basis_px = min(basis_px, length_px)
    start, speed, swerve = _FIT @ points_at(line_px, length_px + basis_px * _BACK)
    # A short piece says little about its curvature, so that is shrunk towards none.
    trust = basis_px**2 / (basis_px**2 + (0.7 * ahead_px[-1]) ** 2)
    speed = speed - (1 - trust) * swerve
    curvature = 2 * trust * (speed[0] * swerve[1] - speed[1] * swerve[0]) / max(math.hypot(*speed), 1e-6) ** 3
    heading = math.atan2(speed[1], speed[0]) + curvature * ahead_px / 2
    return start + ahead_px[:, None] * np.stack([np.cos(heading), np.sin(heading)], 1)


def lengthened(line_px: Floats, by_px: float) -> Floats:
    """A line continued past its last point or, for a negative length, cut short."""
    lengths = arc_lengths(line_px)
    if by_px > 0.01:
        basis_px = min(0.15 * lengths[-1], 0.04 * lengths[-1] + 6 * by_px + 8)
        ahead = continuation(line_px, basis_px, np.linspace(0, by_px, 6))
        return np.concatenate([line_px, ahead[1:] - ahead[0] + line_px[-1]])
    end_px = lengths[-1] + by_px
    return np.concatenate([line_px[lengths < end_px - 0.01], points_at(line_px, np.array([end_px]))])


def with_ends_moved(line_px: Floats, first_px: float, last_px: float) -> Floats:
    """`lengthened` at both ends."""
    return lengthened(lengthened(line_px, last_px)[::-1], first_px)[::-1]


def sample(image: NDArray, points_px: NDArray) -> NDArray[np.float32]:
    """Bilinear samples at (rows, columns, 2) points. Off the frame the nearest edge pixel is taken."""
    grid = np.ascontiguousarray(points_px, dtype=np.float32)
    values = cv2.remap(image, grid, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    return values.astype(np.float32, copy=False)


def strip(image: NDArray, line_px: Floats, across_px: Floats) -> NDArray[np.float32]:
    """The picture straightened along a line: (points, offsets[, channels]).

    `across_px` holds the offsets along the normals, either (offsets,) or (points, offsets).
    """
    offsets = np.asarray(across_px, np.float32)
    centre, normal = line_px.astype(np.float32), normals(line_px).astype(np.float32)
    return sample(image, cv2.merge([centre[:, i, None] + offsets * normal[:, i, None] for i in (0, 1)]))


def inside(points_px: Floats, shape: tuple[int, ...], margin_px: float = 0.0) -> NDArray[np.bool_]:
    """Which points lie in a picture of this (height, width), at least `margin_px` from its edge."""
    x, y = points_px[..., 0], points_px[..., 1]
    low = margin_px - 0.5
    return (x >= low) & (y >= low) & (x <= shape[1] - 1 - low) & (y <= shape[0] - 1 - low)


def distances_to(points_px: Floats, line_px: Floats) -> Floats:
    """Distance from each point to the nearest place on a polyline."""
    start, step = line_px[:-1], np.diff(line_px, axis=0)
    dx, dy = points_px[:, [0]] - start[:, 0], points_px[:, [1]] - start[:, 1]
    share = np.clip((dx * step[:, 0] + dy * step[:, 1]) / np.maximum((step**2).sum(1), 1e-12), 0, 1)
    return np.sqrt(((dx - share * step[:, 0]) ** 2 + (dy - share * step[:, 1]) ** 2).min(1))


def offsets_to(line_px: Floats, other_px: Floats) -> Floats:
    """How far along its normals each point of a line lies from another, whose points are close together."""
    nearest = (np.square(other_px).sum(1) - 2 * line_px @ other_px.T).argmin(1)
    return ((other_px[nearest] - line_px) * normals(line_px)).sum(1)
