"""Scale marks: which of the candidates along the stripes make one family."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from vision.marks.centre import centred
from vision.marks.hem import leech_gap
from vision.marks.spot import KINDS, SURE, Candidate, candidates
from vision.marks.straighten import straighten
from vision.strips import arc_lengths, points_at
from vision.types import Floats, Picture, SailTrace, View

SHORTEST_STRIPE_PX = 40  # on a shorter one a mark is under a pixel long
FAIR, PAIRED, LONE = 0.25, 0.75, 0.98  # likelihoods: the fewer bear a mark out, the plainer it must be
MISTAKEN = np.array([[1, 0.4, 0, 0.5], [0.4, 1, 0, 0.5], [0, 0, 1, 0.3], [0.5, 0.5, 0.3, 1]])
"""How readily each of `KINDS` passes for another. Blur takes a small mark's shape, and JPEG its colour."""
SAME_KIND = 0.2  # by that table; a tick and a gap come to less, unless both are unclear
HIDDEN = 0.15  # sum of `present` along a stripe; lettering gives more, and plain tape hardly any
QUARTER_SHARE = 0.2  # quarter ticks lie further from the leech, in any perspective
MIDDLE_SHARE = 0.38  # and mid-stripe ticks further than this
THIRD_SHARE = 0.6  # and three-quarter ticks further than this, where a mark can only join a family
LOWEST_SHARE = 0.33  # a family's first mark lies nearer the leech than this
SAME_SHARE = 1.2  # perspective spreads the shares of quarter or mid-stripe ticks by up to an eighth
SHARE_DIP = 0.9  # from the foot, perspective can outweigh the taper from one stripe to the next
SCALE_RATIO = {"foot": (0.15, 1.05), "side": (0.6, 1.2)}  # an upper mark's distance over a lower one's
SCALE_POWER = 0.7  # 1 for a straight, untwisted leech; this fits painted and path-traced sails best
SCALE_TOLERANCE = {"foot": 0.05, "side": 0.04}  # true marks stray from the fit by up to 0.03 and 0.01
ASTRAY = 0.06  # of its distance from the leech: so far off is the mark, if a letter was taken for it
END_PX = 1.0  # a traced leech end is that far out, and every distance with it
SIZE_RATIO, BLUR_PX = 1.8, 2.5  # marks are cut alike, but blur hides the length of the small ones
SHORT_OF_LEECH = (
    "the stripes seem to stop short of the leech, so their scale marks give only a rough scale; "
    "check the overlay, and nudge each end to the leech with 'sailgauge review'"
)


@dataclass(frozen=True, eq=False)
class _Placed:
    stripe: int
    up_px: float  # how far its stripe's leech end lies from the lowest stripe's, along the leech
    mark: Candidate


def find_marks(picture: Picture, trace: SailTrace, expected: bool = False) -> SailTrace:
    """Set `mark_px` on the stripes that carry a scale mark. In doubt there is none; a user's mark is kept.

    If marks are `expected`, as when the user gives their distance, one plain mark of any kind is enough.
    """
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
    if not _convincing(members := _family(placed, trace.view), len(strips)):
        members = _lone(placed, len(strips), trace.view, expected)
    marks = {one.stripe: centred(strips[one.stripe], one.mark) for one in members}
    return _with_marks(picture, trace, marks) if marks else trace


def _with_marks(picture: Picture, trace: SailTrace, marks: dict[int, Candidate]) -> SailTrace:
    """Past a gap, a mark may have been set off from the leech or from the tape's end. Sigmas cover both."""
    stripes = list(trace.stripes)
    gap = leech_gap(picture, [(stripes[at], mark.from_leech_px) for at, mark in marks.items()])
    for at, mark in marks.items():
        if stripes[at].mark_px is None:  # the gap counts once for each, as the fit takes them for independent
            point = points_at(stripes[at].points_px[::-1], np.array(mark.from_leech_px))
            share = np.sqrt(gap**2 * len(marks) + ASTRAY**2 * (1 - mark.likelihood))
            sigma_px = float(np.hypot(mark.sigma_px, share * mark.from_leech_px))
            stripes[at] = replace(stripes[at], mark_px=point, mark_sigma_px=sigma_px)
    return replace(trace, stripes=tuple(stripes), warnings=trace.warnings + (SHORT_OF_LEECH,) * (gap > 0))


