"""Tell the mainsail from the jib in a side view that shows the stripes of both."""

import numpy as np

from vision.family import Family
from vision.lines import Line
from vision.types import Floats


def frame_of(family: Family) -> Floats:
    """Rows: unit vectors along the chords, and square to them towards the head."""
    along = np.sum([line.chord for line in family.lines], axis=0)
    along /= np.linalg.norm(along)
    frame = np.array([along, [-along[1], along[0]]])
    rise = _middle(family.lines[-1]) - _middle(family.lines[0])
    return frame * [[1], [1 if rise @ frame[1] >= 0 else -1]]


def same_way(family: Family, as_family: Family) -> Family:
    """The family with its lines running the way that the other's do."""
    return family if family.lines[0].chord @ as_family.lines[0].chord > 0 else family.reversed()


def lies_before(one: Family, other: Family) -> bool:
    """Whether one sail lies off the first points of the other's lines, and not off their last."""
    gaps = [
        min(np.linalg.norm(_middle(line) - end) for line in one.lines for end in other.ends(side))
        for side in (0, -1)
    ]
    return bool(gaps[0] < gaps[1])


def taller_odds(one: Family, other: Family) -> float:
    """Log odds that the first of two sails is the mainsail, whose head and top stripe stand higher."""
    up = frame_of(max(one, other, key=lambda family: len(family.lines)))[1]
    chord_px = max(one.lines[0].chord_px, other.lines[0].chord_px)
    if min(len(one.lines), len(other.lines)) < 2:
        return 0.0
    top = float((_middle(one.lines[-1]) - _middle(other.lines[-1])) @ up) / chord_px
    head = (_head(one, up) - _head(other, up)) / chord_px
    return float(np.clip(1.5 * top, -1, 1) + np.clip(3 * head, -2.5, 2.5))


def _middle(line: Line) -> Floats:
    return line.points_px[[0, -1]].mean(0)


def _head(family: Family, up: Floats) -> float:
    """The height at which the chords of the top two stripes, continued, shrink to nothing."""
    below, top = family.lines[-2:]
    spacings = top.chord_px / max(below.chord_px - top.chord_px, 0.3 * top.chord_px)
    return float((_middle(top) + spacings * (_middle(top) - _middle(below))) @ up)
