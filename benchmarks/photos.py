"""How fast `sailgauge measure` is, and how much memory it takes. For Linux, on an otherwise idle machine.

    python -m benchmarks.photos [PART...] [--photos DIR]

With no part named, all run. Each figure is printed beside its target, and a miss gives exit status 1.
"""

import argparse
import json
import os
import resource
import statistics
import struct
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import cycle, islice
from pathlib import Path

from sailgauge.batch.workers import ONE_THREAD, usable_cores
from sailgauge.photo.settings import Settings

ROOT = Path(__file__).resolve().parent.parent
PHONE_MEGAPIXELS = (11.5, 12.7)
MEGABYTE = 1e6
HEIC_KINDS = {"tiled like an iPhone's": {"quality": 62, "tile_size": 512}, "small": {"quality": 50}}
"""An iPhone's is 48 tiles and 1 to 2 MB. A smaller file decodes sooner, which raises the ratio."""
DECIMALS = {"s": 3, "x": 2, "MB": 1, "": 0}

# The command, which then prints its own peak memory and its largest worker's, in KiB. Its own comes from
# /proc, since getrusage carries over the peak of the process that started it.
_MEASURED_COMMAND = """
import resource, sys
from sailgauge.cli import main
try:
    main()
finally:
    own = open("/proc/self/status").read().split("VmHWM:")[1].split()[0]
    print(own, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)
"""
_HOLD_RESULTS = """
import sys
from sailgauge.record import PhotoResult
held = [(line, PhotoResult.model_validate_json(line)) for line in sys.stdin]
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


@dataclass(frozen=True)
class Run:
    """One command from a cold start. CPU time includes the workers'."""

    wall_s: float
    cpu_s: float
    main_mb: float
    worker_mb: float
    out: str
    err: str


def children_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def sailgauge(*arguments: object, statuses: Sequence[int] = (0, 1)) -> Run:
    """Run a command. A crash or a fault stops the benchmark, since failing early would pass for speed."""
    command = [sys.executable, "-c", _MEASURED_COMMAND, *map(str, arguments)]
    environment = {name: value for name, value in os.environ.items() if name not in ONE_THREAD}
    cpu_s, start_s = children_cpu_s(), time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    wall_s, cpu_s = time.perf_counter() - start_s, children_cpu_s() - cpu_s
    broken = "Traceback" in done.stderr or any(fault in done.stdout for fault in ("a fault in", "died twice"))
    if done.returncode not in statuses or broken:
        sys.exit(f"sailgauge {arguments[0]} went wrong (status {done.returncode}):\n{done.stderr[-2000:]}")
    main_mb, worker_mb = (int(kib) * 1024 / MEGABYTE for kib in done.stderr.split()[-2:])
    return Run(wall_s, cpu_s, main_mb, worker_mb, done.stdout, done.stderr)


@dataclass
class Bench:
    """The photos, the sizes of the runs, and the count of targets missed."""

    photos: list[Path]
    scratch: Path
    options: argparse.Namespace
    missed: int = 0

    def show(self, name: str, value: float, unit: str, most: float = 0, least: float = 0) -> None:
        met = value <= most if most else value >= least
        target = f"{'at most' if most else 'at least'} {most or least:.4g}: {'met' if met else 'MISSED'}"
        line = f"  {name:<50}{value:9.{DECIMALS[unit]}f} {unit:<3} {target if most or least else ''}"
        print(line.rstrip(), flush=True)
        self.missed += bool(most or least) and not met

    def folder(self, photos: Sequence[Path], count: int) -> Path:
        """A folder of links to the photos in turn."""
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        for number, photo in enumerate(islice(cycle(photos), count)):
            (folder / f"{number:05}{photo.suffix}").symlink_to(photo.resolve())
        return folder

    def repeated(self, *arguments: object) -> list[Run]:
        return [sailgauge(*arguments) for _ in range(self.options.rounds)]


