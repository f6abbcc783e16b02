"""The facts and assumptions that a photo's figures rest on, in words."""

import numpy as np

from calib.pose.candidates import lens_misfits
from calib.pose.observations import CORNERS
from calib.pose.priors import ANY_HEEL_SIGMA_DEG, USUAL_HEEL_DEG
from calib.shape.fit import Shape

DISTRUSTED = 8.0
"""A fact whose sigma had to be widened this much is not one that the figures rest on, and gets a warning."""

_ANY_HEEL = f"assumed: a heel of {USUAL_HEEL_DEG:g}° ± {ANY_HEEL_SIGMA_DEG:g}°"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def trusted(shape: Shape, kind: str) -> int:
    """How many of the stripes' heights, girths or marks count."""
    problem, doubts = shape.pose.best.problem, shape.pose.best.doubts
    known = {
        "height": problem.tape.heights_m,
        "girth": problem.tape.girths_m,
        "mark": problem.sightings.mark_sigmas,
    }
    faults = (kind,) if kind == "mark" else (kind, "unlisted")
    stripes = np.flatnonzero(np.isfinite(known[kind])).tolist()
    return sum(all(doubts.width(fault, at) < DISTRUSTED for fault in faults) for at in stripes)


def uses_horizon(shape: Shape) -> bool:
    fit = shape.pose.best
    return bool(np.isfinite(fit.problem.sightings.horizon_sigma) and fit.doubts.width("horizon") < DISTRUSTED)


def lens_is_doubted(shape: Shape) -> bool:
    return shape.pose.lens_set_aside or lens_misfits(shape.pose.best)


def focal_is_fitted(shape: Shape) -> bool:
    """Whether the photo says more about the focal length than was known beforehand."""
    fit, focal = shape.pose.best, shape.figures["focal"]
    surer = focal.sigma < 0.5 * fit.problem.optics.focal_share * focal.value
    return shape.geometry != "picture" and bool(surer or lens_is_doubted(shape))


def rests_on(shape: Shape, focal_source: str) -> tuple[str, ...]:
    """The facts that the pose was fitted to, then what was assumed."""
    problem, doubts = shape.pose.best.problem, shape.pose.best.doubts
    sightings, tape = problem.sightings, problem.tape
    facts = [counted(sightings.count, "stripe")]
    if shape.read_off:
        return (*facts, "assumed: the camera looked square at the stripes")
    nouns = {"height": "taped height", "girth": "taped girth", "mark": "scale mark"}
    facts += [counted(count, noun) for kind, noun in nouns.items() if (count := trusted(shape, kind))]
    singles = {
        "luff": ("given luff" if tape.told[0] else "taped luff", np.isfinite(tape.luff_m)),
        "foot": ("given foot" if tape.told[1] else "taped foot", np.isfinite(tape.foot_m)),
        "heel": ("given heel", problem.heel_deg is not None and not shape.from_foot),
        "horizon": ("horizon", np.isfinite(sightings.horizon_sigma)),
        "line": ("luff line", np.isfinite(sightings.line_sigma)),
        **{corner: (corner, sightings.saw(corner)) for corner in CORNERS},
    }
    facts += [name for kind, (name, known) in singles.items() if known and doubts.width(kind) < DISTRUSTED]
    focal = "assumed: focal length" if focal_source == "assumed" else f"focal length from {focal_source}"
    place = "under the foot" if shape.from_foot else problem.stance
    return (
        *facts,
        "focal length fitted" if focal_is_fitted(shape) else focal,
        *[_ANY_HEEL] * (problem.heel_deg is None and not shape.from_foot),
        "assumed: stripes in parallel planes",
        f"assumed: a {problem.sail} of usual proportions, seen from {place}",
    )
