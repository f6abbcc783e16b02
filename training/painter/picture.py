"""A picture as it is painted, which knows what each pixel shows, and the labels that follow from that."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from training.painter.gear import Layer
from training.painter.lens import Lens
from training.painter.raster import rasterise
from training.painter.shape import Sail
from training.painter.wild_cloth import WildCloth
from vision.sail.layers import KINDS

RUN = np.linspace(0, 1, 65)
SHORTEST_LABEL, SHORTEST_LABEL_PX = 4, 6.0
"""Points of `RUN` that must be in sight together, and their span. A line seen end on has no direction."""
SECTIONS = np.linspace(0.05, 0.89, 15)
"""Heights at which a stripe could be drawn, so that one picture teaches many ends."""
SPAR_LAYERS = 1.6
"""A spar behind the cloth darkens it as much as so many more sails would."""
BARELY_HIDDEN = 4
"""Points of `RUN`. An end that lacks so few is taught neither way, since nobody could tell."""


@dataclass(frozen=True)
class Painted:
    number: int
    sail: Sail
    cloth: WildCloth
    lens: Lens


class Picture:
    """The colours so far, and which sail and which part of it each pixel shows."""

    def __init__(self, rgb: np.ndarray, lens: Lens) -> None:
        self.rgb, self.shape, self.lens = rgb.reshape(-1, 3), rgb.shape[:2], lens
        self.ahead_m = np.full(len(self.rgb), np.inf, np.float32)
        self.owner = np.zeros(len(self.rgb), np.uint8)
        self.places = np.zeros((len(self.rgb), 3), np.uint8)
        self.sails: list[Painted] = []
        self._layers = np.zeros(len(self.rgb), np.float32)

    def add_sail(self, sail: Sail, cloth: WildCloth, lens: Lens, tint: np.ndarray, aboard: bool) -> None:
        seen = rasterise(sail, lens, 0.55 if aboard else 0.3)
        if not len(seen.index):
            return
        rgb, light = cloth.look_up(seen.from_luff, seen.height)
        # Shade is lit by the blue sky alone.
        rgb *= (
            light[:, None]
            * tint
            * (1 + np.clip(1 - light, 0, 1)[:, None] * np.array([-0.14, 0, 0.17], np.float32))
        )
        alpha = seen.from_luff.above(0) * seen.from_leech.above(0)
        alpha *= seen.height.band(sail.height_m / 2, sail.height_m)
        self._layers[seen.index] += alpha
        alpha *= seen.ahead_m < self.ahead_m[seen.index]
        self.rgb[seen.index] += (rgb - self.rgb[seen.index]) * alpha[:, None]
        self.sails.append(Painted(len(self.sails) + 1, sail, cloth, lens))
        mine = alpha > 0.5
        index, luff, leech = seen.index[mine], seen.from_luff.metres[mine], seen.from_leech.metres[mine]
        self.ahead_m[index], self.owner[index] = seen.ahead_m[mine], len(self.sails)
        self.places[index, 0] = 1 + KINDS.index("other" if cloth.spinnaker else sail.cut.sail)
        self.places[index, 1] = 1 + 254 * np.clip(luff / (luff + leech + 1e-6), 0, 1)
        self.places[index, 2] = 1 + 254 * np.clip(seen.height.metres[mine] / sail.height_m, 0, 1)

    def add_gear(self, layer: Layer, tint: np.ndarray, hides: bool) -> None:
        index = np.flatnonzero((layer.rgba[..., 3].ravel() > 0) & (layer.ahead_m.ravel() <= self.ahead_m))
        rgba = layer.rgba.reshape(-1, 4)[index].astype(np.float32)
        self.rgb[index] = self.rgb[index] * (1 - rgba[:, 3:] / 255) + rgba[:, :3] * tint
        self._layers += layer.rgba[..., 3].ravel() * np.float32(SPAR_LAYERS / 255) * (self.owner > 0)
        self._layers[index] = 0
        if hides:
            index = index[rgba[:, 3] > 127]
            self.ahead_m[index], self.owner[index], self.places[index] = layer.ahead_m.ravel()[index], 0, 0

    def show_through(self, shade: float, blur_px: float) -> None:
        """Cloth is darker by `shade` for each sail behind it, and more so for a spar."""
        layers = np.clip(self._layers - 1, 0, SPAR_LAYERS).reshape(self.shape)
        behind = cv2.GaussianBlur(layers, (0, 0), blur_px).ravel() * (self.owner > 0)
        self.rgb *= 1 - np.float32(shade) * behind[:, None]

    def in_sight(self, painted: Painted, aft: np.ndarray, up: np.ndarray) -> np.ndarray:
        """Judged a little inside the edges, where the mast or the boom would touch."""
        aft, up = np.clip(aft, 0.035, 0.975), np.clip(up, 0.012, 0.97)
        points = painted.sail.point(aft, up)
        pixel = np.clip(np.rint(painted.lens.project(points)), 0, np.array(self.shape[::-1]) - 1).astype(int)
        index = pixel[:, 1] * self.shape[1] + pixel[:, 0]
        same_place = (np.abs(self.places[index, 1:] / 255 - np.stack([aft, up], 1)) < (0.07, 0.12)).all(1)
        return painted.lens.holds(points) & (self.owner[index] == painted.number) & same_place


def lines_of(picture: Picture, sails: list[Painted]) -> dict[str, list[np.ndarray]]:
    """What shows of each layer's lines, and their tips and corners."""
    lines: dict[str, list[np.ndarray]] = defaultdict(list)
    zero, one = np.zeros_like(RUN), np.ones_like(RUN)
    for painted in sails:
        cloth = painted.cloth
        drawn = [("stripe", line) for line in cloth.stripes] + [("batten", line) for line in cloth.battens]
        if not cloth.spinnaker:
            drawn += [("luff", np.stack([zero, RUN])), ("leech", np.stack([one, RUN]))]
            drawn += [("foot", np.stack([RUN, zero]))]
        for name, line in drawn:
            for piece, lacks in _pieces(picture, painted, line):
                lines[name].append(piece)
                ends = [end for end in (0, -1) if not lacks[end]]
                if name in ("stripe", "luff") or (name == "foot" and ends[-1:] != [0]):
                    lines["tip" if name == "stripe" else "corner"] += [piece[[end]] for end in ends]
    return lines


