"""CPU time and peak memory of `sailgauge upwind`, on generated logs of 2 and 20 MB or on the logs given.

Run from the repository root, on Linux: python -m benchmarks.logs [LOG...]
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import islice
from pathlib import Path

from tests.sailing_log import expedition, nmea, sail

SIZES_MB = (2, 20)
WRITERS = {"nmea": nmea, "dense.csv": expedition, "sparse.csv": partial(expedition, sparse=True)}


def generated_logs(folder: Path) -> Iterator[Path]:
    """Every line of these holds a reading that is used, so they cost more than a real log of their size."""
    for suffix, write in WRITERS.items():
        for size_mb in SIZES_MB:
            path, moments = folder / f"{size_mb}mb.{suffix}", sail(minutes=100_000)
            with path.open("w", newline="") as file:
                while file.tell() < size_mb * 1e6:
                    file.write(write(islice(moments, 600)))
            yield path


def report(path: Path) -> None:
    """Run the command in a process of its own, start-up included."""
    command = [sys.executable, "-m", "sailgauge", "upwind", str(path), "--json"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    size_mb, cpu_s, peak_mb = (
        path.stat().st_size / 1e6,
        usage.ru_utime + usage.ru_stime,
        usage.ru_maxrss / 1e3,
    )
    print(f"{path.name:32} {size_mb:5.1f} MB {cpu_s:6.2f} s {peak_mb:5.0f} MB{' FAILED' if status else ''}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for log in [Path(name) for name in sys.argv[1:]] or generated_logs(Path(scratch)):
            report(log)
