"""The photo at halved sizes, sampled in log colour, where tape has the same contrast in sun and in shade."""

import cv2
import numpy as np
from numpy.typing import NDArray

from vision.sail.layers import GREY
from vision.strips import sample, strip
from vision.types import Floats, Picture

# Added before the logarithm, so that noise in near-black cloth does not pass for contrast.
BLACK_LEVEL = 16.0
SMALLEST_SIDE_PX = 24


def log_colour(values: NDArray[np.float32]) -> NDArray[np.float32]:
    """Natural logarithm of 8-bit values. Contrasts everywhere in this package are differences of these."""
    return np.log(values + np.float32(BLACK_LEVEL))


def level_from_full(xy_px: Floats, level: int) -> Floats:
    return (xy_px + 0.5) / 2**level - 0.5


class Pyramid:
    """Level 0 is the photo, and each further level is half the one before. Callers use full-size pixels."""

    def __init__(self, picture: Picture) -> None:
        self.levels: list[NDArray] = [np.ascontiguousarray(picture)]
        self.shape: tuple[int, ...] = picture.shape[:2]
        self.size_px: int = max(self.shape)
        self._coarsest = max((min(self.shape) // SMALLEST_SIDE_PX).bit_length() - 1, 0)

    def level(self, number: int) -> NDArray:
        """Made when it is first asked for."""
        while len(self.levels) <= number:
            last = self.levels[-1]
            height, width = last.shape[0] // 2, last.shape[1] // 2
            even = last[: 2 * height, : 2 * width]
            self.levels.append(cv2.resize(even, (width, height), interpolation=cv2.INTER_AREA))
        return self.levels[number]

    def level_for(self, spacing_px: float) -> int:
        """The coarsest level that still resolves samples this far apart."""
        return min(max(int(1.2 * spacing_px).bit_length() - 1, 0), self._coarsest)

    def colours(self, points_px: Floats, spacing_px: float) -> NDArray[np.float32]:
        """Log colour at (rows, columns, 2) points, averaged over about `spacing_px`."""
        level = self.level_for(spacing_px)
        return log_colour(sample(self.level(level), level_from_full(points_px, level)))

    def view(self, matrix: Floats, size_px: tuple[int, int]) -> Picture:
        """`matrix` leads from it to the photo. It is sampled twice as finely, so that a wire is not lost."""
        level, flags = self.level_for(0.6 * np.hypot(*matrix[:, 0])), cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        first_px = level_from_full(matrix @ [-0.25, -0.25, 1], level)
        warp = np.column_stack([matrix[:, :2] / 2 ** (level + 1), first_px])
        fine = cv2.warpAffine(self.level(level), warp, 2 * np.array(size_px), None, flags, 0, (GREY,) * 3)
        return np.asarray(cv2.resize(fine, size_px, interpolation=cv2.INTER_AREA), np.uint8)

    def strip(self, line_px: Floats, across_px: Floats, spacing_px: float) -> NDArray[np.float32]:
        """Log colour along a line, (points, offsets, 3), averaged over about `spacing_px`."""
        level = self.level_for(spacing_px)
        return log_colour(strip(self.level(level), level_from_full(line_px, level), across_px / 2**level))
