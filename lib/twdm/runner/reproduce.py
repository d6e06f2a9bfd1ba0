"""Bring the results of parameter sets up to date."""

from collections.abc import Collection, Sequence
from contextlib import ExitStack, closing
from pathlib import Path

from twdm import claims
from twdm.inputs.catalog import FIGURES
from twdm.inputs.errors import InputError
from twdm.inputs.sets import ParameterSet
from twdm.inputs.setup import FigureSetup, describe
from twdm.inputs.values import radian_warnings
from twdm.runner.failure import RunError
from twdm.runner.folder import ResultsFolder, Say, workspace
from twdm.runner.provenance import Environment
from twdm.runner.set_run import SetRun


def reproduce(
    sets: Sequence[ParameterSet],
    out: Path,
    figures: Collection[str] = (),
    *,
    say: Say,
    note: Say,
    donor: Path | None = None,
    explain: bool = True,
) -> None:
    """Run what is out of date of ``figures`` (by default all), for each set, into ``out/<set's name>``.

    Bad input is refused before any kernel starts. A set's results change only once all its notebooks have
    run; a ``RunError`` names those that failed. ``donor`` is a set's folder from which equal runs are copied.
    ``say`` is given a line for each finished set, and ``note`` all others; ``explain`` includes there
    what the figures made of each setting.
    """
    wanted = [name for name in FIGURES if name in figures or not figures]
    checked = [
        (each, _checked_setups(each, wanted, note if explain else _ignore)) for each in _distinct(sets, out)
    ]
    environment = Environment.current()
    with ExitStack() as stack:
        # Locks are always taken in one order, so that two runs cannot wait for each other.
        names = sorted(each.name for each, _ in checked)
        scratch = {name: stack.enter_context(workspace(out / name, note)) for name in names}
        runs = []
        for each, setups in checked:
            folder = ResultsFolder(out / each.name)
            folder.claim(each.path, note)
            runs.append(SetRun(each, setups, folder, scratch[each.name], environment))
            runs[-1].plan(wanted, ResultsFolder(donor) if donor else None)
        for run in runs:
            if not run.jobs:
                _finish(run, say, note)
        if unfinished := [run for run in runs if run.jobs]:
            _execute(unfinished, say, note)


def _ignore(line: str) -> None:
    pass


def _distinct(sets: Sequence[ParameterSet], out: Path) -> list[ParameterSet]:
    by_name: dict[str, ParameterSet] = {}
    for each in sets:
        if not each.name.strip(". "):
            raise InputError(f"{each.path}: its name cannot be a folder's; rename the file")
        # Letter case does not keep folders apart on every disk.
        first = by_name.setdefault(each.name.casefold(), each)
        if not first.path.samefile(each.path):
            raise InputError(
                f"{first.path} and {each.path} would both write to {out / each.name}; rename one"
            )
    return list(by_name.values())


def _checked_setups(parameters: ParameterSet, wanted: list[str], note: Say) -> dict[str, FigureSetup]:
    scenario = parameters.scenario()
    setups = {}
    for name in FIGURES:
        try:
            setups[name] = parameters.setup(name)
        except InputError as error:
            if name in wanted or name in claims.FIGURES:
                raise InputError(f"{error} (for {name} alone, in its block under 'figures:')") from None
    warnings = [
        warning
        for each in (scenario, *(setups[name].scenario for name in wanted))
        for warning in radian_warnings(dict(each))
    ]
    for warning in (*parameters.warnings, *dict.fromkeys(warnings)):
        note(f"Warning: {parameters.path}: {warning}")
    for notice in describe(notice for name in wanted for notice in setups[name].notices):
        note(f"Note: {parameters.path.name}: {notice}")
    return setups


def _execute(runs: list[SetRun], say: Say, note: Say) -> None:
    from twdm.runner.kernels import run_jobs

    owners = {job: run for run in runs for job in run.jobs}
    failures: dict[SetRun, RunError] = {}
    with closing(run_jobs(list(owners), share_kernels=True)) as ended:
        for job in ended:
            if (run := owners[job]) in failures:
                continue
            try:
                if job.error:
                    raise job.error
                run.collect(job)
            except RunError as error:
                failures[run] = error
                for other in run.jobs:
                    other.cancelled = True
                if all(each in failures or not each.jobs for each in runs):
                    break
            else:
                if not run.jobs:
                    _finish(run, say, note)
    if failures:
        raise RunError(
            "\n".join(
                f"{error}\nNothing in {run.folder.path} was changed." for run, error in failures.items()
            )
        )


def _finish(run: SetRun, say: Say, note: Say) -> None:
    manifest = run.publish(note)
    if stale := [name for name, record in manifest.figures.items() if not record.current and name in FIGURES]:
        note(f"Note: {', '.join(stale)} in {run.folder.path} are out of date; rerun without --figure")
    done = f"ran {', '.join(sorted(run.ran))}" if run.ran else "up to date"
    say(f"{run.parameters.name}: {done}. Open {run.folder.path / 'index.html'}")
