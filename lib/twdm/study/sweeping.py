"""Evaluate a scenario over a grid of values, in chunks, here or on an executor."""

import math
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor, Future
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from twdm.arrays import Array, Real
from twdm.engine.surfaces import TRIALS_PER_TILE
from twdm.scenario import Scenario, require_compatible, require_scenario
from twdm.study.axes import Axis, read_axes
from twdm.study.chunking import Chunk, chunks
from twdm.study.evaluation import RESULT_FIELDS, evaluate_points, evaluate_where_apart
from twdm.study.gaps import SamePlaceWarning, find_gaps

if TYPE_CHECKING:
    import xarray

# Large enough to hide NumPy's cost per call, small enough for the working arrays to stay in cache.
_CHUNK = 8192
_MAX_PENDING = 1024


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

    A point at which two nodes meet is NaN, and one warning names those points. A sweep with no other point
    is refused.

    ``executor`` is any :class:`concurrent.futures.Executor`, and does not change the result.
    ``progress(done, total)`` is called as points finish.
    """
    grid = read_axes(axes)
    base = dict(require_scenario(scenario))
    _check_every_point(base, grid)
    if gaps := find_gaps(base, grid).warning:
        warnings.warn(gaps, SamePlaceWarning, stacklevel=2)
    evaluate = evaluate_where_apart if gaps else evaluate_points

    shape = [len(axis) for axis in grid]
    table = np.empty((len(RESULT_FIELDS), math.prod(shape)))
    done = 0
    for places, values in _evaluated(evaluate, chunks(base, grid, _points_per_chunk), executor):
        table[:, places] = values
        done += len(places)
        if progress:
            progress(done, table.shape[1])

    # Imported here so that `import twdm` does not wait for xarray and pandas.
    from twdm.study.dataset import labelled

    return labelled(scenario, grid, table.reshape(-1, *shape))


def _check_every_point(base: Mapping[str, Any], grid: list[Axis]) -> None:
    """Refuse a bad combination before any time is spent on the good ones."""
    relevant = [axis for axis in grid if axis.is_choice]
    for _, batch in chunks(base, relevant, lambda _: _CHUNK):
        require_compatible(batch.values)


def _points_per_chunk(values: Mapping[str, Any]) -> int:
    if values["beamformer"] == "multistream":
        return 1
    if values["phases"] == "random" and values["surfaces"] != "none":
        return max(1, _CHUNK // min(int(values["trials"]), TRIALS_PER_TILE))
    return _CHUNK


def _evaluated(
    evaluate: Callable[..., Real], batches: Iterator[Chunk], executor: Executor | None
) -> Iterator[tuple[Array, Real]]:
    if executor is None:
        yield from ((places, evaluate(batch, len(places))) for places, batch in batches)
        return
    # Executor.map would submit, and hold in memory, the whole grid at once.
    submitted = ((places, executor.submit(evaluate, batch, len(places))) for places, batch in batches)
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
