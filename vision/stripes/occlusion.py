"""Hidden ends: behind the jib or the belly in a side photo, or under glare or an object in any."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from vision.pyramid import Pyramid
from vision.sail.layers import COARSE_STEP
from vision.sail.network import likelihood, log_odds, run
from vision.stripes.lines import Line
from vision.types import Floats, Picture, StripeTrace

WEIGHTS = Path(__file__).with_name("ends.onnx")
UP = np.array([0.0, -1])
"""In a picture that is not turned."""
NEAR_PX, WIDE_PX, CHORD_PX, WIDE_ZOOM, SQUASH = (192, 128), (96, 128), 120, 0.3, 0.62
"""The network of ends sees two views side by side: one along the stripe, whose chord is so long, and an
upright one of the rig round it. Heights are squashed, to take in more of each edge."""
TIP_PLACES = ((np.arange(-24, 0) + 0.5) * COARSE_STEP / 3 + (NEAR_PX[0] - CHORD_PX) / 2) / CHORD_PX
"""Where it may put a tape's end: in chords beyond the line's."""
SUREST, CAUTION, TRUST = 5.0, 0.4, (2, 1)
"""In log odds: neither it nor the judge may silence the other, and their bare mean passes too many ends.
It has twice the say, since the judge is too sure on new boats."""
AT_TIP = 0.04
"""In chords. An end's odds are scaled by the likelihood that the tape stops within this of it."""
IN_SIGHT = (0.75, 0.7)
"""The luff and the leech must be this likely. A hidden end that passes gives wrong figures."""
PLAINLY_IN_SIGHT, HIDDEN_CHORDS = 0.9, 0.1
"""Of the painted stripes that pass but are less likely than the first, one in six has a wrong end, and of the
rest one in forty. The sigma of an end that barely passes gains so many chords."""
COVER_WEIGHTS, END_VIEW_PX = WEIGHTS.with_name("cover.onnx"), (64, 96)
END_PX, END_CHORD_PX = np.array([23.5, 47.5]), np.array([80, 60])
"""A tiny network looks at each end alone: its place in that view, and the chord's length along and across."""
RARE_COVER, HEAD_SHARE = 3.0, 0.25
"""In log odds, as covers are rarer than it learnt. At a head, this share of the luff stands for a chord."""


def with_occlusion(stripe: StripeTrace, in_sight: Floats | tuple[float, float]) -> StripeTrace:
    short, most = PLAINLY_IN_SIGHT - np.array([in_sight, IN_SIGHT])
    doubts = np.clip(short / most, 0, 1)  # from plainly in sight to hidden
    doubts_px = HIDDEN_CHORDS * doubts * np.hypot(*stripe.chord_px)
    luff, leech = ((doubts < 1) & [stripe.luff_seen, stripe.leech_seen]).tolist()
    sigma_px = tuple(np.hypot(stripe.end_sigma_px, doubts_px).tolist())
    return replace(stripe, luff_seen=luff, leech_seen=leech, end_sigma_px=sigma_px)


def uncovered(pyramid: Pyramid, line_px: Floats) -> Floats:
    """For its two ends, the likelihood that no glare or object lies there. The maps take that for an edge."""
    views = (pyramid.view(end_matrix(line_px[::way]), END_VIEW_PX) for way in (-1, 1))
    return likelihood(RARE_COVER - np.ravel([run(COVER_WEIGHTS, view) for view in views]))


def end_matrix(line_px: Floats) -> Floats:
    """From the view of a line's last point to the picture. The line comes from the left."""
    axes = np.column_stack([chord := line_px[-1] - line_px[0], chord[::-1] * [-1, 1]]) / END_CHORD_PX
    return np.column_stack([axes, line_px[-1] - axes @ END_PX])


def in_sight_from_side(pyramid: Pyramid, placed: list[tuple[Line, StripeTrace]], turns: int) -> Floats:
    """Each stripe's two likelihoods. What hides one end mostly hides the next, so they are drawn together."""
    up = np.array([np.sin(turns * np.pi / 2), -np.cos(turns * np.pi / 2)])
    verdicts = (verdicts_on(pyramid, stripe.points_px, up, line.cloth.kinds[0]) for line, stripe in placed)
    own, tips = map(np.array, zip(*verdicts, strict=True))
    judged = np.array([line.in_sight for line, _ in placed])  # nil at the frame, where an end has no say
    own, judge = np.minimum([own, log_odds(judged, 1e-6)], SUREST)
    odds = np.average([(own + np.average(own, 0, (judged > 0) + 1e-6)) / 2, judge], 0, TRUST) - CAUTION
    return likelihood(odds + np.log(tips @ (np.abs(TIP_PLACES) < AT_TIP) + 1e-4))


def verdicts_on(pyramid: Pyramid, line_px: Floats, up: Floats, main: float) -> tuple[Floats, Floats]:
    """For the luff and the leech: the log odds that it shows, and the likelihood of each of `TIP_PLACES`."""
    (in_sight,), (tips,) = run(WEIGHTS, views_through(pyramid, view_matrices(line_px, up)))
    return [main, 1 - main] @ in_sight, tips


def view_matrices(line_px: Floats, up: Floats) -> list[Floats]:
    """From each view to the picture. Both have the luff on the left and the head above."""
    along = (line_px[-1] - line_px[0]) / CHORD_PX
    across, level = along[::-1] * [-1, 1], up[::-1] * [-1, 1]
    near = np.column_stack([along, -np.copysign(1, across @ up) * across / SQUASH])
    wide = np.column_stack([np.copysign(1, level @ along) * level, -up / SQUASH])
    views = zip((near, wide * np.hypot(*along) / WIDE_ZOOM), np.array([NEAR_PX, WIDE_PX]) - 1, strict=True)
    return [np.column_stack([axes, line_px[[0, -1]].mean(0) - axes @ last / 2]) for axes, last in views]


def views_through(pyramid: Pyramid, matrices: list[Floats]) -> Picture:
    return np.hstack([pyramid.view(*one) for one in zip(matrices, (NEAR_PX, WIDE_PX), strict=True)])
