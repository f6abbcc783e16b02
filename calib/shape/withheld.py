"""What a photo cannot give, and why. A figure is given only if it is known far better than it is assumed."""

from dataclasses import dataclass

import numpy as np

from calib.pose.model import luff_points
from calib.pose.priors import BEND_SIGMA, bearings, share_along_foot
from calib.shape.fit import LOOSEST_SCALE, Shape

LOOSEST = {
    "camber_pct": 1.5,
    "draft_pct": 5.0,
    "front_pct": 6.0,
    "back_pct": 6.0,
    "entry_deg": 8.0,
    "exit_deg": 6.0,
    "entry10_deg": 8.0,
    "exit10_deg": 6.0,
    "twist_deg": 3.0,
    "relative_twist_deg": 3.0,
}
"""The largest sigma of a figure that is still given."""
LOOSEST_SIDE_CAMBER = 3.3
"""From the side with no girth. The depth then rests on the heel, and is given while it is known better
than it is assumed (4 points), since ξ hardly depends on it."""
FLATTEST_SAIL = 5.0
"""The camber of its fullest stripe. A fit that makes it flatter has more likely misjudged the angle of view,
and its sigmas shrink with the camber."""
FLATTEST_LOWEST = 2.0
"""The same of its lowest stripe, even with the heel given. Only the top of a sail sets flatter."""
LOOSEST_BEND = {"foot": 0.4 * BEND_SIGMA, "side": 0.75 * BEND_SIGMA}
"""In luff lengths. From the side the luff's curve is seen, and only its direction may be in doubt."""
STRAIGHTEST_FROM_FOOT = 0.004
"""In luff lengths. A bent mast looks straight from within the plane of its bend, where the boom nearly lies,
and with no girth little tells how far from that the camera was."""
LOOSEST_HEIGHT = 0.3
EDGE_ON_DEG = 7.0
"""A stripe whose plane is seen at less than this shows the unevenness of its tape as much as its depth."""
LEAST_BOW_PCT = 1.0
"""Of its chord, as it appears. A wrinkle or wavering tape moves the deepest point of a straighter stripe."""
RULED_PCT = 0.5
"""From the foot no cloth sets flatter, but another program's chord line, drawn on the photo, does."""
FURTHEST_FROM_FOOT = 0.35
"""In luff lengths, abeam: no one on board stands further off."""
FURTHEST_ALONG_FOOT = 1.0
"""In its length, from its middle. From further off, as from cockpit to jib, one looks along the sail."""
BEHIND_BELLY_DEG = 25.0
"""Ahead of the beam, from leeward. From further ahead the belly hides the mast, and half the bends of
painted mains were wrong."""
SURE_SIDE = 0.9
"""The probability at which windward or leeward is taken as known."""

LENGTHS = ("height_m", "chord_m", "girth_m", "depth_m", "mast_bend_m")
ANGLED = ("camber_pct", "depth_m", "girth_m", *(name for name in LOOSEST if name.endswith("_deg")))
"""What a side photo gives only if the angle of view is known."""
ALONG_CHORD = ("draft_pct", "front_pct", "back_pct")
SECTIONAL = (*ANGLED, *ALONG_CHORD)

