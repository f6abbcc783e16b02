"""Traces of the generator's sails without drawing them: exact projections plus stated noise."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from calib.lens.camera import Camera
from calib.lens.focal import CameraChoice, Exif, choose_camera
from calib.rig import Rig, RigStripe, Told
from sailgauge.photo.build_record import lift_trace
from training.painter import Scene, random_scene
from training.painter.lens import place_lens, zenith
from training.painter.shape import Sail
from vision.types import HorizonTrace, MastTrace, SailTrace, StripeTrace

THREE = (0.25, 0.5, 0.75)
SHAPE_FIGURES = ("camber_pct", "draft_pct", "front_pct", "back_pct", "entry_deg", "exit_deg", "twist_deg")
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
    told: Told | None = None

    def lift(self, sail=None, mark_m=None):
        return lift_trace(self.trace, self.camera, self.rig, sail, mark_m, self.told)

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

    def telling(self, heel=True, lengths=True):
        """With no rig file, but what a sailor would type: a luff and foot to 0.5% and 1%, a heel to 1°."""
        scene, (luff, foot, tilt) = self.scene, np.random.default_rng([self.scene.seed, 6]).normal(size=3)
        sizes = (scene.luff_m * (1 + 0.005 * luff), scene.foot_m * (1 + 0.01 * foot))
        return self.but(
            rig=None, told=Told(*sizes if lengths else (None, None), scene.heel_deg + tilt if heel else None)
        )

    def without_horizon(self):
        return self.but(trace=replace(self.trace, horizon=None))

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
    """Noise across the line at every point; at the ends twice as much, and along it too."""
    points_px = np.array(points_px, float)
    along = np.gradient(points_px, axis=0)
    along /= np.linalg.norm(along, axis=1, keepdims=True)
    across_px = rng.normal(0, LINE_PX, (len(along), 1))
    across_px[[0, -1]] *= 2
    points_px += along[:, ::-1] * (1, -1) * across_px
    points_px[[0, -1]] += along[[0, -1]] * rng.normal(0, END_PX, (2, 1))
    return StripeTrace(points_px, mark_px=mark_px + rng.normal(0, MARK_PX, 2))


def noisy_corner(point_px, rng):
    return None if point_px is None else point_px + rng.normal(0, CORNER_PX, 2)


class World:
    """A scene's sail and lens, as far from the ideal as docs/internals/geometry.md allows for."""

    def __init__(self, scene, rng, tilt_deg, square_deg, slope_deg):
        self.tilt, self.slope = np.radians([tilt_deg, slope_deg])
        self.scene, self.rng, self.sail = scene, rng, Sail(scene, np.zeros(3))
        self.nominal = place_lens(scene, self.sail, np.random.default_rng([scene.seed, 2]))
        focal = self.nominal.focal_px / np.hypot(*scene.size_px)
        share, centre, barrel = (0.003, 0.001, 0.003) if scene.k1 else (0.022, 0.004, 0.01)
        self.lens = replace(
            self.nominal,
            focal_35mm=self.nominal.focal_35mm * (1 + rng.normal(0, share)),
            k1=scene.k1 + rng.normal(0, barrel) * focal**2,
        )
        self.centre_px = rng.normal(0, centre * np.hypot(*scene.size_px), 2)
        self.lean = np.r_[rng.normal(0, np.radians([square_deg, 0.2])), 0]

    def px(self, points):
        return self.lens.project(points + points[..., 2:] * self.lean) + self.centre_px

    def stripe(self, up):
        scene, rng, chord_m = self.scene, self.rng, self.sail.chord_m(up)
        aft = np.linspace(0, 1, 41)
        aft[[0, -1]] += rng.normal(0, 0.0007, 2)
        mark = self.sail.from_leech(scene.mark_m + rng.normal(0, 0.0015), up)
        points = np.vstack([self.sail.point(aft, up), mark])
        points[:, 2] += (points - points[0])[:, :2] @ rng.normal(0, self.tilt, 2)
        points[:, 2] += np.r_[aft, 1 - scene.mark_m / chord_m] * chord_m * np.tan(self.slope)
        points_px = self.px(points)
        return noisy_stripe(points_px[:-1], points_px[-1], rng)

    def mast(self):
        rng, up = self.rng, np.linspace(0, 1, 31)
        luff = self.sail.luff(up)
        beside = self.scene.luff_m * (rng.normal(0, 0.0006) + rng.normal(0, 0.0004) * (2 * up - 1))
        edge = luff + np.outer(beside, (0, 1, 0) if self.scene.view == "foot" else (1, 0, 0))
        line_px = self.px(edge[self.lens.holds(luff)])
        corners_px = [
            noisy_corner(self.px(point) if self.lens.holds(point) else None, rng)
            for point in (luff[0], luff[-1], self.sail.point(1, 0))
        ]
        return MastTrace(line_px + rng.normal(0, LUFF_PX, line_px.shape), LUFF_PX, *corners_px)

    def horizon(self):
        """A shore at 300 m or more, from a boat whose mast is raked."""
        rng = np.random.default_rng([self.scene.seed, 7])
        up = zenith(self.scene) - (np.radians(rng.normal(1, 2)), 0, 0)
        ahead = self.lens.axes[2] - (self.lens.axes[2] @ up) * up
        sideways = np.cross(ahead, up) * 0.3 * min(self.scene.size_px) / self.lens.focal_px
        rays = ahead + np.outer((-1, 1), sideways) - np.radians(rng.uniform(0, 0.45, (2, 1))) * up
        return HorizonTrace(self.lens.project(self.lens.position + rays) + self.centre_px)

    def taped(self, length_m):
        return length_m + self.rng.normal(0, np.hypot(TAPE_M, 0.0007 * length_m))

    def camera(self):
        """From EXIF, or from a camera file if the lens distorts."""
        scene, focal_px = self.scene, self.nominal.focal_px
        calibrated = Camera(scene.size_px, focal_px, 0.003 * focal_px, distortion=(scene.k1,))
        return choose_camera(
            scene.size_px, Exif(focal_35mm=self.nominal.focal_35mm), calibrated if scene.k1 else None
        )