def _family(placed: list[_Placed], view: View) -> list[_Placed]:
    """The best set of marks that agree, each set grown from a sure one and a likely one."""
    sure, likely = _leading(placed, SURE), _leading(placed, PAIRED)
    middles = [one for one in sure if one.mark.share > MIDDLE_SHARE]
    families: list[list[_Placed]] = []
    for pair in product(sure, likely):
        if not any(set(pair) <= set(family) for family in families) and _alike(*pair, view):
            families.append(_grown(sorted(pair, key=lambda one: one.stripe), placed, view))
    families = [family for family in families if _near_leech(family) and not _draft_ticks(family, middles)]
    return max(families, key=lambda family: sum(one.mark.likelihood for one in family), default=[])


def _leading(placed: list[_Placed], least: float) -> list[_Placed]:
    return [one for one in placed if one.mark.likelihood >= least and one.mark.share < THIRD_SHARE]


def _draft_ticks(family: list[_Placed], middles: list[_Placed]) -> bool:
    """Half of them lie halfway to the middle tick of their stripe, or on the same share as a lower one's."""

    def in_step(one: _Placed, middle: _Placed) -> bool:
        ratio = one.mark.share / middle.mark.share * (2 if one.stripe == middle.stripe else 1)
        return middle.stripe <= one.stripe and middle not in family and 1 / SAME_SHARE < ratio < SAME_SHARE

    return 2 * sum(any(in_step(one, middle) for middle in middles) for one in family) >= len(family)


def _near_leech(family: list[_Placed]) -> bool:
    """False of ticks at a quarter of each stripe, or further in."""
    low, top = family[0].mark.share, family[-1].mark.share
    return low < QUARTER_SHARE or (low < LOWEST_SHARE and top > SAME_SHARE * low)


def _convincing(family: list[_Placed], stripe_count: int) -> bool:
    """Three marks check each other's perspective. Two cannot, so they must lie on half of the stripes."""
    return len(family) > 2 or len(family) >= max(2, stripe_count / 2)


def _lone(placed: list[_Placed], stripe_count: int, view: View, expected: bool) -> list[_Placed]:
    """A mark that nothing can bear out: no other stripe was searched, or one where a mark may be hidden."""
    blots = _leading(placed, SURE)
    if len(blots) != 1 or blots[0].mark.share > (LOWEST_SHARE if expected else QUARTER_SHARE):
        return []
    if expected:
        return blots if blots[0].mark.likelihood >= LONE else []
    taped = blots[0].mark.likelihood * blots[0].mark.kinds[: KINDS.index("gap")].sum()
    hidden = sum(one.mark.present for one in placed if _in_perspective(one, blots[0], view)) > HIDDEN
    return blots if taped >= LONE and stripe_count <= 1 + hidden else []


def _grown(family: list[_Placed], placed: list[_Placed], view: View) -> list[_Placed]:
    for other in sorted(placed, key=lambda one: -one.mark.likelihood):
        if other.mark.likelihood >= FAIR and all(_alike(one, other, view) for one in family):
            larger = sorted([*family, other], key=lambda one: one.stripe)
            distances = np.array([one.mark.from_leech_px for one in larger])
            misses = _expected_px(larger, np.array([one.up_px for one in larger])) - distances
            if (np.abs(misses) <= SCALE_TOLERANCE[view] * distances + END_PX).all():
                family = larger
    return family


def _alike(one: _Placed, other: _Placed, view: View) -> bool:
    """The same kind and size of mark, where perspective allows."""
    near, far = sorted((one.mark, other.mark), key=lambda mark: -mark.from_leech_px)
    size = (far.length_px + BLUR_PX) / (near.length_px * far.from_leech_px / near.from_leech_px + BLUR_PX)
    same = near.kinds @ MISTAKEN @ far.kinds > SAME_KIND and 1 / SIZE_RATIO <= size <= SIZE_RATIO
    return bool(same) and _in_perspective(one, other, view)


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
