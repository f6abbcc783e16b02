"""The commands that judge a sail."""

import typer

from sailgauge.cli.common import JUDGE
from sailgauge.cli.loft import circulation, compare, export, express, qa, report, spec


def register(app: typer.Typer) -> None:
    for command in (
        circulation.circulation,
        express.express,
        compare.compare,
        spec.spec,
        qa.qa,
        report.report,
        export.export,
    ):
        app.command(rich_help_panel=JUDGE)(command)
