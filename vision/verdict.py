"""Whether to believe a family of lines, which of its ends to believe, and what to tell the photographer."""

import cv2
import numpy as np

from vision.edges import Edge, edges_of
from vision.family import LEAST_LONE_BOW, Family, is_loose
from vision.lines import FAINTEST_EDGE
from vision.links import SIDE_APEX_DEG
from vision.pyramid import Pyramid
from vision.strips import angle_deg, cross
from vision.types import View

LEAST_SCORE = {1: 2.4, 2: 4.6}
"""By the number of lines; more must reach `LEAST_SCORE_OF_MANY`."""
LEAST_SCORE_OF_MANY = 5.0
SEAM_BOLDNESS, TAPE_BOLDNESS = 0.27, 0.5
"""Lines fainter than the first are seams, and bolder than the second tape. Between, many of them are seams."""
ROACH = 0.4
"""In chords: how far inside the line of the lower leech the top stripe may end."""
MOST_SHORTFALL = 0.06
"""In chords: an end further than this inside the edge that its neighbours make has been lost or hidden."""


def credible(pyramid: Pyramid, family: Family, beside: Family | None = None) -> bool:
    """Whether these lines are draft stripes. `beside` is a family already believed, on the next sail."""
    lines = family.lines
    if family.score < LEAST_SCORE.get(len(lines), LEAST_SCORE_OF_MANY):
        return False
    if _boldness(family) < (SEAM_BOLDNESS if 2 < len(lines) < 5 else TAPE_BOLDNESS):
        return False
    if beside and not _could_share_a_boat(family, beside):
        return False
    return len(lines) > 2 or _spans_a_sail(pyramid, family, lone=len(lines) == 1 and beside is None)


def _spans_a_sail(pyramid: Pyramid, family: Family, lone: bool) -> bool:
    """One or two lines prove little by their likeness, so one must run on quiet cloth from edge to edge."""
    edges = zip(edges_of(pyramid, family, 0), edges_of(pyramid, family, -1), family.lines, strict=True)
    spanning = [
        line
        for first, last, line in edges
        if min(first.contrast, last.contrast) > (0.1 if lone else FAINTEST_EDGE)
        and not any(line.cut)
        and line.chord_px > 30 * line.tape.width_px / len(family.lines)
        and line.crowding < (0.15 if lone else 0.25)
    ]
    if not spanning or len(family.lines) > 1:
        return bool(spanning)
    line = spanning[0]
    least_bow = 2 * LEAST_LONE_BOW if view_of(pyramid, family) == "foot" else LEAST_LONE_BOW
    return abs(line.bow) > least_bow and line.clutter < 0.04 and line.coverage > 0.8


def may_be_seams(family: Family) -> bool:
    return _boldness(family) < TAPE_BOLDNESS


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
    (first,), (last,) = edges_of(pyramid, family, 0), edges_of(pyramid, family, -1)
    return "foot" if abs(angle_deg(first.direction, last.direction)) > SIDE_APEX_DEG else "side"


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


def why_nothing(pyramid: Pyramid) -> str:
    """The reason for finding no stripes, and the cure."""
    small = pyramid.levels[pyramid.level_for(pyramid.size_px / 800)]
    grey = cv2.cvtColor(small, cv2.COLOR_RGB2GRAY).astype(np.float32)
    darkest, lightest = np.percentile(grey[::4, ::4], [1, 99])
    if lightest < 45:
        return "the photo is too dark to show any stripe; take it in daylight, or expose for the sail"
    if darkest > 235:
        return "the photo is burnt out; keep the sun behind the sail or the mast, and expose for the sail"
    # A sharp edge is far steeper than a smoothed copy of it; a blurred one is not.
    sharp, soft = (_steepest(image) for image in (grey, cv2.GaussianBlur(grey, (0, 0), 2.0)))
    if soft > 0.5 and sharp < 1.5 * soft:
        return "the photo is blurred, so no stripe can be traced; wipe the lens, focus on the sail and hold still"
    return (
        "no draft stripes were found; tape contrasting stripes from luff to leech and get both ends of each "
        "in the frame, or place them with 'sailgauge review'"
    )


def _steepest(grey: np.ndarray) -> float:
    slope = cv2.magnitude(cv2.Sobel(grey, cv2.CV_32F, 1, 0), cv2.Sobel(grey, cv2.CV_32F, 0, 1))
    return float(np.percentile(slope[::2, ::2], 99.8))
