"""The fits that explain a photo: which sail, seen from where, and whether the rig file belongs to it."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from calib.matching import Match, ranked_matches, tape_of
from calib.priors import Optics, Stance
from calib.problem import Problem, Tape
from calib.rig import Rig
from calib.sightings import Sightings
from calib.solve import Fit, finished, rough_fit
from vision.types import Sail

RigUse = Literal["none", "fits", "unmatched", "contradicted"]
"""No lengths; all is well; its stripes could not be told apart; or it was set aside."""

JIB_CHARGE = 3.0
"""In χ²: of sails photographed from the foot and not named, about one in five is taken to be a jib."""
HOPELESS = 30.0
"""A rough fit that costs this much more than the best is not finished."""
CLEAR = 6.0
"""The lead in χ² that settles which stripe is which: odds of 20 to 1."""
ROUGH_TAPE, WRONG_TAPE = 8.0, 32.0
"""Factors on the tape's sigmas: lengths out by a percent or so, and by several."""


class NoPose(Exception):
    """No sail and camera make a picture like this one."""


@dataclass(frozen=True)
class Pose:
    """The fits that explain a photo, the likeliest first, and their probabilities."""

    fits: tuple[Fit, ...]
    shares: tuple[float, ...]
    match: Match
    rig_use: RigUse = "none"

    @property
    def best(self) -> Fit:
        return self.fits[0]

    def share_of(self, stance: Stance) -> float:
        return sum(
            share for fit, share in zip(self.fits, self.shares, strict=True) if fit.problem.stance == stance
        )


def _cost(fit: Fit) -> float:
    return fit.cost + JIB_CHARGE * (fit.problem.sail == "jib")


def _attempt(problems: list[Problem], tape: Tape, match: Match) -> Pose | None:
    try:
        with np.errstate(all="ignore"):
            rough = [rough_fit(replace(problem, tape=tape)) for problem in problems]
            least = min(map(_cost, rough))
            # Where even the best is poor, some fact is wrong and the rough costs say little.
            margin = HOPELESS + min(fit.misfits @ fit.misfits for fit in rough)
            fits = [finished(fit) for fit in rough if _cost(fit) < least + margin]
            fits = sorted((fit for fit in fits if fit.settled and np.isfinite(fit.cost)), key=_cost)
    except np.linalg.LinAlgError:
        return None
    odds = np.exp([(_cost(fits[0]) - _cost(fit)) / 2 for fit in fits])
    return Pose(tuple(fits), tuple(odds / odds.sum()), match) if fits else None


def _contradicts(fit: Fit) -> bool:
    """Whether more is wrong with the tape than one slip."""
    doubts = fit.doubts
    slips = sum(
        fault.kind in ("height", "girth", "luff", "foot", "log_mark") and width >= ROUGH_TAPE
        for fault, width in doubts.widths.items()
    )
    return doubts.width("tape") >= WRONG_TAPE or slips + (doubts.width("tape") >= ROUGH_TAPE) > 1


def _with_rig(problems: list[Problem], rig: Rig, match: Match, use: RigUse) -> Pose | None:
    pose = _attempt(problems, tape_of(rig, match), match)
    return replace(pose, rig_use=use) if pose and not _contradicts(pose.best) else None


def find_pose(sightings: Sightings, optics: Optics, rig: Rig, sail: Sail | None, mark_m: float) -> Pose:
    """Fit everything that is known. Raises NoPose."""
    count, blank = sightings.count, Tape.blank(sightings.count)
    from_foot = sightings.view == "foot"
    stances: tuple[Stance, ...] = ("foot",) if from_foot else ("windward", "leeward")
    sails: tuple[Sail, ...] = (sail,) if sail else ("main", "jib") if from_foot else ("main",)
    problems = [
        Problem(sightings, blank, mark_m, kind, stance, optics) for kind in sails for stance in stances
    ]
    unmatched: Match = (None,) * count
    plain = tuple(range(count)) if len(rig.stripes) == count else unmatched
    taped = bool(np.isfinite(tape_of(rig, tuple(range(len(rig.stripes)))).lengths_m).any())
    if taped and len(rig.stripes) in (0, count) and (pose := _with_rig(problems, rig, plain, "fits")):
        return pose
    untaped = _attempt(problems, blank, unmatched if taped else plain)
    if untaped is None:
        raise NoPose
    if not taped:
        return untaped
    if rig.stripes:
        (least, match), *others = ranked_matches(untaped.best, rig)
        # A stripe keeps its number only if every likely match gives it the same one.
        likely = [other for cost, other in others if cost < least + CLEAR]
        agreed = tuple(
            index if all(other[at] == index for other in likely) else None for at, index in enumerate(match)
        )
        use: RigUse = "fits" if agreed == match else "unmatched"
        # Among as many stripes as are listed, one false and one missing is believed only of a clear match.
        if (len(rig.stripes) != count or (use == "fits" and match != plain)) and (
            pose := _with_rig(problems, rig, agreed, use)
        ):
            return pose
    return replace(untaped, rig_use="contradicted")
