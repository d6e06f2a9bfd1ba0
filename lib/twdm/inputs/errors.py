"""The error for input that is wrong or ambiguous, and how it comes to name its place."""

import reprlib
from collections.abc import Iterator
from contextlib import contextmanager

_BRIEF = reprlib.Repr()
_BRIEF.maxstring = _BRIEF.maxother = 60
_BRIEF.maxlevel = 2


class InputError(ValueError):
    """A mistake in the user's input. The message is complete, so it is shown without a traceback."""

    def _render_traceback_(self) -> list[str]:
        """What IPython shows in place of a traceback."""
        return [f"InputError: {self}"]


class Note(str):
    """A remark that only says how something was read. Any other remark is a warning."""


def labelled(remark: str, place: str = "") -> str:
    """A reader's remark as a line to print."""
    return f"{'Note' if isinstance(remark, Note) else 'Warning'}: {place}{remark}"


@contextmanager
def located(place: str) -> Iterator[None]:
    """Turn a ``ValueError`` into an :class:`InputError` whose message starts with ``place``."""
    try:
        yield
    except ValueError as error:
        raise InputError(f"{place}: {error}" if place else str(error)) from None


def shown(value: object) -> str:
    """A value as it is quoted in a message: short, whatever its size."""
    return _BRIEF.repr(value)
