"""What the navigation commands share: checked numbers, wind and current, and the way they answer."""

import cmath
import math
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from sailgauge.cli.common import print_json, warn
from sailgauge.errors import InputError
from sailgauge.report.units import MISSING

Document = dict[str, Any]

BEARING = ("DEG", 0, 360)
ANGLE = ("DEG", -180, 360)
WIND_KN = ("KN", 0, 200)
BOAT_KN = ("KN", 0, 100)


def number(name: str, kind: tuple[str, float, float], text: str) -> Any:
    """An option that takes a number within bounds. `kind` is its unit, least and most."""
    unit, least, most = kind

    def checked(value: float | None) -> float | None:
        if value is not None and not least <= value <= most:
            raise InputError(name, f"{value:g} is out of range", f"give {least:g} to {most:g} {unit.lower()}")
        return value

    return typer.Option(name, metavar=unit, callback=checked, help=text, show_default=False)


PolarOption = Annotated[
    Path, typer.Option("--polar", metavar="FILE", readable=False, help="The boat's polar.")
]
WindFrom = Annotated[
    float | None, number("--wind-from", BEARING, "Where the ground wind, as forecast, comes FROM.")
]
WindKn = Annotated[float | None, number("--wind-kn", WIND_KN, "The ground wind's speed.")]
Set = Annotated[float | None, number("--set", BEARING, "Where the current sets TO.")]
DriftKn = Annotated[float | None, number("--drift-kn", ("KN", 0, 20), "The current's speed.")]
Leeway = Annotated[float, number("--leeway", ("DEG", 0, 45), "From the heading to leeward; by default 0.")]


def ground_wind(from_deg: float | None, speed_kn: float | None) -> complex | None:
    """The velocity of the air, or None if neither option is given."""
    motion = _motion(("--wind-from", from_deg), ("--wind-kn", speed_kn))
    return None if motion is None else -motion


def steady_current(set_deg: float | None, drift_kn: float | None) -> complex | None:
    """The velocity of the water, or None if neither option is given."""
    return _motion(("--set", set_deg), ("--drift-kn", drift_kn))


def _motion(bearing: tuple[str, float | None], speed: tuple[str, float | None]) -> complex | None:
    (bearing_name, degrees), (speed_name, knots) = bearing, speed
    if knots is None and degrees is None:
        return None
    if knots is None or (degrees is None and knots > 0):
        given, missing = (bearing_name, speed_name) if knots is None else (speed_name, bearing_name)
        raise InputError(given, f"this needs {missing}", "give both")
    return cmath.rect(knots, math.radians(degrees or 0))


def check_plot(plot: Path | None, inputs: list[Path | None]) -> None:
    """Refuse a plot's name before the work is done."""
    if plot:
        from sailgauge.formats.atomic import refuse_overwriting
        from sailgauge.report.figure import plot_format

        refuse_overwriting(plot, inputs)
        plot_format(plot)


def answer(document: Document, as_json: bool, show: Callable[[Document], None]) -> None:
    """Print the document as JSON, or for people with its warnings on standard error."""
    if as_json:
        print_json(document)
        return
    show(document)
    for warning in document.get("warnings", ()):
        warn(warning)


def compass(bearing_deg: float | None) -> str:
    """A bearing in three figures."""
    return MISSING if bearing_deg is None else f"{round(bearing_deg) % 360:03d}°"


def sided(angle_deg: float | None) -> str:
    """A signed angle from the bow, with S or P for its side."""
    if angle_deg is None:
        return MISSING
    whole = round(angle_deg)
    return f"{abs(whole)}°" + ("  " if whole % 180 == 0 else " S" if whole > 0 else " P")
