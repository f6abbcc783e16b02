"""Cloth as lofts really make it, with every line that could be taken for a stripe."""

from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np
from numpy.random import Generator

from training.painter.backdrop import fractal
from training.painter.cloth import ROWS, Cloth
from training.painter.palette import neutral, tape_colour, vivid
from training.painter.shape import Sail

LETTERS, DIGITS = "ABCDEFGHIJKLMNOPRSTUVWYZ", "0123456789"
FONTS = (cv2.FONT_HERSHEY_SIMPLEX, cv2.FONT_HERSHEY_DUPLEX, cv2.FONT_HERSHEY_TRIPLEX)
ACROSS = np.linspace(0, 1, 33)
WHITE_EXTRAS = 0.12
"""Of sails with paler battens and seams, those on which they are as pale as tape. About one real photo in
thirty shows such lines; painted more often, they teach the network to doubt white tape."""


@dataclass(frozen=True)
class Daylight:
    sun: np.ndarray
    """Towards it, in boat axes."""
    strength: float
    """0 under cloud."""
    eye: np.ndarray


class WildCloth(Cloth):
    """`stripes` and `battens` hold each line as shares of the girth and of the height, (2, N)."""

    def __init__(
        self, sail: Sail, rng: Generator, daylight: Daylight, spinnaker: bool = False, rows: int = ROWS
    ) -> None:
        self.daylight, self.spinnaker = daylight, spinnaker
        self.stripes: list[np.ndarray] = []
        self.battens: list[np.ndarray] = []
        self.backlit = rng.random() < 0.35
        self.size = sail.height_m / 11  # fittings grow with the sail
        self.leech_band_m = 0.0
        super().__init__(sail, rng, rows)

    def _decorate(self) -> None:
        rng = self.rng
        if self.spinnaker:
            self._gores()
            return
        paleness = rng.random() / (0.75 if self.dark else 0.3 if self._grey() else 0.08)
        self.pale_extras, self.white_extras = paleness < 1, paleness < WHITE_EXTRAS
        self._weave()
        self._patches()
        self._pockets()
        if self.scene.sail == "main" and rng.random() < 0.45:
            self._reefs()
        self._edge_tapes()
        if rng.random() < 0.3:
            self._graphics()
        steps = [self._tapes, self._numbers] if rng.random() < 0.75 else [self._tapes]
        for step in steps[:: rng.choice([1, -1])]:
            step()
        for extra, odds in ((self._window, 0.25), (self._telltales, 0.5), (self._shadows, 0.55)):
            if rng.random() < odds:
                extra()
        if rng.random() < 0.3:
            self._spreader_shadows()

    def _grey(self) -> bool:
        return bool(np.mean(self.scene.cloth_rgb) < 190)

    def _extra(self, strength: float) -> list[float]:
        """The colour of a further layer of cloth, which shows most with the sun behind."""
        cloth = np.array(self.scene.cloth_rgb, float)
        if self.white_extras:
            return (cloth + (240 - cloth) * min(1.0, 1.7 * strength)).tolist()
        if self.pale_extras:
            return np.minimum(cloth + 0.5 * strength * (cloth + 16), 250).tolist()
        warm = np.array([0.93, 1.0, 1.12]) if self.backlit else 1
        return (cloth * np.clip(1 - strength * warm * (1.35 if self.backlit else 0.8), 0.1, 1)).tolist()

    def _fine_line(self, points_m: np.ndarray, width_m: float, colour: list[float]) -> None:
        """Keeps the look of a line that is thinner than a texel."""
        cloth, share = np.array(self.scene.cloth_rgb), min(1.0, width_m / (1.6 * self.texel_m))
        self._line(points_m, width_m, (cloth + (colour - cloth) * share).tolist())

    def _weave(self) -> None:
        """Cross-cut panels, radial panels or load-path yarns."""
        rng, cut = self.rng, self.rng.choice(3, p=[0.45, 0.25, 0.3])
        boldest = 0.42 if cut == 0 or not self.white_extras else 0.2  # a few white seams would be stripes
        seam, width = self._extra(rng.uniform(0.04, boldest)), rng.uniform(0.008, 0.04) * self.size
        if cut == 2 or rng.random() < 0.15:
            yarn = self._tone(rng.uniform(0.1, 0.6))
            for share in np.linspace(0, 1, rng.integers(15, 70)):
                clew = self._at(1 - share * np.sin(np.pi * ACROSS**0.6) * 0.9, ACROSS)
                tack = self._at(share * np.sin(np.pi * ACROSS**0.6) * 0.8, ACROSS)
                for path in (clew, tack, self._at(1 - ACROSS, share * 0.8 * ACROSS**1.3)):
                    self._fine_line(path, rng.uniform(0.002, 0.008), yarn)
        if cut == 1:
            joins = np.array([0, *np.sort(rng.uniform(0.2, 0.85, rng.integers(2, 5))), 1])
            for low, high in pairwise(joins):
                for share in np.linspace(0.05, 0.95, rng.integers(5, 11)):
                    root = round(share) if low == 0 else share + rng.normal(0, 0.03)
                    self._fine_line(self._at([root, share], [low, high]), 0.6 * width, seam)
            levels, slope = joins[1:-1], rng.uniform(-0.05, 0.08)
        else:
            step = rng.uniform(0.06, 0.13) if cut == 0 else rng.uniform(0.13, 0.3)
            levels, slope = np.arange(rng.uniform(0, step), 1, step), rng.choice([0, rng.uniform(-0.1, 0.14)])
        for up in levels:
            line = np.stack([ACROSS, up + slope * (1 - up) * (ACROSS - 1)])
            self._fine_line(self._at(1.06 * line[0], line[1]), width, seam)
            self.battens.append(line)

    def _patch(self, aft: float, up: float, radius_m: float, colour: list[float]) -> None:
        turn = np.linspace(0, 2 * np.pi, self.rng.choice([5, 9, 30]))
        self._fill(self._at(aft, up) + radius_m * np.stack([np.cos(turn), np.sin(turn)], axis=1), colour)

    def _patches(self) -> None:
        rng, strength = self.rng, self.rng.uniform(0.04, 0.25)
        for aft, up in ((0, 0), (1, 0), (0.5, 1)):
            radius = rng.uniform(0.35, 1.0) * self.size
            for layer in (1, 2, 3):
                self._patch(aft, up, radius / layer**0.7, self._extra(strength * layer**0.8))
        for _ in range(rng.integers(4)):  # against spreaders and stanchions
            colour = self._extra(0.3) if rng.random() < 0.7 else neutral(rng).tolist()
            self._patch(
                rng.uniform(0.1, 1), rng.uniform(0.1, 0.8), rng.uniform(0.06, 0.2) * self.size, colour
            )

    def _pockets(self) -> None:
        rng, main = self.rng, self.scene.sail == "main"
        count = int(rng.integers(3, 8) if main else rng.choice([0, 0, 3, 4]))
        full = rng.choice([0, 1, 2, count, count]) if main else rng.choice([0, 0, 0, 0, 1, 1, 1, count])
        width, slope = rng.uniform(0.028, 0.11) * self.size, rng.choice([0, rng.uniform(0, 0.2)])
        pocket, rod = self._extra(rng.uniform(0.06, 0.55)), self._extra(rng.uniform(0.25, 0.7))
        style, fitting = rng.integers(3), self._extra(0.6) if rng.random() < 0.5 else neutral(rng).tolist()
        fitting_m = rng.uniform(0.08, 0.25) * self.size
        for number, up in enumerate(np.linspace(1, rng.uniform(0, 0.06), count + 2)[1:-1]):
            length = 1.0 if number < full else min(0.8, rng.uniform(0.18, 0.3) / (1.15 - up))
            aft = 1 - length * ACROSS
            line = np.stack([aft, up + rng.normal(0, 0.004) + slope * (1.1 - up) * (aft - 1)])
            path = self._at(1.02 * line[0], line[1])
            self._line(path, width, pocket)
            for offset in ((), (0.0,), (-0.5, 0.5))[style]:
                self._fine_line(path + np.array([0, offset * width]), width / (3 if style == 1 else 7), rod)
            for end, inwards in ((0, -1), (-1, 1)):
                if rng.random() < 0.75:
                    self._line([path[end], path[end] + (inwards * fitting_m, 0)], 1.5 * width, fitting)
            self.battens.append(line)

    def _reefs(self) -> None:
        rng = self.rng
        strength, banded, points = rng.uniform(0.08, 0.4), rng.random() < 0.6, rng.integers(2, 8)
        for up in rng.uniform(0.1, 0.16) * np.arange(1, rng.integers(2, 5)):
            if banded:
                self._line(
                    self._at([0, 1.05], up), rng.uniform(0.04, 0.14) * self.size, self._extra(strength)
                )
                self.battens.append(np.stack([ACROSS, np.full_like(ACROSS, up)]))
            for aft in (0, 1):
                self._patch(aft, up, rng.uniform(0.2, 0.55) * self.size, self._extra(strength))
            for aft in np.linspace(0, 1, points + 2)[1:-1]:
                self._patch(aft, up, 0.06 * self.size, self._extra(strength + 0.15))

    def _edge_tapes(self) -> None:
        rng, girth = self.rng, self._girth_m(ACROSS[:, None])
        leech = np.stack([girth, ACROSS * self.sail.height_m], axis=1)
        colour = self._extra(rng.uniform(0.05, 0.4)) if rng.random() < 0.8 else neutral(rng).tolist()
        width = rng.uniform(0.04, 0.14)
        luff = colour if rng.random() < 0.7 else neutral(rng).tolist()
        self._line([(0, 0), (0, self.sail.height_m)], rng.uniform(0.05, 0.2), luff)
        if self.scene.sail == "jib" and rng.random() < 0.3:  # the strip that keeps the sun off it, furled
            colour = (tape_colour(rng, np.array(self.scene.cloth_rgb)) * rng.uniform(0.5, 1)).tolist()
            width = rng.uniform(0.4, 0.9) * self.size
            self.leech_band_m = width / 2
        for path in (leech, np.array([(0, 0), (girth[0], 0)])):
            self._line(path, width, colour)

    def _girth_m(self, up: float | np.ndarray) -> np.ndarray:
        return np.linalg.norm(np.diff(self.sail.point(ACROSS, up), axis=-2), axis=-1).sum(-1)

    def _tapes(self) -> None:
        rng, scene = self.rng, self.scene
        tape, width = np.array(scene.tape_rgb, float), scene.tape_m
        twin = tape_colour(rng, np.array(scene.cloth_rgb)) if rng.random() < 0.6 else tape
        apart = 0.0
        if rng.random() < 0.22:
            width = min(width, 0.05)
            apart = width * rng.uniform(0.5, 1.15)
        short = rng.uniform(0, 0.1, 2) * (rng.random(2) < 0.35) * self.size
        short[1] = max(short[1], self.leech_band_m * (rng.random() < 0.7))
        slope = rng.uniform(-0.03, 0.05) * (rng.random() < 0.3)
        ticks = rng.choice([0.25, 0.4, 0.5, 0.75], rng.integers(1, 3)) if scene.mark == "mid" else ()
        for up in scene.heights:
            girth = float(self._girth_m(up + slope * (1 - up)))
            aft = np.interp(ACROSS, [0, 1], [min(short[0] / girth, 0.08), max(1 - short[1] / girth, 0.8)])
            line = np.stack([aft, up + slope * (1 - up) * aft])
            ends = np.stack([aft * girth, line[1] * self.sail.height_m], axis=1)[[0, -1]]
            for colour, offset in ((twin, apart), (tape, -apart)) if apart else ((tape, 0.0),):
                self._band(ends + np.array([0, offset]), width, colour)
            places = (
                [girth - scene.mark_m] if scene.mark in ("tick", "patch", "gap") else girth * np.array(ticks)
            )
            wide, tall = {"patch": (0.1, 0.1), "gap": (0.06, 1.3 * width)}.get(scene.mark, (width, 0.17))
            for place in places:
                centre = np.array([place, np.interp(place, *ends.T)])
                colour = np.array(scene.cloth_rgb) if scene.mark == "gap" else tape
                self._band(centre + np.array([(-wide / 2, 0), (wide / 2, 0)]), tall, colour)
            self.stripes.append(line)

    def _band(self, ends_m: np.ndarray, width_m: float, colour: np.ndarray) -> None:
        half = np.array([0, max(width_m - self.texel_m, 0) / 2])
        self._fill([*(ends_m - half), *(ends_m + half)[::-1]], colour.tolist())

    def _text(self, text: str, centre_m: np.ndarray, size_m: tuple[float, float], ink: np.ndarray) -> None:
        """A width under 0 is the far side's lettering, which shows through back to front."""
        glyphs: np.ndarray = np.zeros((90, 70 * len(text)), np.uint8)
        cv2.putText(glyphs, text, (4, 70), FONTS[self.rng.integers(3)], 2.4, 255, 7, cv2.LINE_AA)
        glyphs = cv2.dilate(glyphs, np.ones((self.rng.integers(1, 6),) * 2))
        left, top, wide, tall = cv2.boundingRect(glyphs)
        glyphs = glyphs[top : top + tall, left : left + wide][::-1, :: 1 if size_m[0] > 0 else -1]
        glyphs = np.rot90(glyphs) if size_m[1] > 2 * abs(size_m[0]) else glyphs
        size = np.abs(size_m) / self.texel_m
        column, row = np.maximum(centre_m / self.texel_m - size / 2, 0).astype(int)
        patch = self.rgb[row : row + int(size[1]), column : column + int(size[0])]
        if patch.size:
            alpha = cv2.resize(glyphs, patch.shape[1::-1], interpolation=cv2.INTER_AREA)[..., None] / 255
            through = 1 if size_m[0] > 0 else 0.8 if self.backlit else 0.2
            patch[:] = patch + (ink - patch) * alpha * through

    def _numbers(self) -> None:
        rng, cloth = self.rng, np.array(self.scene.cloth_rgb)
        ink = np.array(self.scene.tape_rgb) if rng.random() < 0.4 else tape_colour(rng, cloth)
        step, up = rng.uniform(0.035, 0.06), rng.uniform(0.45, 0.74)
        for row in range(rng.choice([2, 4])):
            text = "".join(
                rng.choice(list(LETTERS if row > 1 else DIGITS), 3 if row > 1 else rng.integers(2, 6))
            )
            tall, here = 0.72 * step * self.sail.height_m, up + step * (row - 2)
            wide = min(0.7 * tall * len(text), 0.8 * self.sail.chord_m(here)) * (-1) ** row
            self._text(text, self._at(rng.uniform(0.5, 0.62), here), (wide, tall), ink)
        if self.scene.sail == "main":  # the class's sign, often underlined
            centre, size = self._at(0.5, rng.uniform(0.77, 0.86)), rng.uniform(0.3, 0.5) * self.size
            self._text(rng.choice(list(LETTERS)), centre, (size, size), ink)
            if rng.random() < 0.3:
                turn = np.linspace(0, 2 * np.pi, 30)
                self._line(
                    centre + 0.8 * size * np.stack([np.cos(turn), np.sin(turn)], axis=1), 0.05, ink.tolist()
                )
            elif rng.random() < 0.4:
                self._band(centre + size * np.array([(-0.6, -0.7), (0.6, -0.7)]), 0.05, ink)

    def _graphics(self) -> None:
        """A sponsor's name, or a broad band of colour."""
        rng = self.rng
        for _ in range(rng.integers(1, 4)):
            up, ink = rng.uniform(0.1, 0.7), vivid(rng) if rng.random() < 0.6 else neutral(rng)
            chord, word = self.sail.chord_m(up), "".join(rng.choice(list(LETTERS), rng.integers(4, 10)))
            if rng.random() < 0.25:
                ends = self._at([0, 1.1], [up, up + rng.uniform(-0.1, 0.15)])
                self._band(ends, rng.uniform(0.22, 1.0) * self.size, ink)
            else:
                size = (0.25 * chord, 1.3 * chord) if rng.random() < 0.3 else (0.7 * chord, 0.12 * chord)
                self._text(word, self._at(0.5, up), size, ink)

    def _gores(self) -> None:
        rng = self.rng
        colours = [self.scene.cloth_rgb, *(vivid(rng).tolist() for _ in range(rng.integers(3)))]
        slope = rng.uniform(-0.3, 0.3)
        for up in np.sort(rng.random(rng.integers(3, 9))):
            corners = self._at([0, 1.4, 1.4, 0], [up, up + slope, 1, 1])
            self._fill(corners, colours[rng.integers(len(colours))])
            self._line(corners[:2], 0.02, self._tone(0.25))
        for aft in np.linspace(0, 1.2, 10):
            self._line(self._at(aft, ACROSS), 0.01, self._tone(0.15))

    def _spreader_shadows(self) -> None:
        rng = self.rng
        for up in rng.uniform(0.2, 0.8, 2):
            path = self._at(rng.uniform(0.2, 0.8) * ACROSS, up - rng.uniform(-0.05, 0.2) * ACROSS**1.5)
            self._line(path, rng.uniform(0.03, 0.1), int(rng.uniform(130, 200)), self.shade)

    def _light(self) -> np.ndarray:
        """Sun and sky on the bellied, creased cloth, and the sheen of film."""
        rng, sky, small = self.rng, self.daylight, (self.rows // 3, self.shape[1] // 3)
        up = np.linspace(0, 0.99, 40)[:, None]
        aft = np.clip(np.linspace(0, 1.15 * self.scene.foot_m, 30) / self.sail.chord_m(up), 0, 1)
        here = self.sail.point(aft, up)
        normal = np.cross(self.sail.point(aft + 0.01, up) - here, self.sail.point(aft, up + 0.01) - here)
        normal, to_eye = _unit(normal), _unit(sky.eye - here)
        sun, eye, half, aft = (
            cv2.resize(value.astype(np.float32), small[::-1], interpolation=cv2.INTER_CUBIC)
            for value in (
                normal @ sky.sun,
                (normal * to_eye).sum(2),
                (normal * _unit(to_eye + sky.sun)).sum(2),
                aft,
            )
        )
        shear = np.array([[1, 0, 0], [rng.uniform(-1.2, 0.6), 1, 0]], np.float32)
        folds = fractal(rng, small, (rng.integers(25, 110), rng.integers(2, 9)), 2)
        folds = cv2.warpAffine(folds, shear, small[::-1], borderMode=cv2.BORDER_WRAP)
        patchy = np.clip(fractal(rng, small, (5, 2), 1), 0, 1.5)
        creases = folds * (np.exp(-5 * aft) + 0.6 * patchy) * rng.uniform(0.01, 0.13)
        creases += fractal(rng, small, (120, 45), 1) * rng.uniform(0.003, 0.035)
        direct = np.abs(sun + creases) * np.where(sun * eye > 0, 1, rng.uniform(0.3, 0.9))
        light = (1 - sky.strength) * (1 + 0.5 * creases + rng.uniform(-0.25, 0.2) * (1 - np.abs(eye)))
        light += 1.3 * sky.strength * direct + 0.03 * fractal(rng, small, (4, 2), 3)
        sheen = np.clip(np.abs(half + creases), 0, 1) ** rng.uniform(6, 30)
        light += sheen * rng.uniform(0, 1.2 if self.dark else 0.25) * (rng.random() < 0.5)
        light = cv2.resize(light.astype(np.float32), self.shape[::-1], interpolation=cv2.INTER_LINEAR)
        return cv2.convertScaleAbs(light * self.shade, alpha=128 / 255)


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / (np.linalg.norm(vectors, axis=-1, keepdims=True) + 1e-9)
