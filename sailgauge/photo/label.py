"""What every record says of its photo, whether or not it could be measured."""

from typing import Literal

from sailgauge.formats.photo.image import Photo
from sailgauge.record import PhotoResult


def labelled(photo: Photo, result: PhotoResult) -> PhotoResult:
    label = {"file": photo.name, "size_px": photo.size_px, "taken": photo.taken, "sha256": photo.sha256}
    return result.model_copy(update=label)


def failed(photo: Photo, reason: str, cause: Literal["no_sail", "no_stripes"] | None = None) -> PhotoResult:
    return labelled(photo, PhotoResult(file=photo.name, status="failed", reason=reason, cause=cause))
