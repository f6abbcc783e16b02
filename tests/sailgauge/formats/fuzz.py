"""Inputs for the property that any bytes give a result or our own error."""

from pathlib import Path
from tempfile import TemporaryDirectory

from hypothesis import strategies as st

_AWKWARD = [b"", b"nan", b"-", b"1e999", b"0", b'"', b"[", b"{", b"\n", b",", b"\0", b"true", b"9" * 400]


@st.composite
def _edited(draw, content):
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(content)))
        inserted = draw(st.sampled_from(_AWKWARD) | st.binary(max_size=4))
        content = content[:at] + inserted + content[at + draw(st.integers(0, 6)) :]
    return content


def damaged(*contents):
    """Random bytes, or one of these good files with a few edits, which gets deeper into its parser."""
    return st.binary(max_size=200) | st.sampled_from(contents).flatmap(_edited)


def reading(reader):
    """A reader of files as a function of their content. `tmp_path` is not renewed between examples."""

    def read(content):
        with TemporaryDirectory() as folder:
            path = Path(folder, "file")
            path.write_bytes(content.encode() if isinstance(content, str) else content)
            return reader(path)

    return read
