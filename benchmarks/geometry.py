"""Monte Carlo of the pose fit: errors against known truth, the sigmas claimed for them, and CPU time.

    python -m benchmarks.geometry [--boats 100]

Each cell is the mean absolute error and, in brackets, real scatter over claimed sigma.
"""

import argparse
import time

import numpy as np

from tests.calib.traces import SHAPE_FIGURES, boat, case_of, errors, real_over_claimed

COLUMNS = (*SHAPE_FIGURES, "chord %", "bend mm", "xi_pct")
ROWS = {
    "Foot, rig file": lambda seed: case_of(boat(seed)),
    "Foot, rig file, no EXIF": lambda seed: case_of(boat(seed)).without_exif(),
    "Foot, rig file, jib": lambda seed: case_of(boat(seed, sail="jib")),
    "Foot, rig file, barrel lens": lambda seed: case_of(boat(seed, k1=-0.15)),
    "Foot, marks": lambda seed: case_of(boat(seed)).but(rig=None),
    "Foot, read off": lambda seed: case_of(boat(seed)).but(rig=None).unmarked(),
    "Windward, rig file": lambda seed: case_of(boat(seed, "windward")),
    "Windward, rig file, jib": lambda seed: case_of(boat(seed, "windward", "jib")),
    "Windward, marks": lambda seed: case_of(boat(seed, "windward")).but(rig=None),
    "Leeward, rig file": lambda seed: case_of(boat(seed, "leeward")),
    "Foot, rig file, stripes 1° askew": lambda seed: case_of(boat(seed), tilt_deg=1),
    "Windward, rig file, stripes 1° askew": lambda seed: case_of(boat(seed, "windward"), tilt_deg=1),
}


def cell(rows: np.ndarray | None) -> str:
    return "–" if rows is None else f"{np.abs(rows[:, 0]).mean():.2f} ({real_over_claimed(rows):.1f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--boats", type=int, default=100)
    boats = parser.parse_args().boats
    print("| Photo |", " | ".join(COLUMNS), "| CPU ms |")
    print("|---" * (len(COLUMNS) + 2) + "|")
    for name, make in ROWS.items():
        cases = [make(seed) for seed in range(boats)]
        start = time.process_time()
        found = errors(cases)
        each_ms = 1000 * (time.process_time() - start) / boats
        print(f"| {name} |", " | ".join(cell(found.get(column)) for column in COLUMNS), f"| {each_ms:.0f} |")


if __name__ == "__main__":
    main()
