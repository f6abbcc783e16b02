"""Hidden ends in a side photo, by the whole rig: close up, a jib's or belly's edge can pass for the luff."""

from dataclasses import replace

import cv2
import numpy as np

from vision.sail.layers import SHOWS
from vision.sail.network import Maps, likelihood, log_odds
from vision.sail.segment import Sails
from vision.stripes.lines import Line
from vision.strips import inside, resample
from vision.types import Floats

LAYOUT_GAIN, LAYOUT_EVENS, LAYOUT_SUREST = 0.5, 1.0, 2.0
"""In log odds. The network of layout mostly misses a jib's belly, so it may lift an end only a little."""
SHORT_OF_LUFF, BULGE, LUFF_DOUBT = 0.1, 0.01, 1.1
"""A luff end loses the third, in log odds, if the map of place leaves the first of the girth beyond it, or
if a jib's edge there bows out by the second of its length. A stay can only sag."""
RIM_POINTS, CORNER_DEG = 120, 20.0
"""An edge is followed until it turns so far from one fortieth of the sail's outline to the next."""


def odds_of_showing(layout: Maps, line_px: Floats) -> Floats:
    return np.array([log_odds(layout.at(name, resample(line_px, 20)[3:-3]), 1e-3).mean() for name in SHOWS])


def with_occlusion(sails: Sails, layout: Maps, line: Line) -> Line:
    shows = np.minimum(odds_of_showing(layout, line.points_px), LAYOUT_SUREST)
    odds = log_odds(line.in_sight, 1e-6) + LAYOUT_GAIN * (shows - LAYOUT_EVENS)
    bulges = line.cloth.mainness < 0 and _bulge(sails, line) > BULGE
    odds[0] -= LUFF_DOUBT * (bulges or line.aft[0] > SHORT_OF_LUFF)
    return replace(line, in_sight=tuple(likelihood(odds).tolist()))


def _bulge(sails: Sails, line: Line) -> float:
    """Of the cloth's edge through the luff end, between its corners or the frame."""
    mask, middle = (sails.labels == line.cloth.label).view(np.uint8), RIM_POINTS // 2
    rim = max(cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0], key=len)[:, 0]
    rim, end = resample(rim.astype(float), RIM_POINTS), sails.maps.cells_from_px(line.points_px[0])
    rim = np.roll(rim, middle - np.hypot(*(rim - end).T).argmin(), 0)
    steps = (rim[3:] - rim[:-3]) @ [1, 1j]
    corners = np.abs(np.angle(steps[3:] * steps[:-3].conj(), deg=True)) > CORNER_DEG
    stops = np.pad(corners, 3, constant_values=True) | ~inside(rim, mask.shape, 2)
    edge = rim[middle + 1 - stops[middle::-1].argmax() : middle + stops[middle:].argmax()] @ [1, 1j]
    if len(edge) < RIM_POINTS // 10:
        return 0.0
    flat, inwards = (edge - edge[0]) / (edge[-1] - edge[0]), complex(*line.chord_px) / (edge[-1] - edge[0])
    return float(np.polyfit(flat.real, flat.imag, 2)[0] / 4 * np.sign(inwards.imag))
