"""``twdm sweep``"""

import math
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

import twdm
from twdm.cli.console import note, reporting_errors, say
from twdm.cli.executors import executor_for
from twdm.cli.settings import read_changes, read_ranges, read_scenario, set_option
from twdm.inputs.errors import located
from twdm.runner import forecast
from twdm.runner.progress import showing_progress
from twdm.runner.provenance import cores
from twdm.scenario import fields_of
from twdm.study import export
from twdm.study.axes import MAX_POINTS
from twdm.study.gaps import SamePlaceWarning


@click.command(short_help="Evaluate a grid of scenarios.")
@click.argument("file", required=False)
@click.option(
    "--over",
    "ranges",
    metavar="KEY=VALUES",
    multiple=True,
    required=True,
    help="An axis: start:stop:step with the stop included, values with commas between, or a form such as "
    "linspace(0,1,11) or 2.^(4:10). May be repeated.",
)
@set_option
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="A .csv or .nc (NetCDF) file. Without it, CSV goes to standard output.",
)
@click.option("--jobs", type=click.IntRange(1, 1024), metavar="N", help="Use N processes on this machine.")
@click.option(
    "--scheduler", metavar="ADDRESS", help="Use the Dask cluster at ADDRESS (needs the dask extra)."
)
def sweep(
    file: str | None,
    ranges: tuple[str, ...],
    assignments: tuple[str, ...],
    out: Path | None,
    jobs: int | None,
    scheduler: str | None,
) -> None:
    """Evaluate every combination of the axes' values.

    FILE is a parameter file, or the name of a shipped set such as paper. Without it the defaults apply.
    --jobs and --scheduler do not change the result. A point at which two nodes meet has no value (NaN).

    \b
    Example:
      twdm sweep --over power_dbm=10:40:5 --over ris_elements=100,500 --out grid.csv
    """
    with reporting_errors():
        axes = read_ranges(ranges)
        changes = read_changes(assignments)
        scenario = read_scenario(file, changes, axes)
        if out:
            with located("--out"):
                export.check_target(out)
        swept = {field for key in axes for field in fields_of(key)}
        for key in changes:
            if swept.issuperset(fields_of(key)):
                note(f"Note: --set {key} had no effect: it is swept")

        what = "on one core, this sweep" if scheduler else "this sweep"
        points = math.prod(map(len, axes.values()))
        if points <= MAX_POINTS and (
            long := forecast.of_sweep(what, scenario, axes, min(jobs or 1, cores()))
        ):
            note(long)

        with (
            executor_for(jobs, scheduler) as executor,
            showing_progress("point", points) as progress,
            located("--over"),
            _warnings_as_notes(),
        ):
            grid = twdm.sweep(scenario, executor=executor, progress=progress.advance, **axes)
        if out:
            files = " and ".join(map(str, export.write(grid, out)))
            say(f"Wrote {grid['ssr'].size:,} points to {files}")
        else:
            grid.to_dataframe(list(axes)).to_csv(sys.stdout, lineterminator="\n")


@contextmanager
def _warnings_as_notes() -> Iterator[None]:
    with warnings.catch_warnings(action="always", category=SamePlaceWarning):
        warnings.showwarning = lambda message, *_, **__: note(f"Warning: {message}")
        yield
