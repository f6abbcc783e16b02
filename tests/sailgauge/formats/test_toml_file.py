from contextlib import suppress
from typing import Literal

import pytest
from hypothesis import given
from pydantic import BaseModel

from sailgauge.errors import InputError
from sailgauge.formats.text import decode
from sailgauge.formats.toml_file import parse_toml, read_toml
from tests.sailgauge.formats.fuzz import damaged


class Batten(BaseModel):
    length_m: float


class Sail(BaseModel):
    name: str = ""
    kind: Literal["main", "jib"] = "main"
    area_m2: float = 1
    batten: list[Batten] = []


CLEAN = 'name = "Грот"\nkind = "jib"\narea_m2 = 9.5\n\n[[batten]]\nlength_m = 1.2\n'
EXPECTED = Sail(name="Грот", kind="jib", area_m2=9.5, batten=[Batten(length_m=1.2)])


def parse(text):
    return parse_toml(text, "sail.toml", Sail, "sail file")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
def test_a_file_survives_notepad(tmp_path, encoding):
    (tmp_path / "sail.txt").write_text(CLEAN, encoding, newline="\r\n")
    assert read_toml(tmp_path / "sail.txt", Sail, "sail file") == EXPECTED


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("area_m2", "Area_M2"),
        ("area_m2", "area-m2"),
        ("[[batten]]", "[[BATTEN]]"),
        ('"jib"', '"Jib "'),
        ("9.5", '"9,5"'),
        (" = ", "\u00a0=\u00a0"),
        ("name", "format = 1\nname"),
        ("name", 'format = "1"\nname'),
    ],
)
def test_harmless_slips_are_read(clean, typed):
    assert parse(CLEAN.replace(clean, typed)) == EXPECTED


def test_a_sail_number_may_be_the_name():
    assert parse("name = 470").name == "470"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("aera_m2 = 9", "unknown key 'aera_m2'; did you mean 'area_m2'?"),
        ("[[batten]]\nlenght_m = 1", "under batten 1; did you mean 'length_m'?"),
        ('[[batten]]\nlength_m = 1\nkind = "jib"', "go above the first [heading]"),
        ("[[batten]]", "batten 1, length_m is missing"),
        ("\narea_m2 = 9,5", "line 2, 'area_m2 = 9,5', has a decimal comma"),
        ("area_m2 = 9 m", "has a unit after the number"),
        ("area_m2 = .5", "has a point without a digit"),
        ("area_m2 = −5", "has a dash for a minus"),
        ("area_m2 =", "has no value"),
        ("area_m2: 9", "has no '='"),
        ("name = “Main”", "has curly quotes"),
        ("name = Main", "has text without quotes"),
        ("area_m2 = 1\narea_m2 = 2", "repeats a key"),
        ("area_m2 = 1\nAREA_M2 = 2", "area_m2 is given twice"),
        ("area_m2 = nan", "give a finite number"),
        ('area_m2 = "-inf"', "give a finite number"),
        ("area_m2 = true", "give a number"),
        ('kind = "genoa"', "kind is 'genoa' but should be 'main' or 'jib'"),
        ("format = 2", "upgrade sailgauge"),
        ("{\\rtf1\\ansi", "not plain text"),
        ("a = " + "[" * 5000, "cannot be read as TOML"),
    ],
    ids=lambda text: text[:30],
)
def test_a_mistake_is_named(text, message):
    with pytest.raises(InputError) as refusal:
        parse(text)
    assert message in str(refusal.value)


@given(damaged(CLEAN.encode()))
def test_any_bytes_give_a_model_or_our_error(data):
    with suppress(InputError):
        assert isinstance(parse(decode(data)), Sail)
