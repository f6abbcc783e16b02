"""One stripe close up, with or without a scale mark, among all that could hide one or pass for one.

It is drawn flat and slanted, which takes a thirtieth of the time of a whole boat. Places are in metres: from
the leech along the stripe, and above it.
"""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike
from PIL import Image, ImageDraw, ImageFont

from training.example import compressed
from training.painter.backdrop import fractal
from training.painter.palette import cloth_colour, neutral, tape_colour, vivid
from vision.types import StripeTrace

SHAPES = {"tick": 0.3, "gap": 0.24, "patch": 0.24, "none": 0.22}
MARK_PX, LONGEST_PX = (18, 330), 1100
"""A mark's distance from the leech; and the stripe's length, unless that leaves no room for the mark."""
LEAST_PX_PER_M = 11
"""Across the stripe. With less, most marks would not show, and would teach the network to guess."""
GLYPHS = "0123456789" * 2 + "ABCDEFGHJKLMNOPRSTUVWYZ"
"""An I would be a tick."""
LEAST_SHOWN = 0.12
"""Of a mark's area times the tape's contrast. With less it is hidden, as by a number of its own colour."""
FINE = 3
"""All but the tape is drawn so many times finer, or in a large picture twice."""


@dataclass(frozen=True)
class Marked:
    rgb: np.ndarray
    stripe: StripeTrace
    """As a tracer would give it, a little off. It has the true `mark_px`."""
    kind: str | None
    """Of `vision.marks.spot.KINDS`, or "hidden"."""
    length_px: float
    """Of the mark, along the stripe."""


