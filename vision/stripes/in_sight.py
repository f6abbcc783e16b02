"""Whether each end of a sail's stripes is in sight, or hidden by the mast, another sail or the belly.

The network gives a verdict on each end. A logistic model weighs that with what only the whole sail shows;
`python -m training.in_sight` fits it.
"""

import numpy as np

from vision.sail.network import likelihood
from vision.sail.segment import Sails
from vision.stripes.family import Family, Line
from vision.strips import resample, tangents
from vision.types import Floats

WEIGHTS = {
    "constant": -1.9,
    "the verdict's log odds": 0.3,
    "the tip's likelihood": 0.5,
    "the likelihood of its own edge": 1.1,
    "log of the stripe's length over the sail's size, which is less from ahead or astern": 0.3,
    "the share of the girth that is left": -1.4,
    "own less other edge, in the look at the whole boat": 1.2,
    "it is a jib's leech with cloth beyond, whose edge is faint even in plain sight": 2.2,
    "the log odds on that cloth, since one sail hides the other": -0.5,
    "the mean log odds down this edge": 0.4,
}
BEYOND_CELLS = np.array([8, 14, 20])
"""Past the end, and past a mast there."""
SUREST = 0.98
"""A verdict counts for no more than this, so that one end cannot outvote the others on its edge."""


def ends_in_sight(sails: Sails, family: Family) -> Floats:
    """The likelihoods for each stripe's luff end and leech end."""
    possible = [[end.framed and not end.loose for end in line.ends] for line in family.lines]
    return np.asarray(likelihood(signs_of(sails, family) @ list(WEIGHTS.values())) * possible)


def signs_of(sails: Sails, family: Family) -> Floats:
    """What `WEIGHTS` weighs, as (stripes, 2 ends, signs)."""
    own = np.array([[_own_signs(sails, family, line, side) for side in (0, 1)] for line in family.lines])
    return np.dstack([own, np.broadcast_to(own[..., 1].mean(0), own.shape[:2])])


def _own_signs(sails: Sails, family: Family, line: Line, side: int) -> list[float]:
    end, point = line.ends[side], line.points_px[-side]
    around = point + sails.whole.step_px * np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]])
    luffness = float(sails.whole.at("luff", around).max() - sails.whole.at("leech", around).max())
    taper = 1.05 - float(sails.maps.at("up", line.points_px).mean())
    heading = tangents(resample(line.points_px, 11))[-side] * (1 if side else -1)
    beyond = point + sails.maps.step_px * BEYOND_CELLS[:, None] * heading
    cloth_beyond = float(sails.maps.at("cloth", beyond).mean())
    return [
        1.0,
        _log_odds(end.in_sight),
        end.tip,
        end.leech if side else end.luff,
        np.log(np.hypot(*line.chord_px) / (taper * family.cloth.size_px)),
        1 - line.aft[1] if side else line.aft[0],
        -luffness if side else luffness,
        side * (1 - line.cloth.kinds[0]) * cloth_beyond,
        cloth_beyond * _log_odds(float(sails.maps.at("in_sight", beyond).mean())),
    ]


def _log_odds(verdict: float) -> float:
    verdict = min(max(verdict, 1 - SUREST), SUREST)
    return float(np.log(verdict / (1 - verdict)))
