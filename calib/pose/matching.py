"""Which of the rig file's stripes each traced stripe is, when one may be missing or false."""

from collections.abc import Iterator
from itertools import combinations, product

import numpy as np

from calib.pose.model import Unknowns
from calib.pose.problem import Tape, log_lengths_m
from calib.pose.solve import Fit
from calib.rig import Rig

Match = tuple[int | None, ...]
"""For each traced stripe, its index in the rig file."""
Ranking = list[tuple[float, Match]]

SLACK = 0.02
"""Added to every length's sigma, as a share: a fit without the tape is too far off to be quite linear."""
_ANY_LENGTH = 0.4
"""The scatter of a length that belongs to no traced stripe, as a share."""


def tape_of(rig: Rig, match: Match) -> Tape:
    """The rig file's lengths in the order of the traced stripes."""
    stripes = [None if index is None else rig.stripes[index] for index in match]
    heights = np.array([stripe and (stripe.height_m or None) for stripe in stripes], float)
    girths = np.array([stripe and stripe.girth_m for stripe in stripes], float)
    return Tape(heights, girths, rig.luff_m or np.nan, rig.foot_m or np.nan, rig.told)


def has_lengths(rig: Rig) -> bool:
    return bool(np.isfinite(tape_of(rig, tuple(range(len(rig.stripes)))).lengths_m).any())


def _in_order(traced: int, listed: int) -> Iterator[Match]:
    """Every match that keeps the order and pairs all the stripes that it can."""
    pairs = min(traced, listed)
    for seen, taped in product(combinations(range(traced), pairs), combinations(range(listed), pairs)):
        yield tuple(map(dict(zip(seen, taped, strict=True)).get, range(traced)))


def ranked_matches(untaped: Fit, rig: Rig) -> Ranking:
    """Matches with their −2 ln likelihood under a fit made without the tape, the likeliest first."""
    vector, count = untaped.guess.vector, untaped.problem.sightings.count
    lengths = log_lengths_m(Unknowns(np.vstack([vector, vector + 0.01 * untaped.root.T])))
    slopes = (lengths[1:] - lengths[0]) / 0.01
    # The scale is left free, so that marks at another distance cannot move a stripe.
    covariance = slopes.T @ slopes + SLACK**2 * np.eye(lengths.shape[1]) + 1.0
    ranked = []
    for match in _in_order(count, len(rig.stripes)):
        off = np.log(tape_of(rig, match).lengths_m) - lengths[0]
        known = np.isfinite(off)
        block = covariance[np.ix_(known, known)]
        misfit = (
            off[known] @ np.linalg.solve(block, off[known]) + np.linalg.slogdet(block / _ANY_LENGTH**2)[1]
        )
        ranked.append((float(misfit), match))
    return sorted(ranked, key=lambda entry: entry[0])
