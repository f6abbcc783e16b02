"""Bars or a mount round the picture, as videos, screenshots and editors add them.

To the tracer a bar's edge would be a leech, a mast or the horizon, so it is shown only what lies within.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from calib.lens.camera import Camera
from calib.lens.focal import assumed_camera
from vision.types import Floats, Picture, SailTrace, View

SAMPLES = 256
"""Points along a bar: enough that a mast between a sail and a blank sky's horizon is not missed."""
FLAT = 12
"""The 8-bit levels by which JPEG may set a bar's points apart, or a grey one's channels."""
GRAIN = 1
"""Most of a bar is within so many levels of one colour, as even cloth or an overcast sky is not."""
RINGING_PX = 8
"""So near the picture, JPEG leaves a bar uneven."""
ABRUPT = 0.25
"""The share of a bar's length along which the picture must start at once. In a blank sky, a sail starts at a
point."""
LASTING = 0.05
"""Of its height: how far the picture must go on so. A stripe across blank cloth does not."""
SEAM_SAMPLES, WIDEST = 48, 0.4
"""Points along a blurred bar, and its greatest share of the picture. An upright clip on a screen has 0.34."""
SEAM_PX = 2
"""Scaling the clip spreads a bar's seam over so many rows."""


@dataclass(frozen=True)
class Inner:
    """The picture proper. Where there is no border, that is all of it."""

    pixels: Picture
    origin_px: Floats
    """Its top-left pixel in the whole picture."""

    @classmethod
    def of(cls, picture: Picture) -> "Inner":
        turned, (height, width) = picture.swapaxes(0, 1), picture.shape[:2]
        (left, right), (top, bottom) = _bars_px(turned), _bars_px(picture)
        pixels = np.ascontiguousarray(picture[top : height - bottom, left : width - right])
        return cls(pixels, np.array([left, top], float))

    def within(self, trace: SailTrace) -> SailTrace:
        """From the whole picture's pixels to these."""
        return _moved(trace, -self.origin_px)

    def without(self, trace: SailTrace) -> SailTrace:
        """From these pixels to the whole picture's."""
        return _moved(trace, self.origin_px)

    def camera(self, camera: Camera, view: View) -> Camera:
        """A lens that is only assumed is assumed for this part."""
        height, width = self.pixels.shape[:2]
        if camera.source != "assumed" or (width, height) == camera.size_px:
            return camera
        own = assumed_camera((width, height), view)
        x, y = (own.principal_px + self.origin_px).tolist()
        return replace(own, size_px=camera.size_px, centre_px=(x, y))


def _bars_px(picture: Picture) -> tuple[int, int]:
    """At its top and bottom. A coloured bar may be sky, so it counts only with one like it opposite."""
    edges = picture[[0, -1], :: max(picture.shape[1] // SAMPLES, 1)]
    greys, alike = np.ptp(edges, axis=(1, 2)) <= FLAT, np.ptp(edges, axis=(0, 1)).max() <= FLAT
    first, last = (
        _bar_px(picture[::way]) if grey or alike else 0 for way, grey in zip((1, -1), greys, strict=True)
    )
    if first and last:
        return first, last
    return _blurred_px(picture) or (first * int(greys[0]), last * int(greys[1]))


def _blurred_px(picture: Picture) -> tuple[int, int] | None:
    """A pair of equal bars with nothing sharp in them, as a clip's own blurred copy fills a wider frame."""
    green = picture[:, :: max(picture.shape[1] // SEAM_SAMPLES, 1), 1]
    if _sharp_shares(green[: round(LASTING * len(picture))]).any():
        return None  # as most photos, at a twentieth of the cost
    sharp = _sharp_shares(green)
    if not (sharp > ABRUPT).any():
        return None
    seams = [int((sharp[::way] > ABRUPT).argmax()) for way in (1, -1)]
    equal = abs(seams[0] - seams[1]) <= SEAM_PX and LASTING * len(picture) < seams[0] < WIDEST * len(picture)
    if not equal or max(sharp[::way][: seams[0] - RINGING_PX].max(initial=0) for way in (1, -1)) > 0:
        return None
    return seams[0] + SEAM_PX, seams[1] + SEAM_PX


def _sharp_shares(levels: np.ndarray) -> Floats:
    """Between each row and the next, the share of the columns that change."""
    return (np.abs(np.diff(levels.astype(np.int16), axis=0)) > FLAT).mean(1)


def _bar_px(picture: Picture) -> int:
    """How many of its first rows are a bar, with the one that is part picture. It may bear a caption."""
    rows = picture[: (len(picture) - 1) // 2, :: max(picture.shape[1] // SAMPLES, 1)]
    if not rows.size:
        return 0
    levels = np.abs(rows - np.median(rows[0], axis=0).astype(np.int16)).max(2)
    unlike = (levels > FLAT).mean(1)
    last = len(rows) - 1 - int(unlike[::-1].argmin())  # after any caption, and before the picture
    abrupt = unlike[last : last + RINGING_PX + 2] > ABRUPT
    if not abrupt.any() or (last > RINGING_PX and np.median(levels[: last + 1]) > GRAIN):
        return 0
    first = last + int(abrupt.argmax())
    return first + 1 if np.median(unlike[first : first + 1 + round(LASTING * len(picture))]) > ABRUPT else 0


def _moved(trace: SailTrace, by_px: Floats) -> SailTrace:
    def moved(part: Any, *names: str) -> Any:
        places = {name: getattr(part, name, None) for name in names}
        return part and replace(part, **{name: px + by_px for name, px in places.items() if px is not None})

    return replace(
        trace,
        stripes=tuple(moved(stripe, "points_px", "mark_px") for stripe in trace.stripes),
        mast=moved(trace.mast, "line_px", "tack_px", "head_px", "clew_px"),
        horizon=moved(trace.horizon, "ends_px"),
    )
