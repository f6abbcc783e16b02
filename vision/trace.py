"""Find one sail's stripes in a photo. The network says what is where, and the pixels say exactly where."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from vision.mast.detect import find_mast
from vision.pyramid import Pyramid
from vision.sail.choose import choose_sail
from vision.sail.refusal import refusal
from vision.sail.segment import find_sails
from vision.stripes.family import PLAINLY_STRIPE, Line, find_families
from vision.stripes.in_sight import ends_in_sight
from vision.stripes.refine import POINTS, refine_stripe
from vision.stripes.snap import NoStripe, snap_stripe
from vision.strips import arc_lengths, distances_to, points_at, resample
from vision.types import Floats, Picture, Sail, SailTrace, StripeTrace, Untraceable, View

SMALLEST_PICTURE_PX = 160
LEEWAY = 2.5
"""In cells of the maps: how far refinement may move a line or its end before it is thought to have
strayed."""
CLEAR_TIP, MORE_LEEWAY = 0.35, 0.06
"""An end with a fainter tip may move so much further out, in chords. From the foot a luff end may move as
far in, since tape often stops short of the slides; a leech end half as far, since lettering lies there."""
SURE_OF_LUFF = 0.8
"""Of the 4 that a sail with a plain luff and leech scores."""
IN_SIGHT, PLAINLY_IN_SIGHT = 0.5, 0.75
"""An end this likely to be in sight is taken to be, and under the second the user is told to look."""
SMALL_PICTURE_PX, THINNEST_PX = 1400, 1.5
"""In a smaller picture, thinner tape is no different from the strokes of a sail number."""
_CHECK = "check the overlay, and put it right with 'sailgauge review'"


def trace_sail(picture: Picture, view: View | None = None, sail: Sail | None = None) -> SailTrace:
    """The stripes of the largest boat's sail, lowest first and luff first, and its mast. Raises Untraceable.

    The mainsail is taken, unless `sail` is "jib" or only the jib is striped.
    """
    if min(picture.shape[:2]) < SMALLEST_PICTURE_PX:
        height, width = picture.shape[:2]
        raise Untraceable(f"the picture is only {width} x {height} px; use the camera's original")
    pyramid = Pyramid(picture)
    sails = find_sails(pyramid)
    choice = choose_sail(sails, find_families(pyramid, sails), view, sail) if sails else None
    if sails is None or choice is None:
        raise refusal(pyramid, sail_seen=sails is not None)
    in_sight = ends_in_sight(sails, choice.family)
    stripes = tuple(
        _stripe(pyramid, line, ends > IN_SIGHT, choice.view)
        for line, ends in zip(choice.family.lines, in_sight, strict=True)
    )
    doubts = list(choice.doubts)
    if choice.family.luff_first < SURE_OF_LUFF:
        doubts.append("luff and leech were hard to tell apart")
    if max(line.merit for line in choice.family.lines) < PLAINLY_STRIPE:
        doubts.append("the lines are faint, and may be seams or battens")
    if (in_sight[[stripe.whole for stripe in stripes]] < PLAINLY_IN_SIGHT).any():
        doubts.append("a stripe may run on out of sight, behind the mast, another sail or the belly")
    if pyramid.size_px < SMALL_PICTURE_PX and min(stripe.width_px for stripe in stripes) < THINNEST_PX:
        doubts.append(
            "the picture is small and a stripe barely a pixel wide, so lettering can lead it astray"
        )
    warnings = tuple(f"{doubt}; {_CHECK}" for doubt in doubts)
    trace = SailTrace(choice.view, stripes, sail=choice.sail, warnings=warnings)
    return replace(trace, mast=find_mast(picture, trace, sails))


def _stripe(pyramid: Pyramid, line: Line, seen: NDArray[np.bool_], view: View) -> StripeTrace:
    leeway_px, more_px = LEEWAY * line.step_px + line.tape.width_px, MORE_LEEWAY * np.hypot(*line.chord_px)
    outwards = [leeway_px + more_px * (end.tip < CLEAR_TIP) for end in line.ends]
    inwards_px = more_px * (view == "foot")
    leeways_px = ((leeway_px + inwards_px, outwards[0]), (leeway_px + inwards_px / 2, outwards[1]))
    stripe = refine_stripe(
        pyramid, line.points_px, line.tape, leeways_px=leeways_px, overshoot_px=line.step_px
    )
    if np.quantile(distances_to(stripe.points_px[5:-5], line.points_px), 0.95) > leeway_px:
        stripe = _searched_again(pyramid, line, leeway_px) or StripeTrace(
            _between(line.points_px, stripe.points_px[[0, -1]], leeway_px),
            sigma_px=line.step_px / 2,
            end_sigma_px=(outwards[0] / 2, outwards[1] / 2),
            width_px=line.tape.width_px,
        )
    elif stripe.sigma_px > line.step_px:  # no tape lay under much of the line
        stripe = _searched_again(pyramid, line, leeway_px) or stripe
    luff_seen, leech_seen = (seen & [stripe.luff_seen, stripe.leech_seen]).tolist()
    return replace(stripe, luff_seen=luff_seen, leech_seen=leech_seen)


def _searched_again(pyramid: Pyramid, line: Line, leeway_px: float) -> StripeTrace | None:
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
