"""The variables in a MAT or NumPy file, whose format is told by its first bytes. Nothing is unpickled."""

import zipfile
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from twdm.arrays import Array
from twdm.files.mat_layout import check_layout, check_sparse

_HDF5 = b"\x89HDF\r\n\x1a\n"
_SAVE_AS_MAT = "save it again with save('name.mat', '-v7')"
_REFUSED = {
    b"# Created by Octave": f"is in Octave's text format; {_SAVE_AS_MAT}",
    b"# name:": f"is in Octave's text format; {_SAVE_AS_MAT}",
    b"Octave-1-": f"is in Octave's binary format; {_SAVE_AS_MAT}",
    b"\x1f\x8b": f"is compressed with gzip; unpack it, or in Octave {_SAVE_AS_MAT}",
    _HDF5: f"is HDF5, but not a MAT file, so the order of its axes is unknown; in Octave {_SAVE_AS_MAT}",
    b"\x93NUMPY": "holds one array with no name; save the arrays with numpy.savez(file, name=array, ...)",
    b"\x80": "looks like a pickle, which is never loaded since it can run code; use numpy.savez",
}
_MATLAB_NUMBERS = ("double", "single", "logical", "int", "uint")


@dataclass(frozen=True)
class Variable:
    """An array of numbers, or something else that a file holds."""

    #: Its size, such as ``8×100``, or what it is if it is not numbers.
    description: str
    is_numeric: bool = False
    #: The numbers, if they were asked for.
    array: Array | None = None


_Listing = Iterator[tuple[str, Variable]]


def read_variables(path: Path, wanted: Collection[str]) -> tuple[dict[str, Variable], bool]:
    """All that a file holds, and whether it is a MAT file. A struct's fields are named ``struct.field``."""
    reader = _reader_for(path)
    try:
        return dict(reader(path, wanted)), reader is not _npz
    except MemoryError:
        raise ValueError("the file is too large for memory, or damaged") from None
    except Exception as error:  # on bad bytes, the three libraries raise nearly every kind
        raise ValueError(f"the file is truncated or damaged ({error or type(error).__name__})") from None


def shape_text(shape: tuple[int, ...]) -> str:
    return "×".join(map(str, shape)) or "a scalar"


def _reader_for(path: Path) -> Callable[[Path, Collection[str]], _Listing]:
    with path.open("rb") as stream:
        head = stream.read(520)
    if head.startswith(b"PK"):
        return _npz
    for start, reason in _REFUSED.items():
        if head.startswith(start):
            raise ValueError(f"the file {reason}")
    if head.startswith(b"MATLAB 7.3") or head[512:] == _HDF5:
        return _mat_hdf5
    if head.startswith(b"MATLAB") or head[126:128] in (b"IM", b"MI"):
        return _mat_v5
    if len(head) < len(b"MATLAB"):
        raise ValueError("the file is empty or truncated")
    raise ValueError(f"the file is neither .npz nor MAT of version 5 to 7.3; in MATLAB, {_SAVE_AS_MAT}")


def _npz(path: Path, wanted: Collection[str]) -> _Listing:
    npy = np.lib.format
    with zipfile.ZipFile(path) as archive:
        for member in (member for member in archive.namelist() if member.endswith(".npy")):
            name = member.removesuffix(".npy")
            with archive.open(member) as stream:
                is_first_version = npy.read_magic(stream) == (1, 0)
                header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
                shape, _, dtype = header(stream)
                stream.seek(0)
                if dtype.kind in "biufc":
                    array = npy.read_array(stream, allow_pickle=False) if name in wanted else None
                    yield name, Variable(shape_text(shape), True, array)
                elif dtype.hasobject:
                    yield name, Variable("pickled objects, which are never loaded")
                else:
                    yield name, Variable("text" if dtype.kind in "SU" else "a record array")


def _mat_v5(path: Path, wanted: Collection[str]) -> _Listing:
    from scipy.io import loadmat

    with path.open("rb") as stream:
        check_layout(stream)
    # All of it is read: to skip a variable would be to miss that the file ends inside it.
    for name, value in loadmat(str(path), appendmat=False).items():
        if not name.startswith("__"):
            yield from _v5_value(name, value, wanted)


def _v5_value(name: str, value: Any, wanted: Collection[str]) -> _Listing:
    if not hasattr(value, "dtype") or value.dtype.kind in "SU":
        yield name, Variable("text")
    elif value.dtype.kind in "biufc":
        if hasattr(value, "indptr"):
            check_sparse(value)
        yield name, Variable(shape_text(value.shape), True, value if name in wanted else None)
    elif value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _v5_value(f"{name}.{field}", value[field].item(), wanted)
    else:
        yield name, Variable("a struct array" if value.dtype.names else "a cell array")


def _mat_hdf5(path: Path, wanted: Collection[str]) -> _Listing:
    import h5py

    with h5py.File(path, "r", locking=False) as file:
        members: list[str] = []
        file.visit(members.append)
        for member in (member for member in members if not member.startswith("#")):
            name, item = member.replace("/", "."), file[member]
            kind = np.asarray(item.attrs.get("MATLAB_class", "double")).astype(str).item()
            if "MATLAB_sparse" in item.attrs:
                yield name, Variable("sparse; save it as full(...)")
            elif not isinstance(item, h5py.Dataset) or "MATLAB_sparse" in item.parent.attrs:
                continue
            elif not kind.startswith(_MATLAB_NUMBERS) or item.dtype.hasobject:
                yield name, Variable("text" if kind == "char" else f"a {kind} array")
            elif item.attrs.get("MATLAB_empty"):
                yield name, Variable("0×0", True, np.zeros((0, 0)))
            else:
                # MATLAB stores columns first, so HDF5 sees the axes in reverse.
                array = _joined(np.asarray(item[()])).T if name in wanted else None
                yield name, Variable(shape_text(item.shape[::-1]), True, array)


def _joined(stored: Array) -> Array:
    if not stored.dtype.names:
        return stored
    joined = stored["real"].astype(complex)
    joined.imag = stored["imag"]
    return joined
