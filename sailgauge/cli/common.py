"""What the commands share: help groups, common options and output."""

import json
import math
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

PHOTOS = "Measure a sail"
JUDGE = "Judge a sail"
RACE = "Race"
NAVIGATE = "Navigate (planning aids)"

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
PlotOption = Annotated[
    Path | None, typer.Option("--plot", metavar="FILE", help="Draw a plot: .png, .svg or .pdf.")
]


def _jsonable(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_jsonable(item) for item in value]
    if hasattr(value, "tolist"):
        return _jsonable(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_json(document: Any) -> None:
    """Print strict JSON in ASCII, which survives any console. NaN and infinity become null."""
    print(json.dumps(_jsonable(document), default=str))


def printable(text: str) -> str:
    """Users' text with its control characters defused, so that it cannot drive the terminal."""
    return "".join("?" if unicodedata.category(c) in ("Cc", "Cs") and c != "\n" else c for c in text)


def say(text: str = "") -> None:
    """Print a line for people on standard output."""
    print(printable(text))


def warn(text: str) -> None:
    """Print a warning on standard error."""
    print(printable(f"warning: {text}"), file=sys.stderr)


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> None:
    """Print a table whose cells are never read as markup or cut short. The first `left` columns are text."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        table.add_column(Text(printable(heading)), justify="left" if index < left else "right")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    Console(width=1000, highlight=False).print(table)
