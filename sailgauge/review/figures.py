"""A result as the words and the table that the page shows, so that the page works nothing out."""

from dataclasses import dataclass

from sailgauge.record import PhotoResult, stripe_numbers
from sailgauge.report import labels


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
    warnings: tuple[str, ...]
    notes: list[str]
    """The other notes that `measure` prints."""


def figures_of(result: PhotoResult, units: str) -> Figures:
    return Figures(
        sail=result.sail,
        how=labels.how_measured(result),
        numbers=stripe_numbers(result),
        rows=labels.figure_rows(result.stripes, units),
        whole_sail=labels.whole_sail_figures(result, units),
        warnings=result.warnings,
        notes=[note for note in labels.notes_on(result) if not note.endswith(result.warnings)],
    )
