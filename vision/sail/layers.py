"""What the network's two outputs hold, in order. Training and tracing both read this."""

import numpy as np

from vision.types import Floats

FINE = ("cloth", "luff", "leech", "foot", "stripe", "batten", "tip", "corner")
"""At half size, each a likelihood. Edges are marked only where they are the sail's own and in sight, and a
tip is where a stripe is seen to end. Seams that run across the sail count as battens."""
KINDS = ("main", "jib", "other")
PLACES = (*KINDS, "aft", "up", "from_foot")
"""Only meant on cloth: which sail; the place on it, from 0 at the luff and
foot to 1 at the leech and head; and whether it is seen from aboard."""
VERDICTS = ("taped", "in_sight")
"""Only meant on a line: whether it is a stripe; and, towards a stripe's end, whether that end is in sight.
The fine layers' peaks cannot say so, since they also sink where the place is unsure, as on broad tape."""
COARSE = (*PLACES, *VERDICTS)
"""At an eighth of the size."""
FINE_STEP, COARSE_STEP = 2, 8
SIDE_STEP = 32
"""The input's sides are multiples of this."""
GREY = 128
"""The input is (8-bit RGB - GREY) / GREY, and GREY where there is no picture."""
END_STRETCH_PX, END_STRETCH_SHARE = 44.0, 0.3
"""`in_sight` is meant this far from an end, in the input's pixels, and at most this share of the stripe."""


def end_stretch_px(length_px: float, input_px: float) -> Floats:
    """How far from the end `in_sight` is taught and read. At the very end the next sail may adjoin."""
    return np.linspace(0.2, 1, 6) * min(END_STRETCH_PX * input_px, END_STRETCH_SHARE * length_px)
