"""The five winds, from whichever one is known."""

from dataclasses import dataclass
from typing import Any

from analysis.navigation import wind

_CALM_KN = 1e-9


@dataclass(frozen=True)
class Boat:
    """Her way through the water. With no heading, only angles from the bow can be had."""

    heading_deg: float | None = None
    speed_kn: float | None = None
    leeway_deg: float = 0.0


def from_apparent(aws_kn: float, awa_deg: float, boat: Boat, current: complex) -> dict[str, Any]:
    """From what the instruments read."""
    tws_kn, twa_deg = wind.true_from_apparent(aws_kn, awa_deg, boat.speed_kn or 0, boat.leeway_deg)
    true = complex(wind.wind_velocity(tws_kn, (boat.heading_deg or 0) + twa_deg))
    return _document(wind.Winds(true, current, _through_water(boat, awa_deg)), boat, by_compass=False)


def from_true_angle(tws_kn: float, twa_deg: float, boat: Boat, current: complex) -> dict[str, Any]:
    """From the true wind's angle to the bow."""
    true = complex(wind.wind_velocity(tws_kn, (boat.heading_deg or 0) + twa_deg))
    return _document(wind.Winds(true, current, _through_water(boat, twa_deg)), boat, by_compass=False)


def from_true(true: complex, boat: Boat, current: complex) -> dict[str, Any]:
    """From the true wind's velocity."""
    twa_deg = float(wind.from_deg(true)) - (boat.heading_deg or 0) if abs(true) > _CALM_KN else 0
    return _document(
        wind.Winds(true, current, _through_water(boat, round(twa_deg, 9))), boat, by_compass=True
    )


def direction_deg(air: complex) -> float | None:
    """Where a wind comes from; a calm comes from nowhere."""
    return bearing_deg(-air)


def bearing_deg(motion: complex) -> float | None:
    """Where a velocity points, or None if it is nil. North is 0, not a rounding short of 360."""
    return round(float(wind.toward_deg(motion)), 9) % 360 if abs(motion) > _CALM_KN else None


def _through_water(boat: Boat, wind_angle_deg: float) -> complex:
    path_deg = (boat.heading_deg or 0) + wind.path_from_bow_deg(wind_angle_deg, boat.leeway_deg)
    return complex(wind.velocity(boat.speed_kn or 0, path_deg))


def _document(winds: wind.Winds, boat: Boat, by_compass: bool) -> dict[str, Any]:
    """`by_compass` says whether the known wind was given as a bearing or as an angle from the bow."""
    has_heading, has_way = boat.heading_deg is not None, boat.speed_kn is not None
    has_bearings, has_angles = has_heading or by_compass, has_heading or not by_compass

    def described(air: complex) -> dict[str, float | None]:
        from_deg = direction_deg(air)
        angle_deg = None if from_deg is None else float(wind.signed_deg(from_deg - (boat.heading_deg or 0)))
        return {
            "speed_kn": abs(air),
            "from_deg": from_deg if has_bearings else None,
            "angle_deg": angle_deg if has_angles else None,
        }

    over_ground = winds.boat_through_water + winds.current
    needs = (
        (has_heading, "--heading relates bearings to angles"),
        (has_way, "--boat-kn gives the apparent wind"),
    )
    return {
        "ground": described(winds.ground),
        "bulk": described(winds.bulk),
        "true": described(winds.true),
        "relative": described(winds.relative) if has_way else None,
        "apparent": described(winds.apparent) if has_way else None,
        "sog_kn": abs(over_ground) if has_way else None,
        "cog_deg": bearing_deg(over_ground) if has_way and has_heading else None,
        "reason": "; ".join(text for given, text in needs if not given) or None,
    }
