"""Tell the mainsail from the jib in a side view that shows the stripes of both."""

import numpy as np

from vision.family import Family
from vision.lines import Line, distance
from vision.pyramid import Pyramid
from vision.strips import inside
from vision.types import Floats

SAME_CLOTH = 0.1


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


def jib_odds(pyramid: Pyramid, family: Family) -> float:
    """Log odds that this is a jib with its luff first (or, if negative, last). Zero if nothing says so.

    The sign of a jib is more cloth beside its head, on the side of its leech.
    """
    if len(family.lines) < 2:
        return 0.0
    along, up = frame_of(family)
    top, chord_px = family.lines[-1], max(line.chord_px for line in family.lines)
    rise = _middle(top) - _middle(family.lines[-2])
    head = _middle(top) + rise * (_head(family, up) - _middle(top) @ up) / (rise @ up)
    out, above = np.linspace(0.05, 0.3, 6)[:, None, None], np.linspace(-0.15, 0.1, 6)[:, None]
    cloth = []
    for way in (-1, 1):
        points = head + chord_px * (way * out * along + above * up)
        alike = distance(pyramid.colours(points, 0.02 * chord_px), top.tape.cloth) < SAME_CLOTH
        cloth.append(float((alike & inside(points, pyramid.shape)).mean()))
    return float(2.5 * np.sign(cloth[1] - cloth[0])) if max(cloth) > 0.45 and min(cloth) < 0.1 else 0.0


def _middle(line: Line) -> Floats:
    return line.points_px[[0, -1]].mean(0)


def _head(family: Family, up: Floats) -> float:
    """The height at which the chords of the top two stripes, continued, shrink to nothing."""
    below, top = family.lines[-2:]
    spacings = top.chord_px / max(below.chord_px - top.chord_px, 0.3 * top.chord_px)
    return float((_middle(top) + spacings * (_middle(top) - _middle(below))) @ up)
