"""From the network's line to a stripe in the photo's pixels, and what to do where the two disagree."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from vision.pyramid import Pyramid
from vision.stripes.ends import ON_EDGE
from vision.stripes.lines import Line
from vision.stripes.refine import GAP_STIFFNESS, POINTS, Leeway, refine_stripe
from vision.stripes.snap import NoStripe, snap_stripe
from vision.stripes.spline import fair_curve
from vision.stripes.tape import distance, levels_across, median, ridge_near
from vision.strips import arc_lengths, continuation, distances_to, normals, offsets_to, points_at, resample
from vision.types import Floats, StripeTrace, View

LEEWAY = 2.5
"""In cells: refinement has strayed if it moves a line, or from the foot its end, further than this."""
SIDE_END_LEEWAY = (1.5, 2.0)
"""In cells, in and out. An end that moves further has mostly met a telltale, a shadow or the shore."""
AGREED, END_DOUBT = 1.0, 0.8
"""In cells: how far the network's end lies from a sharp one. So much of the rest goes into its sigma."""
CLEAR_TIP, MORE_LEEWAY, FOOT_IN = 0.35, 0.06, 0.045
"""In chords. An end with a fainter tip may move the second further out. From the foot a luff end gets a
quarter of that, since tape widens fast there, and a leech end half of it inwards, for lettering. Tape may
stop the third short of the edge; further in, the network's end is nearly always the better."""
KINK = 0.005
"""In the line's length. A sharper bump is no wrinkle: the line has caught on a letter."""
TWIN_OFFSET, TWIN_CONTRAST = 0.3, 0.12
"""A twin shows as a line that is off by this share of a tape's width, towards a band with this contrast."""
RUN_ON, STILL_TAPE = np.linspace(0.02, 0.08, 24), 0.5
"""Tape that keeps this share of its contrast so far past an end, in its length, did not end there."""
AS_BOLD, ONE_HUE = 0.8, 0.95
"""Cloth with this share of the tape's contrast, and this cosine between their colours, would not show it."""
THROUGHOUT = 0.95
"""Of a line's points. A shroud or a seam may cross it, but it has no room to hop to other tape."""


def place_stripe(pyramid: Pyramid, line: Line, view: View) -> StripeTrace:
    """An end is hidden if the tape runs on over cloth, as where a shadow has passed for the leech."""
    stripe = _between_twins(pyramid, _refined(pyramid, line, view), line)
    luff, leech = (not _runs_on(pyramid, stripe, line, side) for side in (0, 1))
    moved_px = np.linalg.norm(stripe.points_px[[0, -1]] - line.points_px[[0, -1]], axis=1)
    disputed_px = END_DOUBT * np.maximum(moved_px - AGREED * line.step_px, 0)
    return replace(
        stripe,
        luff_seen=stripe.luff_seen and luff,
        leech_seen=stripe.leech_seen and leech,
        end_sigma_px=tuple(np.hypot(stripe.end_sigma_px, disputed_px).tolist()),
    )


def _between_twins(pyramid: Pyramid, stripe: StripeTrace, line: Line) -> StripeTrace:
    """Refinement follows the bolder of two tapes, and the network their middle. Moving it keeps its shape."""
    points_px, across = stripe.points_px, normals(stripe.points_px)
    offset_px = float(np.median(offsets_to(points_px, line.points_px)))
    if abs(offset_px) < TWIN_OFFSET * max(stripe.width_px, line.step_px):
        return stripe
    other_px = np.copysign(max(2 * abs(offset_px), stripe.width_px), offset_px)
    cloth, other, beyond = median(pyramid.strip(points_px, other_px * np.array([-1.5, 1, 2.5]), 1))
    if min(distance(other, cloth), distance(other, beyond)) < TWIN_CONTRAST:
        return stripe
    return replace(stripe, points_px=points_px + offset_px * across.mean(0))


def _runs_on(pyramid: Pyramid, stripe: StripeTrace, line: Line, side: int) -> bool:
    """The tape shows on cloth beyond its end; or it meets its own colour short of the leech: a sun strip."""
    end, tape, line_px = line.ends[side], line.tape, stripe.points_px[:: 1 if side else -1]
    if not end.cloth_beyond:
        return False
    length_px = arc_lengths(line_px)[-1]
    ahead_px = continuation(line_px, 2 * RUN_ON[-1] * length_px, RUN_ON * length_px)
    beyond = median(pyramid.colours(ahead_px[None], tape.width_px)[0]) - tape.cloth
    one_hue = beyond @ tape.contrast > ONE_HUE * np.linalg.norm(beyond) * np.linalg.norm(tape.contrast)
    lost = side and end.leech < ON_EDGE and one_hue and beyond @ tape.filter > AS_BOLD
    return bool(lost) or ridge_near(pyramid, ahead_px, tape) > STILL_TAPE


