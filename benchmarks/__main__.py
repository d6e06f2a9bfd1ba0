"""Run every benchmark, print it, and store it for the book's performance page."""

import itertools
import json
import os
import platform
import re
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

from benchmarks import allocation, engine, fading, multistream, rebuild
from benchmarks.timing import REPEATS

RESULTS = Path(__file__).with_name("results.json")


def processor() -> str:
    listing = Path("/proc/cpuinfo")
    text = listing.read_text() if listing.exists() else ""
    model = re.search(r"model name\s*: (.*)", text)
    name = model[1] if model else platform.processor() or platform.machine()
    return f"{name}{' with AVX-512' if 'avx512f' in text else ''}, {os.cpu_count()} cores"


def main() -> None:
    rows = []
    memory = [*engine.memory_rows(), *fading.memory_rows()]
    timed = (each.rows() for each in (engine, fading, allocation, multistream, rebuild))
    for row in itertools.chain(*timed, memory):
        print(f"{'met   ' if row.met else 'MISSED'} {row.work}: {row.measured} ({row.target})", flush=True)
        rows.append(asdict(row))
    software = f"Python {platform.python_version()}, NumPy {version('numpy')} and SciPy {version('scipy')}"
    report = {"processor": processor(), "software": software, "repeats": REPEATS, "rows": rows}
    RESULTS.write_text(json.dumps(report, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
    print("Stored in benchmarks/results.json, which the book's performance page shows.")


if __name__ == "__main__":
    main()
