"""Which key was meant by one that is not known."""

import difflib
from collections.abc import Iterable

from twdm.scenario.symbols import key_for_symbol


def unknown_key(key: object, known: Iterable[str]) -> str:
    """The message for a key that is not known, with the key for that symbol of the paper, or the nearest."""
    typed, known = str(key)[:60], list(known)
    if (meant := key_for_symbol(typed)) in known:
        return f"unknown key {typed!r}; did you mean {meant!r}? That is the key for this symbol of the paper"
    # Two or three letters are near to many keys by chance.
    nearest = difflib.get_close_matches(typed.lower(), known, n=1, cutoff=0.5 if len(typed) > 3 else 0.7)
    return f"unknown key {typed!r}" + (f"; did you mean {nearest[0]!r}?" if nearest else "")
