"""Every line on the sails that may be a stripe, from end to end."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import polynomial

from vision.pyramid import Pyramid
from vision.sail.network import Maps
from vision.sail.segment import Cloth, Sails
from vision.stripes.centre_lines import CentreLine, centre_lines
from vision.stripes.ends import NEAR, End, end_of
from vision.stripes.lettering import CLEAR, completed
from vision.stripes.tape import Tape, tape_along
from vision.strips import arc_lengths, distances_to, inside, resample, with_ends_moved
from vision.types import Floats

SHORTEST_LINE = 12
"""In cells: a thirty-fifth of the sail's height."""
FAINTEST, MOST_LINES = 0.25, 14
"""A less likely line is hardly ever a stripe, and is not worth the time. Two sails have no more stripes."""
FINER_LOOK = 0.25
"""What a look twice as close counts for, between two tracings of one stripe."""
FAIR_DEGREE, WANDER = 5, 60.0
"""What counts against a tracing that leaves a fair curve, per length of it: it has followed lettering."""
APART = 3.0
"""In cells. Nearer lines are one stripe, seen twice or made of two tapes."""


@dataclass(frozen=True)
class Line:
    """A line that may be a stripe, from end to end."""

    points_px: Floats
    likelihood: float
    ends: tuple[End, End]
    tape: Tape
    cloth: Cloth
    aft: tuple[float, float]
    """The place of each end between luff and leech."""
    step_px: float
    merit: float = 0.0
    """Once it is judged, the likelihood that it is a stripe."""
    in_sight: tuple[float, float] = (0.0, 0.0)
    """Likewise, that each end is the stripe's own and in sight."""

    @property
    def luff_first(self) -> float:
        """Over 0 if the first point is the luff's, up to about 4."""
        first, last = self.ends
        return 2 * (self.aft[1] - self.aft[0]) + first.luff - first.leech + last.leech - last.luff

    @property
    def chord_px(self) -> Floats:
        return self.points_px[-1] - self.points_px[0]

    @property
    def middle_px(self) -> Floats:
        return self.points_px[len(self.points_px) // 2]

    def reversed(self) -> "Line":
        ordered = ("points_px", "ends", "aft", "in_sight")
        return replace(self, **{name: getattr(self, name)[::-1] for name in ordered})


def find_lines(pyramid: Pyramid, sails: Sails) -> list[Line]:
    """Each with its likelier luff first."""
    lines = _once_each([line for maps in sails.looks for line in _lines(pyramid, sails, maps)])
    lines = sorted(lines, key=lambda line: -line.likelihood)[:MOST_LINES]
    return [line if line.luff_first > 0 else line.reversed() for line in lines]


def _lines(pyramid: Pyramid, sails: Sails, maps: Maps) -> Iterator[Line]:
    parts = (part for line in centre_lines(maps) for part in _on_one_sail(sails, maps, line))
    centres = [line for line in parts if len(line.points_px) >= SHORTEST_LINE]
    for centre in (one for one in centres if one.likelihood >= FAINTEST):
        line, ends = centre, []
        for _ in range(2):
            line = replace(line, points_px=line.points_px[::-1])
            end = end_of(maps, line.points_px, pyramid.shape)
            if end.loose and centre.likelihood > CLEAR and (longer := completed(maps, line, centres)):
                line, end = longer, end_of(maps, longer.points_px, pyramid.shape)
            ends.append(end)
        if described := _described(pyramid, sails, maps, line, *ends):
            yield described


def _on_one_sail(sails: Sails, maps: Maps, line: CentreLine) -> list[CentreLine]:
    """Cut where it passes from the main to the jib. Two stripes that meet hide the edge between them."""
    labels = sails.labels_at(line.points_px)
    counts = np.bincount(labels[labels > 0], minlength=2)
    second, first = np.argsort(counts)[-2:].tolist()
    if counts[second] < SHORTEST_LINE or not sails.cloths[first].unlike(sails.cloths[second]):
        return [line]
    lead = np.cumsum((labels == first).astype(int) - (labels == second))
    cut = int(np.abs(2 * lead - lead[-1]).argmax())
    return [CentreLine.along(maps, part) for part in np.split(line.points_px, [cut]) if len(part) > 2]


def _described(pyramid: Pyramid, sails: Sails, maps: Maps, centre: CentreLine, *ends: End) -> Line | None:
    points, (first, last) = centre.points_px, ends
    if (cloth := sails.under(points)) is None:
        return None
    in_picture = points[inside(points, pyramid.shape, (NEAR + 1) * maps.step_px)]
    if maps is sails.head and not inside(maps.cells_from_px(in_picture), maps["stripe"].shape, NEAR).all():
        return None  # it runs out of this look, but not out of the picture
    aft = sails.maps.at("aft", points)
    slope, start = np.polyfit(np.linspace(0, 1, len(aft)), aft, 1)
    points = with_ends_moved(points, first.past_px, last.past_px)
    tape = tape_along(pyramid, centre.points_px)
    return Line(points, centre.likelihood, (first, last), tape, cloth, (start, start + slope), maps.step_px)


def _completeness(line: Line) -> tuple[int, float]:
    sureness = line.likelihood + min(end.tip for end in line.ends) / 2 - FINER_LOOK * np.log2(line.step_px)
    run, points_px = np.linspace(-1, 1, 64), resample(line.points_px, 64)
    fair_px = polynomial.polyval(run, polynomial.polyfit(run, points_px, FAIR_DEGREE)).T
    wander = np.std(points_px - fair_px) / arc_lengths(points_px)[-1]
    return -sum(end.loose for end in line.ends), sureness - WANDER * wander


def _once_each(lines: list[Line]) -> list[Line]:
    """Two looks may each give a stripe. The one that reaches the edges stands for both, or the surer."""
    kept: list[Line] = []
    for line in sorted(lines, key=_completeness, reverse=True):
        points = resample(line.points_px, 12)
        for index, other in enumerate(kept):
            if np.median(distances_to(points, other.points_px)) < APART * max(line.step_px, other.step_px):
                shared = (line.likelihood + other.likelihood) / 2
                kept[index] = replace(other, likelihood=max(other.likelihood, shared))
                break
        else:
            kept.append(line)
    return kept
