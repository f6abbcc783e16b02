"""Find one sail's stripes in a photo."""

from dataclasses import replace

import numpy as np

from vision.edges import Edge, edges_of
from vision.family import Family, families
from vision.lines import Line
from vision.luff import SURE, luff_first_odds
from vision.pyramid import Pyramid
from vision.refine import refine_stripe
from vision.search import LineSearch, followed_again, joined
from vision.seeds import find_seeds
from vision.types import Picture, Sail, SailTrace, StripeTrace, Untraceable, View


def trace_sail(picture: Picture, view: View | None = None, sail: Sail | None = None) -> SailTrace:
    """The stripes of the sail in a photo, lowest first and luff first. Raises Untraceable."""
    pyramid = Pyramid(picture)
    level = max(int(np.log2(pyramid.size_px / 1000)), 0)
    search = LineSearch(pyramid, find_seeds(pyramid, range(level, min(level + 3, len(pyramid.levels)))))
    search.run(60)
    lines = search.lines + joined(pyramid, search.lines)
    found = families(lines)
    if found:
        found = families(lines + [followed_again(pyramid, line) for line in found[0].lines])
    if not found or found[0].score < 5:
        raise Untraceable("no draft stripes were found; tape contrasting stripes from luff to leech")
    family = found[0]
    luffs, leeches = edges_of(pyramid, family, 0), edges_of(pyramid, family, -1)
    odds = luff_first_odds(family, luffs, leeches)
    if odds < 0:
        family, luffs, leeches = family.reversed(), leeches, luffs
    stripes = tuple(_stripe(pyramid, *parts) for parts in zip(family.lines, luffs, leeches, strict=True))
    warnings = () if abs(odds) > SURE else ("luff and leech were hard to tell apart; check the overlay",)
    return SailTrace(view or family.view or "foot", stripes, warnings=warnings)


def _stripe(pyramid: Pyramid, line: Line, luff: Edge, leech: Edge) -> StripeTrace:
    seen = [not cut and edge.contrast > 0.05 for cut, edge in zip(line.cut, (luff, leech), strict=True)]
    return replace(refine_stripe(pyramid, line.track_px, line.tape), luff_seen=seen[0], leech_seen=seen[1])
