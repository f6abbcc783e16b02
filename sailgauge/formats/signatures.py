"""What a file is, from its first bytes: a photo, a video, or a picture that `measure` wrote itself."""

from pathlib import Path

OVERLAY_SUFFIX = ".overlay.jpg"
PLOT_SUFFIX = ".shape.png"
OVERLAY_MARK = b"sailgauge overlay "
"""Starts the JPEG comment of every overlay, which is therefore known under any name."""

_HEAD_BYTES = 512
_PHOTO_STARTS = (b"\xff\xd8\xff", b"\x89PNG", b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_STILL_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"mif1", b"msf1", b"avif", b"crx ")
_MOVIE_BOXES = (b"ftyp", b"moov", b"mdat", b"wide", b"free", b"skip")
_VIDEO_STARTS = (b"\x1a\x45\xdf\xa3", b"\0\0\x01\xba", b"\x30\x26\xb2\x75")  # Matroska, MPEG, ASF
_TRANSPORT_SYNC = b"GGG"  # Each packet of an MPEG transport stream starts with 0x47.


def read_head(path: Path) -> bytes:
    """The first bytes of a file; none where it cannot be read, which its reader will then report."""
    try:
        if not path.is_file():
            return b""
        with path.open("rb") as file:
            return file.read(_HEAD_BYTES)
    except OSError:
        return b""


def looks_like_photo(head: bytes) -> bool:
    still_in_movie_box = head[4:8] == b"ftyp" and head[8:12] in _STILL_BRANDS
    return head.startswith(_PHOTO_STARTS) or head[8:12] == b"WEBP" or still_in_movie_box


def looks_like_video(head: bytes) -> bool:
    """True of containers only. A playlist is not one, so FFmpeg is never sent to another file or a URL."""
    return not looks_like_photo(head) and (
        head[4:8] in _MOVIE_BOXES
        or (head[:4], head[8:12]) == (b"RIFF", b"AVI ")
        or head.startswith(_VIDEO_STARTS)
        or _TRANSPORT_SYNC in (head[::188], head[4::192])
    )


def is_our_output(path: Path, head: bytes) -> bool:
    """An overlay or a video's plot, which must never be measured as a photo."""
    return OVERLAY_MARK in head or (path.name.endswith(PLOT_SUFFIX) and b"Software\0" in head)
