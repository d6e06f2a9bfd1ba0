"""``twdm init``"""

import shlex
from pathlib import Path

import click

from twdm.cli.console import reporting_errors, say
from twdm.inputs.errors import InputError
from twdm.inputs.template import template
from twdm.paths import user_path


@click.command(short_help="Write a parameter file to edit.")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
def init(file: Path) -> None:
    """Write a commented parameter file that lists every key. An existing file is never overwritten."""
    file = user_path(file)
    with reporting_errors():
        file.parent.mkdir(parents=True, exist_ok=True)
        text = template()
        try:
            stream = file.open("x", encoding="utf-8")
        except FileExistsError:
            raise InputError(f"{file} already exists; choose another name") from None
        try:
            with stream:
                stream.write(text)
        except BaseException as error:
            # Half a file would be taken for the user's own, and block the next try.
            file.unlink()
            if isinstance(error, OSError):
                error.filename = str(file)
            raise
        say(f"Wrote {file}. Edit it, then run: twdm reproduce {shlex.quote(str(file))}")
