"""A sail's luff and corners as the network's maps show them, good to a cell or two.

Each edge is followed from a stripe's end, along the best of a fan of gentle arcs.
"""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from vision.sail.network import Maps
from vision.sail.segment import Sails
from vision.stripes.centre_lines import edge_at
from vision.strips import inside, normals, sample
from vision.types import Floats, SailTrace, StripeTrace

ON_EDGE = 0.25
OTHER_EDGE = 0.6
"""What a leech counts for on the way along a luff. Where both run down one mast the network mixes them up."""
FAN_DEG = {"side": 55, "foot": 85, "neighbour": 12}
"""How far an edge may run from square to a lone stripe, or from the line to the next stripe's end."""
BOWS = np.linspace(-0.14, 0.14, 15)
"""Of the arcs: how far each leaves its heading by the far side of the maps, over that distance."""
BESIDE = np.arange(-5.0, 6)
"""Cells to each side of an edge in which its corners are sought."""
INSIDE = np.array([8.0, 12])
"""Cells from an edge at which the cloth and its foot are read."""
CORNER, CLEAR_CORNER = 0.15, 0.6
"""The corner map's least peak, and that under which the sigma grows. It is spread thin where a boom or a
headboard hides the very point."""
NEAR_END, AT_FRAME = 0.07, 3
"""How far a head may lie from where its edges fade, in the maps' size; and they from the frame, in cells."""
CORNER_SIGMA, CLOSING_SIGMA = 1.5, 5.0
"""In cells: of a corner on the corner map, and of a head known only by luff and leech closing."""
OWN_EDGE = 16
"""Cells from the sail's cloth within which an edge below its stripes is its own. The jib's luff, too, runs
down from the mast. Aloft, the cloth gets too narrow to show."""
CLOTH_TIP, TIP_SPREAD = 12, 12
"""In cells. A jib's head lies about where its stay is the first from its cloth, give or take the second. The
stay's top and the main's head lie on the same line, and often make the higher peaks."""
OFF_SAIL_DOUBT = 0.3
"""A head's least sigma, over its distance from the cloth. A jib's is otherwise as sure at the masthead."""
HIGH_TACK, BELOW_TACK = 0.03, np.arange(5, 12)
"""A tack's sigma, in the sail's size, if cloth shows these cells on, or crew sit before it. It may then be a
patch's top or a helmet: real ones were 3 to 5% of the luff too high."""


@dataclass(frozen=True)
class Outline:
    luff_px: Floats
    """(N, 2), upwards."""
    tack_px: Floats | None
    head_px: Floats | None
    clew_px: Floats | None
    corner_sigma_px: float
    least_sigma_px: float
    """What remains even where the pixels show a sharp step at the head and the tack."""
    step_px: float


@dataclass(frozen=True)
class _Edge:
    points_px: Floats
    """A cell apart, and on past the edge's end."""
    last: int
    inwards: Floats
    """Unit vectors towards the cloth."""


def outline_of(sails: Sails, trace: SailTrace, shape: tuple[int, ...]) -> Outline | None:
    """Of the sail that the stripes lie on. None if no luff runs past them."""
    maps, stripes = sails.maps, [one for one in trace.stripes if one.luff_seen]
    if not stripes or not any(edge_at(maps, one.points_px[:4]).max() > ON_EDGE / 2 for one in stripes):
        return None
    up = _upwards(maps, trace, shape)
    off_sail = sails.cells_off_sail(np.vstack([one.points_px for one in trace.stripes]))
    own = {name: maps[name] * (off_sail < OWN_EDGE) for name in ("luff", "leech", "corner")}
    lower = replace(maps, layers=maps.layers | own)
    above = _edge(maps, trace, stripes[::-1], 0, up, shape)
    below = _edge(lower, trace, stripes, 0, -up, shape)
    leeches = [one for one in trace.stripes if one.leech_seen]
    leech = _edge(maps, trace, leeches[::-1], -1, up, shape) if leeches else None
    off_cells = sample(off_sail, maps.cells_from_px(above.points_px)[None])[0]
    if trace.sail == "jib":
        head, sigma = _jib_head(maps, above, leech, off_cells, shape)
    else:
        head, sigma = _head(maps, above, leech, shape)
    tack, clew_px, clew_sigma, high = None, None, 0.0, 0.0
    if trace.view == "side":
        tack, tack_sigma = _on_foot(lower, below, shape)
        sigma, cloth = max(sigma, tack_sigma), _beside(maps, "cloth", below, BESIDE[-1:])
        high = HIGH_TACK * len(cloth) * cloth.take(tack + BELOW_TACK, mode="clip").mean() if tack else 0.0
        if leeches:
            clew_px, clew_sigma = _clew(lower, _edge(lower, trace, leeches, -1, -up, shape), shape)
    ends = [one.points_px[:1] for one in stripes]
    lowest, highest = tack or below.last, head or above.last
    luff_px = np.vstack([below.points_px[lowest:0:-1], *ends, above.points_px[1 : highest + 1]])
    if len(luff_px) < 2:
        return None
    tack_px = None if tack is None else below.points_px[tack]
    head_px = None if head is None else above.points_px[head]
    off = 0.0 if head is None else float(off_cells[head])
    least_px = max(OFF_SAIL_DOUBT * off, clew_sigma, float(high)) * maps.step_px
    return Outline(luff_px, tack_px, head_px, clew_px, sigma * maps.step_px, least_px, maps.step_px)


