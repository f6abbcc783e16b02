"""One run of `measure`, from the request to the saved result. The command and the Python API share it."""

import os
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import sailgauge
from sailgauge.batch.context import Surroundings, as_one_trim, nothing_left
from sailgauge.batch.plan import Entry, Plan, Ticket
from sailgauge.batch.sources import find_sources, output_stems
from sailgauge.batch.store import KEPT_FOLDER, Store
from sailgauge.batch.task import Outcome, Task
from sailgauge.batch.workers import run_here, run_in_workers, usable_cores
from sailgauge.errors import InputError
from sailgauge.formats import atomic
from sailgauge.formats.photo.signatures import PLOT_SUFFIX
from sailgauge.photo.request import Progress, Request
from sailgauge.photo.series import summarise
from sailgauge.record import Measurement, VideoSummary

JSON_NAME = "measurement.json"
CSV_NAME = "measurement.csv"


@dataclass(frozen=True)
class Finished:
    """What a run found."""

    measurement: Measurement
    reused: int
    """How many results came from an earlier run."""
    warnings: Sequence[str] = ()
    """Those that are about no one result."""


def run(request: Request, progress: Progress | None = None) -> Finished:
    """Measure all that was asked for, and write what `out` and `plot` call for."""
    sources = find_sources(request.paths)
    settings = request.read_settings()
    entries = [Entry(*pair) for pair in zip(sources, output_stems(request.paths, sources), strict=True)]
    _check_plot(request, entries)
    corrections = corrections_folder(request.corrections) or request.out
    surroundings = Surroundings(sources, request, corrections)
    excluded = tuple(source.name for source in sources if surroundings.excludes(source))
    entries = [entry for entry in entries if not surroundings.excludes(entry.source)]
    if not entries:
        raise nothing_left(request.paths[0])
    store = Store(request.out, settings) if request.out else None
    plan = Plan(
        entries, settings, surroundings, store, request.units, request.interval_s, corrections, progress
    )
    with closing(plan.tasks()) as tasks, closing(_execute(request, entries, tasks)) as outcomes:
        for ticket, outcome in outcomes:
            plan.accept(ticket, outcome)
    if len(entries) == 1 and entries[0].error and entries[0].source.path in request.paths:
        raise entries[0].error
    videos = [
        (entry, _summary(entry, request)) for entry in entries if entry.source.is_video and not entry.error
    ]
    measurement = _measurement(request, entries, [summary for _, summary in videos], excluded)
    _save(request, entries, measurement, videos)
    return Finished(measurement, plan.reused, surroundings.warnings)


def corrections_folder(folder: Path | None) -> Path | None:
    """The `--out` of a review. A folder that no review has used is refused, lest a slip go unnoticed."""
    from sailgauge.formats.photo.corrections import FOLDER_UNDER_OUT

    if folder is None:
        return None
    if any(os.path.isdir(folder / name) for name in (FOLDER_UNDER_OUT, KEPT_FOLDER)):  # noqa: PTH112
        return folder
    if folder.name == FOLDER_UNDER_OUT and os.path.isdir(folder):  # noqa: PTH112
        return folder.parent
    cure = "give --corrections the folder that 'sailgauge review' had as --out"
    raise InputError(folder, "no review has saved anything here", cure)


def _inputs(request: Request, entries: Sequence[Entry]) -> list[Path | None]:
    return [request.rig, request.camera, request.log, *(entry.source.path for entry in entries)]


def _check_plot(request: Request, entries: Sequence[Entry]) -> None:
    """Refuse now what would otherwise be refused after all the work."""
    if request.plot is None:
        return
    if sum(entry.source.is_video for entry in entries) != 1:
        cure = "name one video, or use --out, which gets an overlay of each photo and a plot of each video"
        raise InputError("--plot", "it draws one video's shape over time", cure)
    from sailgauge.report.figure import plot_format

    plot_format(request.plot)
    atomic.refuse_overwriting(request.plot, _inputs(request, entries))


def _execute(
    request: Request, entries: Sequence[Entry], tasks: Generator[tuple[Ticket, Task], None, None]
) -> Generator[tuple[Ticket, Outcome], None, None]:
    if request.scheduler:
        from sailgauge.batch.cluster import run_on_cluster

        return run_on_cluster(tasks, request.scheduler)
    if len(entries) == 1 and not entries[0].source.is_video:
        return ((ticket, run_here(task)) for ticket, task in tasks)
    return run_in_workers(tasks, request.jobs or usable_cores())


def _summary(entry: Entry, request: Request) -> VideoSummary:
    return summarise(entry.in_order(), request.interval_s, entry.warnings)


def _measurement(
    request: Request, entries: Sequence[Entry], videos: Sequence[VideoSummary], excluded: tuple[str, ...]
) -> Measurement:
    photos = tuple(result for entry in entries for result in entry.in_order())
    combined = as_one_trim(photos) if request.combine else None
    return Measurement(
        tool_version=sailgauge.__version__,
        photos=photos,
        combined=combined,
        videos=tuple(videos),
        excluded=excluded,
    )


def json_pieces(measurement: Measurement) -> Iterator[str]:
    """The record as a line of ASCII JSON, a photo at a time, so that a season is never in memory twice."""
    around = measurement.model_copy(update={"photos": ()}).model_dump_json(ensure_ascii=True)
    before, opening, after = around.partition('"photos":[')
    yield before + opening
    for index, photo in enumerate(measurement.photos):
        yield ("," if index else "") + photo.model_dump_json(ensure_ascii=True)
    yield after + "\n"


def _save(
    request: Request,
    entries: Sequence[Entry],
    measurement: Measurement,
    videos: Sequence[tuple[Entry, VideoSummary]],
) -> None:
    inputs = _inputs(request, entries)
    if request.out:
        from sailgauge.formats.photo.stripes_csv import write_stripes_csv

        atomic.write_text(request.out / JSON_NAME, "".join(json_pieces(measurement)), inputs)
        write_stripes_csv(request.out / CSV_NAME, measurement, inputs)
    for entry, summary in videos:
        for path in filter(None, (request.out and request.out / f"{entry.stem}{PLOT_SUFFIX}", request.plot)):
            from sailgauge.report.figure import save_figure
            from sailgauge.report.photo.series_plot import plot_series

            save_figure(plot_series(entry.in_order(), summary), path, inputs)
