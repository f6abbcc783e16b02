"""The sails in the network's maps, and the closer look at the largest."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial

import cv2
import numpy as np
from numpy.typing import NDArray

from vision.pyramid import Pyramid
from vision.sail.layers import COARSE_STEP, FINE_STEP, KINDS, PLACES
from vision.sail.network import SECOND_WEIGHTS, Maps, look
from vision.types import Floats, View

FIRST_LOOK_PX = 384
"""The whole picture's longer side. A rig of a tenth of that is still seen, in half a decoding's time."""
BOAT_LOOK_PX, BOAT_LOOK_SHARE, FILLS_FRAME = 280, 0.65, 0.75
"""At this size a whole rig is in view, which best tells its sails apart. The first look may come near it."""
OUTLINE_GAINS, SURER_TURNED = {"luff": 1, "leech": 1, "foot": 3}, {False: 1.1, True: 0.9}
"""A boat is turned upright only if that shows clearly more of its outline; or about as much, if the map of
height agrees with its shape on which way is up."""
CLOSE_LOOK_PX = {"side": 1000, "foot": 672}
"""The largest sail's longer side, within the sizes that the network was trained on."""
MOST_PIXELS = 800_000
"""Of the closer look, whose time and memory grow with them."""
MOST_ENLARGED = 2.3
SECOND_LOOK, SECOND_SHARE = 0.8, 0.6
"""Where the first network is undecided, the second looks at this size and mirrored, and has this say.
It is the better on hairlines, so it also looks at the head. Left to lead, it hops from real tape to a
batten."""
SOME_LINE, SOME_TIP, DECIDED, UNDECIDED_CELLS = 0.25, 0.15, 0.85, 25
"""It is undecided if so many cells of lines, or of their tips, have verdicts that are less clear."""
MOST_CELLS = 30_000
"""OpenCV samples at most 32,766 points in a row."""
HEAD_ZOOM, HEAD_REACH, HEAD_PIXELS = 2.6, 0.2, 230_000
"""From the foot the top stripes are hairlines, crowded within this share of the sail's size from its head."""
MARGIN = 0.06
"""Round the sails, in their size: the first look misses a thin head, and the network needs the spars."""
EDGE = 0.3
"""A luff, leech or foot this likely parts two sails."""
PLAINLY, MIXED_SHARE = 0.7, 0.12
"""Cloth of which this share is so likely a main, and this share so unlikely, is two sails."""
SMALLEST_SAIL = 0.06
"""Of the maps' longer side. On anything smaller no stripe could be measured."""
OFF_CENTRE = 0.6
"""In a fleet the boat that was aimed at is meant, not a nearer one that pokes into the frame."""
TWO_KINDS = 0.25
"""Two pieces of cloth that are less likely than this to be of one kind are two sails."""
ADJOINING = 0.3
"""A boat's jib comes this near to its mast, in the size of the larger sail."""
SURE_CLOTH = 0.8
"""Mean likelihood of cloth over a real sail. Tarpaulins and clouds mostly get less."""
SOME_CLOTH, AROUND = 0.3, 0.4
"""A far or dim boat may show only as a patch this likely. It is looked at with this margin, in its size."""
_OUTWARDS = np.array([[-1], [1]])


@dataclass(frozen=True)
class Cloth:
    """One sail's cloth, or one part of it where a spar cuts it in two."""

    label: int
    box_px: Floats
    """[[left, top], [right, bottom]]."""
    area_px: float
    kinds: Floats
    """The likelihood of each of `KINDS`."""

    @property
    def size_px(self) -> float:
        return float(np.hypot(*np.ptp(self.box_px, axis=0)))

    @property
    def bulk(self) -> float:
        """By which boats are compared. Height counts most, since a sail may be seen edge on."""
        return self.size_px * self.area_px**0.25

    @property
    def mainness(self) -> float:
        """From -1 for a sure jib or spinnaker to 1 for a sure main."""
        return float(self.kinds[0] - self.kinds[1:].sum())

    def likeness(self, other: "Cloth") -> float:
        """The likelihood that both are of one kind."""
        return float(self.kinds @ other.kinds)

    def unlike(self, other: "Cloth") -> bool:
        return self.likeness(other) < TWO_KINDS


