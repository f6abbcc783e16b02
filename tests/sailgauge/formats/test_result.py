import json
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given

from sailgauge.errors import InputError
from sailgauge.formats.result import read_result
from tests.sailgauge.formats.fuzz import damaged, reading

FROZEN = Path(__file__).parents[2] / "data" / "frozen" / "result-1.json"
TEXT = FROZEN.read_text()


read = reading(read_result)


def test_a_result_of_the_first_release_opens_with_nothing_lost():
    assert read_result(FROZEN).model_dump(mode="json", exclude_unset=True) == json.loads(TEXT)


def test_a_result_redirected_in_powershell_opens():
    assert read(TEXT.encode("utf-16")) == read_result(FROZEN)


def test_fields_of_a_later_release_are_ignored():
    assert read(TEXT.replace('"status"', '"novel": 1, "status"').encode()) == read_result(FROZEN)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT[:200], "cut short"),
        ("[" * 100_000, "cannot be read as JSON"),
        ('{"xi_pct": 80}', "not the result of a measurement"),
        ('{"schema": 2, "photos": []}', "upgrade sailgauge"),
        (TEXT.replace("11.2", "NaN"), "photos 1, stripes 1, camber_pct, value .*finite"),
    ],
    ids=["truncated", "nested", "another command's", "later schema", "NaN"],
)
def test_what_is_no_result_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text.encode())


@given(damaged(TEXT.encode()))
def test_any_bytes_give_a_result_or_our_error(data):
    with suppress(InputError):
        assert read(data).schema_version == 1
