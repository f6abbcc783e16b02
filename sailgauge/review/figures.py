"""A result as the words and the table that the page shows, so that the page works nothing out."""

from dataclasses import dataclass

from sailgauge.record import PhotoResult
from sailgauge.report.labels import FIGURE_LABELS, how_measured, stripe_numbers, whole_sail_figures
from sailgauge.report.units import format_named


@dataclass(frozen=True)
class Figures:
    """What stands beside the photo."""

    sail: str | None
    how: str
    numbers: list[int]
    """Of the stripes, lowest first."""
    rows: list[list[str]]
    """A figure's label, then its value on each stripe."""
    whole_sail: list[str]
    reasons: list[str]
    """Why figures are missing."""
    warnings: tuple[str, ...]


def figures_of(result: PhotoResult, units: str) -> Figures:
    rows = [
        [label, *(format_named(name, getattr(stripe, name), units) for stripe in result.stripes)]
        for name, label in FIGURE_LABELS.items()
        if any(getattr(stripe, name) for stripe in result.stripes)
    ]
    numbers, whole_sail = stripe_numbers(result), whole_sail_figures(result, units)
    return Figures(
        result.sail, how_measured(result), numbers, rows, whole_sail, _reasons(result), result.warnings
    )


def _reasons(result: PhotoResult) -> list[str]:
    """Each once, after the parts that it is about."""
    parts = [
        (f"stripe {number}", stripe.reason)
        for number, stripe in zip(stripe_numbers(result), result.stripes, strict=True)
    ]
    parts.append(("mast", result.mast.reason if result.mast else None))
    about: dict[str, list[str]] = {result.reason: []} if result.reason else {}
    for part, reason in parts:
        if reason:
            about.setdefault(reason, []).append(part)
    return [f"{', '.join(names)}: {reason}" if names else reason for reason, names in about.items()]
