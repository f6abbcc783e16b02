"""The fit in words: what the user should check, and why."""

import numpy as np

from calib.pose.candidates import mark_conflict
from calib.rig import DEFAULT_MARK_M, Rig
from calib.shape.basis import DISTRUSTED, counted, lens_is_doubted, trusted
from calib.shape.fit import Shape
from calib.shape.withheld import SECTIONAL, heel_would_help, stripe_verdict, why_no_bend

REEF = 0.07
"""In luff lengths: a foot this far above the rig file's tack has been reefed."""
CLOSEST_STRIPES = 0.01
"""In luff lengths."""
AFTMOST_DRAFT_PCT = 55.0
ODD_DRAFT_PCT = 7.0
WRONG_BEND_SIGMAS = 3.0
PLAIN_GAP = 0.02
"""Of the longest chord. At the luff, so wide a gap takes about a third of a point off a camber."""
MARKED_GAP = 0.005
"""At the leech, where marks give the scale: about a twentieth of their distance from it."""
SMALLEST_LUFF_M = 5.0
"""Of a keelboat. Draft ticks that pass for scale marks at the usual distance make a sail smaller."""
ROOM_FOR_STRIPE = 1.55
"""Stripes part the luff about evenly. A part so much longer than the others may hold one that was missed."""

_LOOK = "check it in the overlay"
_ASIDE = "disagrees with the rest and was given little weight"
_WIDER = "so the error bars are wider"
_UNREEFED = "that the sail is not reefed"
_THIS_SAIL = "that the rig file is this sail's"
_EVERY_LENGTH = "give each stripe's height_m and girth_m"
_EVERY_STRIPE = "get them all in the frame, and add or delete a stripe in 'sailgauge review'"
_FAULTS = {
    "mark": f"its scale mark {_ASIDE}; {_LOOK}",
    "luff end": f"its luff end {_ASIDE}; {_LOOK}",
    "leech end": f"its leech end {_ASIDE}; {_LOOK}",
    "height": f"its height_m in the rig file {_ASIDE}; measure it again",
    "girth": f"its girth_m in the rig file {_ASIDE}; measure it again, and check its ends in the overlay",
    "unlisted": f"it is not the stripe that the rig file describes, and may be a batten or a seam; {_LOOK}",
    "outline": f"its length or angle is unlike the others', so it may not be a whole draft stripe; {_LOOK}",
    "fullness": f"its depth is unlike the others', so it may not be a draft stripe; {_LOOK}",
    "form": f"its curve is unlike a sail's section, so the line may have left its tape; {_LOOK}",
    "ends": f"the stripes' ends disagree with the rest, so some may not be draft stripes; {_LOOK}",
    "head": f"the head that was found {_ASIDE}; {_LOOK}",
    "tack": f"the tack that was found {_ASIDE}; {_LOOK}, and {_UNREEFED}",
    "clew": f"the clew that was found {_ASIDE}; {_LOOK}",
    "line": f"the traced luff {_ASIDE}; {_LOOK}",
    "marks": f"every scale mark {_ASIDE}; check them in the overlay, and check mark_m",
    "luff": f"the luff's length (--luff or luff_m) {_ASIDE}; measure it again, and check {_UNREEFED}",
    "foot": f"the foot's length (--foot or foot_m) {_ASIDE}; measure it again",
    "tape": f"the given lengths fit the photo only roughly, {_WIDER}; check that they are this sail's",
    "tilt": f"the stripes do not seem parallel, {_WIDER}; check their taping, and the given lengths",
    "heel": f"the heel {_ASIDE}; check that it is the heel at the moment of the photo",
    "barrel": "the lens seems to bend straight lines; run 'sailgauge calibrate' and pass --camera",
}
_ALWAYS_TOLD = ("outline", "fullness", "form")
_OTHER_LENS = (
    "the photo does not fit the focal length that came with it, so that was fitted; "
    "check that the photo has not been cropped, resized or zoomed"
)
_NO_HEEL = (
    "depth from the side rests on the heel, which was not given, so its error bars are wide; "
    "--heel narrows them"
)
_BENDS_AS_A_MAST = "the luff bows forward like a mast, but the sail was measured as a jib; check --sail"
_SAGS_AS_A_STAY = "the luff sags aft like a stay, but the sail was measured as a main; check --sail"
_TOLD_ASIDE = (
    "--luff or --foot contradicts the photo and was not used; check them and the overlay, "
    "and take the photo from under the foot or from abeam"
)
_READ_OFF = (
    "with no scale there are no metres, and the percentages are read off the picture; "
    "give --luff and --foot for metres and ξ"
)


