"""Build the book in a checkout: ``python -m twdm.bookbuild.build``, which ``make book`` calls.

It is ``jupyter-book build .``, made quiet, and skipped when nothing has changed.
"""

from pathlib import Path

import click

from twdm import paths
from twdm.bookbuild.inputs import Stamp, fingerprints, update_results
from twdm.cli.console import reporting_errors, say
from twdm.runner.failure import RunError

_SPHINX_BUILDERS = {"html": "html", "pdflatex": "latex"}


def build_book(root: Path, builder: str = "html") -> bool:
    """Bring ``_build/<builder>`` up to date, and say whether that took a build."""
    target = root / "_build" / builder
    update_results(root)
    _, inputs = fingerprints(root)
    if Stamp(target).holds(inputs):
        return False

    # Imported late: it takes longer to load than a check that finds nothing to do.
    from jupyter_book.sphinx import build_sphinx

    status = build_sphinx(
        root,
        target,
        noconfig=True,
        path_config=root / "_config.yml",
        confoverrides={
            "external_toc_path": (root / "_toc.yml").as_posix(),
            "latex_individualpages": False,
            "twdm_inputs": inputs,
        },
        builder=builder,
        quiet=True,
    )
    if isinstance(status, KeyboardInterrupt):
        raise KeyboardInterrupt("the book")
    if status:
        raise RunError(f"the book has the faults listed above. Nothing in {target} was changed.")
    return True


@click.command()
@click.option("--builder", type=click.Choice(list(_SPHINX_BUILDERS)), default="html", show_default=True)
def main(builder: str) -> None:
    """Build the book, if any of its inputs has changed. pdflatex writes the sources of the PDF."""
    with reporting_errors():
        if (root := paths.CHECKOUT) is None:
            raise RunError("the book is built in a checkout of twdm, with `make book`")
        state = "built" if build_book(root, _SPHINX_BUILDERS[builder]) else "up to date"
        if builder == "html":
            say(f"The book is {state}. Open {(root / '_build/html/index.html').as_uri()}")


if __name__ == "__main__":
    main()
