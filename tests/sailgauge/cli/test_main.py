"""What holds for every command: its help, and output that survives any console or pipe."""

import io
import os
import re
import subprocess
import sys

import pytest

from sailgauge.cli import build_command, main
from tests.sails import sail, saved

COMMANDS = build_command().commands


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example_and_json_and_no_python_types(cli, name):
    text = " ".join(cli(name, "--help").out.split())
    assert f"Example: sailgauge {name} " in text
    assert "--json" in text
    assert not re.findall(r"<(?:bool|int|float|str|path|file|list)\b", text)


def test_the_commands_are_grouped_by_job(cli):
    text = cli("--help").out
    assert all(command.rich_help_panel in text for command in COMMANDS.values())
    assert "<bool>" not in text


@pytest.mark.parametrize("code_page", ["cp1252", "cp437", "cp866", "ascii"])
def test_no_sign_is_lost_on_a_console_of_few_letters(samples, tmp_path, monkeypatch, code_page):
    console = io.TextIOWrapper(io.BytesIO(), code_page)
    monkeypatch.setattr(sys, "stdout", console)
    result = str(saved(tmp_path / "r.json", sail()))
    for args in (["qa", result, "--spec", str(samples / "spec.toml")], ["circulation", result]):
        with pytest.raises(SystemExit, match="0"):
            main(args)
    text = console.buffer.getvalue().decode(code_page)
    assert "Loading xi" in text
    assert "?" not in text


def rig_into(output):
    command = [sys.executable, "-m", "sailgauge", "rig"]
    return subprocess.run(command, stdout=output, stderr=subprocess.PIPE, text=True)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no EPIPE")
def test_a_closed_pipe_ends_a_command_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as pipe:
        ran = rig_into(pipe)
    assert (ran.returncode, ran.stderr) == (1, "")


@pytest.mark.skipif(sys.platform != "linux", reason="it needs /dev/full")
def test_a_full_disk_under_the_output_gets_one_line():
    with open("/dev/full", "w") as full:  # noqa: PTH123
        ran = rig_into(full)
    assert (ran.returncode, ran.stderr.count("\n"), "No space left" in ran.stderr) == (2, 1, True)


def test_qa_shows_its_progress_on_a_terminal(cli, samples, tmp_path, monkeypatch):
    (tmp_path / "a.jpg").write_text("no picture")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    run = cli("qa", tmp_path, "--spec", samples / "spec.toml", "--json")
    assert ("Measuring" in run.err, run.json["verdict"]) == (True, "undecided")
