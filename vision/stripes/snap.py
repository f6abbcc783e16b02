"""A stripe from a user's clicks: its two ends, and any points that steer it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from vision import strips
from vision.pyramid import Pyramid
from vision.stripes.refine import POINTS, refine_stripe
from vision.stripes.snap_search import Band, best_ridge
from vision.stripes.tape import Tape, tape_along
from vision.types import Floats, StripeTrace

SHORTEST_CHORD_PX = 12.0
_SAMPLES = 400
# In chords. A band about an arc bowed each way holds every section from a straight one to 30% deep.
_GUIDE_DEPTH = 0.13
_WIDE_REACH = 0.17
_STEERED_REACH = 0.24
"""Shared among the stretches between clicks: the more clicks, the less the curve may stray."""
# Cloth with no line on it stays under these, and the faintest stripe of benchmarks/snap.py over them.
_LEAST_CONTRAST = 0.015
_CHORDS_PX, _LEAST_CLEARNESS = (70, 200), (3.5, 1.5)
"""The shorter the way, the better a line the search can make out of noise."""
_DRAWN_SIGMA = 0.04
"""In chords, over the square of the stretches between clicks: how far a spline may be from the stripe."""


class NoStripe(Exception):
    """The clicks give no curve. The text says what to do."""


class NoLine(NoStripe):
    """Nothing shows between two ends, so it takes a point between them to make a curve."""


@dataclass(frozen=True)
class Snap:
    """What came of the clicks."""

    stripe: StripeTrace
    on_tape: bool
    """False where no line was found, so that the curve only passes through the clicks."""


def snap_stripe(pyramid: Pyramid, clicks_px: Floats, click_sigma_px: float = 1.5) -> Snap:
    """The stripe from the first click to the last, by way of any between them, in whatever order.

    The ends move across onto the tape, but never along it. One well off the frame is hidden. Raises NoStripe.
    """
    clicks_px = _in_order(np.asarray(clicks_px, float))
    stripe = _on_tape(pyramid, clicks_px, click_sigma_px)
    if stripe is None and len(clicks_px) == 2:
        raise NoLine("no line shows between these ends; click a point on the stripe, near its deepest")
    luff_seen, leech_seen = strips.inside(clicks_px[[0, -1]], pyramid.shape, -2 * click_sigma_px).tolist()
    found = replace(
        stripe or _drawn(clicks_px, click_sigma_px),
        luff_seen=luff_seen,
        leech_seen=leech_seen,
        end_sigma_px=(click_sigma_px, click_sigma_px),
        corrected=True,
    )
    return Snap(found, on_tape=stripe is not None)


def _in_order(clicks_px: Floats) -> Floats:
    """Steering points by their place along the chord, less any that lie level with the one before."""
    chord_px = math.dist(*clicks_px[[0, -1]])
    if chord_px < SHORTEST_CHORD_PX:
        raise NoStripe("these ends are too close together; click one end of a stripe, then the other")
    along = (clicks_px - clicks_px[0]) @ (clicks_px[-1] - clicks_px[0]) / chord_px**2
    if along.min() < -0.1 or along.max() > 1.1:
        raise NoStripe("a steering point lies beyond the stripe's ends; drag the end there instead")
    ordered = clicks_px[[0, *(1 + np.argsort(along[1:-1]))]]
    apart = np.diff(strips.arc_lengths(ordered), prepend=-np.inf) > 0.01 * chord_px
    clear_of_end = np.linalg.norm(ordered - clicks_px[-1], axis=1) > 0.01 * chord_px
    return np.vstack([ordered[apart & clear_of_end], clicks_px[-1]])


def _curve_through(points_px: Floats, count: int = _SAMPLES) -> Floats:
    along_px = strips.arc_lengths(points_px)
    knots, shares = along_px / along_px[-1], np.linspace(0, 1, _SAMPLES)
    if len(knots) == 3:  # the spline is then a parabola, and `measure` needs no other
        return strips.resample(np.vander(shares, 3) @ np.polyfit(knots, points_px, 2), count)
    from scipy.interpolate import CubicSpline  # its import takes longer than a photo

    return strips.resample(CubicSpline(knots, points_px)(shares), count)


def _drawn(clicks_px: Floats, click_sigma_px: float) -> StripeTrace:
    doubt_px = _DRAWN_SIGMA * math.dist(*clicks_px[[0, -1]]) / (len(clicks_px) - 1) ** 2
    return StripeTrace(_curve_through(clicks_px, POINTS), sigma_px=float(np.hypot(doubt_px, click_sigma_px)))


def _bands(clicks_px: Floats) -> list[Band]:
    """A lone steering point near an end says little of the depth, so the wide bands are searched then too."""
    chord_px, (first, *steering, last) = math.dist(*clicks_px[[0, -1]]), clicks_px
    reach_px = _STEERED_REACH * chord_px / (len(steering) + 1)
    steered = [Band(_curve_through(clicks_px), reach_px)] if steering else []
    if len(steering) > 1:
        return steered
    depth_px = _GUIDE_DEPTH * (last - first)[::-1] * [-1, 1]
    arcs = (np.array([first, (first + last) / 2 + side * depth_px, last]) for side in (1, -1))
    return steered + [Band(_curve_through(arc), _WIDE_REACH * chord_px) for arc in arcs]


def _on_tape(pyramid: Pyramid, clicks_px: Floats, click_sigma_px: float) -> StripeTrace | None:
    """Search for any line, then again for one as thin as that mostly is, which leaves lettering out."""
    picture = pyramid.levels[0]
    ridges = [(*best_ridge(picture, band, clicks_px, click_sigma_px), band) for band in _bands(clicks_px)]
    ridge_px, _, band = max(ridges, key=lambda found: found[1])
    width_px = tape_along(pyramid, ridge_px).width_px
    rough_px, _ = best_ridge(picture, band, clicks_px, click_sigma_px, width_px)
    tape = tape_along(pyramid, rough_px)
    if tape.strength < _LEAST_CONTRAST:
        return None
    stripe = refine_stripe(pyramid, rough_px, tape, find_ends=False)
    chord_px = math.dist(*clicks_px[[0, -1]])
    leeway_px = 4 * click_sigma_px + max(stripe.width_px, 0.005 * chord_px)
    obeys = strips.distances_to(clicks_px, stripe.points_px).max() <= leeway_px
    clear = _clearness(pyramid, stripe, tape) >= np.interp(chord_px, _CHORDS_PX, _LEAST_CLEARNESS)
    return stripe if obeys and clear else None


def _clearness(pyramid: Pyramid, stripe: StripeTrace, tape: Tape) -> float:
    """How far a curve mostly stands out from its two sides, over the grain of the cloth there."""
    across_px = max(stripe.width_px, 2.0) * np.array([-1.5, 0, 1.5])
    level = pyramid.strip(stripe.points_px, across_px, stripe.width_px / 3) @ tape.filter
    grain = np.median(np.abs(np.diff(level[:, ::2], axis=0)))
    return float(np.median(level[:, 1] - level[:, ::2].mean(1)) / (grain + 1e-6))
