"""Whatever a user hands over as an array, in double precision or refused."""

from typing import Any

import numpy as np

from twdm.arrays import Complex


def finite_complex(label: str, value: Any) -> Complex:
    """A complex copy of ``value``, or a ``ValueError`` that names ``label`` and the first bad entry."""
    try:
        given = np.asarray(value.toarray() if hasattr(value, "toarray") else value)
    except ValueError:
        raise ValueError(f"{label} has rows of different lengths") from None
    if given.dtype.kind not in "biufc":
        held = "text" if given.dtype.kind in "SU" else f"a {type(value).__name__} of other objects"
        raise ValueError(f"{label} must be an array of numbers, not {held}")
    # A signalling NaN, as a damaged file may hold, would warn here before it is named below.
    with np.errstate(invalid="ignore", over="ignore"):
        array = given.astype(complex, order="C")
    bad = ~np.isfinite(array)
    if bad.any():
        first = tuple(np.argwhere(bad)[0].tolist())
        what = "NaN" if np.isnan(array[first]) else "an infinity"
        where = f" at index {list(first)}, counted from 0" if first else ""
        raise ValueError(
            f"{label} holds {what}{where} ({bad.sum():,} of {bad.size:,} entries are not finite)"
        )
    return array
