"""Course to steer and speed made good for a sailing boat in a current.

The polar, turned to the true wind, is centred on the tip of the current's vector; the answer lies where it
cuts the track. Source: Russian Journal of Water Transport 78(1), 2024; see docs/steering.md.
Velocities are complex, in knots, as in `wind`. The polar's angle is taken to the path through the water.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.navigation.polar import Polar
from analysis.navigation.wind import (
    compass_deg,
    from_deg,
    path_from_bow_deg,
    signed_deg,
    toward_deg,
    velocity,
)

# Ours. A smaller gain would not pay for one tack or gybe.
_WORTH_TWO_TACKS = 1.003
# Ours. Two courses on one tack gain this much from nothing but a table's rounding to 0.1 kn.
_WORTH_TWO_COURSES = 1.01
_NO_WAY_KN = 1e-6


@dataclass(frozen=True)
class Board:
    """One steady course. `twa_deg` is from the path through the water, positive on starboard tack."""

    twa_deg: float
    through_water: complex
    over_ground: complex
    time_share: float = 1.0

    def heading_deg(self, leeway_deg: float) -> float:
        """Where the bow points: to windward of the path through the water."""
        return float(
            compass_deg(toward_deg(self.through_water) - path_from_bow_deg(self.twa_deg, leeway_deg))
        )


@dataclass(frozen=True)
class Plan:
    """One board or two, the longer first, that make good `sog_kn` along the track."""

    boards: tuple[Board, ...]
    sog_kn: float

    @property
    def changes_tack(self) -> bool:
        """Whether the boat tacks or gybes between the boards."""
        return self.boards[0].twa_deg * self.boards[-1].twa_deg < 0


@dataclass(frozen=True)
class Steering:
    """The direct course if there is one, and the fastest plan. Neither exists if the track is impossible."""

    direct: Plan | None
    best: Plan | None

    @property
    def advised(self) -> Plan | None:
        """The direct course, unless there is none or tacking or gybing beats it."""
        return self.best if self.direct is None or (self.best and self.best.changes_tack) else self.direct


def steer(polar: Polar, track_deg: float, true_wind: complex, current: complex = 0j) -> Steering:
    """How to make good a track. `true_wind` is the ground wind less the current."""
    through_water = polar_velocities(polar, true_wind)
    along_track = (through_water + current) / velocity(1, track_deg)

    def board(water: complex, share: float = 1.0) -> Board:
        twa_deg = float(signed_deg(from_deg(true_wind) - toward_deg(water)))
        return Board(twa_deg, complex(water), complex(water + current), share)

    sailing = np.abs(through_water) > _NO_WAY_KN
    direct = None
    if (sog_kn := _fastest_cut(along_track, sailing)) > _NO_WAY_KN:
        direct = Plan((board(complex(velocity(sog_kn, track_deg)) - current),), sog_kn)

    sog_kn, shares = _fastest_pair(along_track[sailing])
    if sog_kn <= _NO_WAY_KN:
        return Steering(direct, direct)
    boards = tuple(board(through_water[sailing][index], share) for share, index in shares if share > 1e-9)
    pair = Plan(boards, sog_kn)
    worth = _WORTH_TWO_TACKS if pair.changes_tack else _WORTH_TWO_COURSES
    return Steering(direct, direct if direct and sog_kn <= direct.sog_kn * worth else pair)


def polar_velocities(polar: Polar, true_wind: complex) -> NDArray:
    """Velocities through the water along the polar: a row for starboard tack and one for port."""
    angles, speeds = polar.curve(abs(true_wind))
    return velocity(speeds, from_deg(true_wind) - np.array([angles, -angles]))


def _fastest_cut(along_track: NDArray, sailing: NDArray) -> float:
    """The furthest point at which either row's curve cuts the real axis."""
    across = np.where(np.abs(along_track.imag) < 1e-9, 0.0, along_track.imag)
    before, after = across[:, :-1], across[:, 1:]
    cuts = (before * after <= 0) & (before != after) & sailing[:, :-1] & sailing[:, 1:]
    share = before[cuts] / (before[cuts] - after[cuts])
    speeds = (1 - share) * along_track.real[:, :-1][cuts] + share * along_track.real[:, 1:][cuts]
    return float(speeds.max(initial=0.0))


def _fastest_pair(along_track: NDArray) -> tuple[float, list[tuple[float, int]]]:
    """The best mix of two velocities along the real axis: its speed, and (time share, index) pairs."""
    left, right = np.flatnonzero(along_track.imag < 0), np.flatnonzero(along_track.imag >= 0)
    if not len(left) or not len(right):
        return 0.0, []
    to_left, to_right = along_track[left, None], along_track[right]
    left_share = to_right.imag / (to_right.imag - to_left.imag)
    speeds = left_share * to_left.real + (1 - left_share) * to_right.real
    row, column = np.unravel_index(speeds.argmax(), speeds.shape)
    share = float(left_share[row, column])
    shares = [(share, int(left[row])), (1 - share, int(right[column]))]
    return float(speeds[row, column]), sorted(shares, reverse=True)


def fixed_speed_triangle(boat_kn: float, track_deg: float, current: complex) -> tuple[float, float] | None:
    """The textbook answer, at one speed on all courses: (course through the water, speed made good).

    None if she cannot stem the current.
    """
    stream = complex(current / velocity(1, track_deg))
    if boat_kn <= abs(stream.imag):
        return None
    ahead = float(np.sqrt(boat_kn**2 - stream.imag**2))
    if ahead + stream.real <= 0:
        return None
    return float(compass_deg(track_deg + toward_deg(complex(ahead, -stream.imag)))), ahead + stream.real