class _Sheet:
    """Cloth round a stripe, as the camera sees it."""

    def __init__(self, rng: Generator, cloths: Sequence[np.ndarray]) -> None:
        self.rng, from_foot = rng, rng.random() < 0.65
        self.along = _log_uniform(rng, *MARK_PX) / 0.3
        squash = _log_uniform(rng, 0.08, 0.8) if from_foot else rng.uniform(0.7, 1.5)
        self.up = max(self.along * squash, LEAST_PX_PER_M)
        self.girth = min(_log_uniform(rng, 0.55, 8), max(LONGEST_PX / self.along, 0.8))
        self.slant = rng.normal(0, 1.5 if from_foot else 0.25) * self.up / self.along
        self.tape_m = _log_uniform(rng, 0.02, 0.06)
        width = int(self.girth * self.along) + 8
        self.reach_px = 10 * max(self.tape_m * self.up, 1.8)
        self.slope = rng.uniform(-1, 1) * min(0.3, 24 / width)
        self.shape = int(2 * self.reach_px + abs(self.slope) * width), width
        self.origin = np.array([4, self.shape[0] / 2 - self.slope * width / 2]) + rng.random(2) - 0.5
        self.fine = FINE if width * self.shape[0] < 50_000 else 2
        self.cloth = cloth_colour(rng)
        self.rgb = np.empty((*np.multiply(self.shape, self.fine), 3), np.uint8)
        self.real = bool(cloths) and rng.random() < 0.35
        if self.real:
            self._cut_from(cloths[int(rng.integers(len(cloths)))])
        else:
            cv2.rectangle(self.rgb, (0, 0), self.rgb.shape[1::-1], self.cloth.tolist(), -1)
        self.tape = tape_colour(rng, self.cloth)

    def _cut_from(self, photo: np.ndarray) -> None:
        """Its left half is a real sail, and its right half that sail's mask."""
        rgb, mask = np.hsplit(photo, 2)
        spots = np.argwhere(mask[::8, ::8, 0])
        centre, turn = 8.0 * spots[self.rng.integers(len(spots)), ::-1], self.rng.normal(0, 0.4)
        step = min(_log_uniform(self.rng, 0.3, 1.2), 0.4 * len(rgb) / self.shape[1]) / self.fine
        axes = (
            step * cv2.getRotationMatrix2D((0, 0), np.degrees(turn), 1)[:, :2] * self.rng.choice([-1, 1], 2)
        )
        warp = np.column_stack([axes, centre - axes @ (self.px([0.3, 0]) * self.fine)])
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        self.rgb = cv2.warpAffine(rgb, warp, self.rgb.shape[1::-1], None, flags, cv2.BORDER_REFLECT)
        self.cloth = np.median(self.rgb[::16, ::16], (0, 1))

    def px(self, points_m: ArrayLike) -> np.ndarray:
        aft, up = np.moveaxis(np.asarray(points_m, float), -1, 0)
        x = self.along * (aft + self.slant * up)
        return self.origin + np.stack([x, self.slope * x + self.up * up], -1)

    def fill(self, outlines_m: Sequence[np.ndarray], colour: np.ndarray, cover: float = 1.0) -> None:
        outlines = [np.rint((self.px(one) + 0.5) * self.fine * 16 - 8).astype(np.int32) for one in outlines_m]
        inked = self.rgb if cover == 1 else self.rgb.copy()
        cv2.fillPoly(inked, outlines, np.clip(colour, 0, 255).tolist(), cv2.LINE_8, 4)
        if cover < 1:
            self.rgb = cv2.addWeighted(inked, cover, self.rgb, 1 - cover, 0)

    def line(self, points_m: np.ndarray, width_m: float, colour: np.ndarray, cover: float = 1.0) -> None:
        ahead = np.gradient(points_m, axis=0)
        half = ahead[:, ::-1] * [-1, 1] * width_m / 2 / np.hypot(*ahead.T)[:, None]
        self.fill([np.vstack([points_m + half, (points_m - half)[::-1]])], colour, cover)

    def somewhere(self) -> np.ndarray:
        """On the stripe, and mostly where marks are."""
        return np.array([_log_uniform(self.rng, 0.08, min(self.girth, 1.5)), 0])

    def crossing(self) -> np.ndarray:
        """A long line through the stripe."""
        turn = self.rng.uniform(0, np.pi)
        return self.somewhere() + 4 * np.array([[-1], [1]]) * [np.cos(turn), np.sin(turn)]

    def tone(self, contrast: float) -> np.ndarray:
        return self.cloth + contrast * (150 if self.cloth.mean() < 110 else -self.cloth)

    def sew(self) -> None:
        """Yarns, seams, a batten and a corner patch."""
        rng = self.rng
        for _ in range(rng.integers(12)):
            self.line(self.crossing(), rng.uniform(0.003, 0.012), self.tone(_log_uniform(rng, 0.02, 0.35)))
        if rng.random() < 0.3:
            ends = np.array([[0, rng.normal(0, 0.08)], [rng.uniform(0.25, 1.5), rng.normal(0, 0.12)]])
            self.line(ends, rng.uniform(0.02, 0.06), self.tone(rng.uniform(0.05, 0.45)))
        if rng.random() < 0.15:
            corners = self.somewhere() + rng.normal(0, 0.08, 2) + _box(*rng.uniform(0.2, 0.6, 2))
            self.fill([corners], self.tone(rng.uniform(-0.1, 0.3)))

    def letter(self) -> None:
        rng, tall = self.rng, self.rng.uniform(0.17, 0.52)
        ink = self.tape if rng.random() < 0.55 else tape_colour(rng, self.cloth)
        style = int(rng.integers(2)), int(rng.integers(4))
        size, level = tall * np.array([rng.uniform(0.5, 0.85), 1]), rng.normal(0, 0.35 * tall)
        way, tilt = rng.choice([-1, 1], 2), rng.normal(0, 0.08) * (rng.random() < 0.5)
        for row in (-2, -1, 1, 0):
            left, outlines = rng.uniform(0.03, 0.5) * min(1, self.girth), []
            for glyph in rng.choice(list(GLYPHS), rng.integers(2, 6)):
                for outline in _glyph(str(glyph), *style):
                    points = outline * size * way + (left + size[0] / 2, level + 1.4 * tall * row)
                    outlines.append(points + tilt * points[:, :1] * [0, 1])
                left += size[0] * rng.uniform(1.02, 1.25)
            through = rng.random() < (0.5 if row else 0.12)
            self.fill(outlines, ink + (self.cloth - ink) * through * rng.uniform(0.4, 0.8))

    def stick(self, corners_m: np.ndarray, colour: np.ndarray, gap_m: np.ndarray | None = None) -> None:
        """Tape, whose cover is worked out exactly, since it may be a tenth of a pixel wide."""
        low, high = corners_m.min(0), corners_m.max(0)
        if len(corners_m) != 4:
            return self.fill([corners_m], colour)
        spans = (self.px(corners_m) + 0.5) * self.fine
        first, last = np.maximum(spans.min(0) - 2, 0).astype(int), np.maximum(spans.max(0) + 3, 0).astype(int)
        part = self.rgb[first[1] : last[1], first[0] : last[0]]
        x, y = (
            ((start + np.arange(count) + 0.5) / self.fine - 0.5 - origin).astype(np.float32)
            for start, count, origin in zip(first, part.shape[1::-1], self.origin, strict=True)
        )
        up = (y[:, None] - np.float32(self.slope) * x) / np.float32(self.up)
        lean = (corners_m[3, 0] - corners_m[0, 0]) / (high[1] - low[1])
        aft = (
            x / np.float32(self.along) - np.float32(self.slant) * up - np.float32(lean) * (up - float(low[1]))
        )
        step = float(np.hypot(1 / self.along, (self.slant + lean) / self.up)) / self.fine
        cover = _band(up, (low[1], high[1]), 1 / self.up / self.fine) * _band(aft, corners_m[:2, 0], step)
        if high[0] - low[0] > self.girth and self.rng.random() < 0.4:  # worn, or turned to the light
            wear = fractal(self.rng, (1, len(x)), (1, self.rng.integers(4, 40)), 2)
            cover *= np.clip(0.9 + wear * np.float32(self.rng.uniform(0, 0.13)), 0.4, 1)
        if gap_m is not None:
            cover *= 1 - _band(aft, gap_m, step)
        if part.size:
            ink = np.empty_like(part)
            cv2.rectangle(ink, (0, 0), ink.shape[1::-1], np.clip(colour, 0, 255).tolist(), -1)
            part[:] = cv2.blendLinear(ink, part, cover, 1 - cover)
        return None

    def rig(self) -> None:
        """Stray tape; and telltales, wires and spreaders before the cloth, and their shadows."""
        rng = self.rng
        if rng.random() < 0.15:  # a draft tick to one side only, or a reef point beside the stripe
            size = self.tape_m * rng.uniform(0.6, 1.3), rng.uniform(0.05, 0.14)
            off = rng.choice([-1, 1]) * (size[1] / 2 + self.tape_m * rng.uniform(0, 1.5))
            self.stick(_box(*size) + self.somewhere() + (0, off), self.tape)
        for _ in range(rng.poisson(0.5)):
            steps = rng.normal([rng.choice([-0.035, 0.035]), rng.normal(0, 0.02)], [0.008, 0.02], (6, 2))
            colour = self.tape if rng.random() < 0.3 else vivid(rng)
            self.line(self.somewhere() + rng.normal(0, 0.06, 2) + steps.cumsum(0), 0.012, colour)
        for _ in range(rng.poisson(0.6)):
            line, width = self.crossing(), _log_uniform(rng, 0.005, 0.08)
            if rng.random() < 0.3:  # it ends near the stripe
                line[0] += (line[1] - line[0]) * rng.uniform(0.46, 0.53)
            shadow = rng.random() < 0.55
            self.line(
                line, width, np.zeros(3) if shadow else neutral(rng), rng.uniform(0.15, 0.5) if shadow else 1
            )
        for _ in range(rng.poisson(0.35)):  # a rope near the camera is as broad any way round
            turn, width_px = (
                rng.uniform(0, np.pi),
                (0.5 + self.tape_m * self.up) * _log_uniform(rng, 0.3, 1.6),
            )
            way = np.array([np.cos(turn), np.sin(turn)])
            ends_px = 9 * self.reach_px * np.array([[-1], [1]]) * way
            half_px = width_px / 2 * way[::-1] * [-1, 1]
            up = (outline := np.vstack([ends_px + half_px, ends_px[::-1] - half_px]))[:, 1] / self.up
            outline = np.column_stack([outline[:, 0] / self.along - self.slant * up, up])
            self.fill([self.somewhere() + outline], self.tape if rng.random() < 0.3 else neutral(rng))
        if rng.random() < 0.2:
            self.line(self.crossing(), rng.uniform(0.1, 1), np.array([0, 4, 20]), rng.uniform(0.15, 0.5))

    def exposed(self) -> np.ndarray:
        rng = self.rng
        leech = np.array([[0, -4.0], [0, 4]])
        leech[:, 0] = leech[:, 1] * rng.normal(0, 0.15)
        self.fill(
            [np.vstack([leech, leech[::-1] - (9, 0)])], np.array([150, 185, 235]) * rng.uniform(0.6, 1.3)
        )
        rgb: np.ndarray = cv2.resize(self.rgb, self.shape[::-1], interpolation=cv2.INTER_AREA)
        rgb = rgb.astype(np.float32)
        folds = fractal(rng, self.shape, (rng.integers(1, 8), rng.integers(2, 30)), 2)
        light = rng.uniform(0.6, 1.08) ** (not self.real) * (1 + folds * _log_uniform(rng, 0.005, 0.07))
        rgb *= cv2.merge([light] * 3)
        if rng.random() < 0.4:  # wrinkles that the traced line does not follow
            x, y = np.meshgrid(*(np.arange(side, dtype=np.float32) for side in self.shape[::-1]))
            ripples = fractal(rng, self.shape, (3, int(self.girth / _log_uniform(rng, 0.04, 0.4))), 2)
            ripples *= np.float32((0.4 + self.tape_m * self.up) * rng.uniform(0.04, 0.3))
            rgb = cv2.remap(rgb, x, y + ripples, cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE)
        rgb += (255 - rgb) * np.float32(rng.uniform(0, 0.75) * (rng.random() < 0.25))
        rgb = cv2.GaussianBlur(rgb, (0, 0), _log_uniform(rng, 0.4, 1.4 if rng.random() < 0.2 else 0.9))
        grain = rng.standard_normal(self.shape, np.float32) * np.float32(_log_uniform(rng, 0.5, 4.5))
        rgb = rgb + cv2.merge([grain] * 3)
        if rng.random() < 0.35:  # as phones sharpen
            rgb = rgb + np.float32(rng.uniform(0.3, 1.3)) * (rgb - cv2.GaussianBlur(rgb, (0, 0), 1.2))
        return compressed(np.clip(rgb, 0, 255).astype(np.uint8), int(rng.integers(65, 98)))

    def traced(self, mark_m: float | None) -> StripeTrace:
        rng, width_px = self.rng, self.tape_m * self.up
        points = self.px(np.linspace((self.girth, 0), (0, 0), 41))
        stray = fractal(rng, (1, len(points)), (1, 4), 2)[0]
        points[:, 1] += stray * (0.3 + 0.1 * width_px) * _log_uniform(rng, 0.1, 1.3)
        mark_px = None if mark_m is None else self.px([mark_m, 0])
        return StripeTrace(points, width_px=width_px * rng.uniform(0.8, 1.4), mark_px=mark_px)


