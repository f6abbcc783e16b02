"""What tracing finds. Points are (x, y) in the upright photo, (0, 0) the centre of the top-left pixel."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

View = Literal["foot", "side"]
Sail = Literal["main", "jib"]
Floats = NDArray[np.floating]
Picture = NDArray[np.uint8]
"""An upright photo, (height, width, 3), 8-bit RGB."""


class Untraceable(Exception):
    """The photo holds nothing to measure. The text says why, and what the photographer should do."""

    def __init__(self, reason: str, cause: Literal["no_sail", "no_stripes"] | None = None) -> None:
        super().__init__(reason)
        self.cause = cause


@dataclass(frozen=True)
class StripeTrace:
    """The centre line of one draft stripe."""

    points_px: Floats
    """(N, 2), luff to leech, evenly spaced, the first and last being the ends."""
    luff_seen: bool = True
    leech_seen: bool = True
    """False where that end is hidden or off the frame."""
    sigma_px: float = 0.4
    """Error of the line across the stripe."""
    end_sigma_px: tuple[float, float] = (1.5, 1.5)
    """Error of the luff end and of the leech end, along the stripe."""
    width_px: float = 3.0
    short_px: float = 0.0
    """Bare cloth that shows between the tape's ends and the sail's edges, both ends together."""
    mark_px: Floats | None = None
    """Where the scale mark crosses the centre line."""
    mark_sigma_px: float = 1.0
    corrected: bool = False
    """A user placed or changed it."""
    leech_short_px: float = 0.0
    """The part of `short_px` that lies at the leech."""

    @property
    def whole(self) -> bool:
        return self.luff_seen and self.leech_seen

    @property
    def chord_px(self) -> Floats:
        """From the luff end to the leech end."""
        return np.subtract(self.points_px[-1], self.points_px[0])

    @property
    def gaps_px(self) -> Floats:
        """The bare cloth at the luff and at the leech."""
        return np.array([max(self.short_px - self.leech_short_px, 0), self.leech_short_px])


@dataclass(frozen=True)
class MastTrace:
    """The luff as it is seen: the mast's aft edge, or a jib's stay, and the corners of the sail."""

    line_px: Floats
    """(N, 2), upwards, over the part that could be followed. May be empty."""
    sigma_px: float = 0.7
    tack_px: Floats | None = None
    head_px: Floats | None = None
    """The top of the luff."""
    clew_px: Floats | None = None
    corner_sigma_px: float = 3.0
    apart_px: float = 0.0
    """At the lowest stripe: how far ahead of the line, which meets the tapes' ends, the edge was seen."""


@dataclass(frozen=True)
class HorizonTrace:
    """The horizon, or the waterline of a far shore."""

    ends_px: Floats
    """(2, 2): the ends of the part that shows."""
    sigma_px: float = 2.0


@dataclass(frozen=True)
class SailTrace:
    """All that one photo shows of one sail."""

    view: View
    stripes: tuple[StripeTrace, ...]
    """Lowest first."""
    mast: MastTrace | None = None
    sail: Sail | None = None
    """Which sail the picture shows, where it can be told."""
    warnings: tuple[str, ...] = ()
    horizon: HorizonTrace | None = None
