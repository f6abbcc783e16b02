"""What is printed, sewn and cast on the cloth, drawn flat: metres from the luff by metres of height."""

from collections.abc import Sequence

import cv2
import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from training.painter.backdrop import fractal
from training.painter.raster import Field
from training.painter.shape import Sail

ROWS = 1500


class Cloth:
    """Colour and light (128 is full) of a sail laid flat."""

    def __init__(self, sail: Sail, rng: Generator, rows: int = ROWS) -> None:
        self.sail, self.scene, self.rng, self.rows = sail, sail.cut, rng, rows
        self.texel_m = sail.height_m / self.rows
        self.shape = (self.rows, int(1.15 * self.scene.foot_m / self.texel_m))
        self.rgb = np.full((*self.shape, 3), self.scene.cloth_rgb, np.uint8)
        self.shade: np.ndarray = np.full(self.shape, 255, np.uint8)
        self.dark = np.mean(self.scene.cloth_rgb) < 110
        self._decorate()
        self.light = self._light()

    def _decorate(self) -> None:
        self._panels()
        self._battens()
        self._lettering()
        for hazard in ("window", "telltales", "shadows"):
            if hazard in self.scene.hazards:
                getattr(self, f"_{hazard}")()

    def look_up(self, from_luff: Field, height: Field) -> tuple[np.ndarray, np.ndarray]:
        """Colour and light at each fragment, averaged over the height that its pixel spans."""
        sums = np.zeros((self.rows + 1, self.shape[1], 4), np.float32)
        flat = cv2.merge([*cv2.split(self.rgb), self.light])
        for row in range(self.rows):  # several times quicker than cumsum down the columns
            np.add(sums[row], flat[row], out=sums[row + 1])
        count = len(height.metres)
        x = from_luff.metres / np.float32(self.texel_m) - 0.5
        y = np.clip(height.metres / np.float32(self.texel_m), 0.5, self.rows - 0.5)
        half = np.maximum(height.per_px / np.float32(2 * self.texel_m), 0.5)
        low, high = np.maximum(y - half, 0), np.minimum(y + half, self.rows)
        x, *ends = (np.pad(v, (0, -count % 1024)).reshape(-1, 1024) for v in (x, low, high))
        below, above = (
            cv2.remap(sums, x, v, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE) for v in ends
        )
        mean = (above - below).reshape(-1, 4)[:count] / (high - low)[:, None]
        return mean[:, :3], mean[:, 3] / 128

    def _at(self, aft: ArrayLike, up: ArrayLike) -> np.ndarray:
        """About where a share of the girth and of the height lies, in metres."""
        aft, up = np.broadcast_arrays(aft, np.clip(up, 0, 1))
        return np.stack([aft * 1.03 * self.sail.chord_m(up), up * self.sail.height_m], axis=-1)

    def _tone(self, contrast: float) -> list[float]:
        cloth = np.array(self.scene.cloth_rgb)
        return (cloth + contrast * (150 if self.dark else -cloth)).tolist()

    def _line(
        self,
        points_m: ArrayLike,
        width_m: float,
        colour: Sequence[float] | float,
        on: np.ndarray | None = None,
    ) -> None:
        points = np.rint(np.asarray(points_m) / self.texel_m * 16).astype(np.int32)
        width = max(1, round(width_m / self.texel_m))
        cv2.polylines(self.rgb if on is None else on, [points], False, colour, width, cv2.LINE_AA, 4)

    def _fill(
        self, points_m: ArrayLike, colour: Sequence[float] | float, on: np.ndarray | None = None
    ) -> None:
        points = np.rint(np.asarray(points_m) / self.texel_m * 16).astype(np.int32)
        cv2.fillPoly(self.rgb if on is None else on, [points], colour, cv2.LINE_AA, 4)

    def _panels(self) -> None:
        rng, turn = self.rng, np.linspace(0, 2 * np.pi, 40)
        for aft, up in [(0, 0), (1, 0), (0, 1), (1, rng.uniform(0.1, 0.2))]:
            circle = (
                np.stack([np.cos(turn), np.sin(turn)], axis=1) * self.sail.height_m * rng.uniform(0.025, 0.06)
            )
            self._fill(self._at(aft, up) + circle, self._tone(0.07))
        if rng.random() < 0.4:  # load-bearing yarns
            for _ in range(120):
                ends = [self._at(rng.integers(2), 0.0), self._at(rng.random(), rng.uniform(0.5, 1))]
                self._line(ends, 0.004, self._tone(rng.uniform(0.03, 0.14)))
        strength = rng.uniform(0.18, 0.35) if "seams" in self.scene.hazards else 0.07
        slope = rng.choice([0.0, rng.uniform(0, 0.3)])
        for height in np.arange(rng.uniform(0.2, 0.9), self.sail.height_m * 1.1, rng.uniform(0.7, 1.2)):
            across = 1.2 * self.scene.foot_m
            self._line([(0, height - slope * across), (across, height)], 0.008, self._tone(strength))
        self._line([(0, 0), (0, self.sail.height_m)], 0.07, self._tone(rng.uniform(0, 0.1)))

    def _battens(self) -> None:
        strong = "battens" in self.scene.hazards
        ups = np.linspace(0.2, 0.82, 4) + self.rng.uniform(-0.03, 0.03, 4)
        if strong and self.scene.heights:
            ups[2] = self.rng.choice(self.scene.heights) + self.rng.uniform(-0.012, 0.012)
        for up in ups:
            leech, length = self._at(1.02, up), self.scene.foot_m * self.rng.uniform(0.18, 0.35)
            inner = leech - length * np.array([1, self.rng.uniform(0, 0.25)])
            self._line([leech, inner], 0.045, self._tone(self.rng.uniform(0.2, 0.4) if strong else 0.1))

    def _lettering(self) -> None:
        rng, heights = self.rng, self.scene.heights
        size = 0.032 * self.sail.height_m
        ink = (235, 235, 235) if self.dark else [(25, 25, 30), (30, 45, 120), (180, 35, 40)][rng.integers(3)]
        if "lettering" in self.scene.hazards and heights:
            up, ink = heights[len(heights) // 2], self.scene.tape_rgb if rng.random() < 0.6 else ink
            rows = up + np.array([0.045, 0, -0.045, -0.09]) + rng.uniform(-0.012, 0.012)
        else:
            edges = np.array([0.3, *(up for up in heights if 0.3 < up < 0.8), 0.8])
            widest = np.diff(edges).argmax()
            rows = [edges[widest : widest + 2].mean()]
        for number, up in enumerate(rows):
            text = "".join(
                rng.choice(list("0123456789" if number % 2 == 0 else "AEGHKNRSTU"), 4 - number % 2)
            )
            glyphs: np.ndarray = np.zeros((80, 60 * len(text)), np.uint8)
            cv2.putText(glyphs, text, (4, 68), cv2.FONT_HERSHEY_SIMPLEX, 2.4, 255, 8, cv2.LINE_AA)
            left, top, wide, tall = cv2.boundingRect(glyphs)
            glyphs = cv2.dilate(glyphs, np.ones((3, 3)))[top : top + tall, left : left + wide]
            width = min(0.7 * size * len(text), 0.7 * self.sail.chord_m(up))
            corner = self._at(rng.uniform(0.8, 0.92), up) - (width, size / 2)
            column, row = (corner / self.texel_m).astype(int)
            patch = self.rgb[
                row : row + int(size / self.texel_m), column : column + int(width / self.texel_m)
            ]
            far_side = number > 1  # shows through, faint and back to front
            glyphs = glyphs[::-1, :: -1 if far_side == self.scene.mirrored else 1]
            alpha = cv2.resize(glyphs, patch.shape[1::-1], interpolation=cv2.INTER_AREA)[..., None] / 255
            patch[:] = patch + (np.array(ink) - patch) * alpha * (0.3 if far_side else 1)

    def _window(self) -> None:
        for up in (self.rng.uniform(0.05, 0.14), self.rng.uniform(0.15, 0.45)):
            corner = self._at(self.rng.uniform(0.08, 0.4), up)
            box = corner + self.scene.foot_m * np.array([(0, 0), (0.16, 0), (0.16, 0.09), (0, 0.09), (0, 0)])
            self._fill(box, (np.array([175, 200, 240]) * self.rng.uniform(0.5, 1.05)).tolist())
            self._line(box, 0.015, self._tone(0.25))

    def _telltales(self) -> None:
        rng = self.rng
        for up in [*self.scene.heights, *rng.uniform(0.15, 0.85, 3)]:
            root = self._at(
                rng.choice([rng.uniform(0.08, 0.2), rng.uniform(0.55, 0.9)]), up + rng.normal(0, 0.008)
            )
            steps = np.stack([np.full(6, 0.035), rng.normal(-0.015, 0.02, 6)], axis=1)
            self._line(
                root + np.cumsum(steps, axis=0), 0.012, [(190, 30, 35), (20, 120, 60)][rng.integers(2)]
            )

    def _shadows(self) -> None:
        rng, run = self.rng, np.linspace(0, 1, 30)
        depth = int(rng.uniform(150, 205))
        if rng.random() < 0.6:
            top = rng.uniform(0.5, 0.9)
            edge = self._at(rng.uniform(0.2, 0.7) * (1 - run**2), top * run)
            self._fill([(0, 0), *edge], depth, self.shade)
        for width in (0.012, 0.012, 0.02, 0.06):
            start, end = rng.uniform([0, 0.4], [0.3, 1]), rng.uniform([0.3, 0], [1, 0.6])
            path = start + (end - start) * run[:, None] * (0.4 if width > 0.05 else 1)
            self._line(self._at(path[:, 0] + 0.1 * np.sin(np.pi * run), path[:, 1]), width, depth, self.shade)
        self.shade = cv2.GaussianBlur(self.shade, (0, 0), 1.0)

    def _light(self) -> np.ndarray:
        rng, small = self.rng, (self.rows // 3, self.shape[1] // 3)
        up = np.linspace(0, 1, small[0])[:, None]
        aft = np.clip(np.linspace(0, 1.15 * self.scene.foot_m, small[1]) / self.sail.chord_m(up), 0, 1.05)
        light = rng.uniform(0.68, 1.0) + rng.uniform(-0.16, 0.16) * (np.exp(-3 * aft) - 0.4) * 1.6
        light += 0.025 * fractal(rng, small, (4, 2), 3) + 0.006 * fractal(rng, small, (150, 50), 1)
        if "wrinkles" in self.scene.hazards:
            shear = np.array([[1, 0, 0], [rng.uniform(-0.9, 0.3), 1, 0]], np.float32)
            folds = cv2.warpAffine(
                fractal(rng, small, (70, 3), 2), shear, small[::-1], borderMode=cv2.BORDER_WRAP
            )
            patchy = np.clip(fractal(rng, small, (5, 2), 1), 0, 1.5)
            light += folds * (0.07 * np.exp(-5 * aft) + 0.035 * patchy)
        light = cv2.resize(light.astype(np.float32), self.shape[::-1], interpolation=cv2.INTER_CUBIC)
        return cv2.convertScaleAbs(light * self.shade, alpha=128 / 255)