def rig_warning(shape: Shape, rig: Rig) -> str | None:
    """Why the rig file, or some stripe of it or of the photo, was left out."""
    pose, found, listed = shape.pose, len(shape.sections), len(rig.stripes)
    differ = listed not in (0, found)
    counts = f"the rig file lists {counted(listed, 'stripe')} and the photo shows {found}"
    if pose.rig_use == "contradicted" and not rig.has_file_lengths:
        return _TOLD_ASIDE
    if pose.rig_use == "contradicted":
        return (
            f"the rig file contradicts the photo{f' ({counts})' * differ} and was not used; "
            f"check that it is this sail's, {_UNREEFED}, and that every length is in metres"
        )
    if not differ:
        return None
    if pose.rig_use != "fits":
        taped = all(stripe.height_m and stripe.girth_m for stripe in rig.stripes)
        return f"{counts}, and it cannot be told which is which; {_EVERY_STRIPE if taped else _EVERY_LENGTH}"
    if missing := pose.missing(listed):
        return f"{counts}; not found: stripe {', '.join(str(index + 1) for index in missing)}"
    extra = ", ".join(str(at + 1) for at, index in enumerate(pose.match) if index is None)
    return f"{counts}; not in the file: stripe {extra} from the foot, so {_LOOK}"


def _reef_warning(shape: Shape) -> str | None:
    fit = shape.pose.best
    rise = fit.cameras.position[0, 2]
    if not (shape.from_foot and np.isfinite(fit.problem.tape.heights_m).any() and rise > REEF):
        return None
    return (
        f"the rig file puts the camera {rise * shape.figures['luff_m'].value:.1f} m above the tack; if the "
        "sail is reefed, heights and bend are wrong without a rig file for that reef"
    )


def _scale_warning(shape: Shape) -> str | None:
    fit = shape.pose.best
    mark_m = fit.problem.mark_m
    smallest_m = SMALLEST_LUFF_M * min(mark_m / DEFAULT_MARK_M, 1)
    if shape.geometry == "rig" and mark_conflict(fit):
        return (
            f"by the given lengths the scale marks are {mark_m * np.exp(fit.unknowns['log_mark']):.2f} m "
            f"from the leech, not {mark_m:g} m; check mark_m, and that every length is this sail's, in metres"
        )
    if shape.geometry == "marks" and (luff_m := shape.figures["luff_m"].value) < smallest_m:
        return (
            f"by the scale marks the luff is only {luff_m:.1f} m; if it is longer they are draft ticks or "
            "lettering, and every length is wrong: give --luff and --foot"
        )
    if shape.geometry == "marks" and trusted(shape, "mark") == 1:
        return f"every length rests on one scale mark, taken to be {mark_m:g} m from the leech; {_LOOK}"
    return _READ_OFF if shape.read_off else None


def _number(shape: Shape, stripe: int) -> int:
    """A stripe's number in the rig file if every stripe has one, else its place from the foot."""
    in_rig = None if None in shape.pose.match else shape.pose.match[stripe]
    return (stripe if in_rig is None else in_rig) + 1


def _fault_warnings(shape: Shape) -> list[str]:
    doubts, warnings = shape.pose.best.doubts, []
    for fault in doubts.widths:
        grave = fault.kind in _ALWAYS_TOLD or doubts.width(fault.kind, fault.stripe) >= DISTRUSTED
        # What is read off the picture rests on the stripes alone.
        if not (grave and fault.kind in _FAULTS) or (shape.read_off and fault.stripe is None):
            continue
        if fault.stripe is None:
            warnings.append(_FAULTS[fault.kind])
        # Seen edge on or in part, any stripe's form is doubted, and no figure rests on it.
        elif fault.kind != "form" or stripe_verdict(shape, fault.stripe).given.intersection(SECTIONAL):
            warnings.append(f"stripe {_number(shape, fault.stripe)}: {_FAULTS[fault.kind]}")
    return warnings


