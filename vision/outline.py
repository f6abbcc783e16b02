"""Whether a line in the picture is an edge of the sail: cloth on one side, something else on the other."""

from dataclasses import dataclass

import numpy as np

from vision.pyramid import log_colour
from vision.strips import resample, sample, strip
from vision.types import Floats, Picture, StripeTrace

PARTS = 4
"""An edge is judged in parts of three points each, since what lies behind it changes."""
FAINT, CLEAR = 0.025, 0.12
"""Contrasts in log colour that count for nothing, and in full."""
SHADE, TINT = 0.6, 0.12
"""How far the lightness and the hue of one cloth vary, in log colour."""


@dataclass(frozen=True)
class Outline:
    picture: Picture
    cloth: Floats
    """Log colour."""

    @classmethod
    def beside(cls, picture: Picture, stripe: StripeTrace) -> "Outline":
        """The outline of the cloth that this stripe is taped on."""
        across = max(stripe.width_px, 2.0) * np.array([-4, -2.5, 2.5, 4])
        colours = strip(picture, resample(stripe.points_px, 24), across)
        return cls(picture, np.median(log_colour(colours), axis=(0, 1)))

    def support(self, start_px: Floats, ends_px: Floats, bulges: Floats, slack: float = 0.012) -> Floats:
        """For each end, from 0 to 1: how well the best arc to it lies on the sail's edge all the way.

        `bulges` are the arcs' heights, and `slack` how far off the edge they may run, both over their length.
        """
        share = np.linspace(0.08, 0.97, 3 * PARTS).reshape(PARTS, 3).T[..., None, None]
        run = (ends_px - start_px) @ [1, 1j]
        path = complex(*start_px) + run[:, None] * share * (1 + 4j * (1 - share) * bulges)
        beside = 1j * run[:, None] * np.maximum(slack, 1.5 / np.maximum(np.abs(run[:, None]), 1))
        grid = np.stack([path + side * beside for side in (-2, -1, 1, 2)]).astype(np.complex64)
        points = grid.reshape(12 * PARTS, -1, 1).view(np.float32)
        colours = log_colour(sample(self.picture, points)).reshape(*grid.shape, 3)
        far_left, left, right, far_right = colours
        # A wire shows in only one of the two pairs, and shading more in the far one.
        near, far = _median(left - right), _median(far_left - far_right)
        size = np.sqrt(_dot(far, far))
        contrast = np.minimum(_dot(near, far) / (size + 1e-6), size)
        worth = np.clip((contrast - FAINT) / (CLEAR - FAINT), 0, 1)
        sides = np.array([worth * self._clothlike(_median(side)) for side in (left, right)])
        return (sides.mean(1) + sides.min(1)).max(axis=(0, 2)) / 2

    def _clothlike(self, colours: Floats) -> Floats:
        change = colours - self.cloth
        shade = change @ np.full(3, 1 / 3, np.float32)
        tint = np.sqrt(np.maximum(_dot(change, change) - 3 * shade**2, 0))
        return np.clip(2 - np.hypot(shade / SHADE, tint / TINT), 0, 1)


def _dot(first: Floats, second: Floats) -> Floats:
    return (first * second) @ np.ones(3, np.float32)


def _median(three: Floats) -> Floats:
    first, second, third = three
    return np.clip(third, np.minimum(first, second), np.maximum(first, second))
