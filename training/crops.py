"""Random crops of examples, altered as cameras alter them, each with its targets."""

from dataclasses import dataclass

import cv2
import numpy as np
from numpy.random import Generator

from training.example import UNKNOWN, Example, compressed
from training.overdraw import draw_lines, new_lines
from training.photos import Lines
from vision.sail.layers import COARSE_STEP, FINE, FINE_STEP, GREY, end_stretch_px
from vision.sail.segment import MOST_ENLARGED
from vision.strips import arc_lengths, inside, points_at

SIDE_PX = 416
"""Large enough to hold a stripe and the battens on either side of it."""
CLOSE_PX, WHOLE_PX, FAR_PX = (540, 1150), (190, 400), (50, 190)
"""How large the sails are made, as in the tracer's closest look, in its look at the whole boat, and far
off."""
WHOLE_SHARE, FAR_SHARE = 0.24, 0.2
"""Of the crops, those that hold the whole boat; and of these, those in which it is small."""
HEAD_ZOOM = 2.0
"""From the foot, the tracer looks so much closer again at the head."""
STRIPES_SHOW_PX = 330
"""On sails smaller than this the tape is too thin to be taught."""
BLUR = {"stripe": 0.9, "batten": 0.9, "tip": 2.0, "corner": 2.0, "luff": 1.3, "leech": 1.3, "foot": 1.3}
"""The spread of each label, in cells of the map."""


@dataclass(frozen=True)
class Crop:
    rgb: np.ndarray
    fine: np.ndarray
    weights: np.ndarray
    """Of `fine`, (layers, rows, columns) like it."""
    places: np.ndarray
    """As in an example, at the coarse maps' size, with a fourth plane: 0 unknown, 1 from afar, 2 aboard."""
    overview: np.ndarray
    """How much the coarse maps count: a scrap of cloth says little of which sail it is."""
    ends: np.ndarray
    """At the coarse maps' size, along the last stretch of each stripe: 0 unknown, 1 hidden, 2 in sight."""
    example_from_crop: np.ndarray


