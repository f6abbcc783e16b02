"""One photo's work. A task holds all it needs, so it runs alike here, in a worker or on a cluster."""

from __future__ import annotations

import io
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from sailgauge.batch.sources import valid_text
from sailgauge.errors import InputError
from sailgauge.formats.photo.signatures import OVERLAY_MARK
from sailgauge.photo.settings import Settings
from sailgauge.record import PhotoResult

if TYPE_CHECKING:
    from sailgauge.formats.photo.image import Photo
    from vision.types import Picture, SailTrace

OVERLAY_PX = 2000
_OVERLAY_QUALITY = 88


@dataclass(frozen=True)
class OverlayOrder:
    """A request for an overlay."""

    units: str
    tag: str
    """Goes in the JPEG comment, where a later run reads what the overlay was drawn from."""


@dataclass(frozen=True)
class Task:
    """One photo or video frame to measure."""

    name: str
    content: Path | bytes | Picture
    """The file, its bytes, or a decoded frame."""
    settings: Settings
    frame_s: float | None = None
    trace: SailTrace | None = None
    """From the user's corrections; it replaces tracing."""
    warnings: tuple[str, ...] = ()
    overlay: OverlayOrder | None = None
    known: PhotoResult | None = None
    """The result of an earlier run, when only the overlay is wanted."""


@dataclass(frozen=True)
class Outcome:
    """What came of a task."""

    result: PhotoResult
    overlay_jpeg: bytes | None = None
    error: InputError | None = None
    """Why the file could not be read."""
    lasting: bool = True
    """False where another try might go better, so the result is not kept for the next run."""


def mishap(name: str, reason: str, frame_s: float | None = None, error: InputError | None = None) -> Outcome:
    """A failure that says nothing about the picture."""
    result = PhotoResult(file=name, status="failed", reason=valid_text(reason), frame_s=frame_s)
    return Outcome(result, error=error, lasting=False)


def unreadable(name: str, error: InputError, frame_s: float | None = None) -> Outcome:
    """The failure of a file that could not be read. The reason names any other file that is to blame."""
    its_own = valid_text(error.source) == name
    return mishap(name, f"{error.cause}; {error.cure}" if its_own else str(error), frame_s, error)


def run_task(task: Task, glance: bool = False) -> Outcome:
    """Measure one photo. Whatever goes wrong costs only this photo.

    `glance` changes no outcome. It saves time if the photo shows no sail, and costs some if it does.
    """
    try:
        if glance and (refused := _refused_at_a_glance(task)):
            return Outcome(refused)
        photo = load(task)
        result = task.known or _measure(photo, task)
        return Outcome(result, draw_jpeg(photo.pixels, result, task.overlay) if task.overlay else None)
    except InputError as error:
        return unreadable(task.name, error, task.frame_s)
    except MemoryError:
        return mishap(task.name, "memory ran out; use fewer --jobs, or a smaller photo", task.frame_s)
    except Exception as error:
        fault = " ".join(f"{type(error).__name__}: {error}".split())
        reason = f"a fault in sailgauge stopped this photo ({fault}); please report it, with the photo"
        return mishap(task.name, reason, task.frame_s)


def _refused_at_a_glance(task: Task) -> PhotoResult | None:
    from sailgauge.photo.glance import refused_at_a_glance

    if not isinstance(task.content, Path) or task.trace or task.overlay or task.known or task.warnings:
        return None
    return refused_at_a_glance(task.content, task.name)


def load(task: Task) -> Photo:
    from sailgauge.formats.photo.image import Photo, decode_photo, read_photo

    if isinstance(task.content, Path):
        return read_photo(task.content)
    if isinstance(task.content, bytes):
        return decode_photo(task.content, task.name)
    return Photo(name=task.name, pixels=task.content)


def _measure(photo: Photo, task: Task) -> PhotoResult:
    from sailgauge.photo.pipeline import measure_photo

    result = measure_photo(replace(photo, name=task.name), task.settings, task.trace)
    return result.model_copy(update={"frame_s": task.frame_s, "warnings": result.warnings + task.warnings})


def draw_jpeg(pixels: Picture, result: PhotoResult, order: OverlayOrder) -> bytes:
    """Encoded from bare pixels, so nothing of the photo's EXIF can come along."""
    from PIL import Image

    from sailgauge.report.photo.overlay import draw_overlay

    file = io.BytesIO()
    overlay = Image.fromarray(draw_overlay(pixels, result, OVERLAY_PX, order.units))
    overlay.save(
        file, "JPEG", quality=_OVERLAY_QUALITY, subsampling=0, comment=OVERLAY_MARK + order.tag.encode()
    )
    return file.getvalue()
