"""What the commands that judge a sail share: their options for photos, and their way of printing."""

from __future__ import annotations

import sys
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, NoReturn

import typer

from analysis.sail.tolerance import DEFAULT_SIGMAS as DEFAULT_SIGMAS
from sailgauge.cli.common import print_table, printable, say, warn
from sailgauge.errors import InputError

if TYPE_CHECKING:
    from sailgauge.report.loft_tables import Fact, Grid

_PANEL = "For photos, as in `measure`"
_WIDTH = 100
_MOST_SIGMAS = 10
_SPELT = str.maketrans({"Γ": "Gamma", "ξ": "xi", "ψ": "psi", "φ": "phi", "Π": "Pi", "α": "alpha", "‖": "|"})

SailPaths = Annotated[
    list[Path], typer.Argument(metavar="PATH...", readable=False, help="Photos, folders or saved results.")
]
RigOption = Annotated[
    Path | None,
    typer.Option("--rig", metavar="FILE", help="The sail's taped lengths (TOML).", rich_help_panel=_PANEL),
]
CameraOption = Annotated[
    Path | None,
    typer.Option("--camera", metavar="FILE", help="From `sailgauge calibrate`.", rich_help_panel=_PANEL),
]
ViewOption = Annotated[
    Literal["foot", "side"] | None,
    typer.Option("--view", case_sensitive=False, help="By default it is recognised.", rich_help_panel=_PANEL),
]
SailOption = Annotated[
    Literal["main", "jib"] | None,
    typer.Option("--sail", case_sensitive=False, help="Which sail to measure.", rich_help_panel=_PANEL),
]
MarkOption = Annotated[
    float | None,
    typer.Option(
        "--mark-m", metavar="METRES", help="From the leech to the scale marks.", rich_help_panel=_PANEL
    ),
]
CombineFlag = Annotated[
    bool, typer.Option("--combine", help="Take the photos together as one trim.", rich_help_panel=_PANEL)
]
JobsOption = Annotated[
    int | None, typer.Option("--jobs", metavar="N", help="Worker processes.", rich_help_panel=_PANEL)
]
SigmasOption = Annotated[
    float,
    typer.Option("--sigmas", metavar="N", help="Half the width of an error bar, in standard deviations."),
]
SpacingOption = Annotated[
    float | None,
    typer.Option(
        "--spacing-cm", metavar="CM", help="Between the express sheet's sections: an eighth of the luff."
    ),
]


def require_sigmas(sigmas: float) -> None:
    if not 0 <= sigmas <= _MOST_SIGMAS:
        raise InputError("--sigmas", f"{sigmas:g} is out of range", f"give 0 to {_MOST_SIGMAS}; 2 is usual")


def check_plot(plot: Path | None) -> None:
    """Refuse a wrong name before any photo is measured."""
    if plot is not None:
        from sailgauge.report.figure import plot_format

        plot_format(plot)


def _spelt(text: str) -> str:
    """Greek letters by name, where the console has none."""
    try:
        "ξ‖".encode(sys.stdout.encoding or "ascii")
    except UnicodeError:
        return text.translate(_SPELT)
    return text


def paragraph(text: str, indent: str = "") -> None:
    lines = textwrap.wrap(
        _spelt(text),
        _WIDTH,
        initial_indent=indent,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
    say("\n".join(lines))


def show_grid(grid: Grid) -> None:
    if grid.rows:
        say()
        print_table(
            list(map(_spelt, grid.headings)), (list(map(_spelt, row)) for row in grid.rows), grid.left
        )
        say()


def show_facts(facts: Iterable[Fact]) -> None:
    for label, value in facts:
        paragraph(f"{label}: {value}")


def warn_all(warnings: Iterable[str]) -> None:
    for warning in dict.fromkeys(warnings):
        warn(_spelt(warning))


def fail(reason: str) -> NoReturn:
    """End a command whose photo did not give what it needs."""
    print(printable(_spelt(f"sailgauge: {reason}")), file=sys.stderr)
    raise typer.Exit(1)
