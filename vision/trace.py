"""Find one sail's stripes in a photo."""

from dataclasses import replace

from vision.diagnosis import why_nothing
from vision.edges import edges_of
from vision.ends import ends_seen
from vision.family import Family
from vision.hunt import Hunt
from vision.lines import Line
from vision.luff import SURE, luff_first_odds
from vision.pyramid import Pyramid
from vision.refine import refine_stripe
from vision.sails import lies_before, same_way, taller_odds
from vision.types import Picture, Sail, SailTrace, StripeTrace, Untraceable, View
from vision.verdict import credible, may_be_seams, view_of

SMALLEST_PICTURE_PX = 160
_CHECK = "check the overlay, and put it right with 'sailgauge review'"


def trace_sail(picture: Picture, view: View | None = None, sail: Sail | None = None) -> SailTrace:
    """The stripes of the sail in a photo, lowest first and luff first. Raises Untraceable.

    Where a side view shows two striped sails, the mainsail is taken unless `sail` is "jib".
    """
    if min(picture.shape[:2]) < SMALLEST_PICTURE_PX:
        height, width = picture.shape[:2]
        raise Untraceable(f"the picture is only {width} x {height} px; use the camera's original")
    pyramid = Pyramid(picture)
    hunt = Hunt(pyramid)
    family = hunt.best()
    if family is not None and not credible(pyramid, family):
        family = hunt.instead_of(family)
    if family is None or not credible(pyramid, family):
        raise Untraceable(why_nothing(pyramid))
    view = view or view_of(pyramid, family)
    other = hunt.beside(family) if view == "side" else None

    named: Sail | None = None
    if other is not None and credible(pyramid, other, beside=family):
        named = sail or "main"
        family, odds = _one_of_two(pyramid, family, other, named)
        doubt = f"the mainsail and the jib were hard to tell apart; {_CHECK}"
    else:
        odds = _odds(pyramid, family, view)
        family = family if odds >= 0 else family.reversed()
        doubt = f"luff and leech were hard to tell apart; {_CHECK}"
    seen = ends_seen(family, edges_of(pyramid, family, 0), edges_of(pyramid, family, -1))
    stripes = tuple(_stripe(pyramid, line, ends) for line, ends in zip(family.lines, seen, strict=True))
    doubts = {
        doubt: abs(odds) < SURE,
        f"the lines are faint, and may be seams or battens; {_CHECK}": may_be_seams(family),
    }
    return SailTrace(
        view, stripes, sail=named, warnings=tuple(text for text, holds in doubts.items() if holds)
    )


def _odds(pyramid: Pyramid, family: Family, view: View) -> float:
    family = replace(family, view=view)
    return luff_first_odds(family, edges_of(pyramid, family, 0), edges_of(pyramid, family, -1))


def _one_of_two(pyramid: Pyramid, one: Family, other: Family, sail: Sail) -> tuple[Family, float]:
    """The sail asked for, luff first, and the log odds of the choice. A jib lies off the main's luff."""
    other = same_way(other, one)
    if not lies_before(other, one):
        one, other = one.reversed(), other.reversed()
    odds = taller_odds(one, other) + 0.6 * (_odds(pyramid, one, "side") + _odds(pyramid, other, "side"))
    main, jib = (one, other) if odds >= 0 else (other.reversed(), one.reversed())
    return (jib if sail == "jib" else main), odds


def _stripe(pyramid: Pyramid, line: Line, seen: tuple[bool, bool]) -> StripeTrace:
    stripe = refine_stripe(pyramid, line.track_px, line.tape)
    return replace(stripe, luff_seen=stripe.luff_seen and seen[0], leech_seen=stripe.leech_seen and seen[1])
