"""How two lines stand to each other: one a repeat of the other, or the next stripe up."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from vision.lines import CLEAR_EDGE, POINTS, Line, distance, excess
from vision.strips import angle_deg, distances_to
from vision.types import View

MOST_LINES = 28
HAIRLINE_PX = 3.2
HIDDEN_END = 0.8  # log odds against a stripe's being hidden within the frame
_EVERY_FEW = np.linspace(0.4, POINTS - 1.4, 12).round().astype(int)
# Luff and leech meet at 15 to 40 degrees seen from the side, and at 80 or more seen from the foot.
SIDE_APEX_DEG = 55.0
LEAST_FOOT_BOW = 0.035


@dataclass(frozen=True)
class Link:
    """How one line sits above another."""

    score: float
    view: View
    spacing: float
    """A measure of the gap that is about the same between all evenly spaced stripes."""


@dataclass(frozen=True)
class _Pair:
    """One line measured against the chord of another below it, in that one's chords."""

    lower: Line
    upper: Line
    gap: float
    """Between their middles."""
    ends: tuple[float, float]
    """Where the upper line's ends lie along the lower chord."""
    lower_open: tuple[bool, bool]
    upper_open: tuple[bool, bool]
    """At each end, whether the stripe is taken to go on unseen."""

    @property
    def partial(self) -> bool:
        return any(self.lower_open + self.upper_open)


Above = dict[Line, dict[Line, Link]]


class Relations:
    """Remembers the pairs of one picture's lines that have been compared."""

    def __init__(self) -> None:
        self._replaces, self._link = cache(_replaces), cache(_link)

    def distinct(self, lines: list[Line]) -> list[Line]:
        """The best lines, less each that is only part of another as good, or that repeats a better one."""
        lines = sorted(lines, key=lambda line: -line.merit)[: 2 * MOST_LINES]
        return [line for line in lines if not any(self._replaces(other, line) for other in lines)][
            :MOST_LINES
        ]

    def above(self, lines: list[Line]) -> Above:
        """For each line, taken both ways round, those that could be the next stripe on its normal's side."""
        nodes = [way for line in lines for way in (line, line.reversed())]
        return {
            lower: {upper: link for upper in nodes if (link := self._link(lower, upper))} for lower in nodes
        }


def shares_cloth(one: Line, other: Line) -> bool:
    """Whether a good part of one line lies on the other."""
    return bool((distances_to(one.points_px[::4], other.points_px) < other.tape.width_px + 2).mean() > 0.25)


