"""A track as legs that can be steered: where it beats or runs, it is cut into boards."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from analysis.navigation.chart import rhumb_nm
from analysis.navigation.legs import Track, Voyage
from analysis.navigation.polar import Polar
from analysis.navigation.steer import Plan, steer
from analysis.navigation.wind import from_deg, signed_deg, toward_deg

# A board shorter than this share of its leg is a luff of a degree, not worth two tacks.
_LEAST_SHARE = 0.015
# Boards are halved until they keep off the land.
_PAIRS_OF_BOARDS = (1, 2, 4, 8)


@dataclass(frozen=True)
class Leg:
    """A straight leg of the chart, with the weather at its middle."""

    start: complex
    end: complex
    start_h: float
    end_h: float
    true_wind: complex
    current: complex
    short_tacks: bool = False
    """She must tack or gybe along the leg, in water too narrow for the boards to be laid out."""

    @property
    def distance_nm(self) -> float:
        """Over the ground."""
        return float(rhumb_nm(self.start, self.end))

    @property
    def over_ground(self) -> complex:
        """The mean velocity, in knots."""
        direction = np.exp(1j * np.angle(self.end - self.start))
        return complex(direction * self.distance_nm / (self.end_h - self.start_h))

    @property
    def through_water(self) -> complex:
        """The mean velocity, in knots."""
        return self.over_ground - self.current

    @property
    def twa_deg(self) -> float:
        """From the path through the water, positive on starboard tack."""
        return float(signed_deg(from_deg(self.true_wind) - toward_deg(self.through_water)))


def sailable_legs(polar: Polar, voyage: Voyage, track: Track) -> list[Leg]:
    """The track's legs. Of two boards, the one that spares a tack comes first."""
    middles, middle_h = ((values[:-1] + values[1:]) / 2 for values in (track.points, track.hours))
    winds, currents = voyage.weather.at(middles, middle_h)
    legs: list[Leg] = []
    for ends, hours, wind, current in zip(
        pairwise(track.points), pairwise(track.hours), winds, currents, strict=True
    ):
        if hours[1] <= hours[0]:
            continue
        leg = Leg(*ends, *hours, wind, current)
        plan = None if np.isnan(wind) else steer(polar, float(toward_deg(leg.through_water)), wind).best
        if plan is None or len(plan.boards) < 2 or plan.boards[1].time_share < _LEAST_SHARE:
            legs.append(leg)
        else:
            legs += _on_boards(voyage, leg, plan, legs[-1].twa_deg if legs else plan.boards[0].twa_deg)
    return legs


def _on_boards(voyage: Voyage, leg: Leg, plan: Plan, last_twa_deg: float) -> list[Leg]:
    """`plan` is through the water. Its boards are fitted to the leg's own length and time."""
    pace = abs(leg.through_water) / plan.sog_kn
    boards = sorted(plan.boards, key=lambda board: abs(board.twa_deg - last_twa_deg))
    for pairs in _PAIRS_OF_BOARDS:
        for order in (boards, boards[::-1]):
            times = np.tile([board.time_share for board in order], pairs) / pairs
            runs = times * np.tile([board.through_water * pace + leg.current for board in order], pairs)
            points = np.r_[
                leg.start, leg.start + (leg.end - leg.start) * (runs.cumsum() / runs.sum())[:-1], leg.end
            ]
            hours = np.r_[
                leg.start_h, leg.start_h + (leg.end_h - leg.start_h) * times.cumsum()[:-1], leg.end_h
            ]
            in_forecast = not np.isnan(voyage.weather.at(points, hours)[0]).any()
            if in_forecast and voyage.is_clear(points[:-1], points[1:]).all():
                return [
                    Leg(*ends, *span, leg.true_wind, leg.current)
                    for ends, span in zip(pairwise(points), pairwise(hours), strict=True)
                ]
    return [replace(leg, short_tacks=True)]
