"""Why a value is refused, in words."""

from typing import Any

from pydantic import ValidationError

from twdm.scenario.keys import SHORTHANDS, Keys
from twdm.scenario.schema import choices_of, is_count, is_optional, limits_of, unit_of, word_of
from twdm.scenario.spelling import unknown_key


def allowed(key: str) -> str:
    """What a key or shorthand accepts, in words."""
    if choices := choices_of(key):
        return "one of " + ", ".join(choices)
    low, high, closed = limits_of(key)
    span = f"from {low:,} to {int(high):,}" if closed else f"above {low:,} and up to {int(high):,}"
    text = f"a {'whole ' if is_count(key) else ''}number {span} {unit_of(key)}".rstrip()
    text += f", or {word_of(key)}" if word_of(key) else ""
    return text + (", or None for off" if is_optional(key) else "")


def refusal(key: str, value: Any) -> str:
    return f"{key}: {value!r} is not allowed; give {allowed(key)}"


def explain(error: ValidationError) -> str:
    messages = []
    for problem in error.errors():
        if not problem["loc"]:
            messages.append(problem["msg"].removeprefix("Value error, "))
        elif problem["type"] == "extra_forbidden":
            messages.append(unknown_key(problem["loc"][0], [*Keys.model_fields, *SHORTHANDS]))
        else:
            messages.append(refusal(str(problem["loc"][0]), problem["input"]))
    return "\n".join(messages)
