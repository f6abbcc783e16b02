"""Painting sails and spars, back to front. Edges and tapes get their exact share of each pixel."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import ArrayLike

from training.painter.lens import Lens
from training.painter.shape import Sail

MESH_AFT, MESH_UP = 110, 70
NEAREST_M = 0.04


class Canvas:
    def __init__(self, rgb: np.ndarray, lens: Lens) -> None:
        self.rgb, self.lens = rgb, lens
        self.covered = np.zeros(rgb.shape[:2], np.float32)
        """How much of each pixel has been painted over since this was last cleared."""

    def blend(self, where: tuple[np.ndarray, np.ndarray], rgb: np.ndarray, alpha: np.ndarray) -> None:
        old = self.rgb[where]
        self.rgb[where] = old + (rgb - old) * alpha[..., None]
        self.covered[where] = np.maximum(self.covered[where], alpha)


@dataclass(frozen=True)
class Field:
    """A length on the cloth at some pixels, and how much it changes across each of them."""

    metres: np.ndarray
    per_px: np.ndarray

    def __getitem__(self, where: np.ndarray) -> "Field":
        return Field(self.metres[where], self.per_px[where])

    def above(self, limit: float) -> np.ndarray:
        return np.clip((self.metres - np.float32(limit)) / self.per_px + 0.5, 0, 1)

    def band(self, centre: float, width: float) -> np.ndarray:
        return self.above(centre - width / 2) - self.above(centre + width / 2)


@dataclass(frozen=True)
class Fragments:
    """The place on the cloth that each of some pixels sees."""

    index: np.ndarray
    """Into the flattened picture."""
    from_luff: Field
    from_leech: Field
    height: Field
    ahead_m: np.ndarray


def rasterise(sail: Sail, lens: Lens, fineness: float = 1.0) -> Fragments:
    ups = np.union1d(np.linspace(0, 1, round(MESH_UP * fineness)) ** 1.2, sail.cut.heights)
    afts = np.linspace(0, 1, round(MESH_AFT * fineness)) ** 1.3
    points = sail.point(afts, ups[:, None])
    height = points[..., 2] - sail.tack[2] - sail.lift_m(afts, ups[:, None])
    steps = np.linalg.norm(np.diff(points, axis=1), axis=2)
    along = np.pad(np.cumsum(steps, axis=1), [(0, 0), (1, 0)])
    cloth = np.stack([along, along[:, -1:] - along, height, np.ones_like(along)], axis=-1)
    local, pixels, cloth = (_triangles(grid) for grid in (lens.local(points), lens.project(points), cloth))
    keep = (
        (local[..., 2].min(1) > NEAREST_M)
        & (pixels.max(1) > 0).all(1)
        & (pixels.min(1) < lens.size_px).all(1)
    )
    order = np.flatnonzero(keep)[np.argsort(-np.linalg.norm(local[keep].sum(1), axis=1))]
    facets = _facet_numbers(pixels[order], lens.size_px)
    index = np.flatnonzero(facets)
    facet = facets.ravel()[index].astype(np.intp) - 1
    # On a flat facet each length, divided by the distance ahead, is linear in the ray.
    planes = np.linalg.solve(local[order], cloth[order]).astype(np.float32)
    x, y = lens.rays(*np.divmod(index, lens.size_px[0])[::-1])
    nx, ny, n1 = (planes[:, row, 3].take(facet) for row in range(3))
    ahead = 1 / np.maximum(nx * x + ny * y + n1, 1e-4)
    fields = []
    for column in range(3):
        ax, ay, a1 = (planes[:, row, column].take(facet) for row in range(3))
        metres = (ax * x + ay * y + a1) * ahead
        slope = np.sqrt((ax - metres * nx) ** 2 + (ay - metres * ny) ** 2) * ahead
        fields.append(Field(metres, slope / np.float32(lens.focal_px) + 1e-7))
    return Fragments(index, fields[0], fields[1], fields[2], ahead)


def _triangles(grid: np.ndarray) -> np.ndarray:
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    return np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, grid.shape[-1])


def _facet_numbers(corners_px: np.ndarray, size_px: tuple[int, int]) -> np.ndarray:
    """The nearest facet at each pixel, from 1, spread a pixel past the edges so that they can fade."""
    numbers = np.zeros(size_px[::-1], np.uint16)
    for number, corners in enumerate(np.rint(np.clip(corners_px, -3e4, 3e4) * 16).astype(np.int32), 1):
        cv2.fillConvexPoly(numbers, corners, number, cv2.LINE_8, 4)
    return np.where(numbers > 0, numbers, cv2.dilate(numbers, np.ones((3, 3), np.uint8)))


def paint_tube(canvas: Canvas, path: ArrayLike, radius_m: float, rgb: np.ndarray, sheen: float = 0.3) -> None:
    """A round spar or wire along a path in boat axes, lit from one side."""
    lens, path = canvas.lens, np.asarray(path, float)
    knots = np.linspace(0, len(path) - 1, (len(path) - 1) * max(1, 24 // (len(path) - 1)) + 1)
    path = np.stack([np.interp(knots, np.arange(len(path)), axis) for axis in path.T], axis=1)
    ahead = lens.local(path)[:, 2]
    path, ahead = path[ahead > 0.3], ahead[ahead > 0.3]
    if len(path) < 2:
        return
    centres, radii = lens.project(path), radius_m * lens.focal_px / ahead
    joints = np.gradient(centres, axis=0)
    joints /= np.linalg.norm(joints, axis=1, keepdims=True) + 1e-9
    for i in range(len(path) - 1):
        ends = slice(i, i + 2)
        low = np.maximum(centres[ends].min(0) - radii[ends].max() - 2, 0).astype(int)
        high = np.minimum(centres[ends].max(0) + radii[ends].max() + 3, lens.size_px).astype(int)
        if (high <= low).any():
            continue
        y, x = np.ogrid[low[1] : high[1], low[0] : high[0]]
        x, y, step = x - centres[i, 0], y - centres[i, 1], centres[i + 1] - centres[i]
        length = np.hypot(*step) + 1e-9
        across = (y * step[0] - x * step[1]) / length
        near = np.nonzero(np.abs(across) < radii[ends].max() + 1)
        x, y, across = x[0, near[1]], y[near[0], 0], across[near]
        after = x * joints[i, 0] + y * joints[i, 1]
        before = (step[0] - x) * joints[i + 1, 0] + (step[1] - y) * joints[i + 1, 1]
        radius = radii[i] + (radii[i + 1] - radii[i]) * np.clip(after / length, 0, 1)
        alpha = np.clip(across + radius + 0.5, 0, 1) - np.clip(across - radius + 0.5, 0, 1)
        alpha *= np.clip(after + 0.5, 0, 1) if i == 0 else after >= 0
        alpha *= np.clip(before + 0.5, 0, 1) if i == len(path) - 2 else before > 0
        side = np.clip(across / radius, -1, 1)
        light = 0.9 + sheen * (0.5 * side - 0.4 * side**2)
        canvas.blend((near[0] + low[1], near[1] + low[0]), light[:, None] * rgb, alpha)
