"""``twdm sweep``"""

import sys
from pathlib import Path
from typing import Any

import click

import twdm
from twdm.cli.console import note, reporting_errors, say
from twdm.cli.executors import executor_for
from twdm.cli.settings import read_changes, read_scenario, set_option, split_assignments
from twdm.inputs.errors import InputError, located
from twdm.inputs.values import read_axis
from twdm.runner.progress import progress_bar
from twdm.scenario import Scenario, expand_shorthands, fields_of
from twdm.study import export


@click.command(short_help="Evaluate a grid of scenarios.")
@click.argument("file", required=False)
@click.option(
    "--over",
    "ranges",
    metavar="KEY=VALUES",
    multiple=True,
    required=True,
    help="An axis: start:stop:step with the stop included, or values with commas between. May be repeated.",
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
    --jobs and --scheduler do not change the result.

    \b
    Example:
      twdm sweep --over power_dbm=10:40:5 --over ris_elements=100,500 --out grid.csv
    """
    with reporting_errors():
        with located("--over"):
            axes: dict[str, Any] = {
                key: read_axis(key, text) for key, text in split_assignments(ranges).items()
            }
        changes = read_changes(assignments)
        scenario = _base_scenario(file, changes, axes)
        if out:
            with located("--out"):
                export.check_target(out)
        swept = {field for key in axes for field in fields_of(key)}
        for key in changes:
            if swept.issuperset(fields_of(key)):
                note(f"Note: --set {key} had no effect: it is swept")

        with executor_for(jobs, scheduler) as executor, progress_bar("point") as bar:

            def advance(done: int, total: int) -> None:
                bar.total = total
                bar.update(done - bar.n)

            with located("--over"):
                grid = twdm.sweep(scenario, executor=executor, progress=advance, **axes)
        if out:
            files = " and ".join(map(str, export.write(grid, out)))
            say(f"Wrote {grid['ssr'].size:,} points to {files}")
        else:
            grid.to_dataframe(list(axes)).to_csv(sys.stdout, lineterminator="\n")


def _base_scenario(file: str | None, changes: dict[str, Any], axes: dict[str, Any]) -> Scenario:
    try:
        return read_scenario(file, changes)
    except InputError:
        # A value that an axis replaces is never used, so it must not be the cause of a refusal.
        first = {key: values[0] for key, values in axes.items()}
        return read_scenario(file, expand_shorthands(changes) | expand_shorthands(first))
