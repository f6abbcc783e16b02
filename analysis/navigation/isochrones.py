"""The search for the fastest track: the front of the places a boat can reach, advanced step by step.

Each point of the front sends out a fan of courses. The chart is cut into cells, finer inshore, and in each
cell that no earlier front has passed, the one point that is furthest out survives. So the front flows round
land and into bays. A few more points, those nearest the mark in their district, always survive: they carry
the search through a foul tide that sweeps the whole front back over old cells.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from numpy.typing import NDArray

from analysis.navigation.chart import nm_per_unit
from analysis.navigation.legs import Track, Voyage

_CELLS_PER_STEP = 3
_MOST_CELLS_ACROSS = 500
_INSHORE_SPLIT = 3
_DISTRICTS_ACROSS = 24
# Shorter legs, tried near land, find their way along a winding channel.
_INSHORE_REACH = (0.5, 0.2)
# "Furthest out" is judged from where a point's track was this many cells ago.
_TRAIL_CELLS = 10
# The front is enclosed once it has sailed this far and found no new cell; in a forecast, for two tides too.
_PATIENCE_CELLS = 8
_PATIENCE_H = 25
# These bound the search to about a minute.
_MOST_STEPS = 3000
_MOST_COURSES_TRIED = 200_000_000

Check = Callable[[NDArray], NDArray]


class Stop(Enum):
    """Why a search ended short of the mark."""

    ENCLOSED = auto()
    FORECAST_ENDED = auto()
    TOO_LONG = auto()


@dataclass(frozen=True)
class Reached:
    """The hour at which the front first entered each cell, (north, east) from `corner`; infinite if never."""

    corner: complex
    cell: float
    hours: NDArray


@dataclass(frozen=True)
class Shortfall:
    """Why and when the search stopped, and its nearest point to the mark."""

    stop: Stop
    hours: float
    nearest: complex


@dataclass(frozen=True)
class _Front:
    points: NDArray
    parents: NDArray
    """Indices into the front before."""
    trails: NDArray
    moves: NDArray
    """The last step of each point."""
    keepers: NDArray
    """Which points are their district's nearest to the mark."""


