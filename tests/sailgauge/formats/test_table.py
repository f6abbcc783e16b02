from contextlib import suppress

import pytest
from hypothesis import given

from sailgauge.errors import InputError
from sailgauge.formats.table import Column, read_table, sheets_from_bytes, table_from_bytes
from tests.sailgauge.formats.fuzz import damaged

COLUMNS = [
    Column("section"),
    Column("depth_cm", aliases=("depth",), unit="cm"),
    Column("leech", required=False),
]
CLEAN = "section,depth_cm,leech\n1,16.5,0.4\n2,29,-0.2\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def table_of(text, encoding="utf-8"):
    return table_from_bytes(text.encode(encoding), "sheet.csv", COLUMNS)


FORMS = {
    "clean": CLEAN,
    "semicolons and decimal commas": EUROPEAN,
    "tabs": EUROPEAN.replace(";", "\t"),
    "aligned with spaces": EUROPEAN.replace(";", "   "),
    "quoted decimal commas": 'section,depth_cm,leech\n1,"16,5","0,4"\n2,29,"-0,2"\n',
    "Unicode minus": CLEAN.replace("-", "−"),
    "capitals and spaces": CLEAN.upper().replace(",", " , "),
    "empty rows": "\n,,\n" + CLEAN.replace("\n", "\n,,\n\n"),
    "title": "Finn, light air; 30 kg\n\n" + EUROPEAN,
    "separator hint": "sep=;\n" + EUROPEAN,
    "comment": CLEAN + "# taped ashore, wet\n",
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "units in headings and cells": "Section,Depth (cm),Leech\n1,16.5 cm,0.4\n2,29cm,-0.2\n",
    "a row of units": CLEAN.replace("leech\n", "leech\n,[cm],kgf\n"),
    "other order, other columns": "leech,note,depth,section\n0.4,top,16.5,1\n-0.2,,29,2\n",
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_result(form, encoding):
    table = table_of(FORMS[form], encoding)
    assert [table.numbers(column.name) for column in COLUMNS] == [[1, 2], [16.5, 29], [0.4, -0.2]]


def test_an_optional_column_may_be_absent_or_have_gaps():
    absent = table_of("section,depth\n1,2\n")
    assert (absent.has("leech"), absent.optional_numbers("leech")) == (False, [None])
    assert table_of(CLEAN.replace("0.4", "-")).optional_numbers("leech") == [None, -0.2]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("NaN", "not a number"),
        ("inf", "not a number"),
        ("29 mm", "not a number"),
        ("", "no value"),
        ("-1", "not positive"),
        ("501", "too large"),
    ],
)
def test_a_bad_cell_is_named_by_its_row_in_the_file(cell, cause):
    with pytest.raises(InputError, match=f"sheet.csv: row 5, column 'depth_cm': .*{cause}"):
        table_of("Title\n\n" + CLEAN.replace("29", cell)).numbers("depth_cm", maximum=500, positive=True)


@pytest.mark.parametrize(
    ("cell", "other", "value"),
    [("1,852", "2,5", 1.852), ("1,852", "2.5", 1852), ("1.852", "2,5", 1852), ("1.852", "2", 1.852)],
)
def test_thousands_are_told_from_decimals_by_the_other_numbers(cell, other, value):
    assert table_of(f"section;depth\n1;{cell}\n2;{other}\n").numbers("depth_cm")[0] == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("section;depth\n1;1,852\n", "could be thousands or a decimal"),
        ("section,depth\n1,16,5\n", "row 2 has 3 cells under 2 headings"),
        ("section,depth_mm\n1,165\n", "no column depth_cm among 'section', 'depth_mm'"),
        ("section,depth\n,mm\n1,165\n", "'mm' is not a number; type a plain number in cm"),
        ("section,depth,depth\n1,2,3\n", "both name the column depth_cm"),
        ("section,depth\n", "no rows under the headings"),
        ("\x89PNG\0\0\0\rIHDR", "neither text nor a workbook"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        table_of(text).numbers("depth_cm")


@pytest.mark.parametrize("text", ["twa;6;8\n\n52;5,1;6,2\n", "twa 6  8\n\n52 5,1 6,2\n"])
def test_rows_without_named_columns_keep_their_places(tmp_path, text):
    (tmp_path / "polar").write_text(text)
    assert sheets_from_bytes((tmp_path / "polar").read_bytes(), "polar")[0] == [
        ["twa", "6", "8"],
        [],
        ["52", "5,1", "6,2"],
    ]


def test_a_table_over_its_limit_is_refused(tmp_path):
    (tmp_path / "big.csv").write_text(CLEAN * 100)
    with pytest.raises(InputError, match="over the limit"):
        read_table(tmp_path / "big.csv", "sheet", COLUMNS, limit_mb=0.001)


@given(damaged(CLEAN.encode(), EUROPEAN.encode(), EUROPEAN.encode("utf-16")))
def test_any_bytes_give_a_table_or_our_error(data):
    with suppress(InputError):
        assert any(sheets_from_bytes(data, "x")[0])
        table = table_from_bytes(data, "x", COLUMNS)
        assert len(table.numbers("depth_cm")) == len(table) > 0
