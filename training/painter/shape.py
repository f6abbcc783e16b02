"""A flying sail in boat axes, in metres: x aft, y to leeward, z up the mast."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from training.painter.scene import Scene

FINE = np.linspace(0, 1, 2001)
Values = TypeVar("Values", float, np.ndarray)


def rounded_bow(aft: Values, draft: float | Values) -> Values:
    """A section's depth along its chord: 0 at both ends, and 1 at `draft`."""
    return aft * (1 - aft) / (draft**2 + (1 - 2 * draft) * aft)


@dataclass(frozen=True)
class Sail:
    """Sections lie in planes of equal z. `up` runs 0 to 1 from foot to head, `aft` from luff to leech."""

    cut: Scene
    tack: np.ndarray

    @property
    def rake(self) -> float:
        return np.radians(self.cut.rake_deg) if self.cut.sail == "jib" else 0.0

    @property
    def height_m(self) -> float:
        return self.cut.luff_m * np.cos(self.rake)

    def bend_m(self, up: Values) -> Values:
        """Forward of the line from tack to head, and square to it. It peaks a little above half height."""
        bow = np.sin(np.pi * np.clip(up, 0, 1) ** 1.15)
        return self.cut.bend_m * bow * (1 if self.cut.sail == "main" else -0.8)

    def luff(self, up: ArrayLike) -> np.ndarray:
        up = np.asarray(up, float)
        x = up * self.cut.luff_m * np.sin(self.rake) - self.bend_m(up) / np.cos(self.rake)
        y = -0.75 * self.bend_m(up) * (self.cut.sail == "jib")
        return self.tack + np.stack([x, y, up * self.height_m], axis=-1)

    def chord_m(self, up: Values) -> Values:
        cut = self.cut
        return cut.foot_m * (1 - up + cut.roach * np.sin(np.pi * up**1.3)) + cut.head_m * up

    def angle_deg(self, up: Values) -> Values:
        return self.cut.sheet_deg + self.cut.twist_deg * up * (1.25 - 0.25 * up)

    def depth(self, aft: Values, up: float | np.ndarray) -> Values:
        """Distance from the chord, in chords."""
        camber, draft = (
            (low + (high - low) * (2 * up - 0.5)) / 100
            for low, high in (self.cut.camber_pct, self.cut.draft_pct)
        )
        camber = camber * (1 - 0.55 * np.clip(1 - up / 0.2, 0, 1) ** 2)  # flatter along the foot
        parabolas = 1 - ((aft - draft) / np.where(aft < draft, draft, 1 - draft)) ** 2
        rounded = rounded_bow(aft, draft)
        return camber * (parabolas + self.cut.knuckle * (rounded - parabolas))

    def lift_m(self, aft: np.ndarray, up: np.ndarray) -> np.ndarray:
        return self.cut.clew_lift * self.height_m * aft * (1 - up) ** 2

    def point(self, aft: ArrayLike, up: ArrayLike) -> np.ndarray:
        aft, up = np.broadcast_arrays(np.asarray(aft, float), np.asarray(up, float))
        flat = (
            self.chord_m(up) * (aft + 1j * self.depth(aft, up)) * np.exp(1j * np.radians(self.angle_deg(up)))
        )
        return self.luff(up) + np.stack([flat.real, flat.imag, self.lift_m(aft, up)], axis=-1)

    def cloth_m(self, up: float) -> np.ndarray:
        """Distance along the cloth from the luff at each of `FINE`."""
        steps = np.linalg.norm(np.diff(self.point(FINE, up), axis=0), axis=1)
        return np.concatenate([[0], np.cumsum(steps)])

    def from_leech(self, distance_m: float, up: float) -> np.ndarray:
        cloth = self.cloth_m(up)
        return self.point(np.interp(cloth[-1] - distance_m, cloth, FINE), up)

    def figures(self, up: float) -> dict[str, float]:
        """The true shape of one section, without its twist."""
        depth, chord = self.depth(FINE, up), self.chord_m(up)
        draft = FINE[depth.argmax()]
        figures = {
            "height_m": up * self.cut.luff_m,
            "chord_m": chord,
            "depth_m": chord * depth.max(),
            "girth_m": self.cloth_m(up)[-1],
            "camber_pct": 100 * depth.max(),
            "draft_pct": 100 * draft,
            "front_pct": 100 * self.depth(draft / 2, up) / depth.max(),
            "back_pct": 100 * self.depth((1 + draft) / 2, up) / depth.max(),
            "entry_deg": np.degrees(np.arctan2(depth[1], FINE[1])),
            "exit_deg": np.degrees(np.arctan2(depth[-2], FINE[1])),
            "mast_bend_m": self.bend_m(up),
        }
        return {name: round(float(value), 4) for name, value in figures.items()}
