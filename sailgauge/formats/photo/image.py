"""The one photo loader: JPEG, HEIC, AVIF, PNG, TIFF, WebP and BMP, told apart by content."""

import hashlib
import io
import os
import warnings
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image, UnidentifiedImageError
from PIL.ExifTags import Base as Tag
from PIL.ImageFile import ImageFile

from calib.lens.focal import Exif
from sailgauge.errors import InputError
from sailgauge.formats.photo.exif import Tags, capture_time, lens_facts, read_tags
from sailgauge.formats.photo.signatures import picture_format
from sailgauge.formats.text import read_bytes
from vision.types import Picture

LIMIT_MB = 500
LIMIT_MEGAPIXELS = 200

_QUARTER_TURNS = {3: cv2.ROTATE_180, 6: cv2.ROTATE_90_CLOCKWISE, 8: cv2.ROTATE_90_COUNTERCLOCKWISE}
_SIDEWAYS = (5, 6, 7, 8)
_LIMIT_PIXELS = LIMIT_MEGAPIXELS * 1_000_000
_PREVIEW_FROM_PX = 2700  # The tracer's first look at such a photo uses no more than a quarter of its size.
_FORMATS_CURE = "give a JPEG, HEIC, PNG, TIFF or WebP photo"
_RAW_FILE = ("this is a camera's raw file", "export it as a JPEG or TIFF, uncropped")
_REDUCED_SIZE = 1  # A bit of TIFF's NewSubfileType.
_JPEG_END = b"\xff\xd9"
_JPEG_FILL = 128  # The grey that the decoder puts where data is missing.

# Pillow's own limit lies below ours, and would refuse the largest phone photos.
if Image.MAX_IMAGE_PIXELS is not None:
    Image.MAX_IMAGE_PIXELS = max(Image.MAX_IMAGE_PIXELS, _LIMIT_PIXELS)


@dataclass(frozen=True, eq=False)
class Photo:
    """A decoded photo or video frame. It holds no position."""

    name: str
    pixels: Picture
    """Upright, C-contiguous RGB."""
    sha256: str | None = None
    """Of the file."""
    taken: str | None = None
    """By the camera's clock, ISO 8601 without a zone."""
    exif: Exif = field(default_factory=Exif)
    """For `calib.focal.choose_camera`."""

    @property
    def size_px(self) -> tuple[int, int]:
        """Width and height."""
        return self.pixels.shape[1], self.pixels.shape[0]


def read_photo(path: Path) -> Photo:
    """Read a photo, named by its path as given. Raises InputError."""
    return decode_photo(read_bytes(path, LIMIT_MB, "photo"), str(path))


def preview_photo(path: Path) -> tuple[Photo, tuple[int, int]] | None:
    """A large JPEG at a quarter of its size, which takes half the time, and its full width and height.

    None for any other file, and for a damaged one, of which `read_photo` says more.
    """
    with suppress(Exception), warnings.catch_warnings(action="ignore"):
        data = read_bytes(path, LIMIT_MB, "photo")
        with _open(data, str(path)) as image:
            large = max(image.size) >= _PREVIEW_FROM_PX and image.width * image.height <= _LIMIT_PIXELS
            if large and (pixels := _plain_jpeg(image, data, cv2.IMREAD_REDUCED_GRAYSCALE_4)) is not None:
                tags = read_tags(image)
                exif, digest = lens_facts(tags), hashlib.sha256(data).hexdigest()
                photo = Photo(str(path), _turned(pixels, exif.orientation), digest, capture_time(tags), exif)
                return photo, image.size[::-1] if exif.orientation in _SIDEWAYS else image.size
    return None


def read_photo_tags(path: Path) -> Tags:
    """A photo's EXIF, without decoding the picture; none of a damaged one. Raises InputError."""
    data = read_bytes(path, LIMIT_MB, "photo")
    with suppress(Exception), warnings.catch_warnings(action="ignore"), _open(data, str(path)) as image:
        return read_tags(image)
    return {}


def decode_photo(data: bytes, name: str) -> Photo:
    """As `read_photo`, for a file's content. Of a file with several pictures, the main one."""
    try:
        with warnings.catch_warnings(action="ignore"), _open(data, name) as image:
            if image.width * image.height > _LIMIT_PIXELS:
                raise Image.DecompressionBombError
            tags = read_tags(image)
            pixels, exif = _upright_pixels(image, data, lens_facts(tags))
    except InputError:
        raise
    except Image.DecompressionBombError as error:
        cause = f"the picture is over the limit of {LIMIT_MEGAPIXELS} megapixels"
        raise InputError(name, cause, "save it at a smaller size") from error
    except MemoryError as error:
        raise InputError(name, "there is not enough memory for this picture", "save it smaller") from error
    except Exception as error:  # Decoders raise nearly every type there is.
        cure = "copy it again from the camera, or export it as a JPEG"
        raise InputError(name, "the picture is truncated or damaged", cure) from error
    return Photo(name, pixels, hashlib.sha256(data).hexdigest(), capture_time(tags), exif)


