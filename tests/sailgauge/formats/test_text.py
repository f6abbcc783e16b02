import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sailgauge.errors import InputError
from sailgauge.formats.text import decode, parse_number, quoted, read_bytes


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251"]
)
def test_cyrillic_survives_every_usual_encoding(encoding):
    text = "Грот «Финн»\nsection;depth\n1;16,5\n"
    assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize("text", ["Großsegel, 20°", "Grand-voile à 45°", "Åland; Ø 12", "Müller’s £5"])
def test_western_text_is_not_taken_for_cyrillic(text):
    assert decode(text.encode("cp1252")) == text


def test_a_single_cyrillic_heading_is_known():
    assert decode("section;Ф;П;z;a".encode("cp1251")) == "section;Ф;П;z;a"


def test_one_broken_byte_does_not_turn_utf8_into_a_code_page():
    assert decode("Грот ".encode() + b"\xff") == "Грот \ufffd"


def test_line_ends_become_newlines_and_padding_goes():
    assert decode(b"a\r\nb\rc\n\x1a") == "a\nb\nc\n"


@given(st.binary())
def test_any_bytes_decode(data):
    assert "\r" not in decode(data)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("12.5", 12.5),
        (" 12,5 ", 12.5),
        ("−0,2", -0.2),
        ("–3", -3),
        ("+.5", 0.5),
        ("1,5E+2", 150),
        ("1\u00a0852", 1852),
        ("1.852,5", 1852.5),
        ("1,852.5", 1852.5),
        ("1'852", 1852),
        ("１２", 12),
    ],
)
def test_numbers_as_people_type_them(cell, value):
    assert parse_number(cell) == value


@pytest.mark.parametrize("cell", ["", "nan", "inf", "1e999", "1_0", "5²", "1½", "1.2.3", "12 5", "3-4"])
def test_what_is_no_finite_number(cell):
    assert parse_number(cell) is None


@given(st.text() | st.text("0123456789.,+-e '"))
def test_any_text_is_a_finite_number_or_none(cell):
    value = parse_number(cell)
    assert value is None or math.isfinite(value)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_any_number_reads_back_with_a_decimal_comma(value):
    assert parse_number(repr(value).replace(".", ",")) == value


@pytest.mark.parametrize(
    ("content", "cause"), [(None, "no such file"), (b"", "empty"), (b"x" * 1001, "limit of 0.001 MB")]
)
def test_unusable_files_are_refused_by_name(tmp_path, content, cause):
    path = tmp_path / "sheet.csv"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(InputError, match=f"sheet.csv: .*{cause}"):
        read_bytes(path, 0.001, "sheet")


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="folder; give the rig file itself"):
        read_bytes(tmp_path, 1, "rig file")


def test_quoted_text_is_one_short_line():
    assert quoted("a\n b" + "c" * 100, longest=5) == "'a bcc...'"
