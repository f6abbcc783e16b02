"""Tape that stops short of the leech. Marks are measured from its end, so 3 cm is a tenth of the scale."""

from collections.abc import Sequence

import numpy as np

from vision.pyramid import log_colour
from vision.stripes.tape import distance, median
from vision.strips import arc_lengths, lengthened, points_at, sample, strip
from vision.types import Floats, Picture, StripeTrace

GAPS = np.geomspace(0.03, 1.2, 60)
"""Those that are tried, in the mark's distance from the tape's end."""
BLUR_PX, BLUR_WIDTHS = 1.2, 0.15
"""So near an edge, or the tape's end, colours are mixed."""
EVEN_BLURS = 1.5
"""A gap is read over at least so many of those, or the slope of a soft edge would pass for one."""
WITHIN = np.array([0.25, 0.5, 0.75])
"""Where a gap's colour is read, in its width; and likewise what lies beyond it."""
CLEAR_STEP = 0.12
"""In log colour, more than the gap's own varies. Sharpening and JPEG mostly leave less beside an edge."""
WIDEST_BAND, LIKE_CLOTH = 0.35, 0.2
"""A wider gap must be this near the cloth's colour, or it is more likely a mast or something on the shore."""


def leech_gap(picture: Picture, marked: Sequence[tuple[StripeTrace, float]]) -> float:
    """One of `GAPS`, or nought. Each stripe comes with its mark's distance from its leech end.

    A sail's tapes stop short alike, so most of them must show an even band and then an edge, as far out.
    """
    most = np.sort([_steps(picture, *one) for one in marked], axis=0)[(len(marked) - 1) // 2]
    return float(GAPS[most.argmax()]) if most.max() > CLEAR_STEP else 0.0


def _steps(picture: Picture, stripe: StripeTrace, mark_px: float) -> Floats:
    """How plainly the sail ends after each of `GAPS`."""
    length_px, blur_px = arc_lengths(stripe.points_px)[-1], BLUR_PX + BLUR_WIDTHS * stripe.width_px
    gaps_px = GAPS[:, None] * mark_px
    clear_px = gaps_px - 2 * blur_px
    inner_px = gaps_px / 2 + np.maximum(clear_px, EVEN_BLURS * blur_px) * (WITHIN - 0.5)
    past_px = np.stack([inner_px, gaps_px + blur_px + np.maximum(clear_px, 4 * blur_px) * WITHIN])
    path = points_at(lengthened(stripe.points_px, past_px.max()), length_px + past_px.ravel())
    inner, outer = log_colour(sample(picture, path[None])).reshape(*past_px.shape, 3).swapaxes(1, 2)
    before = points_at(stripe.points_px, length_px - mark_px * WITHIN)
    cloth = log_colour(strip(picture, before, max(stripe.width_px, 2) * np.array([-2, 2]))).reshape(-1, 3)
    may_be = (GAPS < WIDEST_BAND) | (distance(median(inner), median(cloth)) < LIKE_CLOTH)
    step = distance(median(inner), outer).min(0) - distance(inner.max(0), inner.min(0))
    return step * (may_be & (clear_px[:, 0] > 0))
