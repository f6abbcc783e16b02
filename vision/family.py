"""Choose the lines that make the best family of stripes.

Stripes share a colour, nest without crossing, bow the same way, shorten towards the head, are about evenly
spaced, and end on the two edges of one sail. Scores are rough log odds, added up.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from vision.lines import CLEAR_EDGE, FAINTEST_EDGE, Line, excess
from vision.links import Above, Relations, fading
from vision.strips import angle_deg
from vision.types import Floats, View

MOST_STRIPES = 8
BEAM = 24
LEAST_MERIT = -1.0
LEAST_GAIN = 0.7
# A chain is given up at a line that adds less than this, or when it has fallen this far behind the best.
HOPELESS_STEP, HOPELESS_LAG = -1.0, 5.0
LEAST_LONE_BOW = 0.02  # a straighter line, alone, is more likely a spar
SMALLEST_SAIL = 0.12  # of the picture's longer side, across its stripes


@dataclass(frozen=True)
class Family:
    """Lines that run the same way, lowest first."""

    lines: tuple[Line, ...]
    score: float
    view: View | None
    """None for a lone line, which does not tell."""

    def ends(self, side: int) -> Floats:
        """Each line's first point (side 0) or last (side -1)."""
        return np.array([line.points_px[side] for line in self.lines])

    def reversed(self) -> "Family":
        return Family(tuple(line.reversed() for line in self.lines), self.score, self.view)


def best_family(lines: list[Line], relations: Relations, size_px: int) -> Family | None:
    """The best family that these lines can make, in a picture with this longer side."""
    above = relations.above(relations.distinct([line for line in lines if line.merit > LEAST_MERIT]))

    def rank(family: Family) -> float:
        # Seams come in greater numbers than stripes, so numbers alone must not win.
        return family.score - 2.2 * excess(len(family.lines), 3)

    layer = [_family((line,), above, size_px) for line in above]
    best = max(layer, key=rank, default=None)
    while best is not None and layer and len(layer[0].lines) < MOST_STRIPES:
        chains = [
            (*family.lines, upper)
            for family in layer
            for upper, link in above[family.lines[-1]].items()
            if upper.merit + link.score > HOPELESS_STEP
        ]
        layer = sorted((_family(chain, above, size_px) for chain in chains), key=rank, reverse=True)[:BEAM]
        best = max([best, *layer[:1]], key=rank)
        layer = [family for family in layer if rank(family) > rank(best) - HOPELESS_LAG]
    return best and _filled(best, above, size_px)


def _filled(family: Family, above: Above, size_px: int) -> Family:
    """The family with every further line that clearly belongs to it."""
    while len(family.lines) < MOST_STRIPES:
        lines = family.lines
        chains = [(*lines[:at], line, *lines[at:]) for line in above for at in range(len(lines) + 1)]
        linked = [chain for chain in chains if all(upper in above[lower] for lower, upper in pairwise(chain))]
        best = max((_family(chain, above, size_px) for chain in linked), key=lambda f: f.score, default=None)
        if best is None or best.score < family.score + LEAST_GAIN:
            break
        family = best
    return family


def _family(members: tuple[Line, ...], above: Above, size_px: int) -> Family:
    links = [above[lower][upper] for lower, upper in pairwise(members)]
    views = {link.view for link in links}
    if len(views) > 1:
        return Family(members, -math.inf, None)
    view = views.pop() if views else None
    boldest = max(members, key=lambda line: line.boldness)
    score = sum(link.score for link in links)
    score += sum(line.merit - 2.5 * excess(fading(boldest, line), 0.5) for line in members)
    for below, over in pairwise(links):
        if not math.isnan(below.spacing + over.spacing):
            score -= 3.5 * excess(abs(math.log(over.spacing / below.spacing)), 0.3)
    for index in range(len(members) - 2):
        score -= _crookedness(members[index : index + 3], links[0].view)
    # An end with no edge at all has paid in its line's merit. This is for one that stops at a letter.
    for side in (0, -1):
        edges = [max(line.edges[side], CLEAR_EDGE) for line in members if not line.cut[side]]
        score -= sum(min(1.5 * excess(math.log(sum(edges) / len(edges) / edge), 0.4), 1.0) for edge in edges)
    extent_px = max(members[0].chord_px, math.dist(members[0].points_px[0], members[-1].points_px[0]))
    score -= 4 * excess(math.log(SMALLEST_SAIL * size_px / extent_px), 0)
    if len(members) == 1 and abs(members[0].bow) < LEAST_LONE_BOW:
        score -= 1.5
    if spans_picture(members[0], size_px):
        score += 1.0
    elif all(any(line.cut) for line in members):
        score -= 1.5  # Wires and the horizon run off the frame; stripes seldom all do.
    return Family(members, score, view)


def spans_picture(line: Line, size_px: int) -> bool:
    """Whether a line is a bold, clean arc across much of the picture, like a stripe seen from the foot."""
    arc = line.chord_px > 0.35 * size_px and abs(line.bow) > 0.06 and max(line.edges) > CLEAR_EDGE
    clean = line.coverage > 0.93 and line.lopsided < 0.09 and line.clutter < 0.04 and line.crowding < 0.15
    return arc and clean and line.boldness > 0.45 and line.merit > 2.2 and not all(line.cut)


def is_loose(line: Line, side: int, others: Sequence[Line], surely: bool = False) -> bool:
    """Whether far less of an edge shows past this end of a line than past that end of the others.

    It is compared with their mean or, to be sure of it against a varied background, with their weakest.
    """
    edges = [other.edges[side] for other in others if other is not line and not other.cut[side]] or [0.2]
    usual = min(edges) if surely else sum(edges) / len(edges)
    return not line.cut[side] and line.edges[side] < max(FAINTEST_EDGE, 0.45 * usual)


def edge_bends_deg(three: tuple[Line, ...]) -> list[float]:
    """How far each edge of the sail turns at the middle one of three lines; NaN where an end is cut."""
    bends = []
    for end in (0, -1):
        low, middle, high = (line.points_px[end] for line in three)
        cut = any(line.cut[end] for line in three)
        bends.append(math.nan if cut else abs(angle_deg(middle - low, high - middle)))
    return bends


def _crookedness(three: tuple[Line, ...], view: View) -> float:
    """The luff is nearly straight, and the leech fair."""
    turns = [0.0 if math.isnan(bend) else bend for bend in edge_bends_deg(three)]
    # One end that stops on open cloth does not show the edge.
    hidden = [sum(line.unfinished[end] for line in three) == 1 for end in (0, -1)]
    bends = sorted(min(turn, 14) if unseen else turn for turn, unseen in zip(turns, hidden, strict=True))
    luff_deg, leech_deg = (8, 30) if view == "foot" else (5, 14)
    return min(0.2 * excess(bends[0], luff_deg), 4) + min(0.15 * excess(bends[1], leech_deg), 3)
