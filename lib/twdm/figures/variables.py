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


@dataclass(frozen=True)
class _Cell:
    """One execution of a cell."""

    assigned: set[str]
    #: The variables that its assignments read.
    used: set[str]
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
    among, deleted = _from_history(history) if isinstance(history, list) else (set(new), set())
    return {
        name: value
        for name, value in namespace.items()
        if (name.lower() in keys or (name in among and not name.startswith(("_", "PAPERMILL_"))))
        and name not in deleted
        and not (value is ... or callable(value) or isinstance(value, ModuleType))
    }


def _from_history(sources: Sequence[str]) -> tuple[set[str], set[str]]:
    """The names that were set among the parameters, and those whose line has since been deleted."""
    cells = [_Cell.of(source) for source in sources]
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