def resized(photo: Path, long_px: int, folder: Path) -> Path:
    from PIL import Image

    path = folder / f"{photo.stem}-{long_px}.jpg"
    with Image.open(photo) as image:
        width, height = (round(side * long_px / max(image.size)) for side in image.size)
        image.resize((width, height), Image.Resampling.BICUBIC).save(path, quality=92, exif=image.getexif())
    return path


def phone_photos(folder: Path, scratch: Path) -> list[Path]:
    """The folder's 12 MP JPEGs. If it has none, all its JPEGs brought to a phone's 4032 px."""
    from PIL import Image

    def is_12_mp(photo: Path) -> bool:
        with Image.open(photo) as image:
            return PHONE_MEGAPIXELS[0] < image.width * image.height / 1e6 < PHONE_MEGAPIXELS[1]

    jpegs = sorted(path for path in folder.glob("*") if path.suffix.lower() in (".jpg", ".jpeg"))
    if not jpegs:
        sys.exit(f"{folder}: there is no JPEG here; give --photos another folder")
    return list(filter(is_12_mp, jpegs)) or [resized(photo, 4032, scratch) for photo in jpegs]


def decode_s(photos: Sequence[Path]) -> float:
    """Mean CPU time of decoding a photo: a JPEG by cv2.imread, a HEIC by pillow-heif."""
    import cv2
    import pillow_heif

    start_s = time.process_time()
    for photo in photos:
        if photo.suffix == ".heic":
            len(pillow_heif.open_heif(photo).data)
        else:
            cv2.imread(str(photo))
    return (time.process_time() - start_s) / len(photos)


def show_ratio(bench: Bench, sources: Sequence[Path], most: float) -> Run:
    folder = bench.folder(sources, bench.options.batch)
    photos = sorted(folder.iterdir())
    before_s = decode_s(photos)
    run = sailgauge("measure", folder, "--jobs", 1, "--json")
    decoding_s = (before_s + decode_s(photos)) / 2
    outcomes = Counter(each["cause"] or each["status"] for each in json.loads(run.out)["photos"])
    print(f"  {len(photos)} photos: {dict(outcomes)}")
    bench.show("decoding, a photo", decoding_s, "s")
    bench.show("measure, a photo, start-up included", run.cpu_s / len(photos), "s")
    bench.show("ratio", run.cpu_s / len(photos) / decoding_s, "x", most=most)
    return run


def ratio(bench: Bench) -> None:
    """CPU time over decoding, and a worker's memory: --jobs 1, no --out"""
    run = show_ratio(bench, bench.photos, most=5)
    bench.show("peak memory of the worker", run.worker_mb, "MB", most=600)
    bench.show("peak memory of the main process", run.main_mb, "MB")


def heic(bench: Bench) -> None:
    """The same for the photos saved as HEIC"""
    import pillow_heif
    from PIL import Image

    copies = [bench.scratch / f"{photo.stem}.heic" for photo in bench.photos]
    for kind, options in HEIC_KINDS.items():
        for photo, copy in zip(bench.photos, copies, strict=True):
            with Image.open(photo) as image:
                pillow_heif.from_pillow(image).save(copy, enc_params={"preset": "ultrafast"}, **options)
        bench.show(
            f"{kind}: a file", statistics.mean(copy.stat().st_size for copy in copies) / MEGABYTE, "MB"
        )
        show_ratio(bench, copies, most=2)


def empty(bench: Bench) -> None:
    """The same for photos with no sail, from --no-sail"""
    if bench.options.no_sail is None:
        print("  skipped: give --no-sail DIR")
    else:
        show_ratio(bench, phone_photos(bench.options.no_sail, bench.scratch), most=2)


