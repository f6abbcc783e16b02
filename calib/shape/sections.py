"""The sections in full detail, once the pose is settled."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.sail.profile import USUAL_FULLNESS
from calib.pose.model import Unknowns
from calib.pose.outliers import covariance_root
from calib.pose.solve import Fit, looked_again
from vision.types import Floats

_STEPS = 2
FLATTEST = 0.02
"""A flatter section counts as this full, so that its error stays finite."""


@dataclass(frozen=True)
class SharpSail:
    """The unknowns, and how they move under each independent error of one sigma."""

    vector: Floats
    moves: Floats
    """(errors, unknowns)."""


def sharpened(fit: Fit) -> SharpSail:
    """Fit the sections alone to the unblurred stripes, and carry the pose's errors through to them."""
    problem, guess = fit.problem, fit.guess
    index = Unknowns(np.arange(len(guess.vector)))
    free = np.r_[index["fullness"], index["form"].ravel()]
    curves = problem.rows["curve"]
    rows = np.r_[curves.ravel(), problem.rows["prior"][free]]
    for _ in range(_STEPS):
        linear = looked_again(problem, guess, fit.doubts)
        gain = np.ones(len(rows))
        gain[: curves.size] = (linear.sigmas[curves] / problem.sightings.curve_sigmas[:, None]).ravel()
        misfits, jacobian = linear.misfits[rows] * gain, linear.jacobian[rows] * gain[:, None]
        root = covariance_root(jacobian[:, free])
        inverse = root @ root.T @ jacobian[:, free].T
        vector = guess.vector.copy()
        vector[free] -= inverse @ misfits
        guess = replace(linear.guess, vector=vector)
    # The pose's errors must come from this same linearisation. The fit's own is a step behind, and a loose
    # turn of sail and camera together, which moves nothing in the picture, would then leak into the sections.
    posed = np.vstack([linear.root.T, *fit.doubts.rivals])
    posed[:, free] -= posed @ jacobian.T @ inverse.T
    if problem.rests_on_heel:
        # The angle of view errs by a share of the depth. A flat section more likely shows that it did, than a
        # sail whose depth is well known, so the share is taken of the usual depth.
        flatness = np.clip(np.abs(vector[index["fullness"]]), FLATTEST, USUAL_FULLNESS)
        posed[:, index["fullness"]] *= USUAL_FULLNESS / flatness
    traced = np.zeros((len(free), len(vector)))
    traced[:, free] = root.T
    return SharpSail(vector, np.vstack([posed, traced]))
