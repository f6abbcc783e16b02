"""The rig file: what a tape measure says about one sail."""

from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, Field

from calib.rig import Rig, RigStripe
from sailgauge.errors import InputError
from sailgauge.formats.toml_file import read_toml

LONGEST_M = 120.0
"""The tallest rigs afloat stand about 100 m."""
MOST_STRIPES = 20


def _in_metres(length_m: float) -> float:
    if length_m > LONGEST_M:
        raise ValueError(
            f"{length_m:g} m is longer than any sail: centimetres or millimetres typed as metres?"
        )
    return length_m


_Length = Annotated[float, Field(gt=0), AfterValidator(_in_metres)]


class _Stripe(BaseModel):
    height_m: Annotated[float, Field(ge=0), AfterValidator(_in_metres)] | None = None
    girth_m: _Length | None = None


class _RigFile(BaseModel):
    name: str | None = Field(default=None, max_length=200)
    sail: Literal["main", "jib"] | None = None
    luff_m: _Length | None = None
    foot_m: _Length | None = None
    mark_m: _Length | None = None
    stripe: list[_Stripe] = Field(default=[], max_length=MOST_STRIPES)


def read_rig(path: Path) -> Rig:
    """Read a rig file, whose every key is optional. Raises InputError if it contradicts itself."""
    file = read_toml(path, _RigFile, "rig file")
    stripes = [RigStripe(stripe.height_m, stripe.girth_m) for stripe in file.stripe]
    _check_lengths(file, path)
    return Rig(file.name, file.sail, file.luff_m, file.foot_m, file.mark_m, _lowest_first(stripes, path))


def _check_lengths(file: _RigFile, path: Path) -> None:
    cure = "give every length in metres (30 cm is 0.3)"
    for number, stripe in enumerate(file.stripe, 1):
        if file.luff_m and stripe.height_m and stripe.height_m > file.luff_m:
            cause = (
                f"stripe {number} at height_m {stripe.height_m:g} is above the head (luff_m {file.luff_m:g})"
            )
            raise InputError(path, cause, cure)
    widest_m = max([file.foot_m or 0, *(stripe.girth_m or 0 for stripe in file.stripe)]) or file.luff_m
    if file.mark_m and widest_m and file.mark_m >= widest_m:
        raise InputError(path, f"mark_m {file.mark_m:g} is more than the sail is wide", cure)


def _lowest_first(stripes: list[RigStripe], path: Path) -> tuple[RigStripe, ...]:
    """Stripes may be listed from the head down, if their heights show it."""
    heights_m = [stripe.height_m for stripe in stripes if stripe.height_m is not None]
    if len(set(heights_m)) < len(heights_m):
        raise InputError(
            path, "two stripes have the same height_m", "give each its own height above the tack"
        )
    if all(lower < upper for lower, upper in pairwise(heights_m)):
        return tuple(stripes)
    if len(heights_m) == len(stripes):
        return tuple(sorted(stripes, key=lambda stripe: stripe.height_m or 0))
    raise InputError(path, "the stripes' heights are out of order", "list the stripes lowest first")
