"""A Rician study against a loop over its draws, and how its cost grows."""

import sys
from collections.abc import Iterator
from functools import partial

import numpy as np

import twdm
from benchmarks import fading_loop
from benchmarks.timing import Row, best_times, peak_megabytes, print_peak_megabytes
from twdm.arrays import Complex
from twdm.scenario import draws

_TRIALS = 500
_STUDY = twdm.Scenario(rician_k_db=5, trials=_TRIALS)


def memory_rows() -> Iterator[Row]:
    """The peak memory of a fresh process."""
    for trials, elements in ((_TRIALS, 100), (10 * _TRIALS, 100), (_TRIALS, 1000)):
        peak = peak_megabytes(__name__, str(trials), str(elements))
        yield Row.limit(f"Rician, {trials:,} draws at M = {elements:,}, peak memory", peak, "MB", 500)


def rows() -> Iterator[Row]:
    """One row per target."""
    keys, generator = dict(_STUDY), np.random.default_rng(0)

    def ours(leg: int, trial: int, shape: tuple[int, int]) -> Complex:
        return draws.gaussian(_STUDY.seed, "fading", leg, trial, np.zeros(shape, complex), np.sqrt(2))

    def usual(leg: int, trial: int, shape: tuple[int, int]) -> Complex:
        return generator.standard_normal((shape[0], 2 * shape[1])).view(complex)

    # The loop is checked on the library's draws, and timed on NumPy's usual ones, which cost it less.
    np.testing.assert_allclose(twdm.evaluate(_STUDY).ssr, fading_loop.mean_ssr(keys, ours), rtol=0, atol=1e-6)
    powers = np.arange(10, 41, 3)
    loop, study, swept = best_times(
        partial(fading_loop.mean_ssr, keys, usual),
        partial(twdm.evaluate, _STUDY),
        partial(twdm.sweep, _STUDY, power_dbm=powers),
    )
    yield Row.speedup("Rician, per draw", "per-draw NumPy loop", loop / _TRIALS, study / _TRIALS, 3)
    yield Row.cost(f"Rician, a sweep over {len(powers)} powers", "one power", study, swept, 2)

    # Equal work on both sides, as for the million points.
    ten, more_draws, larger = best_times(
        lambda: [twdm.evaluate(_STUDY) for _ in range(10)],
        partial(twdm.evaluate, _STUDY.replace(trials=10 * _TRIALS)),
        partial(twdm.evaluate, _STUDY.replace(ris_elements=1000)),
    )
    yield Row.cost(f"Rician, {10 * _TRIALS:,} draws", f"own cost at {_TRIALS}", ten / 10, more_draws, 11)
    yield Row.cost("Rician, M = 1,000", "own cost at M = 100", ten / 10, larger, 11)


if __name__ == "__main__":
    twdm.evaluate(_STUDY.replace(trials=int(sys.argv[1]), ris_elements=int(sys.argv[2])))
    print_peak_megabytes()
