"""Whether a leg keeps off the land, judged on a raster of the coast."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis.navigation.chart import lat_lon_deg, point_at, rhumb_nm

# Squares of this half-side, at points this far apart along a leg, must be all sea. They overlap, so the leg
# clears land by at least 0.2 of a cell, and a channel one cell wide stays open.
_HALF_SIDE_CELLS = 0.4
_SPACING_CELLS = 0.4
# Cells are packed eight to a byte; blocks of 8 by 8 let most legs be cleared without looking at a cell.
BLOCK_CELLS = 8
_SAMPLES_AT_ONCE = 30_000
_SAMPLES_STEP = 16
# Most legs that meet land are found out by these few points.
_FIRST_LOOK_SHARES = np.array([0.25, 0.5, 0.75, 1])
# Open water leads this many times further off than a berth may be from it.
_OPEN_REACHES = 3


class Coast:
    """Land as bits: rows run south from `north_deg`, and columns, packed in bytes, east from `west_deg`."""

    def __init__(self, packed_land: NDArray, north_deg: float, west_deg: float, cells_per_deg: float) -> None:
        self.packed_land = np.ascontiguousarray(packed_land)
        self.north_deg, self.west_deg, self.cells_per_deg = north_deg, west_deg, cells_per_deg

    def is_land(self, points: ArrayLike) -> NDArray:
        """Whether each point of the chart is in a land cell. Beyond the raster its edge goes on."""
        return self._land_in(*self._cells(points))

    def may_touch(self, points: NDArray, radius: ArrayLike) -> NDArray:
        """False for each point that certainly has no land within a radius, in chart units."""
        corner = np.asarray(radius) * (1 + 1j)
        return self._box_has_land(self._cells(points - corner), self._cells(points + corner))

    def is_clear(self, starts: ArrayLike, ends: ArrayLike) -> NDArray:
        """Whether each straight leg keeps off the land."""
        starts, ends = np.broadcast_arrays(starts, ends)
        shape, first, last = starts.shape, self._cells(starts.ravel()), self._cells(ends.ravel())
        clear = ~self._box_has_land(first, last)
        doubtful = np.flatnonzero(~clear)
        if len(doubtful):
            first, last = first[:, doubtful], last[:, doubtful]
            middle = self._cells((starts.ravel()[doubtful] + ends.ravel()[doubtful]) / 2)
            # A rhumb line bows in the cells, as a parabola through three points.
            bow = 4 * (middle - (first + last) / 2)
            clear[doubtful] = ~self._touches(np.array([first, last - first + bow, -bow]))
        return clear.reshape(shape)

    def nearest_water(self, point: complex, within_nm: float) -> complex | None:
        """The point itself if it is in open water, or else the centre of the nearest such cell in reach.

        The raster closes the narrow mouth of many a harbour, so water is open only if it leads some way off.
        """
        row, column = self._cells(point)
        lat_deg = self.north_deg - row / self.cells_per_deg
        reach = int(_OPEN_REACHES * within_nm / 60 * self.cells_per_deg / np.cos(np.radians(lat_deg))) + 1
        offsets = np.mgrid[-reach : reach + 1, -reach : reach + 1]
        rows, columns = np.floor([row, column])[:, None, None] + 0.5 + offsets
        is_open = _joined_to_edge(~self._land_in(rows, columns))
        in_water = bool(self.is_clear(point, point))
        if in_water and is_open[reach, reach]:
            return point
        centres = point_at(
            self.north_deg - rows / self.cells_per_deg, self.west_deg + columns / self.cells_per_deg
        )
        distance_nm = np.where(is_open, rhumb_nm(point, centres), np.inf)
        if distance_nm.min() <= within_nm:
            return complex(centres.flat[distance_nm.argmin()])
        return point if in_water else None

    def _cells(self, points: ArrayLike) -> NDArray:
        lat_deg, lon_deg = lat_lon_deg(points)
        return np.array([self.north_deg - lat_deg, lon_deg - self.west_deg]) * self.cells_per_deg

    def _land_in(self, rows: NDArray, columns: NDArray) -> NDArray:
        return self._land_among([rows], [columns])

    def _land_among(self, rows: list[NDArray], columns: list[NDArray]) -> NDArray:
        """Whether there is land where any of the rows meets any of the columns."""
        height, width = self.packed_land.shape
        row_starts = [np.clip(row, 0, height - 1).astype(np.int32) * width for row in rows]
        bits = np.zeros(rows[0].shape, np.uint8)
        for column in (np.clip(column, 0, 8 * width - 1).astype(np.int32) for column in columns):
            byte, bit = column >> 3, (column & 7).astype(np.uint8)
            for row_start in row_starts:
                bits |= self.packed_land.take(row_start + byte) << bit
        return bits >= 128

    def _touches(self, parabolas: NDArray) -> NDArray:
        """Follow legs through the cells. `parabolas` is (power of the share sailed, row or column, leg)."""
        touches = self._touches_at(parabolas, _FIRST_LOOK_SHARES, (0,))
        rest = np.flatnonzero(~touches)
        counts = np.abs(parabolas[1:, :, rest].sum(axis=0)).max(axis=0) / _SPACING_CELLS + 2
        # Legs of about one length are followed together.
        counts = (np.ceil(counts / _SAMPLES_STEP) * _SAMPLES_STEP).astype(int)
        for count in np.unique(counts):
            alike, shares = rest[counts == count], np.linspace(0, 1, count)
            for legs in np.array_split(alike, 1 + len(alike) * count // _SAMPLES_AT_ONCE):
                sides = (-_HALF_SIDE_CELLS, _HALF_SIDE_CELLS)
                touches[legs] = self._touches_at(parabolas[..., legs], shares, sides)
        return touches

    def _touches_at(self, parabolas: NDArray, shares: NDArray, sides: tuple[float, ...]) -> NDArray:
        rows, columns = np.vander(shares, 3, increasing=True) @ parabolas.swapaxes(0, 1)
        land = self._land_among([rows + side for side in sides], [columns + side for side in sides])
        return np.asarray(np.logical_or.reduce(land))

    @cached_property
    def _land_blocks_before(self) -> NDArray:
        """A summed-area table of the blocks that hold land."""
        blocks = np.maximum.reduceat(self.packed_land, np.arange(0, len(self.packed_land), BLOCK_CELLS)) > 0
        return np.pad(blocks.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32), ((1, 0), (1, 0)))

    def _box_has_land(self, first: NDArray, last: NDArray) -> NDArray:
        table = self._land_blocks_before
        most = np.array(table.shape)[:, None] - 2
        top, left = np.clip(((np.minimum(first, last) - 1) / BLOCK_CELLS).astype(int), 0, most)
        bottom, right = np.clip(((np.maximum(first, last) + 1) / BLOCK_CELLS).astype(int), 0, most) + 1
        return table[bottom, right] - table[top, right] - table[bottom, left] + table[top, left] > 0


def _joined_to_edge(water: NDArray) -> NDArray:
    """The cells of water that lead, side by side, to the edge of the array."""
    joined = water.copy()
    joined[1:-1, 1:-1] = False
    while True:
        beside = joined[:-2, 1:-1] | joined[2:, 1:-1] | joined[1:-1, :-2] | joined[1:-1, 2:]
        new = water[1:-1, 1:-1] & beside & ~joined[1:-1, 1:-1]
        if not new.any():
            return joined
        joined[1:-1, 1:-1] |= new
