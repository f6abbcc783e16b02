"""Where a tape stops, to a fraction of a pixel."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from vision.pyramid import Pyramid
from vision.stripes.tape import Tape, distance, median
from vision.strips import arc_lengths, inside, lengthened, points_at
from vision.types import Floats

STEPS_PER_WIDTH = 6
CLEAR_EDGE = 0.1
"""The contrast that shows beyond doubt where the cloth stops."""
HEM_SHADE = 0.2
"""A hem or a luff tape is a second layer, and differs from the cloth by up to this."""
SLANT_WIDTHS = 4
"""An edge at a slant reaches the tape's side up to this far before its middle."""
STANDING = 0.3
"""Tape goes on while it stands out so much on one side, in its usual contrast."""
ONE_SIDED = (0.15, 0.6)
"""Tape that stands out less than this on one side must stand out so much on the other, as it does where an
edge cuts it at a slant. A luff tape of its colour is faint on both."""
SOUND_RUN_PX = 14
"""So much unbroken tape, or two to four of its widths, is not a fitting or a stroke of a letter."""
WIDER_THAN_WIRE_PX = 4.5
WIDEST_HEM = 0.02
"""Of the stripe's length. What looks like cloth for further than this is a mast of its colour."""
_ACROSS = np.array([-2.2, -1.1, -0.15, 0, 0.15, 1.1, 2.2])


@dataclass(frozen=True)
class TapeEnd:
    past_px: float
    """How far beyond the line's last point; negative if before it."""
    sigma_px: float
    off_frame: bool
    short_px: float = 0.0
    """From there to the edge of the sail, where bare cloth shows between."""


@dataclass(frozen=True)
class _Section:
    """The picture along the last part of a line, and a little way past it."""

    past_px: Floats
    step_px: float
    framed: NDArray[np.bool_]
    middle: Floats
    """(samples, 3) log colour."""
    sides: Floats
    """(samples, left and right, far and near, 3) log colour."""
    over: Floats
    """(samples, left and right): how far the middle stands out from each side. 1 on the tape."""

    @classmethod
    def along(cls, pyramid: Pyramid, line_px: Floats, tape: Tape) -> "_Section":
        length_px, width_px = arc_lengths(line_px)[-1], max(tape.width_px, 2.0)
        step_px = width_px / STEPS_PER_WIDTH
        back_px = min(max(0.14 * length_px, 12 * width_px), 0.4 * length_px)
        ahead_px = max(0.02 * length_px, (SLANT_WIDTHS + 3) * width_px)
        past_px = np.arange(-back_px, ahead_px, step_px)
        path = points_at(lengthened(line_px, ahead_px), length_px + past_px)
        colours = pyramid.strip(path, width_px * _ACROSS, width_px / 5)
        middle, sides = colours[:, 2:5].mean(1), colours[:, [[0, 1], [6, 5]]]
        over = ((middle[:, None, None] - sides) @ tape.filter).max(2)
        over /= max(float(median(over.min(1)[past_px < 0])), 0.2)
        return cls(past_px, step_px, inside(path, pyramid.shape), middle, sides, over)


