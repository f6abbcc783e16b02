"""The option that keeps a benchmark to one third of the boats."""

import argparse
from typing import Any

from training.photos import THIRDS, set_aside


def add_set_aside(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set-aside", type=int, nargs="?", const=0, choices=THIRDS, help="only this third of the boats"
    )


def in_third(truth: dict[str, Any], third: int | None) -> bool:
    """With no third named, every boat counts."""
    return third is None or set_aside(truth, third)
