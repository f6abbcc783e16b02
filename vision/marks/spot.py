"""What looks like a scale mark along one stripe, to a small network that is shown it laid straight."""

from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray

from vision.marks.straighten import MIDDLE, STEP_RATIO, Strip, distance
from vision.sail.network import likelihood, session
from vision.types import Floats

WEIGHTS = Path(__file__).with_name("marks.onnx")
KINDS = ("tick", "patch", "gap", "inked")
"""The first two have the tape's colour, and the last is either of them in another."""
CELL, REACH, MARGIN = 4, 6, 48
"""In samples: between verdicts; from one to its mark; and from any mark that it learnt to its view's edge."""
SHARES = (0.028, 0.8)
"""Of the stripe, from the leech: 30 cm on girths from 10 m down to that of a top stripe under the head."""
SURE, FAINTEST, APART = 0.9, 0.02, 2
"""A sure mark's likelihood. A place under the second is not listed, nor one so many cells from a likelier."""
GRAIN = 4
"""Times the noise. Colours are scaled by the tape's contrast plus this, since the tape may hardly show."""
LEAST_TAPE = 0.6
"""Times the noise. Bare cloth has under half of this."""
USUAL_UNIT = 60
"""In grey levels: about what a tape's contrast comes to."""
LEAST_SIGMA_PX, WIDENING = 0.3, 1.4
"""For what the network is not taught: a traced line's error, and that of a whole sail's perspective."""


@dataclass(frozen=True)
class Candidate:
    from_leech_px: float
    share: float
    """The same distance over the stripe's length."""
    sigma_px: float
    length_px: float
    """Along the stripe."""
    kinds: Floats
    """The likelihood of each of `KINDS`, if it is a mark."""
    likelihood: float
    present: float = 0.0
    """The likelihood that a mark lies here at all: it may not show, under a sail number of its own colour."""


def candidates(strip: Strip) -> list[Candidate]:
    """None where the tape itself is lost in the noise, since the network could only guess."""
    if np.median(distance(strip.usual[:, MIDDLE], strip.cloth)) < LEAST_TAPE * strip.noise:
        return []
    planes = np.pad(planes_of(strip), ((0, 0), (0, MARGIN), (0, 0)), "edge")
    verdicts = session(WEIGHTS).run(None, {"picture": planes[None]})[0][0, ..., 0]
    (likely, hiding), (offset, log_sigma, log_length, *kinds) = likelihood(verdicts[:2]), verdicts[2:]
    either, kinds = likely + hiding, np.exp(kinds - np.logaddexp.reduce(kinds)).T
    places = strip.along_px[0] * STEP_RATIO ** (CELL * (np.arange(len(likely)) + 0.5 + offset) - 0.5)
    searched = np.digitize(places / strip.length_px, SHARES) == 1
    ranks, found = np.logaddexp(*verdicts[:2]), []  # likelihoods of 1 would tie
    crests = ranks >= cv2.dilate(ranks[None], np.ones((1, 2 * APART + 1)))[0]
    for cell in np.flatnonzero(crests & (either > FAINTEST) & searched):
        near = slice(max(cell - 1, 0), cell + 2)
        place = float(np.average(places[near], weights=either[near] * np.exp(-2 * log_sigma[near])))
        spread_px = place * (STEP_RATIO - 1) * CELL * np.exp(log_sigma[near].min())
        sizes_px = float(np.hypot(LEAST_SIGMA_PX, WIDENING * spread_px)), place * np.exp(log_length[cell])
        verdict = kinds[cell], likely[cell], either[cell]
        found.append(Candidate(place, place / strip.length_px, *sizes_px, *verdict))
    return found


def planes_of(strip: Strip) -> NDArray[np.float32]:
    """Colours against the cloth and against the plain stripe; and the sizes of a step, a row and a unit."""
    unit = distance(strip.usual[:, MIDDLE], strip.cloth) + np.float32(GRAIN * strip.noise)
    changes = np.dstack([strip.colours - strip.cloth[:, None], strip.colours - strip.usual])
    changes = changes.transpose(2, 0, 1) * (2 / unit[:, None])
    sizes = np.log(np.broadcast_arrays(strip.along_px * (STEP_RATIO - 1), strip.row_px, unit / USUAL_UNIT))
    planes = [changes / np.sqrt(1 + np.abs(changes)), np.broadcast_to(sizes[..., None], changes[:3].shape)]
    return np.concatenate(planes, dtype=np.float32)
