"""The head, tack and clew.

The cloth just aft of the luff ends in a step of colour. So do shadows, patches and spreaders, and a step
counts as a corner only if the sail's outline closes there: the leech runs up to the head, and down to a
foot that starts at the tack.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from vision.luff_edge import Luff
from vision.luff_guide import chord_of
from vision.pyramid import log_colour
from vision.strips import inside, sample
from vision.types import Floats, Picture

LANE_CHORDS = np.linspace(0.004, 0.012, 5)
"""Where the cloth beside the luff is read, in lowest chords: about 15 to 45 mm."""
LANE_SAMPLES = 300
MOST_STEPS = 6
FAINT, CLEAR = 0.025, 0.12
"""Contrasts in log colour that count for nothing, and in full."""
CLOSED = 0.5
"""Support that an edge of the outline needs."""
PATH_PARTS, PART_POINTS = 4, 3
SIGMA_CHORDS = {"side": 0.01, "foot": 0.004}
"""A headboard, a shackle or the boom hides the very corner: about 4 cm, seen from the side."""


@dataclass(frozen=True)
class Corner:
    point_px: Floats
    along_px: float
    sigma_px: float


def find_head(picture: Picture, luff: Luff) -> Corner | None:
    guide, stripe = luff.guide, luff.guide.stripes[-1]
    if not stripe.leech_seen:
        return None
    start, chord = guide.ends_px[0, -1], chord_of(stripe)
    widths = np.r_[np.linspace(0, 0.2, 9), np.linspace(0.24, 0.6, 10)]
    best, best_score = None, 0.0
    for along, contrast in _lane_steps(picture, luff, chord, start, guide.span_px[1]):
        head = luff.points(np.array(along))
        corners = head + widths[:, None] * chord
        leech = _support(picture, stripe.points_px[-1], corners, np.linspace(-0.12, 0.12, 13))
        leech[9:] = np.minimum(leech[9:], _support(picture, head, corners[9:], np.linspace(-0.15, 0.15, 7)))
        score = (leech * (1 - 0.5 * widths)).max() * _worth(contrast) * contrast**0.2
        if leech.max() >= CLOSED and score > best_score:
            best, best_score = along, score
    return None if best is None else _corner(luff, best)


def find_foot(picture: Picture, luff: Luff) -> tuple[Corner | None, Floats | None]:
    """The tack and the clew. A photo from the foot shows neither."""
    guide, stripe = luff.guide, luff.guide.stripes[0]
    if guide.view == "foot" or not stripe.leech_seen:
        return None, None
    chord, leech_end = chord_of(stripe), stripe.points_px[-1]
    for along, contrast in sorted(_lane_steps(picture, luff, chord, 0, guide.span_px[0]), reverse=True):
        tack = luff.points(np.array(along))
        ends = tack + chord + guide.chord_px * np.linspace(-0.25, 0.25, 51)[:, None] * guide.up
        foot = _support(picture, tack, ends, np.array([0, -0.015, 0.015, -0.03, 0.03, -0.05, 0.05]))
        if foot.max() < CLOSED:
            continue
        reach = np.linspace(0.95, 1.15 + 0.4 * abs(along) / guide.chord_px, 50)
        clews = tack + reach[:, None] * (ends[_middle_of_best(foot)] - tack)
        leech = _support(picture, leech_end, clews, np.linspace(-0.03, 0.03, 5))
        clew = clews[_middle_of_best(leech)]
        down = (clew - leech_end) * guide.chord_px / np.hypot(*(clew - leech_end))
        onward = clew + 0.25 * down + np.linspace(-0.04, 0.04, 9)[:, None] * chord
        closed = leech.max() >= CLOSED
        if closed and _support(picture, clew, onward, np.zeros(1)).max() >= CLOSED:
            continue  # the leech goes on, so this line only crosses the sail
        return _corner(luff, along), clew if closed and inside(clew, picture.shape) else None
    return None, None


def _middle_of_best(support: Floats) -> int:
    return int(np.convolve(support, [1, 2, 3, 2, 1], "same").argmax())


def _corner(luff: Luff, along_px: float) -> Corner:
    hidden = SIGMA_CHORDS[luff.guide.view] * luff.guide.chord_px
    sigma = np.linalg.norm([1.0, hidden, luff.doubt_px(along_px)])
    return Corner(luff.points(np.array(along_px)), along_px, float(sigma))


def _lane_steps(
    picture: Picture, luff: Luff, chord_px: Floats, start_px: float, stop_px: float
) -> list[tuple[float, float]]:
    """Place and contrast of the sharpest steps in the cloth beside the luff, from a stripe outwards."""
    guide = luff.guide
    along = start_px + (stop_px - start_px) * np.linspace(0.12, 1, LANE_SAMPLES)
    aft = chord_px / np.hypot(*chord_px)
    lanes = guide.chord_px * guide.scale(along)[:, None] * LANE_CHORDS + 1.0
    grid = luff.points(along)[:, None] + lanes[..., None] * aft / max(abs(aft @ guide.out), 0.3)
    colours = log_colour(sample(picture, grid).mean(1))
    half = 7
    runs = np.median(np.lib.stride_tricks.sliding_window_view(colours, half, axis=0), axis=2)
    contrast = np.pad(np.linalg.norm(runs[half + 1 :] - runs[: -half - 1], axis=1), half)
    slope = np.linalg.norm(np.gradient(cv2.GaussianBlur(colours, (1, 5), 0), axis=0), axis=1)
    sharpness = contrast * slope * inside(grid[:, -1], picture.shape, 2)
    steps = []
    for _ in range(MOST_STEPS):
        peak = int(sharpness.argmax())
        if sharpness[peak] > 0 and contrast[peak] > FAINT:
            steps.append((float(along[peak]), float(contrast[peak])))
        sharpness[max(0, peak - half) : peak + half + 1] = 0
    return steps


def _support(picture: Picture, start_px: Floats, ends_px: Floats, bulges: Floats) -> Floats:
    """For each end, from 0 to 1: how well the best arc from the start to it lies on an edge all the way."""
    share = np.linspace(0.08, 0.97, PATH_PARTS * PART_POINTS)[:, None]
    run = (ends_px - start_px)[:, None, None]
    square = run[..., ::-1] * [-1, 1]
    path = start_px + share * run + 4 * share * (1 - share) * bulges[:, None, None] * square
    beside = square * np.maximum(0.012, 1.5 / np.maximum(np.linalg.norm(run, axis=-1, keepdims=True), 1))
    grid = np.stack([path + side * beside for side in (-2, -1, 1, 2)])
    colours = log_colour(sample(picture, grid.reshape(4 * len(run), -1, 2)))
    far_left, left, right, far_right = colours.reshape(4, len(run), len(bulges), PATH_PARTS, PART_POINTS, 3)
    # A wire shows in only one of the two pairs, and shading more in the far one.
    near, far = _middle(left - right), _middle(far_left - far_right)
    size = np.linalg.norm(far, axis=-1)
    contrast = np.minimum((near * far).sum(-1) / (size + 1e-6), size)
    worth = _worth(contrast)
    return ((worth.mean(-1) + worth.min(-1)) / 2).max(1)


def _middle(values: Floats) -> Floats:
    """The median of three along the last axis but one."""
    first, second, third = np.moveaxis(values, -2, 0)
    return np.clip(third, np.minimum(first, second), np.maximum(first, second))


def _worth(contrast: Floats) -> Floats:
    return np.clip((contrast - FAINT) / (CLEAR - FAINT), 0, 1)
