"""Find one sail's stripes in a photo. The network says what is where, and the pixels say exactly where."""

from dataclasses import replace

from vision.mast.detect import mast_among
from vision.pyramid import Pyramid
from vision.sail.choose import choose_sail
from vision.sail.refusal import refusal
from vision.sail.segment import find_sails
from vision.stripes.family import PLAINLY_STRIPE, find_families
from vision.stripes.in_sight import ends_in_sight
from vision.stripes.place import place_stripe
from vision.types import Picture, Sail, SailTrace, StripeTrace, Untraceable, View

SMALLEST_PICTURE_PX = 160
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
        _hidden_unless(place_stripe(pyramid, line, choice.view), *ends)
        for line, ends in zip(choice.family.lines, in_sight.tolist(), strict=True)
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
    return replace(trace, mast=mast_among(picture, trace, sails))


def _hidden_unless(stripe: StripeTrace, luff: float, leech: float) -> StripeTrace:
    luff_seen, leech_seen = stripe.luff_seen and luff > IN_SIGHT, stripe.leech_seen and leech > IN_SIGHT
    return replace(stripe, luff_seen=luff_seen, leech_seen=leech_seen)
