"""The best smooth ridge through a band of the picture, by dynamic programming over place and slope.

The band is straightened along a guide line and cut into segments. Each straight step across a segment
is scored by how much it looks like a line, and a path pays for every change of slope. A path is thus
judged as a whole: it crosses lettering and gaps on its curve, and a seam that leads elsewhere loses.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from vision import strips
from vision.types import Floats, Picture

Singles = NDArray[np.float32]

# The constants below were chosen on the photos that benchmarks/snap.py scores.
_SEGMENTS = 40
_MAX_SEGMENT_PX = 16  # Longer stripes are searched at reduced size.
_MIN_SEGMENT_PX = 6  # Shorter ones are enlarged.
_HALF_WIDTHS_PX = (2, 4, 8)
_HALF_CONTRAST = 8.0  # Levels out of 255 at which a step earns half of the most that it can.
_COLOUR_WEIGHT = 1.5
_MAX_TURN_PX = 5  # Change of slope from one segment to the next.
_TURN_COST = 20.0  # Per square radian, against at most 1 earned by each segment.
_MISS_COST = 1.0  # For missing a clicked point by its stated error; grows with the square.
_BARRED = -1e6


@dataclass(frozen=True)
class Band:
    """Where to look."""

    guide_px: Floats
    """(N, 2), from one end of the stripe to the other."""
    reach_px: float
    """How far to either side of the guide."""


def _straightened(picture: Picture, line_px: Floats, across_px: Floats, step_px: float) -> Singles:
    """(3, along, across) in Lab. Reducing by area first keeps a hairline from falling between samples."""
    grid = line_px[:, None] + across_px[None, :, None] * strips.normals(line_px)[:, None]
    size = np.array(picture.shape[1::-1])
    low = np.clip(grid.min((0, 1)) - step_px, 0, size - 1).astype(int)
    high = np.clip(grid.max((0, 1)) + step_px + 2, low + 1, size).astype(int)
    crop = picture[low[1] : high[1], low[0] : high[0]]
    reduced = np.maximum((high - low) / max(step_px, 1), 1).astype(int)
    small = cv2.resize(crop, tuple(reduced.tolist()), interpolation=cv2.INTER_AREA)
    band = strips.sample(small, (grid - low + 0.5) * reduced / (high - low) - 0.5)
    lab = cv2.cvtColor(band.astype(np.uint8), cv2.COLOR_RGB2Lab)
    return np.ascontiguousarray(lab.transpose(2, 0, 1), dtype=np.float32)


def _step_means(segment: Singles, slopes: NDArray[np.int_]) -> Singles:
    """(channels, slopes, rows): the mean along the step that leaves each row at each slope."""
    length, rows, reach = segment.shape[1], segment.shape[2], int(slopes[-1])
    shifted = sliding_window_view(np.pad(segment, ((0, 0), (0, 0), (reach, reach)), "edge"), rows, axis=2)
    total = np.zeros((len(segment), len(slopes), rows), np.float32)
    for column in range(length):
        total += shifted[:, column, reach + np.rint(slopes * column / length).astype(int)]
    return total / np.float32(length)


def _line_likeness(means: Singles, half_widths: Sequence[int]) -> Singles:
    """(2, any, rows), 0 to 1, as a dark line and as a light one. An edge differs on one side only."""
    rows, reach = means.shape[2], max(half_widths)
    padded = np.pad(means, ((0, 0), (0, 0), (reach, reach)), "edge")
    best = np.zeros((2, *means.shape[1:]), np.float32)
    for half in half_widths:
        before, after = (padded[..., reach + side : reach + side + rows] for side in (-half, half))
        below = np.minimum(before, after) - means
        above = means - np.maximum(before, after)
        colour = _COLOUR_WEIGHT * np.maximum(np.maximum(below[1:], above[1:]), 0).sum(0)
        np.maximum(best[0], below[0] + colour, out=best[0])
        np.maximum(best[1], above[0] + colour, out=best[1])
    return best / (best + _HALF_CONTRAST)


def _step_gains(segment: Singles, slopes: NDArray[np.int_], half_widths: Sequence[int]) -> Singles:
    """(2, slopes, rows). A step must be a line on average, as noise is not, and all along, unlike letters."""
    on_average = _line_likeness(_step_means(segment, slopes), half_widths)
    all_along = _step_means(_line_likeness(segment, half_widths), slopes)
    return np.minimum(on_average, all_along)


def _turn_costs(slopes: NDArray[np.int_], length: int) -> Singles:
    """(turns, slopes): the cost of reaching each slope from the one `turn - _MAX_TURN_PX` places on."""
    earlier = slopes + np.arange(-_MAX_TURN_PX, _MAX_TURN_PX + 1)[:, None]
    turn = np.arctan(slopes / length) - np.arctan(earlier / length)
    return (_TURN_COST * turn**2).astype(np.float32)


def _best_rows(gains: list[Singles], slopes: NDArray[np.int_], costs: Singles) -> tuple[list[int], float]:
    """The row at each joint of the path with the most gain. `gains` are (slopes, rows), one a segment."""
    (count, rows), reach = gains[0].shape, int(slopes[-1])
    total, joints = gains[0], []
    for gain in gains[1:]:
        arrived = np.full((count + 2 * _MAX_TURN_PX, rows + 2 * reach), _BARRED, np.float32)
        for index in range(count):
            arrived[index + _MAX_TURN_PX, index : index + rows] = total[index]
        joints.append(arrived := arrived[:, reach : reach + rows])
        ways = (arrived[turn : turn + count] - cost[:, None] for turn, cost in enumerate(costs))
        total = reduce(np.maximum, ways) + gain
    index, row = divmod(int(total.argmax()), rows)
    path = [row + int(slopes[index]), row]
    for arrived in reversed(joints):
        index += int((arrived[index : index + len(costs), row] - costs[:, index]).argmax()) - _MAX_TURN_PX
        path.append(row := row - int(slopes[index]))
    return path[::-1], float(total.max())


def best_ridge(
    picture: Picture, band: Band, pins_px: Floats, pin_sigma_px: float, width_px: float = np.inf
) -> tuple[Floats, float]:
    """The dark or light line that best runs through the band and the pins, and its score.

    Anything much wider than `width_px` does not count as a line.
    """
    length_px = strips.arc_lengths(band.guide_px)[-1]
    length = int(np.clip(length_px / _SEGMENTS, _MIN_SEGMENT_PX, _MAX_SEGMENT_PX))
    line_px = strips.resample(band.guide_px, _SEGMENTS * length + 1)
    step_px = length_px / (_SEGMENTS * length)
    half_rows = int(band.reach_px / step_px) + 1
    across_px = step_px * np.arange(-half_rows, half_rows + 1)
    lab = _straightened(picture, line_px, across_px, step_px)

    slopes = np.arange(-length, length + 1)  # Up to 45 degrees off the guide.
    widest = max(1.5 * width_px / step_px, _HALF_WIDTHS_PX[0])
    half_widths = [half for half in _HALF_WIDTHS_PX if half <= widest]
    gains = [_step_gains(part, slopes, half_widths) for part in np.split(lab[:, :-1], _SEGMENTS, axis=1)]
    normals = strips.normals(line_px)
    for pin_px in pins_px:
        nearest = np.linalg.norm(line_px - pin_px, axis=1).argmin()
        along, offset_px = nearest / length, (pin_px - line_px[nearest]) @ normals[nearest]
        segment = min(int(along), _SEGMENTS - 1)
        miss_px = across_px - offset_px + step_px * slopes[:, None] * (along - segment)
        gains[segment] -= _MISS_COST * (miss_px / max(pin_sigma_px, step_px)) ** 2

    costs = _turn_costs(slopes, length)
    paths = (_best_rows([gain[polarity] for gain in gains], slopes, costs) for polarity in (0, 1))
    rows, score = max(paths, key=lambda path: path[1])
    offsets_px = across_px[0] + step_px * np.array(rows)
    return line_px[::length] + offsets_px[:, None] * normals[::length], score
