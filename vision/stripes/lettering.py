"""Carrying a stripe through sail numbers, where the network loses a hairline."""

import cv2
import numpy as np

from vision.sail.network import Maps
from vision.stripes.centre_lines import CentreLine, likelihood_along
from vision.strips import arc_lengths

FREE_TIP = 0.35
"""A tip this likely, at which no other line ends, may be where a broken line comes out."""
LONGEST_LEAP, SHARPEST_TURN_DEG = 0.9, 20.0
"""Of the line's own length; and from its heading to the tip."""
TRACE_OF_TAPE = 0.15
"""The stripe map's mean along a leap. Over bare cloth it is nought."""
CLEAR = 0.67
"""A line this likely keeps its tips for itself."""


def completed(maps: Maps, line: CentreLine, others: list[CentreLine]) -> CentreLine | None:
    """Continued from its last point to a tip that lies ahead, if the map shows a trace of tape on the way."""
    tips, points = maps["tip"], line.points_px
    peaks = np.argwhere((tips > FREE_TIP) & (tips == cv2.dilate(tips, np.ones((7, 7)))))[:, ::-1]
    heading = points[-3] - points[-min(len(points), max(12, len(points) // 6))]
    heading /= np.hypot(*heading)
    clear = (one.points_px for one in others if one.likelihood > CLEAR)
    taken = [other[[0, -1]] for other in clear if len(other) > len(points) / 3]
    best, best_trace = None, TRACE_OF_TAPE
    for tip in maps.px_from_cells(peaks.astype(float)):
        leap = float(np.hypot(*(tip - points[-1])))
        ahead = (tip - points[-1]) @ heading > leap * np.cos(np.radians(SHARPEST_TURN_DEG))
        free = all(np.hypot(*(ends - tip).T).min() > 5 * maps.step_px for ends in taken)
        if ahead and free and leap < LONGEST_LEAP * arc_lengths(points)[-1]:
            run = np.linspace(0, 1, round(leap / maps.step_px) + 2)[1:, None]
            arc = points[-1] + run * (1 - run) * leap * heading + run**2 * (tip - points[-1])
            trace = likelihood_along(maps, arc).mean() if len(arc) > 2 else 0
            if trace > best_trace and maps.at("cloth", arc).mean() > 0.8:
                best, best_trace = arc, trace
    return None if best is None else CentreLine.along(maps, np.vstack([points, best]))
