"""From a rough curve to a stripe's centre line and ends, to a fraction of a pixel."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import cv2
import numpy as np

from vision.pyramid import Pyramid
from vision.stripes.spline import PIECES, fair_curve
from vision.stripes.tape import Tape, look_at
from vision.stripes.tape_end import TapeEnd, tape_end
from vision.strips import arc_lengths, inside, normals, offsets_to, resample, tangents, with_ends_moved
from vision.types import Floats, StripeTrace

POINTS = 101
SAMPLES = 320
_BOUNDS = np.round(SAMPLES * np.r_[0, 0.04, np.linspace(0.12, 0.88, 9), 0.96, 1]).astype(int)
"""Of the stretches on which the tape is looked at. They are shorter at the ends, where it widens fast."""
STRETCHES = len(_BOUNDS) - 1
# Offsets across the tape, in its widths.
_ACROSS = np.linspace(-2, 2, 21)
_CORE = slice(4, 17)
LEAST_SIGMA_PX = 0.12
CLEAN, USUALLY_UNCLEAN = 0.5, 0.08
"""A cross-section with less weight is no clean tape. Marks and wires spoil this share of any stripe."""
SHARED_SCATTER, DISPUTED = 12.0, 6.0
"""Letters move many neighbouring points alike, and the rough curve may then be the right one. For the share
that they spoil, the scatter and the difference from that curve count so many times. Set on painted sails."""
SUPPLE = 0.1  # share of the stiffness that lets a line follow a hook at its very end
LONG_GAP = 0.05
"""Where tape is unseen for this share of the line, the line is carried across by a much stiffer curve."""
GAP_STIFFNESS = 300.0
Leeway = tuple[float, float]
"""How far an end may move inwards, and outwards."""
FREE = (math.inf, math.inf)


@dataclass(frozen=True)
class _Centred:
    line_px: Floats
    scatter_px: float
    spoilt: float
    """The share of it with no clean tape, beyond the usual."""


def refine_stripe(
    pyramid: Pyramid,
    rough_px: Floats,
    tape: Tape,
    find_ends: bool = True,
    leeways_px: Sequence[Leeway] = (FREE, FREE),
    overshoot_px: float = 0.0,
) -> StripeTrace:
    """The stripe that lies within about a tape's width of a rough curve.

    Where the tape seems to end further than its leeway from the curve's end, that end stays, with a wide
    sigma. The search starts `overshoot_px` inside each end, since a spar beyond it can pass for tape.
    """
    line = resample(with_ends_moved(rough_px, -overshoot_px, -overshoot_px), SAMPLES)
    line, _ = fair_curve(line, np.ones(SAMPLES), tape.width_px + 1, SUPPLE * _stiffness(line, tape.width_px))
    looks = _looks(pyramid, line, tape)
    first = last = TapeEnd(0.0, 1.5, off_frame=False)
    # The end is looked for along the line, and the line may turn where it has been lengthened: so, twice.
    for _ in range(2):
        line = _centred(pyramid, resample(line, SAMPLES), looks, SUPPLE).line_px
        if find_ends:
            first, last = tape_end(pyramid, line[::-1], looks[0]), tape_end(pyramid, line, looks[-1])
            first = _within(first, line[::-1], rough_px[0], leeways_px[0])
            last = _within(last, line, rough_px[-1], leeways_px[1])
            line = with_ends_moved(line, first.past_px, last.past_px)
    centred = _centred(pyramid, resample(line, SAMPLES), looks)
    points_px = resample(centred.line_px, POINTS)
    disputed_px = float(np.std(offsets_to(points_px, rough_px)))
    astray_px = centred.spoilt * math.hypot(SHARED_SCATTER * centred.scatter_px, DISPUTED * disputed_px)
    return StripeTrace(
        points_px=points_px,
        luff_seen=not first.off_frame,
        leech_seen=not last.off_frame,
        sigma_px=math.hypot(LEAST_SIGMA_PX, centred.scatter_px, astray_px),
        end_sigma_px=(first.sigma_px, last.sigma_px),
        short_px=first.short_px + last.short_px,
        leech_short_px=last.short_px,
        width_px=float(np.median([look.width_px for look in looks])),
    )


def _within(end: TapeEnd, line_px: Floats, rough_px: Floats, leeway_px: Leeway) -> TapeEnd:
    back_px = float((rough_px - line_px[-1]) @ tangents(line_px[-4:])[-2])
    if -leeway_px[0] <= end.past_px - back_px <= leeway_px[1]:
        return end
    return TapeEnd(back_px, sum(leeway_px) / 4, off_frame=False)


def _stiffness(line: Floats, width_px: float) -> float:
    """Supple enough to follow a wrinkle, but no wrinkle is shorter than a few widths of the tape."""
    piece_px = max(arc_lengths(line)[-1], 1.0) / PIECES
    return 0.1 * float(np.clip(2.0 * width_px / piece_px, 1, 8)) ** 6


def _looks(pyramid: Pyramid, line: Floats, tape: Tape) -> list[Tape]:
    """The tape on each stretch. It may be five times as wide at the luff as where the cloth turns away."""
    stretches, looks = np.split(line, _BOUNDS[1:-1]), [tape] * STRETCHES
    for half in (range(STRETCHES // 2, STRETCHES), reversed(range(STRETCHES // 2))):
        look = tape
        for index in half:
            seen = look_at(pyramid, stretches[index], look.width_px, tape.filter)
            if seen.width_px > 1.4 * look.width_px:
                seen = look_at(pyramid, stretches[index], seen.width_px, tape.filter)
            gain = float(seen.contrast @ tape.filter)
            if 0.2 < gain < 4:
                width_px = min(max(seen.width_px, 0.5 * look.width_px), 2.5 * look.width_px)
                look = Tape(tape.contrast * gain, seen.cloth, width_px)
            looks[index] = look
    # The outermost stretches may lie partly off the tape, so they can only widen it.
    for tip, inner in ((0, 1), (-1, -2)):
        looks[tip] = replace(looks[inner], width_px=max(looks[inner].width_px, looks[tip].width_px))
    # Tape widens towards its ends. A stretch that is wider than some on both sides of it holds lettering.
    widths = np.array([look.width_px for look in looks])
    most = 1.15 * np.maximum(np.minimum.accumulate(widths), np.minimum.accumulate(widths[::-1])[::-1])
    return [replace(look, width_px=min(look.width_px, cap)) for look, cap in zip(looks, most, strict=True)]


def _centred(pyramid: Pyramid, line: Floats, looks: list[Tape], stiffer: float = 1.0) -> _Centred:
    """Move each point to the middle of the tape, and fair the result."""
    place, middles = np.arange(SAMPLES), (_BOUNDS[1:] + _BOUNDS[:-1]) / 2
    width_px = np.interp(place, middles, [max(look.width_px, 2.0) for look in looks])
    gain = np.interp(place, middles, [look.contrast @ looks[0].filter for look in looks])
    level = pyramid.strip(line, width_px[:, None] * _ACROSS, width_px.min() / 5) @ looks[0].filter
    offsets, weights = _middles(level / gain[:, None])
    along_px = arc_lengths(line)
    clear_of_ends = np.clip(np.minimum(along_px, along_px[-1] - along_px) / width_px, 0, 1)
    weights *= clear_of_ends * inside(line, pyramid.shape, 1)
    points = line + normals(line) * (width_px * offsets * weights / (weights + 0.003))[:, None]

    floor_px, stiffness = 0.15 * float(width_px.mean()) + 0.1, _stiffness(line, float(width_px.mean()))
    spoilt = max(0.0, float(np.mean(weights < CLEAN * clear_of_ends)) - USUALLY_UNCLEAN)
    unseen, doubt_px = _long_gaps(weights), 0.0
    if unseen.any():
        bridge, other = (
            fair_curve(points, weights * ~unseen, 2 * floor_px, max(GAP_STIFFNESS, stiffness) * share)[0]
            for share in (1, 0.03)
        )
        # How far a suppler bridge would lie from this one tells how well the clean tape fixes it.
        doubt_px = math.sqrt(np.square(bridge - other)[unseen].sum() / len(line))
        points[unseen], weights[unseen] = bridge[unseen], 0.03
    fitted, scatter_px = fair_curve(points, weights + 0.003, floor_px, stiffer * stiffness)
    return _Centred(fitted, math.hypot(scatter_px, doubt_px), spoilt)


def _middles(level: Floats) -> tuple[Floats, Floats]:
    """For each cross-section, in which tape stands 1 over cloth: its middle in widths, and a weight."""
    left, right = level[:, 1:5].mean(1), level[:, -5:-1].mean(1)
    above = level[:, _CORE] - left[:, None] - (right - left)[:, None] * np.linspace(0, 1, 13)
    peak = np.maximum(above[:, 2:-2].max(1), 1e-3)
    mass = np.maximum(above - 0.3 * peak[:, None], 0)
    # Beside a letter or the sail's edge the two sides differ, and merged with a letter the line is too wide.
    uneven = np.abs(left - right) / np.maximum(peak, 0.05)
    breadth = (above > 0.5 * peak[:, None]).sum(1) * (_ACROSS[1] - _ACROSS[0])
    weights = np.clip(peak / 0.7, 0, 1) ** 2 / (1 + (uneven / 0.3) ** 4) / (1 + (breadth / 1.5) ** 12)
    return mass @ _ACROSS[_CORE] / (mass.sum(1) + 1e-6), weights.astype(float)


def _long_gaps(weights: Floats) -> np.ndarray:
    """The long runs with too little clean tape, between stretches that have it."""
    span = np.ones((round(LONG_GAP * len(weights)) | 1, 1), np.uint8)
    clean = cv2.blur(weights[:, None], (1, 9)) > CLEAN
    gaps = cv2.morphologyEx((~clean).astype(np.uint8), cv2.MORPH_OPEN, span).ravel() > 0
    if (~gaps).mean() < 0.3:
        return np.zeros(len(weights), bool)
    return gaps & np.maximum.accumulate(~gaps) & np.maximum.accumulate(~gaps[::-1])[::-1]
