"""`sailgauge wind`, `polar`, `steer`, `route` and `fairway`."""

import typer

from sailgauge.cli.common import NAVIGATE
from sailgauge.cli.navigation import fairway, polar, route, steer, wind


def register(app: typer.Typer) -> None:
    for command in (wind.wind, polar.polar, steer.steer, route.route, fairway.fairway):
        app.command(rich_help_panel=NAVIGATE)(command)
