"""Which ends of a family's lines are the true ends of the stripes."""

import numpy as np

from vision.edges import Edge
from vision.family import Family, is_loose
from vision.lines import FAINTEST_EDGE
from vision.strips import cross, distances_to

# In chords: how far inside the edge that its neighbours make an end may lie without suspicion. An edge is
# known best between them, and beyond them a luff is straighter than a leech.
SHORTFALL_BETWEEN = 0.06
SHORTFALL_BEYOND = (0.12, 0.3)
TOUCHING = 0.1  # a mast's width and a little more
MAST_EDGE, MAST_BAND = 0.08, 0.4

Seen = list[tuple[bool, bool]]
"""For each line, whether it was followed to the luff, and to the leech."""


def ends_seen(family: Family, luffs: list[Edge], leeches: list[Edge]) -> Seen:
    """Judge the ends of lines that run luff first, by the edges found there and by each other."""
    seen = []
    for side, edges in ((0, luffs), (-1, leeches)):
        pairs = zip(edges, family.lines, strict=True)
        clear = [max(edge.contrast, line.edges[side]) > FAINTEST_EDGE for edge, line in pairs]
        seen.append([_end_seen(family, side, index, clear) for index in range(len(clear))])
    return list(zip(*seen, strict=True))


def seen_beside_mast(jib_seen: Seen, leeches: list[Edge]) -> Seen:
    """A jib's stripe that ends at a spar, and not on a plain edge, goes on behind the mast."""
    return [
        (luff, leech and edge.band < MAST_BAND) for (luff, leech), edge in zip(jib_seen, leeches, strict=True)
    ]


def seen_in_overlap(main: Family, main_seen: Seen, jib: Family, jib_seen: Seen) -> tuple[Seen, Seen]:
    """Where a jib's leech meets the mainsail's luff in the picture, one of them hides the other.

    If the mast shows there, it is in front. If not, the jib is, though its leech may hardly show.
    """
    luffs = main.ends(0)
    if len(luffs) < 2:
        return main_seen, jib_seen
    mast_shows = [
        seen[0] and line.edges[0] > MAST_EDGE for seen, line in zip(main_seen, main.lines, strict=True)
    ]
    rise = (luffs[-1] - luffs[0]) / np.linalg.norm(luffs[-1] - luffs[0])
    near_px = TOUCHING * main.lines[0].chord_px
    mast = np.concatenate([[luffs[0] - 20 * near_px * rise], luffs, [luffs[-1] + 20 * near_px * rise]])
    touching = distances_to(jib.ends(-1), mast) < near_px
    in_front = 2 * sum(mast_shows) > len(mast_shows)
    jib_seen = [
        (luff, not in_front if touches else leech)
        for (luff, leech), touches in zip(jib_seen, touching, strict=True)
    ]
    if touching.any() and not in_front:
        main_seen = [(shows, leech) for shows, (_, leech) in zip(mast_shows, main_seen, strict=True)]
    return main_seen, jib_seen


def _end_seen(family: Family, side: int, index: int, clear: list[bool]) -> bool:
    line = family.lines[index]
    others = [at for at, one in enumerate(family.lines) if at != index and not one.cut[side]]
    if line.cut[side] or len(others) < 2:
        return line.edges[side] > FAINTEST_EDGE and not line.cut[side]
    first, second = family.ends(side)[sorted(others, key=lambda at: abs(at - index))[:2]]
    edge, end = second - first, line.points_px[side]
    outward = 0.25 * len(line.points_px) * (end - line.points_px[-5 if side else 4])
    shortfall = cross(edge, first - end) / (cross(edge, outward) or 1e-9)
    slack = SHORTFALL_BETWEEN if min(others) < index < max(others) else SHORTFALL_BEYOND[side != 0]
    if shortfall > slack:
        return clear[index] and not is_loose(line, side, family.lines, surely=True)
    # A white edge against white cloud shows only by being in line. But a jib may hide a whole luff.
    hidden_luff = side == 0 and family.view == "side"
    return clear[index] or (shortfall > -slack and sum(clear[at] for at in others) > hidden_luff)
