"""Short pieces of thin line, anywhere in the picture, from which stripes are followed.

A top-hat in each colour keeps what is thin and ignores edges. The crests of that, by the Hessian
(Steger, "An unbiased detector of curvilinear structures", 1998), are cut into straight pieces.
"""

from dataclasses import dataclass, fields, replace

import cv2
import numpy as np
from numpy.typing import NDArray

from vision.pyramid import BLACK_LEVEL, Pyramid, full_from_level
from vision.types import Floats

# Sizes are in pixels of the level searched.
WIDEST_PX = 7
TILE_PX = 32
FEWEST_POINTS = 9
MOST_SCATTER_PX = 0.75
FLANK_PX = (5.0, 8.0)

STEPS_PER_LOG = 255 / np.log(1 + 255 / BLACK_LEVEL)
_LOG_TABLE = np.round(STEPS_PER_LOG * np.log1p(np.arange(256) / BLACK_LEVEL)).astype(np.uint8)
_HATS = {-1: cv2.MORPH_BLACKHAT, 1: cv2.MORPH_TOPHAT}
FAINTEST_CREST = 4.0  # second derivative of the smoothed top-hat, in Sobel units
QUIET_CLOTH = 0.03  # contrast of the grain of plain cloth


@dataclass(frozen=True)
class Seeds:
    """Straight pieces of line as parallel arrays."""

    centre_px: Floats
    direction: Floats
    length_px: Floats
    scale_px: Floats
    """The size of a pixel of the level at which the piece was found."""
    polarity: Floats
    """+1 for lighter than its surroundings, -1 for darker."""
    contrast: Floats
    """In the colour that shows it best."""
    hint: Floats
    """(N, 3): a rough log RGB contrast."""
    promise: Floats

    def __len__(self) -> int:
        return len(self.promise)

    def take(self, which: NDArray) -> "Seeds":
        return Seeds(*(getattr(self, field.name)[which] for field in fields(self)))

    def __add__(self, other: "Seeds") -> "Seeds":
        return Seeds(*(np.concatenate([getattr(s, f.name) for s in (self, other)]) for f in fields(self)))


def find_seeds(pyramid: Pyramid, levels: range) -> Seeds:
    """Seeds of both polarities at the given levels of the pyramid."""
    found = [seeds for level in levels for seeds in _seeds_in(pyramid.levels[level], level, (-1, 1))]
    return sum(found[1:], found[0])


