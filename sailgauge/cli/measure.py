"""`sailgauge measure`."""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Literal

import typer

from sailgauge.cli.common import PHOTOS, JsonFlag, printable, say
from sailgauge.report.units import Units, UnitsOption

_SAIL, _BATCH = "The sail and the camera", "Many photos, and video"
_INTERRUPTED = 130  # As a shell reports Ctrl-C.


def register(app: typer.Typer) -> None:
    app.command(rich_help_panel=PHOTOS)(measure)


def measure(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="PATH", readable=False, help="Photos, folders of photos, or videos."),
    ],
    rig: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="The sail's taped lengths (TOML), for metres.", rich_help_panel=_SAIL
        ),
    ] = None,
    camera: Annotated[
        Path | None, typer.Option(metavar="FILE", help="From `sailgauge calibrate`.", rich_help_panel=_SAIL)
    ] = None,
    view: Annotated[
        Literal["foot", "side"] | None,
        typer.Option(case_sensitive=False, help="By default it is recognised.", rich_help_panel=_SAIL),
    ] = None,
    sail: Annotated[
        Literal["main", "jib"] | None,
        typer.Option(case_sensitive=False, help="Which sail to measure.", rich_help_panel=_SAIL),
    ] = None,
    mark_m: Annotated[
        float | None,
        typer.Option(
            metavar="METRES",
            help="From the leech to the scale marks; by default the rig file's, or 0.3.",
            rich_help_panel=_SAIL,
        ),
    ] = None,
    combine: Annotated[
        bool,
        typer.Option("--combine", help="Also take the photos together as one trim.", rich_help_panel=_BATCH),
    ] = False,
    jobs: Annotated[
        int | None,
        typer.Option(metavar="N", help="Worker processes; by default one to a core.", rich_help_panel=_BATCH),
    ] = None,
    scheduler: Annotated[
        str | None,
        typer.Option(
            metavar="ADDRESS", help="Measure on this Dask scheduler's workers.", rich_help_panel=_BATCH
        ),
    ] = None,
    interval_s: Annotated[
        float, typer.Option(metavar="SECONDS", help="Between a video's frames.", rich_help_panel=_BATCH)
    ] = 1.0,
    plot: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Plot a video's shape: .png, .svg or .pdf.", rich_help_panel=_BATCH
        ),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write the JSON, a CSV and overlays here; a rerun resumes from it."),
    ] = None,
    units: UnitsOption = Units.METRIC,
    as_json: JsonFlag = False,
) -> None:
    """Measure camber, draft, twist, chord and mast bend from photos of a sail with draft stripes.

    Camber and draft are in % of the chord, angles in degrees, and ± is one standard deviation.

    Example: sailgauge measure samples/photos --rig samples/photos/rig.toml --out out/photos
    """
    # Before numpy loads: a pool of BLAS threads costs more to start than our small matrices ever gain.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from sailgauge.batch.run import Request, json_pieces, run
    from sailgauge.cli.measure_table import closing_summary, print_measurement

    request = Request(
        paths,
        rig=rig,
        camera=camera,
        view=view,
        sail=sail,
        mark_m=mark_m,
        combine=combine,
        interval_s=interval_s,
        out=out,
        plot=plot,
        units=units.value,
        jobs=jobs,
        scheduler=scheduler,
    )
    with _stopping_cleanly(out), _progress_bar() as progress:
        finished = run(request, progress)
    measurement = finished.measurement
    if as_json:
        sys.stdout.writelines(json_pieces(measurement))
    else:
        print_measurement(measurement, units)
    for line in closing_summary(measurement, finished.reused):
        print(printable(line), file=sys.stderr if as_json else sys.stdout)
    if out and not as_json:
        say(f"The JSON, the CSV and the overlays are in {out}")
    if any(result and result.status == "failed" for result in (*measurement.photos, measurement.combined)):
        raise typer.Exit(1)


@contextmanager
def _stopping_cleanly(out: Path | None) -> Iterator[None]:
    """Take a request to terminate as Ctrl-C, so that either ends the workers and leaves no draft file."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGTERM, signal.default_int_handler) if on_main_thread else None
    try:
        yield
    except KeyboardInterrupt:
        advice = "run the same command to resume" if out else "with --out a run can be resumed"
        print(f"sailgauge: interrupted; {advice}", file=sys.stderr)
        raise typer.Exit(_INTERRUPTED) from None
    finally:
        if before is not None:
            signal.signal(signal.SIGTERM, before)


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    """A bar on standard error, where that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = ("Measuring", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
