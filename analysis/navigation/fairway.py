"""A ship that holds a straight lane in strong wind: drift, speed and rudder from the balance of forces.

Source: Ershov and Malkov, 2019, doi:10.21821/2309-5180-2019-11-1-22-32; see docs/fairway.md.
The wind is the apparent wind, 0 to 180 degrees off the bow. Drift is positive with the bow to windward of the
track, and rudder is positive when it turns the bow to windward.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

# The paper's values.
WATER_OVER_AIR_DENSITY = 816.0
DEFAULT_K = 1.05
MAX_DRIFT_DEG = 10.0

# Ours. K is found by dividing by these, so a trial in which one is smaller says nothing about it.
_LEAST_SINE = 0.1
_LEAST_ARM = 0.05


@dataclass(frozen=True)
class Ship:
    """A ship's lateral particulars. The slopes are per radian, on `underwater_m2` and `rudder_m2`."""

    length_m: float
    beam_m: float
    underwater_m2: float
    windage_m2: float
    windage_centre_m: float
    rudder_m2: float
    rudder_arm_m: float
    force_slope: float
    moment_slope: float
    rudder_slope: float
    flow_straightening: float
    k: float = DEFAULT_K


@dataclass(frozen=True)
class Trial:
    """A steady straight run in a steady wind."""

    speed_ms: float
    wind_ms: float
    wind_angle_deg: float
    drift_deg: float
    rudder_deg: float


@dataclass(frozen=True)
class TrialK:
    """K from each balance and from both by least squares; None where the trial cannot tell."""

    from_force: float | None
    from_moment: float | None
    from_both: float | None


def hull_force_slope(length_m: float, beam_m: float, draught_m: float, block_coefficient: float) -> float:
    """Inoue's deep-water estimate of side force per radian of drift, on length times draught."""
    return np.pi * hull_moment_slope(length_m, draught_m) / 2 + 1.4 * block_coefficient * beam_m / length_m


def hull_moment_slope(length_m: float, draught_m: float) -> float:
    """Inoue's deep-water estimate of yaw moment per radian of drift: the hull's aspect ratio."""
    return 2 * draught_m / length_m


def rudder_lift_slope(aspect_ratio: float) -> float:
    """Fujii's estimate of a rudder's force per radian."""
    return 6.13 * aspect_ratio / (aspect_ratio + 2.25)


def swept_lane_m(ship: Ship, drift_deg: float) -> float:
    """The width that the ship sweeps at a drift angle."""
    drift = np.radians(abs(drift_deg))
    return float(ship.length_m * np.sin(drift) + ship.beam_m * np.cos(drift))


def allowed_drift_deg(ship: Ship, lane_m: float) -> float | None:
    """The drift that a lane allows, by the paper's formula, which errs low. None if the ship does not fit."""
    if lane_m <= ship.beam_m:
        return None
    return float(np.degrees(np.arcsin(min((lane_m - ship.beam_m) / ship.length_m, 1.0))))


def needed_speed_ms(ship: Ship, wind_ms: ArrayLike, wind_angle_deg: ArrayLike, drift_deg: float) -> NDArray:
    """The speed at which the ship's drift is no more than `drift_deg`."""
    return np.asarray(wind_ms) * np.sqrt(np.abs(_drift_at_wind_speed_deg(ship, wind_angle_deg)) / drift_deg)


def steady_drift_deg(ship: Ship, wind_ms: float, wind_angle_deg: float, speed_ms: float) -> float:
    """The drift at which the forces balance at a given speed."""
    return float(_drift_at_wind_speed_deg(ship, wind_angle_deg) * (wind_ms / speed_ms) ** 2)


def steady_rudder_deg(ship: Ship, wind_ms: float, wind_angle_deg: float, speed_ms: float) -> float:
    """The rudder angle at which the forces balance at a given speed."""
    drift = np.radians(steady_drift_deg(ship, wind_ms, wind_angle_deg, speed_ms))
    wind_force = ship.k * _wind_force_per_k_m2(ship, wind_angle_deg) * (wind_ms / speed_ms) ** 2
    rudder_force = ship.force_slope * drift * ship.underwater_m2 - wind_force
    angle = ship.flow_straightening * drift + rudder_force / (ship.rudder_slope * ship.rudder_m2)
    return float(np.degrees(angle))


def k_from_trial(ship: Ship, trial: Trial) -> TrialK:
    """Solve each balance for K."""
    if np.sin(np.radians(trial.wind_angle_deg)) < _LEAST_SINE:
        return TrialK(None, None, None)
    drift, rudder = np.radians([trial.drift_deg, trial.rudder_deg])
    rudder_force = ship.rudder_slope * (rudder - ship.flow_straightening * drift) * ship.rudder_m2
    force = ship.force_slope * drift * ship.underwater_m2 - rudder_force
    moment = ship.moment_slope * drift * ship.underwater_m2 + rudder_force * ship.rudder_arm_m / ship.length_m
    per_k = _wind_force_per_k_m2(ship, trial.wind_angle_deg) * (trial.wind_ms / trial.speed_ms) ** 2
    arm = _wind_arm(ship, trial.wind_angle_deg)
    return TrialK(
        float(force / per_k),
        float(moment / (per_k * arm)) if abs(arm) >= _LEAST_ARM else None,
        float((force + arm * moment) / (per_k * (1 + arm**2))),
    )


def _wind_arm(ship: Ship, wind_angle_deg: ArrayLike) -> NDArray:
    """How far ahead of midships the wind's force acts, over the length. The last term is ours."""
    return 0.25 + ship.windage_centre_m / ship.length_m - np.asarray(wind_angle_deg) / 360


def _wind_force_per_k_m2(ship: Ship, wind_angle_deg: ArrayLike) -> NDArray:
    """The wind's side force over K and the water's dynamic pressure, were she as fast as the wind."""
    return np.sin(np.radians(wind_angle_deg)).round(12) * ship.windage_m2 / WATER_OVER_AIR_DENSITY


def _drift_at_wind_speed_deg(ship: Ship, wind_angle_deg: ArrayLike) -> NDArray:
    """Moments about the rudder give the drift, which goes as (wind / speed) squared. This is its factor."""
    wind_lever_m = _wind_arm(ship, wind_angle_deg) * ship.length_m + ship.rudder_arm_m
    hull = ship.underwater_m2 * (ship.moment_slope * ship.length_m + ship.force_slope * ship.rudder_arm_m)
    return np.degrees(ship.k * _wind_force_per_k_m2(ship, wind_angle_deg) * wind_lever_m / hull)
