import datetime
import io
import zipfile
from contextlib import suppress

import openpyxl
import pytest
from hypothesis import given

from sailgauge.errors import InputError
from sailgauge.formats import workbook
from sailgauge.formats.table import Column, table_from_bytes
from tests.sailgauge.formats.fuzz import damaged

COLUMNS = [Column("section"), Column("depth")]
ROWS = [["Mainsail"], [], [None, "Section", "Depth"], [None, 1, 1.852], [None, 2, "29,5"]]


def xlsx(hidden=(), **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def test_the_table_is_found_on_any_visible_sheet():
    data = xlsx(notes=[["taped ashore"]], old=ROWS[:4], main=ROWS, hidden=["old"])
    table = table_from_bytes(data, "any name", COLUMNS)
    assert (table.numbers("depth"), table.row_numbers) == ([1.852, 29.5], [4, 5])


def test_two_sheets_with_the_table_are_ambiguous():
    with pytest.raises(InputError, match="several sheets"):
        table_from_bytes(xlsx(main=ROWS, jib=ROWS), "sails.xlsx", COLUMNS)


def test_cells_read_as_they_are_shown():
    data = xlsx(race=[[3, 0.1 + 0.2, datetime.timedelta(hours=26, seconds=5)]])
    assert workbook.workbook_sheets(data, "x")["race"] == [["3", "0.3", "26:00:05"]]


def test_a_stray_cell_far_away_is_refused_before_the_grid_is_built():
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(content)
    with pytest.raises(InputError, match="limit of 5,000,000 cells"):
        workbook.workbook_sheets(content.getvalue(), "x")


def test_a_small_file_that_unpacks_over_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(workbook, "UNPACKED_LIMIT_MB", 1)
    content = io.BytesIO(xlsx(main=ROWS))
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * 1_000_000)
    with pytest.raises(InputError, match="unpacks to over the limit of 1 MB"):
        workbook.workbook_sheets(content.getvalue(), "x")


def test_a_truncated_workbook_is_refused():
    with pytest.raises(InputError, match=r"cut\.xlsx: this is a damaged or locked workbook"):
        table_from_bytes(xlsx(main=ROWS)[:-200], "cut.xlsx", COLUMNS)


@given(damaged(xlsx(main=ROWS)))
def test_any_bytes_give_sheets_or_our_error(data):
    with suppress(InputError):
        assert set(workbook.workbook_sheets(data, "x")) <= {"Sheet", "main"}
