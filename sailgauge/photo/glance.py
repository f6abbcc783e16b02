"""Refusing a photo that plainly shows no sail, without decoding all of it."""

from pathlib import Path

from sailgauge.formats.photo.image import preview_photo
from sailgauge.record import PhotoResult
from vision.sail.refusal import refusal_at_a_glance


def refused_at_a_glance(path: Path, name: str) -> PhotoResult | None:
    """The very record that `measure_photo` would give. None if the photo needs a proper look."""
    if (preview := preview_photo(path)) is None:
        return None
    photo, size_px = preview
    if (refusal := refusal_at_a_glance(photo.pixels)) is None:
        return None
    return PhotoResult(
        file=name,
        status="failed",
        reason=str(refusal),
        cause=refusal.cause,
        size_px=size_px,
        taken=photo.taken,
        sha256=photo.sha256,
    )
