"""The pose of a photo, and whether the rig file and the stated lens belong to it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Literal

import numpy as np

from calib.pose.matching import Match, Ranking, has_lengths, ranked_matches, tape_of
from calib.pose.observations import Sightings
from calib.pose.priors import Optics, Stance
from calib.pose.problem import Problem, Tape
from calib.pose.search import cost_of, likely_fits
from calib.pose.solve import Fit
from calib.rig import DEFAULT_MARK_M, Rig
from vision.types import Sail

RigUse = Literal["none", "fits", "unmatched", "contradicted"]
"""No lengths; all is well; its stripes could not be told apart; or it was set aside."""

FEW_DOUBTS = 9.0
"""In χ²: the charge of a usual doubt and a common one."""
CLEAR = 6.0
"""The lead in χ² that settles which stripe is which: odds of 20 to 1."""
CLEAR_WITH_ANY_LENS, KNOWN_LENS = 14.0, 0.15
"""The same from the foot, if the focal length's sigma is a larger share. Zoomed in or cropped, the upper
stripes look just like the lower ones, and in painted photos a smaller lead was wrong half the time."""
WORTH_FITTING, MOST_MATCHES = 30.0, 6
"""So many matches within this χ² are then fitted in full, as each needs quite another lens."""
ROUGH_TAPE, WRONG_TAPE = 8.0, 32.0
"""Factors on the tape's sigmas: lengths out by a percent or so, and by several."""
MARK_CONFLICT = 0.06
LONGEST_LUFF_M = 100.0
OTHER_LENS_CHARGE = 10.0
"""In χ²: about one photo in 150 is taken to carry a focal length that has nothing to do with it."""

_TAPE_FAULTS = ("height", "girth", "unlisted", "luff", "foot", "tape")


class NoPose(Exception):
    """No sail and camera make a picture like this one."""


@dataclass(frozen=True)
class Pose:
    """The fits that explain a photo, the likeliest first, and their probabilities."""

    fits: tuple[Fit, ...]
    shares: tuple[float, ...]
    match: Match
    rig_use: RigUse = "none"
    lens_set_aside: bool = False
    """The focal length that came with the photo did not fit, and any usual one was allowed."""

    @property
    def best(self) -> Fit:
        return self.fits[0]

    def missing(self, listed: int) -> list[int]:
        """Which of the rig file's stripes are surely not in the photo."""
        return [index for index in range(listed) if index not in self.match and self.rig_use == "fits"]

    def share_of(self, stance: Stance) -> float:
        return sum(
            share for fit, share in zip(self.fits, self.shares, strict=True) if fit.problem.stance == stance
        )


def _attempt(problems: list[Problem], tape: Tape, match: Match) -> Pose | None:
    try:
        with np.errstate(all="ignore"):
            fits = likely_fits([replace(problem, tape=tape) for problem in problems])
    except np.linalg.LinAlgError:
        return None
    odds = np.exp([(cost_of(fits[0]) - cost_of(fit)) / 2 for fit in fits])
    return Pose(tuple(fits), tuple(odds / odds.sum()), match) if fits else None


def _contradicts(fit: Fit) -> bool:
    """Whether more is wrong with the tape than one slip, or one other cause, would explain."""
    doubts = fit.doubts
    slips = sum(fault.kind in _TAPE_FAULTS and width >= ROUGH_TAPE for fault, width in doubts.widths.items())
    excuses = lens_misfits(fit) + (doubts.width("tilt") >= ROUGH_TAPE) + (mark_conflict(fit) > 0)
    too_tall = np.exp(fit.unknowns["log_luff"]) > LONGEST_LUFF_M
    return bool(too_tall or doubts.width("tape") >= WRONG_TAPE or slips + excuses > 1)


def lens_misfits(fit: Fit) -> bool:
    """Whether the photo contradicts the focal length or the centre that came with it."""
    return max(fit.doubts.width("log_focal"), fit.doubts.width("crop")) > 2


def mark_conflict(fit: Fit) -> float:
    """How far the marks, taken together, contradict the tape's scale, as a logarithm; 0 if they do not."""
    conflict = abs(float(fit.unknowns["log_mark"]))
    return conflict if conflict > MARK_CONFLICT else 0.0


def _with_rig(problems: list[Problem], rig: Rig, match: Match) -> Pose | None:
    return _attempt(problems, tape_of(rig, match), match)


def _accepted(pose: Pose | None, use: RigUse) -> Pose | None:
    return replace(pose, rig_use=use) if pose and not _contradicts(pose.best) else None


