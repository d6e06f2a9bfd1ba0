"""Check a MAT v5 file's layout. SciPy's compiled reader trusts it, and a wrong type code crashes Python."""

import io
import math
import struct
import zlib
from typing import Any, BinaryIO

_HEADER_BYTES = 128
# The codes of MathWorks' "MAT-File Format": data types, then array classes.
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_MATRIX, _COMPRESSED = 14, 15
_CELL, _STRUCT, _OBJECT, _CHAR, _SPARSE, _FUNCTION, _OPAQUE = 1, 2, 3, 4, 5, 16, 17
_COMPLEX_FLAG = 0x800


def check_layout(stream: BinaryIO) -> None:
    """Visit each element that SciPy would read, and raise at the first that is not what it must be."""
    order = "<" if _take(stream, _HEADER_BYTES).endswith(b"IM") else ">"
    while tag := stream.read(8):
        kind, size = struct.unpack(f"{order}II", tag + _take(stream, 8 - len(tag)))
        end = stream.tell() + size
        if kind == _COMPRESSED:
            _matrix(io.BytesIO(zlib.decompressobj().decompress(_take(stream, size))), order)
        else:
            stream.seek(-8, io.SEEK_CUR)
            _matrix(stream, order)
        stream.seek(end)


def check_sparse(array: Any) -> None:
    """Raise if a sparse array, once read, has indices that lead outside it."""
    array.check_format(full_check=True)
    # SciPy leaves this out if the array claims to be empty.
    if (array.indptr[1:] < array.indptr[:-1]).any():
        raise ValueError("a sparse array's columns are out of order")


def _matrix(stream: BinaryIO, order: str) -> None:
    kind, size = struct.unpack(f"{order}II", _take(stream, 8))
    if kind != _MATRIX:
        raise ValueError(f"an array has the type code {kind}")
    if not size:
        return
    flags = struct.unpack(f"{order}4I", _take(stream, 16))[2]
    array_class, is_complex = flags & 0xFF, bool(flags & _COMPLEX_FLAG)
    shape: tuple[int, ...] = (1, 1)
    if array_class != _OPAQUE:
        packed = _plain(stream, order)
        shape = struct.unpack(f"{order}{len(packed) // 4}i", packed)
    if not shape or min(shape) < 0:
        raise ValueError(f"an array has the size {shape}")
    _plain(stream, order)  # the name

    counts = {_CELL: 0, _FUNCTION: 0, _CHAR: 1, _STRUCT: 2, _OPAQUE: 2, _OBJECT: 3, _SPARSE: 3 + is_complex}
    parts = [_plain(stream, order) for _ in range(counts.get(array_class, 1 + is_complex))]
    children = {_CELL: math.prod(shape), _FUNCTION: 1, _OPAQUE: 1}.get(array_class, 0)
    if array_class in (_STRUCT, _OBJECT):
        (name_length,) = struct.unpack(f"{order}i", parts[-2])
        children = math.prod(shape) * (len(parts[-1]) // max(name_length, 1))
    for _ in range(children):
        _matrix(stream, order)


def _plain(stream: BinaryIO, order: str) -> bytes:
    """An element of numbers or text. One of up to four bytes may lie inside its tag."""
    tag = _take(stream, 8)
    first, size = struct.unpack(f"{order}II", tag)
    short_size, kind = divmod(first, 2**16)
    if kind not in _PLAIN_TYPES or short_size > 4:
        raise ValueError(f"an array's data has the type code {first}")
    if short_size:
        return tag[4 : 4 + short_size]
    content = _take(stream, size)
    stream.seek(-size % 8, io.SEEK_CUR)
    return content


def _take(stream: BinaryIO, size: int) -> bytes:
    if len(content := stream.read(size)) < size:
        raise ValueError("it ends inside a variable")
    return content
