"""What to tell the photographer of a picture that shows no stripes."""

import cv2
import numpy as np

from vision.pyramid import Pyramid
from vision.sail.segment import whole_look
from vision.types import Picture, Untraceable

SMALLEST_PICTURE_PX = 160
DARK, BURNT = 45, 235
"""Grey levels that all but a hundredth of a picture must not lie under, or over."""
SHARP = 1.5
"""An edge in focus is over this many times as steep as a smoothed copy of it."""
CLEAR_OF_FAULT = 1.05
"""A preview must pass each of those by this factor. Its figures differ from the photo's by about 1%."""
NO_CLOTH = 0.5
"""The likeliest cloth in a preview. The photo's own has differed by up to 0.2, and needs `SURE_CLOTH`."""
_REVIEW = "with 'sailgauge review'"
_NO_SAIL = f"no hoisted sail was found; if there is one, get closer, or place its stripes {_REVIEW}"
_NO_STRIPES = (
    "no draft stripes were found on the sail; tape contrasting stripes from luff to leech and get both ends "
    f"of each in the frame, or place them {_REVIEW}"
)


def refusal(pyramid: Pyramid, sail_seen: bool) -> Untraceable:
    """The reason for finding no stripes, and the cure."""
    if fault := _fault_of(pyramid):
        return Untraceable(fault)
    return Untraceable(_NO_STRIPES, "no_stripes") if sail_seen else Untraceable(_NO_SAIL, "no_sail")


def refusal_at_a_glance(preview: Picture) -> Untraceable | None:
    """From a reduced copy, only where it is beyond doubt that the photo itself would get the same."""
    pyramid = Pyramid(preview)
    if min(pyramid.shape) < SMALLEST_PICTURE_PX or whole_look(pyramid)["cloth"].max() > NO_CLOTH:
        return None
    return None if _fault_of(pyramid, CLEAR_OF_FAULT) else Untraceable(_NO_SAIL, "no_sail")


def _fault_of(pyramid: Pyramid, margin: float = 1.0) -> str | None:
    grey = cv2.cvtColor(pyramid.level(pyramid.level_for(pyramid.size_px / 800)), cv2.COLOR_RGB2GRAY)
    darkest, lightest = (_quantile(grey[::8, ::8], share) for share in (0.01, 0.99))
    if lightest < margin * DARK:
        return "the photo is too dark to show any stripe; take it in daylight, or expose for the sail"
    if darkest > BURNT / margin:
        return "the photo is burnt out; keep the sun behind the sail or the mast, and expose for the sail"
    sharp, soft = (_steepest(image) for image in (grey, cv2.GaussianBlur(grey, (0, 0), 2.0)))
    if soft > 0.5 / margin and sharp < margin * SHARP * soft:
        return "the photo is too blurred to trace a stripe; wipe the lens, focus on the sail and hold still"
    return None


def _steepest(grey: np.ndarray) -> float:
    across, down = (slope[::3, ::3].astype(np.float32) for slope in cv2.spatialGradient(grey))
    return _quantile(cv2.magnitude(across, down), 0.998)


def _quantile(values: np.ndarray, share: float) -> float:
    """numpy's own imports more on its first call than several such photos cost."""
    place = int(share * values.size)
    return float(np.partition(values, place, axis=None)[place])
