"""Bytes, text and numbers as people save and type them."""

import codecs
import math
import re
import stat
import unicodedata
from pathlib import Path

from sailgauge.errors import InputError

MEGABYTE = 1_000_000

# The UTF-32 marks come first because one of them begins with a UTF-16 mark.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 1_000_000
_WORD = re.compile(rb"[A-Za-z\xa8\xb8\xc0-\xff]+")
# In Windows-1252 these stand alone as words or signs, so alone they are no sign of Cyrillic.
_WESTERN_ALONE = frozenset("àáåèéíóöøÀÁÅÈÉÖØ×÷¨¸".encode("cp1252"))
_GREEK_HEADINGS = frozenset(letter.encode("cp1253") for letter in "Πφ")

_SIGNS = str.maketrans(dict.fromkeys("−‐‑‒–—", "-") | dict.fromkeys("\u200b\u200e\u200f\ufeff", None))
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ '’.,])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?", re.ASCII)
_LONGEST_NUMBER = 64


def read_bytes(path: Path, limit_mb: float, kind: str) -> bytes:
    """The whole file, or InputError if it is missing, empty or over the limit.

    `kind` names the file in messages, without an article: "rig file", "polar".
    """
    limit = int(limit_mb * MEGABYTE)
    try:
        status = Path(path).stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(path, "this is a folder", f"give the {kind} itself")
        if status.st_size > limit:
            raise _too_large(path, limit_mb, kind)
        with Path(path).open("rb") as file:
            # A pipe or a device has no size to go by.
            data = file.read() if stat.S_ISREG(status.st_mode) else file.read(limit + 1)
    except FileNotFoundError as error:
        raise InputError(path, "no such file", f"check the path of the {kind}") from error
    except (OSError, ValueError) as error:
        cause = f"cannot be read ({getattr(error, 'strerror', error)})"
        raise InputError(path, cause, "check its permissions, and close any program that holds it") from error
    if len(data) > limit:
        raise _too_large(path, limit_mb, kind)
    if not data:
        raise InputError(path, "the file is empty", f"save or copy the {kind} again")
    return data


def _too_large(path: Path, limit_mb: float, kind: str) -> InputError:
    return InputError(
        path, f"the file is over the limit of {limit_mb:g} MB", f"check that it is the {kind} you meant"
    )


def read_text(path: Path, limit_mb: float, kind: str) -> str:
    """`read_bytes`, then `decode`."""
    return decode(read_bytes(path, limit_mb, kind))


def decode(data: bytes) -> str:
    """Text from UTF-8, -16 or -32, with or without a mark, or from Windows-1251 or -1252. Never fails.

    Every line end becomes a newline. Byte-order marks, and padding after the end, are dropped.
    """
    text = data.decode(find_encoding(data), "replace")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a\0")


def find_encoding(data: bytes) -> str:
    """The codec that `decode` would use, for a file that is read as a stream."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:4096]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) / 8, 4 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    if data.isascii():
        return "utf-8"
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    # A code page almost never forms valid UTF-8, so a few broken characters among good ones are damage.
    if 2 * broken <= len(text) - len(text.encode("ascii", "ignore")) - broken:
        return "utf-8"
    return _code_page(data[:_SAMPLE_BYTES])


def _code_page(data: bytes) -> str:
    """Western words mix accented letters with ASCII ones; Cyrillic words hold no ASCII at all.

    Statistical detectors need sentences, and a sheet may hold a single such letter as a heading.
    """
    words = {word for word in _WORD.findall(data) if not word.isascii()}
    if words == _GREEK_HEADINGS:
        return "cp1253"
    western = {word for word in words if min(word) < 0x80}
    cyrillic = {word for word in words - western if len(word) > 1 or word[0] not in _WESTERN_ALONE}
    return "cp1251" if len(cyrillic) > len(western) else "cp1252"


def parse_number(cell: str) -> float | None:
    """The finite number in a cell, or None.

    Takes a decimal point or comma, any dash as a minus, and grouped thousands ("1 852", "1.852,5").
    A single comma or point is the decimal mark: `table.Table` knows when "1,852" may not be.
    """
    text = unicodedata.normalize("NFKC", cell) if _only_spacing_differs(cell) else cell
    text = text.translate(_SIGNS).strip()
    if len(text) > _LONGEST_NUMBER:
        return None
    if _PLAIN.fullmatch(text):
        value = float(text.replace(",", "."))
    elif grouped := _GROUPED.fullmatch(text):
        value = float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    else:
        return None
    return value if math.isfinite(value) else None


def _only_spacing_differs(cell: str) -> bool:
    """Whether normalising is both needed and safe: it would turn "5²" into 52."""
    return not cell.isascii() and all(unicodedata.category(c) != "No" for c in cell)


def quoted(text: str, longest: int = 40) -> str:
    """Users' text, cut short and in quotes, for a message."""
    text = " ".join(text[: 4 * longest].split())
    return f"'{text}'" if len(text) <= longest else f"'{text[:longest]}...'"
