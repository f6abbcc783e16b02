"""A photo's corrections: its whole trace as the user left it, tied to the photo's content.

The file lies beside the photo, or under an output folder where the photo's own cannot be written.
docs/internals/review.md describes the format.
"""

from __future__ import annotations

import hashlib
import json
import os
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from sailgauge.errors import InputError
from sailgauge.formats import atomic
from sailgauge.formats.text import read_text

# The process that hands out a folder's photos only looks for these files, and starts sooner without numpy.
if TYPE_CHECKING:
    from vision.types import MastTrace, SailTrace, StripeTrace

FORMAT_VERSION = 1
SUFFIX = ".corrections.json"
FOLDER_UNDER_OUT = "corrections"
LIMIT_MB = 5  # A file with five stripes is about 20 kB.
MAX_STRIPES = 32
MAX_STEERING_POINTS = 30
_MAX_POINTS = 20_000
_MAX_PX = 1e6
_TAG_LENGTH = 10
_CURE = "delete the file and correct the photo again with: sailgauge review"

_Coordinate = Annotated[float, Field(ge=-_MAX_PX, le=_MAX_PX)]
_Length = Annotated[float, Field(gt=0, le=_MAX_PX)]
Point = tuple[_Coordinate, _Coordinate]
Sha256 = Annotated[str, Field(pattern="^[0-9a-f]{64}$")]
MastPart = Literal["line_px", "tack_px", "head_px", "clew_px"]


class Stored(BaseModel):
    """A part of a file that review writes."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)

    @classmethod
    def from_trace(cls, trace: SailTrace | StripeTrace | MastTrace) -> Self:
        return cls.model_validate_json(json.dumps(asdict(trace), default=lambda array: array.tolist()))

    def changed(self, **fields: Any) -> Self:
        """A copy with other values, checked as those from a file are."""
        return self.model_validate(dict(self) | fields)


Model = TypeVar("Model", bound=Stored)


def _with_arrays(stored: BaseModel, *names: str) -> dict[str, Any]:
    import numpy as np

    fields = dict(stored)
    return fields | {name: np.array(fields[name], float) for name in names if fields[name] is not None}


class StoredStripe(Stored):
    """A `StripeTrace`, and the points that the user steered it through."""

    points_px: tuple[Point, ...] = Field(min_length=2, max_length=_MAX_POINTS)
    luff_seen: bool = True
    leech_seen: bool = True
    sigma_px: _Length = 0.4
    end_sigma_px: tuple[_Length, _Length] = (1.5, 1.5)
    width_px: _Length = 3.0
    short_px: float = Field(default=0.0, ge=0)
    leech_short_px: float = Field(default=0.0, ge=0)
    mark_px: Point | None = None
    mark_sigma_px: _Length = 1.0
    corrected: bool = False
    steer_px: tuple[Point, ...] = Field(default=(), max_length=MAX_STEERING_POINTS)
    mark_placed: bool = False
    """The user placed or removed the mark, so it is not looked for again."""

    @model_validator(mode="after")
    def _has_a_chord(self) -> Self:
        if self.points_px[0] == self.points_px[-1]:
            raise ValueError("the stripe's two ends are the same point")
        return self

    def to_trace(self) -> StripeTrace:
        from vision.types import StripeTrace

        fields = _with_arrays(self, "points_px", "mark_px")
        del fields["steer_px"], fields["mark_placed"]
        return StripeTrace(**fields)


class StoredMast(Stored):
    """A `MastTrace`."""

    line_px: tuple[Point, ...] = Field(default=(), max_length=_MAX_POINTS)
    sigma_px: _Length = 0.7
    tack_px: Point | None = None
    head_px: Point | None = None
    clew_px: Point | None = None
    corner_sigma_px: _Length = 3.0
    apart_px: float = Field(default=0.0, ge=0)
    placed: tuple[MastPart, ...] = ()
    """What the user placed or removed, and so is not looked for again."""

    def to_trace(self) -> MastTrace:
        from vision.types import MastTrace

        fields = _with_arrays(self, "line_px", "tack_px", "head_px", "clew_px")
        del fields["placed"]
        return MastTrace(**fields | {"line_px": fields["line_px"].reshape(-1, 2)})


class StoredTrace(Stored):
    """A `SailTrace` as plain numbers, which JSON carries exactly."""

    view: Literal["foot", "side"]
    sail: Literal["main", "jib"] | None = None
    stripes: tuple[StoredStripe, ...] = Field(max_length=MAX_STRIPES)
    mast: StoredMast | None = None
    warnings: tuple[str, ...] = ()

    def to_trace(self) -> SailTrace:
        from vision.types import SailTrace

        return SailTrace(
            view=self.view,
            stripes=tuple(stripe.to_trace() for stripe in self.stripes),
            mast=self.mast.to_trace() if self.mast else None,
            sail=self.sail,
            warnings=self.warnings,
        )


class Corrections(Stored):
    """What a corrections file holds."""

    version: Literal[1]
    photo_sha256: Sha256
    trace: StoredTrace


def _beside(photo_path: Path) -> Path:
    return photo_path.with_name(photo_path.name + SUFFIX)


def _place_tag(photo_path: Path) -> str:
    return hashlib.sha256(os.fsencode(photo_path.absolute().parent.resolve())).hexdigest()[:_TAG_LENGTH]


def corrections_path(photo_path: Path, sha256: str, out_dir: Path | None = None) -> Path:
    """Where new corrections to this photo go.

    Under `out_dir` the name has a tag for the photo's folder and one for its content, so that two
    photos of one name, from two folders or from two cards mounted in turn, never share a file.
    """
    if out_dir is None:
        return _beside(photo_path)
    name = f"{photo_path.name}.{_place_tag(photo_path)}.{sha256[:_TAG_LENGTH]}{SUFFIX}"
    return out_dir / FOLDER_UNDER_OUT / name


def _find_under_out(photo_path: Path, out_dir: Path) -> tuple[Path | None, Path | None]:
    """The file for this photo's content, wherever the photo lay then, and any file for its place."""
    try:
        files = sorted((out_dir / FOLDER_UNDER_OUT).iterdir())
        tagged = {file: file.name.removesuffix(SUFFIX).rsplit(".", 2) for file in files}
        tags = {file: parts[1:] for file, parts in tagged.items() if parts[:-2] == [photo_path.name]}
        if not tags:
            return None, None
        with photo_path.open("rb") as photo:
            content = hashlib.file_digest(photo, "sha256").hexdigest()[:_TAG_LENGTH]
    except OSError:
        return None, None
    place = _place_tag(photo_path)
    here_first = sorted(tags, key=lambda file: tags[file][0] != place)
    return (
        next((file for file in here_first if tags[file][1] == content), None),
        next((file for file in here_first if tags[file][0] == place), None),
    )


