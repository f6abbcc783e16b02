"""Which ends of a family's lines are the true ends of the stripes."""

from vision.edges import Edge
from vision.family import Family, is_loose
from vision.lines import FAINTEST_EDGE
from vision.strips import cross

ROACH = 0.4
"""In chords: how far inside the line of the lower leech the top stripe may end."""
MOST_SHORTFALL = 0.06
"""In chords: an end further than this inside the edge that its neighbours make has been lost or hidden."""


def ends_seen(family: Family, luffs: list[Edge], leeches: list[Edge]) -> list[tuple[bool, bool]]:
    """For each line, luff first, whether it was followed to the luff and to the leech."""
    seen = []
    for side, edges in ((0, luffs), (-1, leeches)):
        clear = [edge.contrast > FAINTEST_EDGE for edge in edges]
        seen.append([_end_seen(family, side, index, clear) for index in range(len(clear))])
    return list(zip(*seen, strict=True))


def _end_seen(family: Family, side: int, index: int, clear: list[bool]) -> bool:
    line = family.lines[index]
    if line.cut[side]:
        return True  # What lies beyond is off the frame; the tape's own end decides.
    others = [at for at, one in enumerate(family.lines) if at != index and not one.cut[side]]
    if len(others) < 2:
        return clear[index]
    nearest = sorted(others, key=lambda at: abs(at - index))[:2]
    first, second = family.ends(side)[nearest]
    edge, end = second - first, line.points_px[side]
    outward = 0.25 * len(line.points_px) * (end - line.points_px[-5 if side else 4])
    shortfall = cross(edge, first - end) / (cross(edge, outward) or 1e-9)
    if not clear[index]:
        # A white edge against white cloud shows only by being in line. Another sail may hide a whole luff.
        return abs(shortfall) < 0.03 and sum(clear[at] for at in others) >= (1 if side else 2)
    rounding_in = side != 0 and index > max(others)
    return shortfall < (ROACH if rounding_in else MOST_SHORTFALL) or not is_loose(
        line, side, family.lines, surely=True
    )