def _open(data: bytes, name: str) -> ImageFile:
    """Read the header alone."""
    kind = picture_format(data)
    if kind is None:
        raise InputError(name, "this is no picture in a known format", _FORMATS_CURE)
    if kind == "RAW":
        raise InputError(name, *_RAW_FILE)
    if kind == "HEIF":
        from pillow_heif import HeifImageFile

        return HeifImageFile(io.BytesIO(data))
    return _open_tiff(data, name) if kind == "TIFF" else Image.open(io.BytesIO(data), formats=[kind])


def _open_tiff(data: bytes, name: str) -> ImageFile:
    """Most raw files are TIFFs whose first picture is a preview, which must not pass for the photo."""
    try:
        image = Image.open(io.BytesIO(data), formats=["TIFF"])
    except UnidentifiedImageError as error:
        cause = "this TIFF is truncated, a raw file or of an unusual kind"
        raise InputError(name, cause, _FORMATS_CURE) from error
    tags = image.getexif()
    if Tag.DNGVersion in tags or tags.get(Tag.NewSubfileType, 0) & _REDUCED_SIZE:
        raise InputError(name, *_RAW_FILE)
    return image


def _upright_pixels(image: ImageFile, data: bytes, exif: Exif) -> tuple[Picture, Exif]:
    if image.format == "HEIF":  # Its decoder turns the picture, and resets the tag.
        turn = image.info.get("original_orientation") or 1
        upright = _plain_heif(data) if image.mode == "RGB" else _rgb(image)
        return upright, replace(exif, orientation=turn if turn in range(1, 9) else 1)
    if image.format == "TIFF":  # Pillow turns it while loading.
        return _rgb(image), exif
    pixels = _plain_jpeg(image, data)
    return _turned(_rgb(image) if pixels is None else pixels, exif.orientation), exif


def _plain_heif(data: bytes) -> Picture:
    """The main picture, without Pillow's copies of it."""
    from pillow_heif import open_heif, options

    if os.environ.get("OMP_NUM_THREADS") == "1":  # As in a worker. Threads for the tiles cost a tenth more.
        options.DECODE_THREADS = 0
    return np.array(open_heif(io.BytesIO(data), convert_hdr_to_8bit=True))


def _plain_jpeg(image: ImageFile, data: bytes, reduction: int = 0) -> Picture | None:
    """Decode straight into an array, which saves Pillow's two copies. None if this is not for OpenCV.

    OpenCV fills in a truncated picture, so one with no end marker is left to Pillow, which refuses it.
    """
    if image.format not in ("JPEG", "MPO") or image.mode not in ("RGB", "L") or image.fp is None:
        return None
    start = image.fp.tell()  # Past the header, whose thumbnail has one too.
    if data.rfind(_JPEG_END, start) < 0:
        return None
    flags = cv2.IMREAD_COLOR_RGB | cv2.IMREAD_IGNORE_ORIENTATION | reduction
    pixels = cv2.imdecode(np.frombuffer(data, np.uint8), flags)
    if pixels is None:
        return None
    if (pixels[-1, -1] == _JPEG_FILL).all() and _ends_early(data[: data.find(_JPEG_END, start)]):
        raise EOFError
    return np.asarray(pixels, np.uint8)


def _ends_early(jpeg: bytes) -> bool:
    """Whether the data before the end marker stops short: only then do added bytes change the picture."""
    previews = []
    for added in (b"", bytes(range(255))):
        with Image.open(io.BytesIO(jpeg + added + _JPEG_END), formats=["JPEG"]) as image:
            image.draft("L", (1, 1))
            previews.append(image.tobytes())
    return previews[0] != previews[1]


def _rgb(image: Image.Image) -> Picture:
    if image.mode in ("I", "F") or image.mode.startswith("I;16"):
        return np.asarray(cv2.cvtColor(_eight_bit(np.asarray(image)), cv2.COLOR_GRAY2RGB), np.uint8)
    if image.has_transparency_data:
        image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
    return np.array(image if image.mode == "RGB" else image.convert("RGB"))


def _eight_bit(grey: NDArray) -> NDArray[np.uint8]:
    """Scale by the range in use: cameras store 10 to 14 bits in 16, and floats run to 1 or to 255."""
    values = np.nan_to_num(grey.astype(np.float32), posinf=0).clip(0)
    brightest = float(values.max())
    white = 1 if grey.dtype.kind == "f" and brightest < 2 else 2 ** max(8, int(brightest).bit_length()) - 1
    return (values * (255 / white) + 0.5).clip(0, 255).astype(np.uint8)


def _turned(pixels: Picture, orientation: int) -> Picture:
    """Make a stored picture upright."""
    turned: NDArray = pixels
    if orientation in _QUARTER_TURNS:
        turned = cv2.rotate(pixels, _QUARTER_TURNS[orientation])
    elif orientation in (2, 4):
        turned = cv2.flip(pixels, 1 if orientation == 2 else 0)
    elif orientation in (5, 7):
        turned = cv2.transpose(pixels if orientation == 5 else cv2.flip(pixels, -1))
    return turned


def stored_pixels(photo: Photo) -> Picture:
    """The picture as the sensor saw it, whichever way the camera was held."""
    return _turned(photo.pixels, {6: 8, 8: 6}.get(photo.exif.orientation, photo.exif.orientation))
