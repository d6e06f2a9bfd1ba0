"""Sweeps against a dense loop, and how their cost grows with M, N and the number of points."""

import itertools
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

import twdm
from benchmarks import dense_loop
from benchmarks.timing import Row, best_times, peak_megabytes, print_peak_megabytes

_DENSE_EVERY = 41


def geometries(points: int) -> dict[str, Any]:
    """Axes that move both Bob and Eve, so that no stage of the engine is shared between points."""
    return {
        "angle_bob_deg": np.linspace(40, 140, 20),
        "distance_bob_m": np.linspace(50, 150, 10),
        "angle_eve_deg": np.linspace(1, 179, points // 2000),
        "distance_eve_m": np.linspace(11, 149, 10),
    }


def memory_rows() -> Iterator[Row]:
    """The peak memory of a fresh process."""
    yield Row.limit("1,000,000 points, peak memory", peak_megabytes(__name__, "memory"), "MB", 500)


def rows() -> Iterator[Row]:
    """One row per target."""
    yield _against_dense("max-sv", "40,000 geometries, Max-SV", 150)
    # NumPy chooses its instructions as it loads.
    narrow = os.environ | {"NPY_DISABLE_CPU_FEATURES": " ".join(_avx512_features())}
    yield Row(**json.loads(subprocess.check_output([sys.executable, "-m", __name__, "narrow"], env=narrow)))
    yield _against_dense("max-slnr", "40,000 geometries, Max-SLNR", 30)
    yield _one_at_a_time("max-sv", "One twdm.evaluate, Max-SV")
    yield _one_at_a_time("max-slnr", "One twdm.evaluate, Max-SLNR")

    axes = geometries(40_000)
    scenarios = [twdm.Scenario(), twdm.Scenario(ris_elements=10**6), twdm.Scenario(antennas=64)]
    base, large_surface, large_array = best_times(*(partial(twdm.sweep, each, **axes) for each in scenarios))
    yield Row.cost(
        "M = 1,000,000 under GPG", "own cost at M = 100", base / 40_000, large_surface / 40_000, 1.5
    )
    yield Row.cost("N = 64", "own cost at N = 8", base / 40_000, large_array / 40_000, 8)

    tenth, whole = (partial(twdm.sweep, twdm.Scenario(), **geometries(n)) for n in (10**5, 10**6))
    # Equal work on both sides: the best of several short runs catches a fast spell that a long run cannot.
    ten_small, large = best_times(lambda: [tenth() for _ in range(10)], whole)
    yield Row.cost("1,000,000 points", "own cost at 100,000", ten_small / 10, large, 11)


def _against_dense(beamformer: str, work: str, target: float) -> Row:
    scenario, axes = twdm.Scenario(beamformer=beamformer), geometries(40_000)
    points = list(itertools.product(*(values.tolist() for values in axes.values())))[::_DENSE_EVERY]
    sample = [dict(scenario) | dict(zip(axes, point, strict=True)) for point in points]

    def loop() -> list[float]:
        return [dense_loop.ssr(keys, beamformer) for keys in sample]

    swept = twdm.sweep(scenario, **axes)["ssr"].values.ravel()
    np.testing.assert_allclose(swept[::_DENSE_EVERY], loop(), rtol=0, atol=1e-6)
    dense, engine = best_times(loop, partial(twdm.sweep, scenario, **axes))
    return Row.speedup(work, "dense NumPy loop", dense / len(sample), engine / len(swept), target)


def _one_at_a_time(beamformer: str, work: str) -> Row:
    angles = np.linspace(1, 179, 300).tolist()
    scenarios = [twdm.Scenario(beamformer=beamformer, angle_eve_deg=angle) for angle in angles]
    sample = [dict(scenario) for scenario in scenarios]

    def loop() -> list[float]:
        return [dense_loop.ssr(keys, beamformer) for keys in sample]

    def evaluated() -> list[float]:
        return [twdm.evaluate(scenario).ssr for scenario in scenarios]

    np.testing.assert_allclose(evaluated(), loop(), rtol=0, atol=1e-6)
    dense, ours = best_times(loop, evaluated)
    return Row.cost(work, "dense NumPy loop", dense / len(angles), ours / len(angles), 2)


def _avx512_features() -> list[str]:
    found = np.show_config(mode="dicts")["SIMD Extensions"].get("found", [])
    return [name for name in found if name.startswith("AVX512") or name == "X86_V4"]


if __name__ == "__main__":
    if sys.argv[1] == "memory":
        twdm.sweep(twdm.Scenario(), **geometries(10**6))
        print_peak_megabytes()
    else:
        assert not _avx512_features()
        row = _against_dense("max-sv", "The same without NumPy's AVX-512 code", 0)
        print(json.dumps(asdict(row) | {"target": ""}))