_TAPE_IT = "pass --rig with the stripes' heights and girths"
NOT_WHOLE = "an end is hidden or off the frame; move until luff and leech both show, or use a wider lens"
NO_SCALE = (
    "nothing gives the scale; give --luff and --foot, or tape a mark 30 cm from each stripe's leech end"
)
TWO_SCALES = (
    "the scale marks and the given lengths give different scales; correct mark_m or the other lengths"
)
LEEWARD = (
    "from leeward the stripes are seen edge on, which hides their depth; "
    "take the photo from windward or from the foot"
)
_WHICH_SIDE = "depth depends on which side the photo was taken from, and it does not show"
EITHER_SIDE = f"{_WHICH_SIDE}; {_TAPE_IT}"
EITHER_SIDE_NO_HEEL = f"{_WHICH_SIDE}; give --heel, or {_TAPE_IT}"
EDGE_ON = "the stripe is seen edge on, which hides its depth; come closer, or take the photo from the foot"
STRAIGHT = "the stripe looks almost straight, which hides its draft; take the photo from the foot"
RULED = "the line is dead straight, so it is a wire or was drawn on the photo; use the camera's original"
NOT_FROM_FOOT = "the photo does not seem to be taken from under the foot; try --view side"
BARE_SIDE = "a side photo needs the sail's size; give --luff and --foot, and --heel for depth"
LOOSE_DEPTH = f"the angle of view is too uncertain to give depth; {_TAPE_IT}, or take the photo from the foot"
NO_HEEL = "the angle of view is too uncertain to give depth; give --heel, or take the photo from the foot"
NO_LOWEST = (
    "twist is measured from the rig file's lowest stripe, which was not found; "
    "get it in the frame, or take it out of the file"
)
CUT_LOWEST = "twist is measured from the lowest stripe, which is not whole; get both its ends in the frame"
LOOSE = f"some figures are too uncertain to give; use a sharper or larger photo, or {_TAPE_IT}"
LOOSE_BEND = "too little of the luff is pinned down to give its bend; take a side photo with tack and head"
STRAIGHT_MAST = (
    "from the foot a mast can look straight however it bends; take a side photo with tack and head"
)
HIDDEN_MAST = "from leeward the jib or the belly hides part of the mast; take the photo from windward"


@dataclass(frozen=True)
class Verdict:
    """The figures that may be given, and why any others may not."""

    given: frozenset[str]
    reason: str | None = None
    gap: bool = False
    """Something is withheld that a good photo of this kind would give."""


def _view_angle_deg(shape: Shape, stripe: int) -> float:
    """How steeply the camera looks at a stripe's plane."""
    cameras = shape.pose.best.cameras
    sight = luff_points(cameras.unknowns, cameras.unknowns["height"])[0, :, stripe] - cameras.position[0]
    return float(np.degrees(np.arcsin(abs(sight[2]) / np.linalg.norm(sight))))


def _why_no_section(shape: Shape, stripe: int) -> str | None:
    pose = shape.pose
    if shape.from_foot:
        if abs(shape.figures["camber_pct"].value[stripe]) < RULED_PCT:
            return RULED
        abeam, along = pose.best.cameras.position[0, 1], share_along_foot(pose.best.cameras)[0] - 0.5
        return NOT_FROM_FOOT if abs(abeam) > FURTHEST_FROM_FOOT or abs(along) > FURTHEST_ALONG_FOOT else None
    if pose.share_of("leeward") > SURE_SIDE:
        return LEEWARD
    if shape.geometry == "picture" and pose.best.problem.heel_deg is None:
        return BARE_SIDE
    if pose.share_of("windward") < SURE_SIDE:
        return EITHER_SIDE_NO_HEEL if heel_would_help(shape) else EITHER_SIDE
    return EDGE_ON if _view_angle_deg(shape, stripe) < EDGE_ON_DEG else None


def _why_no_draft(shape: Shape, stripe: int) -> str | None:
    bow_pct = shape.figures["camber_pct"].value[stripe] * np.sin(np.radians(_view_angle_deg(shape, stripe)))
    return STRAIGHT if bow_pct < LEAST_BOW_PCT else None


def heel_would_help(shape: Shape) -> bool:
    return shape.pose.best.problem.rests_on_heel and shape.pose.best.problem.heel_deg is None


def _loosest_camber(shape: Shape) -> float:
    return LOOSEST_SIDE_CAMBER if shape.pose.best.problem.rests_on_heel else LOOSEST["camber_pct"]


def _too_flat(shape: Shape) -> bool:
    cambers = shape.figures["camber_pct"].value[shape.whole]
    unheeled = shape.pose.best.problem.heel_deg is None and not (cambers > FLATTEST_SAIL).any()
    return not shape.from_foot and (unheeled or bool((cambers[:1] < FLATTEST_LOWEST).any()))


