"""Series scores and ranks by Appendix A of the Racing Rules of Sailing.

What the scorer published stands, because sailing instructions may change any of these rules.
Our own sums check it, and take its place where nothing was published or the discards are changed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import fmean

from analysis.race.series import Entry, Fleet, Score

# Rule 90.3(b); DGM and DND are its names in earlier editions.
NOT_EXCLUDABLE = frozenset({"DNE", "DGM", "DND"})
# Redress and club duty, for which rule A9(a) advises the boat's average.
AVERAGED_PREFIXES = ("RDG", "OOD", "AVG", "AVE", "DUT")
# Rule A5.2 scores these as the entries plus one. RAF and RTD are older spellings of RET.
NON_FINISHES = NOT_EXCLUDABLE | frozenset(
    {"DNC", "DNS", "OCS", "UFD", "BFD", "NSC", "DNF", "RET", "RAF", "RTD", "DSQ"}
)
# Scores are printed to a tenth, so each may hide up to half of one.
ROUNDING_POINTS = 0.05
_DIGITS = 6


@dataclass(frozen=True)
class Standing:
    """A boat's place. Every score here has its points; `rank` is None for a boat published without one."""

    entry: Entry
    scores: tuple[Score | None, ...]
    nett: float | None
    rank: int | None = None

    def points(self, with_discards: bool = False) -> list[float]:
        """Points in race order."""
        return [
            score.points
            for score in self.scores
            if score and score.points is not None and (with_discards or not score.discarded)
        ]


@dataclass(frozen=True)
class Standings:
    """A fleet's boats in rank order."""

    fleet: Fleet
    boats: tuple[Standing, ...]
    discards: int
    high_point: bool
    warnings: tuple[str, ...]


def is_excludable(score: Score) -> bool:
    """Whether the rules let this score be discarded."""
    return score.code.upper() not in NOT_EXCLUDABLE


def score_fleet(fleet: Fleet, discards: int | None = None) -> Standings:
    """Rank a fleet. Giving `discards` scores it afresh, and sets aside the published netts and ranks."""
    if not fleet.races:
        return _rank_without_races(fleet)
    sign = -1 if fleet.high_point or _netts_fall_with_rank(fleet.entries) else 1
    penalty = len(fleet.entries) + 1.0 if sign > 0 else 0.0
    rows = [_fill_points(entry, penalty) for entry in fleet.entries]
    warnings = [*fleet.notes, *_assumed_points(fleet, penalty)]
    if discards is not None:
        rows = [_discard_worst(row, discards, sign) for row in rows]
    elif not any(score and score.discarded for row in rows for score in row):
        count = _unmarked_discards(fleet, rows, sign)
        rows = [_discard_worst(row, count, sign) for row in rows]
        if fleet.discards is None and len(fleet.races) > 1 and all(e.nett is None for e in fleet.entries):
            warnings.append("no score is marked as a discard, so every race counts; --discards changes that")
    boats = [Standing(entry, row, _nett(entry, row)) for entry, row in zip(fleet.entries, rows, strict=True)]
    boats = _as_published(fleet, boats, sign, warnings) if discards is None else _rank(boats, sign)
    most_discards = max(sum(bool(score and score.discarded) for score in row) for row in rows)
    return Standings(fleet, tuple(boats), most_discards, sign < 0, tuple(warnings))


def _rank_without_races(fleet: Fleet) -> Standings:
    """A table of M and σ, bare standings, or a fleet that has not raced."""
    if any(entry.rank for entry in fleet.entries):
        places = [(entry.rank, entry) for entry in sorted(fleet.entries, key=lambda e: e.rank or math.inf)]
    else:
        places = list(enumerate(sorted(fleet.entries, key=lambda e: (e.nett or 0, e.mean or 0)), 1))
    stated = all(entry.mean is not None for entry in fleet.entries)
    warnings = () if stated else ("the file has no race scores for this fleet, so it has no M, σ or H",)
    return Standings(fleet, tuple(Standing(e, (), e.nett, rank) for rank, e in places), 0, False, warnings)


def _netts_fall_with_rank(entries: Sequence[Entry]) -> bool:
    published = sorted((entry.rank, entry.nett) for entry in entries if entry.rank and entry.nett is not None)
    steps = [after - before for (_, before), (_, after) in pairwise(published)]
    return sum(step < 0 for step in steps) > 2 * sum(step > 0 for step in steps)


def _is_averaged(score: Score) -> bool:
    return score.points is None and score.code.upper().startswith(AVERAGED_PREFIXES)


