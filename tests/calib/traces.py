"""Traces of the generator's sails without drawing them: exact projections plus stated noise."""

from dataclasses import dataclass, replace

import numpy as np

from calib.camera import Camera
from calib.focal import CameraChoice, Exif, choose_camera
from calib.rig import Rig, RigStripe
from sailgauge.lifting import lift_trace
from tests.scenes import Scene, random_scene
from tests.scenes.lens import place_lens
from tests.scenes.shape import Sail
from vision.types import MastTrace, SailTrace, StripeTrace

THREE = (0.25, 0.5, 0.75)
LINE_PX, END_PX, MARK_PX, LUFF_PX, CORNER_PX, TAPE_M = 0.4, 1.5, 1.0, 0.7, 3.0, 0.004


@dataclass(frozen=True)
class Case:
    """What the measurer is given, and the truth."""

    trace: SailTrace
    camera: CameraChoice
    rig: Rig | None
    scene: Scene
    truth: list[dict]
    """The figures of each stripe."""
    bend_m: np.ndarray

    def lift(self, sail=None, mark_m=None):
        return lift_trace(self.trace, self.camera, self.rig, sail, mark_m)

    def but(self, **fields):
        return replace(self, **fields)

    def with_stripe(self, index, **fields):
        stripes = list(self.trace.stripes)
        stripes[index] = replace(stripes[index], **fields)
        return self.but(trace=replace(self.trace, stripes=tuple(stripes)))

    def with_mast(self, **fields):
        return self.but(trace=replace(self.trace, mast=replace(self.trace.mast, **fields)))

    def only(self, *indices):
        stripes = tuple(self.trace.stripes[index] for index in indices)
        return self.but(trace=replace(self.trace, stripes=stripes), truth=[self.truth[i] for i in indices])

    def unmarked(self):
        stripes = tuple(replace(stripe, mark_px=None) for stripe in self.trace.stripes)
        return self.but(trace=replace(self.trace, stripes=stripes))

    def without_exif(self):
        return self.but(camera=choose_camera(self.camera.camera.size_px, view=self.trace.view))


def boat(seed, view="foot", sail="main", heights=THREE, **fixed):
    """A random boat in an 8 MP photo."""
    size_px = (3200, 2400) if view == "foot" else (2400, 3200)
    fields = {"view": view, "sail": sail, "heights": heights, "size_px": size_px} | fixed
    if view != "foot":
        fields.setdefault("roll_deg", 0.0)
    return random_scene(seed, hard=False, **fields)


def noisy_stripe(points_px, mark_px, rng):
    """Noise across the line at every point, and along it at the ends."""
    points_px = np.array(points_px, float)
    along = np.gradient(points_px, axis=0)
    along /= np.linalg.norm(along, axis=1, keepdims=True)
    points_px += along[:, ::-1] * (1, -1) * rng.normal(0, LINE_PX, (len(along), 1))
    points_px[[0, -1]] += along[[0, -1]] * rng.normal(0, END_PX, (2, 1))
    return StripeTrace(points_px, mark_px=mark_px + rng.normal(0, MARK_PX, 2))


def noisy_corner(point_px, rng):
    return None if point_px is None else point_px + rng.normal(0, CORNER_PX, 2)


def case_of(scene, seed=0):
    """The scene as a good tracer, a careful tape and a phone's EXIF would give it."""
    rng = np.random.default_rng([scene.seed, seed, 5])
    sail = Sail(scene, np.zeros(3))
    lens = place_lens(scene, sail, np.random.default_rng([scene.seed, 2]))
    stripes = tuple(
        noisy_stripe(
            lens.project(sail.point(np.linspace(0, 1, 41), up)),
            lens.project(sail.from_leech(scene.mark_m, up)),
            rng,
        )
        for up in scene.heights
    )
    luff = sail.luff(np.linspace(0, 1, 31))
    line_px = lens.project(luff[lens.holds(luff)])
    tack_px, head_px, clew_px = (
        noisy_corner(lens.project(point) if lens.holds(point) else None, rng)
        for point in (luff[0], luff[-1], sail.point(1, 0))
    )
    mast = MastTrace(line_px + rng.normal(0, LUFF_PX, line_px.shape), LUFF_PX, tack_px, head_px, clew_px)
    lowest_deg = sail.angle_deg(scene.heights[0])
    truth = [sail.figures(up) | {"twist_deg": sail.angle_deg(up) - lowest_deg} for up in scene.heights]

    def taped(length_m):
        return length_m + rng.normal(0, TAPE_M)

    listed = tuple(RigStripe(taped(true["height_m"]), taped(true["girth_m"])) for true in truth)
    rig = Rig("test", scene.sail, taped(scene.luff_m), taped(scene.foot_m), scene.mark_m, listed)
    calibrated = Camera(scene.size_px, lens.focal_px, 0.003 * lens.focal_px, distortion=(scene.k1,))
    camera = choose_camera(scene.size_px, Exif(focal_35mm=lens.focal_35mm), calibrated if scene.k1 else None)
    trace = SailTrace("foot" if scene.view == "foot" else "side", stripes, mast)
    return Case(trace, camera, rig, scene, truth, sail.bend_m(np.arange(1, 8) / 8))
