"""Which lines are stripes, and which of their ends are in sight.

The network sees a few lines at a time. A second, tiny one weighs all of a boat's lines together: a faint line
gains from a sure one of the same tape.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np

from vision.pyramid import Pyramid
from vision.sail.network import likelihood, session
from vision.sail.segment import Sails
from vision.stripes.lines import Line
from vision.stripes.signs import own_signs, pair_signs

WEIGHTS = Path(__file__).with_name("judge.onnx")


def judged(pyramid: Pyramid, sails: Sails, lines: list[Line]) -> list[Line]:
    """With `merit` and `in_sight`. An end at the frame or on open cloth is never in sight."""
    if not lines:
        return []
    own = np.array([list(own_signs(pyramid, sails, line).values()) for line in lines], np.float32)
    pairs = pair_signs(sails, lines).astype(np.float32)
    verdicts = likelihood(session(WEIGHTS).run(None, {"own": own, "pairs": pairs})[0])
    verdicts[:, 1:] *= [[end.framed and not end.loose for end in line.ends] for line in lines]
    return [
        replace(line, merit=merit, in_sight=(luff, leech))
        for line, (merit, luff, leech) in zip(lines, verdicts.tolist(), strict=True)
    ]
