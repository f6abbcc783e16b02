"""The fit in words: what the figures rest on, and what the user should check."""

import numpy as np

from calib.doubt import Fault
from calib.pose import ROUGH_TAPE
from calib.rig import Rig
from calib.shape import Shape
from calib.sightings import CORNERS

DISTRUSTED = 8.0
"""A fact whose sigma had to be widened this much no longer counts as one that the figures rest on."""
REEF = 0.07
"""In luff lengths: a foot this far above the rig file's tack has been reefed."""

_STRIPE_FAULTS = {
    "mark": "its scale mark disagrees with the rest and was given little weight; check it in the overlay",
    "luff end": "its luff end disagrees with the rest, so its error bars are wider; check it in the overlay",
    "leech end": "its leech end disagrees with the rest, so its error bars are wider; check it in the overlay",
    "height": "height_m in the rig file disagrees with the photo and was given little weight; measure it again",
    "girth": "girth_m in the rig file disagrees with the photo and was given little weight; measure it again, and check the stripe's ends in the overlay",
    "outline": "its length or angle is unlike the others'; check in the overlay that it is a whole draft stripe",
    "section": "its curve is unlike a sail's; check in the overlay that it is a draft stripe",
}
_SAIL_FAULTS = {
    "head": "the head was not found where the rest puts it, and was given little weight; check it in the overlay",
    "tack": "the tack was not found where the rest puts it, and was given little weight; check it in the overlay, and that the sail is not reefed",
    "clew": "the clew was not found where the rest puts it, and was given little weight; check it in the overlay",
    "line": "the traced luff disagrees with the stripes' ends and was given little weight; check it in the overlay",
    "luff": "luff_m in the rig file disagrees with the photo and was given little weight; measure it again, and check that the sail is not reefed",
    "foot": "foot_m in the rig file disagrees with the photo and was given little weight; measure it again",
    "tape": "the rig file fits the photo only roughly, so the error bars are wider; check that it is this sail's",
    "marks": "the scale marks disagree with each other or with the rig file, and were given little weight; check them in the overlay",
    "tilt": "the stripes do not lie in parallel planes, so the error bars are wider; check that they are taped parallel to the foot",
}
_OTHER_LENS = "the photo does not fit the focal length that came with it, which was fitted instead; it may have been cropped or zoomed, so use the original"


def stripe_number(shape: Shape, stripe: int) -> int:
    """As the user counts it: by the rig file where that is sure, else from the lowest found."""
    match = shape.pose.match
    index = match[stripe]
    return (stripe if index is None or None in match else index) + 1


def _trusted(shape: Shape, kind: str, known: np.ndarray, group: str) -> int:
    """How many of the stripes' facts of one kind count."""
    doubts = shape.pose.best.doubts
    return sum(doubts.width(kind, int(at)) * doubts.width(group) < DISTRUSTED for at in np.flatnonzero(known))


def _counted(count: int, noun: str) -> list[str]:
    return [f"{count} {noun}{'s' * (count > 1)}"] * (count > 0)


def rests_on(shape: Shape, focal_source: str) -> tuple[str, ...]:
    """The facts that the pose was fitted to, then what was assumed."""
    fit = shape.pose.best
    problem, sightings, tape = fit.problem, fit.problem.sightings, fit.problem.tape
    facts = _counted(sightings.count, "stripe")
    if shape.geometry == "picture" and problem.stance == "foot":
        return (*facts, "assumed: the camera looked square at the stripes")
    facts += _counted(_trusted(shape, "height", np.isfinite(tape.heights_m), ""), "taped height")
    facts += _counted(_trusted(shape, "girth", np.isfinite(tape.girths_m), ""), "taped girth")
    facts += _counted(_trusted(shape, "mark", np.isfinite(sightings.mark_sigmas), "marks"), "scale mark")
    singles = {
        "luff": ("taped luff", np.isfinite(tape.luff_m)),
        "foot": ("taped foot", np.isfinite(tape.foot_m)),
        "line": ("luff line", np.isfinite(sightings.line_sigma)),
        **{corner: (corner, sightings.saw(corner)) for corner in CORNERS},
    }
    facts += [
        name for kind, (name, known) in singles.items() if known and fit.doubts.width(kind) < DISTRUSTED
    ]
    focal = "assumed: focal length" if focal_source == "assumed" else f"focal length from {focal_source}"
    facts.append("focal length fitted" if focal_is_fitted(shape) else focal)
    place = "under the foot" if problem.stance == "foot" else f"to {problem.stance}"
    return (
        *facts,
        "assumed: stripes in parallel planes",
        f"assumed: a {problem.sail} of usual proportions, seen from {place}",
    )


