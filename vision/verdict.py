"""Whether to believe that a family of lines is a sail's draft stripes."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from vision.edges import edges_of
from vision.family import LEAST_LONE_BOW, Family, spans_picture
from vision.lines import CLEAR_EDGE, FAINTEST_EDGE, Line, distance
from vision.links import SIDE_APEX_DEG
from vision.pyramid import Pyramid
from vision.strips import angle_deg
from vision.types import Floats, View

LEAST_SCORE = {1: 2.4, 2: 4.6}
"""By the number of lines; more must reach `LEAST_SCORE_OF_MANY`."""
LEAST_SCORE_OF_MANY = 5.0
ROUGHEST_CLOTH = 0.07
SEAM_BOLDNESS, TAPE_BOLDNESS = 0.27, 0.5
"""Fainter than the first is a seam, bolder than the second is tape. Between, only three or four are tape."""


def credible(pyramid: Pyramid, family: Family, beside: Family | None = None) -> bool:
    """Whether these lines are draft stripes. `beside` is a family already believed, on the next sail."""
    lines = family.lines
    if beside is None and family.view != "side" and spans_picture(lines[0], pyramid.size_px):
        return True
    borne_out = 1.0 if beside and len(lines) > 1 else 0.0
    if family.score + borne_out < LEAST_SCORE.get(len(lines), LEAST_SCORE_OF_MANY):
        return False
    if _boldness(family) < (SEAM_BOLDNESS if 2 < len(lines) < 5 else TAPE_BOLDNESS):
        return False
    if beside and not _could_share_a_boat(family, beside):
        return False
    if family.view == "side" and not (_tapers(family) and _roughness(pyramid, family) < ROUGHEST_CLOTH):
        return False
    if beside and len(lines) == 2:
        # Where two sails overlap, one end of every stripe may be hidden.
        return all(max(line.edges) > CLEAR_EDGE and line.crowding < 0.25 for line in lines)
    return len(lines) > 2 or _spans_a_sail(pyramid, family, lone=len(lines) == 1 and beside is None)


def _tapers(family: Family) -> bool:
    """A sail narrows towards its head, and a row of windows does not."""
    chords = [line.chord_px for line in family.lines if not any(line.cut)]
    return len(chords) < 2 or min(chords[1:]) < 0.87 * max(chords)


def _panel(pyramid: Pyramid, lower: Line, upper: Line, shares: Floats) -> Floats:
    """(rows, spots, 3) log colour between two lines, at the given shares of the way up."""
    up = shares[:, None, None]
    grid = (1 - up) * lower.points_px[6:-6:3] + up * upper.points_px[6:-6:3]
    return pyramid.colours(grid, lower.tape.width_px / 2)


def _roughness(pyramid: Pyramid, family: Family) -> float:
    """Contrast between neighbouring spots between the lines: slight on cloth, and great on waves."""
    panels = [_panel(pyramid, *pair, np.linspace(0.15, 0.85, 12)) for pair in pairwise(family.lines)]
    return float(np.percentile([distance(panel[1:], panel[:-1]) for panel in panels], 40))


def above_deck(pyramid: Pyramid, family: Family) -> Family:
    """A side view's family less a lowest line that is the hull's: no unbroken cloth lies above that."""
    if family.view != "side" or len(family.lines) < 3:
        return family
    lowest, next_up = family.lines[:2]
    panel = _panel(pyramid, lowest, next_up, np.linspace(0.06, 0.5, 20))
    off_cloth = np.minimum(distance(panel, next_up.tape.cloth), distance(panel, lowest.tape.cloth)) > 0.3
    unlike = distance(lowest.hue, next_up.hue) > 0.1 or lowest.crowding > 0.15
    return replace(family, lines=family.lines[1:]) if unlike and off_cloth.mean(1).max() > 0.6 else family


def _spans_a_sail(pyramid: Pyramid, family: Family, lone: bool) -> bool:
    """One or two lines prove little by their likeness, so one must run on quiet cloth from edge to edge."""
    edges = zip(edges_of(pyramid, family, 0), edges_of(pyramid, family, -1), family.lines, strict=True)
    spanning = [
        line
        for first, last, line in edges
        if min(first.contrast, last.contrast) > (0.1 if lone else FAINTEST_EDGE)
        and min(line.edges) > FAINTEST_EDGE
        and not any(line.cut)
        and line.chord_px > 30 * line.tape.width_px / len(family.lines)
        and line.crowding < (0.15 if lone else 0.2)
    ]
    if not spanning or len(family.lines) > 1:
        bounded = all(
            edge > FAINTEST_EDGE or cut
            for one in family.lines
            for edge, cut in zip(one.edges, one.cut, strict=True)
        )
        return bool(spanning) and (bounded or abs(spanning[0].bow) > LEAST_LONE_BOW)
    line, from_foot = spanning[0], lone and view_of(pyramid, family) == "foot"
    # From the foot, a short line is a row of letters, and a thick one a pair of swept spreaders.
    least_chord_px = max(0.2 * pyramid.size_px, 60 * line.tape.width_px)
    if from_foot and (line.chord_px < least_chord_px or abs(line.bow) < 2 * LEAST_LONE_BOW):
        return False
    quiet = line.clutter < 0.04 and line.lopsided < 0.1
    return quiet and abs(line.bow) > LEAST_LONE_BOW and line.coverage > 0.8


def may_be_seams(family: Family) -> bool:
    """Whether the lines are faint, or have the cloth's own hue and no more contrast than a backlit batten."""
    plain = all(np.abs(line.hue).max() < 0.12 for line in family.lines)
    return _boldness(family) < (2 if plain else 1) * TAPE_BOLDNESS


def _boldness(family: Family) -> float:
    """The best contrast. A seam has the cloth's own hue, so any other counts extra."""
    return max(line.boldness * (1 + float(np.abs(line.hue).max())) for line in family.lines)


def _could_share_a_boat(family: Family, other: Family) -> bool:
    chords = [max(line.chord_px for line in one.lines) for one in (family, other)]
    boldness = [max(line.boldness for line in one.lines) for one in (family, other)]
    return family.view != "foot" and 0.3 < chords[0] / chords[1] < 3 and boldness[0] > 0.4 * boldness[1]


def view_of(pyramid: Pyramid, family: Family) -> View:
    """A lone stripe tells its view by the angle at which the sail's two edges close."""
    if family.view is not None:
        return family.view
    if spans_picture(family.lines[0], pyramid.size_px):
        return "foot"
    (first,), (last,) = edges_of(pyramid, family, 0), edges_of(pyramid, family, -1)
    return "foot" if abs(angle_deg(first.direction, last.direction)) > SIDE_APEX_DEG else "side"
