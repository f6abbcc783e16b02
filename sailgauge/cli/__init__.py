"""The command line. Each module here adds its commands with `register`, and imports nothing heavy."""

import atexit
import gc
import io
import os
import sys
from contextlib import suppress
from typing import Annotated, Any

import typer

from sailgauge import __version__
from sailgauge.cli import loft, navigation, race, review
from sailgauge.cli.common import tell
from sailgauge.cli.photo import calibrate, measure, rig
from sailgauge.errors import InputError

_OBJECTS_BETWEEN_COLLECTIONS = 100_000
"""More than the imports make. At Python's own threshold, searching them takes a tenth of the start."""


def _print_version(asked: bool) -> None:
    if asked:
        print(f"sailgauge {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Sail shape from photographs, with error bars, and calculators for racing and navigation.

    Start with: sailgauge measure PHOTO_OR_FOLDER
    """


def build_command() -> Any:
    """The `sailgauge` command, with all the others under it."""
    app = typer.Typer(no_args_is_help=True, add_completion=False)
    app.callback()(_root)
    for module in (measure, review, rig, calibrate, loft, race, navigation):
        module.register(app)
    root: Any = typer.main.get_command(app)
    for command in (root, *root.commands.values()):
        _hide_python_types(command)
    return root


def _hide_python_types(command: Any) -> None:
    """Typer's help would put <bool> after each flag and <list[Path]> after an argument, and has no switch."""
    for parameter in command.get_params(typer.Context(command)):
        if parameter.param_type_name == "argument" or parameter.is_flag:
            parameter.display_type_rich = lambda ctx: None


def _run(args: list[str] | None) -> None:
    try:
        build_command()(args, prog_name="sailgauge")
    finally:
        sys.stdout.flush()  # Left to the interpreter's exit, a failure could not be put in our own words.


def _drop_output() -> None:
    """What is still buffered must go nowhere, or writing it would fail again at exit."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(args: list[str] | None = None) -> None:
    """Run a command. Exit status: 0 done, 1 a photo or a sail failed, 2 wrong use or unreadable input."""
    # Before numpy loads: a pool of BLAS threads costs more to start than our small matrices ever gain.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # Nor need they be searched on the way out.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        _run(args)
    except InputError as error:
        tell(f"sailgauge: {error}")
        sys.exit(2)
    except BrokenPipeError:
        _drop_output()
        sys.exit(1)
    except OSError as error:
        _drop_output()
        source = error.filename or "the output"
        tell(f"sailgauge: {source}: {error.strerror or error}; check the disk and its free space")
        sys.exit(2)