@dataclass(frozen=True)
class Sails:
    maps: Maps
    labels: NDArray[np.uint16]
    """For each cell, its cloth's label or 0."""
    cloths: dict[int, Cloth]
    whole: Maps
    """A smaller look, which takes in the whole boat."""
    head: Maps | None = None
    """A still closer look, for a photo from the foot."""
    turns: int = 0
    """The quarter turns, anticlockwise, that make the boat upright."""

    @classmethod
    def of(cls, maps: Maps) -> "Sails":
        cloth, edges = maps["cloth"], np.maximum(np.maximum(maps["luff"], maps["leech"]), maps["foot"])
        if cloth.max() < SURE_CLOTH:
            return cls(maps, np.zeros(cloth.shape, np.uint16), {}, maps)
        times, (rows, columns) = COARSE_STEP // FINE_STEP, cloth.shape
        kinds = [cv2.resize(maps[kind], None, fx=times, fy=times)[:rows, :columns] for kind in KINDS]
        cores = ((cloth > 0.5) & (edges < EDGE)).astype(np.uint8)
        _, found, stats, _ = cv2.connectedComponentsWithStats(_parted(cores, kinds[0]), connectivity=4)
        labels, cloths = np.zeros(cloth.shape, np.uint16), {}
        large = stats[1:, 2:4].max(1) >= SMALLEST_SAIL * max(rows, columns)
        for label in (1 + np.flatnonzero(large)).tolist():
            left, top, width, height, area = stats[label]
            window = np.s_[top : top + height, left : left + width]
            mine = found[window] == label
            if cloth[window][mine].mean() >= SURE_CLOTH:
                box_px = maps.px_from_cells(np.array([[left, top], [left + width, top + height]], float))
                likely = np.array([kind[window][mine].mean() for kind in kinds])
                labels[window][mine] = label
                cloths[label] = Cloth(label, box_px, area * maps.step_px**2, likely)
        for _ in range(4):  # back out over the edges
            labels = np.where((labels == 0) & (cloth > 0.5), cv2.dilate(labels, np.ones((3, 3))), labels)
        return cls(maps, labels, cloths, maps)

    @property
    def looks(self) -> list[Maps]:
        """Those that are close enough to show the lines."""
        return [self.maps, self.head] if self.head else [self.maps]

    def labels_at(self, points_px: Floats) -> NDArray[np.uint16]:
        cells = np.clip(np.rint(self.maps.cells_from_px(points_px)), 0, np.array(self.labels.shape[::-1]) - 1)
        return self.labels[cells[:, 1].astype(int), cells[:, 0].astype(int)]

    def under(self, line_px: Floats) -> Cloth | None:
        """The cloth that most of a line lies on."""
        labels = self.labels_at(line_px)
        return self.cloths[int(np.bincount(labels[labels > 0]).argmax())] if labels.any() else None

    def cells_off_sail(self, line_px: Floats) -> NDArray[np.float32]:
        """Each cell's distance from cloth that may be of a line's sail. Nought if the line lies on none."""
        if (mine := self.under(line_px)) is None:
            return np.zeros(self.labels.shape, np.float32)
        labels = [label for label, one in self.cloths.items() if not mine.unlike(one)]
        others = np.isin(self.labels, labels, invert=True, kind="table").view(np.uint8)
        return np.asarray(cv2.distanceTransform(others, cv2.DIST_L2, 3), np.float32)

    def points_on(self, cloth: Cloth, count: int = 400) -> Floats:
        """About so many, spread over it."""
        step = max(1, round(np.sqrt(cloth.area_px / count) / self.maps.step_px))
        cells = np.argwhere(self.labels[::step, ::step] == cloth.label)[:, ::-1] * step
        return self.maps.px_from_cells(cells)

    def view_of(self, cloth: Cloth) -> View:
        return "foot" if self.maps.at("from_foot", self.points_on(cloth)).mean() > 0.5 else "side"

    def apart(self, one: Cloth, other: Cloth) -> float:
        """From the main's luff to the jib. In a fleet, the next boat's jib adjoins the leech instead."""
        main, jib = sorted((one, other), key=lambda cloth: -cloth.mainness)
        on_main, on_jib = self.points_on(main), self.points_on(jib)
        aft = self.maps.at("aft", on_main)
        luff = on_main[aft <= np.quantile(aft, 0.2)]
        gaps = np.linalg.norm(luff[:, None] - on_jib, axis=2).min(1)
        return float(np.quantile(gaps, 0.3)) / max(one.size_px, other.size_px)

    def mate_of(self, cloth: Cloth, among: Iterable[Cloth]) -> Cloth | None:
        """A main's jib, or a jib's main."""
        gaps = [(self.apart(cloth, other), other) for other in among if other.mainness * cloth.mainness < 0]
        gap, nearest = min(gaps, key=lambda pair: pair[0], default=(np.inf, None))
        return nearest if gap <= ADJOINING else None

    def largest(self, off_centre: float = 0.0) -> Cloth | None:
        """A spinnaker counts only if there is nothing else. At the edge, bulk loses `off_centre`."""
        half = np.array(self.labels.shape[::-1]) / 2

        def rank(cloth: Cloth) -> tuple[bool, float]:
            out = np.abs(self.maps.cells_from_px(cloth.box_px.mean(0)) / half - 1).max()
            return cloth.kinds[-1] < 0.5, cloth.bulk * (1 - off_centre * out**2)

        return max(self.cloths.values(), key=rank, default=None)


