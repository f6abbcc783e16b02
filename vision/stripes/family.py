"""The stripes of each sail: which lines to believe, their order, and luff from leech."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import polynomial

from vision.pyramid import Pyramid
from vision.sail.network import Maps
from vision.sail.segment import EDGE, Cloth, Sails
from vision.stripes.centre_lines import PARTING, CentreLine, centre_lines, edge_at
from vision.stripes.ends import NEAR, End, end_of
from vision.stripes.lettering import completed
from vision.stripes.tape import Tape, tape_along
from vision.strips import arc_lengths, distances_to, inside, resample, with_ends_moved
from vision.types import Floats

SHORTEST_LINE = 12
"""In cells: a thirty-fifth of the sail's height."""
SURE, LIKELY = 0.68, 0.45
"""A sail is striped if one line is this sure. Others on it need only be likely, if they are of the same
tape."""
SURE_OF_SCRAP, SHORTEST_SCRAP = 0.75, 40
"""A line with a hidden end, or on a spinnaker, gives no figures, so less is lost by doubting it. With fewer
cells it may be a piece of batten between two letters."""
PLAINLY_STRIPE = 0.8
"""The battens that pass for stripes nearly all score less."""
SEAM_CONTRAST, SEAM_HUE, SURE_OF_FAINT = 0.45, 0.15, 0.83
"""A line that is this faint and this colourless looks like a seam, so alone it must be surer."""
LIKENESS = (0.85, 0.98)
"""From plainly another colour to plainly the same tape."""
AS_SURE = 0.08
"""A line of another colour must be within this of the surest."""
LOOSE_END = 0.14
"""Taken off for each end in the middle of the cloth, as a short batten has."""
FINER_LOOK = 0.25
"""What a look twice as close counts for, between two tracings of one stripe."""
FAIR_DEGREE, WANDER = 5, 60.0
"""What counts against a tracing that leaves a fair curve, per length of it: it has followed lettering."""
APART = 3.0
"""In cells. Nearer lines are one stripe, seen twice or made of two tapes."""
MOST_TWIST_DEG, LEAN = 40.0, 0.8
"""Between neighbouring stripes in the picture; the second is their stagger over their spacing."""
LEAST_SPAN = 0.25
"""Of the way from luff to leech. A shorter line with a loose end is as likely a batten or a letter."""
ONE_KIND = 0.5
"""Two pieces of cloth with no edge between them are one sail if this likely to be of one kind."""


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

    @property
    def merit(self) -> float:
        return self.likelihood - LOOSE_END * sum(end.loose for end in self.ends)

    @property
    def sure(self) -> bool:
        measurable = (
            all(end.framed and end.in_sight > 0.5 for end in self.ends) and self.cloth.kinds[-1] < 0.5
        )
        telling = self.likelihood >= SURE_OF_SCRAP and len(self.points_px) >= SHORTEST_SCRAP
        seamlike = self.tape.strength < SEAM_CONTRAST and np.ptp(self.tape.contrast) < SEAM_HUE
        if seamlike and self.likelihood < SURE_OF_FAINT:
            return False
        return self.merit >= SURE and (measurable or telling)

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
        return replace(self, points_px=self.points_px[::-1], ends=self.ends[::-1], aft=self.aft[::-1])


@dataclass(frozen=True)
class Family:
    """One sail's stripes, lowest first and luff first."""

    lines: tuple[Line, ...]

    @property
    def cloth(self) -> Cloth:
        return max((line.cloth for line in self.lines), key=lambda cloth: cloth.bulk)

    @property
    def luff_first(self) -> float:
        return float(np.mean([line.luff_first for line in self.lines]))


def find_families(pyramid: Pyramid, sails: Sails) -> list[Family]:
    looks = [sails.maps, *([sails.head] if sails.head else [])]
    described = [line for maps in looks for line in _lines(pyramid, sails, maps)]
    groups: list[list[Line]] = []
    for line in sorted(_once_each(described), key=lambda line: (not line.sure, -line.merit)):
        group = next(
            (group for group in groups if any(_one_sail(sails.maps, line, one) for one in group)), None
        )
        if group is None and line.sure:
            groups.append([line])
        elif group and _belongs(line, group):
            group.append(line if line.chord_px @ group[0].chord_px > 0 else line.reversed())
    return [_in_order(sails.maps, group) for group in groups]


def _lines(pyramid: Pyramid, sails: Sails, maps: Maps) -> Iterator[Line]:
    centres = [line for line in centre_lines(maps) if len(line.points_px) >= SHORTEST_LINE]
    for centre in (one for one in centres if one.likelihood >= LIKELY):
        line, ends = centre, []
        for _ in range(2):
            line = replace(line, points_px=line.points_px[::-1])
            end = end_of(maps, line.points_px, pyramid.shape)
            if end.loose and centre.likelihood >= SURE and (longer := completed(maps, line, centres)):
                line, end = longer, end_of(maps, longer.points_px, pyramid.shape)
            ends.append(end)
        if described := _described(pyramid, sails, maps, line, *ends):
            yield described