class Search:
    """One search from `start` to `mark`, within `margin` chart units of the box that holds them."""

    def __init__(self, voyage: Voyage, start: complex, mark: complex, margin: float, usual_kn: float) -> None:
        self._voyage, self._start, self._mark = voyage, start, mark
        self._corner = complex(min(start.real, mark.real) - margin, min(start.imag, mark.imag) - margin)
        size = np.abs([(mark - start).real, (mark - start).imag]) + 2 * margin
        stride = usual_kn * voyage.step_h / float(nm_per_unit((start + mark) / 2))
        self.cell = max(stride / _CELLS_PER_STEP, size.max() / _MOST_CELLS_ACROSS)
        self._district = size.max() / _DISTRICTS_ACROSS
        rows, columns = np.ceil(size / self.cell).astype(int)
        centres = self._corner + self.cell * (
            np.arange(rows)[:, None] + 0.5 + 1j * (np.arange(columns) + 0.5)
        )
        self._inshore = self._near_land(centres.ravel(), self.cell / 2).reshape(centres.shape)
        self._entered_h = np.full((rows * _INSHORE_SPLIT, columns * _INSHORE_SPLIT), np.inf)
        self._courses_tried, self._idle_h, self._idle_cells = 0, 0.0, 0.0

    @property
    def reached(self) -> Reached:
        """Where the front has been, and when."""
        rows, columns = self._inshore.shape
        hours = self._entered_h.reshape(rows, _INSHORE_SPLIT, columns, _INSHORE_SPLIT).min(axis=(1, 3))
        return Reached(self._corner, self.cell, hours)

    def run(self, start_h: float) -> Track | Shortfall:
        """Advance until no later front could reach the mark sooner."""
        origin = np.array([self._start])
        front = _Front(origin, np.zeros(1, int), origin, np.zeros(1, complex), np.ones(1, bool))
        history: list[tuple[NDArray, NDArray]] = []
        best, nearest = (np.inf, 0, 0), self._start
        while True:
            now_h = start_h + len(history) * self._voyage.step_h
            history.append((front.points, front.parents))
            nearest = min(nearest, *front.points[front.keepers], key=lambda point: abs(point - self._mark))
            arrival_h, index = self._finish(front.points, now_h)
            best = min(best, (arrival_h, len(history), index))
            if best[0] <= now_h + self._voyage.step_h:
                break
            stop = self._why_stop(now_h, len(history))
            if stop is None:
                front = self._advance(front, now_h)
                stop = None if len(front.points) else Stop.ENCLOSED
            if stop and np.isinf(best[0]):
                return Shortfall(stop, now_h, complex(nearest))
            if stop:
                break
        arrival_h, steps, index = best
        hours = start_h + self._voyage.step_h * np.arange(steps)
        return Track(np.r_[_line_of_descent(history[:steps], index), self._mark], np.r_[hours, arrival_h])

    def _why_stop(self, now_h: float, steps: int) -> Stop | None:
        weather = self._voyage.weather
        if self._idle_cells > _PATIENCE_CELLS and (weather.is_steady or self._idle_h > _PATIENCE_H):
            return Stop.ENCLOSED
        if now_h + self._voyage.step_h >= weather.last_hour:
            return Stop.FORECAST_ENDED
        return Stop.TOO_LONG if steps > _MOST_STEPS or self._courses_tried > _MOST_COURSES_TRIED else None

    def _finish(self, points: NDArray, now_h: float) -> tuple[float, int]:
        """The earliest arrival by one straight leg from a point near the mark, and that point's index."""
        within_h = 2 * self._voyage.step_h
        near = np.flatnonzero(np.abs(points - self._mark) <= 5 * _CELLS_PER_STEP * self.cell)
        near = near[self._voyage.is_clear(points[near], self._mark)]
        if not len(near):
            return np.inf, 0
        arrival_h = self._voyage.arrival_h(points[near], self._mark, now_h, within_h)
        return float(arrival_h.min()), int(near[arrival_h.argmin()])

    def _advance(self, front: _Front, now_h: float) -> _Front:
        then_h = now_h + self._voyage.step_h
        points, parents, pace = self._fan_out(front, now_h)
        cells, size = self._cells_of(points)
        inside = cells >= 0
        # In light air a cell stays open for as long as the boat needs to cross it.
        age_h = np.maximum(then_h - self._entered_h.reshape(-1)[cells], 0)
        is_open = inside & (age_h * pace[parents] < 2 * size)
        tried = np.flatnonzero(is_open | (inside & front.keepers[parents]))
        points, parents, cells, is_open = points[tried], parents[tried], cells[tried], is_open[tried]
        is_clear = self._land_check(front.points, parents, points)

        fresh = np.flatnonzero(is_open)
        ranking = _how_far_out(cells[fresh], points[fresh], front.trails[parents[fresh]])
        outermost = fresh[_best_allowed(*ranking, lambda some: is_clear(fresh[some]))]
        districts = np.floor((points - self._corner).view(float) / self._district).astype(int)
        district_keys = districts[::2] * 2 * _DISTRICTS_ACROSS + districts[1::2]
        keepers = _best_allowed(district_keys, -np.abs(points - self._mark), is_clear)
        self._enter(cells[outermost], then_h, pace)

        chosen = np.union1d(outermost, keepers)
        points, parents = points[chosen], parents[chosen]
        behind = front.trails[parents] - points
        trails = points + behind / np.maximum(np.abs(behind) / (_TRAIL_CELLS * self.cell), 1)
        return _Front(points, parents, trails, points - front.points[parents], np.isin(chosen, keepers))

    def _fan_out(self, front: _Front, now_h: float) -> tuple[NDArray, NDArray, NDArray]:
        """Where each course ends, the index of the point it left, and each point's mean units an hour."""
        weather, step_h = self._voyage.weather, self._voyage.step_h
        wind, current = weather.at(front.points + front.moves / 2, now_h + step_h / 2)
        wind_here, current_here = weather.at(front.points, now_h + step_h / 2)
        wind, current = np.where(np.isnan(wind), (wind_here, current_here), (wind, current))
        covered = ~np.isnan(wind_here)
        units_per_nm = 1 / nm_per_unit(front.points)
        fans = self._voyage.envelope.fan(np.where(covered, wind, 0)) * units_per_nm[:, None]
        pace = np.abs(fans).mean(axis=1)
        drifted = front.points + current * units_per_nm * step_h
        inshore = covered & self._near_land(front.points, pace * step_h / 2)
        groups = [(covered, fans), *((inshore, share * fans[:, ::2]) for share in _INSHORE_REACH)]
        points = np.concatenate([(drifted[rows, None] + fan[rows] * step_h).ravel() for rows, fan in groups])
        parents = np.concatenate([np.flatnonzero(rows).repeat(fan.shape[1]) for rows, fan in groups])
        self._courses_tried += len(points)
        return points, parents, pace

    def _cells_of(self, points: NDArray) -> tuple[NDArray, NDArray]:
        """Each point's flat index in `_entered_h`, -1 outside the search, and the size of its cell."""
        place = (points - self._corner) * (_INSHORE_SPLIT / self.cell)
        rows, columns = np.floor(place.real).astype(int), np.floor(place.imag).astype(int)
        height, width = self._entered_h.shape
        inside = (rows >= 0) & (rows < height) & (columns >= 0) & (columns < width)
        whole_rows, whole_columns = rows * inside // _INSHORE_SPLIT, columns * inside // _INSHORE_SPLIT
        inshore = self._inshore[whole_rows, whole_columns]
        cells = np.where(
            inshore, rows * width + columns, (whole_rows * width + whole_columns) * _INSHORE_SPLIT
        )
        return np.where(inside, cells, -1), np.where(inshore, self.cell / _INSHORE_SPLIT, self.cell)

    def _near_land(self, points: NDArray, radius: NDArray | float) -> NDArray:
        coast = self._voyage.coast
        return coast.may_touch(points, radius) if coast else np.zeros(len(points), bool)

    def _land_check(self, origins: NDArray, parents: NDArray, ends: NDArray) -> Check:
        """`Voyage.is_clear` by index, which follows a leg only once, and only if land is within reach."""
        reach = np.zeros(len(origins))
        np.maximum.at(reach, parents, np.abs(ends - origins[parents]))
        doubtful = self._near_land(origins, reach)[parents]
        clear = ~doubtful

        def is_clear(legs: NDArray) -> NDArray:
            if len(new := legs[doubtful[legs]]):
                clear[new], doubtful[new] = self._voyage.is_clear(origins[parents[new]], ends[new]), False
            return clear[legs]

        return is_clear

    def _enter(self, cells: NDArray, hours: float, pace: NDArray) -> None:
        entered_h = self._entered_h.reshape(-1)
        new = cells[np.isinf(entered_h[cells])]
        entered_h[new] = hours
        if len(new):
            self._idle_h = self._idle_cells = 0.0
        else:
            self._idle_h += self._voyage.step_h
            self._idle_cells += pace.min() * self._voyage.step_h / self.cell