def ends_of(picture: Picture) -> dict[str, list[np.ndarray]]:
    """What shows of each stripe, and of sections at many heights, as an `Example` holds it."""
    lines: dict[str, list[np.ndarray]] = defaultdict(list)
    for painted in (one for one in picture.sails if not one.cloth.spinnaker):
        drawn = [("stripe", "", line) for line in painted.cloth.stripes]
        drawn += [("section", "section ", np.stack([RUN, np.full_like(RUN, up)])) for up in SECTIONS]
        for name, prefix, line in drawn:
            for piece, lacks in _pieces(picture, painted, line, part_at_folds=True):
                lines[name].append(piece[np.unique(np.linspace(0, len(piece) - 1, 22).astype(int))])
                for end in (end for end in (0, -1) if lacks[end] <= BARELY_HIDDEN):
                    lines[prefix + ("doubt" if lacks[end] else "tip")].append(piece[[end]])
    return lines


def _pieces(
    picture: Picture, painted: Painted, line: np.ndarray, part_at_folds: bool = False
) -> Iterator[tuple[np.ndarray, tuple[int, int]]]:
    """Each stretch of a line on the cloth that shows, and how many points it lacks at either end.

    A fold is where the cloth turns its other side to the camera. Pixels alone miss a small one.
    """
    aft, up = (np.interp(RUN, np.linspace(0, 1, len(part)), part) for part in line)
    points = painted.sail.point(aft, np.clip(up, 0, 1))
    seen, pixels = picture.in_sight(painted, aft, up) & (up >= 0), painted.lens.project(points)
    seen[1:-1] |= seen[:-2] & seen[2:]
    if part_at_folds:
        upwards = painted.sail.point(aft, up + 0.01) - points
        facing = np.cross(np.gradient(points, axis=0), upwards) * (painted.lens.position - points)
        seen[1:] &= ~np.diff(facing.sum(1) > 0)
    first_out, last_out = (~painted.lens.holds(points[[0, -1]])).tolist()
    for start, stop in np.flatnonzero(np.diff(np.pad(seen, 1))).reshape(-1, 2).tolist():
        if stop - start >= SHORTEST_LABEL and np.ptp(pixels[start:stop], 0).max() >= SHORTEST_LABEL_PX:
            yield pixels[start:stop], (start + first_out, len(RUN) - stop + last_out)