def tape_end(pyramid: Pyramid, line_px: Floats, tape: Tape) -> TapeEnd:
    """The end of the tape near the last point of its centre line."""
    section = _Section.along(pyramid, line_px, tape)
    flanked = _last_flanked(section)
    recent = slice(max(flanked - 4 * STEPS_PER_WIDTH, 0), max(flanked - STEPS_PER_WIDTH // 2, 1))
    colour, cloth = median(section.middle[recent]), median(section.sides[recent, :, 0].reshape(-1, 3))
    contrast = max(float(distance(np.exp(colour), np.exp(cloth))), 4.0)
    changed = distance(np.exp(section.middle), np.exp(colour)) > 0.5 * contrast
    # From there the tape goes on while its colour lasts and one side is still cloth.
    least = np.where(section.over.min(1) < ONE_SIDED[0], ONE_SIDED[1], STANDING)
    going = ~changed & (section.over.max(1) > least) & section.framed
    if tape.width_px >= WIDER_THAN_WIRE_PX:
        going = _across_wires(going)
    start = max(flanked - STEPS_PER_WIDTH // 2, 0)
    ahead = going[start : flanked + SLANT_WIDTHS * STEPS_PER_WIDTH]
    last = flanked if ahead.all() else start + int(ahead.argmin())

    width_px, step_px = section.step_px * STEPS_PER_WIDTH, section.step_px
    if not section.framed[min(last + 2, len(changed) - 1)]:
        return TapeEnd(float(section.past_px[last]), 2 * width_px, off_frame=True)
    blur = round(1.5 / step_px) + 2
    change = distance(np.exp(section.middle[start : last + 1]), np.exp(colour))
    if changed[last : last + blur + 1].any():
        at, sigma_px = _fading_out(section, last, blur, colour, cloth), 0.3 + 0.06 * width_px
    elif tape.width_px >= WIDER_THAN_WIRE_PX and 0.3 * change[-1] > max(change[0], 0.04 * contrast):
        # A mast of nearly the tape's colour. Wide tape shows its own colour well enough to tell them apart.
        at, sigma_px = start + np.flatnonzero(change < change[-1] / 2)[-1] + 0.5, 0.4 + 0.12 * width_px
    else:
        # What lies beyond looks like the tape, so only the sides tell: one meets it early, the other late.
        at = _between_sides(section, tape, recent, last + STEPS_PER_WIDTH)
        sigma_px = 0.4 + 0.25 * width_px + 0.15 * abs(last - flanked) * step_px
    short_px = _cloth_beyond(section, round(at), blur, cloth) * step_px
    short_px *= short_px < WIDEST_HEM * arc_lengths(line_px)[-1]
    return TapeEnd(float(section.past_px[0] + at * step_px), sigma_px, off_frame=False, short_px=short_px)


def _cloth_beyond(section: _Section, end: int, blur: int, cloth: Floats) -> int:
    """For how many samples cloth goes on from the tape's end to an edge. Zero if either does not show."""
    beyond = section.middle[end:]
    shades = distance(beyond[: 2 * blur], cloth)
    if shades.min(initial=np.inf) > HEM_SHADE:
        return 0
    unlike = distance(beyond, beyond[shades.argmin()]) > CLEAR_EDGE
    first = int(unlike.argmin())
    run = int(unlike[first:].argmax())
    # From dark tape to bright sky the colour passes through the cloth's, but only for a moment.
    return first + run if run >= blur - 1 else 0


def _last_flanked(section: _Section) -> int:
    """The last sample of tape with cloth on both sides."""
    ridge = section.over.min(1)
    evidence = np.clip(ridge, -0.5, 0.7) - np.where(section.past_px < 0, 0.33, 0.45)
    run = round(np.clip(SOUND_RUN_PX / section.step_px, 2 * STEPS_PER_WIDTH, 4 * STEPS_PER_WIDTH))
    after_gap = np.convolve(ridge < 0.4, np.ones(run))[: len(ridge)] > 0
    # A luff slide past a gap is bolder than the tape, and the halo along the sail's edge has unlike sides.
    unlike = np.ptp(section.over, axis=1)
    unlike -= median(unlike[section.past_px < 0])  # as a wrinkle beside the tape makes them
    alien = (after_gap & (ridge > 1.5)) | (unlike > 1.2 * np.maximum(ridge, 1))
    evidence = np.where(alien, np.minimum(evidence, -0.1), evidence)
    evidence = np.where(evidence < 0, 1.5 * evidence, evidence)
    total = np.cumsum(np.where(section.framed, evidence, -1))
    # Lettering further back says nothing against a sound run of tape after it.
    sound = np.flatnonzero(total[run:] - total[:-run] > 0.22 * run)
    start = int(sound[-1]) if len(sound) else int(np.searchsorted(section.past_px, 0.4 * section.past_px[0]))
    return max(start + int(total[start:].argmax()), 1)


def _between_sides(section: _Section, tape: Tape, recent: slice, stop: int) -> float:
    """The end by the area of the middle over its two near sides, which no slant of the edge can bias."""
    standing = (section.middle[:, None] - section.sides[:, :, 1]).mean(1) @ tape.filter
    full = max(float(median(standing[recent])), 1e-3)
    return recent.start - 0.5 + float(np.clip(standing[recent.start : stop] / full, 0, 1.2).sum())


def _across_wires(going: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Close gaps narrower than the tape, such as a shroud makes, where a good piece of tape follows."""
    runs = cv2.morphologyEx(going.astype(np.uint8), cv2.MORPH_OPEN, np.ones((3, 1), np.uint8))
    closed = cv2.morphologyEx(runs, cv2.MORPH_CLOSE, np.ones((STEPS_PER_WIDTH + 1, 1), np.uint8))
    return going | closed.ravel().astype(bool)


def _fading_out(section: _Section, near: int, blur: int, colour: Floats, cloth: Floats) -> float:
    """Where the tape's colour is half gone, by area, within `blur` samples of a given one."""
    first = max(near - blur // 2, 0)
    change = np.maximum.accumulate(distance(np.exp(section.middle[first : near + blur + 1]), np.exp(colour)))
    # Whatever follows the tape, such as bright sky, counts for no more than cloth would.
    full = max(min(float(change[-1]), 1.2 * float(distance(np.exp(cloth), np.exp(colour)))), 1e-6)
    return first - 0.5 + float(np.clip(1.5 - 2 * change / full, 0, 1).sum())
