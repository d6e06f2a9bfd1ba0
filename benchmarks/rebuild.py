"""``make reproduce`` by the wall clock, in a copy of the checkout that has only been set up."""

import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.timing import Row

CHECKOUT = Path(__file__).parents[1]


def rows() -> Iterator[Row]:
    """The first run, a second with nothing changed, and a third after a sentence is added to a chapter."""
    # A user's run has no limit on its threads.
    environment = {name: value for name, value in os.environ.items() if not name.endswith("_NUM_THREADS")}
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "twdm")
        shutil.copytree(
            CHECKOUT,
            copy,
            ignore=shutil.ignore_patterns(".venv", "_build", "results", "node_modules", ".*_cache"),
        )

        def make(target: str) -> float:
            start = time.perf_counter()
            subprocess.run(["make", target], cwd=copy, env=environment, check=True, stdout=subprocess.DEVNULL)
            return time.perf_counter() - start

        make("setup")
        yield Row.limit("make reproduce, all sets and the book, from clean", make("reproduce"), "s", 90)
        yield Row.limit("make reproduce, nothing changed", make("reproduce"), "s", 5)
        with (copy / "book" / "results.md").open("a", encoding="utf-8") as chapter:
            chapter.write("\nOne more sentence.\n")
        yield Row.limit("make reproduce, after an edit to one chapter's prose", make("reproduce"), "s", 15)
