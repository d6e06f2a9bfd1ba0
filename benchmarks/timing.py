"""Timing, and the rows of the benchmark's report."""

import resource
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

REPEATS = 7


def best_times(*jobs: Callable[[], object]) -> list[float]:
    """Each job's least CPU time in seconds. The jobs take turns, so that a slow spell falls on all alike."""
    best = [float("inf")] * len(jobs)
    for _ in range(REPEATS):
        for k, job in enumerate(jobs):
            start = time.process_time()
            job()
            best[k] = min(best[k], time.process_time() - start)
    return best


def peak_megabytes(module: str, *arguments: str) -> float:
    """What ``python -m module`` prints with :func:`print_peak_megabytes`."""
    return float(subprocess.check_output([sys.executable, "-m", module, *arguments]))


def print_peak_megabytes() -> None:
    """This process's peak memory. It includes its parent's at the start, so measure memory first."""
    # ru_maxrss is in bytes on macOS and in kibibytes elsewhere.
    print(
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    )


@dataclass(frozen=True)
class Row:
    """One measurement against its target, as the book prints it."""

    work: str
    baseline: str
    measured: str
    target: str
    met: bool

    @classmethod
    def speedup(cls, work: str, baseline: str, theirs: float, ours: float, target: float) -> Self:
        measured = f"{_duration(ours)}, {theirs / ours:,.{1 if theirs < 10 * ours else 0}f}× faster"
        return cls(
            work, f"{baseline}: {_duration(theirs)}", measured, f"{target}× or more", theirs >= target * ours
        )

    @classmethod
    def cost(cls, work: str, baseline: str, small: float, large: float, target: float) -> Self:
        measured = f"{_duration(large)}, {large / small:.2f}× the cost"
        return cls(
            work, f"{baseline}: {_duration(small)}", measured, f"{target}× at most", large <= target * small
        )

    @classmethod
    def limit(cls, work: str, value: float, unit: str, target: float) -> Self:
        return cls(work, "–", f"{value:.3g} {unit}", f"{target} {unit} at most", value <= target)


def _duration(seconds: float) -> str:
    factor, unit = (1, "s") if seconds >= 0.1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{seconds * factor:.3g} {unit}"
