import os
import signal
import subprocess
import sys

import pytest

from sailgauge.photo import pipeline
from tests.sailgauge.batch.doubles import BLACK, NO_STRIPES, stand_in, write_photo, write_video

RUN_AND_LIST_MODULES = """
import sys
from sailgauge.cli import main
try:
    main()
finally:
    print(*sys.modules, file=sys.stderr)
"""


@pytest.fixture
def measure(cli, monkeypatch):
    stand_in(monkeypatch)
    return lambda *arguments: cli("measure", *arguments)


def test_the_json_has_the_names_of_the_contract(measure, tmp_path):
    run = measure(write_photo(tmp_path / "a.jpg"), "--json")
    (photo,) = run.json["photos"]
    assert (run.status, run.err, run.json["schema"]) == (0, "", 1)
    assert photo.keys() >= {"file", "status", "reason", "view", "geometry", "warnings", "mast", "circulation"}
    assert photo["stripes"][0].keys() >= {"points_px", "whole", "mark_px", "height_m"}
    assert photo["stripes"][0]["camber_pct"] == {"value": 11.0, "sigma": 0.1}


def test_a_failed_photo_gives_status_1_with_the_json_and_a_summary_apart(measure, tmp_path):
    write_photo(tmp_path / "a.jpg")
    write_photo(tmp_path / "帆.jpg", BLACK)
    run = measure(tmp_path, "--json", "--out", tmp_path / "out")
    assert run.status == 1
    assert run.out.isascii()
    assert run.out.strip() == (tmp_path / "out/measurement.json").read_text().strip()
    assert NO_STRIPES in run.err
    assert "帆.jpg" in run.err


@pytest.mark.parametrize("option", [[], ["--rig"], ["--camera"]])
def test_a_missing_file_gives_status_2_and_one_line(measure, tmp_path, option):
    run = measure(write_photo(tmp_path / "a.jpg"), *option, tmp_path / "missing")
    assert (run.status, run.out, run.err.count("\n")) == (2, "", 1)
    assert "missing" in run.err


def test_a_video_is_plotted_where_asked(measure, tmp_path):
    run = measure(
        write_video(tmp_path / "v.avi", [100] * 10), "--interval-s", 0.5, "--plot", tmp_path / "p.svg"
    )
    assert "2 of 2 frames" in run.out
    assert b"<svg" in (tmp_path / "p.svg").read_bytes()


def test_a_terminal_gets_a_progress_bar(measure, tmp_path, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    run = measure(*(write_photo(tmp_path / name) for name in ("a.jpg", "b.jpg")), "--json")
    assert "2/2" in run.err
    assert len(run.json["photos"]) == 2


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_run_with_advice(measure, tmp_path, monkeypatch, request, stop):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores Ctrl-C.
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    monkeypatch.setattr(pipeline, "measure_photo", lambda *arguments: signal.raise_signal(stop))
    run = measure(write_photo(tmp_path / "a.jpg"), "--out", tmp_path / "out")
    assert (run.status, run.err) == (130, "sailgauge: interrupted; run the same command to resume\n")
    assert not any(path.is_file() for path in (tmp_path / "out").rglob("*"))


def modules_loaded(*arguments):
    command = [sys.executable, "-c", RUN_AND_LIST_MODULES, *map(os.fspath, arguments)]
    return set(subprocess.run(command, capture_output=True, text=True).stderr.split())


def test_help_loads_nothing_heavy():
    loaded = modules_loaded("--help")
    assert "sailgauge.cli.photo.measure" in loaded
    assert not loaded & {"numpy", "pydantic", "cv2", "PIL"}


def test_one_photo_loads_neither_plots_nor_the_cluster(tmp_path):
    loaded = modules_loaded("measure", write_photo(tmp_path / "a.jpg"), "--out", tmp_path / "out")
    assert {"sailgauge.photo.pipeline", "sailgauge.report.photo.overlay"} <= loaded
    assert not loaded & {"matplotlib", "distributed", "pillow_heif"}


def test_the_process_that_hands_out_photos_loads_no_numpy(tmp_path):
    loaded = modules_loaded("measure", *(write_photo(tmp_path / name) for name in ("a.jpg", "b.jpg")))
    assert "sailgauge.formats.photo.corrections" in loaded
    assert not loaded & {"numpy", "cv2"}