def _order_warning(shape: Shape) -> str | None:
    """Whether the trace looks back to front, or out of order."""
    if (np.diff(shape.pose.best.unknowns["height"]) < CLOSEST_STRIPES).any():
        return "two stripes seem to be one, or out of order; check them in the overlay"
    draft = shape.figures["draft_pct"]
    aft = (draft.value - draft.sigma)[shape.whole] > AFTMOST_DRAFT_PCT
    if aft.size and aft.all():
        return (
            "the draft is far aft on every stripe; check in the overlay that luff and leech are not swapped"
        )
    return None


def _odd_draft_warning(shape: Shape) -> str | None:
    """Draft changes little from stripe to stripe, so one that stands apart may have been led off its tape."""
    draft, whole = shape.figures["draft_pct"], np.flatnonzero(shape.whole)
    if len(whole) < 3:
        return None
    apart = np.abs(draft.value[whole] - np.median(draft.value[whole])) - draft.sigma[whole]
    if apart.max() < ODD_DRAFT_PCT:
        return None
    return f"stripe {_number(shape, int(whole[apart.argmax()]))}: its draft is unlike the others'; {_LOOK}"


def _sail_warning(shape: Shape) -> str | None:
    """A mast bows forward and a stay sags aft, so the bend can show that the sail was misnamed."""
    bend, sail = shape.figures["max_bend_m"], shape.pose.best.problem.sail
    wrong_way = bend.value if sail == "jib" else -bend.value
    if why_no_bend(shape) or wrong_way < WRONG_BEND_SIGMAS * bend.sigma:
        return None
    return _BENDS_AS_A_MAST if sail == "jib" else _SAGS_AS_A_STAY


def _heel_warning(shape: Shape) -> str | None:
    depths = ("camber_pct" in stripe_verdict(shape, at).given for at in range(len(shape.sections)))
    return _NO_HEEL if heel_would_help(shape) and any(depths) else None


def _gap_warning(shape: Shape) -> str | None:
    problem, chords = shape.pose.best.problem, shape.figures["chord_m"].value
    gaps = problem.sightings.gaps(chords / chords.max())
    by_marks = shape.geometry != "rig" and np.isfinite(problem.sightings.mark_sigmas).any()
    gaps /= [PLAIN_GAP, MARKED_GAP if by_marks else PLAIN_GAP]
    if gaps.max() < 1 or problem.tape.has_girths or not shape.whole.any():
        return None
    return (
        f"the tape seems to stop short of the {'leech' if gaps.argmax() else 'luff'}, {_WIDER}; "
        "nudge the ends to the edge in 'sailgauge review', or pass --rig with the girths"
    )


def layout_warning(shape: Shape, rig: Rig) -> str | None:
    """ξ is a sum over the stripes, so one that is missed moves it by up to ten points. A rig file tells."""
    parts = np.diff(np.r_[0, shape.pose.best.unknowns["height"], 1])
    longest = int(parts.argmax())
    listed = rig.stripes and shape.pose.rig_use != "contradicted"
    if listed or parts[longest] < ROOM_FOR_STRIPE * np.median(np.delete(parts, longest)):
        return None
    where = f"above stripe {longest}" if longest else "below stripe 1"
    return (
        f"there is room for another stripe {where}, and ξ is wrong if one was missed; "
        "check the overlay, and add it in 'sailgauge review'"
    )


def warnings_of(shape: Shape, rig: Rig) -> list[str]:
    """What the fit found amiss, each with its likely cause."""
    lens = _OTHER_LENS if shape.geometry != "picture" and lens_is_doubted(shape) else None
    found = (
        rig_warning(shape, rig),
        _reef_warning(shape),
        _scale_warning(shape),
        lens,
        _heel_warning(shape),
        _gap_warning(shape),
        _order_warning(shape),
        _odd_draft_warning(shape),
        _sail_warning(shape),
    )
    return [*filter(None, found), *_fault_warnings(shape)]