def _why_no_depth(shape: Shape, stripe: int) -> str | None:
    camber = shape.figures["camber_pct"]
    if shape.read_off or (camber.sigma[stripe] < _loosest_camber(shape) and not _too_flat(shape)):
        return None
    return NO_HEEL if heel_would_help(shape) else LOOSE_DEPTH


def _why_no_twist(shape: Shape, stripe: int) -> str | None:
    if shape.pose.match[0] not in (0, None):
        return NO_LOWEST
    loose = shape.read_off or shape.figures["twist_deg"].sigma[stripe] > LOOSEST["twist_deg"]
    return CUT_LOWEST if loose and not shape.whole[0] else None


def _why_no_scale(shape: Shape) -> str | None:
    if shape.geometry == "picture":
        return NO_SCALE
    return TWO_SCALES if shape.scale_sigma > LOOSEST_SCALE else None


def _too_loose(shape: Shape, stripe: int) -> list[str]:
    figures = shape.figures
    limits = {name: LOOSEST_SCALE * figures[name].value[stripe] for name in ("chord_m", "girth_m")}
    limits["height_m"] = LOOSEST_HEIGHT * figures["height_m"].value[stripe]
    limits |= {} if shape.read_off else LOOSEST | {"camber_pct": _loosest_camber(shape)}
    loose = [name for name, limit in limits.items() if not figures[name].sigma[stripe] <= limit]
    return [*loose, "depth_m"] if "chord_m" in loose else loose


def stripe_verdict(shape: Shape, stripe: int) -> Verdict:
    """What may be said of one stripe. The reason is that of the first thing to be withheld."""
    given, reason, gap = {*LENGTHS, *LOOSEST}, None, False
    lowest_whole = shape.whole[0] and shape.pose.match[0] in (0, None)
    if lowest_whole or shape.whole.sum() < 2:
        given.remove("relative_twist_deg")
    for why, names, is_gap in (
        (None if shape.whole[stripe] else NOT_WHOLE, given - {"height_m"}, True),
        (_why_no_section(shape, stripe), SECTIONAL, True),
        (_why_no_depth(shape, stripe), ANGLED, True),
        (_why_no_draft(shape, stripe), ALONG_CHORD, True),
        (_why_no_twist(shape, stripe), ["twist_deg"], True),
        (_why_no_scale(shape), LENGTHS, not shape.read_off),
        (LOOSE, _too_loose(shape, stripe), False),
    ):
        if why and given.intersection(names):
            given, reason, gap = given.difference(names), reason or why, gap or is_gap
    if why_no_bend(shape):
        given.discard("mast_bend_m")
    return Verdict(frozenset(given), reason, gap)


def has_luff_length(shape: Shape) -> bool:
    luff_m = shape.figures["luff_m"]
    return not _why_no_scale(shape) and bool(luff_m.sigma < LOOSEST_SCALE * luff_m.value)


def _mast_is_hidden(shape: Shape) -> bool:
    fit = shape.pose.best
    if (fit.problem.sail, fit.problem.stance) != ("main", "leeward"):
        return False
    ahead_deg = -np.degrees(bearings("leeward", fit.cameras.position)[0])
    return bool(ahead_deg > BEHIND_BELLY_DEG or np.isinf(fit.problem.sightings.end_sigmas[:, 0]).any())


def _mast_looks_straight(shape: Shape) -> bool:
    problem, figures = shape.pose.best.problem, shape.figures
    straight = abs(figures["max_bend_m"].value) < STRAIGHTEST_FROM_FOOT * figures["luff_m"].value
    return bool(shape.from_foot and problem.sail == "main" and not problem.tape.has_girths and straight)


def why_no_bend(shape: Shape) -> str | None:
    """None if the bend of the luff may be given."""
    figures = shape.figures
    loosest_m = LOOSEST_BEND[shape.pose.best.problem.sightings.view] * figures["luff_m"].value
    known = has_luff_length(shape) and figures["bend_m"].sigma.max() < loosest_m
    if not known:
        return _why_no_scale(shape) or LOOSE_BEND
    if _mast_looks_straight(shape):
        return STRAIGHT_MAST
    return HIDDEN_MAST if _mast_is_hidden(shape) else None