def case_of(scene, seed=0, tilt_deg=0.15, square_deg=0.4, slope_deg=0.0):
    """The scene as a good tracer, a careful tape and a phone would give it."""
    world = World(scene, np.random.default_rng([scene.seed, seed, 5]), tilt_deg, square_deg, slope_deg)
    sail, taped = world.sail, world.taped
    view = "foot" if scene.view == "foot" else "side"
    trace = SailTrace(view, tuple(map(world.stripe, scene.heights)), world.mast())
    trace = replace(trace, horizon=world.horizon() if view == "side" else None)
    lowest_deg = sail.angle_deg(scene.heights[0])
    truth = [sail.figures(up) | {"twist_deg": sail.angle_deg(up) - lowest_deg} for up in scene.heights]
    for true, up in zip(truth, scene.heights, strict=True):
        true["entry10_deg"], true["exit10_deg"] = np.degrees(np.arctan(10 * sail.depth(np.r_[0.1, 0.9], up)))
        for name in ("chord_m", "girth_m"):
            true[name] /= np.cos(world.slope)
    listed = tuple(RigStripe(taped(true["height_m"]), taped(true["girth_m"])) for true in truth)
    rig = Rig("test", scene.sail, taped(scene.luff_m), taped(scene.foot_m), scene.mark_m, listed)
    return Case(trace, world.camera(), rig, scene, truth, sail.bend_m(np.arange(1, 8) / 8))


def snapshot(seed, view):
    """As found on the web: 2 MP with no EXIF or marks, from any bearing and range, and roughly traced."""
    rng = np.random.default_rng([seed, 8])
    place = {"bearing_deg": rng.uniform(-55, 55), "range_luffs": np.exp(rng.uniform(0.4, 2))}
    scene = boat(
        seed, view, size_px=(1200, 1600), heel_deg=rng.uniform(3, 25), roll_deg=rng.normal(0, 2), **place
    )
    case = case_of(scene, tilt_deg=0.3, square_deg=1.2).unmarked().without_exif().telling(heel=False)
    mast = case.trace.mast
    sigma_px = 0.015 * scene.foot_m / scene.luff_m * np.hypot(*(mast.head_px - mast.tack_px))
    more_px = np.sqrt(sigma_px**2 - CORNER_PX**2)
    corners = {
        name: getattr(mast, name) + rng.normal(0, more_px, 2) for name in ("tack_px", "head_px", "clew_px")
    }
    return case.with_mast(
        line_px=mast.line_px + rng.normal(0, 1.3, mast.line_px.shape),
        sigma_px=1.5,
        corner_sigma_px=sigma_px,
        **corners,
    )


def true_xi_pct(truth, luff_m):
    """By the formulas in docs/circulation.md; None if the top stripe has the greatest circulation."""
    angle, heights = np.radians(20), np.array([true["height_m"] for true in truth])
    gamma = np.array(
        [true["chord_m"] * np.sin(angle) + 2 * true["depth_m"] * np.cos(angle) for true in truth]
    )
    peak = gamma.argmax()
    ellipse = gamma[peak] * np.sqrt(1 - ((heights[peak:] - heights[peak]) / (luff_m - heights[peak])) ** 2)
    return 100 * gamma[peak:].sum() / ellipse.sum() if len(ellipse) > 1 else None


def errors(cases):
    """For each figure, an array of (error, sigma) rows. Chords are in percent and bends in millimetres."""
    found = defaultdict(list)

    def note(name, estimate, true, scale=1.0):
        if estimate and true is not None:
            found[name].append((scale * (estimate.value - true), scale * estimate.sigma))

    for case in cases:
        result = case.lift()
        for place, (stripe, true) in enumerate(zip(result.stripes, case.truth, strict=True)):
            note("chord %", stripe.chord_m, true["chord_m"], 100 / true["chord_m"])
            for name in ("entry10_deg", "exit10_deg", *SHAPE_FIGURES[: None if place else -1]):
                note(name, getattr(stripe, name), true[name])
        for estimate, true in zip((result.mast and result.mast.bend_m) or (), case.bend_m, strict=False):
            note("bend mm", estimate, true, 1000)
        if result.circulation:
            note("xi_pct", result.circulation.xi_pct, true_xi_pct(case.truth, case.scene.luff_m))
    return {name: np.array(rows) for name, rows in found.items()}


def real_over_claimed(rows):
    """The root mean square of errors in their own sigmas: 1 for error bars that hold."""
    return float(np.sqrt(np.mean((rows[:, 0] / rows[:, 1]) ** 2)))
