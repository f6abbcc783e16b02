"""Hidden ends. In a side photo, a network sees each stripe laid level, with the rig round it."""

from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from vision.pyramid import Pyramid, level_from_full
from vision.sail.layers import COARSE_STEP, GREY
from vision.sail.network import likelihood, log_odds, run
from vision.stripes.lines import Line
from vision.types import Floats, Picture, StripeTrace

WEIGHTS = Path(__file__).with_name("ends.onnx")
UP = np.array([0.0, -1])
"""In a picture that is not turned."""
NEAR_PX, WIDE_PX, CHORD_PX, WIDE_ZOOM, SQUASH = (192, 128), (96, 128), 120, 0.3, 0.62
"""The network sees two views side by side: one along the stripe, whose chord is so long, and an upright one
of the rig round it. Heights are squashed, to take in more of each edge."""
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


def with_occlusion(stripe: StripeTrace, in_sight: Floats | tuple[float, float]) -> StripeTrace:
    short, most = PLAINLY_IN_SIGHT - np.array([in_sight, IN_SIGHT])
    doubts = np.clip(short / most, 0, 1)  # from plainly in sight to hidden
    doubts_px = HIDDEN_CHORDS * doubts * np.hypot(*(stripe.points_px[-1] - stripe.points_px[0]))
    luff, leech = ((doubts < 1) & [stripe.luff_seen, stripe.leech_seen]).tolist()
    sigma_px = tuple(np.hypot(stripe.end_sigma_px, doubts_px).tolist())
    return replace(stripe, luff_seen=luff, leech_seen=leech, end_sigma_px=sigma_px)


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
    """Sampled twice as finely, and averaged, so that a wire is not lost."""
    views, flags = [], cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    for matrix, size in zip(matrices, 2 * np.array([NEAR_PX, WIDE_PX]), strict=True):
        level = pyramid.level_for(0.6 * np.hypot(*matrix[:, 0]))
        first_px = level_from_full(matrix @ [-0.25, -0.25, 1], level)
        warp = np.column_stack([matrix[:, :2] / 2 ** (level + 1), first_px])
        views.append(cv2.warpAffine(pyramid.level(level), warp, size, None, flags, 0, (GREY,) * 3))
    return np.asarray(cv2.resize(np.hstack(views), None, None, 0.5, 0.5, cv2.INTER_AREA), np.uint8)