def paint_marked(seed: int, cloths: Sequence[np.ndarray] = ()) -> Marked:
    """Some are taped on `cloths`: photos of plain sails, each with its mask beside it."""
    rng = np.random.default_rng([seed, 7])
    sheet, shape = _Sheet(rng, cloths), str(rng.choice(list(SHAPES), p=list(SHAPES.values())))
    mark_m = 0.3 if rng.random() < 0.6 else min(_log_uniform(rng, 0.18, 1.2), 0.55 * sheet.girth)
    lettered, letters_last = rng.random() < (0.3 if sheet.real else 0.7), rng.random() < 0.15
    if not sheet.real:
        sheet.sew()
    if lettered and not letters_last:
        sheet.letter()
    tape_m, kind, colour = sheet.tape_m, shape, sheet.tape
    wide, tall = {
        "tick": (tape_m * rng.uniform(0.7, 1.3), rng.uniform(0.14, 0.27)),
        "patch": (max(rng.uniform(0.07, 0.14), 2 * tape_m),) * 2,
    }.get(shape, (rng.uniform(0.04, 0.09), 0))
    corners = _box(wide, tall) + np.array([0, rng.normal(0, 0.04 * tall)])
    corners[:, 0] += corners[:, 1] * rng.normal(0, 0.25) * (rng.random() < 0.6)
    if shape == "patch" and rng.random() < 0.12:
        corners = wide / 2 * np.exp(1j * np.linspace(0, 2 * np.pi, 20)).view(float).reshape(-1, 2)
    if tall and rng.random() < (0.45 if shape == "patch" else 0.12):
        colour = tape_colour(rng, sheet.cloth)
    contrast = np.linalg.norm(sheet.tape - sheet.cloth)
    if np.linalg.norm(colour - sheet.tape) > 0.3 * contrast:
        kind = "inked"
    bare, gap_m = deepcopy(sheet), mark_m + np.array([-wide, wide]) / 2 if shape == "gap" else None
    tape = _box(2 * sheet.girth, tape_m) + np.array([sheet.girth, 0])
    for each in (sheet, bare):
        each.stick(tape, each.tape, None if each is bare else gap_m)
        if lettered and letters_last:
            each.letter()
        if tall and each is not bare:
            each.stick(corners + np.array([mark_m, 0]), colour)
        each.rig()
    area = wide * abs(tall - tape_m) * sheet.along * sheet.up * sheet.fine**2
    if cv2.norm(sheet.rgb, bare.rgb, cv2.NORM_L2SQR) < LEAST_SHOWN * area * contrast**2:
        kind = "hidden"
    stripe = sheet.traced(None if shape == "none" else mark_m)
    return Marked(sheet.exposed(), stripe, None if shape == "none" else kind, wide * sheet.along)


