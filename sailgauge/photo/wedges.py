"""The blank corners that an editor leaves when it rotates a photo.

Their edges are the photo's own frame, which the tracer would take for a luff or a leech.
"""

from dataclasses import replace

import numpy as np

from sailgauge.photo.border import ABRUPT, FLAT, RINGING_PX, SAMPLES
from vision.strips import arc_lengths, distances_to
from vision.types import Floats, HorizonTrace, MastTrace, Picture, SailTrace, StripeTrace

FEWEST, SAME_SLANT_DEG = 3, 1.0
"""So many wedges must agree to this. Blank sky on both sides of a sail can make two."""
INSET_PX = 3
"""From the picture's edge, which the rotated photo's corners may only touch."""
BLANK = 0.95
"""The share of a wedge that must be of its corner's colour."""
NEAR_PX, NEAR_SHARE = 4.0, 0.01
"""A point within these pixels of a wedge, and this share of its line's length, is cut off by it."""


def wedge_edges(picture: Picture) -> list[Floats]:
    """The two ends of each wedge's long side. A photo that was not rotated has none."""
    within, edges = picture[INSET_PX:-INSET_PX, INSET_PX:-INSET_PX], []
    for ways in np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)]) if within.size else ():
        if (ends_px := _wedge(within[:: ways[1], :: ways[0]])) is not None:
            corner_px = (ways < 0) * (np.array(within.shape[1::-1]) - 1) + INSET_PX
            edges.append(corner_px + ways * ends_px)
    slants = np.array([np.angle(complex(*(last - first)), deg=True) for first, last in edges])
    agree = np.abs((slants[:, None] - slants + 45) % 90 - 45) < SAME_SLANT_DEG
    return edges if agree.sum(1).max(initial=0) >= FEWEST else []


def _wedge(picture: Picture) -> Floats | None:
    """The one at the top left."""

    def blank(pixels: Picture) -> np.ndarray:
        return np.abs(pixels - picture[0, 0].astype(np.int16)).max(-1) <= FLAT

    legs_px = np.array([blank(edge).argmin() for edge in (picture[0], picture[:, 0])], float)
    if legs_px.min() < RINGING_PX:
        return None
    ends_px = np.diag(legs_px)
    side_px, inwards = np.linspace(ends_px[0], ends_px[1], SAMPLES), legs_px[::-1] / np.hypot(*legs_px)
    beside_px = side_px + RINGING_PX * np.array([-inwards, inwards])[:, None]
    x, y = beside_px.clip(0, np.array(picture.shape[1::-1]) - 1).astype(int).T
    before, beyond = blank(picture[y, x]).mean(0)
    return ends_px if before > BLANK and 1 - beyond > ABRUPT else None


def cut_at_wedges(trace: SailTrace, picture: Picture) -> SailTrace:
    """Ends, corners and parts of the luff that lie at a wedge are out of sight."""
    if not (edges := wedge_edges(picture)):
        return trace
    stripes = tuple(_cut_stripe(stripe, edges) for stripe in trace.stripes)
    return replace(trace, stripes=stripes, mast=trace.mast and _cut_mast(trace.mast, edges))


def off_wedges(horizon: HorizonTrace | None, picture: Picture) -> HorizonTrace | None:
    """None for one that is a wedge's edge."""
    return horizon if horizon and _clear(horizon.ends_px.mean(0)[None], wedge_edges(picture)).all() else None


def _clear(points_px: Floats, edges: list[Floats], length_px: float = 0.0) -> np.ndarray:
    return np.all([distances_to(points_px, edge) > NEAR_PX + NEAR_SHARE * length_px for edge in edges], 0)


def _cut_stripe(stripe: StripeTrace, edges: list[Floats]) -> StripeTrace:
    clear = _clear(stripe.points_px[[0, -1]], edges, arc_lengths(stripe.points_px)[-1])
    luff, leech = (clear & [stripe.luff_seen, stripe.leech_seen]).tolist()
    return replace(stripe, luff_seen=luff, leech_seen=leech)


def _cut_mast(mast: MastTrace, edges: list[Floats]) -> MastTrace:
    luff_px = arc_lengths(mast.line_px).max(initial=0)
    tack, head, clew = (
        corner if corner is not None and _clear(corner[None], edges, luff_px)[0] else None
        for corner in (mast.tack_px, mast.head_px, mast.clew_px)
    )
    line_px = mast.line_px[_clear(mast.line_px, edges)]
    return replace(mast, line_px=line_px, tack_px=tack, head_px=head, clew_px=clew)
