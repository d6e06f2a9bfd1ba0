"""Where a typed list divides into items: ``1,2``, ``[1 2]``, ``[1; 2]`` or Python's ``(1, 2)``."""

import re
from collections.abc import Callable, Iterable
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

_NESTING = {"(": 1, "[": 1, ")": -1, "]": -1}
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}( \d{3})+(\.\d*)?( ?[^\d ]+)?")
_OPERATORS = ("+", "-", "*", "/", "^", ":")


def items_of(typed: Any, is_value: Callable[[str], bool]) -> list[Any]:
    """The items of text or of a sequence. Spaces divide a lone text that ``is_value`` rejects."""
    items: list[Any]
    if isinstance(typed, str):
        items, is_bracketed = _divided(typed)
    elif isinstance(typed, list | tuple | range) or (isinstance(typed, np.ndarray) and typed.ndim):
        items, is_bracketed = list(typed), True
        if all(isinstance(item, str) for item in items) and re.search("[(;]", joined := ",".join(items)):
            # YAML divides at the commas of linspace(0,1,11) too, and not at semicolons.
            items = split_outside_brackets(joined, ",;")
    else:
        return [typed]
    if len(items) == 1 and isinstance(items[0], str):
        words: list[Any] = _words(items[0], is_bracketed, is_value)
    else:
        words = [unquoted(item) if isinstance(item, str) else item for item in items]
    if _has_thousands_comma(words):
        raise ValueError("commas and spaces separate values, so write 1000")
    return words


def split_outside_brackets(text: str, separators: str) -> list[str]:
    """``text`` divided at each of the ``separators`` that no bracket encloses."""
    cuts, depth = [-1], 0
    for found in re.finditer(rf"[][(){separators}]", text):
        depth += _NESTING.get(found[0], 0)
        if not depth and found[0] in separators:
            cuts.append(found.start())
    return [text[start + 1 : end] for start, end in pairwise([*cuts, len(text)])]


def unquoted(text: str) -> str:
    """The text less the quotes that a shell or Python left around it."""
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] in "'\"" and text.count(text[0]) == 2 else text


def _divided(text: str) -> tuple[list[str], bool]:
    text = text.strip().removesuffix(";").rstrip()
    depths = list(accumulate(_NESTING.get(character, 0) for character in text))
    if text and all(depths[:-1]) and not depths[-1] and text[0] in "([":
        return split_outside_brackets(text[1:-1].removesuffix("," * (text[0] == "(")), ",;"), True
    if depths and depths[-1]:
        text = text.removeprefix("[") if depths[-1] > 0 else text.removesuffix("]")
    return split_outside_brackets(text, ",;"), False


def _words(item: str, is_bracketed: bool, is_value: Callable[[str], bool]) -> list[str]:
    item = " ".join(unquoted(item).split())
    parts = item.split(":", 2)
    # "[0 pi]" would pass for one multiple of pi.
    if " " not in item or (all(map(is_value, parts)) and not re.fullmatch(r"(?i)0 (pi|π)[^:]*", item)):
        return [item]
    if not is_bracketed and _GROUPED.fullmatch(item):
        raise ValueError(f"the space is ambiguous: write {item.replace(' ', '')} or [{item}]")
    groups: list[list[str]] = []
    for word in map(unquoted, split_outside_brackets(item, " ")):
        if groups and (groups[-1][-1].endswith(_OPERATORS) or _continues(word, is_value)):
            groups[-1].append(word)
        else:
            groups.append([word])
    return [" ".join(group) for group in groups]


def _continues(word: str, is_value: Callable[[str], bool]) -> bool:
    """Whether a word is an operator or a unit, and so belongs to the number before it."""
    if word in _OPERATORS or word.startswith(("*", "/", "^", ":", ".*", "./", ".^")):
        return True
    head = word.partition(":")[0]
    return not re.search(r"\d|pi|π", head) and not is_value(head)


def _has_thousands_comma(items: Iterable[Any]) -> bool:
    """1,000 and [1,024] split into a number and three digits that start with a zero."""
    texts = (item for item in items if isinstance(item, str))
    return any(re.fullmatch(r"[+-]?[1-9]\d{0,2},0\d\d(?!\d).*", ",".join(pair)) for pair in pairwise(texts))