def seeds_within(pyramid: Pyramid, level: int, region_px: Floats, polarity: int) -> Seeds:
    """Seeds of one polarity at one level, in the box around some points."""
    image = pyramid.levels[level]
    size = np.array(image.shape[1::-1])
    low = np.clip(region_px.min(0) / 2**level - TILE_PX / 2, 0, size - TILE_PX // 2).astype(int)
    high = np.clip(region_px.max(0) / 2**level + TILE_PX / 2, low + TILE_PX // 2, size).astype(int)
    (seeds,) = _seeds_in(image[low[1] : high[1], low[0] : high[0]], level, (polarity,))
    return replace(seeds, centre_px=seeds.centre_px + low * 2**level)


def _seeds_in(image: NDArray, level: int, polarities: tuple[int, ...]) -> list[Seeds]:
    kernel = np.ones((WIDEST_PX, WIDEST_PX), np.uint8)
    planes = cv2.split(cv2.LUT(image, _LOG_TABLE))
    hats = {sign: [cv2.morphologyEx(plane, hat, kernel) for plane in planes] for sign, hat in _HATS.items()}
    thin = {sign: _strongest(planes) for sign, planes in hats.items()}
    clutter = cv2.blur(cv2.max(thin[-1], thin[1]), (3, 3))
    return [_pieces(thin[sign], hats[sign], clutter, level, sign) for sign in polarities]


def _strongest(planes: list[NDArray]) -> NDArray:
    return cv2.max(cv2.max(planes[0], planes[1]), planes[2])


def _crests(thin: NDArray) -> tuple[NDArray, NDArray, NDArray, NDArray]:
    """Pixels on the crest of a line: x, y, the angle of the normal, and the line's contrast."""
    smooth = cv2.GaussianBlur(thin.astype(np.float32), (5, 5), 0.9)
    bend = cv2.Laplacian(smooth, cv2.CV_32F, ksize=3)
    bend[:2], bend[-2:], bend[:, :2], bend[:, -2:] = 0, 0, 0, 0
    at = np.flatnonzero(bend < -FAINTEST_CREST)
    width, flat = thin.shape[1], smooth.ravel()
    centre = flat[at]
    # A crest is a maximum along the row or along the column; that is cheap, and drops most pixels.
    peak = ((centre >= flat[at - 1]) & (centre > flat[at + 1])) | (
        (centre >= flat[at - width]) & (centre > flat[at + width])
    )
    at, centre = at[peak], centre[peak]
    left, right, up, down = flat[at - 1], flat[at + 1], flat[at - width], flat[at + width]
    xx, yy = left + right - 2 * centre, up + down - 2 * centre
    xy = (flat[at + width + 1] + flat[at - width - 1] - flat[at + width - 1] - flat[at - width + 1]) / 4
    upright = xx < yy
    peak = np.where(upright, (centre >= left) & (centre > right), (centre >= up) & (centre > down))
    peak &= np.hypot(xx - yy, 2 * xy) > -0.45 * (xx + yy)  # a line, not a spot
    at = at[peak]
    normal = 0.5 * np.arctan2(-2 * xy[peak], (yy - xx)[peak])
    return at % width, at // width, normal, thin.ravel()[at] / STEPS_PER_LOG


def _pieces(thin: NDArray, hats: list[NDArray], clutter: NDArray, level: int, polarity: int) -> Seeds:
    x, y, normal, contrast = _crests(thin)
    mask = np.zeros(thin.shape, np.uint8)
    mask[y, x] = 1
    chain = cv2.connectedComponents(mask, connectivity=8)[1][y, x]
    chain_length = np.bincount(chain, minlength=1)[chain]
    long = chain_length >= FEWEST_POINTS
    x, y, normal, contrast, chain, chain_length = (
        values[long] for values in (x, y, normal, contrast, chain, chain_length)
    )
    tile = (y // TILE_PX) * (thin.shape[1] // TILE_PX + 1) + x // TILE_PX
    piece = np.unique(chain.astype(np.int64) * thin.size + tile, return_inverse=True)[1]
    count = np.bincount(piece)

    def mean(values: NDArray) -> Floats:
        return np.bincount(piece, values) / count

    cx, cy = mean(x), mean(y)
    dx, dy = x - cx[piece], y - cy[piece]
    xx, yy, xy = mean(dx * dx), mean(dy * dy), mean(dx * dy)
    spread = np.hypot(xx - yy, 2 * xy)
    angle = 0.5 * np.arctan2(2 * xy, xx - yy)
    strength = mean(contrast)
    beside = mean(_beside(clutter, x, y, normal))
    promise = (
        np.sqrt(strength)
        * np.minimum(strength / (beside + QUIET_CLOTH), 6.0)
        * np.sqrt(np.minimum(count, 24) * np.minimum(mean(chain_length), 100))
    )
    seeds = Seeds(
        centre_px=full_from_level(np.stack([cx, cy], 1), level),
        direction=np.stack([np.cos(angle), np.sin(angle)], 1),
        length_px=np.sqrt(6 * (xx + yy + spread)) * 2**level,
        scale_px=np.full(len(count), 2.0**level),
        polarity=np.full(len(count), float(polarity)),
        contrast=strength,
        hint=polarity * np.stack([mean(plane[y, x]) for plane in hats], 1),
        promise=promise,
    )
    straight = (xx + yy - spread) / 2 < MOST_SCATTER_PX**2
    return seeds.take((count >= FEWEST_POINTS) & straight & (strength > 1.3 * beside))


def _beside(clutter: NDArray, x: NDArray, y: NDArray, normal: NDArray) -> Floats:
    """The contrast of other thin things on either side of each crest pixel."""
    offsets = np.array([*FLANK_PX, *np.negative(FLANK_PX)], np.float32)[:, None]
    columns = np.clip(np.rint(x + offsets * np.cos(normal)).astype(int), 0, clutter.shape[1] - 1)
    rows = np.clip(np.rint(y + offsets * np.sin(normal)).astype(int), 0, clutter.shape[0] - 1)
    return clutter[rows, columns].mean(0) / STEPS_PER_LOG