def _described(
    pyramid: Pyramid, sails: Sails, maps: Maps, centre: CentreLine, first: End, last: End
) -> Line | None:
    points = centre.points_px
    cloth = sails.under(points)
    if cloth is None:
        return None
    in_picture = points[inside(points, pyramid.shape, (NEAR + 1) * maps.step_px)]
    if maps is sails.head and not inside(maps.cells_from_px(in_picture), maps["stripe"].shape, NEAR).all():
        return None  # it runs out of this look, but not out of the picture
    aft = sails.maps.at("aft", points)
    slope, start = np.polyfit(np.linspace(0, 1, len(aft)), aft, 1)
    stub = abs(slope) < LEAST_SPAN and (first.loose or last.loose) and first.framed and last.framed
    if stub and centre.likelihood < PLAINLY_STRIPE:
        return None
    points = with_ends_moved(points, first.past_px, last.past_px)
    tape = tape_along(pyramid, centre.points_px)
    return Line(points, centre.likelihood, (first, last), tape, cloth, (start, start + slope), maps.step_px)


def _completeness(line: Line) -> tuple[int, float]:
    sureness = line.likelihood + min(end.tip for end in line.ends) / 2 - FINER_LOOK * np.log2(line.step_px)
    run = np.linspace(-1, 1, len(line.points_px))
    fair_px = polynomial.polyval(run, polynomial.polyfit(run, line.points_px, FAIR_DEGREE)).T
    wander = np.std(line.points_px - fair_px) / arc_lengths(line.points_px)[-1]
    return -sum(end.loose for end in line.ends), sureness - WANDER * wander


def _once_each(lines: list[Line]) -> list[Line]:
    """Two looks may each give a stripe. The one that reaches the edges stands for both, and then the
    surer."""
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


def _one_sail(maps: Maps, one: Line, other: Line) -> bool:
    between = np.linspace(one.middle_px, other.middle_px, 200)
    edge, on_cloth = edge_at(maps, between).max(), maps.at("cloth", between).min() > 0.5
    if one.cloth is other.cloth:  # two sails may have been taken for one
        return bool(edge < PARTING or one.sure)
    return bool(edge < EDGE and on_cloth and one.cloth.kinds @ other.cloth.kinds > ONE_KIND)


def _belongs(line: Line, group: list[Line]) -> bool:
    """Stripes nest and do not touch, and a sail has one kind of tape."""
    for other in group:
        short, long = sorted(
            (line.points_px, other.points_px), key=lambda points: np.ptp(points, axis=0).sum()
        )
        gaps = distances_to(resample(short, 20)[3:-3], long)
        if gaps.min() < APART * max(line.step_px, other.step_px):
            return False
    if not any(_nested(line, other) for other in group):
        return False
    alike = max(_likeness(line.tape, other.tape) for other in group)
    return line.merit >= float(np.interp(alike, LIKENESS, (max(SURE, group[0].merit - AS_SURE), LIKELY)))


def _nested(one: Line, other: Line) -> bool:
    """Roughly parallel, and one over the other. Beyond a pale mast the jib's stripes are not."""
    short, long = sorted((one, other), key=lambda line: np.hypot(*line.chord_px))
    heading, length = complex(*long.chord_px), np.hypot(*long.chord_px)
    turn = np.angle(complex(*short.chord_px) / heading, deg=True) % 180
    offset = complex(*(short.middle_px - long.middle_px)) / heading * length
    return bool(
        min(turn, 180 - turn) < MOST_TWIST_DEG and abs(offset.real) < length + LEAN * abs(offset.imag)
    )


def _likeness(one: Tape, other: Tape) -> float:
    """The cosine of their filters, in which hue counts more than lightness."""
    first, second = one.filter, other.filter
    return float(first @ second / (np.linalg.norm(first) * np.linalg.norm(second) + 1e-9))


def _in_order(maps: Maps, lines: list[Line]) -> Family:
    if sum(line.luff_first for line in lines) < 0:
        lines = [line.reversed() for line in lines]
    # Each line's place across the surest one. The map of height then only has to tell which way is up.
    across = lines[0].chord_px[::-1] * [-1, 1]
    places = np.array([line.middle_px @ across for line in lines])
    heights = np.array([maps.at("up", line.points_px).mean() for line in lines])
    order = np.argsort(places * (1 if (places - places.mean()) @ heights >= 0 else -1))
    return Family(tuple(lines[index] for index in order))
