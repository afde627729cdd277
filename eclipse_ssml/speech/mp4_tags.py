"""A tag of any name in an MP4 file, as iTunes writes it. FFmpeg reads these, but cannot write them."""

import io
from typing import IO

_WAY_TO_TAGS = (b"moov", b"udta", b"meta", b"ilst")
_UTF_8 = (1).to_bytes(4)


def add_tag(file: IO[bytes], name: str, value: str) -> None:
    """For a file as FFmpeg has just written it. Its index comes last, so no sound has to move."""
    tag = _box(
        b"----",
        _box(b"mean", bytes(4) + b"com.apple.iTunes")
        + _box(b"name", bytes(4) + name.encode())
        + _box(b"data", _UTF_8 + bytes(4) + value.encode()),
    )
    file.seek(0)
    for kind in _WAY_TO_TAGS:
        size = _find(file, kind)
        file.seek(-8, io.SEEK_CUR)
        file.write((size + len(tag)).to_bytes(4) + kind)
        file.seek(4 * (kind == b"meta"), io.SEEK_CUR)  # This box starts with a version.
    rest = file.read()
    file.seek(-len(rest), io.SEEK_CUR)
    file.write(tag + rest)


def _box(kind: bytes, content: bytes) -> bytes:
    return (8 + len(content)).to_bytes(4) + kind + content


def _find(file: IO[bytes], kind: bytes) -> int:
    """Moves past the header of the next box of this kind, and gives its size."""
    while header := file.read(8):
        size = int.from_bytes(header[:4])
        if header[4:] == kind:
            return size
        file.seek(int.from_bytes(file.read(8)) - 16 if size == 1 else size - 8, io.SEEK_CUR)
    raise ValueError(f"the MP4 file has no {kind.decode()}")
