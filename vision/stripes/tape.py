"""What a line looks like in cross-section: its colour against the cloth, and its width."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from vision.pyramid import Pyramid
from vision.strips import resample
from vision.types import Floats

_OFFSETS = np.arange(-12, 13)
_MIDDLE = 12
_SAMPLES = 200
_THIRDS = np.full(3, 1 / 3, np.float32)
_TAPE_REACHES = np.array([0.0015, 0.003, 0.006, 0.012, 0.024])
_ABOUT = np.r_[-2, np.linspace(-0.75, 0.75, 7), 2]  # in widths: where guessed tape may lie, and its two sides

# Shadows, seams and wrinkles change lightness far more than hue, so hue counts this many times as much.
HUE_WEIGHT = 4.0


def median(values: NDArray) -> NDArray:
    """The upper one, along the first axis. Sorting short contiguous runs is far faster than `np.median`."""
    return np.sort(np.moveaxis(values, 0, -1).copy())[..., len(values) // 2]


@dataclass(frozen=True)
class Tape:
    """The look of a stretch of line, in log RGB."""

    contrast: Floats
    """The line's colour less the cloth's."""
    cloth: Floats
    width_px: float
    """At half of the contrast."""

    @property
    def flank_px(self) -> float:
        """From its middle to cloth that its blur does not reach."""
        return max(1.5 * self.width_px, 2)

    @cached_property
    def strength(self) -> float:
        return float(np.sqrt(self.contrast @ self.contrast / 3)) + 1e-6

    @cached_property
    def filter(self) -> NDArray[np.float32]:
        """Weights that turn log RGB into one value, which rises by 1 from the cloth to the line."""
        grey = self.contrast.sum() / 3
        weights = grey + HUE_WEIGHT * (self.contrast - grey)
        return (weights / (weights @ self.contrast + 1e-9)).astype(np.float32)


def look_at(pyramid: Pyramid, line_px: Floats, width_px: float, hint: Floats) -> Tape:
    """The tape along a line, given its rough width and a colour that its contrast resembles."""
    unit = max(width_px / 4, 0.5)
    section = median(pyramid.strip(line_px, _OFFSETS * unit, unit))
    level = section @ hint
    peak = _MIDDLE - 3 + int(level[_MIDDLE - 3 : _MIDDLE + 4].argmax())
    left = peak - 8 + int(level[peak - 8 : peak - 3].argsort()[1])
    right = peak + 4 + int(level[peak + 4 : peak + 9].argsort()[1])
    cloth = (section[left] + section[right]) / 2
    floor = max(level[left], level[right])
    share = np.clip((level[left : right + 1] - floor) / max(level[peak] - floor, 1e-6), 0, 1)
    return Tape(section[peak] - cloth, cloth, max(float(share.sum()) * unit, 1.0))


def tape_along(pyramid: Pyramid, rough_px: Floats) -> Tape:
    """The look of the line under a curve. Its sides are taken as near as shows most of its contrast."""
    line_px = resample(rough_px, _SAMPLES)
    least_px = 1.5 * np.arange(1, len(_TAPE_REACHES) + 1)
    reaches_px = np.maximum(_TAPE_REACHES * math.dist(line_px[0], line_px[-1]), least_px)
    sections = [pyramid.strip(line_px, reach * np.array([-1, 0, 1]), reach / 3) for reach in reaches_px]
    contrasts = np.array([median(each[:, 1] - each[:, ::2].mean(1)) for each in sections])
    strengths = np.linalg.norm(contrasts, axis=1)
    nearest = int((strengths >= 0.8 * strengths.max()).argmax())
    return look_at(pyramid, line_px, float(reaches_px[nearest]), contrasts[nearest])


def levels_across(pyramid: Pyramid, line_px: Floats, tape: Tape) -> Floats:
    """(points, 3): beside a line, on it and on its other side. Tape stands 1 above its cloth."""
    return pyramid.strip(line_px, tape.flank_px * np.array([-1, 0, 1]), tape.flank_px / 3) @ tape.filter


def ridge_near(pyramid: Pyramid, guess_px: Floats, tape: Tape) -> float:
    """About 1 if this tape runs along a line that is only guessed, and 0 on cloth or a slanting leech."""
    level = median(pyramid.strip(guess_px, _ABOUT * tape.width_px, tape.width_px / 4)) @ tape.filter
    return float(level[1:-1].max() - level[[0, -1]].max())


def distance(colour: NDArray, other: NDArray) -> NDArray:
    """Contrast between colours, along the last axis."""
    return np.sqrt(np.square(colour - other) @ _THIRDS)
