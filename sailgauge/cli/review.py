"""`sailgauge review`."""

import os
import sys
import threading
from pathlib import Path
from typing import Annotated, Literal

import typer

from sailgauge.cli.common import PHOTOS, JsonFlag, print_json, say, warn
from sailgauge.report.units import Units, UnitsOption


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=PHOTOS)(review)


def review(
    path: Annotated[
        Path, typer.Argument(metavar="PATH", readable=False, help="A photo, or a folder of photos.")
    ],
    rig: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The sail's taped lengths (TOML), for metres.")
    ] = None,
    camera: Annotated[Path | None, typer.Option(metavar="FILE", help="From `sailgauge calibrate`.")] = None,
    view: Annotated[
        Literal["foot", "side"] | None,
        typer.Option(case_sensitive=False, help="By default it is recognised."),
    ] = None,
    sail: Annotated[
        Literal["main", "jib"] | None, typer.Option(case_sensitive=False, help="Which sail to measure.")
    ] = None,
    mark_m: Annotated[
        float | None, typer.Option(metavar="METRES", help="From the leech to the scale marks.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Save corrections here, not beside the photos; give `measure` the same."
        ),
    ] = None,
    jobs: Annotated[
        int | None,
        typer.Option(metavar="N", help="Processes that measure the folder; by default all cores but one."),
    ] = None,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="On 127.0.0.1; 0 takes a free one.")
    ] = 0,
    browser: Annotated[bool, typer.Option(help="Open the page in your browser.")] = True,
    units: UnitsOption = Units.METRIC,
    as_json: JsonFlag = False,
) -> None:
    """Check and correct the traced stripes in your browser; `measure`, `qa` and `report` then use them.

    Camber and draft are in % of the chord, angles in degrees, and ± is one standard deviation.

    Example: sailgauge review samples/photos --rig samples/photos/rig.toml --out out/photos
    """
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As in `measure`, whose figures these must equal.
    import webbrowser

    from sailgauge.batch.run import Request
    from sailgauge.batch.task import Settings
    from sailgauge.batch.workers import usable_cores
    from sailgauge.formats.camera import read_camera
    from sailgauge.formats.rig import read_rig
    from sailgauge.review.album import Album
    from sailgauge.review.server import Server

    Request([path], mark_m=mark_m, jobs=jobs)  # Refuses the values that `measure` does.
    settings = Settings(
        read_rig(rig) if rig else None, read_camera(camera) if camera else None, view, sail, mark_m
    )
    album = Album(path, settings, out)
    if not path.is_dir():
        album.open(0)
    server = Server(album, port, units.value, jobs or max(usable_cores() - 1, 1))
    for name in album.left_out:
        warn(f"{name} is left out: it cannot be read, or is a link to somewhere outside the folder")
    if out is None and not os.access(album.paths[0].parent, os.W_OK):
        warn(f"{album.paths[0].parent} is read-only; to save corrections, start again with --out DIR")
    if as_json:
        print_json({"url": server.url, "photos": len(album.paths)})
    else:
        say(f"The review is at {server.url}\nPress Ctrl-C to end it.")
    sys.stdout.flush()
    if browser:
        threading.Thread(target=webbrowser.open, args=[server.url], daemon=True).start()
    server.run()
