"""Centre lines from the stripe map, joined across gaps."""

from dataclasses import dataclass
from itertools import combinations

import cv2
import numpy as np
from numpy.polynomial import polynomial

from vision.sail.network import Maps
from vision.strips import arc_lengths, normals, resample
from vision.types import Floats

FAINT, CLEAR = 0.12, 0.35
"""A piece of line is as much of the map as exceeds the first, if it exceeds the second somewhere."""
SHORTEST_PIECE = 5
"""In cells. Anything shorter has no direction."""
HOOK_CELLS, HOOK_DEG = 4, 24.0
"""No stripe turns so far in so few cells."""
MOST_PIECES = 60
PARTING = 0.45
"""A line does not run across a luff or leech this likely: beyond it lies another sail's stripe."""
LONGEST_GAP = 0.55
"""Of the joined line. Sail numbers hide up to about half of a stripe."""
JOIN_MISS = (0.7, 0.004)
"""Two pieces are one line if a fair curve misses them by less: in cells, plus shares of its length."""


@dataclass(frozen=True)
class CentreLine:
    points_px: Floats
    """About a cell apart."""
    likelihood: float
    """The mean along it, gaps included, of the stripe map and of the network's verdict that it is tape."""

    @classmethod
    def along(cls, maps: Maps, points_px: Floats) -> "CentreLine":
        signs = likelihood_along(maps, points_px), maps.at("taped", points_px)
        return cls(points_px, float(np.mean(signs)))


def centre_lines(maps: Maps) -> list[CentreLine]:
    pieces = [part for ridge in _ridges(maps) for part in _parted(maps, ridge)]
    pieces = sorted(pieces, key=lambda piece: -maps.at("stripe", piece).sum())[:MOST_PIECES]
    lines = [_unhooked(_unhooked(_even(maps, line))[::-1]) for line in _joined(maps, pieces)]
    return [CentreLine.along(maps, line) for line in lines]


def likelihood_along(maps: Maps, line_px: Floats) -> Floats:
    beside = line_px + maps.step_px * np.array([-1, 0, 1])[:, None, None] * normals(line_px)
    return np.asarray(maps.at("stripe", beside).max(0), float)


def _unhooked(line_px: Floats) -> Floats:
    """Cut at a kink near its last point, where the map turns off onto a batten's end or the leech tape."""
    steps = (line_px[HOOK_CELLS:] - line_px[:-HOOK_CELLS]) @ [1, 1j]
    turns = np.abs(np.angle(steps[HOOK_CELLS:] * steps[:-HOOK_CELLS].conj(), deg=True))
    first = max(len(turns) - 4 * HOOK_CELLS, round(0.7 * len(turns)))
    kinks = np.flatnonzero(turns[first:] > HOOK_DEG)
    return line_px[: first + kinks[0] + HOOK_CELLS + 1] if len(kinks) else line_px


def _ridges(maps: Maps) -> list[Floats]:
    """The longest path along the crest of each blob, then of what it leaves, where two lines touch."""
    from skimage.graph import MCP_Geometric

    stripe, ridges = maps["stripe"].copy(), []
    for _ in range(3):
        if stripe.max() < CLEAR:
            break
        _, blobs, stats, _ = cv2.connectedComponentsWithStats((stripe > FAINT).astype(np.uint8))
        for label in 1 + np.flatnonzero(stats[1:, 2:4].max(1) >= SHORTEST_PIECE):
            left, top, width, height, _ = stats[label]
            window = np.s_[top : top + height, left : left + width]
            mine = np.where(blobs[window] == label, stripe[window], 0)
            if mine.max() < CLEAR:
                continue
            ends = [np.unravel_index(mine.argmax(), mine.shape)]
            walk = MCP_Geometric(np.where(mine > 0, 1.0, -1))
            for _ in range(2):
                far = walk.find_costs(ends[-1:])[0]
                ends.append(np.unravel_index(np.where(np.isfinite(far), far, -1).argmax(), mine.shape))
            crest = MCP_Geometric(np.where(mine > 0, 1 / (mine + 0.05) ** 2, -1))
            crest.find_costs([ends[1]], [ends[2]])
            cells = np.array(crest.traceback(ends[2]))[:, ::-1] + np.array([left, top])
            cv2.polylines(stripe, [cells.astype(np.int32)], False, 0, 7)
            if len(cells) >= SHORTEST_PIECE + 2:
                ridges.append(_on_crest(maps, maps.px_from_cells(cells[1:-1].astype(float))))
    return ridges


