"""Where the stripes' ends and the sail's outline say the luff must lie, before the picture is asked."""

from dataclasses import dataclass

import numpy as np

from vision.mast.outline import Outline
from vision.strips import inside
from vision.types import Floats, SailTrace, StripeTrace, View

SHORTEST_CHORD_PX = 30
SHORTEST_SPAN_PX = 40
BOWS = {
    "side": (0.015, 0.003, 0.001, 0.0004, 0.0002, 0.0001),
    "foot": (0.02, 0.006, 0.003, 0.0015, 0.0008, 0.0004),
}
"""Usual size of each half wave of the luff over its length. Perspective bunches the bend up at the head."""
BEYOND_ENDS = np.linspace(-0.5, 1.4, 100)
"""Where the luff is sought without an outline, from 0 at the lowest stripe to 1 at the highest."""


@dataclass(frozen=True)
class Guide:
    """A frame along the luff. A place in it is `along` towards the head and `off` away from the cloth."""

    view: View
    origin_px: Floats
    up: Floats
    out: Floats
    stripes: tuple[StripeTrace, ...]
    """Those whose luff end is seen."""
    span_px: tuple[float, float]
    """The stretch `along` that holds the luff, as far as it is in the picture."""
    chord_px: float
    """The lowest stripe's."""
    outline: Outline | None

    @property
    def ends_px(self) -> Floats:
        return self.places(np.array([one.points_px[0] for one in self.stripes]))

    def places(self, points_px: Floats) -> Floats:
        """(along, off) of some points, (2, points)."""
        return np.array([self.up, self.out]) @ (points_px - self.origin_px).T

    @property
    def length_px(self) -> float:
        return self.span_px[1] - self.span_px[0]

    def points(self, along_px: Floats, off_px: Floats) -> Floats:
        return self.origin_px + along_px[..., None] * self.up + off_px[..., None] * self.out

    def shapes(self, along_px: Floats) -> Floats:
        """The curves that add up to a luff, each at its usual size: (..., curves), in pixels `off`."""
        share = (along_px[..., None] - self.span_px[0]) / self.length_px
        bows = np.array(BOWS[self.view])
        waves = bows * np.sin(np.pi * share * np.arange(1, len(bows) + 1))
        return self.length_px * np.concatenate([np.full_like(share, 0.1), 0.1 * (share - 0.5), waves], -1)

    def scale(self, along_px: Floats) -> Floats:
        """Roughly, the picture's scale over that at the lowest stripe."""
        return np.maximum(1 - (0.8 if self.view == "foot" else 0.15) * along_px / self.span_px[1], 0.15)


def guide_for(trace: SailTrace, outline: Outline | None, shape: tuple[int, ...]) -> Guide | None:
    """None where no stripe shows where the luff is. With no outline it takes two, and spans little more."""
    stripes = tuple(one for one in trace.stripes if one.luff_seen and inside(one.points_px[0], shape, -2))
    if len(stripes) < (1 if outline else 2):
        return None
    measured = trace.stripes if trace.view == "side" else stripes
    chord_px = max(np.hypot(*one.chord_px) for one in measured)
    ends = np.array([one.points_px[0] for one in stripes], float)
    line = outline.luff_px if outline else ends[0] + BEYOND_ENDS[:, None] * (ends[-1] - ends[0])
    if chord_px < SHORTEST_CHORD_PX or not (up := line[-1] - line[0]).any():
        return None
    up = up / np.hypot(*up)
    out = np.array([-up[1], up[0]])
    out *= -1 if out @ stripes[0].chord_px > 0 else 1
    shown = (np.vstack([line[inside(line, shape)], ends]) - ends[0]) @ up
    if np.ptp(shown) < SHORTEST_SPAN_PX or shown.max() <= 0:
        return None
    return Guide(trace.view, ends[0], up, out, stripes, (shown.min(), shown.max()), chord_px, outline)
