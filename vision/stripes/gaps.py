"""Bare cloth between a tape's ends and the sail's edges, as the maps show it."""

from dataclasses import replace

import numpy as np

from vision.sail.network import Maps
from vision.stripes.centre_lines import edge_at
from vision.stripes.ends import NEAR, ON_EDGE
from vision.strips import arc_lengths, tangents
from vision.types import Floats, StripeTrace

WIDEST_GAP = 0.15
"""Of the stripe's length, as at a sun strip."""
SLANTS = np.exp(1j * np.radians(np.arange(25, 156, 5)))
BESIDE = np.outer([-1, 1], [8, 12, 16, 20]) * SLANTS[:, None, None]
"""Cells to either side, at each slant, where an edge is read. The network draws one round any tape's tip."""
EDGE_ERROR = 1.0
"""In cells, square to the edge: so far out may the maps put it. Twice that is a gap in full."""


def with_gaps(maps: Maps, stripe: StripeTrace) -> StripeTrace:
    """The pixels see a narrow gap, and the maps a wide one."""
    gaps_px = np.maximum(stripe.gaps_px, [_gap_px(maps, stripe.points_px[::way]) for way in (-1, 1)])
    return replace(stripe, short_px=float(gaps_px.sum()), leech_short_px=float(gaps_px[1]))


def _gap_px(maps: Maps, line_px: Floats) -> float:
    past = np.arange(-NEAR / 2, WIDEST_GAP * arc_lengths(line_px)[-1] / maps.step_px + NEAR, 0.5)
    axes = maps.step_px * np.array([ahead := tangents(line_px)[-3], ahead[::-1] * [-1, 1]])
    places = past[:, None] + BESIDE.ravel()
    edge = edge_at(maps, line_px[-1] + np.stack([places.real, places.imag], -1) @ axes)
    crossing = np.sqrt(edge.reshape(-1, *BESIDE.shape).mean(-1).prod(-1))
    off_cloth = (maps.at("cloth", line_px[-1] + past[:, None] * axes[0]) < 0.5) & (past > 0)
    crossing *= np.cumsum(off_cloth)[:, None] <= NEAR
    at, slant = np.unravel_index(crossing.argmax(), crossing.shape)
    cells = min(past[at], 2 * (past[at] - EDGE_ERROR / SLANTS[slant].imag))
    return float(maps.step_px * cells) if crossing.max() > ON_EDGE / 2 else 0.0
