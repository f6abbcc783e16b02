"""What the commands share: help groups, common options and output."""

import json
import math
import sys
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any, TextIO

import typer

PHOTOS = "Measure a sail"
JUDGE = "Judge a sail"
RACE = "Race"
NAVIGATE = "Navigate (planning aids)"

WIDTH = 100
_SPELT = {
    **{"α": "alpha", "Γ": "Gamma", "δ": "delta", "Δ": "Delta", "μ": "mu", "ξ": "xi", "Π": "Pi", "σ": "sigma"},
    **{"φ": "phi", "ψ": "psi", "±": "+/-", "°": " deg", "‖": "|", "×": "x", "·": "*", "−": "-", "–": "-"},
}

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


def _for_console(text: str, stream: TextIO) -> str:
    """Printable text, with the signs that the stream's code page lacks spelt out."""
    encoding = stream.encoding or "utf-8"
    if not text.isascii():
        text = "".join(c if c.encode(encoding, "ignore") else _SPELT.get(c, c) for c in text)
    return printable(text)


def say(text: str = "") -> None:
    """Print a line for people on standard output."""
    print(_for_console(text, sys.stdout))


def tell(text: str) -> None:
    """Print a line on standard error."""
    print(_for_console(text, sys.stderr), file=sys.stderr)


def warn(text: str) -> None:
    """Print a warning on standard error."""
    tell(f"warning: {text}")


def wrapped(text: str, indent: str = "", hanging: str = "") -> str:
    """Text in lines of `WIDTH`, with no file name broken. Lines after the first also get `hanging`."""
    return textwrap.fill(
        _for_console(text, sys.stdout),
        WIDTH,
        initial_indent=indent,
        subsequent_indent=indent + hanging,
        break_long_words=False,
        break_on_hyphens=False,
    )


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> None:
    """Print a table whose cells are never read as markup or cut short. The first `left` columns are text."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        table.add_column(Text(_for_console(heading, sys.stdout)), justify="left" if index < left else "right")
    for row in rows:
        table.add_row(*(Text(_for_console(cell, sys.stdout)) for cell in row))
    Console(width=1000, highlight=False).print(table)
