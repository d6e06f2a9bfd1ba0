"""The channels and the design that ``--channels`` and ``--design`` name."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields
from typing import Any, TypeVar

import click

from twdm.cli.console import note
from twdm.inputs.errors import InputError, located, shown
from twdm.scenario.outcome import Design
from twdm.study.channels import Channels
from twdm.study.subject import Subject

_Command = TypeVar("_Command", bound=Callable[..., Any])

_DESIGN_FIELDS = {field.name for field in fields(Design)}
_KEYWORD = re.compile(r"\b\w+=(NAME|None)\b")
_OPTIONS = (
    click.option(
        "--channels",
        "channels_file",
        metavar="FILE",
        help="A .mat or .npz file of channels, in place of the scenario's sizes, places and gains.",
    ),
    click.option(
        "--name",
        "names",
        metavar="OURS=THEIRS",
        multiple=True,
        help="What a file calls one of our variables, as in alice_bob=Hd. A trailing ' or .' transposes it, "
        "and None is a leg that carries nothing. May be repeated.",
    ),
    click.option(
        "--draws-axis",
        type=click.IntRange(-1, 2),
        metavar="N",
        help="The axis of the channels' draws: 0 is the first, as in .npz, and -1 the last, as in .mat.",
    ),
)


def channels_options(command: _Command) -> _Command:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


def read_given(
    channels_file: str | None, names: Sequence[str], draws_axis: int | None, design_files: Sequence[str] = ()
) -> tuple[Channels | None, list[Design]]:
    """The files' contents. Each ``--name`` goes to the kind of file that has such a variable."""
    renamed = _renamed(names)
    of_design = {name: renamed.pop(name) for name in _DESIGN_FIELDS & renamed.keys()}
    if of_design and not design_files:
        raise InputError(f"--name {next(iter(of_design))} needs a design's file")
    if channels_file is None and (renamed or draws_axis is not None):
        raise InputError(f"{f'--name {next(iter(renamed))}' if renamed else '--draws-axis'} needs --channels")
    try:
        with located(""):
            channels = (
                Channels.load(channels_file, draws_axis=draws_axis, **renamed) if channels_file else None
            )
            return channels, [Design.load(file, **of_design) for file in design_files]
    except InputError as error:
        # The library's advice is in Python's keywords.
        raise InputError(
            _KEYWORD.sub(r"--name \g<0>", str(error)).replace("draws_axis=", "--draws-axis ")
        ) from None
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}") from None


def note_ineffective(keys: Iterable[str], subject: Subject) -> None:
    """Say which ``--set`` keys a given file or the judges of a comparison override."""
    for key in keys:
        try:
            subject.require_effective([key])
        except ValueError as refusal:
            note(f"Note: --set {key} had no effect: {str(refusal).partition(': ')[2]}")


def _renamed(names: Sequence[str]) -> dict[str, str | None]:
    renamed: dict[str, str | None] = {}
    for text in names:
        ours, _, theirs = (part.strip() for part in text.partition("="))
        if not theirs or ours in ("draws_axis", "path"):
            hint = "use --draws-axis" if ours == "draws_axis" else "write OURS=THEIRS, as in alice_bob=Hd"
            raise InputError(f"--name: {shown(text)} is not allowed; {hint}")
        if ours in renamed:
            raise InputError(f"--name: {ours} is given twice")
        renamed[ours] = None if theirs.lower() == "none" else theirs
    return renamed
