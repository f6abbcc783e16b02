"""Where to look next: everywhere until a family shows, then where its missing members would be."""

import cv2
import numpy as np
from numpy.typing import NDArray

from vision.clip import inside_edges
from vision.family import Family, best_family, is_loose
from vision.lines import CLEAR_EDGE, Line
from vision.links import Relations, shares_cloth
from vision.mend import mends
from vision.pyramid import Pyramid
from vision.search import LineSearch, followed_again
from vision.seeds import Seeds, find_seeds, seeds_within
from vision.types import Floats

SEARCH_SIDE_PX = 1000
"""The whole picture is searched at between this size and twice it, and at two coarser ones."""
ROUNDS = (10, 24, 36, 60)
"""Seeds followed in each round. A further round is run only while the best family is in doubt."""
BEYOND_DOUBT = 9.0
WORTH_COMPLETING = 1.5
LEAST_MENDED_MERIT = 0.5
POOREST_CLIPPED_MERIT = -4.0
GUIDED_SEEDS = 12
CLOSE_LOOK_PX = 200_000
"""The most pixels searched at a finer level, where a family's small members would be."""


class Hunt:
    """The lines of one picture, and the families that they make."""

    def __init__(self, pyramid: Pyramid) -> None:
        self.pyramid = pyramid
        coarsest = len(pyramid.levels) - 1
        self._level = min(max(int(np.log2(pyramid.size_px / SEARCH_SIDE_PX)), 0), coarsest)
        levels = range(self._level, min(self._level + 2, coarsest) + 1)
        self._search = LineSearch(pyramid, find_seeds(pyramid, levels))
        self._relations = Relations()
        self._retraced: set[Line] = set()
        self._mended: set[Line] = set()
        self._clipped: set[Line] = set()
        self._looked: list[Floats] = []

    def best(self) -> Family | None:
        """The best family in the picture."""
        family = None
        for number, count in enumerate(ROUNDS):
            self._search.run(count)
            family = self._completed(None)
            # From the side there may be a nearer boat still to find.
            if family and family.score > BEYOND_DOUBT and (number > 0 or family.view == "foot"):
                break
        return family

    def instead_of(self, rejected: Family) -> Family | None:
        """The best family without the lines of one that proved to be something else."""
        self._search.lines = [
            line for line in self._search.lines if not any(shares_cloth(line, one) for one in rejected.lines)
        ]
        return self._choose(None)

    def pair(self, first: Family) -> tuple[Family, Family | None]:
        """A family, and the best one on the sail next to it. The top line goes to the one that it suits."""
        self._search.run(2 * GUIDED_SEEDS, _favour_beside(self._search.seeds, first))
        self._mended.clear()
        pairs = [(first, self._completed(first))]
        if len(first.lines) > 2:
            shorter = best_family(list(first.lines[:-1]), self._relations, self.pyramid.size_px)
            if shorter is not None and shorter.view == first.view:
                pairs.append((shorter, self._choose(shorter)))
        return max(pairs, key=lambda pair: pair[0].score + (pair[1].score if pair[1] and pair[1].view else 0))

    def _completed(self, apart_from: Family | None) -> Family | None:
        family = self._choose(apart_from)
        searched = 0
        for _ in range(3):
            if family is None or family.score < WORTH_COMPLETING:
                break
            if len(family.lines) > searched:
                self._look_closer(family)
                favour = _favour_within(self._search.seeds, family)
                self._search.run(GUIDED_SEEDS // (2 if searched else 1), favour, family.lines)
                searched = len(family.lines)
            self._retrace(family)
            self._mend(family)
            before, family = family, self._choose(apart_from)
            if family is None or (family.score < before.score + 1 and not _has_loose_end(family)):
                break
        if family is not None and family.score >= WORTH_COMPLETING and self._retrace(family):
            return self._choose(apart_from)
        return family

    def _choose(self, apart_from: Family | None) -> Family | None:
        lines = self._search.lines
        if apart_from is not None:
            lines = [line for line in lines if _lies_beside(line, apart_from)]
        return best_family(lines, self._relations, self.pyramid.size_px)

    def _retrace(self, family: Family) -> bool:
        """Follow each doubtful member again, more thoroughly, if not yet done. True if any was."""
        fresh = [line for line in family.lines if line not in self._retraced and not _beyond_doubt(line)]
        for line in fresh:
            again = followed_again(self.pyramid, line)
            self._retraced |= {line, line.reversed(), again, again.reversed()}
            self._search.keep(again)
        return bool(fresh)

    def _mend(self, family: Family) -> None:
        """Offer each promising line again, made to end where the family says that the sail does."""
        least_merit = max(LEAST_MENDED_MERIT, min(line.merit for line in family.lines) - 1)
        promising = [line for line in self._search.lines if line.merit > least_merit]
        for line in self._relations.distinct(promising):
            if line not in self._mended and (mended := mends(self.pyramid, line, family)) is not None:
                self._mended.add(line)
                self._search.lines += mended
        for line in list(self._search.lines) if family.view == "foot" else []:
            if line not in self._clipped and line.merit > POOREST_CLIPPED_MERIT and not line.clipped:
                self._clipped.add(line)
                self._search.lines += inside_edges(self.pyramid, line, family)

    def _look_closer(self, family: Family) -> None:
        region = _region(family, upper_only=family.view == "foot")
        centre, area_px = region.mean(0), np.prod(np.ptp(region, axis=0))
        level = max(int(np.ceil(0.5 * np.log2(area_px / CLOSE_LOOK_PX + 1e-9))), 0)
        if level < self._level and not any(_encloses(old, centre[None]).any() for old in self._looked):
            self._looked.append(region)
            self._search.add(seeds_within(self.pyramid, level, region, family.lines[0].polarity))


def _beyond_doubt(line: Line) -> bool:
    return line.coverage > 0.97 and min(line.edges) > 2.5 * CLEAR_EDGE and line.crowding < 0.1


def _has_loose_end(family: Family) -> bool:
    return any(is_loose(line, side, family.lines) for line in family.lines for side in (0, -1))


def _region(family: Family, upper_only: bool = False) -> Floats:
    """A convex outline of the cloth on which a family's members can lie."""
    lines = [line.points_px for line in family.lines]
    if len(lines) == 1:
        chord = family.lines[0].chord
        lines = [lines[0] + shift * np.array([-chord[1], chord[0]]) for shift in (-0.6, 0.6)]
    above = lines[-1] + 1.5 * (lines[-1] - lines[-2])
    below = lines[0] + (3.0 if family.view == "foot" else 2.2) * (lines[0] - lines[1])
    points = np.concatenate([lines[-1], above] if upper_only else [below, *lines, above])
    return cv2.convexHull(points.astype(np.float32))[:, 0].astype(float)


def _encloses(outline: Floats, points_px: Floats, margin_px: float = 0.0) -> NDArray[np.bool_]:
    step = np.roll(outline, -1, axis=0) - outline
    inward = step[:, ::-1] * [-1, 1] / np.maximum(np.hypot(*step.T), 1e-6)[:, None]
    return (points_px @ inward.T - (outline * inward).sum(1)).min(1) > -margin_px


def _favour_within(seeds: Seeds, family: Family) -> Floats:
    """High for seeds on a family's sail that have its colour and run its way."""
    middle = family.lines[len(family.lines) // 2]
    contrast = middle.tape.contrast
    wanted = np.maximum(contrast * middle.polarity, 0) * middle.polarity
    size, sizes = np.linalg.norm(wanted) + 1e-6, np.linalg.norm(seeds.hint, axis=1) + 1e-6
    alike = np.exp(25 * (seeds.hint @ wanted / (size * sizes) - 1)) * np.minimum(3 * sizes / size, 1) ** 2
    along = np.abs(seeds.direction @ middle.chord) / middle.chord_px > (
        0.85 if family.view == "side" else 0.6
    )
    within = _encloses(_region(family), seeds.centre_px, 0.1 * family.lines[-1].chord_px)
    return alike * (along & within & (alike > 0.1)) / np.sqrt(seeds.promise + 1e-6)


def _across(points_px: Floats, family: Family) -> tuple[Floats, Floats]:
    """Where points lie: chords outside the family's nearer edge (negative within), and lowest chords up."""
    lowest = family.lines[0]
    frame = lowest.frame
    x, y = frame @ (points_px - lowest.points_px[0]).T
    edges = []
    for side in (0, -1):
        edge_x, edge_y = frame @ (family.ends(side) - lowest.points_px[0]).T
        edges.append(np.polyval(np.polyfit(edge_y, edge_x, 1), y) if np.ptp(edge_y) > 0.05 else edge_x[0])
    return np.maximum(edges[0] - x, x - edges[1]), y


def _near(outside: Floats, up: Floats, family: Family) -> NDArray[np.bool_]:
    top = _across(family.lines[-1].points_px[:1], family)[1][0]
    return (outside > 0) & (outside < 1.6) & (up > -1.8) & (up < top + 1.8)


def _favour_beside(seeds: Seeds, family: Family) -> Floats:
    lowest = family.lines[0]
    outside, up = _across(seeds.centre_px, family)
    along = np.abs(seeds.direction @ lowest.chord) / lowest.chord_px > 0.85
    return (_near(outside, up, family) & along) / (1 + 2 * np.abs(outside))


def _lies_beside(line: Line, family: Family) -> bool:
    outside, up = _across(line.points_px[[0, len(line.points_px) // 2, -1]], family)
    parallel = abs(line.chord @ family.lines[0].chord) > 0.85 * line.chord_px * family.lines[0].chord_px
    return bool(parallel and _near(outside, up, family)[1] and outside.min() < 0.7)