def _smoothed(line: Floats, reach: int) -> Floats:
    """Mirrored through its ends, so that they stay put."""
    reach = min(reach, len(line) - 1)
    padded = np.pad(line, ((reach, reach), (0, 0)), "reflect", reflect_type="odd")
    return np.asarray(cv2.blur(padded, (1, 2 * reach + 1)), float)[reach:-reach]


def _on_crest(maps: Maps, path_px: Floats) -> Floats:
    line, across = _smoothed(_even(maps, path_px), 3), np.linspace(-2.5, 2.5, 11) * maps.step_px
    normal = normals(_smoothed(line, 4))
    mass = maps.at("stripe", line[:, None] + across[:, None] * normal[:, None]) ** 2 + 1e-6
    return _smoothed(line + normal * (mass @ across / mass.sum(1))[:, None], 2)


def _even(maps: Maps, line_px: Floats) -> Floats:
    return resample(line_px, max(3, round(arc_lengths(line_px)[-1] / maps.step_px) + 1))


def edge_at(maps: Maps, points_px: Floats) -> Floats:
    return np.maximum(maps.at("luff", points_px), maps.at("leech", points_px))


def _parted(maps: Maps, line_px: Floats) -> list[Floats]:
    """Cut where it crosses a sail's edge. Running along one, as a stripe seen end on does, is no crossing."""
    edge, reach = edge_at(maps, line_px), SHORTEST_PIECE
    for index in np.argsort(-edge):
        if edge[index] < PARTING:
            break
        before, after = edge[:index][::-1], edge[index + 1 :]
        if min(len(before), len(after)) >= reach and max(before.min(), after.min()) < edge[index] / 3:
            return [*_parted(maps, line_px[: index + 1]), *_parted(maps, line_px[index:])]
    return [line_px]


def _joined(maps: Maps, pieces: list[Floats]) -> list[Floats]:
    """Join the pair with the shortest gap, again and again."""
    lines = dict(enumerate(pieces))
    links = {pair: _link(maps, lines[pair[0]], lines[pair[1]]) for pair in combinations(lines, 2)}
    while possible := [(link[0], pair, link[1]) for pair, link in links.items() if link]:
        _, (first, second), line = min(possible, key=lambda one: one[0])
        del lines[first], lines[second]
        links = {pair: link for pair, link in links.items() if link and not {first, second} & set(pair)}
        links |= {(first, other): _link(maps, line, lines[other]) for other in lines}
        lines[first] = line
    return list(lines.values())


def _link(maps: Maps, one: Floats, other: Floats) -> tuple[float, Floats] | None:
    """The gap between two pieces and the line through both, if they continue each other on one sail."""
    gaps = np.linalg.norm(one[[0, -1], None] - other[None, [0, -1]], axis=2)
    end, start = np.unravel_index(gaps.argmin(), gaps.shape)
    one, other, gap = one[:: 1 if end else -1], other[:: -1 if start else 1], float(gaps.min())
    cells = gap / maps.step_px
    if cells > LONGEST_GAP * (cells + len(one) + len(other)):
        return None
    reach = round(15 + 1.5 * cells)
    near = np.vstack([one[-reach:], other[:reach]])
    span = float(np.linalg.norm(near[-1] - near[0])) + 1e-9
    ahead = (near[-1] - near[0]) / span
    axes = np.array([ahead, ahead[::-1] * [-1, 1]])
    along, off = axes @ (near - near[0]).T
    last, first = along[len(one[-reach:]) - 1], along[len(one[-reach:])]
    if first < last - 2 * maps.step_px or min(last, span - first) < 2 * maps.step_px:
        return None
    curve = polynomial.polyfit(along / span, off, 2)
    miss = np.abs(polynomial.polyval(along / span, curve) - off)
    sides = np.split(miss, [len(one[-reach:])])
    if max(side.mean() for side in sides) > JOIN_MISS[0] * maps.step_px + JOIN_MISS[1] * span:
        return None
    between = np.linspace(last, first, round(cells) + 2)
    bridge = near[0] + np.column_stack([between, polynomial.polyval(between / span, curve)]) @ axes
    if edge_at(maps, bridge).max() > PARTING or maps.at("cloth", bridge).mean() < 0.5:
        return None
    return gap, _smoothed(_even(maps, np.vstack([one[:-1], bridge[1:-1], other[1:]])), 2)
