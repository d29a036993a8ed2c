"""The one kind of damage that must be found before a file is opened.

HDF5 keeps text in "global heaps", which have no checksum. Where zeros have overwritten one, the
library steps through it by an object's size of 0, for ever and deaf to Ctrl-C.
"""

import re
import struct
from pathlib import Path

_SIGNATURE = re.compile(b"GCOL\x01\x00\x00\x00")
# An object's index, in which 0 is the free space, and its size. A heap's header is as long.
_HEADER = struct.Struct("<H6xQ")


def require_walkable_heaps(path: Path) -> None:
    content = path.read_bytes()
    for heap in _SIGNATURE.finditer(content):
        size = int.from_bytes(content[heap.end() : heap.end() + 8], "little")
        at, end = heap.start() + _HEADER.size, min(heap.start() + size, len(content))
        while at + _HEADER.size <= end:
            index, size = _HEADER.unpack_from(content, at)
            step = _HEADER.size + -(-size // 8) * 8 if index else size
            if not 0 < step <= end - at:
                raise ValueError(f"the HDF5 heap at byte {heap.start()} is damaged")
            at += step