def _refitted(ranked: Ranking, fitted: Callable[[Match], Pose | None]) -> Ranking:
    near = [match for cost, match in ranked[:MOST_MATCHES] if cost < ranked[0][0] + WORTH_FITTING]
    if len(near) < 2:
        return ranked
    refitted = [(cost_of(pose.best), pose.match) for pose in map(fitted, near) if pose]
    return sorted(refitted, key=lambda entry: entry[0]) if len(refitted) == len(near) else ranked


def _rematched(problems: list[Problem], rig: Rig, untaped: Fit) -> Pose | None:
    """With fewer or more stripes than the rig file lists. One keeps its number only if that is clear."""
    fitted = cache(partial(_with_rig, problems, rig))
    ranked, clear = ranked_matches(untaped, rig), CLEAR
    if untaped.problem.stance == "foot" and untaped.problem.optics.focal_share > KNOWN_LENS:
        ranked, clear = _refitted(ranked, fitted), CLEAR_WITH_ANY_LENS
    (least, best), *others = ranked
    likely = [match for cost, match in others if cost < least + clear]
    agreed = tuple(
        index if all(match[at] == index for match in likely) else None for at, index in enumerate(best)
    )
    return _accepted(fitted(agreed), "fits" if agreed == best else "unmatched")


def _untaped(problems: list[Problem], match: Match) -> Pose:
    """The fit to the photo alone; failing that, to its stripes alone."""
    blank = problems[0].tape
    bare = [replace(problem, sightings=problem.sightings.stripes_alone()) for problem in problems]
    pose = _attempt(problems, blank, match) or _attempt(bare, blank, match)
    if pose is None:
        raise NoPose
    return pose


def _under_rig(problems: list[Problem], rig: Rig) -> Pose:
    """The fit to the photo and as much of the rig file as agrees with it."""
    count = problems[0].sightings.count
    unmatched = (None,) * count
    plain = tuple(range(count)) if len(rig.stripes) == count else unmatched
    if not has_lengths(rig):
        return _untaped(problems, plain)
    untaped = None if len(rig.stripes) in (0, count) else _untaped(problems, unmatched)
    if untaped:
        pose = _rematched(problems, rig, untaped.best)
    else:
        pose = _accepted(_with_rig(problems, rig, plain), "fits")
    if pose:
        return pose
    if any(rig.told):
        # The user's own word is never set aside; what is wrong with it is doubted and named.
        pose = _with_rig(problems, rig.told_alone(), unmatched)
        if pose and not rig.has_file_lengths:
            return replace(pose, rig_use="fits")
    return replace(pose or untaped or _untaped(problems, unmatched), rig_use="contradicted")


def _troubled(pose: Pose) -> bool:
    return (
        pose.rig_use == "contradicted" or lens_misfits(pose.best) or pose.best.doubts.charge > 2 * FEW_DOUBTS
    )


def _with_any_lens(problems: list[Problem], rig: Rig, any_lens: Optics, first: Pose | None) -> Pose | None:
    """The fit that ignores the photo's focal length, if that explains the photo and `first` does not."""
    try:
        pose = _under_rig([replace(problem, optics=any_lens) for problem in problems], rig)
    except NoPose:
        return None
    stated, fit = problems[0].optics, pose.best
    off = abs(fit.unknowns["log_focal"] - np.log(stated.focal))
    if first is None or (first.rig_use, pose.rig_use) == ("contradicted", "fits"):
        better = pose.best.doubts.charge <= 2 * FEW_DOUBTS or first is None
    else:
        better = first.rig_use == pose.rig_use and cost_of(fit) + OTHER_LENS_CHARGE < cost_of(first.best)
    return replace(pose, lens_set_aside=True) if better and off > 3 * stated.focal_share else None


def find_pose(
    sightings: Sightings,
    optics: Optics,
    rig: Rig,
    sail: Sail | None,
    heel_deg: float | None = None,
    any_lens: Optics | None = None,
) -> Pose:
    """Fit everything that is known. `any_lens` is tried where `optics` fits badly. Raises NoPose."""
    from_foot = sightings.view == "foot"
    stances: tuple[Stance, ...] = ("foot",) if from_foot else ("windward", "leeward")
    sails: tuple[Sail, ...] = (sail,) if sail else ("main", "jib") if from_foot else ("main",)
    blank, mark_m = Tape.blank(sightings.count), rig.mark_m or DEFAULT_MARK_M
    problems = [
        Problem(sightings, blank, mark_m, kind, stance, optics, heel_deg)
        for kind in sails
        for stance in stances
    ]
    pose = None
    with suppress(NoPose):
        pose = _under_rig(problems, rig)
    if any_lens and (pose is None or _troubled(pose)):
        pose = _with_any_lens(problems, rig, any_lens, pose) or pose
    if pose is None:
        raise NoPose
    return pose
