"""A sweep's grid, cut into batches."""

import math
from collections.abc import Callable, Iterator, Mapping
from itertools import product
from typing import Any

import numpy as np

from twdm.arrays import Array
from twdm.scenario import SHORTHANDS, spread
from twdm.scenario.batch import Batch
from twdm.study.axes import Axis

#: Where a chunk's points lie in the flattened grid, and their scenarios.
Chunk = tuple[Array, Batch]


def chunks(
    base: Mapping[str, Any], grid: list[Axis], size: Callable[[Mapping[str, Any]], int]
) -> Iterator[Chunk]:
    """The grid in batches. Each holds one value of every axis that cannot vary within a batch."""
    strides = {axis.key: math.prod(len(later) for later in grid[k + 1 :]) for k, axis in enumerate(grid)}
    looped = [axis for axis in grid if not axis.is_batched]
    batched = [axis for axis in grid if axis.is_batched]
    points = math.prod(len(axis) for axis in batched)
    for picks in product(*(range(len(axis)) for axis in looped)):
        chosen = list(zip(looped, picks, strict=True))
        values = dict(base)
        # A specific key wins over its shorthand.
        for axis, pick in sorted(chosen, key=lambda pair: pair[0].key not in SHORTHANDS):
            values |= spread(axis.key, axis.values[pick])
        origin = sum(strides[axis.key] * pick for axis, pick in chosen)
        step = size(values)
        for start in range(0, points, step):
            remaining = np.arange(start, min(start + step, points))
            places = np.full(len(remaining), origin)
            shorthand: dict[str, Array] = {}
            specific: dict[str, Array] = {}
            for axis in reversed(batched):
                remaining, index = np.divmod(remaining, len(axis))
                places += strides[axis.key] * index
                (shorthand if axis.key in SHORTHANDS else specific).update(
                    spread(axis.key, axis.coordinates[index])
                )
            yield places, Batch(values | shorthand | specific)
