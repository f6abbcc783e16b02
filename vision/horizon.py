"""The horizon, or the far shore's waterline, in a side photo.

It is the straight, nearly level line near the boom's height along which the picture changes the same way
from above to below. Sail, boom and hull make such lines too, so where they may be is left out.
"""

import cv2
import numpy as np

from vision.types import Floats, HorizonTrace, Picture, Sail, SailTrace

WORK_PX = 900
"""The picture's longer side while it is searched. A pixel is then under 0.1° through any ordinary lens."""
COLUMN_PX = 6
"""Columns this wide are averaged, which calms the waves."""
STEEPEST_DEG = 10.0
"""A camera held in a moving boat is level to within this."""
FROM_TACK = {"main": np.array([-0.25, 0.3]), "jib": np.array([-0.3, 0.12])}
"""In luffs, downwards: it crosses the boat at the camera's height, between a ship's bridge and the water."""
BOOM, DECK = 0.02, 0.065
"""In luffs below the foot: the boom ends above the first, and the hull starts below the second."""
BOW_AND_STERN = {"main": (0.6, 0.2), "jib": (0.1, 0.5)}
"""In luffs: how far the boat may reach ahead of the tack and astern of the clew."""
DARKER_WATER = 25.0
"""In grey levels. Where the hull may be, only a step this far down from open sky is taken for water."""
BAND_PX = 6
"""The depth of the water, and of the sky or land, that are compared."""
LEAST_STEP = 7.0
"""In grey levels. Sky gradients and JPEG noise stay under it."""
LEAST_SHARE = 0.55
"""Of the columns where the line could show, those where it must. Other boats hide the rest."""
LEAST_SPAN, LEAST_LUFFS = 0.07, 0.12
"""Of the picture's width, and of the luff: any shorter, and a wave, a roof or a treetop would pass."""
RIVAL_SHARE = 0.75
"""A line with this much of the best one's support may be the true one, as a quay's top and its foot."""
LINE_SIGMA_PX = 0.7


def _upright(picture: Picture, up: Floats) -> tuple[Picture, Floats, Floats]:
    """The photo shrunk, and turned by quarters until the mast points up; and its points' matrix and shift."""
    scale = min(1.0, WORK_PX / max(picture.shape))
    small = cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_LINEAR)
    matrix, shift = np.eye(2) * scale, np.full(2, (scale - 1) / 2)
    quarter = np.array([[0.0, -1], [1, 0]])
    for _ in range(round(np.arctan2(up[0], -up[1]) / (np.pi / 2)) % 4):
        matrix, shift = matrix @ quarter, shift @ quarter + (0, small.shape[1] - 1)
        small = np.rot90(small)
    return np.ascontiguousarray(small, np.uint8), matrix, shift


def _corners(trace: SailTrace) -> Floats | None:
    """Tack, head and clew. A missing head or clew is put where the stripes suggest."""
    mast = trace.mast
    if trace.view != "side" or mast is None or mast.tack_px is None or not trace.stripes:
        return None
    tack, lowest, top = np.asarray(mast.tack_px), trace.stripes[0].points_px, trace.stripes[-1].points_px
    head = tack + (top[0] - tack) / 0.75 if mast.head_px is None else mast.head_px
    clew = tack + 1.3 * (lowest[-1] - lowest[0]) if mast.clew_px is None else mast.clew_px
    corners = np.array([tack, head, clew], float)
    return corners if np.isfinite(corners).all() and np.hypot(*(corners[1] - tack)) > 10 * BAND_PX else None


def _zones(corners: Floats, sail: Sail, x: Floats, y: Floats) -> tuple[np.ndarray, np.ndarray]:
    """Masks of (rows, columns): what is clear of most boats, and where the after hull may be."""
    tack, head, clew = corners
    luff, (bow, stern) = np.hypot(*(head - tack)), BOW_AND_STERN[sail]
    foot = abs(clew[0] - tack[0]) / luff
    aft = (x - tack[0]) * (1 if clew[0] > tack[0] else -1) / luff
    below_foot = (y[:, None] - tack[1] - np.clip(aft / max(foot, 1e-6), 0, 1) * (clew[1] - tack[1])) / luff
    beyond = np.broadcast_to((aft < -bow) | (aft > foot + stern), below_foot.shape)
    astern = (aft > BOOM) & ((aft > foot + BOOM) | (below_foot > BOOM)) & (sail == "main")
    clear = beyond | (astern & (below_foot < DECK))
    return clear, astern & ~beyond


def _steps(columns: Floats) -> tuple[Floats, Floats]:
    """At the top edge of each pixel: how sharply the colour changes, and the bands' colours' difference."""
    columns = np.pad(columns, ((BAND_PX, BAND_PX), (0, 0), (0, 0)), "edge")
    sums = np.pad(columns.cumsum(0), ((1, 0), (0, 0), (0, 0)))
    at = np.arange(BAND_PX, len(columns) - BAND_PX)
    near, wide = ((sums[at + reach] + sums[at - reach] - 2 * sums[at]) / reach for reach in (2, BAND_PX))
    return np.sqrt((near**2).mean(-1)), wide


