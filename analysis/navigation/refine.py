"""Take out of a track the seconds that the search's cells and fixed courses cost it."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from analysis.navigation.chart import rhumb_nm
from analysis.navigation.legs import Track, Voyage

_OFFSETS = np.array([0, -1, 1, -2, 2, -3, 3])
_SPACINGS_CELLS = (1, 1, 0.5, 0.25, 0.1)
_LONGEST_LEG_STEPS = 24
# Many tracks are equally fast on a beat. A mile counts as this many hours, so the shortest is taken.
_HOURS_PER_NM = 0.001
# The search samples the weather less well than `Voyage.arrival_h`, so its own time may be this much too good.
_SEARCH_OPTIMISM = 1.03


def refine(voyage: Voyage, track: Track, cell: float) -> Track:
    """Move each point sideways, ever more finely, choosing the best moves together by dynamic programming.

    A track on which the tide sweeps the boat backward cannot be timed leg by leg, and comes back as it was.
    """
    straight = np.linspace(track.points[0], track.points[-1], len(track.points))
    starts = [_best_in_corridor(voyage, points, track.hours[0], 0) for points in (straight, track.points)]
    best = min(starts, key=_cost)
    for spacing in _SPACINGS_CELLS:
        middle = best.points if np.isfinite(_cost(best)) else track.points
        best = min(best, _best_in_corridor(voyage, middle, track.hours[0], spacing * cell), key=_cost)
    return best if best.hours[-1] <= track.hours[-1] * _SEARCH_OPTIMISM else track


def _cost(track: Track) -> float:
    return float(track.hours[-1] + _HOURS_PER_NM * rhumb_nm(track.points[:-1], track.points[1:]).sum())


def _best_in_corridor(voyage: Voyage, points: NDArray, start_h: float, spacing: float) -> Track:
    """The best track through one choice for each inner point. Its last hour is infinite if there is none."""
    sideways = 1j * np.exp(1j * np.angle(points[2:] - points[:-2]))
    offsets = _OFFSETS * spacing if spacing else np.zeros(1)
    stages = [points[:1], *(points[1:-1, None] + sideways[:, None] * offsets), points[-1:]]
    hours, miles, came_from = [np.array([start_h])], np.zeros(1), []
    for before, after in pairwise(stages):
        shape = (len(before), len(after))
        starts, ends = before.repeat(len(after)), np.tile(after, len(before))
        leaving_h = np.where(voyage.is_clear(starts, ends), hours[-1].repeat(len(after)), np.inf)
        arrival_h = voyage.arrival_h(starts, ends, leaving_h, _LONGEST_LEG_STEPS * voyage.step_h).reshape(
            shape
        )
        sailed_nm = miles[:, None] + rhumb_nm(starts, ends).reshape(shape)
        best = (arrival_h + _HOURS_PER_NM * sailed_nm).argmin(axis=0), np.arange(len(after))
        if np.isinf(arrival_h).all():
            return Track(points, np.full(len(points), np.inf))
        hours.append(arrival_h[best])
        miles = sailed_nm[best]
        came_from.append(best[0])
    choices = [0]
    for parents in reversed(came_from):
        choices.insert(0, parents[choices[0]])
    chosen = [(stage[choice], at[choice]) for stage, at, choice in zip(stages, hours, choices, strict=True)]
    return Track(np.array([point for point, _ in chosen]), np.array([hour for _, hour in chosen]))
