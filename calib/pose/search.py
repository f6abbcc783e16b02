"""The search for every sail and camera that explains one set of facts, from several starts."""

from dataclasses import replace

import numpy as np

from calib.pose.model import Cameras, Unknowns
from calib.pose.outliers import USUAL
from calib.pose.priors import bearings
from calib.pose.problem import Problem
from calib.pose.solve import Fit, finished, rough_fit

JIB_CHARGE = 3.0
"""In χ²: of sails photographed from the foot and not named, about one in five is taken to be a jib."""
HOPELESS = 12.0
"""In χ²: a fit that will cost this much more than the best is not finished."""
OFF_THE_BEAM = np.radians(50)
"""A view from ahead looks much like one from astern, so the search starts from each of these as well."""
NEAR_THE_BEAM = np.radians(35)
"""Unless the first fit is of a main, surely within this, and doubts little. From leeward and ahead, a jib
passes for a flat one seen from abeam to windward."""
SEEN_CHARGE, MOST_SEEN, HIDING_BEARINGS = 2.0, 3, np.radians([10, 30])
"""In χ², for each of so many ends that are in sight where the other sail would mostly hide them, as it starts
to between these angles off the beam. Painted boats show them from a seventh as many such views."""


def cost_of(fit: Fit) -> float:
    return fit.cost + JIB_CHARGE * (fit.problem.sail == "jib") + _seen_charge(fit)


def _seen_charge(fit: Fit) -> float:
    """A sail from windward and astern looks much like one from leeward and ahead. But from the first a jib's
    leech is behind the main, and from the second a main's luff is behind the jib."""
    stance, jib = fit.problem.stance, fit.problem.sail == "jib"
    if stance != ("windward" if jib else "leeward"):
        return 0.0
    aft = bearings(stance, fit.cameras.position)[0]
    seen = np.isfinite(fit.problem.sightings.end_sigmas[:, -1 if jib else 0]).sum()
    return float(
        SEEN_CHARGE * min(seen, MOST_SEEN) * np.interp(aft if jib else -aft, HIDING_BEARINGS, (0, 1))
    )


def _finished(problems: list[Problem], fits: list[Fit]) -> list[Fit]:
    """`fits`, and those of these problems that settle and are neither hopeless nor the same again."""
    rough, fits = sorted(map(rough_fit, problems), key=cost_of), list(fits)
    for start in rough:
        # Where the likeliest needed doubts, some fact is wrong and the rough costs say little. One that is
        # still falling may fall as far again.
        behind = cost_of(start) - start.promise - cost_of(rough[0])
        if fits and fits[0].doubts.charge < USUAL and behind > HOPELESS:
            continue
        if any(_alike(start, fit) for fit in fits):
            continue
        fit = finished(start, min(map(cost_of, fits), default=np.inf) + HOPELESS)
        if fit and np.isfinite(fit.cost):
            twins = [other for other in fits if _alike(fit, other)]
            fits = [*(other for other in fits if not _alike(fit, other)), min([fit, *twins], key=cost_of)]
    return sorted(fits, key=cost_of)


def bearing_of(fit: Fit) -> tuple[float, float]:
    """A side photo's angle aft of the beam, and its sigma, in radians."""
    nudged = Unknowns(fit.guess.vector + 1e-4 * np.vstack([0 * fit.guess.vector, fit.root.T]))
    found = bearings(fit.problem.stance, Cameras.of(nudged, fit.guess.start_from_sail).position)
    return float(found[0]), float(np.linalg.norm(found[1:] - found[0]) / 1e-4)


def _alike(fit: Fit, other: Fit) -> bool:
    """Whether two searches have led to one camera."""
    if (fit.problem.stance, fit.problem.sail) != (other.problem.stance, other.problem.sail):
        return False
    bearing, sigma = bearing_of(other)
    return abs(bearing_of(fit)[0] - bearing) < sigma


def likely_fits(problems: list[Problem]) -> list[Fit]:
    """The fits that explain the photo, the likeliest first."""
    fits = _finished(problems, [])
    if problems[0].stance == "foot":
        return fits
    if fits and fits[0].doubts.charge < USUAL and problems[0].sail == "main":
        bearing, sigma = bearing_of(fits[0])
        if abs(bearing) + 2 * sigma < NEAR_THE_BEAM:
            return fits
    starts = (OFF_THE_BEAM, -OFF_THE_BEAM)
    return _finished([replace(each, start_bearing=start) for each in problems for start in starts], fits)