def _upwards(maps: Maps, trace: SailTrace, shape: tuple[int, ...]) -> Floats:
    """Square to the lowest chord. Above a lone stripe the two edges draw together."""
    stripe = trace.stripes[0]
    chord = stripe.chord_px
    square = chord[::-1] * [-1, 1] / np.hypot(*chord)
    if len(trace.stripes) > 1:
        rise = (trace.stripes[-1].points_px.mean(0) - stripe.points_px.mean(0)) @ square
    else:
        near = stripe.points_px + 0.1 * np.hypot(*chord) * square * np.array([1, -1])[:, None, None]
        rise = -np.diff(maps.at("up", near).mean(1))[0]
        for way in (1, -1) if stripe.whole else ():
            luff, leech = (_edge(maps, trace, [stripe], side, way * square, shape) for side in (0, -1))
            reach = min(luff.last, leech.last)
            rise -= way * np.hypot(*(luff.points_px[reach] - leech.points_px[reach])) / np.hypot(*chord)
    return square if rise > 0 else -square


def _edge(
    maps: Maps, trace: SailTrace, stripes: list[StripeTrace], side: int, way: Floats, shape: tuple[int, ...]
) -> _Edge:
    """Onwards from one end of the first stripe, away from the others."""
    start, fan = stripes[0].points_px[side], FAN_DEG[trace.view]
    if len(stripes) > 1:
        way, fan = start - stripes[1].points_px[side], FAN_DEG["neighbour"]
    count = max(maps["cloth"].shape)
    headings = np.arctan2(way[1], way[0]) + np.radians(np.arange(-fan, fan + 0.1, 0.6))

    def arcs(heading: Floats, bow: Floats, cells: Floats) -> Floats:
        path = maps.step_px * cells * np.exp(1j * (heading + bow * cells / count))
        return start + np.stack([path.real, path.imag], -1)

    def gains(points: Floats) -> Floats:
        own, other = (maps.at(name, points) for name in ("luff", "leech")[:: -1 if side else 1])
        return np.cumsum(np.maximum(own, OTHER_EDGE * other) * inside(points, shape) - ON_EDGE / 2, -1)

    scores = gains(arcs(headings[:, None, None], BOWS[:, None], np.arange(0.0, count, 8))).max(-1)
    heading, bow = np.unravel_index((scores - 3 * np.abs(BOWS)).argmax(), scores.shape)
    points = arcs(headings[heading], BOWS[bow], np.arange(float(count)))
    across = normals(points)
    inwards = across * np.sign((stripes[0].points_px.mean(0) - start) @ across[0])
    return _Edge(points, int(gains(points).argmax()), inwards)


def _beside(maps: Maps, name: str, edge: _Edge, cells: Floats) -> Floats:
    return maps.at(name, edge.points_px + maps.step_px * cells[:, None, None] * edge.inwards).max(0)


def _corners(maps: Maps, edge: _Edge, shape: tuple[int, ...]) -> Floats:
    """The corner map's peaks along an edge, as far as it may reach, and nought between them."""
    corner = _beside(maps, "corner", edge, BESIDE) * inside(edge.points_px, shape, maps.step_px)
    on_cloth = int((_beside(maps, "cloth", edge, INSIDE) < 0.5).argmax())
    corner[max(edge.last, on_cloth) + round(NEAR_END * len(corner)) :] = corner[:3] = 0
    return corner * (corner >= np.maximum(cv2.dilate(corner[None], np.ones((1, 9)))[0], CORNER))


