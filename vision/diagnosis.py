"""What to tell the photographer of a picture that shows no stripes."""

import cv2
import numpy as np

from vision.pyramid import Pyramid


def why_nothing(pyramid: Pyramid) -> str:
    """The reason for finding no stripes, and the cure."""
    small = pyramid.levels[pyramid.level_for(pyramid.size_px / 800)]
    grey = cv2.cvtColor(small, cv2.COLOR_RGB2GRAY).astype(np.float32)
    darkest, lightest = np.percentile(grey[::4, ::4], [1, 99])
    if lightest < 45:
        return "the photo is too dark to show any stripe; take it in daylight, or expose for the sail"
    if darkest > 235:
        return "the photo is burnt out; keep the sun behind the sail or the mast, and expose for the sail"
    # A sharp edge is far steeper than a smoothed copy of it; a blurred one is not.
    sharp, soft = (_steepest(image) for image in (grey, cv2.GaussianBlur(grey, (0, 0), 2.0)))
    if soft > 0.5 and sharp < 1.5 * soft:
        return "the photo is too blurred to trace a stripe; wipe the lens, focus on the sail and hold still"
    return (
        "no draft stripes were found; tape contrasting stripes from luff to leech and get both ends of each "
        "in the frame, or place them with 'sailgauge review'"
    )


def _steepest(grey: np.ndarray) -> float:
    slope = cv2.magnitude(cv2.Sobel(grey, cv2.CV_32F, 1, 0), cv2.Sobel(grey, cv2.CV_32F, 0, 1))
    return float(np.percentile(slope[::2, ::2], 99.8))