def _edges(sharp: Floats, wide: Floats) -> np.ndarray:
    """Where a step is sharpest, and is one between two expanses rather than the side of a rope or a wave."""
    strongest = cv2.dilate(sharp, np.ones((BAND_PX - 1, 1), np.uint8))
    lasting = np.sqrt((wide**2).mean(-1))
    return (sharp >= strongest) & (lasting > np.maximum(LEAST_STEP, 0.7 * sharp)) & (sharp > 0.6 * lasting)


def _candidates(edges: np.ndarray, clear: np.ndarray, offsets: Floats) -> list[Floats]:
    """Lines with enough edges on them, as their row in each column; the best first."""
    rows, count = edges.shape
    near = cv2.dilate(edges.astype(np.uint8), np.ones((3, 1), np.uint8))
    most = np.tan(np.radians(STEEPEST_DEG))
    slopes = np.linspace(-most, most, int(most * np.ptp(offsets)) | 1)
    drops = np.rint(slopes[:, None] * offsets).astype(int)
    pad = int(np.abs(drops).max())
    windows = [
        np.lib.stride_tricks.sliding_window_view(np.pad(each.T, ((0, 0), (pad, pad))), rows, axis=1)
        for each in (near, clear | near)
    ]
    hits, chances = (each[np.arange(count), drops + pad].sum(1, dtype=int) for each in windows)
    hits[(hits < LEAST_SHARE * chances) | (hits < LEAST_SPAN * count)] = 0
    found: list[Floats] = []
    while hits.max() > 0 and len(found) < 3:
        tilt, row = np.unravel_index(hits.argmax(), hits.shape)
        line = row + drops[tilt]
        found.append(line)
        # Any other line through the middle of the same edges is the same find.
        middle = int(np.median(np.flatnonzero(near[np.clip(line, 0, rows - 1), np.arange(count)])))
        hits[np.abs(np.arange(rows) + drops[:, [middle]] - line[middle]) <= BAND_PX] = 0
    return found


def _points_on(line: Floats, edges: np.ndarray, wide: Floats) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns of the edges on a line that change in colour as most of them do."""
    rows, columns = np.nonzero(edges & (np.abs(np.arange(len(edges))[:, None] - line) <= 1))
    changes = wide[rows, columns]
    alike = changes @ np.median(changes, axis=0) > 0 if len(rows) else slice(None)
    return rows[alike], columns[alike]


def find_horizon(picture: Picture, trace: SailTrace) -> HorizonTrace | None:
    """The horizon behind a sail whose tack was found. None for a foot photo, or if no line is clear."""
    corners_px = _corners(trace)
    if corners_px is None or min(picture.shape[:2]) < max(WORK_PX, *picture.shape) / 8:
        return None
    pixels, matrix, shift = _upright(picture, corners_px[1] - corners_px[0])
    corners = corners_px @ matrix + shift
    height, width = pixels.shape[:2]
    luff, count = np.hypot(*(corners[1] - corners[0])), width // COLUMN_PX
    top, bottom = np.clip(corners[0, 1] + luff * FROM_TACK[trace.sail or "main"], 0, height).astype(int)
    if bottom - top < 4 * BAND_PX:
        return None
    strip = pixels[top:bottom, : count * COLUMN_PX].astype(np.float32)
    columns = cv2.resize(strip, (count, bottom - top), interpolation=cv2.INTER_AREA)
    sharp, wide = _steps(np.asarray(columns, np.float32))
    x, y = COLUMN_PX * (np.arange(count) + 0.5) - 0.5, np.arange(top, bottom) - 0.5
    clear, by_hull = _zones(corners, trace.sail or "main", x, y)
    edges = _edges(sharp, wide) & (clear | by_hull)
    edges[:2] = edges[-2:] = False  # The picture's own border.
    edges &= clear | ((edges.cumsum(0) == 1) & (darker := wide.mean(-1) < -DARKER_WATER))
    lines = [_points_on(line, edges, wide) for line in _candidates(edges, clear, x - x.mean())]
    best = max((columns for _, columns in lines), key=len, default=np.empty(0, int))
    if len(best) < LEAST_SPAN * count or np.ptp(x[best]) < LEAST_LUFFS * luff:
        return None
    likely = [(x[columns], y[rows]) for rows, columns in lines if len(rows) >= RIVAL_SHARE * len(best)]
    fits = [np.polyfit(*points, 1) for points in likely]
    levels = np.array([np.polyval(fit, along.mean()) for fit, (along, _) in zip(fits, likely, strict=True)])
    lowest = int(levels.argmax())  # Land and cloud lie above the water.
    ends_x = np.quantile(likely[lowest][0], [0, 1])
    doubt = max(np.abs(np.polyval(fit - fits[lowest], ends_x.mean())) for fit in fits)
    if (by_hull & ~(clear & darker))[lines[0]].mean() > 0.5:
        doubt = max(doubt, DECK / 2 * luff)  # It may be the hull's sheer, with the horizon out of sight.
    ends = np.column_stack([ends_x, np.polyval(fits[lowest], ends_x)])
    ends_px = (ends - shift) @ np.linalg.inv(matrix)
    return HorizonTrace(ends_px, float(np.hypot(LINE_SIGMA_PX, doubt) / np.abs(matrix).max()))
