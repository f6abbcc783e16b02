"""From a rough curve to a stripe's centre line and ends, to a fraction of a pixel."""

from dataclasses import dataclass

import cv2
import numpy as np

from vision.fair import fair_curve
from vision.follow import continuation
from vision.pyramid import Pyramid
from vision.strips import arc_lengths, inside, normals, points_at, resample
from vision.tape import Tape, look_at, median
from vision.types import Floats, StripeTrace

POINTS = 101
SAMPLES = 320
STRETCHES = 8
# Offsets across the tape, in its widths.
_ACROSS = np.linspace(-2, 2, 21)
_CORE = slice(4, 17)
LEAST_SIGMA_PX = 0.12


@dataclass(frozen=True)
class _End:
    past_px: float
    """How far beyond the rough end the tape stops."""
    sigma_px: float


def refine_stripe(pyramid: Pyramid, rough_px: Floats, tape: Tape, find_ends: bool = True) -> StripeTrace:
    """The stripe that lies within about a tape's width of a rough curve."""
    line, _ = fair_curve(resample(rough_px, SAMPLES), np.ones(SAMPLES), 0.3 * tape.width_px + 0.3, 0.003)
    looks = [_look(pyramid, stretch, tape) for stretch in np.split(line, STRETCHES)]
    line, _ = _centre_line(pyramid, line, looks)
    end_sigmas = (1.5, 1.5)
    if find_ends:
        first, last = _tape_end(pyramid, line[::-1], looks[0]), _tape_end(pyramid, line, looks[-1])
        line = _lengthened(_lengthened(line, last.past_px)[::-1], first.past_px)[::-1]
        end_sigmas = (first.sigma_px, last.sigma_px)
    line, scatter_px = _centre_line(pyramid, resample(line, SAMPLES), looks)
    return StripeTrace(
        points_px=resample(line, POINTS),
        sigma_px=float(np.hypot(scatter_px, LEAST_SIGMA_PX)),
        end_sigma_px=end_sigmas,
        width_px=float(np.median([look.width_px for look in looks])),
    )


def _look(pyramid: Pyramid, stretch: Floats, tape: Tape) -> Tape:
    """The tape along a stretch: as wide and bold as it is there, and of the whole line's colour."""
    seen = look_at(pyramid, stretch, tape.width_px, tape.filter)
    gain = float(seen.contrast @ tape.filter)
    if not 0.2 < gain < 4:
        return tape
    width_px = float(np.clip(seen.width_px, 0.4 * tape.width_px, 2.5 * tape.width_px))
    return Tape(tape.contrast * gain, seen.cloth, width_px)


def _centre_line(pyramid: Pyramid, line: Floats, looks: list[Tape]) -> tuple[Floats, float]:
    """Move each point to the middle of the tape, and fair the result. Also gives the points' scatter."""
    place = np.linspace(-0.5, STRETCHES - 0.5, len(line))
    width_px = np.interp(place, range(STRETCHES), [max(look.width_px, 2.0) for look in looks])
    gain = np.interp(place, range(STRETCHES), [look.contrast @ looks[0].filter for look in looks])
    level = pyramid.strip(line, width_px[:, None] * _ACROSS, width_px.min() / 5) @ looks[0].filter
    left, right = level[:, 1:5].mean(1), level[:, -5:-1].mean(1)
    cloth = left[:, None] + (right - left)[:, None] * np.linspace(0, 1, 13)
    above = (level[:, _CORE] - cloth) / gain[:, None]
    peak = above[:, 2:-2].max(1)
    mass = np.maximum(above - 0.3 * peak[:, None], 0)
    offset_px = width_px * (mass @ _ACROSS[_CORE]) / (mass.sum(1) + 1e-6)
    # Beside a letter or the sail's edge the two sides differ, and the middle is not to be trusted.
    uneven = np.abs(left - right) / (gain * np.maximum(peak, 0.05))
    weights = np.clip(peak / 0.7, 0, 1) ** 2 / (1 + (uneven / 0.3) ** 4) * inside(line, pyramid.shape, 1)
    weights += 0.003
    offset_px *= 1 - 0.003 / weights
    floor_px = 0.05 * float(width_px.mean()) + 0.1
    return fair_curve(line + normals(line) * offset_px[:, None], weights, floor_px, 0.002)


def _lengthened(line: Floats, by_px: float) -> Floats:
    lengths = arc_lengths(line)
    if by_px > 0.01:
        return np.concatenate([line, continuation(line, 0.15 * lengths[-1], np.linspace(0, by_px, 6)[1:])])
    end_px = lengths[-1] + by_px
    return np.concatenate([line[lengths < end_px - 0.01], points_at(line, np.array([end_px]))])


def _tape_end(pyramid: Pyramid, line: Floats, tape: Tape) -> _End:
    """Where the tape stops, near a line's last point.

    The middle less the mean of its two sides is 1 along the tape, and sums to nothing across any straight
    edge or spar, however slanted. So its area gives the end without bias.
    """
    length_px, width_px = arc_lengths(line)[-1], max(tape.width_px, 2.0)
    step_px = width_px / 4
    back_px = min(max(0.06 * length_px, 10 * width_px), 0.35 * length_px)
    ahead_px = max(0.015 * length_px, 5 * width_px)
    past_px = np.arange(-back_px, ahead_px, step_px)
    path = points_at(_lengthened(line, ahead_px), length_px + past_px)
    across = width_px * np.array([-1.4, -1.1, -0.2, 0, 0.2, 1.1, 1.4])
    level = pyramid.strip(path, across, step_px) @ tape.filter
    left, middle, right = level[:, :2].mean(1), level[:, 2:5].mean(1), level[:, 5:].mean(1)
    standing = middle - (left + right) / 2
    clear = standing - 0.25 * np.abs(left - right)
    usual = max(float(median(standing[past_px < 0])), 0.15)
    # The rough end is kept unless the picture speaks against it.
    evidence = np.clip(clear / usual, -0.3, 1) - np.where(past_px < 0, 0.25, 0.5)
    rough = int(np.cumsum(evidence * inside(path, pyramid.shape)).argmax())
    low, high = max(rough - 8, 1), min(rough + 9, len(path))
    before = standing[max(low - 12, 0) : low]
    height = max(float(median(before)), 0.3 * usual)
    area_px = float(np.clip(standing[low:high].sum() / height, 2, high - low - 2)) * step_px
    end_px = past_px[low] - step_px / 2 + area_px
    roughness = float(cv2.meanStdDev(before)[1][0, 0]) / height
    doubt_px = 0.5 * abs(end_px - past_px[rough])
    return _End(end_px, float(np.sqrt(0.3**2 + (width_px * (0.15 + roughness)) ** 2 + doubt_px**2)))