def _log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _box(wide: float, tall: float) -> np.ndarray:
    return np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (wide / 2, tall / 2)


def _band(place: np.ndarray, ends: ArrayLike, step: float) -> np.ndarray:
    """How much of each step round `place` lies between two ends."""
    low, high = np.asarray(ends).tolist()
    inside = np.minimum(place + step / 2, high) - np.maximum(place - step / 2, low)
    return np.maximum(inside / step, 0).astype(np.float32)


@cache
def _glyph(letter: str, font: int, weight: int) -> list[np.ndarray]:
    """Its outlines, within half a unit of the origin."""
    page = Image.new("L", (140, 140))
    if font:
        ImageDraw.Draw(page).text((20, 10), letter, 255, ImageFont.load_default(84))
    mask = np.array(page)
    if not font:
        cv2.putText(mask, letter, (20, 100), cv2.FONT_HERSHEY_SIMPLEX, 2.4, 255, 8)
    mask = cv2.dilate((mask > 127).astype(np.uint8), np.ones((1 + 2 * (weight + font),) * 2))
    left, top, wide, tall = cv2.boundingRect(mask)
    outlines, _ = cv2.findContours(mask, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)
    return [
        (one[:, 0] - (left + wide / 2, top + tall / 2)) / (max(wide, 0.6 * tall), tall) for one in outlines
    ]
