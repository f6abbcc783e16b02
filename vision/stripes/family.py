"""The stripes of each sail: which of the judged lines belong together, their order, and luff from leech."""

from dataclasses import dataclass

import numpy as np

from vision.sail.network import Maps
from vision.sail.segment import EDGE, Cloth
from vision.stripes.centre_lines import PARTING, edge_at
from vision.stripes.lines import APART, Line
from vision.strips import distances_to, resample

SURE, LIKELY = 0.8, 0.65
"""A sail is striped if one line has this merit. Others on it need only be likely. Most photos on a card show
no stripes, where most painted ones do, so the first is set high."""
MOST_TWIST_DEG, LEAN = 40.0, 0.8
"""Between neighbouring stripes in the picture; the second is their stagger over their spacing."""
SURE_OF_SCRAP, SHORTEST_SCRAP = 0.75, 40
"""A line with a hidden end gives no figures, so less is lost by doubting it: the network too must be this
sure. With fewer cells it may be a piece of batten between two letters, or of the sail behind."""
ONE_KIND = 0.5
"""Two pieces of cloth with no edge between them are one sail if this likely to be of one kind."""
TWO_SAILS = 0.7
"""Two may pass for one cloth. Sure lines part if an edge between, and a change of kind, add up to this."""
ONE_TAPE = 0.5
"""The cosine between two lines' colours. Under it lie 2% of painted stripes, and 30% of the false lines."""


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

    @property
    def of_one_tape(self) -> bool:
        """Every line has about the colour of the boldest."""
        tapes = sorted((line.tape for line in self.lines), key=lambda tape: -tape.strength * tape.width_px)
        colours = np.array([tape.filter / (np.linalg.norm(tape.filter) + 1e-9) for tape in tapes])
        return bool((colours[1:] @ colours[0] >= ONE_TAPE).all())


def find_families(maps: Maps, lines: list[Line]) -> list[Family]:
    groups: list[list[Line]] = []
    likely = (line for line in lines if line.merit >= LIKELY)  # Plain ones are near 1, so the maps rank them.
    for line in sorted(likely, key=lambda one: (_sure(one), one.merit * one.likelihood), reverse=True):
        group = next((group for group in groups if any(_one_sail(maps, line, one) for one in group)), None)
        if group is None and _sure(line):
            groups.append([line])
        elif group and _belongs(line, group):
            group.append(line if line.chord_px @ group[0].chord_px > 0 else line.reversed())
    groups.sort(key=lambda group: -sum(np.hypot(*line.chord_px) for line in group))  # to win a tie of cloths
    return [_in_order(maps, group) for group in groups]


def _sure(line: Line) -> bool:
    telling = len(line.points_px) >= SHORTEST_SCRAP and line.likelihood >= SURE_OF_SCRAP
    return line.merit >= SURE and (min(line.in_sight) > 0.5 or telling)


def _one_sail(maps: Maps, one: Line, other: Line) -> bool:
    between = np.linspace(one.middle_px, other.middle_px, 200)
    edge, on_cloth = edge_at(maps, between).max(), maps.at("cloth", between).min() > 0.5
    if one.cloth is other.cloth:
        change = np.ptp([maps.at("main", line.points_px).mean() for line in (one, other)])
        return bool(edge + change < (TWO_SAILS if _sure(one) else PARTING))
    return bool(edge < EDGE and on_cloth and one.cloth.likeness(other.cloth) > ONE_KIND)


def _belongs(line: Line, group: list[Line]) -> bool:
    """Stripes nest and do not touch."""
    for other in group:
        short, long = sorted((line.points_px, other.points_px), key=lambda px: np.ptp(px, axis=0).sum())
        if distances_to(resample(short, 20)[3:-3], long).min() < APART * max(line.step_px, other.step_px):
            return False
    return any(_nested(line, other) for other in group)


def _nested(one: Line, other: Line) -> bool:
    """Roughly parallel, and one over the other. Beyond a pale mast the jib's stripes are not."""
    short, long = sorted((one, other), key=lambda line: np.hypot(*line.chord_px))
    heading, length = complex(*long.chord_px), np.hypot(*long.chord_px)
    turn = np.angle(complex(*short.chord_px) / heading, deg=True) % 180
    offset = complex(*(short.middle_px - long.middle_px)) / heading * length
    parallel = min(turn, 180 - turn) < MOST_TWIST_DEG
    return bool(parallel and abs(offset.real) < length + LEAN * abs(offset.imag))


def _in_order(maps: Maps, lines: list[Line]) -> Family:
    if sum(line.luff_first for line in lines) < 0:
        lines = [line.reversed() for line in lines]
    # Each line's place across the surest one. The map of height then only has to tell which way is up.
    across = lines[0].chord_px[::-1] * [-1, 1]
    places = np.array([line.middle_px @ across for line in lines])
    heights = np.array([maps.at("up", line.points_px).mean() for line in lines])
    order = np.argsort(places * (1 if (places - places.mean()) @ heights >= 0 else -1))
    return Family(tuple(lines[index] for index in order))
