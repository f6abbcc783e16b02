"""Where a tape stops, to a fraction of a pixel."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from vision.follow import continuation
from vision.lines import CLEAR_EDGE, distance
from vision.pyramid import Pyramid
from vision.strips import arc_lengths, inside, points_at
from vision.tape import Tape, median
from vision.types import Floats

STEPS_PER_WIDTH = 6
SLANT_WIDTHS = 4
"""An edge at a slant reaches the tape's side up to this far before its middle."""
_ACROSS = np.array([-2.2, -1.1, -0.15, 0, 0.15, 1.1, 2.2])


@dataclass(frozen=True)
class TapeEnd:
    past_px: float
    """How far beyond the line's last point; negative if before it."""
    sigma_px: float
    off_frame: bool
    """The tape is still on open cloth where it leaves the picture."""


def lengthened(line_px: Floats, by_px: float) -> Floats:
    """A line continued past its last point or, for a negative length, cut short."""
    lengths = arc_lengths(line_px)
    if by_px > 0.01:
        basis_px = min(0.15 * lengths[-1], 0.04 * lengths[-1] + 6 * by_px + 8)
        ahead = continuation(line_px, basis_px, np.linspace(0, by_px, 6))
        return np.concatenate([line_px, ahead[1:] - ahead[0] + line_px[-1]])
    end_px = lengths[-1] + by_px
    return np.concatenate([line_px[lengths < end_px - 0.01], points_at(line_px, np.array([end_px]))])


def tape_end(pyramid: Pyramid, line_px: Floats, tape: Tape) -> TapeEnd:
    """The end of the tape near the last point of its centre line."""
    length_px, width_px = arc_lengths(line_px)[-1], max(tape.width_px, 2.0)
    step_px = width_px / STEPS_PER_WIDTH
    back_px = min(max(0.08 * length_px, 12 * width_px), 0.4 * length_px)
    ahead_px = max(0.02 * length_px, (SLANT_WIDTHS + 3) * width_px)
    past_px = np.arange(-back_px, ahead_px, step_px)
    path = points_at(lengthened(line_px, ahead_px), length_px + past_px)
    framed = inside(path, pyramid.shape)
    colours = pyramid.strip(path, width_px * _ACROSS, width_px / 5)
    middle, sides = colours[:, 2:5].mean(1), colours[:, [[0, 1], [6, 5]]]
    # How far the middle stands above the cloth on each side, read far enough out for tape that widens.
    over = ((middle[:, None, None] - sides) @ tape.filter).max(2)
    over /= max(float(median(over.min(1)[past_px < 0])), 0.2)

    flanked = _last_flanked(over.min(1), past_px, framed)
    recent = slice(max(flanked - 2 * STEPS_PER_WIDTH, 0), max(flanked - STEPS_PER_WIDTH // 2, 1))
    changed = distance(middle, median(middle[recent])) > 0.4 * tape.strength
    # From there the tape goes on while its colour lasts and one side is still cloth.
    start = max(flanked - STEPS_PER_WIDTH, 0)
    stops = (changed | (over.max(1) < 0.5) | ~framed)[start : flanked + SLANT_WIDTHS * STEPS_PER_WIDTH]
    last = start + int(stops.argmax()) if stops.any() else flanked

    blur = 1.0 / step_px + 1
    if not framed[min(last + 2, len(path) - 1)]:
        # At the frame, the stripe is whole only if the sail's edge already touches the tape.
        far, near = np.moveaxis(sides[max(last - STEPS_PER_WIDTH, 0) : last + 1], 2, 0)
        outside = distance(far, median(sides[: last + 1, :, 0]))
        touching = ((outside > CLEAR_EDGE) & (distance(near, far) < 0.7 * outside)).any()
        return TapeEnd(float(past_px[last]), 2 * width_px, off_frame=not touching)
    if changed[last : last + round(2 * blur) + 1].any():
        at, sigma_px = _steepest(np.exp(middle), last, blur), 0.3 + 0.06 * width_px
    else:
        # What lies beyond looks like the tape, so only the sides tell: one meets it early, the other late.
        at, sigma_px = (flanked + last) / 2, 0.4 + 0.25 * width_px + 0.15 * abs(last - flanked) * step_px
    return TapeEnd(float(past_px[0] + at * step_px), sigma_px, off_frame=False)


def _last_flanked(ridge: Floats, past_px: Floats, framed: NDArray[np.bool_]) -> int:
    """The last sample of tape with cloth on both sides. A luff slide past a gap is bolder, and is left out."""
    evidence = np.clip(ridge, -0.5, 0.7) - np.where(past_px < 0, 0.33, 0.45)
    gap_before = np.cumsum(ridge < 0.4) > np.cumsum(ridge < 0.4)[len(ridge) // 4]
    evidence = np.where(gap_before & (ridge > 1.5), -0.1, np.where(evidence < 0, 1.5 * evidence, evidence))
    return max(int(np.cumsum(np.where(framed, evidence, -1)).argmax()), 1)


def _steepest(colours: Floats, near: int, blur: float) -> float:
    """The index, near a given one, at which the colour changes fastest."""
    smooth = cv2.GaussianBlur(colours, (1, 2 * round(1.5 * blur) + 1), 0, sigmaY=0.5 * blur)
    slope = distance(smooth[1:], smooth[:-1])
    place = np.arange(len(slope)) + 0.5
    peak = int((slope * np.exp(-0.5 * ((place - near) / (1.5 * blur)) ** 2)).argmax())
    mass = np.maximum(slope - 0.5 * slope[peak], 0) * (np.abs(place - place[peak]) <= 1.5 * blur) + 1e-12
    return float(mass @ place / mass.sum()) if slope[peak] > 0 else float(near)
