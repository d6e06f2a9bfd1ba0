"""Tables for the page on rerunning with other parameters, made by the code that reads the input."""

import pandas as pd

from twdm.inputs.errors import InputError
from twdm.inputs.sets import load_set
from twdm.inputs.values import read_value, written
from twdm.paths import shipped_sets


def sets_table() -> pd.DataFrame:
    """Each shipped set, and the question that it answers."""
    rows = [(f"`{name}`", load_set(path).description) for name, path in shipped_sets().items()]
    return pd.DataFrame(rows, columns=["Set", "Question"])


def readings(examples: dict[str, list[str]]) -> pd.DataFrame:
    """What each text is read as, for its key."""
    rows = [(f"`{key}`", f"`{text}`", _reading(key, text)) for key in examples for text in examples[key]]
    return pd.DataFrame(rows, columns=["Key", "Typed", "Read as"])


def refusal(key: str, text: str) -> str:
    """The message for a value that is refused, as a MyST quotation."""
    try:
        read_value(key, text)
    except InputError as error:
        return f"> {error}"
    raise ValueError(f"{text!r} is a valid {key}")


def _reading(key: str, text: str) -> str:
    try:
        return written(read_value(key, text))
    except InputError:
        return "*refused*"
