"""The command line. Each module here adds its commands with `register`, and imports nothing heavy."""

import importlib
import importlib.util
import io
import sys
from typing import Annotated

import typer

from sailgauge import __version__
from sailgauge.cli.common import printable
from sailgauge.errors import InputError

_MODULES = ("measure", "review", "setup", "sail", "loft", "race", "navigation")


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


def build_app() -> typer.Typer:
    """The typer application with every command."""
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_root)
    for name in _MODULES:
        if importlib.util.find_spec(f"sailgauge.cli.{name}"):
            importlib.import_module(f"sailgauge.cli.{name}").register(app)
    return app


def main(args: list[str] | None = None) -> None:
    """Run a command. Exit status: 0 done, 1 a photo or a sail failed, 2 wrong use or unreadable input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        build_app()(args, prog_name="sailgauge")
    except InputError as error:
        print(printable(f"sailgauge: {error}"), file=sys.stderr)
        sys.exit(2)
