"""Which striped sail to measure: the largest boat's main, or its jib."""

from dataclasses import dataclass

from vision.sail.segment import ADJOINING, Cloth, Sails
from vision.stripes.family import Family
from vision.types import Sail, View

RIVAL = 0.6
"""A striped sail of another boat, with under this share of the largest's bulk, is in the background."""
SMALLEST_MATE = 0.55
"""From the side, of the largest sail's size. A smaller one beside it is nearly always a far boat's."""
PEER = 0.75
"""A second sure main, or jib, with this share of the bulk may be the one that was meant."""
SURE_KIND = 0.7
OVERHEAD = 3.0
"""Seen from aboard, a jib with this many times the main's area is what the photo was taken of."""
UNALIKE = 0.3
"""In mainness. The mains of a fleet differ by less, and so do the parts of one sail."""
HARD_TO_TELL = "the mainsail and the jib were hard to tell apart"
TWO_BOATS = "another boat's sail is about as large, so crop the photo if the wrong one was measured"


@dataclass(frozen=True)
class Choice:
    family: Family
    view: View
    sail: Sail | None
    doubts: list[str]


def choose_sail(
    sails: Sails, families: list[Family], view: View | None, wanted: Sail | None
) -> Choice | None:
    """None if only boats in the background are striped."""
    if (largest := sails.largest()) and (view or sails.view_of(largest)) == "side":
        families = [one for one in families if one.cloth.size_px > SMALLEST_MATE * largest.size_px]
    if largest is None or not families:
        return None
    first = max(families, key=lambda family: family.cloth.bulk)
    if first.cloth.bulk < RIVAL * largest.bulk and sails.apart(first.cloth, largest) > ADJOINING:
        return None
    view = view or sails.view_of(first.cloth)
    cloths = [family.cloth for family in families]
    mate = sails.mate_of(first.cloth, cloths) or _doubtful_mate(sails, first.cloth, cloths)
    pair = [first, *[family for family in families if family.cloth is mate][:1]]
    pair.sort(key=lambda family: -family.cloth.mainness)
    main, jib = pair[0], pair[-1]
    overhead = view == "foot" and jib.cloth.area_px > OVERHEAD * main.cloth.area_px
    family = jib if wanted == "jib" or (wanted is None and overhead) else main
    mainness = family.cloth.mainness
    sail: Sail | None = None if abs(mainness) < 2 * SURE_KIND - 1 else "main" if mainness > 0 else "jib"
    doubts = []
    if len(pair) > 1 and main.cloth.mainness * jib.cloth.mainness > 0:
        sail = sail if sail == ("main" if family is main else "jib") else None
        doubts.append(HARD_TO_TELL)
    elif wanted == "jib" and sail == "main":
        doubts.append("only one striped sail was found, and it may be the mainsail")
    elif wanted == "main" and sail == "jib":
        doubts.append("the only stripes found seem to be the jib's")
    elif sail is None and (wanted is None or len(pair) > 1):
        doubts.append(HARD_TO_TELL)
    if view == "side" and any(_is_peer(one, family.cloth) for one in sails.cloths.values()):
        doubts.append(TWO_BOATS)
    return Choice(family, view, sail, doubts)


def _is_peer(one: Cloth, chosen: Cloth) -> bool:
    alike = one.kinds[0 if chosen.mainness > 0 else 1] > SURE_KIND
    return bool(alike and one is not chosen and one.bulk > PEER * chosen.bulk)


def _doubtful_mate(sails: Sails, cloth: Cloth, among: list[Cloth]) -> Cloth | None:
    """Close up, both of a boat's striped sails may pass for one kind, but one is still the likelier main."""
    others = (one for one in among if abs(one.mainness - cloth.mainness) > UNALIKE)
    near = [one for one in others if sails.apart(cloth, one) <= ADJOINING]
    return max(near, key=lambda one: one.bulk, default=None)
