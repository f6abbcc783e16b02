"""The sections in full detail, once the pose is settled."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.sail.profile import USUAL_FULLNESS
from calib.pose.model import Unknowns
from calib.pose.outliers import covariance_root
from calib.pose.solve import Fit, looked_again
from vision.types import Floats, SailTrace

_STEPS = 2
FLATTEST = 0.02
"""A flatter section counts as this full, so that its error stays finite."""
UNSEEN_FULLNESS, AMPLE_CHORD_PX, SHORTER_POWER = 0.0025, 1700.0, 0.4
"""From the foot, a luff tape or a slide hides where a tape ends. The sigma for that falls from the first to
nothing as the longest chord grows to the second, and is larger on shorter stripes. Set on painted photos."""


@dataclass(frozen=True)
class SharpSail:
    """The unknowns, and how they move under each independent error of one sigma."""

    vector: Floats
    moves: Floats
    """(errors, unknowns)."""


def unseen_fullness(trace: SailTrace) -> Floats:
    """A further sigma of each stripe's fullness, for what a small picture does not show of its ends."""
    chords_px = np.array([np.hypot(*one.chord_px) for one in trace.stripes])
    smallness = max(0.0, 1 - chords_px.max() / AMPLE_CHORD_PX) * (trace.view == "foot")
    return UNSEEN_FULLNESS * smallness * (chords_px.max() / chords_px) ** SHORTER_POWER


def _strained_root(fit: Fit, strain: float) -> Floats:
    """A root of the covariance, were the errors of the trace, the lengths and the taping so much larger."""
    rows = fit.problem.rows
    taping = (Unknowns(rows["prior"])[name].ravel() for name in ("tilt", "rake", "short", "edge"))
    basis = fit.jacobian[np.concatenate([np.arange(rows["taper"][0]), *taping])] @ fit.root
    return fit.root @ np.linalg.cholesky(np.eye(len(fit.root)) + (strain**2 - 1) * basis.T @ basis)


def sharpened(fit: Fit, unseen: Floats) -> SharpSail:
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
    posed = np.vstack([_strained_root(linear, fit.strain).T, *fit.doubts.rivals])
    posed[:, free] -= posed @ jacobian.T @ inverse.T
    if problem.rests_on_heel:
        # The angle of view errs by a share of the depth. A flat section more likely shows that it did, than a
        # sail whose depth is well known, so the share is taken of the usual depth.
        flatness = np.clip(np.abs(vector[index["fullness"]]), FLATTEST, USUAL_FULLNESS)
        posed[:, index["fullness"]] *= USUAL_FULLNESS / flatness
    traced = np.zeros((len(free), len(vector)))
    traced[:, free] = fit.strain * root.T
    hidden = (unseen * np.eye(len(vector))[:, index["fullness"]]).T
    return SharpSail(vector, np.vstack([posed, traced, hidden]))
