"""CSV that a spreadsheet opens rightly, and in which users' text is never a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from pathlib import Path

from sailgauge.formats.atomic import write_text

# A formula may start a cell, or what becomes one where the spreadsheet splits at semicolons or tabs.
_FORMULA_START = re.compile(r"(^|[;\t])(?=[\s\"]{0,100}[=+\-@＝＋－＠])")
_CONTROLS = re.compile(r"[\x00-\x1f\x7f]")


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Integral):
        return str(value)
    if isinstance(value, Real):
        return f"{float(value) + 0.0:.10g}" if math.isfinite(value) else ""
    return _FORMULA_START.sub(r"\1'", _CONTROLS.sub(" ", str(value)).strip())


def csv_text(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Comma-separated text. None, NaN and infinity are empty cells.

    Pass numbers as numbers: text that starts with = + - or @ gets an apostrophe in front.
    """
    text = io.StringIO()
    csv.writer(text).writerows([_cell(value) for value in row] for row in (headings, *rows))
    return text.getvalue()


def write_csv(
    path: Path, headings: Sequence[str], rows: Iterable[Sequence[object]], inputs: Iterable[Path | None] = ()
) -> None:
    """Write `csv_text` atomically, as UTF-8 with the mark by which Excel knows it."""
    write_text(path, csv_text(headings, rows), inputs, encoding="utf-8-sig")