def _refined(pyramid: Pyramid, line: Line, view: View) -> StripeTrace:
    """If that strays or kinks, the pixels are searched afresh."""
    leeway_px = LEEWAY * line.step_px + line.tape.width_px
    leeways_px = _end_leeways(line, view, leeway_px)
    stripe = refine_stripe(pyramid, line.points_px, line.tape, True, leeways_px, overshoot_px=line.step_px)
    strayed = _strayed(pyramid, stripe.points_px[5:-5], line, leeway_px)
    kink_px = _kink_px(stripe)
    if strayed or kink_px > max(stripe.width_px, KINK * arc_lengths(stripe.points_px)[-1]):
        found = _searched(pyramid, line, leeway_px)
        if found and (strayed or _kink_px(found) < kink_px / 2):
            return found
    if not strayed:
        return stripe
    luff_px, leech_px = (max(outwards_px, leeway_px) for _, outwards_px in leeways_px)
    return StripeTrace(
        _between(line.points_px, stripe.points_px[[0, -1]], leeway_px),
        sigma_px=line.step_px,
        end_sigma_px=(luff_px / 2, leech_px / 2),
        width_px=line.tape.width_px,
    )


def _strayed(pyramid: Pyramid, points_px: Floats, line: Line, leeway_px: float) -> bool:
    """If it leaves the network's line for a stretch and is on plain tape throughout, the network strayed."""
    gaps_px = distances_to(points_px, line.points_px)
    if np.quantile(gaps_px, 0.95) <= leeway_px:
        return False
    levels = levels_across(pyramid, points_px, line.tape)
    on_tape = levels[:, 1] - levels[:, ::2].max(1) > STILL_TAPE
    return bool(np.median(gaps_px) >= line.step_px or on_tape.mean() < THROUGHOUT)


def _end_leeways(line: Line, view: View, leeway_px: float) -> list[Leeway]:
    more_px, in_px = np.hypot(*line.chord_px) * np.array([MORE_LEEWAY, FOOT_IN])
    if view == "foot":
        leeways_px = [(in_px, leeway_px + more_px / 4), (min(leeway_px + more_px / 2, in_px), leeway_px)]
    else:
        leeways_px = [(SIDE_END_LEEWAY[0] * line.step_px, SIDE_END_LEEWAY[1] * line.step_px)] * 2
    return [
        (inwards_px, leeway_px + more_px if end.tip < CLEAR_TIP else outwards_px)
        for end, (inwards_px, outwards_px) in zip(line.ends, leeways_px, strict=True)
    ]


def _kink_px(stripe: StripeTrace) -> float:
    """Away from the ends, which may hook."""
    points_px = stripe.points_px[10:-10]
    fair_px, _ = fair_curve(points_px, np.ones(len(points_px)), stripe.width_px / 4, GAP_STIFFNESS)
    return float(np.hypot(*(points_px - fair_px).T).max())


def _searched(pyramid: Pyramid, line: Line, leeway_px: float) -> StripeTrace | None:
    """In the pixels, from end to end, as after two clicks. What is found must mostly follow the line."""
    with suppress(NoStripe):
        ends_px = refine_stripe(pyramid, line.points_px, line.tape).points_px[[0, -1]]
        found_px = snap_stripe(pyramid, ends_px).stripe.points_px
        if np.median(distances_to(found_px, line.points_px)) < line.step_px:
            found = refine_stripe(pyramid, found_px, line.tape, leeways_px=[(leeway_px, leeway_px)] * 2)
            return replace(found, end_sigma_px=tuple(np.hypot(found.end_sigma_px, leeway_px / 4).tolist()))
    return None


def _between(line_px: Floats, ends_px: Floats, leeway_px: float) -> Floats:
    """The line, cut back to each of the tape's ends that lies on it."""
    fine_px = resample(line_px, 10 * POINTS)
    gaps_px = np.linalg.norm(fine_px - ends_px[:, None], axis=2)
    first, last = arc_lengths(fine_px)[np.where(gaps_px.min(1) <= leeway_px, gaps_px.argmin(1), [0, -1])]
    return points_at(fine_px, np.linspace(first, last, POINTS))
