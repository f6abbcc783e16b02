"""Refusing a photo that plainly shows no sail, without decoding all of it."""

from pathlib import Path

from sailgauge.formats.photo.image import preview_photo
from sailgauge.photo.label import failed
from sailgauge.record import PhotoResult
from vision.sail.refusal import refusal_at_a_glance


def refused_at_a_glance(path: Path, name: str) -> PhotoResult | None:
    """The very record that `measure_photo` would give. None if the photo needs a proper look."""
    if (preview := preview_photo(path)) is None:
        return None
    photo, size_px = preview
    if (refusal := refusal_at_a_glance(photo.pixels)) is None:
        return None
    return failed(photo, str(refusal), refusal.cause).model_copy(update={"file": name, "size_px": size_px})
