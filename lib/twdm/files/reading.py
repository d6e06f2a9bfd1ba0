"""Pick arrays from a file by our names or by their author's, with MATLAB's marks for a transpose."""

import os
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from twdm.files.formats import Variable, read_variables
from twdm.files.numbers import finite_complex
from twdm.paths import user_path

#: Of saved channels and designs. A file with none is a user's own, and is read as version 1.
FORMAT_VERSION = 1

_EXPRESSION = re.compile(r"(.*?)(\.'|'|)", re.DOTALL)
_MAX_LISTED = 60


@dataclass(frozen=True)
class Given:
    """An array that a user gave, or ``None``."""

    #: What messages call it.
    label: str
    value: Any
    #: Whether its matrices are still to be transposed. Any conjugate has been taken.
    turned: bool = False


@dataclass(frozen=True)
class Picked:
    """What was asked for and found in a file."""

    given: dict[str, Given]
    is_mat: bool
    #: A sentence that lists all the file's variables.
    holdings: str


@contextmanager
def picked(
    path: str | os.PathLike[str], ours: Collection[str], theirs: Mapping[str, Any]
) -> Iterator[Picked]:
    """Each of ``ours`` that the file holds or ``theirs`` renames. A refusal in the block names the file."""
    file = user_path(path)
    try:
        asked = {name: _parsed(name, text) for name, text in theirs.items() if text is not None}
        wanted = {"format_version", *ours, *(variable for variable, _ in asked.values())}
        variables, is_mat = read_variables(file, wanted)
        _check_version(variables.get("format_version"))
        asked |= {name: (name, "") for name in ours if name in variables and name not in theirs}
        given = {name: Given(name, None) for name in theirs}
        given |= {name: _given(name, *expression, variables) for name, expression in asked.items()}
        yield Picked({name: given[name] for name in ours if name in given}, is_mat, _holdings(variables))
    except ValueError as error:
        raise ValueError(f"{file}: {error}") from None


def _parsed(name: str, text: Any) -> tuple[str, str]:
    if not isinstance(text, str) or not (match := _EXPRESSION.fullmatch(text.strip())):
        raise ValueError(f"{name} must be the name of a variable in the file, or None")
    return match[1], match[2]


def _given(name: str, variable: str, mark: str, variables: Mapping[str, Variable]) -> Given:
    label = name if variable == name else f"{name} ({variable})"
    if variable not in variables:
        raise ValueError(f"there is no variable {variable!r} for {name}. {_holdings(variables)}")
    if not variables[variable].is_numeric:
        raise ValueError(f"{label} must be an array of numbers, but is {variables[variable].description}")
    array = finite_complex(label, variables[variable].array)
    return Given(label, array.conj() if mark == "'" else array, turned=bool(mark))


def _check_version(stored: Variable | None) -> None:
    if stored is None:
        return
    if stored.array is None or stored.array.size != 1:
        raise ValueError(f"format_version must be one number, but is {stored.description}")
    if (version := finite_complex("format_version", stored.array).real.item()) > FORMAT_VERSION:
        raise ValueError(
            f"format_version is {version:g}, and this twdm reads up to {FORMAT_VERSION}; upgrade twdm"
        )


def _holdings(variables: Mapping[str, Variable]) -> str:
    listed = [f"{name} ({variable.description})" for name, variable in variables.items()]
    more = f" and {len(listed) - _MAX_LISTED:,} more" if len(listed) > _MAX_LISTED else ""
    return f"The file holds {', '.join(listed[:_MAX_LISTED]) or 'nothing'}{more}"