def focal_is_fitted(shape: Shape) -> bool:
    """Whether the photo says more about the focal length than was known beforehand."""
    focal = shape.figures["focal"]
    return _lens_misfits(shape) or bool(
        focal.sigma < 0.5 * shape.pose.best.problem.optics.focal_share * focal.value
    )


def _lens_misfits(shape: Shape) -> bool:
    doubts = shape.pose.best.doubts
    return max(doubts.width("log_focal"), doubts.width("crop")) > 2


def _fault_warning(shape: Shape, fault: Fault, width: float) -> str | None:
    if fault.stripe is not None:
        least = 2 if fault.kind in ("outline", "section") else DISTRUSTED
        return (
            f"stripe {stripe_number(shape, fault.stripe)}: {_STRIPE_FAULTS[fault.kind]}"
            if width >= least
            else None
        )
    return _SAIL_FAULTS.get(fault.kind) if width >= ROUGH_TAPE else None


def _rig_warnings(shape: Shape, rig: Rig) -> list[str]:
    pose, found, listed = shape.pose, len(shape.sections), len(rig.stripes)
    counts = f"the rig file lists {listed} stripe{'s' * (listed > 1)} and {found} {'was' if found == 1 else 'were'} found"
    if pose.rig_use == "contradicted":
        differ = f" ({counts})" if listed not in (0, found) else ""
        return [
            f"the rig file contradicts the photo{differ} and was not used; check that it is this sail's, that the sail is not reefed, and that every length is in metres"
        ]
    if pose.rig_use == "unmatched":
        return [f"{counts}; the photo does not show which is which, so not all their lengths were used"]
    warnings = []
    if listed and pose.rig_use == "fits":
        if missing := [str(index + 1) for index in range(listed) if index not in pose.match]:
            warnings.append(f"{counts}; its stripe {', '.join(missing)} is missing from the photo")
        if extra := [str(at + 1) for at, index in enumerate(pose.match) if index is None]:
            warnings.append(
                f"{counts}; it has none like stripe {', '.join(extra)} of the photo, so check that one in the overlay"
            )
    elif listed not in (0, found):
        warnings.append(f"{counts}; check the overlay")
    if (
        pose.rig_use == "fits"
        and pose.best.problem.stance == "foot"
        and pose.best.cameras.position[0, 2] > REEF
    ):
        rise_m = pose.best.cameras.position[0, 2] * shape.figures["luff_m"].value
        warnings.append(
            f"the rig file puts the camera {rise_m:.1f} m above the tack; if the sail is reefed, heights and bend are those of the full sail and need a rig file for the reef"
        )
    return warnings


def _scale_warnings(shape: Shape) -> list[str]:
    fit = shape.pose.best
    if shape.geometry == "picture":
        read = "with no scale marks and no rig file that fits, the percentages are read off the picture and there are no metres; perspective is in their error bars"
        return [read] if fit.problem.stance == "foot" else []
    mark_m, ratio = fit.problem.mark_m, np.exp(fit.unknowns["log_mark"])
    if shape.geometry == "rig" and abs(ratio - 1) > 0.04:
        return [
            f"by the rig file the scale marks are {mark_m * ratio:.2f} m from the leech, not {mark_m:g} m; check mark_m, that the file is this sail's, and that every length is in metres"
        ]
    if (
        shape.geometry == "marks"
        and _trusted(shape, "mark", np.isfinite(fit.problem.sightings.mark_sigmas), "") == 1
    ):
        return [
            f"every length rests on one scale mark, taken to be {mark_m:g} m from the leech; check it in the overlay"
        ]
    return []


def warnings_of(shape: Shape, rig: Rig) -> list[str]:
    """What the fit found amiss, each with its likely cause."""
    fit = shape.pose.best
    warnings = _rig_warnings(shape, rig) + _scale_warnings(shape)
    warnings += filter(None, (_fault_warning(shape, *doubt) for doubt in fit.doubts.widths.items()))
    if _lens_misfits(shape) and shape.geometry != "picture":
        warnings.append(_OTHER_LENS)
    if fit.doubts.width("barrel") >= DISTRUSTED:
        warnings.append("the lens seems to bend straight lines; run 'sailgauge calibrate' and pass --camera")
    return warnings
