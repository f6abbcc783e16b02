"""Given one plain gap or patch, the same on another stripe, where it is too faint or crowded to be a blot.

A mark has one length in a strip's samples, so a filter of that length along the centre line finds it.
"""

from dataclasses import replace

import cv2
import numpy as np

from vision.marks.shapes import LEAST_SIGMA_PX, SHARES, Candidate
from vision.marks.straighten import MIDDLE, STEP_RATIO, Strip
from vision.stripes.tape import median
from vision.types import Floats

CORE, FLANK, FLANK_AT = 0.6, 0.5, 0.96
"""In the mark's length: the part of it that blur leaves whole; the stretch to each side that is plain; and
how far off its middle lies, clear of the blur."""
LEAST_CHANGE = 0.4
"""Of the way from the tape's colour to the mark's, over what its flanks show."""
INKED = (0.2, 0.7)
"""Shares of its peak outside which a sample is plain tape or plain mark, so that noise cannot move it."""
SIGNIFICANT = 5
"""Times the median of that change along the stripe."""
QUALITY = 0.3
"""Never sure, so an echo counts only in a family of three, where the perspective checks it."""
DOUBT = 0.12
"""The sigma of its place, in its length."""


def echoes(strip: Strip, mark: Candidate) -> list[Candidate]:
    middle = np.s_[:, MIDDLE - 1 : MIDDLE + 2]
    tape = strip.usual[middle].mean(1)
    towards = strip.cloth + (0 if mark.gap else mark.contrast * mark.hue) - tape
    way = np.linalg.norm(towards, axis=1)
    change = (strip.colours[middle].mean(1) - tape) / (way + strip.noise)[:, None]
    along = np.einsum("ij,ij->i", change, towards) / (way + 1e-6)
    astray = np.sqrt(np.maximum(np.square(change).sum(1) - along**2, 0))
    share = mark.length_px / mark.from_leech_px
    length = share / (STEP_RATIO - 1)
    core, flank = _mean(along - astray, CORE * length), _mean(np.abs(along), FLANK * length)
    reach = round(FLANK_AT * length)
    score = core - np.maximum(np.roll(flank, reach), np.roll(flank, -reach))
    least = max(LEAST_CHANGE, SIGNIFICANT * float(median(np.abs(_mean(along, CORE * length)))))
    peaks = (score >= least) & (score == cv2.dilate(score, np.ones((2 * reach + 1, 1))).ravel())
    found = []
    for peak in np.flatnonzero(peaks & (np.digitize(strip.along_px / strip.length_px, SHARES) == 1)):
        window = slice(max(peak - reach, 0), peak + reach + 1)
        inked = np.clip(along[window] / along[window].max(), *INKED) - INKED[0]
        weights = inked * strip.along_px[window]
        place_px = float(np.average(strip.along_px[window], weights=weights))
        found.append(
            replace(
                mark,
                from_leech_px=place_px,
                share=place_px / strip.length_px,
                sigma_px=LEAST_SIGMA_PX + DOUBT * share * place_px,
                length_px=share * place_px,
                quality=QUALITY,
            )
        )
    return found


def _mean(values: Floats, samples: float) -> Floats:
    return np.asarray(cv2.blur(values, (1, int(samples) | 1)), float).ravel()
