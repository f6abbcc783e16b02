"""What the judge is told of each line, of its ends, and of each pair of lines.

It is fitted to these in this order, so any change here needs `python -m training.judge`.
"""

from collections.abc import Sequence

import numpy as np

from vision.pyramid import Pyramid
from vision.sail.network import Maps, log_odds
from vision.sail.segment import Sails
from vision.stripes.centre_lines import edge_at, likelihood_along
from vision.stripes.lines import Line
from vision.stripes.tape import levels_across, ridge_near
from vision.strips import normals, resample, tangents
from vision.types import Floats

POINTS, STRETCHES = 48, 8
"""A line is sampled at so many points, and its evenness is read over so many stretches."""
NEXT_CELLS, BEYOND_CELLS = np.array([2, 3, 4, 6]), np.array([8, 14, 20])
"""Past an end: where a mast or a slot would be, and past that."""
RING_CELLS = 8 * np.exp(2j * np.pi * np.arange(12) / 12).view(float).reshape(-1, 2)
DOUBT = 0.02
"""A verdict is never taken to be surer than this, so that one cannot outvote all else."""
GRAIN = 0.03
"""In log colour. Added to contrasts before they are compared, since less is noise."""


def own_signs(pyramid: Pyramid, sails: Sails, line: Line) -> dict[str, float]:
    maps = min(sails.looks, key=lambda each: abs(each.step_px - line.step_px))
    points, tape, size_px = resample(line.points_px, POINTS), line.tape, line.cloth.size_px
    stripe, chord_px = np.sort(likelihood_along(maps, points)), np.hypot(*line.chord_px)
    section = levels_across(pyramid, points, tape)
    ridge = np.clip(section[:, 1] - section[:, ::2].max(1), -1, 2).reshape(STRETCHES, -1).mean(1)
    beside = points + size_px / 30 * np.array([-1, 0, 1])[:, None, None] * normals(points)
    below, up, above = sails.maps.at("up", beside).mean(1)
    rise = (points - points[0]) @ (line.chord_px[::-1] * [-1, 1]) * np.sign(above - below) / chord_px**2
    signs = {
        "likelihood": log_odds(line.likelihood, DOUBT),
        "stripe map": stripe.mean(),
        "its weakest fifth": stripe[POINTS // 5],
        "its strongest fifth": stripe[-POINTS // 5],
        "taped": log_odds(maps.at("taped", points).mean(), DOUBT),
        "batten map": maps.at("batten", points).mean(),
        "cloth map": maps.at("cloth", points).mean(),
        "edge maps": edge_at(maps, points).mean(),
        "cells": np.log(len(line.points_px)),
        "chord, which is less from ahead or astern": np.log(chord_px / size_px),
        "height": up,
        "rise over the chord, which tells leeward from windward": np.tanh(10 * rise.mean()),
        "straightness, as of a spreader or a rope": np.log(np.ptp(rise) + 0.003),
        "main": line.cloth.kinds[0],
        "spinnaker": line.cloth.kinds[-1],
        "from the foot": sails.maps.at("from_foot", points).mean(),
        "contrast": np.log(tape.strength + GRAIN),
        "lighter than the cloth": np.tanh(2 * tape.contrast.mean()),
        "hue": np.log(np.ptp(tape.contrast) + GRAIN),
        "width": np.log(tape.width_px / size_px),
        "cloth's lightness": tape.cloth.mean(),
        "faintest stretch": ridge.min(),
        "ridge": ridge.mean(),
        "step from side to side, as at a shadow": min(abs((section[:, 0] - section[:, 2]).mean()), 2),
    }
    for side, name in enumerate(("luff", "leech")):
        way = 1 if side else -1
        at_end = _end_signs(pyramid, sails, maps, line, side, points[::way])
        at_end |= {
            "contrast": ridge[-side],
            "fitting": np.clip(section[::way][-5:-1, ::2].mean() - np.median(section[:, ::2]), -1, 1),
            "slope": np.tanh(POINTS * (rise[::way][-5] - rise[-side]) / 4),
        }
        signs |= {f"{name}: {sign}": value for sign, value in at_end.items()}
    return signs


def _end_signs(
    pyramid: Pyramid, sails: Sails, maps: Maps, line: Line, side: int, points: Floats
) -> dict[str, float]:
    """Of the end at the last of `points`."""
    end, point, wide = line.ends[side], points[-1], sails.maps
    own, other = ("luff", "leech")[:: -1 if side else 1]
    heading = tangents(points[3::4])[-1]
    around = point + sails.whole.step_px * np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]])
    next_, beyond = (point + wide.step_px * cells[:, None] * heading for cells in (NEXT_CELLS, BEYOND_CELLS))
    cloth_beyond = wide.at("cloth", beyond).mean()
    change = pyramid.colours(next_[None], wide.step_px).mean(2) - line.tape.cloth.mean()
    return {
        "it runs on": np.clip(ridge_near(pyramid, beyond, line.tape), -0.5, 1.5),
        "verdict": log_odds(end.in_sight, DOUBT),
        "tip": end.tip,
        "own edge": getattr(end, own),
        "other edge": getattr(end, other),
        "loose": end.loose,
        "framed": end.framed,
        "moved": np.tanh(end.past_px / line.step_px / 8),
        "girth left": 1 - line.aft[1] if side else line.aft[0],
        "own edge in the whole boat": sails.whole.at(own, around).max(),
        "other edge in the whole boat": sails.whole.at(other, around).max(),
        "stripe map": maps.at("stripe", points[-6:-1]).mean(),
        "cloth around": wide.at("cloth", point + wide.step_px * RING_CELLS).mean(),
        "slot or mast": wide.at("cloth", next_).min(),
        "cloth beyond": cloth_beyond,
        "verdict on it": cloth_beyond * log_odds(wide.at("in_sight", beyond).mean(), DOUBT),
        "it is a main": cloth_beyond * (2 * wide.at("main", beyond).mean() - 1),
        "how far aft on it": cloth_beyond * (2 * wide.at("aft", beyond).mean() - 1),
        "change of lightness": np.tanh(np.abs(change).max()),
    }


def pair_signs(sails: Sails, lines: Sequence[Line]) -> Floats:
    """(lines, lines, signs): how the second lies and looks beside the first."""

    def between(values: list) -> Floats:
        return np.subtract.outer(values, values).T

    def cosines(vectors: list) -> Floats:
        units = vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-9)
        return units @ units.T

    middles = np.array([line.middle_px for line in lines])
    paths = np.linspace(middles[:, None], middles[None], 100, axis=2)
    ends = np.array([line.points_px[[0, -1]] for line in lines])
    sizes_px = np.array([line.cloth.size_px for line in lines])[:, None]

    def apart(first: Floats, second: Floats) -> Floats:
        return np.log(np.linalg.norm(first[:, None] - second, axis=2) / sizes_px + 0.01)

    return np.dstack(
        [
            between([line.cloth.label for line in lines]) == 0,
            edge_at(sails.maps, paths).max(2),
            cosines([line.chord_px for line in lines]),
            apart(middles, middles),
            apart(ends[:, 0], ends[:, 1]),
            apart(ends[:, 1], ends[:, 0]),
            np.log(1.01 - cosines([line.tape.filter for line in lines])),
            between([np.log(line.tape.strength + GRAIN) for line in lines]),
            between([np.log(line.tape.width_px) for line in lines]),
            between([np.log(line.cloth.bulk) for line in lines]),
        ]
    )
