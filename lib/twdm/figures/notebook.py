"""A figure notebook's two ends: the parameters that come in, and the files that go out."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from twdm import plotting
from twdm.inputs.errors import InputError, located, shown
from twdm.inputs.sets import load_set
from twdm.inputs.setup import FigureSetup, describe, read_block, resolve
from twdm.inputs.values import radian_warnings
from twdm.paths import user_path


class FigureNotebook:
    """Takes every variable that is set between its creation and :meth:`setup` as a parameter.

    That covers the rest of the ``parameters`` cell and the cell that papermill adds after it. So any key can
    be passed, and a misspelt one is refused. A variable set to ``...`` counts as not given.
    """

    def __init__(self, name: str, namespace: dict[str, Any]) -> None:
        # When the cell is run again, a line that was deleted from it must stop acting.
        for earlier in [value for value in namespace.values() if isinstance(value, FigureNotebook)]:
            for variable in earlier._parameter_names():
                namespace.pop(variable, None)
        self._name = name
        self._namespace = namespace
        self._present_before = set(namespace)
        self._names: list[str] | None = None

    def setup(self) -> FigureSetup:
        """The figure's validated input. Prints a note for each parameter that had no effect."""
        self._names = self._parameter_names()
        given = {name: self._namespace[name] for name in self._names if self._namespace[name] is not ...}
        source = given.pop("parameter_set", None)
        with located(f"parameters of {self._name}"):
            if not isinstance(folder := given.pop("output_dir", None), str | int | Path | None):
                raise InputError(f"output_dir: {shown(folder)} is not allowed; give a folder, or None")
            changes = read_block(self._name, given.items())
            if source is None or isinstance(source, Mapping):
                setup = resolve(self._name, {}, source or {}, changes)
            else:
                setup = load_set(str(source)).setup(self._name, **changes)
        for note in (*describe(setup.notices), *radian_warnings(dict(setup.scenario))):
            print(f"Note: {note}")
        return setup

    def save(self, table: pd.DataFrame, figure: Figure) -> None:
        """Write the CSV, the PNG and a vector PDF into ``output_dir``, unless that is None."""
        if (folder := self._namespace.get("output_dir")) in (None, ...):
            return
        stem = user_path(str(folder)) / self._name
        stem.parent.mkdir(parents=True, exist_ok=True)
        table.to_csv(stem.with_suffix(".csv"), index=False, lineterminator="\n")
        for suffix in (".png", ".pdf"):
            plotting.save(figure, stem.with_suffix(suffix))

    def _parameter_names(self) -> list[str]:
        if self._names is not None:
            return [name for name in self._names if name in self._namespace]
        return [
            name
            for name, value in self._namespace.items()
            if name not in self._present_before and not name.startswith("_") and value is not self
        ]
