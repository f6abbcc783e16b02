"""Scale marks: which of the candidates along the stripes make one family."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from vision.marks.echoes import echoes
from vision.marks.shapes import QUARTER_SHARE, SAME_HUE, Candidate, candidates
from vision.marks.straighten import straighten
from vision.strips import arc_lengths, points_at
from vision.types import Floats, Picture, SailTrace, View

SHORTEST_STRIPE_PX = 40  # on a shorter one a mark is under a pixel long
MEMBER_QUALITY, SURE_QUALITY, LONE_QUALITY = 0.15, 0.6, 0.9  # the fewer bear a mark out, the cleaner it is
BLURRED_QUALITY = 0.4  # a small or slanted patch hardly stands out of its tape; an echo stays under this
MIDDLE_SHARE = 0.38  # mid-stripe ticks lie further from the leech, in any perspective
LOWEST_SHARE = 0.33  # a family's first mark lies nearer the leech than this
SAME_SHARE = 1.2  # perspective spreads the shares of quarter or mid-stripe ticks by up to an eighth
SHARE_DIP = 0.9  # from the foot, perspective can outweigh the taper from one stripe to the next
SCALE_RATIO = {"foot": (0.15, 1.05), "side": (0.6, 1.2)}  # an upper mark's distance over a lower one's
SCALE_POWER = 0.7  # 1 for a straight, untwisted leech; this fits painted and path-traced sails best
SCALE_TOLERANCE = {"foot": 0.05, "side": 0.04}  # true marks stray from the fit by up to 0.03 and 0.01
END_PX = 1.0  # a traced leech end is that far out, and every distance with it
TWIN_RATIO = 1.15  # clean marks match as closely as this, and a letter seldom does
SIZE_RATIO, BLUR_PX = 1.6, 1.5  # marks are cut alike, but blur lengthens the small ones


@dataclass(frozen=True, eq=False)
class _Placed:
    stripe: int
    up_px: float  # how far its stripe's leech end lies from the lowest stripe's, along the leech
    mark: Candidate


def find_marks(picture: Picture, trace: SailTrace) -> SailTrace:
    """Set `mark_px` on the stripes that carry a scale mark. In doubt there is none; a user's mark is kept."""
    sound = [len(one.points_px) and np.isfinite(one.points_px).all() for one in trace.stripes]
    if not sound or not all(sound):
        return trace
    ups = arc_lengths(np.array([stripe.points_px[-1] for stripe in trace.stripes]))
    strips = {
        number: straighten(picture, stripe)
        for number, stripe in enumerate(trace.stripes)
        if stripe.leech_seen and arc_lengths(stripe.points_px)[-1] >= SHORTEST_STRIPE_PX
    }
    placed = [_Placed(at, ups[at], mark) for at in strips for mark in candidates(strips[at])]
    plain = [one for one in placed if one.mark.quality >= LONE_QUALITY and not one.mark.tape_coloured]
    if model := max(plain, key=lambda one: one.mark.length_px * _sure(one), default=None):
        others = strips.keys() - {model.stripe}
        placed += [_Placed(at, ups[at], mark) for at in others for mark in echoes(strips[at], model.mark)]
    members = _family(placed, trace.view)
    for at in sorted(strips.keys() - {member.stripe for member in members}) if members else ():
        near = candidates(strips[at], float(_expected_px(members, ups[at])))
        members = _grown(members, [_Placed(at, ups[at], mark) for mark in near], trace.view)
    stripes = list(trace.stripes)
    for member in members if _convincing(members, len(strips)) else _lone(placed, trace):
        stripe = stripes[member.stripe]
        if stripe.mark_px is None:
            point = points_at(stripe.points_px[::-1], np.array(member.mark.from_leech_px))
            stripes[member.stripe] = replace(stripe, mark_px=point, mark_sigma_px=member.mark.sigma_px)
    return replace(trace, stripes=tuple(stripes))


def _family(placed: list[_Placed], view: View) -> list[_Placed]:
    """The best set of marks that agree, each set grown from a pair of which one is sure."""
    placed = [one for one in placed if one.mark.quality >= MEMBER_QUALITY]
    middles = [one for one in placed if one.mark.share > MIDDLE_SHARE and _sure(one)]
    placed = [one for one in placed if not any(_draft_tick(one, middle) for middle in middles)]
    families: list[list[_Placed]] = []
    for pair in combinations(placed, 2):
        known = any(set(pair) <= set(family) for family in families)
        if not known and any(map(_sure, pair)) and _alike(*pair, view):
            families.append(_grown(list(pair), placed, view))
    families = [family for family in families if _near_leech(family)]
    return max(families, key=lambda family: sum(one.mark.quality + _sure(one) for one in family), default=[])


def _sure(one: _Placed) -> bool:
    return one.mark.quality >= SURE_QUALITY and not one.mark.crowded


