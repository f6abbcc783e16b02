"""A stripe laid straight, and how it looks where nothing is on it.

It is sampled in steps that grow with the distance from the leech, and in rows that follow the tape's width.
A mark then has the same size in samples on every stripe of every photo.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from vision.stripes.tape import median
from vision.strips import arc_lengths, normals, points_at, resample, sample
from vision.types import Floats, Picture, StripeTrace

FIRST_SHARE, STEP_RATIO, STEPS = 0.018, 1.009, 432
"""Samples run from 2% to 86% of the stripe, counted from the leech; a 3 cm tick at 30 cm spans eleven."""
ROWS_PER_WIDTH, MIDDLE = 3, 24
"""Rows across the stripe: eight tape widths to each side of the middle one, twice a tick's reach."""
THINNEST_PX = 1.6
"""A lens blurs any thinner tape to this width."""
WIDTH_SAMPLES = slice(120, 350, 10)
"""The tape's width is read from 5% to 40% of the stripe, where marks lie."""
KNOT_STEP, TAPS, TAP_STEP = 12, 15, 10
"""The running median spans 140 samples, over twice the longest patch."""
LEAST_NOISE = 0.7
"""In grey levels: JPEG flattens plain cloth, but still rings round the tape."""
LUMA_CHROMA = np.array([[0.3, 0.59, 0.11], [0.35, -0.3, -0.05], [-0.12, -0.23, 0.35]], np.float32)
"""Chroma counts for less than lightness, since JPEG smears it."""


@dataclass(frozen=True)
class Strip:
    along_px: Floats
    """Of each sample, from the leech."""
    length_px: float
    row_px: float
    colours: Floats
    """(samples, rows, 3)."""
    usual: Floats
    """The same, as a running median along the stripe: tape, cloth and any batten, but no marks."""
    cloth: Floats
    """(samples, 3)."""
    noise: float


def straighten(picture: Picture, stripe: StripeTrace) -> Strip:
    line = stripe.points_px[::-1]
    length = float(arc_lengths(line)[-1])
    along = length * FIRST_SHARE * STEP_RATIO ** np.arange(STEPS)
    knots_px = np.linspace(0, length, 41)
    directions = [np.interp(along, knots_px, axis) for axis in normals(resample(line, 41)).T]
    centre, normal = points_at(line, along).astype(np.float32), np.stack(directions, 1).astype(np.float32)

    def rows(chosen: slice, row_px: float) -> Floats:
        across = np.arange(-MIDDLE, MIDDLE + 1, dtype=np.float32) * np.float32(row_px)
        grid = cv2.merge([centre[chosen, i, None] + across * normal[chosen, i, None] for i in (0, 1)])
        return np.asarray(cv2.transform(sample(picture, grid), LUMA_CHROMA), np.float32)

    fine_px = max(stripe.width_px, 2 * THINNEST_PX) / 8
    row_px = max(THINNEST_PX, fine_px * _width_rows(median(rows(WIDTH_SAMPLES, fine_px)))) / ROWS_PER_WIDTH
    colours = np.asarray(cv2.blur(rows(slice(None), row_px), (1, 3)), np.float32)
    knots = np.arange(KNOT_STEP // 2, STEPS, KNOT_STEP)
    taps = np.clip(knots + TAP_STEP * (np.arange(TAPS)[:, None] - TAPS // 2), 0, STEPS - 1)
    sections = median(colours[taps])
    usual = np.asarray(cv2.resize(sections, colours.shape[1::-1]), np.float32)
    cloth = np.repeat(median(sections.swapaxes(0, 1)), KNOT_STEP, axis=0)
    noise = median(distance(colours[WIDTH_SAMPLES], usual[WIDTH_SAMPLES]).ravel())
    return Strip(along, length, row_px, colours, usual, cloth, max(LEAST_NOISE, float(noise)))


def distance(one: Floats, other: Floats) -> Floats:
    """Between the colours of two (samples, rows, 3) arrays."""
    return np.sqrt(np.square(one - other) @ np.ones(3, np.float32))


def _width_rows(section: Floats) -> float:
    """Full width at half contrast of the ridge in the middle of a cross-section."""
    contrast = np.linalg.norm(section - median(section), axis=1)
    top = MIDDLE - 3 + int(contrast[MIDDLE - 3 : MIDDLE + 4].argmax())
    low = np.concatenate([[-1], np.flatnonzero(contrast < contrast[top] / 2), [len(contrast)]])
    return float(low[low > top].min() - low[low < top].max() - 1)
