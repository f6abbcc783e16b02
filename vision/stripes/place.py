"""From the network's line to a stripe in the photo's pixels, and what to do where the two disagree."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from vision.pyramid import Pyramid
from vision.stripes.family import Line
from vision.stripes.refine import POINTS, refine_stripe
from vision.stripes.snap import NoStripe, snap_stripe
from vision.strips import arc_lengths, distances_to, points_at, resample
from vision.types import Floats, StripeTrace, View

LEEWAY = 2.5
"""In cells of the maps: how far refinement may move a line or its end before it is thought to have
strayed."""
CLEAR_TIP, MORE_LEEWAY = 0.35, 0.06
"""An end with a fainter tip may move so much further out, in chords. From the foot a luff end may move as
far in, since tape often stops short of the slides; a leech end half as far, since lettering lies there."""


def place_stripe(pyramid: Pyramid, line: Line, view: View) -> StripeTrace:
    """The refined line. If that strays, or little tape lies under it, the pixels are searched afresh."""
    leeway_px, more_px = LEEWAY * line.step_px + line.tape.width_px, MORE_LEEWAY * np.hypot(*line.chord_px)
    outwards = [leeway_px + more_px * (end.tip < CLEAR_TIP) for end in line.ends]
    inwards_px = more_px * (view == "foot")
    leeways_px = ((leeway_px + inwards_px, outwards[0]), (leeway_px + inwards_px / 2, outwards[1]))
    stripe = refine_stripe(
        pyramid, line.points_px, line.tape, leeways_px=leeways_px, overshoot_px=line.step_px
    )
    strayed = np.quantile(distances_to(stripe.points_px[5:-5], line.points_px), 0.95) > leeway_px
    if (strayed or stripe.sigma_px > line.step_px) and (found := _searched(pyramid, line, leeway_px)):
        return found
    if not strayed:
        return stripe
    return StripeTrace(
        _between(line.points_px, stripe.points_px[[0, -1]], leeway_px),
        sigma_px=line.step_px / 2,
        end_sigma_px=(outwards[0] / 2, outwards[1] / 2),
        width_px=line.tape.width_px,
    )


def _searched(pyramid: Pyramid, line: Line, leeway_px: float) -> StripeTrace | None:
    """In the pixels, from end to end, as after two clicks. What is found must mostly follow the line."""
    with suppress(NoStripe):
        ends_px = refine_stripe(pyramid, line.points_px, line.tape).points_px[[0, -1]]
        found_px = snap_stripe(pyramid, ends_px).stripe.points_px
        if np.median(distances_to(found_px, line.points_px)) < line.step_px:
            found = refine_stripe(pyramid, found_px, line.tape, leeways_px=[(leeway_px, leeway_px)] * 2)
            doubt_px = np.hypot(found.end_sigma_px, leeway_px / 4).tolist()
            return replace(found, end_sigma_px=tuple(doubt_px))
    return None


def _between(line_px: Floats, ends_px: Floats, leeway_px: float) -> Floats:
    """The line, cut back to each of the tape's ends that lies on it."""
    fine_px = resample(line_px, 10 * POINTS)
    gaps_px = np.linalg.norm(fine_px - ends_px[:, None], axis=2)
    first, last = arc_lengths(fine_px)[np.where(gaps_px.min(1) <= leeway_px, gaps_px.argmin(1), [0, -1])]
    return points_at(fine_px, np.linspace(first, last, POINTS))