def _parted(cores: NDArray[np.uint8], main: NDArray) -> NDArray[np.uint8]:
    """Cut where a piece of cloth is plainly part main and part not. A belly or a pale mast shows no edge."""
    count, labels = cv2.connectedComponents(cores, connectivity=4)
    some, likely = labels[::4, ::4].ravel(), main[::4, ::4].ravel()
    parts = None, likely > PLAINLY, likely < 1 - PLAINLY
    total, mains, others = (np.bincount(some, part, count) for part in parts)
    mixed = np.minimum(mains, others) > MIXED_SHARE * total
    border = cv2.morphologyEx((main > 0.5).astype(np.uint8), cv2.MORPH_GRADIENT, np.ones((3, 3)))
    return cores & ~(mixed.take(np.asarray(labels, np.intp)) & (border > 0))


def find_sails(pyramid: Pyramid) -> Sails | None:
    """A close look at the largest boat's sails. None if the picture shows no sail."""
    frame_px = np.array([[0, 0], pyramid.shape[::-1]], float)
    first = _first_look(pyramid, frame_px)
    if (largest := first.largest(OFF_CENTRE)) is None:
        return None
    box_px, view = _boat_box(first, largest), first.view_of(largest)
    size_px = np.ptp(box_px, axis=0).max()
    box_px = np.clip(box_px + (MARGIN * size_px + 2 * first.maps.step_px) * _OUTWARDS, *frame_px)
    scale = _affordable(CLOSE_LOOK_PX[view] / size_px, box_px, MOST_PIXELS)
    around_px = np.clip(box_px + 2 * MARGIN * size_px * _OUTWARDS, *frame_px)
    look_at_boat = partial(look, pyramid, around_px, min(scale, BOAT_LOOK_PX / size_px))
    fills_frame = size_px * FINE_STEP / first.maps.step_px >= FILLS_FRAME * BOAT_LOOK_PX
    whole = first.maps if fills_frame else look_at_boat()
    turns, by_height = _turns_to_upright(first, largest)
    margin = SURER_TURNED[turns == by_height]
    if turns and _sureness(turned := look_at_boat(turns)) > margin * _sureness(whole):
        whole = turned
    else:
        turns = 0
    maps = look(pyramid, box_px, scale, turns)
    if _undecided(maps, view):
        other = look(pyramid, box_px, SECOND_LOOK * scale, turns, True, SECOND_WEIGHTS)
        maps = maps.blended(other, SECOND_SHARE)
    close = replace(Sails.of(maps.blended(whole, BOAT_LOOK_SHARE, PLACES)), whole=whole, turns=turns)
    if (largest := close.largest()) is None:
        return None
    if close.view_of(largest) == "side":
        return close
    box_px = np.clip(_head_box(close, largest), *frame_px)
    scale = _affordable(HEAD_ZOOM * scale, box_px, HEAD_PIXELS)
    return replace(close, head=look(pyramid, box_px, scale, weights=SECOND_WEIGHTS))


def _affordable(scale: float, box_px: Floats, most_pixels: int) -> float:
    return min(scale, np.sqrt(most_pixels / np.ptp(box_px, axis=0).prod()), MOST_ENLARGED)