def _fill_points(entry: Entry, penalty: float) -> tuple[Score | None, ...]:
    """Points for bare codes. A blank is DNC, unless a published nett has already scored it."""
    blank = Score(None, "DNC") if entry.nett is None else None
    scores = [score or blank for score in entry.scores]
    others = [penalty if s.points is None else s.points for s in scores if s and not _is_averaged(s)]
    average = int(10 * fmean(others) + 0.5 + 1e-9) / 10 if others else penalty
    return tuple(
        replace(s, points=average if _is_averaged(s) else penalty) if s and s.points is None else s
        for s in scores
    )


def _assumed_points(fleet: Fleet, penalty: float) -> list[str]:
    bare = [s for entry in fleet.entries for s in entry.scores if s and s.points is None]
    averaged = sorted({s.code for s in bare if _is_averaged(s)})
    unknown = sorted({s.code for s in bare if not _is_averaged(s) and s.code.upper() not in NON_FINISHES})
    blanks = sum(entry.scores.count(None) for entry in fleet.entries if entry.nett is None)
    notes = []
    if averaged:
        notes.append(
            f"{', '.join(averaged)} without points is scored as the boat's average in her other races"
        )
    if unknown:
        notes.append(f"{', '.join(unknown)} without points is scored {penalty:g}; write the points beside it")
    if blanks:
        notes.append(f"blank race cells ({blanks}) are scored as DNC, {penalty:g} points")
    return notes


def _discard_worst(row: Sequence[Score | None], count: int, sign: int) -> tuple[Score | None, ...]:
    """Rule A2.1: of equal worst scores the earliest goes."""
    worst = sorted((-sign * (s.points or 0), race) for race, s in enumerate(row) if s and is_excludable(s))
    dropped = {race for _, race in worst[:count]}
    return tuple(s and replace(s, discarded=race in dropped) for race, s in enumerate(row))


def _nett(entry: Entry, row: Sequence[Score | None]) -> float:
    return round(entry.carried + sum(s.points or 0 for s in row if s and not s.discarded), _DIGITS)


def _agrees(entry: Entry, nett: float | None) -> bool:
    if entry.nett is None or nett is None:
        return True
    return abs(entry.nett - nett) <= ROUNDING_POINTS * (len(entry.scores) + 1)


def _unmarked_discards(fleet: Fleet, rows: Sequence[Sequence[Score | None]], sign: int) -> int:
    """The number of discards that best explains the published netts, or else the number stated."""

    def misses(count: int) -> int:
        netts = (
            _nett(e, _discard_worst(row, count, sign)) for e, row in zip(fleet.entries, rows, strict=True)
        )
        return sum(not _agrees(entry, nett) for entry, nett in zip(fleet.entries, netts, strict=True))

    stated = min(fleet.discards or 0, len(fleet.races) - 1)
    return min([stated, *range(len(fleet.races))], key=misses) if misses(stated) else stated


def _as_published(fleet: Fleet, boats: list[Standing], sign: int, warnings: list[str]) -> list[Standing]:
    if odd := [boat for boat in boats if not _agrees(boat.entry, boat.nett)]:
        warnings.append(
            f"the published nett is not the sum of the races that count for {len(odd)} of {len(boats)} boats "
            f"({odd[0].entry.name}: {odd[0].entry.nett:g} against {odd[0].nett:g}); "
            "the published one is kept, and --discards scores afresh"
        )
    boats = [boat if boat.entry.nett is None else replace(boat, nett=boat.entry.nett) for boat in boats]
    if not any(entry.rank for entry in fleet.entries):
        return _rank(boats, sign, keep_order=fleet.listed_in_order)
    boats = [replace(boat, rank=boat.entry.rank) for boat in boats]
    boats.sort(key=lambda boat: (boat.rank is None, boat.rank or 0))
    netts = [sign * (boat.nett or 0) for boat in boats if boat.rank]
    if netts != sorted(netts):
        warnings.append(
            "the published ranks, which are kept, do not follow the netts (a medal race or finals?)"
        )
    return boats


def _rank(boats: Sequence[Standing], sign: int, keep_order: bool = False) -> list[Standing]:
    """Rank by nett, then rule A8.1 (best counting scores), then A8.2 (the last race, and so on back)."""

    def key(boat: Standing) -> tuple[float, list[float], list[float]]:
        best_first = sorted(sign * points for points in boat.points())
        last_first = [sign * points for points in reversed(boat.points(with_discards=True))]
        return sign * (boat.nett or 0), best_first, last_first

    ranked: list[Standing] = []
    for place, boat in enumerate(boats if keep_order else sorted(boats, key=key), 1):
        tied = bool(ranked) and key(ranked[-1]) == key(boat)
        ranked.append(replace(boat, rank=ranked[-1].rank if tied else place))
    return ranked