def _head(maps: Maps, luff: _Edge, leech: _Edge | None, shape: tuple[int, ...]) -> tuple[int | None, float]:
    """Its place on the luff, and its sigma in cells. It lies where the luff ends or the leech closes."""
    cloth = _beside(maps, "cloth", luff, INSIDE)[inside(luff.points_px, shape, maps.step_px)]
    if leech and not inside(leech.points_px[leech.last], shape, AT_FRAME * maps.step_px) and all(cloth > 0.5):
        return None, CORNER_SIGMA  # The sail runs out of the picture, and a batten's end would pass for it.
    corners, reach = _corners(maps, luff, shape), round(NEAR_END * len(luff.points_px))
    closing = None if leech is None else _closing(luff, leech, reach)
    corners[np.abs(np.arange(len(corners)) - max(closing or 0, luff.last)) > reach] = 0
    if corners.any():
        return int(corners.argmax()), _sigma(corners.max())
    return _unmarked_head(maps, luff, closing, ((closing or 0) + luff.last) // 2, shape)


def _jib_head(
    maps: Maps, luff: _Edge, leech: _Edge | None, off_cells: Floats, shape: tuple[int, ...]
) -> tuple[int | None, float]:
    """As `_head`. The edge runs on up the stay, so it is sought where the cloth ends."""
    closing = None if leech is None else _closing(luff, leech, round(NEAR_END * len(luff.points_px)))
    if closing is None:
        return None, CORNER_SIGMA
    tip = int(np.append(off_cells > CLOTH_TIP, True).argmax())
    corners, places = _corners(maps, luff, shape), np.arange(len(off_cells))
    # If the main has passed for part of the jib, the leech closes before the cloth ends.
    away = np.minimum(np.abs(places - tip), np.abs(places - min(tip, closing))) / TIP_SPREAD
    if (scores := corners * np.exp(-(away**2) / 2) * (away < 2)).any():
        head = int((scores > scores.max() / 2).argmax())
        return head, _sigma(corners[head])
    return _unmarked_head(maps, luff, closing, tip, shape)


def _unmarked_head(
    maps: Maps, luff: _Edge, closing: int | None, highest: int, shape: tuple[int, ...]
) -> tuple[int | None, float]:
    """A head has some width, so the edges' lines meet a little above it."""
    if closing is None or not inside(luff.points_px[closing], shape, CLOSING_SIGMA * maps.step_px):
        return None, CORNER_SIGMA
    head = min(closing, highest)
    return head, CLOSING_SIGMA + (closing - head) / 2


def _sigma(peak: float) -> float:
    return CORNER_SIGMA * max(1.0, CLEAR_CORNER / float(peak))


def _closing(luff: _Edge, leech: _Edge, reach: int) -> int | None:
    """Where on the luff the leech's line crosses it, if both edges show nearly that far."""
    step_px = np.hypot(*(luff.points_px[1] - luff.points_px[0]))
    luff_px, leech_px = (edge.points_px[: edge.last + reach] for edge in (luff, leech))
    gaps = np.linalg.norm(luff_px[:, None] - leech_px[::2], axis=2)
    met = np.flatnonzero(gaps.min(1)[3:] < 2 * step_px)
    return int(met[0]) + 3 if len(met) else None


def _on_foot(maps: Maps, edge: _Edge, shape: tuple[int, ...]) -> tuple[int | None, float]:
    """The corner from which a foot runs in across the sail. Another sail's corner has none on this side."""
    foot = cv2.dilate(_beside(maps, "foot", edge, INSIDE)[None], np.ones((1, 17)))[0]
    corners = _corners(maps, edge, shape)
    score = corners * foot * (foot > ON_EDGE)
    at = int((score > score.max() / 2).argmax())
    return (at, _sigma(corners[at])) if score.any() else (None, 0.0)


def _clew(maps: Maps, leech: _Edge, shape: tuple[int, ...]) -> tuple[Floats | None, float]:
    at, sigma = _on_foot(maps, leech, shape)
    if at is None:
        return None, sigma
    around = leech.points_px[at] + maps.step_px * np.stack(np.meshgrid(BESIDE, BESIDE), -1).reshape(-1, 2)
    return np.average(around, 0, maps.at("corner", around) ** 4), sigma
