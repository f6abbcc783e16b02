"""Figures and their errors as text, in metres or in feet and inches. Light enough for the command line."""

import math
from enum import StrEnum
from typing import Annotated, Protocol

import typer

MISSING = "-"
METRES_PER_INCH = 0.0254
_PER_METRE = {"m": 1, "cm": 100, "mm": 1000}


class Units(StrEnum):
    """How lengths are shown to people. JSON and CSV stay metric. The plain strings work as well."""

    METRIC = "metric"
    IMPERIAL = "imperial"


UnitsOption = Annotated[
    Units, typer.Option("--units", case_sensitive=False, help="Show lengths in metres, or feet and inches.")
]


class Uncertain(Protocol):
    """A value with one standard deviation, such as `record.Estimate`."""

    @property
    def value(self) -> float: ...
    @property
    def sigma(self) -> float: ...


def _parts(figure: Uncertain | float | None, scale: float = 1.0) -> tuple[float, float | None]:
    if figure is None:
        return math.nan, None
    if hasattr(figure, "value") and hasattr(figure, "sigma"):
        return scale * figure.value, scale * figure.sigma
    return scale * float(figure), None


def _fixed(value: float, decimals: int) -> str:
    return f"{round(value, decimals) + 0.0:.{decimals}f}"


def _plus_minus(sigma: float | None, decimals: int) -> str:
    """An error is never shown as zero."""
    return "" if sigma is None else f" ± {_fixed(max(sigma, 10**-decimals), decimals)}"


def format_figure(figure: Uncertain | float | None, decimals: int = 1, unit: str = "") -> str:
    """ "11.2 ± 0.1", or "11.2" for a plain number, or "-" for None. `unit` is appended as it is."""
    value, sigma = _parts(figure)
    return _fixed(value, decimals) + _plus_minus(sigma, decimals) + unit if math.isfinite(value) else MISSING


def format_length(length_m: Uncertain | float | None, units: str = "metric", unit: str = "m") -> str:
    """A length given in metres, with its unit, to the millimetre or about as finely in inches.

    `unit` is the metric unit to show: "m" gives "4.003 ± 0.010 m" or "13 ft 1.6 ± 0.4 in";
    "cm" and "mm", for small lengths, give "85 ± 4 mm" or "3.35 ± 0.16 in".
    """
    return _length(*_parts(length_m), units, unit)


def _length(value_m: float, sigma_m: float | None, units: str, unit: str) -> str:
    if not math.isfinite(value_m):
        return MISSING
    if units == Units.IMPERIAL:
        scale, decimals, label = 1 / METRES_PER_INCH, 1 if unit == "m" else 2, "in"
    else:
        scale, decimals, label = _PER_METRE[unit], round(math.log10(1000 / _PER_METRE[unit])), unit
    value = round(value_m * scale, decimals)
    text = _fixed(value, decimals)
    if label == "in" and unit == "m" and abs(value) >= 12:
        feet, inches = divmod(abs(value), 12)
        text = f"{math.copysign(feet, value):.0f} ft {_fixed(inches, decimals)}"
    return f"{text}{_plus_minus(None if sigma_m is None else sigma_m * scale, decimals)} {label}"


def format_named(name: str, figure: Uncertain | float | None, units: str = "metric") -> str:
    """A figure of the record, shown as its name implies: "chord_m", "camber_pct", "twist_deg"."""
    if name.endswith("_m"):
        return format_length(figure, units, "mm" if "depth" in name or "bend" in name else "m")
    if name.endswith("_cm"):
        return _length(*_parts(figure, 0.01), units, "cm")
    return format_figure(figure, 1, {"pct": " %", "deg": "°"}.get(name.rpartition("_")[2], ""))
