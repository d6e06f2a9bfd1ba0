"""Conversions from decibels."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from twdm.arrays import Real


def db_to_ratio(db: ArrayLike) -> Real:
    """Power ratio 10^(dB/10)."""
    ratio: Real = np.power(10.0, _numbers(db) / 10)
    return ratio


def dbm_to_watts(dbm: ArrayLike) -> Real:
    """Power in watts, 10^((dBm − 30)/10)."""
    return db_to_ratio(_numbers(dbm) - 30)


def _numbers(given: ArrayLike) -> Any:
    # Arithmetic on a NumPy scalar is ten times quicker than on an array with no axes.
    return np.float64(given) if isinstance(given, float) else np.asarray(given, dtype=float)
