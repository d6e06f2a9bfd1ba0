"""Write files so that a failure leaves the earlier ones as they were."""

import os
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from twdm.paths import user_path

ARRAY_SUFFIXES = (".mat", ".npz")
_MAT_LIMIT_BYTES = 2**31


def writable(path: str | os.PathLike[str], suffixes: Sequence[str]) -> Path:
    """The path, if it has one of the suffixes and a file can be written there."""
    target = user_path(path)
    if target.suffix.lower() not in suffixes:
        raise ValueError(f"{target}: the name must end in {', '.join(suffixes[:-1])} or {suffixes[-1]}")
    if target.is_dir():
        raise ValueError(f"{target} is a folder; give a file name")
    if not target.parent.is_dir():
        raise ValueError(f"{target}: the folder {target.parent} does not exist")
    if not os.access(target.parent, os.W_OK):
        raise ValueError(f"{target}: the folder {target.parent} cannot be written to")
    return target


def publish(target: Path, write: Callable[[Path], object]) -> list[Path]:
    """Let ``write`` make a draft, then move it and any files beside it into place. Returns them."""
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".twdm-") as folder:
        write(Path(folder, target.name))
        return [file.replace(target.with_name(file.name)) for file in sorted(Path(folder).iterdir())]


def is_mat(path: Path) -> bool:
    return path.suffix.lower() == ".mat"


def write_arrays(path: Path, variables: Mapping[str, Any]) -> None:
    """Write a ``.mat`` file as ``save -v7`` does, in which a vector is a column, or an ``.npz`` file."""
    if not is_mat(path):
        # Given a name, NumPy would add .npz to one that ends in .NPZ.
        with path.open("wb") as stream:
            np.savez(stream, **variables)
        return
    for name, value in variables.items():
        if getattr(value, "nbytes", 0) >= _MAT_LIMIT_BYTES:
            raise ValueError(f"{name} is too large for a .mat file, which holds 2 GB in a variable")
    # Imported here so that `import twdm` does not wait for SciPy.
    from scipy.io import savemat

    # Compression brings a checksum, without which a damaged file would load as other numbers.
    savemat(
        str(path),
        dict(variables),
        appendmat=False,
        do_compression=True,
        oned_as="column",
        long_field_names=True,
    )
