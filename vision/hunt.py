"""Where to look next: everywhere until a family shows, then where its missing members would be."""

import numpy as np

from vision.clip import inside_edges
from vision.family import Family, best_family, is_loose
from vision.lines import CLEAR_EDGE, Line
from vision.links import Relations, shares_cloth
from vision.mend import mends
from vision.pyramid import Pyramid
from vision.regions import cloth_around, encloses, favour_beside, favour_within, lies_beside
from vision.search import LineSearch, followed_again
from vision.seeds import find_seeds, seeds_within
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
        self._search.run(2 * GUIDED_SEEDS, favour_beside(self._search.seeds, first))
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
                favour = favour_within(self._search.seeds, family)
                self._search.run(GUIDED_SEEDS // (2 if searched else 1), favour, family.lines)
                searched = len(family.lines)
            self._retrace(family)
            self._mend(family)
            if family.view == "foot":
                self._clip(family)
            before, family = family, self._choose(apart_from)
            if family is None or (family.score < before.score + 1 and not _has_loose_end(family)):
                break
        if family is not None and family.score >= WORTH_COMPLETING and self._retrace(family):
            return self._choose(apart_from)
        return family

    def _choose(self, apart_from: Family | None) -> Family | None:
        lines = self._search.lines
        if apart_from is not None:
            lines = [line for line in lines if lies_beside(line, apart_from)]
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

    def _clip(self, family: Family) -> None:
        """Offer the part on the sail of each line that runs far off it, which has cost it its merit."""
        for line in list(self._search.lines):
            if line not in self._clipped and line.merit > POOREST_CLIPPED_MERIT and not line.clipped:
                self._clipped.add(line)
                self._search.lines += inside_edges(self.pyramid, line, family)

    def _look_closer(self, family: Family) -> None:
        region = cloth_around(family, upper_only=family.view == "foot")
        centre, area_px = region.mean(0), np.prod(np.ptp(region, axis=0))
        level = max(int(np.ceil(0.5 * np.log2(area_px / CLOSE_LOOK_PX + 1e-9))), 0)
        if level < self._level and not any(encloses(old, centre[None]).any() for old in self._looked):
            self._looked.append(region)
            self._search.add(seeds_within(self.pyramid, level, region, family.lines[0].polarity))


def _beyond_doubt(line: Line) -> bool:
    return line.coverage > 0.97 and min(line.edges) > 2.5 * CLEAR_EDGE and line.crowding < 0.1


def _has_loose_end(family: Family) -> bool:
    return any(is_loose(line, side, family.lines) for line in family.lines for side in (0, -1))