def crop_of(
    example: Example,
    rgb: np.ndarray,
    places: np.ndarray,
    real: bool,
    rng: Generator,
    at_px: np.ndarray | None,
) -> Crop:
    """A close one round `at_px`, if that is given."""
    whole, size_px = rng.random() < WHOLE_SHARE and at_px is None, (SIDE_PX, SIDE_PX)
    cloth = np.argwhere((places[::4, ::4, 0] > 0) & (places[::4, ::4, 0] != UNKNOWN))[:, ::-1] * 8.0
    lines = {name: list(some) for name, some in example.lines.items()}
    drawn_on = real and "stripe" not in example.untaught and not (example.from_foot and lines.get("stripe"))
    added, decoys = new_lines(lines, rng) if drawn_on else ([], [])
    extent = max(np.ptp(cloth, axis=0).max(), 100) if len(cloth) else max(rgb.shape)
    low, high = CLOSE_PX if not whole else FAR_PX if rng.random() < FAR_SHARE else WHOLE_PX
    size = np.exp(rng.uniform(*np.log((low, high))))
    size *= (
        HEAD_ZOOM if example.from_foot and not whole and max(rgb.shape) > 1400 and rng.random() < 0.4 else 1
    )
    scale = max(min(size / extent, MOST_ENLARGED), 0.75 * min(size_px) / max(rgb.shape))
    centre = _centre(lines, cloth, rgb.shape, whole, np.divide(size_px, scale), rng)
    centre = centre if at_px is None else at_px + rng.normal(0, 0.12 * SIDE_PX / scale, 2)
    matrix = _placing(centre, scale, size_px, _turn(bool(example.from_foot), rng), rng)

    def moved(line: np.ndarray) -> np.ndarray:
        return line @ matrix[:, :2].T + matrix[:, 2]

    def placed(name: str) -> list[np.ndarray]:
        return [moved(line) for line in lines.get(name, ())]

    crop = _warped(rgb, matrix, scale, size_px)
    half = np.column_stack([matrix[:, :2], (matrix[:, 2] - 0.5) / FINE_STEP])
    cells = size_px[0] // FINE_STEP, size_px[1] // FINE_STEP
    seen = cv2.warpAffine(places, half, cells, flags=cv2.INTER_NEAREST)
    framed = cv2.warpAffine(np.ones(places.shape[:2], np.uint8), half, cells, flags=cv2.INTER_NEAREST)
    if real:
        level = (
            np.median(rgb[tuple(cloth[:, ::-1].astype(int).T)], axis=0) if len(cloth) else np.full(3, 200.0)
        )
        draw_lines(
            crop, [moved(one) for one in added], [moved(one) for one in decoys], level, scale * extent, rng
        )
    fine = np.zeros((len(FINE), *framed.shape), np.float32)
    fine[0] = (seen[..., 0] > 0) & (seen[..., 0] != UNKNOWN)
    for index, name in enumerate(FINE[1:], 1):
        fine[index] = _label(placed(name), BLUR[name], framed.shape) * framed
    weights = _weights(example, fine, seen, placed("doubt"), real)
    if not (taped := scale * extent >= STRIPES_SHOW_PX):
        weights[[FINE.index(name) for name in ("stripe", "batten", "tip")]] = 0
    step = COARSE_STEP // FINE_STEP
    coarse = seen[step // 2 :: step, step // 2 :: step]
    view = np.full(coarse.shape[:2], {None: 0, False: 1, True: 2}[example.from_foot], np.uint8)
    crop = photographed(crop, rng)
    crop[cv2.resize(framed, None, fx=2, fy=2, interpolation=cv2.INTER_NEAREST) == 0] = GREY
    return Crop(
        crop,
        fine,
        weights,
        np.dstack([coarse, view]),
        np.full((1, 1), 3.0 if whole else 0.9, np.float32),
        _ends(*map(placed, ("stripe", "tip", "doubt"))) if taped else np.zeros_like(view),
        cv2.invertAffineTransform(matrix),
    )


def _centre(
    lines: Lines, cloth: np.ndarray, shape: tuple[int, ...], whole: bool, span_px: np.ndarray, rng: Generator
) -> np.ndarray:
    size, choice = np.array(shape[1::-1]), rng.random()
    if whole and len(cloth):
        centre = (cloth.min(0) + cloth.max(0)) / 2
    elif choice < 0.55 and lines.get("stripe"):
        line = lines["stripe"][rng.integers(len(lines["stripe"]))]
        centre = line[rng.integers(len(line))]
    elif choice < 0.93 and len(cloth):
        centre = cloth[rng.integers(len(cloth))]
    else:
        centre = rng.random(2) * size
    margin = np.minimum(0.38 * span_px, size / 2)
    return np.clip(centre + rng.normal(0, (0.06 if whole else 0.16) * span_px, 2), margin, size - margin)


def _turn(from_foot: bool, rng: Generator) -> float:
    """A phone under the boom is held any way up; other photos are upright, or lie on their side."""
    turn = rng.normal(0, 0.13)
    if from_foot and rng.random() < 0.7:
        return rng.uniform(0, 2 * np.pi)
    return turn + rng.integers(1, 4) * np.pi / 2 if rng.random() < 0.14 else turn


def _placing(
    centre: np.ndarray, scale: float, size_px: tuple[int, int], turn: float, rng: Generator
) -> np.ndarray:
    stretch = np.exp(rng.normal(0, 0.09))
    linear = np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])
    linear = linear * scale * [stretch * rng.choice([-1, 1]), 1 / stretch]
    return np.column_stack([linear, np.divide(size_px, 2) - linear @ centre])


def _warped(rgb: np.ndarray, matrix: np.ndarray, scale: float, size_px: tuple[int, int]) -> np.ndarray:
    while scale < 0.72:
        rgb = cv2.resize(rgb[: len(rgb) & ~1, : rgb.shape[1] & ~1], None, None, 0.5, 0.5, cv2.INTER_AREA)
        matrix = np.column_stack([2 * matrix[:, :2], matrix[:, 2] + matrix[:, :2].sum(1) / 2])
        scale *= 2
    return cv2.warpAffine(rgb, matrix, size_px, None, cv2.INTER_CUBIC, cv2.BORDER_REPLICATE)


def _label(lines: list[np.ndarray], blur: float, shape: tuple[int, ...]) -> np.ndarray:
    label: np.ndarray = np.zeros(shape, np.float32)
    cells = [(line - 0.5) / FINE_STEP for line in lines]
    if cells and len(cells[0]) == 1:
        for ((x, y),) in cells:
            down, across = np.arange(shape[0]) - y, np.arange(shape[1]) - x
            np.maximum(
                label, np.outer(*(np.exp(-((off / blur) ** 2) / 2) for off in (down, across))), out=label
            )
    elif cells:
        drawn = np.zeros(shape, np.uint8)
        cv2.polylines(
            drawn, [np.rint(line * 16).astype(np.int32) for line in cells], False, 255, 1, cv2.LINE_AA, 4
        )
        label = np.minimum(cv2.GaussianBlur(drawn.astype(np.float32), (0, 0), blur) * (1.9 * blur / 255), 1)
    return label


