"""Outputs appear whole or not at all, and never in place of an input."""

import os
import secrets
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from sailgauge.errors import InputError


def refuse_overwriting(path: Path, inputs: Iterable[Path | None]) -> None:
    """Raise if `path` is one of the inputs, by any name or link."""
    for source in inputs:
        with suppress(OSError):
            if source is not None and path.samefile(source):
                raise InputError(path, "this output would overwrite an input", "choose another name")


def refuse_existing(path: Path) -> None:
    """Raise if anything is at `path`. For a file that the user edits, and so must not lose."""
    if os.path.lexists(path):
        raise InputError(path, "this exists already", "choose another file name, or delete it first")


def write_bytes(path: Path, content: bytes, inputs: Iterable[Path | None] = ()) -> None:
    """Write `path`, making its folder. A failure or an interrupt leaves the old file as it was."""
    refuse_overwriting(path, inputs)
    draft = path.parent / f".{secrets.token_hex(8)}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise InputError(
            path, f"cannot be written ({error.strerror})", "choose a writable place with free space"
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_text(path: Path, text: str, inputs: Iterable[Path | None] = (), encoding: str = "utf-8") -> None:
    """As `write_bytes`, with line ends left as they are."""
    write_bytes(path, text.encode(encoding, "replace"), inputs)
