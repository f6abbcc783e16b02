"""Find one sail's stripes in a photo. The network says what is where, and the pixels say exactly where."""

from dataclasses import replace

from vision.mast.detect import mast_among
from vision.pyramid import Pyramid
from vision.sail.choose import choose_sail
from vision.sail.refusal import SMALLEST_PICTURE_PX, refusal
from vision.sail.segment import find_sails
from vision.stripes.family import find_families
from vision.stripes.gaps import with_gaps
from vision.stripes.judge import judged
from vision.stripes.lines import find_lines
from vision.stripes.occlusion import PLAINLY_IN_SIGHT, in_sight_from_side, uncovered, with_occlusion
from vision.stripes.place import place_stripe
from vision.types import Picture, Sail, SailTrace, Untraceable, View

SURE_OF_LUFF = 0.8
"""Of the 4 that a sail with a plain luff and leech scores."""
PLAINLY_STRIPE = 0.93
"""Of a line that is less likely, the user is told to look. The judge is seldom unsure, so it is set high."""
SMALL_PICTURE_PX, THINNEST_PX = 1400, 1.5
"""In a smaller picture, thinner tape is no different from the strokes of a sail number."""
_SMALL = "the picture is small and a stripe barely a pixel wide, so lettering can lead it astray"
_CHECK = "check the overlay, and put it right with 'sailgauge review'"


def trace_sail(picture: Picture, view: View | None = None, sail: Sail | None = None) -> SailTrace:
    """The stripes of the largest boat's sail, lowest first and luff first, and its mast. Raises Untraceable.

    The mainsail is taken, unless `sail` is "jib" or only the jib is striped.
    """
    if min(picture.shape[:2]) < SMALLEST_PICTURE_PX:
        height, width = picture.shape[:2]
        raise Untraceable(f"the picture is only {width} x {height} px; use the camera's original")
    pyramid = Pyramid(picture)
    if (sails := find_sails(pyramid)) is None:
        raise refusal(pyramid, sail_seen=False)
    families = find_families(sails.maps, judged(pyramid, sails, find_lines(pyramid, sails)))
    if (choice := choose_sail(sails, families, view, sail)) is None:
        raise refusal(pyramid, sail_seen=True)
    lines, side = choice.family.lines, choice.view == "side"
    placed = [(line, with_gaps(sails.maps, place_stripe(pyramid, line, choice.view))) for line in lines]
    seen = in_sight_from_side(pyramid, placed, sails.turns) if side else [line.in_sight for line in lines]
    in_sight = [uncovered(pyramid, one.points_px).clip(0, seen[at]) for at, (_, one) in enumerate(placed)]
    stripes = tuple(with_occlusion(stripe, in_sight[at]) for at, (_, stripe) in enumerate(placed))
    doubts = list(choice.doubts)
    if choice.family.luff_first < SURE_OF_LUFF:
        doubts.append("luff and leech were hard to tell apart")
    if min(line.merit for line in lines) < PLAINLY_STRIPE:
        doubts.append("a line is faint, and may be a seam or a batten")
    elif not choice.family.of_one_tape:
        doubts.append("a line differs in colour from the others, and may be a seam or a batten")
    if any(stripe.whole and min(in_sight[at]) < PLAINLY_IN_SIGHT for at, stripe in enumerate(stripes)):
        doubts.append("a stripe may run on out of sight, behind the mast, another sail, the belly or glare")
    if pyramid.size_px < SMALL_PICTURE_PX and min(stripe.width_px for stripe in stripes) < THINNEST_PX:
        doubts.append(_SMALL)
    warnings = tuple(f"{doubt}; {_CHECK}" for doubt in doubts)
    trace = SailTrace(choice.view, stripes, sail=choice.sail, warnings=warnings)
    return replace(trace, mast=mast_among(pyramid, trace, sails))