def _replaces(one: Line, other: Line) -> bool:
    if other.clipped and not one.clipped:
        return False
    # Passing through lettering costs a line some merit, which reaching the sail's edge makes good.
    reaches_edge = min(one.edges) > CLEAR_EDGE and math.prod(one.edges) > 1.7 * math.prod(other.edges)
    longer = one.chord_px > 1.02 * other.chord_px
    if longer:
        as_good = one.merit > other.merit - (1.2 if reaches_edge else 0.25)
    else:
        as_good = (one.merit, one.chord_px) > (other.merit, other.chord_px)
    if not as_good or one.chord_px < other.chord_px / 1.02:
        return False
    middle = other.points_px[len(other.points_px) // 2]
    if np.abs(one.points_px - middle).sum(1).min() > 0.03 * one.chord_px + 2:
        return False
    shared = distances_to(other.points_px[_EVERY_FEW], one.points_px) < 0.006 * one.chord_px + 1
    return bool(shared.mean() > (0.7 if longer and (reaches_edge or one.merit > other.merit) else 0.95))


def _link(lower: Line, upper: Line) -> Link | None:
    if not 0.12 < upper.chord_px / lower.chord_px < (2.0 if any(lower.cut) else 1.1):
        return None
    if lower.polarity != upper.polarity and lower.tape.contrast @ upper.tape.contrast <= 0:
        return None
    if lower.chord @ upper.chord < 0.75 * lower.chord_px * upper.chord_px:
        return None
    x, y = lower.frame @ (upper.points_px - lower.points_px[0]).T
    gaps = y - np.interp(x, lower.shares, lower.depths)
    gap = float(gaps[len(gaps) // 2])
    if gap > 4 or gaps[4:-4].min() < 0.008 or (likeness := _likeness(lower, upper)) < -4:
        return None
    ends = float(x[0]), float(x[-1])
    links = [_placed(_Pair(lower, upper, gap, ends, lower.cut, upper.cut), likeness)]
    if (lower.unfinished, upper.unfinished) != (lower.cut, upper.cut) and likeness > -1:
        # An end with no edge beyond it may be hidden, and then says nothing of the sail's outline.
        pair = _Pair(lower, upper, gap, ends, lower.unfinished, upper.unfinished)
        links.append(_placed(pair, likeness - HIDDEN_END))
    return max(filter(None, links), key=lambda link: link.score, default=None)


def _placed(pair: _Pair, likeness: float) -> Link | None:
    if pair.partial:
        from_foot = pair.gap < 0.4 and max(-pair.lower.bow, -pair.upper.bow) > 0.06
    else:
        first, last = (pair.upper.points_px[end] - pair.lower.points_px[end] for end in (0, -1))
        from_foot = SIDE_APEX_DEG < angle_deg(first, last) % 360 < 200
    link = _from_foot(pair) if from_foot else _from_side(pair)
    return link and Link(link.score + likeness, link.view, link.spacing)


def _from_foot(pair: _Pair) -> Link | None:
    lower, upper, (first, last) = pair.lower, pair.upper, pair.ends
    if max(lower.bow, upper.bow) > -LEAST_FOOT_BOW:
        return None
    ratio = upper.chord_px / lower.chord_px
    outside = excess(0.02, first) * (not pair.lower_open[0]) + excess(last, 0.98) * (not pair.lower_open[1])
    oddness = (
        10 * outside
        + 0.15 * excess(abs(angle_deg(lower.chord, upper.chord)), 18)
        + (1.0 if pair.partial else 3.0) * excess(abs(math.log(upper.bow / lower.bow)), 0.5)
        + (0 if pair.partial else 20 * excess(ratio, 0.8))
        + 30 * excess(0.06, pair.gap)
    )
    return Link(1.0 - oddness, "foot", math.nan if pair.partial else -math.log(min(ratio, 0.99)))


def _from_side(pair: _Pair) -> Link:
    lower, upper, gap = pair.lower, pair.upper, pair.gap
    oddness = (
        0.25 * excess(abs(angle_deg(lower.chord, upper.chord)), 10)
        + 6 * excess(abs(sum(pair.ends) / 2 - 0.5) / gap, 0.5)
        + 12 * excess(0.3, gap)
        + 1.0 * excess(gap, 2.2)
        + 25 * excess(abs(upper.bow - lower.bow), 0.06)
        + 10 * excess(upper.chord_px / lower.chord_px, 0.95) * (not pair.partial)
        + 6 * excess(abs(math.log(upper.tape.width_px / lower.tape.width_px)), 0.3)
    )
    return Link(0.5 - oddness, "side", gap * lower.chord_px)


def _likeness(lower: Line, upper: Line) -> float:
    """Zero for one tape on one cloth, and less the more they differ."""
    if lower.tape.contrast @ upper.tape.contrast <= 0:
        return -math.inf
    cloth = lower.tape.cloth - upper.tape.cloth
    # JPEG keeps colour at half size, so a hairline loses much of its hue.
    sharp = min(lower.tape.width_px, upper.tape.width_px) > HAIRLINE_PX
    kept = float(lower.hue @ upper.hue / (lower.hue @ lower.hue + 1e-6))
    expected_hue = lower.hue * min(max(kept, 0.8 if sharp else 0.45), 1)
    return -(
        5 * excess(float(distance(expected_hue, upper.hue)), 0.1 if sharp else 0.15)
        + 3 * (excess(fading(lower, upper), 0.3) + excess(fading(upper, lower), 0.25))
        + 2 * excess(abs(float(cloth.mean())), 0.35)
        + 8 * excess(float(cloth.std()), 0.08)
        + 2 * excess(math.log(upper.tape.width_px / lower.tape.width_px), 0.4)
    )


def fading(bold: Line, faint: Line) -> float:
    """Log ratio of contrasts, beyond what a hairline loses by being further away, and any line by glare.

    It matters because seams are fainter than tape. They have no colour, so it counts less where both have.
    """
    thinner = math.log(bold.tape.width_px / faint.tape.width_px) if faint.tape.width_px > HAIRLINE_PX else 0
    further = excess(math.log(bold.chord_px / faint.chord_px), max(thinner, 0))
    glare = min(excess(float(faint.tape.cloth.sum() - bold.tape.cloth.sum()) / 3, 0), 0.5)
    lost = math.log(max(bold.boldness, 0.01) / max(faint.boldness, 0.01)) - 0.6 * further - glare
    return lost * (0.5 if bold.hue @ faint.hue > 0.25 else 1.0)
