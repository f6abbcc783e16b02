"""Find the sections at which a measured curve leaves its fair line."""

from itertools import combinations

import numpy as np

from analysis.sail.express import SECTIONS, Curve, curvature

END_ALLOWANCE = 1.5
"""Sections 1 and 7 have a neighbour on one side only, so the fair line is that much less sure there."""

_SIGNATURES = np.array([curvature(unit) for unit in np.eye(SECTIONS)])
_STATIONS = np.linspace(-1, 1, SECTIONS)


def _fit(curve: Curve, indices: tuple[int, ...], degree: int = 1) -> tuple[float, Curve]:
    """Explain α as a smooth trend plus an offset at each index. Returns the misfit and the offsets."""
    model = np.column_stack([*_SIGNATURES[list(indices)], np.vander(_STATIONS, degree + 1)])
    solution = np.linalg.lstsq(model, curvature(curve))[0]
    offsets = np.zeros(SECTIONS)
    offsets[list(indices)] = solution[: len(indices)]
    return float(np.sum((model @ solution - curvature(curve)) ** 2)), offsets


def _best_offsets(curve: Curve, count: int, limit_mm: float) -> Curve:
    # Two neighbours that are off together are a change of shape, which the other findings judge.
    apart = (chosen for chosen in combinations(range(SECTIONS), count) if 1 not in np.diff(chosen))
    indices = min(apart, key=lambda chosen: _fit(curve, chosen)[0])
    offsets = _fit(curve, indices)[1]
    limits = limit_mm * np.r_[END_ALLOWANCE, np.ones(SECTIONS - 2), END_ALLOWANCE]
    # A curvature that rises smoothly towards both ends is no dent: a bent trend must see it too.
    confirmed = np.abs(_fit(curve, indices, degree=2)[1]) > limit_mm
    return np.where((np.abs(offsets) > limits) & confirmed, offsets, 0.0)


def dents(curve: Curve, limit_mm: float) -> Curve:
    """How far each section stands off the fair line, in mm; zero where that is within `limit_mm`.

    One displaced point changes α at three sections, so the largest α need not be at the fault.
    This names the one section, or if need be the two, whose displacement best explains all of α.
    """
    single = _best_offsets(curve, 1, limit_mm)
    double = _best_offsets(curve, 2, limit_mm)
    left_mm = np.sqrt(_fit(curve - single, ())[0] / SECTIONS)
    return double if np.count_nonzero(double) == 2 and left_mm > limit_mm else single
