"""Which of a notebook's variables are its parameters.

A variable that is named after a key is one, wherever it was set. Any other that was set among the
parameters is taken for a misspelt key, unless it is a module or a function, starts with an underscore, or
serves to compute another variable.
"""

import ast
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import Any, Self

from twdm.inputs.errors import InputError


@dataclass(frozen=True)
class _Cell:
    """One execution of a cell."""

    assigned: set[str]
    #: The variables that its assignments read.
    used: set[str]
    #: For each variable, the last expression given to it that is not ``...``.
    values: dict[str, ast.expr]
    is_injected: bool
    calls_setup: bool

    @classmethod
    def of(cls, source: str) -> Self:
        try:
            nodes = list(ast.walk(ast.parse(source)))
        except (SyntaxError, ValueError):
            nodes = []
        names = [
            name
            for node in nodes
            if isinstance(node, ast.Assign | ast.AnnAssign | ast.AugAssign)
            for name in ast.walk(node)
            if isinstance(name, ast.Name)
        ]
        return cls(
            assigned={name.id for name in names if isinstance(name.ctx, ast.Store)},
            used={name.id for name in names if isinstance(name.ctx, ast.Load)},
            values={
                target.id: node.value
                for node in nodes
                if isinstance(node, ast.Assign) and getattr(node.value, "value", None) is not ...
                for target in node.targets
                if isinstance(target, ast.Name)
            },
            is_injected=source.startswith("# Parameters\n"),
            calls_setup=any(isinstance(node, ast.Attribute) and node.attr == "setup" for node in nodes),
        )

    @property
    def is_parameters(self) -> bool:
        return self.assigned >= {"parameter_set", "output_dir"} and not self.is_injected


def parameters(namespace: Mapping[str, Any], keys: Collection[str], new: Collection[str]) -> dict[str, Any]:
    """The variables to read as parameters. One that is ``...`` counts as not given.

    IPython's history tells which cell set each. Without it, the ``new`` names are those among the parameters.
    """
    history = namespace.get("_ih")
    cells = [_Cell.of(source) for source in history] if isinstance(history, list) else None
    among, deleted = (set(new), set()) if cells is None else _from_history(cells)
    dotted = [
        name for name, value in namespace.items() if value is ... and name in keys and name not in deleted
    ]
    namespace = {**namespace, **_under_dots(dotted, cells or [])}
    return {
        name: value
        for name, value in namespace.items()
        if (name.lower() in keys or (name in among and not name.startswith(("_", "PAPERMILL_"))))
        and name not in deleted
        and not (value is ... or callable(value) or isinstance(value, ModuleType))
    }


def _under_dots(names: Collection[str], cells: Sequence[_Cell]) -> dict[str, Any]:
    """The values that were typed above the cell's own ``name = ...``, which has overwritten them."""
    last_set = {name: cell for cell in cells for name in cell.assigned}
    found = {}
    for name in (name for name in names if name in last_set and name in last_set[name].values):
        try:
            found[name] = ast.literal_eval(last_set[name].values[name])
        except ValueError:
            raise InputError(f"{name} is set, but `{name} = ...` below undoes it; delete that line") from None
    return found


def _from_history(cells: Sequence[_Cell]) -> tuple[set[str], set[str]]:
    """The names that were set among the parameters, and those whose line has since been deleted."""
    latest = max((index for index, cell in enumerate(cells) if cell.is_parameters), default=None)
    if latest is None:
        return {name for cell in cells if cell.is_injected for name in cell.assigned}, set()
    last_set = {name: index for index, cell in enumerate(cells) for name in cell.assigned}
    deleted = {name for name, index in last_set.items() if index < latest and cells[index].is_parameters}
    since = cells[latest:-1]
    # Once the figure has been set up, other cells hold results and the reader's own work.
    if any(cell.calls_setup for cell in since):
        since = [cell for cell in since if cell.is_parameters or cell.is_injected]
    used = {name for cell in since for name in cell.used}
    return {name for cell in since for name in cell.assigned} - used, deleted
