"""Which ends of a family's lines are the true ends of the stripes."""

from vision.edges import Edge
from vision.family import Family, is_loose
from vision.lines import FAINTEST_EDGE
from vision.strips import cross

# In chords: how far inside the edge that its neighbours make an end may lie without suspicion. An edge is
# known best between them, and beyond them a luff is straighter than a leech.
SHORTFALL_BETWEEN = 0.06
SHORTFALL_BEYOND = (0.12, 0.3)


def ends_seen(family: Family, luffs: list[Edge], leeches: list[Edge]) -> list[tuple[bool, bool]]:
    """For each line, luff first, whether it was followed to the luff and to the leech."""
    seen = []
    for side, edges in ((0, luffs), (-1, leeches)):
        pairs = zip(edges, family.lines, strict=True)
        clear = [max(edge.contrast, line.edges[side]) > FAINTEST_EDGE for edge, line in pairs]
        seen.append([_end_seen(family, side, index, clear) for index in range(len(clear))])
    return list(zip(*seen, strict=True))


def _end_seen(family: Family, side: int, index: int, clear: list[bool]) -> bool:
    line = family.lines[index]
    others = [at for at, one in enumerate(family.lines) if at != index and not one.cut[side]]
    if line.cut[side] or len(others) < 2:
        return clear[index] and not line.cut[side]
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
