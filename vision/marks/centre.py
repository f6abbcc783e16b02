"""A clean mark's exact place, which its pixels give better than the network does.

Every mark covers the stripe's centre line, so its ink is the colour found there: the tape's for a tick, the
cloth's for a gap, its own for a patch. What has turned to that colour is the mark.
"""

from dataclasses import replace

import cv2
import numpy as np
from numpy.typing import NDArray

from vision.marks.spot import SURE, Candidate
from vision.marks.straighten import MIDDLE, ROWS_PER_WIDTH, STEP_RATIO, Strip, distance
from vision.strips import sample
from vision.types import Floats

HALF_WINDOW = 64  # samples to each side; the leechward wing of a tick slanted by a foot view reaches 56
HALF_TICK = 6  # samples: half the length of a 3 cm tick
SLANT = 12  # samples by which a foot view may set one wing of a tick past the other
LEVEL = 0.45  # a mark's outline, as a share of its contrast: just under half, to hold blurred wings together
INKED = (0.15, 0.85)  # shares of the contrast outside which a sample is plain cloth or plain ink
LEAST_ROOM = 0.5  # of the contrast; where the stripe is already nearer the ink, a change counts for less
SYMMETRIC = 0.8  # correlation with itself turned half round; with less, something touches it
AGREED = 4  # times the network's sigma; further off, the pixels have shown something else
LEAST_SIGMA_PX, SIGMA_STEPS = 0.2, 0.15  # the scatter of clean painted marks: in pixels, and in samples


def centred(strip: Strip, mark: Candidate) -> Candidate:
    """Unchanged unless it is sure, untouched, and symmetric, as any mark is in any perspective."""
    if mark.likelihood < SURE:
        return mark
    peak = int(np.searchsorted(strip.along_px, mark.from_leech_px))
    close = strip.colours[peak - HALF_TICK // 2 : peak + HALF_TICK // 2 + 1, MIDDLE]
    cloth, tape = strip.cloth[peak], strip.usual[peak, MIDDLE]
    ink = close[distance(close, tape).argmax()]
    window = slice(max(0, peak - HALF_WINDOW), peak + HALF_WINDOW + 1)
    contrast = max(float(distance(np.array([cloth, tape]), ink).max()), strip.noise)
    room, left = distance(strip.usual[window], ink), distance(strip.colours[window], ink)
    cover = (room - left) / np.maximum(room, LEAST_ROOM * contrast)
    body, step_px = _outline(cover > LEVEL, peak - window.start), mark.from_leech_px * (STEP_RATIO - 1)
    if not body.any() or body[[0, -1]].any() or body[:, [0, -1]].any():
        return mark
    halo = cv2.dilate(body, np.ones((2 * int(1 / step_px) + 3, 3), np.uint8))  # a pixel of blur all round
    centre_px, symmetry = _centre((np.clip(cover, *INKED) - INKED[0]) * halo, strip.along_px[window])
    if symmetry < SYMMETRIC or abs(centre_px - mark.from_leech_px) > AGREED * mark.sigma_px:
        return mark
    sigma_px = np.hypot(LEAST_SIGMA_PX + SIGMA_STEPS * step_px, (1 - symmetry) * mark.length_px / 2)
    return replace(mark, from_leech_px=float(centre_px), sigma_px=float(sigma_px))


def _outline(mask: NDArray[np.bool_], peak: int) -> NDArray[np.uint8]:
    """The mark at `peak`. Where it has the tape's colour it shows as two wings, one to each side."""
    count, labels = cv2.connectedComponents(mask.view(np.uint8), connectivity=4)
    near, chosen = ROWS_PER_WIDTH + 1, np.zeros(count, np.uint8)
    nearness = np.exp(-np.abs(np.arange(len(mask)) - peak) / HALF_TICK).repeat(near)
    for side in (labels[:, MIDDLE - near : MIDDLE], labels[:, MIDDLE + 1 : MIDDLE + near + 1]):
        votes = np.bincount(side.ravel(), nearness)
        votes[0] = np.exp(-SLANT / HALF_TICK)  # no wing, rather than one that lies too far along
        chosen[votes.argmax()] = votes.argmax() > 0
    return chosen[np.asarray(labels, int)]


def _centre(inked: Floats, along_px: Floats) -> tuple[float, float]:
    """Where a mark's axis crosses the centre line, and its symmetry about its centroid."""
    weight, rows = inked * along_px[:, None], np.arange(inked.shape[1])  # longer steps hold more cloth
    centre_px, row = weight.sum(1) @ along_px / weight.sum(), weight.sum(0) @ rows / weight.sum()
    samples = np.interp(2 * centre_px - along_px, along_px, np.arange(len(along_px)))
    turned = sample(inked, np.dstack(np.meshgrid(2 * row - rows, samples)))
    symmetry = 2 * np.vdot(inked, turned) / (np.vdot(inked, inked) + np.vdot(turned, turned))
    slant_px = (along_px - centre_px) @ weight @ (rows - row) / (weight.sum(0) @ (rows - row) ** 2 + 1e-9)
    return centre_px + slant_px * (MIDDLE - row), symmetry  # from the foot, the near wing looks longer
