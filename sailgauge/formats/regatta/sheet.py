"""Results in a CSV file or a workbook: one table, or several under their own titles."""

import re
from collections.abc import Iterator
from itertools import pairwise

from analysis.race.series import Fleet
from sailgauge.errors import InputError
from sailgauge.formats.regatta.cells import is_blank, parse_score
from sailgauge.formats.regatta.grid import Grid, fleets_from_grid
from sailgauge.formats.regatta.layout import role_of
from sailgauge.formats.table import Rows, Source
from sailgauge.formats.text import quoted

_FIGURES = frozenset({"race", "nett", "total", "mean", "sigma"})
_REMARK = re.compile(r"# |\w+: *\d+$")
_SUMS = re.compile(r"(grand )?(totals?|sum|average|mean|итого):?", re.IGNORECASE)
_NAMES = frozenset({"rank", "sail", "boat", "helm"})


def fleets_from_sheets(sheets: list[Rows], source: Source) -> list[Fleet]:
    """The fleets of every table on every sheet. Tables of single races give way to a series."""
    grids = [grid for rows in sheets for grid in _grids(rows, source)]
    fleets = [fleet for grid in grids for fleet in fleets_from_grid(grid, source, may_split=True)]
    series = [fleet for fleet in fleets if [role_of(race) for race in fleet.races] != ["total"]]
    if not fleets:
        first = next(row for row in sheets[0] if row)
        seen = ", ".join(quoted(cell, 20) for cell in first[:8])
        cure = "head the columns Boat, R1, R2, ... (or Boat, M, sigma), with a row for each boat under them"
        raise InputError(source, f"no table of results was found (the file starts {seen})", cure)
    return series or fleets


def is_header(row: list[str]) -> bool:
    """Whether a row heads a table of results. Bare numbers may head races, so alone they prove nothing."""
    worded = [role_of(cell) for cell in row if cell[:1].isalpha()]
    roles = set(worded)
    if roles >= {"mean", "sigma"} or worded.count("race") > 1:
        return True
    return len(row) > 1 and bool(roles & _NAMES) and (bool(roles & _FIGURES) or not _has_figures(row))


def _has_figures(row: list[str]) -> bool:
    """Whether a row holds results, as opposed to words, dates, or races numbered 1, 2, 3."""
    scores = [cell for cell in row if (score := parse_score(cell)) and score.points is not None]
    figures = [cell for cell in scores if not cell[0].isalpha()]
    return figures != [str(number) for number in range(1, len(figures) + 1)]


def _header_rows(rows: Rows) -> list[int]:
    """A boat may be called Skipper, so after the first header one such word is not enough."""
    starts: list[int] = []
    for index, row in enumerate(rows):
        known = sum(role_of(cell) is not None for cell in row if cell[:1].isalpha())
        if known and is_header(row) and (known > 1 or not starts or row == rows[starts[-1]]):
            starts.append(index)
    return starts


def _grids(rows: Rows, source: Source) -> Iterator[Grid]:
    above = 0
    for start, stop in pairwise([*_header_rows(rows), len(rows)]):
        header = rows[start]
        first = next((place for place, cell in enumerate(header) if role_of(cell) in _FIGURES), 1)
        body = [index for index in range(start + 1, stop) if _is_entry(rows[index], first)]
        if body and _SUMS.fullmatch(next(filter(None, rows[body[-1]]))):
            body.pop()
        for index in body:
            if len(rows[index]) > len(header):
                cause = f"row {index + 1} has {len(rows[index])} cells under {len(header)} headings"
                raise InputError(
                    source, cause, "head every column, and use decimal points or separate with ';'"
                )
        if body:
            lines = [", ".join(filter(None, row)) for row in rows[above:start] if row]
            title = next((line for line in reversed(lines) if ":" not in line), "")
            yield Grid(title, " ".join(lines), header, [rows[i] for i in body], [i + 1 for i in body])
            above = body[-1] + 1


def _is_entry(row: list[str], first_figure: int) -> bool:
    """Titles and footnotes stop short of the scores, and a caption is a list such as "Sailed: 6".

    So does a boat that has not raced, who is known by filling three or more columns up to the first race.
    """
    long_enough = len(row) > max(first_figure, 1) or len(row) == first_figure > 2
    return long_enough and not _REMARK.match(row[0]) and not all(map(is_blank, row))
