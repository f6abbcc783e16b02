"""From a trace to a sail's shape: the one way into the pose fit."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from analysis.sail.profile import arches, deepest, fit_section, section_figures
from calib.lens.camera import Camera
from calib.lens.focal import assumed_camera
from calib.pose import model
from calib.pose.candidates import Pose, find_pose, mark_conflict
from calib.pose.observations import is_line, sight
from calib.pose.priors import Optics
from calib.rig import Rig
from calib.shape.figures import Uncertain, figures_of
from calib.shape.sections import sharpened, unseen_fullness
from vision.types import Floats, Sail, SailTrace, StripeTrace

Geometry = Literal["rig", "marks", "picture"]

SECTION_X = np.linspace(0, 1, 41)
"""Where along the chord a section is listed."""
LOOSEST_SCALE = 0.15
"""A length with a larger sigma than this, as a share of it, is not a measurement."""
BARREL_SIGMAS = {"camera file": 0.003, "exif": 0.01}
ANY_BARREL_SIGMA = 0.02
"""Distortion left in the picture: 0.01 moves its corners by 0.25% of their distance from the middle."""
READ_OFF_FLOORS = {"camber_pct": 0.25, "draft_pct": 0.8}
"""A sailmaker's stripes stop a percent or two short of the edges, and without a rig file nothing tells."""
_LEAST_LENS_SIGMA = 0.001
_WIDEST_RAY_COS = 0.05


@dataclass(frozen=True)
class IdealPicture:
    """The photo as a distortion-free pinhole would take it, in diagonals from the principal point."""

    camera: Camera

    @property
    def diagonal_px(self) -> float:
        return float(np.hypot(*self.camera.size_px))

    @property
    def optics(self) -> Optics:
        camera = self.camera
        return Optics(
            focal=camera.focal_px / self.diagonal_px,
            focal_share=max(camera.focal_sigma_px / camera.focal_px, _LEAST_LENS_SIGMA),
            centre_sigma=max(camera.centre_sigma_px / self.diagonal_px, _LEAST_LENS_SIGMA),
            barrel_sigma=BARREL_SIGMAS.get(camera.source, ANY_BARREL_SIGMA),
        )

    def from_px(self, points_px: Floats) -> Floats:
        """NaN for what a fisheye sees beside or behind itself."""
        rays = self.camera.ray_from_px(points_px)
        return self.optics.focal * rays[:, :2] / np.where(rays[:, 2:] > _WIDEST_RAY_COS, rays[:, 2:], np.nan)

    def to_px(self, points: Floats) -> Floats:
        return self.camera.px_from_ray(np.column_stack([points, np.full(len(points), self.optics.focal)]))

    def holds(self, stripe: StripeTrace) -> bool:
        """Whether a stripe is a line in this picture, and so can be fitted."""
        points_px = np.asarray(stripe.points_px, float).reshape(-1, 2)
        return len(points_px) >= 3 and bool(np.isfinite(points_px).all()) and is_line(self.from_px(points_px))


@dataclass(frozen=True)
class Shape:
    """All that the fit says, before `withheld` takes out what it does not know well enough."""

    pose: Pose
    geometry: Geometry
    figures: dict[str, Uncertain]
    sections: Floats
    """(stripes, TERMS), the weights of each section's arches."""
    deepest_px: Floats
    scale_sigma: float
    """The part of every length's error, as a share, that comes of marks and tape disagreeing."""

    @property
    def from_foot(self) -> bool:
        return self.pose.best.problem.stance == "foot"

    @property
    def read_off(self) -> bool:
        """Whether the percentages are read off the picture rather than fitted."""
        return self.geometry == "picture" and self.from_foot

    @property
    def whole(self) -> np.ndarray:
        return self.pose.best.problem.sightings.whole

    @cached_property
    def points_m(self) -> Floats:
        """(stripes, SECTION_X, 3) from the tack: x aft along the lowest chord, y to leeward, z up."""
        sail = self.pose.best.cameras.unknowns
        points = _on_stripes(sail, self.sections, np.tile(SECTION_X, (len(self.sections), 1)))
        turn = model.rotations(np.array([[0, 0, -sail["angle"][0, 0]]]))[0]
        return np.exp(sail["log_luff"][0]) * points.transpose(1, 2, 0) @ turn.T


