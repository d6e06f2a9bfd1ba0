"""A YAML or JSON file as nested text, read within fixed limits.

Every scalar stays the text that was typed. YAML's own guesses (010 as 8, 1:20 as 80, off as False) never
happen, because only the key knows what its value means.
"""

import codecs
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import yaml

from twdm.inputs.errors import InputError, shown

MAX_BYTES = 1_000_000
MAX_DEPTH = 8
#: Keys and values in a file, with every alias counted at its full size.
MAX_ITEMS = 20_000

# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CP1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
_SPACES = str.maketrans(dict.fromkeys("\u00a0\u2009\u202f\u3000", " ") | dict.fromkeys("\ufeff\u200b\x1a"))


@dataclass(frozen=True, repr=False)
class Block:
    """A mapping's pairs in file order, with any duplicates still there to be reported."""

    pairs: tuple[tuple[str, "Item"], ...]

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{key}: …" for key, _ in self.pairs[:3]) + "}"


Item: TypeAlias = "str | list[Item] | Block"


def read_document(path: Path) -> tuple[Item, bool]:
    """A file's content (the empty string if it has only comments), and whether its encoding was guessed."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise InputError("is larger than the limit of 1 MB")
    text, is_guessed = _decoded(data)
    text = _tidied(text)
    try:
        return _Builder(
            yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
        ).document(), is_guessed
    except yaml.MarkedYAMLError as error:
        lines = text.split("\n")
        marks = [mark for mark in (error.context_mark, error.problem_mark) if mark and mark.line < len(lines)]
        numbers = sorted({mark.line for mark in marks if lines[mark.line].strip()})
        where = " and ".join(f"line {number + 1} ({shown(lines[number])})" for number in numbers)
        advice = (
            "write one 'key: value' to a line, and quote text that has a colon or goes on after a bracket"
        )
        if is_guessed:
            advice = f"save it as UTF-8, {advice}"
        raise InputError(f"is not valid YAML{where and ' at '}{where}: {error.problem}; {advice}") from None
    except yaml.YAMLError:
        raise InputError("is not a text file; save it as plain text, in UTF-8") from None


def _decoded(data: bytes) -> tuple[str, bool]:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and 0 in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8"), False
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"is not valid {encoding.upper()} text; save it as UTF-8") from None
    # Byte by byte, for a file that two editors have saved. A wrong guess garbles prose, but never a digit.
    return data.decode("utf-8", "surrogateescape").translate(_CP1252), True


def _tidied(text: str) -> str:
    """The text without what editors and copying add unseen. Line numbers stay."""
    # Returns before a line feed belong to it. Any other return ends a line itself.
    text = re.sub(r"\r+\n?", lambda run: "\n" * (run[0].count("\n") or len(run[0])), text.translate(_SPACES))
    if text.lstrip().startswith("```"):
        text = re.sub(r"^```(?:ya?ml|json)? *$", "", text, flags=re.MULTILINE)
    if not text.lstrip().startswith(("{", "//")):
        return text.expandtabs(4)
    text = re.sub(r"^[ \t]*//", "#", text, flags=re.MULTILINE)
    # JSON escapes an emoji as a surrogate pair, which YAML does not allow.
    pair = r"(?<!\\)\\u[dD][89abAB][0-9a-fA-F]{2}\\u[dD][c-fC-F][0-9a-fA-F]{2}"
    return re.sub(pair, lambda found: json.loads(f'"{found[0]}"'), text).replace("\t", " ")


class _Builder:
    """Builds items from the parser's events, so that a limit stops the work as soon as it is passed."""

    def __init__(self, events: Iterator[yaml.Event]) -> None:
        self._events = events
        self._anchors: dict[str | None, tuple[Item, int]] = {}
        self._size = 0

    def document(self) -> Item:
        items = (self._item(event, 1) for event in self._events if isinstance(event, yaml.NodeEvent))
        documents = [item for item in items if item != ""]
        if len(documents) > 1:
            raise InputError("holds several YAML documents, separated by '---'; keep one set to a file")
        return documents[0] if documents else ""

    def _item(self, event: yaml.NodeEvent, depth: int) -> Item:
        if depth > MAX_DEPTH:
            raise InputError(f"is nested more deeply than the limit of {MAX_DEPTH} levels")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise InputError(f"the alias *{event.anchor} refers to nothing complete before it")
            item, size = self._anchors[event.anchor]
            self._grow(size)
            return item
        tag = getattr(event, "tag", None)
        if tag and not re.fullmatch(r"tag:yaml\.org,2002:(str|int|float|null|seq|map)", tag):
            raise InputError(f"the YAML tag {shown(tag)} is not allowed; give plain values")
        size_before = self._size
        self._grow(1)
        if isinstance(event, yaml.ScalarEvent):
            self._grow(len(event.value) // 1000)  # or aliases could multiply one long text
            item = event.value
        else:
            children = list(self._children(depth))
            item = children if isinstance(event, yaml.SequenceStartEvent) else _block(children)
        self._anchors[event.anchor] = item, self._size - size_before
        return item

    def _children(self, depth: int) -> Iterator[Item]:
        while isinstance(event := next(self._events), yaml.NodeEvent):
            yield self._item(event, depth + 1)

    def _grow(self, size: int) -> None:
        self._size += size
        if self._size > MAX_ITEMS:
            raise InputError(f"holds more than the limit of {MAX_ITEMS:,} items, with aliases expanded")


def _block(children: list[Item]) -> Block:
    """Pairs from alternating keys and values, with YAML's ``<<`` merged in under the block's own keys."""
    pairs: list[tuple[str, Item]] = []
    merged: list[Item] = []
    for key, value in zip(children[::2], children[1::2], strict=True):
        if not isinstance(key, str):
            raise InputError(f"{shown(key)} cannot be a key; write one 'key: value' to a line")
        if key == "<<":
            merged += value if isinstance(value, list) else [value]
        else:
            pairs.append((key, value))
    taken = {key.lower() for key, _ in pairs}
    for block in merged:
        if not isinstance(block, Block):
            raise InputError(f"'<<' merges a block of keys, not {shown(block)}")
        pairs += [pair for pair in block.pairs if pair[0].lower() not in taken]
        taken |= {key.lower() for key, _ in block.pairs}
    return Block(tuple(pairs))
