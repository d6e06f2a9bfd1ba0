"""Evaluate a scenario over a grid of values, in chunks, here or on an executor."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor, Future
from itertools import islice, product
from typing import TYPE_CHECKING, Any

import numpy as np

from twdm.arrays import Array, Real
from twdm.engine.surfaces import TRIALS_PER_TILE
from twdm.scenario import SHORTHANDS, Scenario, placement, require_compatible, require_scenario, spread
from twdm.scenario.batch import Batch
from twdm.study.axes import Axis, read_axes
from twdm.study.evaluation import RESULT_FIELDS, evaluate_points

if TYPE_CHECKING:
    import xarray

# Large enough to hide NumPy's cost per call, small enough for the working arrays to stay in cache.
_CHUNK = 8192
_MAX_PENDING = 1024

#: Where a chunk's points lie in the flattened grid, and their scenarios.
_Chunk = tuple[Array, Batch]


def sweep(
    scenario: Scenario,
    *,
    executor: Executor | None = None,
    progress: Callable[[int, int], object] | None = None,
    **axes: Iterable[Any],
) -> "xarray.Dataset":
    """Evaluate every combination of the values given, with the other keys as in ``scenario``.

    Each keyword is a scenario key or shorthand with a sequence of values, and becomes a dimension, in the
    order given. The variables are named as on :class:`Result`. ``None`` (off) has the coordinate ``inf`` on
    ``phase_bits`` and ``-inf`` on ``self_interference_db``. Where ``beta_alice`` or ``beta_bob`` is an axis,
    the variable of that name is called ``beta_alice_used`` or ``beta_bob_used``.

    ``executor`` is any :class:`concurrent.futures.Executor`, and does not change the result.
    ``progress(done, total)`` is called as points finish.
    """
    grid = read_axes(axes)
    base = dict(require_scenario(scenario))
    _check_every_point(base, grid)

    shape = [len(axis) for axis in grid]
    table = np.empty((len(RESULT_FIELDS), math.prod(shape)))
    done = 0
    for places, values in _evaluated(_chunks(base, grid, _points_per_chunk), executor):
        table[:, places] = values
        done += len(places)
        if progress:
            progress(done, table.shape[1])

    # Imported here so that `import twdm` does not wait for xarray and pandas.
    from twdm.study.dataset import labelled

    return labelled(scenario, grid, table.reshape(-1, *shape))


def _check_every_point(base: Mapping[str, Any], grid: list[Axis]) -> None:
    """Refuse a bad combination before any time is spent on the good ones."""
    relevant = [axis for axis in grid if axis.is_choice or placement.moves_a_node(axis.key)]
    for _, batch in _chunks(base, relevant, lambda _: _CHUNK):
        require_compatible(batch.values)
        placement.require_apart(batch.values)


def _chunks(
    base: Mapping[str, Any], grid: list[Axis], size: Callable[[Mapping[str, Any]], int]
) -> Iterator[_Chunk]:
    """The grid in batches. Each holds one value of every axis that cannot vary within a batch."""
    strides = {axis.key: math.prod(len(later) for later in grid[k + 1 :]) for k, axis in enumerate(grid)}
    looped = [axis for axis in grid if not axis.is_batched]
    batched = [axis for axis in grid if axis.is_batched]
    points = math.prod(len(axis) for axis in batched)
    for picks in product(*(range(len(axis)) for axis in looped)):
        chosen = list(zip(looped, picks, strict=True))
        values = {**base, **{axis.key: axis.values[pick] for axis, pick in chosen}}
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


def _points_per_chunk(values: Mapping[str, Any]) -> int:
    if values["beamformer"] == "multistream":
        return 1
    if values["phases"] == "random" and values["surfaces"] != "none":
        return max(1, _CHUNK // min(int(values["trials"]), TRIALS_PER_TILE))
    return _CHUNK


def _evaluated(chunks: Iterator[_Chunk], executor: Executor | None) -> Iterator[tuple[Array, Real]]:
    if executor is None:
        yield from ((places, evaluate_points(batch, len(places))) for places, batch in chunks)
        return
    # Executor.map would submit, and hold in memory, the whole grid at once.
    submitted = ((places, executor.submit(evaluate_points, batch, len(places))) for places, batch in chunks)
    pending: deque[tuple[Array, Future[Real]]] = deque()
    try:
        pending.extend(islice(submitted, _MAX_PENDING))
        while pending:
            places, future = pending.popleft()
            yield places, future.result()
            pending.extend(islice(submitted, 1))
    finally:
        for _, future in pending:
            future.cancel()