def _how_far_out(cells: NDArray, points: NDArray, trails: NDArray) -> tuple[NDArray, NDArray]:
    """Each point's cell as a small number, and its distance from where that cell's points came from."""
    _, group = np.unique(cells, return_inverse=True)
    origins = (np.bincount(group, trails.real) + 1j * np.bincount(group, trails.imag)) / np.bincount(group)
    return group, np.abs(points - origins[group])


def _best_allowed(groups: NDArray, scores: NDArray, is_allowed: Check) -> NDArray:
    """As `_best_of_each`, among those that pass a costly check. A group's best is checked first."""
    best = _best_of_each(groups, scores)
    passed = is_allowed(best)
    if passed.all():
        return best
    others = np.flatnonzero(np.isin(groups, groups[best[~passed]], kind="table"))
    others = others[is_allowed(others)]
    return np.r_[best[passed], others[_best_of_each(groups[others], scores[others])]]


def _best_of_each(groups: NDArray, scores: NDArray) -> NDArray:
    """The index of the highest score in each group that has a member. Groups are small whole numbers."""
    highest = np.full(groups.max(initial=0) + 1, -np.inf)
    np.maximum.at(highest, groups, scores)
    winners = np.flatnonzero(scores == highest[groups])
    return winners[np.unique(groups[winners], return_index=True)[1]]


def _line_of_descent(history: list[tuple[NDArray, NDArray]], index: int) -> list[complex]:
    line = []
    for points, parents in reversed(history):
        line.append(complex(points[index]))
        index = parents[index]
    return line[::-1]