def _draft_tick(one: _Placed, middle: _Placed) -> bool:
    """It lies halfway to the middle tick of its own stripe, or on the same share as that of a lower one."""
    ratio = one.mark.share / middle.mark.share * (2 if one.stripe == middle.stripe else 1)
    return middle.stripe <= one.stripe and 1 / SAME_SHARE < ratio < SAME_SHARE


def _near_leech(family: list[_Placed]) -> bool:
    """False of ticks at a quarter of each stripe, or further in."""
    low, top = family[0].mark.share, family[-1].mark.share
    return low < QUARTER_SHARE or (low < LOWEST_SHARE and top > SAME_SHARE * low)


def _convincing(family: list[_Placed], stripe_count: int) -> bool:
    """Three marks check each other's perspective. Two cannot: both must be sure, on half of the stripes.

    If both are just as long, one may be blurred beside a very clean one; or lie among lettering, unless it
    has the tape's colour, as sail numbers often do.
    """
    if len(family) > 2:
        return sum(one.mark.quality for one in family) >= 2 * SURE_QUALITY
    if len(family) < max(2, stripe_count / 2):
        return False
    worse, better = sorted((one.mark for one in family), key=lambda mark: mark.quality)
    lettered = worse.quality >= SURE_QUALITY and not family[0].mark.tape_coloured
    blurred = worse.quality >= BLURRED_QUALITY and not worse.crowded and better.quality >= LONE_QUALITY
    return all(map(_sure, family)) or ((lettered or blurred) and _size_ratio(worse, better) <= TWIN_RATIO)


def _lone(placed: list[_Placed], trace: SailTrace) -> list[_Placed]:
    """A mark that nothing can bear out: the sail has no other stripe, or just one, which lettering covers."""
    blots = [one for one in placed if one.mark.tape_coloured and one.mark.winged and _sure(one)]
    if len(blots) != 1 or blots[0].mark.quality < LONE_QUALITY or blots[0].mark.share > QUARTER_SHARE:
        return []
    lettered = any(one.mark.crowded and _in_perspective(one, blots[0], trace.view) for one in placed)
    return blots if len(trace.stripes) <= 1 + lettered else []


def _grown(family: list[_Placed], placed: list[_Placed], view: View) -> list[_Placed]:
    for other in sorted(placed, key=lambda one: -one.mark.quality):
        if other.mark.quality >= MEMBER_QUALITY and all(_alike(one, other, view) for one in family):
            larger = sorted([*family, other], key=lambda one: one.stripe)
            distances = np.array([one.mark.from_leech_px for one in larger])
            misses = _expected_px(larger, np.array([one.up_px for one in larger])) - distances
            if (np.abs(misses) <= SCALE_TOLERANCE[view] * distances + END_PX).all():
                family = larger
    return family


def _alike(one: _Placed, other: _Placed, view: View) -> bool:
    """The same kind, colour and size of mark, where perspective allows."""
    first, second = one.mark, other.mark
    if first.gap or second.gap:  # a patch that is nearly as dark or as light as the cloth may pass for one
        same_ink = not (first.tape_coloured or second.tape_coloured)
    else:
        same_ink = (first.tape_coloured and second.tape_coloured) or float(first.hue @ second.hue) > SAME_HUE
    most = SIZE_RATIO if first.gap == second.gap else TWIN_RATIO
    return same_ink and _in_perspective(one, other, view) and _size_ratio(first, second) <= most


def _size_ratio(first: Candidate, second: Candidate) -> float:
    """The longer over the shorter, at one scale."""
    near, far = sorted((first, second), key=lambda mark: -mark.from_leech_px)
    size = (far.length_px + BLUR_PX) / (near.length_px * far.from_leech_px / near.from_leech_px + BLUR_PX)
    return max(size, 1 / size)


def _in_perspective(one: _Placed, other: _Placed, view: View) -> bool:
    """They lie on different stripes, the upper one hardly larger and on hardly less of its stripe."""
    lower, upper = (one.mark, other.mark) if one.stripe < other.stripe else (other.mark, one.mark)
    (least, most), scale = SCALE_RATIO[view], upper.from_leech_px / lower.from_leech_px
    return one.stripe != other.stripe and least <= scale <= most and upper.share > SHARE_DIP * lower.share


def _expected_px(family: list[_Placed], up_px: Floats) -> Floats:
    """A mark's distance from the leech. Along a line in space, scale is linear in the picture's position."""
    terms = np.array([np.array([one.up_px, 1]) / one.mark.from_leech_px**SCALE_POWER for one in family])
    slope, first = np.linalg.lstsq(terms, np.ones(len(family)))[0]
    return np.maximum(first + slope * up_px, 0) ** (1 / SCALE_POWER)