def _ends(stripes: list[np.ndarray], tips: list[np.ndarray], doubts: list[np.ndarray]) -> np.ndarray:
    ends = np.zeros((SIDE_PX // COARSE_STEP,) * 2, np.uint8)
    for line in (way for stripe in stripes for way in (stripe, stripe[::-1])):
        if label := end_label(line[0], tips, doubts, (SIDE_PX, SIDE_PX)):
            _mark(ends, points_at(line, end_stretch_px(arc_lengths(line)[-1], 1.0)), label)
    return ends


def end_label(end: np.ndarray, tips: list, doubts: list, shape: tuple[int, ...]) -> int:
    """0 unknown, 1 hidden, 2 in sight."""
    seen, unsure = (
        bool(points) and bool(np.abs(np.concatenate(points) - end).max(1).min() < 1)
        for points in (tips, [one for one in doubts if len(one) == 1])
    )
    return 0 if unsure or not inside(end, shape, COARSE_STEP) else 1 + seen


def _mark(coarse: np.ndarray, line: np.ndarray, label: int) -> None:
    cells = (line + 0.5) / COARSE_STEP - 0.5
    cv2.polylines(coarse, [np.rint(cells * 16).astype(np.int32)], False, label, 2, cv2.LINE_8, 4)


def _weights(example: Example, fine: np.ndarray, seen: np.ndarray, doubts: list, real: bool) -> np.ndarray:
    weights = np.ones_like(fine)
    of_outline = [FINE.index(name) for name in ("cloth", "luff", "leech", "foot", "corner")]
    of_tape = [FINE.index("stripe"), FINE.index("tip")]
    if real:  # outlines are a few pixels out
        rim = cv2.morphologyEx(fine[0], cv2.MORPH_GRADIENT, np.ones((4, 4))) > 0
        weights[0, rim] = 0.15
        weights[of_outline[1:]] = 0.6
    weights[of_outline] *= seen[..., 0] != UNKNOWN
    unsure = np.zeros(fine.shape[1:], np.uint8)
    cv2.polylines(
        unsure,
        [np.rint(np.vstack([one, one[-1:]]) / FINE_STEP).astype(np.int32) for one in doubts],
        False,
        1,
        9,
    )
    if "stripe elsewhere" in example.untaught:
        unsure |= cv2.dilate(fine[of_tape[0]], np.ones((31, 31))) < 0.5
    weights[of_tape] *= unsure == 0
    weights[[index for index, name in enumerate(FINE) if name in example.untaught]] = 0
    return weights


def photographed(rgb: np.ndarray, rng: Generator) -> np.ndarray:
    """Another day, camera and editor."""
    grey, turn = (
        np.full((3, 3), 1 / 3),
        rng.normal(0, 0.12) if rng.random() < 0.8 else rng.uniform(-np.pi, np.pi),
    )
    hue = cv2.Rodrigues(np.full(3, turn / np.sqrt(3)))[0]
    colour = (grey + (hue - grey) * rng.uniform(0.45, 1.3)) * np.exp(rng.normal(0, 0.045, (3, 1)))
    levels = (np.arange(256) / 255) ** np.exp(rng.normal(0, 0.25)) * np.exp(rng.normal(-0.04, 0.1))
    levels += rng.uniform(0, 0.4) * (rng.random() < 0.25) * (0.75 - levels)  # haze
    rgb = cv2.LUT(cv2.transform(rgb, colour), np.clip(255 * levels, 0, 255).astype(np.uint8))
    if (choice := rng.random()) < 0.2:
        rgb = cv2.GaussianBlur(rgb, (0, 0), rng.uniform(0.4, 1.0))
    elif choice < 0.5:
        amount = rng.uniform(0.3, 1.4)
        rgb = cv2.addWeighted(rgb, 1 + amount, cv2.GaussianBlur(rgb, (0, 0), 1.1), -amount, 0)
    if rng.random() < 0.3:
        grain = rng.standard_normal(rgb.shape[:2], np.float32) * np.float32(rng.uniform(1, 5))
        rgb = cv2.add(rgb, cv2.merge([grain] * 3), dtype=cv2.CV_8U)
    return compressed(rgb, int(rng.integers(50, 96))) if rng.random() < 0.6 else rgb
