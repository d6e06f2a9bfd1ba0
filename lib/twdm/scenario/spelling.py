"""Which key was meant by one that is not known."""

import difflib
from collections.abc import Iterable


def unknown_key(key: object, known: Iterable[str]) -> str:
    """The message for a key that is not known, with the nearest one that is."""
    nearest = difflib.get_close_matches(str(key), list(known), n=1, cutoff=0.5)
    return f"unknown key {key!r}" + (f"; did you mean {nearest[0]!r}?" if nearest else "")
