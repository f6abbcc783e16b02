"""Camera shake and poor focus, and what they add to a trace's sigmas.

The tracer judges its own error by the tape's width and scatter. A shake along the stripes leaves both as they
were, and yet moves every end.
"""

import math
from dataclasses import replace

import cv2
import numpy as np

from vision.types import Floats, Picture, SailTrace, StripeTrace

CHORD_SAMPLES = 300
"""The shortest stripe is looked at with at most about so many. A finer blur moves no figure."""
VIEW_CHORDS, LEAST_VIEW = 1.4, 400
"""The side of the square round it, in its chords and in samples. It must take in the luff and the leech."""
GAMMA = 2.2
"""A shake mixes light, not levels, in which an edge keeps a sharp toe on its dark side."""
SOFTENING = 5.0
"""In samples. Of a sharp edge's slope so much further blur takes most, and of a blurred one's little."""
WAYS = np.exp(1j * np.radians(np.arange(0, 180, 30)))
"""A shake blurs only along its own direction."""
STRIDE, STEEPEST = 3, 5
"""Slopes are read at every so many samples, and so many are averaged: one alone may be noise."""
SHARP = 1.1
"""In samples: what nine in ten sharp painted photos stay under."""
AT_ENDS, ACROSS_LINES, AT_MARKS = 2.0, 0.35, 0.6
"""What a blur beyond that adds to each sigma, in its own. Set on shaken painted photos."""
WARN_CHORDS, WARN_PX = 0.006, 1.0
"""From this share of the shortest chord on, the blur is much of a camber's sigma. No lens is to blame for
less than the second."""
BLURRED = "the photo is blurred, which widens the error bars; hold still, or use a shorter exposure"


def allow_for_blur(picture: Picture, trace: SailTrace) -> tuple[SailTrace, tuple[str, ...]]:
    """The trace with wider sigmas if the photo is blurred, and a warning if they are much wider."""
    lines = [one.points_px for one in trace.stripes if one.whole and np.isfinite(one.points_px).all()]
    shortest = min(filter(_chord_px, lines), key=_chord_px, default=None)
    if shortest is None or not (blur := blur_px(picture, shortest)):
        return trace, ()
    mast = trace.mast and replace(
        trace.mast,
        sigma_px=math.hypot(trace.mast.sigma_px, AT_MARKS * blur),
        corner_sigma_px=math.hypot(trace.mast.corner_sigma_px, AT_ENDS * blur),
    )
    trace = replace(trace, stripes=tuple(_widened(stripe, blur) for stripe in trace.stripes), mast=mast)
    return trace, (BLURRED,) if blur > max(WARN_CHORDS * _chord_px(shortest), WARN_PX) else ()


def blur_px(picture: Picture, line_px: Floats) -> float:
    """The sigma of the blur round a stripe, in its worst direction, beyond that of a sharp photo.

    It follows from the share of their slope that the steepest edges keep when they are blurred further.
    """
    step = max(round(_chord_px(line_px) / CHORD_SAMPLES), 1)
    half = max(VIEW_CHORDS * _chord_px(line_px), LEAST_VIEW * step) / 2
    (left, top), (right, bottom) = (line_px.mean(0) + np.array([[-half], [half]])).clip(0).astype(int)
    part = picture[top:bottom, left:right]
    rows, columns = (side // step for side in part.shape[:2])
    if min(rows, columns) < 6 * SOFTENING:
        return 0.0
    grey = cv2.cvtColor(part[: rows * step, : columns * step], cv2.COLOR_RGB2GRAY)
    grey = cv2.resize(grey, (columns, rows), interpolation=cv2.INTER_AREA)
    light = cv2.LUT(grey, np.linspace(0, 1, 256, dtype=np.float32) ** GAMMA)
    sharp, soft = (_steepest(image) for image in (light, cv2.GaussianBlur(light, (0, 0), SOFTENING)))
    kept = (soft / (sharp + 1e-3)).max() ** 2
    variance = SOFTENING**2 * kept / max(1 - kept, 0.1)
    return step * math.sqrt(max(variance - SHARP**2, 0))


def _steepest(light: np.ndarray) -> Floats:
    """The greatest slope in each of `WAYS`."""
    gradients = np.stack([cv2.Sobel(light, -1, x, 1 - x)[::STRIDE, ::STRIDE].ravel() for x in (1, 0)])
    slopes = np.abs(np.column_stack([WAYS.real, WAYS.imag]).astype(np.float32) @ gradients)
    return np.partition(slopes, -STEEPEST)[:, -STEEPEST:].mean(1)


def _chord_px(line_px: Floats) -> float:
    return math.dist(line_px[0], line_px[-1])


def _widened(stripe: StripeTrace, blur: float) -> StripeTrace:
    luff_px, leech_px = (math.hypot(sigma_px, AT_ENDS * blur) for sigma_px in stripe.end_sigma_px)
    return replace(
        stripe,
        sigma_px=math.hypot(stripe.sigma_px, ACROSS_LINES * blur),
        end_sigma_px=(luff_px, leech_px),
        mark_sigma_px=math.hypot(stripe.mark_sigma_px, AT_MARKS * blur),
    )