def find_corrections(photo_path: Path, out_dir: Path | None = None) -> Path | None:
    """The photo's corrections file, if any: the one under `out_dir` before the one beside the photo."""
    current, stale = (None, None) if out_dir is None else _find_under_out(photo_path, out_dir)
    with suppress(OSError):
        if current is None and _beside(photo_path).is_file():
            return _beside(photo_path)
    return current or stale


def first_fault(error: ValidationError) -> str:
    """The first thing wrong with a document, and where."""
    fault = error.errors()[0]
    return f"{'.'.join(map(str, fault['loc'])) or 'the whole'}: {fault['msg']}"


def read_stored(path: Path, model: type[Model], limit_mb: float, kind: str, cure: str) -> Model:
    """Read one of review's JSON files. `kind` names it in messages."""
    try:
        document = json.loads(read_text(path, limit_mb, kind))
    except (ValueError, RecursionError) as error:
        raise InputError(path, f"this {kind} is not JSON ({error})", cure) from error
    version = document.get("version") if isinstance(document, dict) else None
    if isinstance(version, int) and version > FORMAT_VERSION:
        cause = f"it has format version {version}, and this sailgauge reads up to {FORMAT_VERSION}"
        raise InputError(path, cause, "install a later sailgauge")
    try:
        return model.model_validate(document)
    except ValidationError as error:
        raise InputError(path, f"this {kind} is damaged ({first_fault(error)})", cure) from error


def read_corrections(path: Path) -> Corrections:
    """Read a corrections file, whichever photo it is for."""
    return read_stored(path, Corrections, LIMIT_MB, "corrections file", _CURE)


def stale_warning(path: Path) -> str:
    """What to say of a corrections file that was made for other content."""
    return (
        f"the corrections in {path.name} were made for another version of this photo and were not "
        "applied; correct it again with: sailgauge review"
    )


def corrected_trace(path: Path | None, sha256: str) -> tuple[SailTrace | None, tuple[str, ...]]:
    """The trace to measure in place of tracing, and warnings. `path` is from `find_corrections`.

    A file made for other content gives no trace and a warning. A damaged one raises `InputError`.
    """
    if path is None:
        return None, ()
    corrections = read_corrections(path)
    if corrections.photo_sha256 != sha256:
        return None, (stale_warning(path),)
    trace = corrections.trace.to_trace()
    if any(stripe.corrected for stripe in trace.stripes):
        return trace, ()
    return trace, (
        f"measured from the corrections in {path.name}, which leave these stripes as they were found",
    )


def write_corrections(path: Path, sha256: str, trace: StoredTrace, photo_path: Path) -> None:
    """Save the corrected trace of the photo with this digest."""
    corrections = Corrections(version=1, photo_sha256=sha256, trace=trace)
    atomic.write_text(path, corrections.model_dump_json() + "\n", [photo_path], follow_link=False)
