"""Whether a traced line is a labelled stripe. The judge is taught, and the finder scored, by this."""

from vision.strips import arc_lengths, distances_to
from vision.types import Floats

ON_STRIPE, ON_STRIPE_PX = 0.02, 3.0
"""A line is on another within this share of its length on average, or this many pixels."""
AT_TIP, AT_TIP_PX = 0.04, 8.0
"""Likewise an end at its label's."""


def lies_on(line_px: Floats, other_px: Floats, share: float = ON_STRIPE) -> bool:
    return bool(distances_to(line_px, other_px).mean() <= max(ON_STRIPE_PX, share * arc_lengths(line_px)[-1]))


def overlap(one_px: Floats, other_px: Floats) -> bool:
    """Either may be a part of the other."""
    return lies_on(one_px, other_px) or lies_on(other_px, one_px)


def tip_reach_px(label_px: Floats) -> float:
    return max(AT_TIP_PX, AT_TIP * float(arc_lengths(label_px)[-1]))