def _on_stripes(sail: model.Unknowns, sections: Floats, x: Floats) -> Floats:
    """(3, stripes, N) points of one sail at (stripes, N) places along its chords."""
    depth = (arches(x) @ sections[..., None])[None, ..., 0]
    return model.stripe_points(sail, model.luff_points(sail, sail["height"]), x[None], depth)[0]


def _geometry(pose: Pose, chord_m: Uncertain) -> Geometry:
    problem = pose.best.problem
    if np.isfinite(problem.tape.lengths_m).any():
        return "rig"
    scaled = (
        np.isfinite(problem.sightings.mark_sigmas).any()
        and (chord_m.sigma < LOOSEST_SCALE * chord_m.value).any()
    )
    return "marks" if scaled else "picture"


def _read_off_picture(shape: Shape, picture: IdealPicture) -> Shape:
    """A foot photo's percentages as they appear, which no focal length can change.

    How far the fit would move each goes into its sigma.
    """
    whole = shape.whole
    sections = [fit_section(curve) for curve in shape.pose.best.problem.sightings.curves]
    weights = np.where(whole[:, None], [section.weights for section in sections], shape.sections)
    read = section_figures(weights)
    chords = np.array([complex(*(section.leech - section.luff)) for section in sections])
    leeward = np.sign(
        sum((complex(*section.belly) / chord).imag for section, chord in zip(sections, chords, strict=True))
    )
    figures, base = dict(shape.figures), int(whole.argmax())
    twist_deg = leeward * np.angle(chords / chords[base], deg=True)
    read |= dict.fromkeys(["relative_twist_deg", "twist_deg"][: 1 + whole[0]], twist_deg)
    for name, value in read.items():
        fitted = figures[name]
        floor = np.hypot(np.hypot(fitted.floor, value - fitted.value), READ_OFF_FLOORS.get(name, 0.0))
        figures[name] = replace(fitted, value=value, floor=floor)
    deepest_points = np.array([section.points(deepest(section.weights)) for section in sections])
    return replace(shape, figures=figures, sections=weights, deepest_px=picture.to_px(deepest_points))


def measure_shape(
    trace: SailTrace, picture: IdealPicture, rig: Rig, sail: Sail | None, heel_deg: float | None
) -> Shape:
    """The shape of a trace whose stripes the picture all `holds`. Raises NoPose."""
    sightings = sight(trace, picture.from_px)
    camera = picture.camera
    any_lens = IdealPicture(assumed_camera(camera.size_px, trace.view)).optics
    pose = find_pose(
        sightings, picture.optics, rig, sail, heel_deg, any_lens if camera.source == "exif" else None
    )
    # Where the user gave both the tape's scale and the marks', and they differ, either may be the wrong one.
    scale_sigma = mark_conflict(pose.best) / 2 if rig.mark_m else 0.0
    sharp = sharpened(pose.best, unseen_fullness(trace))
    figures, cameras = figures_of(pose, sharp, scale_sigma), pose.best.cameras
    figures["relative_twist_deg"] = figures["twist_deg"].less(int(sightings.whole.argmax()))
    sections = model.Unknowns(sharp.vector).sections
    flat, _ = cameras.project(
        _on_stripes(cameras.unknowns, sections, deepest(sections)[:, None])[None, ..., 0]
    )
    geometry = _geometry(pose, figures["chord_m"])
    shape = Shape(pose, geometry, figures, sections, picture.to_px(flat[0].T), scale_sigma)
    return _read_off_picture(shape, picture) if shape.read_off else shape
