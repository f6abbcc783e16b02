"""Choose the lines that make the best family of stripes.

Stripes share a colour, nest without crossing, bow the same way, shorten towards the head, are about evenly
spaced, and end on the two edges of one sail. Scores are rough log odds, added up.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from vision.lines import CLEAR_EDGE, Line, distance, excess
from vision.strips import distances_to
from vision.types import Floats, View

MOST_STRIPES = 8
MOST_LINES = 28
BEAM = 24
LEAST_MERIT = -1.0
LEAST_GAIN = 0.7
HAIRLINE_PX = 3.2
SMALLEST_SAIL = 0.12  # of the picture's longer side, across its stripes
# Luff and leech meet at 15 to 40 degrees seen from the side, and at 80 or more seen from the foot.
SIDE_APEX_DEG = 55.0
LEAST_FOOT_BOW = 0.035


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


@dataclass(frozen=True)
class _Link:
    """How one line sits above another."""

    score: float
    view: View
    spacing: float
    """A measure of the gap that is about the same between all evenly spaced stripes."""


_Links = dict[Line, dict[Line, _Link]]


def cross(one: Floats, other: Floats) -> float:
    return float(one[0] * other[1] - one[1] * other[0])


def angle_deg(one: Floats, other: Floats) -> float:
    """The turn from one direction to the other."""
    return math.degrees(math.atan2(cross(one, other), float(one @ other)))


def best_family(lines: list[Line], size_px: int) -> Family | None:
    """The best family that these lines can make, in a picture with this longer side."""
    good = distinct([line for line in lines if line.merit > LEAST_MERIT])
    # Each line is taken both ways round, and the next one up always lies on its normal's side.
    nodes = [way for line in good for way in (line, line.reversed())]
    above = {lower: {upper: link for upper in nodes if (link := _link(lower, upper))} for lower in nodes}

    def rank(family: Family) -> float:
        # Seams come in greater numbers than stripes, so numbers alone must not win.
        return family.score - 2.2 * excess(len(family.lines), 3)

    found = layer = [_family((line,), above, size_px) for line in nodes]
    for _ in range(MOST_STRIPES - 1):
        chains = [(*family.lines, upper) for family in layer for upper in above[family.lines[-1]]]
        layer = sorted((_family(chain, above, size_px) for chain in chains), key=rank, reverse=True)[:BEAM]
        found = found + layer
    return _filled(max(found, key=rank), above, size_px) if found else None


def _filled(family: Family, above: _Links, size_px: int) -> Family:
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


def distinct(lines: list[Line]) -> list[Line]:
    """Drop each line that is only part of another as good, or that repeats a better one."""
    lines = sorted(lines, key=lambda line: -line.merit)[: 2 * MOST_LINES]
    kept = [line for line in lines if not any(_replaces(other, line) for other in lines)]
    return kept[:MOST_LINES]


def _replaces(one: Line, other: Line) -> bool:
    if other.clipped and not one.clipped:
        return False
    longer = one.chord_px > 1.02 * other.chord_px
    better = (one.merit, one.chord_px) > (
        other.merit,
        other.chord_px,
    ) and one.chord_px >= other.chord_px / 1.02
    # Passing through lettering costs a line some merit, which reaching the sail's edge makes good.
    grace = 1.2 if min(one.edges) > max(2 * min(other.edges), CLEAR_EDGE) else 0.25
    if not (one.merit > other.merit - grace if longer else better):
        return False
    near_px = 0.006 * one.chord_px + 1
    middle = other.points_px[len(other.points_px) // 2]
    if np.abs(one.points_px - middle).sum(1).min() > 0.03 * one.chord_px + 2:
        return False
    return bool(
        (distances_to(other.points_px[1:-1:5], one.points_px) < near_px).mean() > (0.75 if longer else 0.95)
    )


def _link(lower: Line, upper: Line) -> _Link | None:
    ratio = upper.chord_px / lower.chord_px
    cut = any(lower.cut) or any(upper.cut)
    if not 0.12 < ratio < (2.0 if any(lower.cut) else 1.1):
        return None
    if lower.chord @ upper.chord < 0.75 * lower.chord_px * upper.chord_px:
        return None
    likeness = _likeness(lower, upper)
    if likeness < -4:
        return None
    axis = lower.chord / lower.chord_px**2
    x, y = np.array([axis, [-axis[1], axis[0]]]) @ (upper.points_px - lower.points_px[0]).T
    gaps = y - np.interp(x, (lower.points_px - lower.points_px[0]) @ axis, lower.depths)
    gap = float(gaps[len(gaps) // 2])
    if gaps[4:-4].min() < 0.008 or gap > 4:
        return None
    sides = [upper.points_px[end] - lower.points_px[end] for end in (0, -1)]
    apex_deg = angle_deg(sides[0], sides[1]) % 360
    turn_deg = abs(angle_deg(lower.chord, upper.chord))
    if cut:
        foot = gap < 0.4 and max(-lower.bow, -upper.bow) > 0.06
    else:
        foot = SIDE_APEX_DEG < apex_deg < 200
    if foot:
        if -lower.bow < (0.01 if cut else LEAST_FOOT_BOW) or -upper.bow < LEAST_FOOT_BOW:
            return None
        outside = excess(0.02, x[0]) * (not lower.cut[0]) + excess(x[-1], 0.98) * (not lower.cut[1])
        shape = (
            10 * outside
            + 0.15 * excess(turn_deg, 18)
            + (1.0 if cut else 3.0) * excess(abs(math.log(upper.bow / lower.bow)), 0.5)
            + (0 if cut else 20 * excess(ratio, 0.8))
            + 30 * excess(0.06, gap)
        )
        return _Link(1.0 + likeness - shape, "foot", math.nan if cut else -math.log(min(ratio, 0.99)))
    lean = abs(float(x[0] + x[-1]) / 2 - 0.5) / gap
    shape = (
        0.25 * excess(turn_deg, 10)
        + 6 * excess(lean, 0.5)
        + 12 * excess(0.3, gap)
        + 1.0 * excess(gap, 2.2)
        + 25 * excess(abs(upper.bow - lower.bow), 0.06)
        + 10 * excess(ratio, 0.95) * (not cut)
        + 3 * excess(abs(math.log(upper.tape.width_px / lower.tape.width_px)), 0.35)
    )
    return _Link(0.5 + likeness - shape, "side", gap * lower.chord_px)


def _likeness(lower: Line, upper: Line) -> float:
    """Zero for one tape on one cloth, and less the more they differ. Hairlines lose hue and contrast."""
    if lower.tape.contrast @ upper.tape.contrast <= 0:
        return -math.inf
    cloth = lower.tape.cloth - upper.tape.cloth
    sharp = min(lower.tape.width_px, upper.tape.width_px) > HAIRLINE_PX
    return -(
        5 * excess(float(distance(lower.hue, upper.hue)), 0.1 if sharp else 0.2)
        + 3 * (excess(_fading(lower, upper), 0.3) + excess(_fading(upper, lower), 0.25))
        + 2 * excess(abs(float(cloth.mean())), 0.35)
        + 8 * excess(float(cloth.std()), 0.08)
        + 2 * excess(math.log(upper.tape.width_px / lower.tape.width_px), 0.4)
    )


def _family(members: tuple[Line, ...], above: _Links, size_px: int) -> Family:
    links = [above[lower][upper] for lower, upper in pairwise(members)]
    views = {link.view for link in links}
    if len(views) > 1:
        return Family(members, -math.inf, None)
    view = views.pop() if views else None
    boldest = max(members, key=lambda line: line.boldness)
    score = sum(link.score for link in links)
    score += sum(line.merit - 2.5 * excess(_fading(boldest, line), 0.5) for line in members)
    for below, over in pairwise(links):
        if not math.isnan(below.spacing + over.spacing):
            score -= 3.5 * excess(abs(math.log(over.spacing / below.spacing)), 0.3)
    for index in range(len(members) - 2):
        score -= _crookedness(members[index : index + 3], links[0].view)
    score -= sum(
        is_loose(line, side, members) and line.edges[side] > 0.7 * CLEAR_EDGE
        for line in members
        for side in (0, -1)
    )
    extent_px = max(members[0].chord_px, math.dist(members[0].points_px[0], members[-1].points_px[0]))
    score -= 4 * excess(math.log(SMALLEST_SAIL * size_px / extent_px), 0)
    # Wires and the horizon run off the frame; stripes seldom all do.
    return Family(members, score - 1.5 * all(any(line.cut) for line in members), view)


def _fading(bold: Line, faint: Line) -> float:
    """Log ratio of contrasts, beyond what a hairline loses by being further away."""
    further = excess(math.log(bold.chord_px / faint.chord_px), 0) if faint.tape.width_px < HAIRLINE_PX else 0
    return math.log(max(bold.boldness, 0.01) / max(faint.boldness, 0.01)) - 0.4 * further


def is_loose(line: Line, side: int, others: Sequence[Line]) -> bool:
    """Whether far less of an edge shows past this end of a line than past that end of the others."""
    edges = [other.edges[side] for other in others if other is not line and not other.cut[side]]
    return not line.cut[side] and line.edges[side] < max(CLEAR_EDGE, 0.45 * min(edges, default=0))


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
    bends = sorted(0.0 if math.isnan(bend) else bend for bend in edge_bends_deg(three))
    luff_deg, leech_deg = (8, 30) if view == "foot" else (5, 14)
    return min(0.2 * excess(bends[0], luff_deg), 4) + min(0.15 * excess(bends[1], leech_deg), 3)
