"""The mast line, or a jib's luff, with the corners of the sail."""

from dataclasses import replace

import cv2
import numpy as np

from vision.mast.luff_edge import Luff, follow_luff, guided_luff
from vision.mast.luff_guide import guide_for
from vision.mast.outline import CORNER_SIGMA, HIGH_TACK, outline_of
from vision.pyramid import Pyramid, log_colour
from vision.sail.segment import Sails, find_sails
from vision.stripes.occlusion import HEAD_SHARE, IN_SIGHT, uncovered
from vision.strips import sample
from vision.types import Floats, MastTrace, Picture, SailTrace

LINE_POINTS = 60
CORNER_SIGMA_CHORDS = {"side": 0.012, "foot": 0.004}
"""A headboard, a shackle or the boom hides the very corner: about 4 cm, seen from the side."""
LEAST_CHORD = 0.3
"""Of the luff. From ahead or astern the chord looks shorter than this, but what hides a corner does not."""
ASTRAY_CELLS = 4.0
"""A corner on the maps lies this near to the luff's line. Further off, one of them is on a wrong edge."""
LANE_CHORDS = np.linspace(0.004, 0.012, 5)
"""Where the cloth beside the luff is read, in lowest chords: about 15 to 45 mm."""
STEP_CELLS, MASTHEAD_CELLS, CRANE_CELLS = 2.0, 5.0, 0.7
"""How far off the cloth may end; from the side, below and above a main's head, which a dark crane outdoes."""
CLEAR_STEP = 0.06
"""In log colour, over a cell."""


def find_mast(picture: Picture, trace: SailTrace) -> MastTrace | None:
    """The luff of the traced sail and those of its corners that are seen. None if no edge runs there."""
    return mast_among(pyramid := Pyramid(picture), trace, find_sails(pyramid)) if trace.stripes else None


def mast_among(pyramid: Pyramid, trace: SailTrace, sails: Sails | None) -> MastTrace | None:
    """As `find_mast`, given what `find_sails` made of the picture."""
    picture, finite = pyramid.levels[0], (one for one in trace.stripes if np.isfinite(one.points_px).all())
    trace = replace(trace, stripes=tuple(one for one in finite if np.ptp(one.points_px, 0).any()))
    outline = outline_of(sails, trace, picture.shape) if sails else None
    guide = guide_for(trace, outline, picture.shape)
    if not (luff := guide and (follow_luff(picture, guide) or guided_luff(guide))):
        return None
    if outline is None:
        line_px = luff.points(np.linspace(*luff.followed_px, LINE_POINTS))
        return MastTrace(line_px, luff.sigma_px, apart_px=luff.apart_px)
    on_mast = trace.view == "side" and trace.sail != "jib"
    head_cells = MASTHEAD_CELLS if on_mast else STEP_CELLS
    (tack, tack_sharp), (head, head_sharp) = (
        (None, True) if corner is None else _cloth_end(picture, luff, corner, outline.step_px, cells)
        for corner, cells in ((outline.tack_px, STEP_CELLS), (outline.head_px, head_cells))
    )
    inward_px = HEAD_SHARE * luff.guide.length_px * np.array([1, 0])
    if head is not None and uncovered(pyramid, luff.points(head - inward_px))[1] < IN_SIGHT[0]:
        head = None
    sharp = on_mast and tack_sharp and head_sharp
    sigma_px = CORNER_SIGMA * outline.step_px if sharp else outline.corner_sigma_px
    low, high = luff.followed_px
    low, high = low if tack is None else max(low, tack), high if head is None else min(high, head)
    doubts_px = [luff.doubt_px(along) for along in (tack, head) if along is not None]
    mapped = (one for one in (outline.tack_px, outline.head_px) if one is not None)
    offs_px = (luff.points(luff.guide.places(one)[0]) - one for one in mapped)
    doubts_px += [np.hypot(*off_px) - ASTRAY_CELLS * outline.step_px for off_px in offs_px]
    covered = 0.0 if tack is None else 1 - uncovered(pyramid, luff.points(tack + inward_px))[1]
    high_px = HIGH_TACK * covered * (high - low)
    hidden_px = CORNER_SIGMA_CHORDS[trace.view] * max(luff.guide.chord_px, LEAST_CHORD * luff.guide.length_px)
    return MastTrace(
        luff.points(np.linspace(low, high, LINE_POINTS if low < high else 0)),
        luff.sigma_px,
        None if tack is None else luff.points(np.array(tack)),
        None if head is None else luff.points(np.array(head)),
        outline.clew_px,
        float(np.hypot(max(sigma_px, hidden_px, outline.least_sigma_px), max([*doubts_px, high_px]))),
        luff.apart_px,
    )


def _cloth_end(
    picture: Picture, luff: Luff, corner_px: Floats, step_px: float, reach: float
) -> tuple[float, bool]:
    """A corner's place along the luff, and whether a clear step in the cloth beside it showed that."""
    guide, rough = luff.guide, float(luff.guide.places(corner_px)[0])
    cells = np.linspace(-2 * reach, 2 * reach, 129)
    along = rough + step_px * cells
    lanes = guide.chord_px * guide.scale(along)[:, None] * LANE_CHORDS + 1.0
    colours = log_colour(sample(picture, luff.points(along)[:, None] - lanes[..., None] * guide.out).mean(1))
    steps = np.linalg.norm(np.gradient(cv2.GaussianBlur(colours, (1, 9), 0), cells, axis=0), axis=1)
    steps *= np.exp(-((cells / np.where((cells > 0) & (reach > STEP_CELLS), CRANE_CELLS, reach)) ** 2) / 2)
    return (float(along[steps.argmax()]), True) if steps.max() > CLEAR_STEP else (rough, False)
