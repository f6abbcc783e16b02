"""Spot values that were probably written in mm among cm, or the reverse."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

STEP_FACTOR = 4.5
"""Neighbouring sections of the manual's sails differ by a factor of 2.9 at most; a slip makes it about 10."""


def tenfold_slips(values: Sequence[float]) -> list[int]:
    """Indices of the values that sit a power of ten away from the rest of a smooth, positive column."""
    levels = [0]
    for below, above in pairwise(values):
        comparable = below > 0 and above > 0
        up, down = above > STEP_FACTOR * below, below > STEP_FACTOR * above
        levels.append(levels[-1] + (int(up) - int(down) if comparable else 0))
    usual = max(levels, key=levels.count)
    return [index for index, level in enumerate(levels) if level != usual]


def towering(values: Sequence[float]) -> list[int]:
    """The index of a value far larger than all the others, for a column that may pass through zero."""
    sizes = np.abs(values)
    second, first = np.argsort(sizes)[-2:]
    return [int(first)] if sizes[first] > STEP_FACTOR * sizes[second] > 0 else []
