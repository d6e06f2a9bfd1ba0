"""How a run shows that it is alive: a bar on a terminal, and now and then a line in a log."""

import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

from tqdm import tqdm

#: A run that takes this long is announced, and is reported on at this interval, which then grows.
LONG_SECONDS = 10.0
_TICK_SECONDS = 0.5


def progress_bar(unit: str, total: int | None = None) -> "tqdm[NoReturn]":
    """A bar on standard error, shown on a terminal only, and cleared at the end."""
    # Left to itself, tqdm draws nothing on a terminal that reports no size, as in some containers.
    columns, rows = shutil.get_terminal_size()
    return tqdm(
        total=total,
        unit=unit,
        disable=None,
        leave=False,
        ncols=columns - 1,
        nrows=rows,
        miniters=0,
        smoothing=0,
    )


class Progress:
    """How far a run has come. Any thread may set these."""

    def __init__(self, total: int | None) -> None:
        self.done, self.total = 0, total
        self.running: tuple[str, ...] = ()

    def advance(self, done: int, total: int) -> None:
        self.done, self.total = done, total


@contextmanager
def showing_progress(unit: str, total: int | None = None) -> Iterator[Progress]:
    """Show progress on standard error, by the clock, so that one long step does not look like a hang."""
    progress, ended = Progress(total), threading.Event()
    thread = threading.Thread(target=_show, args=(progress, unit, ended), daemon=True)
    thread.start()
    try:
        yield progress
    finally:
        ended.set()
        thread.join()


def _show(progress: Progress, unit: str, ended: threading.Event) -> None:
    start, next_line = time.monotonic(), LONG_SECONDS
    if ended.wait(_TICK_SECONDS):
        return
    with suppress(OSError), progress_bar(unit, progress.total) as bar:
        while not ended.wait(_TICK_SECONDS):
            running = ", ".join(progress.running)
            if not bar.disable:
                bar.total = progress.total
                bar.set_postfix_str(running, refresh=False)
                bar.update(progress.done - bar.n)
            elif (elapsed := time.monotonic() - start) >= next_line:
                next_line = elapsed + max(LONG_SECONDS, elapsed / 2)
                count = (
                    f"{progress.done:,} of {progress.total:,} {unit}s done" if progress.total else "at work"
                )
                print(f"After {elapsed:.0f} s: {count}{running and f'; running {running}'}", file=sys.stderr)