def stages(bench: Bench) -> None:
    """CPU time of each stage, a photo, in a process that is warm"""
    from sailgauge.batch import task
    from sailgauge.photo import pipeline

    spent_s: dict[str, float] = defaultdict(float)
    timed = {
        "read, decode and hash": (task, "load"),
        "find the stripes and the mast": (pipeline, "trace_sail"),
        "find scale marks": (pipeline, "find_marks"),
        "fit the pose and the sections": (pipeline, "measure_trace"),
        "draw the overlay (only with --out)": (task, "draw_jpeg"),
    }
    order = task.OverlayOrder("metric", "")
    tasks = [task.Task(photo.name, photo, Settings(), overlay=order) for photo in bench.photos]
    for each in tasks:
        task.run_task(each)
    tasks *= bench.options.rounds
    with clocked({**timed, "all": (task, "run_task")}, spent_s):
        for each in tasks:
            if not (outcome := task.run_task(each)).lasting:
                sys.exit(f"{each.name}: {outcome.result.reason}")
    spent_s["the rest"] = spent_s["all"] - sum(spent_s[stage] for stage in timed)
    for stage in (*timed, "the rest", "all"):
        bench.show(stage, spent_s[stage] / len(tasks), "s")
    bench.show("cv2.imread", decode_s(bench.photos * bench.options.rounds), "s")


@contextmanager
def clocked(functions: dict[str, tuple[object, str]], spent_s: dict[str, float]) -> Iterator[None]:
    """Add up the CPU time of modules' functions, each under its label."""

    def clock(label: str, function: Callable[..., object]) -> Callable[..., object]:
        def call(*arguments: object, **keywords: object) -> object:
            start_s = time.process_time()
            try:
                return function(*arguments, **keywords)
            finally:
                spent_s[label] += time.process_time() - start_s

        return call

    originals = {label: getattr(*place) for label, place in functions.items()}
    for label, place in functions.items():
        setattr(*place, clock(label, originals[label]))
    try:
        yield
    finally:
        for label, place in functions.items():
            setattr(*place, originals[label])


def workers(bench: Bench) -> None:
    """Two workers against one, by the clock"""
    count = 3 * bench.options.rounds * len(bench.photos)
    folder = bench.folder(bench.photos, count)
    one, two = (sailgauge("measure", folder, "--jobs", jobs, "--json") for jobs in (1, 2))
    if one.out != two.out:
        sys.exit("two workers gave other results than one")
    bench.show(f"{count} photos, one worker", one.wall_s, "s")
    bench.show(f"{count} photos, two workers", two.wall_s, "s")
    bench.show("gain", one.wall_s / two.wall_s, "x", least=1.7)


def results_mb(document: str) -> float:
    """The peak memory of a process that only holds these results, as records and as JSON."""
    lines = "\n".join(json.dumps(photo, separators=(",", ":")) for photo in json.loads(document)["photos"])
    held = subprocess.run(
        [sys.executable, "-c", _HOLD_RESULTS], input=lines.encode(), capture_output=True, check=True
    )
    return int(held.stdout) * 1024 / MEGABYTE


def scale(bench: Bench) -> None:
    """Ten times the photos, shrunk to 1600 px, on all cores"""
    small = [resized(photo, 1600, bench.scratch) for photo in bench.photos]
    counts = bench.options.many // 10, bench.options.many
    few, many = (sailgauge("measure", bench.folder(small, count), "--json") for count in counts)
    for count, run in zip(counts, (few, many), strict=True):
        bench.show(f"{count} photos: time a photo", run.wall_s / count, "s")
        bench.show(f"{count} photos: peak memory of the main process", run.main_mb, "MB")
        bench.show(f"{count} photos: peak memory of a worker", run.worker_mb, "MB")
    bench.show(
        "time a photo, many over few", many.wall_s / counts[1] / (few.wall_s / counts[0]), "x", most=1.1
    )
    allowed_mb = results_mb(many.out) - results_mb(few.out)
    bench.show(
        "growth of the main process, against the results'", many.main_mb - few.main_mb, "MB", allowed_mb
    )


def cold(bench: Bench) -> None:
    """One photo from a cold start: the median of the slowest photo"""
    runs = [bench.repeated("measure", photo) for photo in bench.photos]
    slowest = max(runs, key=lambda each: statistics.median(run.wall_s for run in each))
    show_start(bench, slowest, most_s=2.5)


