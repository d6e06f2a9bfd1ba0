"""Tables for the page on rerunning with other parameters, made by the code that reads the input."""

import re

import pandas as pd

from twdm.inputs.errors import InputError
from twdm.inputs.sets import load_set
from twdm.inputs.values import SCENARIO_KEYS, read_axis, read_key, read_value, written
from twdm.paths import shipped_sets


def sets_table() -> pd.DataFrame:
    """Each shipped set, and the question that it answers."""
    rows = [(f"`{name}`", load_set(path).description) for name, path in shipped_sets().items()]
    return pd.DataFrame(rows, columns=["Set", "Question"])


def readings(examples: dict[str, list[str]]) -> pd.DataFrame:
    """What each text is read as, for its key."""
    rows = [(f"`{key}`", f"`{text}`", _reading(key, text)) for key in examples for text in examples[key]]
    return pd.DataFrame(rows, columns=["Key", "Typed", "Read as"])


def responses(*settings: str) -> str:
    """A MyST definition list of the warning or the refusal that each ``key = text`` gets."""
    return "\n\n".join(f"`{setting}`\n: {_response(*setting.split(' = '))}" for setting in settings)


def refusal(key: str, text: str) -> str:
    """The message for a value that is refused, as a MyST quotation."""
    try:
        read_value(key, text)
    except InputError as error:
        return f"> {error}"
    raise ValueError(f"{text!r} is a valid {key}")


def _response(key: str, text: str) -> str:
    remarks: list[str] = []
    try:
        read_axis(read_key(key, SCENARIO_KEYS), text, remarks=remarks)
    except InputError as error:
        remarks = [str(error)]
    # Escaped, so that Markdown leaves the signs and quotes as they are printed.
    return re.sub(r"([*_'\[\]-])", r"\\\1", remarks[0].removeprefix(f"{key}: "))


def _reading(key: str, text: str) -> str:
    try:
        values = read_axis(key, text)
    except InputError:
        return "*refused*"
    rounded = [float(f"{value:.4g}") if isinstance(value, float) else value for value in values]
    return re.sub(r"-(?=\d)", "−", written(rounded).replace("[", "").replace("]", ""))
