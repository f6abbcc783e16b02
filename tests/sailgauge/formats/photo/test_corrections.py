import hashlib
import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sailgauge.errors import InputError
from sailgauge.formats.photo.corrections import (
    LIMIT_MB,
    StoredTrace,
    corrected_trace,
    corrections_path,
    find_corrections,
    read_corrections,
    write_corrections,
)
from vision.types import MastTrace, SailTrace, StripeTrace

FROZEN = Path(__file__).parents[3] / "data" / "frozen" / "corrections-1.json"
POINTS = np.array([[0.1, 1 / 3], [50, 20], [100, 0]])
TRACE = SailTrace("foot", (StripeTrace(POINTS, corrected=True),), MastTrace(np.empty((0, 2))))


def corrected_photo(folder, content=b"one", out=None, trace=TRACE):
    folder.mkdir(exist_ok=True)
    photo, sha256 = folder / "IMG.1.jpg", hashlib.sha256(content).hexdigest()
    photo.write_bytes(content)
    file = corrections_path(photo, sha256, out)
    write_corrections(file, sha256, StoredTrace.from_trace(trace), photo)
    return photo, sha256, file


@pytest.mark.parametrize(("added", "gaps_px"), [("", [6, 0]), (' "leech_short_px": 2,', [4, 2])])
def test_a_stored_gap_lies_at_the_luff_unless_the_file_says_otherwise(added, gaps_px):
    text = FROZEN.read_text(encoding="utf-8").replace('"short_px": 6,', '"short_px": 6,' + added)
    stripes = StoredTrace.model_validate(json.loads(text)["trace"]).to_trace().stripes
    assert [stripe.gaps_px.tolist() for stripe in stripes if stripe.short_px] == [gaps_px]


def test_the_frozen_file_opens():
    trace, warnings = corrected_trace(FROZEN, "ab" * 32)
    lower, upper = trace.stripes
    assert (trace.view, trace.sail, trace.warnings, warnings) == ("side", "main", ("a doubt",), ())
    assert (lower.corrected, lower.whole, upper.corrected, upper.whole) == (False, False, True, True)
    assert (upper.mark_px.tolist(), upper.end_sigma_px) == ([460, 506], (2, 3))
    assert (trace.mast.head_px.tolist(), trace.mast.clew_px) == ([104, 20], None)
    stored = read_corrections(FROZEN).trace
    assert (stored.stripes[1].steer_px, stored.mast.placed) == (((300, 530),), ("head_px",))


def test_a_trace_comes_back_exactly(tmp_path):
    photo, sha256, file = corrected_photo(tmp_path)
    trace, warnings = corrected_trace(find_corrections(photo), sha256)
    assert file == tmp_path / "IMG.1.jpg.corrections.json"
    assert np.array_equal(trace.stripes[0].points_px, POINTS)
    assert (trace.mast.line_px.shape, warnings) == ((0, 2), ())


def test_corrections_that_change_no_stripe_are_still_mentioned(tmp_path):
    _, sha256, file = corrected_photo(tmp_path, trace=SailTrace("side", (StripeTrace(POINTS),)))
    trace, (warning,) = corrected_trace(file, sha256)
    assert trace.view == "side" and file.name in warning


@pytest.mark.parametrize("under_out", [False, True])
def test_other_content_gets_a_warning_and_no_trace(tmp_path, under_out):
    out = tmp_path / "out" if under_out else None
    photo, _, _ = corrected_photo(tmp_path / "card", out=out)
    photo.write_bytes(b"two")
    trace, (warning,) = corrected_trace(find_corrections(photo, out), hashlib.sha256(b"two").hexdigest())
    assert trace is None and "another version" in warning


def test_under_out_a_photo_is_known_by_its_content(tmp_path):
    out = tmp_path / "out"
    first, _, first_file = corrected_photo(tmp_path / "a", b"one", out)
    second, _, second_file = corrected_photo(tmp_path / "b", b"two", out)
    moved = first.parent.rename(tmp_path / "c") / first.name
    assert (find_corrections(moved, out), find_corrections(second, out)) == (first_file, second_file)
    assert first_file != second_file and find_corrections(moved) is None


def test_out_comes_before_the_file_beside_the_photo(tmp_path):
    photo, _, beside = corrected_photo(tmp_path)
    assert find_corrections(photo, tmp_path / "out") == beside
    _, _, under_out = corrected_photo(tmp_path, out=tmp_path / "out")
    assert find_corrections(photo, tmp_path / "out") == under_out


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_notepad(tmp_path, encoding):
    (tmp_path / "c.json").write_text(FROZEN.read_text(), encoding, newline="\r\n")
    assert read_corrections(tmp_path / "c.json") == read_corrections(FROZEN)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 1', '"version": 2', "install a later sailgauge"),
        ('"side"', '"top"', "trace.view"),
        ("[460, 506]", "[NaN, 506]", "mark_px"),
        ("[2, 3]", "[-2, 3]", "end_sigma_px"),
        ("[500, 500]", "[100, 500]", "the same point"),
        ('"trace": {', '"trace": ', "not JSON"),
        pytest.param("a doubt", "x" * (LIMIT_MB + 1) * 10**6, "MB", id="too large"),
    ],
)
def test_a_damaged_file_names_the_fault(tmp_path, old, new, cause):
    (tmp_path / "c.json").write_text(FROZEN.read_text().replace(old, new))
    with pytest.raises(InputError, match=cause):
        read_corrections(tmp_path / "c.json")


_ANY_JSON = st.recursive(st.none() | st.floats() | st.integers() | st.text(), st.lists, max_leaves=6)


@given(st.binary() | _ANY_JSON.map(lambda value: json.dumps({"version": value, "trace": value}).encode()))
def test_any_bytes_give_our_own_error(tmp_path_factory, content):
    file = tmp_path_factory.getbasetemp() / "any.corrections.json"
    file.write_bytes(content)
    with pytest.raises(InputError):
        read_corrections(file)
