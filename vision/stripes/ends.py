"""What the maps show at the end of a centre line."""

from dataclasses import dataclass

import numpy as np

from vision.sail.layers import FINE_STEP, end_stretch_px
from vision.sail.network import Maps
from vision.stripes.centre_lines import edge_at
from vision.strips import arc_lengths, inside, lengthened, normals, points_at
from vision.types import Floats

NEAR = 4
"""Cells, either way along the line, in which its end is looked for."""
FADING = 0.08
"""Tape often fades where the cloth turns away. For this share of its length it is followed on to the edge."""
MAST_CELLS = 8
"""A mast is at most this wide, from the side."""
EDGE_PULL, COARSE_CELL_PX = 0.25, 4.5
"""How far the edge map draws an end out from its tip. Less where cells are fine enough to part them."""
ON_EDGE = 0.25
LOOSE = 0.25
"""With less sign of an end than this, and cloth beyond, a line just stops in the middle of the sail."""


@dataclass(frozen=True)
class End:
    """The likelihoods are the greatest near the end."""

    past_px: float
    """From the line's last point."""
    in_sight: float
    """The network's own verdict."""
    tip: float
    luff: float
    leech: float
    cloth_beyond: bool
    """For more than a mast's width."""
    framed: bool

    @property
    def loose(self) -> bool:
        return self.framed and self.cloth_beyond and self.tip + max(self.luff, self.leech) / 2 < LOOSE


def end_of(maps: Maps, line_px: Floats, shape: tuple[int, ...]) -> End:
    """The end at the line's last point, in a picture of this shape."""
    length_px, step_px = arc_lengths(line_px)[-1], maps.step_px
    reach_px = NEAR * step_px + FADING * length_px
    far_px = reach_px + MAST_CELLS * step_px
    # The stripe map may run on along the leech tape, so the end may lie anywhere on that stretch.
    along_edge = int((edge_at(maps, line_px[::-1]) < ON_EDGE).argmax())
    back_px = min((NEAR + along_edge) * step_px + 0.02 * length_px, length_px / 3)
    past_px = np.arange(-back_px, far_px, step_px / 2)
    path = points_at(lengthened(line_px, far_px), length_px + past_px)
    beside = path + step_px * np.array([-1.5, 0, 1.5])[:, None, None] * normals(path)
    framed, cloth = inside(path, shape), maps.at("cloth", path)
    tip, edge = maps.at("tip", beside).max(0) * framed, edge_at(maps, path) * framed
    on_sail = np.cumsum((cloth < 0.3) & (past_px > 0)) <= 2 * NEAR
    nearness = on_sail * (past_px <= reach_px) / (1 + (np.maximum(past_px, 0) / reach_px) ** 2)
    at = int(((tip + EDGE_PULL * min(1.0, step_px / COARSE_CELL_PX) * edge) * nearness).argmax())
    if (tip[at] + edge[at] / 2) * nearness[at] < LOOSE:
        at = int(np.abs(past_px).argmin())
    near, beyond = slice(max(at - NEAR, 0), at + NEAR + 1), slice(at, at + 2 * MAST_CELLS + 1)
    luff, leech = (maps.at(name, path) * framed for name in ("luff", "leech"))
    stretch_px = end_stretch_px(length_px, step_px / FINE_STEP)
    return End(
        past_px=float(past_px[at]),
        in_sight=float(maps.at("in_sight", points_at(line_px, length_px + past_px[at] - stretch_px)).mean()),
        tip=float(tip[near].max() * nearness[at]),
        luff=float(luff[near].max() * nearness[at]),
        leech=float(leech[near].max() * nearness[at]),
        cloth_beyond=bool(cloth[beyond].min() > 0.5 and framed[beyond].all()),
        framed=bool(inside(path[at], shape, 1)),
    )
