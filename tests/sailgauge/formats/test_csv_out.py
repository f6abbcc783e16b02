import csv
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sailgauge.errors import InputError
from sailgauge.formats.csv_out import csv_text, write_csv


def test_numbers_stay_numbers_and_gaps_stay_empty():
    row = [-1.5, np.float64(0.1) + 0.2, np.int64(3), -0.0, None, float("nan"), True]
    assert csv_text(["a"], [row]) == "a\r\n-1.5,0.3,3,0,,,true\r\n"


@given(st.text('=+-@;,\t\r\n" a1'))
def test_text_is_never_a_formula_whichever_separator_the_spreadsheet_expects(text):
    content = csv_text(["name"], [[text]])
    for separator in ",;\t":
        rows = list(csv.reader(io.StringIO(content), delimiter=separator))
        assert not any(cell.strip().startswith(tuple("=+-@")) for row in rows for cell in row)


def test_the_file_carries_the_mark_by_which_excel_knows_utf8(tmp_path):
    write_csv(tmp_path / "out.csv", ["sail"], [["Грот, 2"]])
    assert (tmp_path / "out.csv").read_bytes() == '\ufeffsail\r\n"Грот, 2"\r\n'.encode()


def test_an_input_is_not_overwritten(tmp_path):
    sheet = tmp_path / "sheet.csv"
    sheet.write_text("mine")
    with pytest.raises(InputError, match="overwrite an input"):
        write_csv(sheet, ["a"], [], inputs=[sheet])
    assert sheet.read_text() == "mine"
