"""What a photo cannot give, and why. A figure is withheld unless it is known far better than it was assumed."""

from dataclasses import dataclass

import numpy as np

from calib.model import luff_points
from calib.priors import BEND_SIGMA
from calib.shape import LOOSEST_SCALE, Shape

LOOSEST = {
    "camber_pct": 2.0,
    "draft_pct": 5.0,
    "front_pct": 6.0,
    "back_pct": 6.0,
    "entry_deg": 8.0,
    "exit_deg": 6.0,
    "twist_deg": 3.0,
}
"""The largest sigma of a figure that is still given."""
LOOSEST_BEND = 0.4 * BEND_SIGMA
"""In luff lengths."""
LOOSEST_HEIGHT = 0.3
EDGE_ON_DEG = 7.0
"""A stripe whose plane is seen at less than this shows the unevenness of its tape as much as its depth."""
SURELY_WINDWARD = 0.9

LENGTHS = ("height_m", "chord_m", "girth_m", "depth_m", "mast_bend_m")
DEPTHS = (*LOOSEST, "depth_m", "girth_m")

NOT_WHOLE = "an end is hidden or off the frame; step back or use a wider lens"
NO_SCALE = "nothing gives the scale; tape a mark 30 cm from the leech on each stripe, or pass --rig"
LEEWARD = "from leeward the stripes are seen edge on, which hides their depth; take the photo from windward or from the foot"
EITHER_SIDE = "the photo does not show which side of the sail it was taken from, which depth depends on; pass --rig, or take it from the foot"
EDGE_ON = "the stripe is seen edge on, which hides its depth; come closer to windward, or take the photo from the foot"
LOOSE_DEPTH = "the angle of view is too uncertain to give depth; pass --rig with the stripes' heights and girths, or take the photo from the foot"
NO_LOWEST = "twist is measured from the rig file's lowest stripe, which was not found; get it in the frame, or take it out of the file"
CUT_LOWEST = "twist is measured from the lowest stripe, which is not whole; get both its ends in the frame"
LOOSE = (
    "this photo leaves some figures too uncertain to give; pass --rig with the stripes' heights and girths"
)
LOOSE_BEND = (
    "too little of the luff is pinned down to give its bend; take a side photo that shows both tack and head"
)


@dataclass(frozen=True)
class Verdict:
    """The figures that may be given, and why any others may not."""

    given: frozenset[str]
    reason: str | None = None
    gap: bool = False
    """Something is withheld that a good photo of this kind would give."""


def view_angles_deg(shape: Shape) -> np.ndarray:
    """How steeply the camera looks at each stripe's plane."""
    cameras = shape.pose.best.cameras
    sights = luff_points(cameras.unknowns, cameras.unknowns["height"])[0].T - cameras.position
    return np.degrees(np.arcsin(np.abs(sights[:, 2]) / np.linalg.norm(sights, axis=1)))


def _why_no_depth(shape: Shape, stripe: int) -> str | None:
    pose = shape.pose
    if pose.best.problem.stance != "foot":
        if pose.share_of("windward") < SURELY_WINDWARD:
            return LEEWARD if pose.share_of("leeward") > SURELY_WINDWARD else EITHER_SIDE
        if view_angles_deg(shape)[stripe] < EDGE_ON_DEG:
            return EDGE_ON
    elif shape.geometry == "picture":
        return None
    return LOOSE_DEPTH if shape.figures["camber_pct"].sigma[stripe] > LOOSEST["camber_pct"] else None


def _why_no_twist(shape: Shape, stripe: int) -> str | None:
    if shape.pose.match[0] not in (0, None):
        return NO_LOWEST
    loose = shape.geometry == "picture" or shape.figures["twist_deg"].sigma[stripe] > LOOSEST["twist_deg"]
    return CUT_LOWEST if loose and not shape.pose.best.problem.sightings.whole[0] else None


def _too_loose(shape: Shape, stripe: int) -> list[str]:
    figures = shape.figures
    read = shape.geometry == "picture" and shape.pose.best.problem.stance == "foot"
    limits = {name: LOOSEST_SCALE * figures[name].value[stripe] for name in ("chord_m", "girth_m")}
    limits["depth_m"] = (
        limits["chord_m"] * figures["camber_pct"].value[stripe] / 100 + limits["chord_m"] * 0.1
    )
    limits["height_m"] = LOOSEST_HEIGHT * figures["height_m"].value[stripe]
    limits |= {} if read else LOOSEST
    return [name for name, limit in limits.items() if not figures[name].sigma[stripe] <= limit]


def stripe_verdict(shape: Shape, stripe: int) -> Verdict:
    """What may be said of one stripe. The reason is that of the first thing to be withheld."""
    given, reason, gap = {*LENGTHS, *LOOSEST}, None, False
    no_scale = NO_SCALE if shape.geometry == "picture" else None
    whole = shape.pose.best.problem.sightings.whole[stripe]
    for why, names, is_gap in (
        (None if whole else NOT_WHOLE, given - {"height_m"}, True),
        (_why_no_depth(shape, stripe), DEPTHS, True),
        (_why_no_twist(shape, stripe), ["twist_deg"], True),
        (no_scale, LENGTHS, shape.pose.best.problem.stance != "foot"),
        (LOOSE, _too_loose(shape, stripe), False),
    ):
        if why and given.intersection(names):
            given, reason, gap = given.difference(names), reason or why, gap or is_gap
    if why_no_bend(shape):
        given.discard("mast_bend_m")
    return Verdict(frozenset(given), reason, gap)


def has_luff_length(shape: Shape) -> bool:
    luff_m = shape.figures["luff_m"]
    return shape.geometry != "picture" and bool(luff_m.sigma < LOOSEST_SCALE * luff_m.value)


def why_no_bend(shape: Shape) -> str | None:
    """None if the bend of the luff may be given."""
    if not has_luff_length(shape):
        return NO_SCALE if shape.geometry == "picture" else LOOSE_BEND
    figures = shape.figures
    return LOOSE_BEND if figures["bend_m"].sigma.max() > LOOSEST_BEND * figures["luff_m"].value else None