def whole_look(pyramid: Pyramid) -> Maps:
    return look(pyramid, np.array([[0, 0], pyramid.shape[::-1]], float), FIRST_LOOK_PX / pyramid.size_px)


def _first_look(pyramid: Pyramid, frame_px: Floats) -> Sails:
    """At the whole picture; and if that shows only a doubtful patch of cloth, at the patch instead."""
    sails = Sails.of(whole_look(pyramid))
    maps, cloth = sails.maps, sails.maps["cloth"]
    if sails.cloths or cloth.max() < SURE_CLOTH:
        return sails
    _, blobs, stats, _ = cv2.connectedComponentsWithStats((cloth > SOME_CLOTH).astype(np.uint8))
    left, top, width, height, _ = stats[np.bincount(blobs[cloth >= SURE_CLOTH]).argmax()]
    box = np.array([[left, top], [left + width, top + height]]) + AROUND * max(width, height) * _OUTWARDS
    box_px = np.clip(maps.px_from_cells(box), *frame_px)
    return Sails.of(look(pyramid, box_px, min(BOAT_LOOK_PX / np.ptp(box_px, axis=0).max(), MOST_ENLARGED)))


def _undecided(maps: Maps, view: View) -> bool:
    """From the foot, hairlines always leave some doubt, which the look at the head settles."""
    line_px, tip_px = (
        maps.px_from_cells(np.argwhere(maps[name] > least)[:MOST_CELLS, ::-1].astype(float))
        for name, least in (("stripe", SOME_LINE), ("tip", SOME_TIP))
    )
    taped, in_sight = maps.at("taped", line_px), maps.at("in_sight", tip_px)
    unclear = (taped < DECIDED).sum() + (np.abs(in_sight - 0.5) < DECIDED - 0.5).sum()
    return unclear >= UNDECIDED_CELLS and (view == "side" or unclear > (taped >= DECIDED).sum())


def _turns_to_upright(sails: Sails, cloth: Cloth) -> tuple[int, int]:
    """By the sail's outermost point, and by the map of height. The network knows side views best upright."""
    if sails.view_of(cloth) == "foot":
        return 0, 0
    points = sails.points_on(cloth)
    offsets = points - points.mean(0)
    ways = offsets[np.hypot(*offsets.T).argmax()], np.linalg.lstsq(offsets, sails.maps.at("up", points))[0]
    by_shape, by_height = (round(np.arctan2(right, -down) / (np.pi / 2)) % 4 for right, down in ways)
    return by_shape, by_height


def _sureness(maps: Maps) -> float:
    """The length of plainly seen outline. The foot counts most, since it is the first to go."""
    return maps.step_px * sum(gain * float((maps[name] ** 2).sum()) for name, gain in OUTLINE_GAINS.items())


def _head_box(sails: Sails, cloth: Cloth) -> Floats:
    """Round the highest part of the sail."""
    points = sails.points_on(cloth, 4000)
    top = points[np.argsort(-sails.maps.at("up", points))[: len(points) // 50 + 1]]
    near = points[np.linalg.norm(points - np.median(top, axis=0), axis=1) <= HEAD_REACH * cloth.size_px]
    up = sails.maps.at("up", near)
    near = np.vstack([top, near[up >= np.quantile(up, 0.4)] if len(near) else top])
    return np.array([near.min(0), near.max(0)]) + 0.025 * cloth.size_px * _OUTWARDS


def _boat_box(sails: Sails, largest: Cloth) -> Floats:
    """Round the largest sail and all the cloth that adjoins it, as far as one boat's could reach.

    With the head out of the picture, an open slot parts the main from its jib.
    """
    cloth = cv2.dilate((sails.maps["cloth"] > SOME_CLOTH).astype(np.uint8), np.ones((5, 5), np.uint8))
    _, blobs, stats, _ = cv2.connectedComponentsWithStats(cloth)
    left, top, width, height, _ = stats[blobs[sails.labels == largest.label].max()]
    box_px = sails.maps.px_from_cells(np.array([[left + 1, top + 1], [left + width - 2, top + height - 2]]))
    if mate := sails.mate_of(largest, (one for one in sails.cloths.values() if one.kinds[-1] < 0.5)):
        box_px = np.array([np.minimum(box_px, mate.box_px)[0], np.maximum(box_px, mate.box_px)[1]])
    return np.clip(box_px, *(largest.box_px + 0.7 * largest.size_px * _OUTWARDS))