def help_(bench: Bench) -> None:
    """sailgauge --help from a cold start: the median"""
    show_start(bench, bench.repeated("--help"), most_s=0.4)


def show_start(bench: Bench, runs: Sequence[Run], most_s: float) -> None:
    bench.show("by the clock", statistics.median(run.wall_s for run in runs), "s", most=most_s)
    bench.show("CPU time", statistics.median(run.cpu_s for run in runs), "s")


def large(bench: Bench) -> None:
    """The first photo enlarged to 48 MP, and a header that claims 300 MP"""
    photo = bench.photos[0]
    usual, enlarged = (
        sailgauge("measure", each, "--json") for each in (photo, resized(photo, 8000, bench.scratch))
    )
    found = [len(json.loads(run.out)["photos"][0]["stripes"]) for run in (usual, enlarged)]
    bench.show("48 MP: stripes found, against 12 MP", found[1], "", least=max(found[0], 1))
    bench.show("48 MP: by the clock", enlarged.wall_s, "s")
    bench.show("48 MP: CPU time", enlarged.cpu_s, "s")
    bench.show("48 MP: peak memory", enlarged.main_mb, "MB")
    content = bytearray(resized(photo, 64, bench.scratch).read_bytes())
    struct.pack_into(">HH", content, content.rindex(b"\xff\xc0") + 5, 15_000, 20_000)
    (bench.scratch / "huge.jpg").write_bytes(content)
    refusal = sailgauge("measure", bench.scratch / "huge.jpg", statuses=[2])
    print(f"  {refusal.err.splitlines()[0].replace(str(bench.scratch), '...')}")
    bench.show("300 MP: refused, by the clock", refusal.wall_s, "s")
    bench.show("300 MP: CPU time", refusal.cpu_s, "s")
    bench.show("300 MP: peak memory", refusal.main_mb, "MB")


PARTS = {
    part.__name__.rstrip("_"): part
    for part in (ratio, heic, empty, stages, workers, scale, cold, help_, large)
}


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="parts:\n" + "\n".join(f"  {name:<9}{part.__doc__}" for name, part in PARTS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--photos", type=Path, default=ROOT / "samples/photos", help="a folder of JPEGs")
    parser.add_argument("--no-sail", type=Path, help="a folder of JPEGs that show no sail")
    parser.add_argument("--batch", type=int, default=25, help="photos in a run of the ratios (25)")
    parser.add_argument("--rounds", type=int, default=5, help="times each photo or command is run (5)")
    parser.add_argument("--many", type=int, default=1000, help="photos in the longer run of `scale` (1000)")
    options = parser.parse_args()
    if set(options.parts) - set(PARTS) or options.rounds < 1 or options.many < 20:
        parser.error(f"the parts are {', '.join(PARTS)}; --rounds starts at 1 and --many at 20")
    return options


def describe_machine() -> str:
    import typer

    processor = "unknown processor"
    with suppress(OSError, IndexError):
        processor = Path("/proc/cpuinfo").read_text().split("model name\t: ")[1].splitlines()[0]
    compiled = "compiled" if Path(typer.__cached__).exists() else "NOT compiled, which slows every start"
    load = f"load {os.getloadavg()[0]:.1f}"
    return (
        f"{processor}, {usable_cores()} cores, {load}; Python {sys.version.split()[0]}, bytecode {compiled}"
    )


def main() -> None:
    options = parse_options()
    os.environ.update(ONE_THREAD)  # As in a worker, and before OpenCV and numpy load.
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(phone_photos(options.photos, Path(scratch)), Path(scratch), options)
        print(describe_machine())
        print("Photos:", ", ".join(photo.name for photo in bench.photos))
        for name in options.parts or PARTS:
            print(f"\n{name}: {PARTS[name].__doc__}", flush=True)
            PARTS[name](bench)
    sys.exit(1 if bench.missed else 0)


if __name__ == "__main__":
    main()
