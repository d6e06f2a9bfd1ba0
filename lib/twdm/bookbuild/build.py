"""Build the book in a checkout: ``python -m twdm.bookbuild.build``, which ``make book`` calls.

Sphinx cannot see a change in the library, so this decides what is out of date, and Sphinx starts afresh.
"""

import json
from pathlib import Path

import click

from twdm import paths
from twdm.bookbuild.layout import PAPER_RESULTS
from twdm.cli.console import note, reporting_errors, say
from twdm.inputs.sets import load_set
from twdm.runner.failure import RunError, uninterrupted
from twdm.runner.folder import workspace
from twdm.runner.provenance import Environment, file_hash, fingerprint, tree_hashes
from twdm.runner.reproduce import reproduce

_SPHINX_BUILDERS = {"html": "html", "pdflatex": "latex"}


def build_book(root: Path, builder: str = "html") -> bool:
    """Bring ``_build/<builder>`` up to date, and say whether that took a build. Warnings are errors."""
    build = root / "_build"
    target, stamp = build / builder, build / f"{builder}.json"
    with workspace(build, note) as scratch:
        code_inputs, inputs = _fingerprints(root)
        if _is_current(stamp, inputs, target):
            return False

        # Imported late: they take longer to load than a check that finds nothing to do.
        from jupyter_book.sphinx import build_sphinx

        from twdm.bookbuild.pages import execute_pages

        note("Running the book's pages")
        execute_pages(root, code_inputs, scratch / "cache")
        note("Writing the book")
        status = build_sphinx(
            root,
            scratch / builder,
            noconfig=True,
            path_config=root / "_config.yml",
            confoverrides={
                "external_toc_path": (root / "_toc.yml").as_posix(),
                "latex_individualpages": False,
                "nb_execution_mode": "cache",
                "nb_execution_cache_path": str(scratch / "cache"),
            },
            builder=builder,
            quiet=True,
            warningiserror=True,
            keep_going=True,
        )
        if isinstance(status, KeyboardInterrupt):
            raise KeyboardInterrupt("the book")
        if status:
            raise RunError(f"the book has the faults listed above. Nothing in {target} was changed.")
        with uninterrupted():
            stamp.unlink(missing_ok=True)
            if target.exists():
                target.rename(scratch / "earlier")
            (scratch / builder).rename(target)
            stamp.write_text(json.dumps({"inputs": inputs, "outputs": tree_hashes(target)}), encoding="utf-8")
    return True


def _fingerprints(root: Path) -> tuple[str, str]:
    """Of what the pages' code depends on, and of that and their text."""
    sources = tree_hashes(root / "book")
    figures = tree_hashes(root / PAPER_RESULTS)
    code_inputs = fingerprint(
        Environment.current("book"),
        tree_hashes(root / "params"),
        tree_hashes(root / "benchmarks"),
        {name: sha for name, sha in sources.items() if not name.endswith((".md", ".css"))},
        figures,
    )
    settings = [file_hash(root / name) for name in ("_config.yml", "_toc.yml")]
    return code_inputs, fingerprint(code_inputs, sources, settings)


def _is_current(stamp: Path, inputs: str, target: Path) -> bool:
    try:
        built = json.loads(stamp.read_bytes())
    except (FileNotFoundError, ValueError):
        return False
    outputs = built["outputs"].items()
    return built["inputs"] == inputs and all(file_hash(target / name) == sha for name, sha in outputs)


@click.command()
@click.option("--builder", type=click.Choice(list(_SPHINX_BUILDERS)), default="html", show_default=True)
def main(builder: str) -> None:
    """Build the book, if any of its inputs has changed. pdflatex writes the sources of the PDF."""
    with reporting_errors():
        if (root := paths.CHECKOUT) is None:
            raise RunError("the book is built in a checkout of twdm, with `make book`")
        paper = load_set(paths.shipped_sets()["paper"])
        out = root / PAPER_RESULTS.parent
        reproduce(
            [paper], out, say=lambda _: None, note=note, donor=root / "results" / paper.name, explain=False
        )
        state = "built" if build_book(root, _SPHINX_BUILDERS[builder]) else "up to date"
        if builder == "html":
            say(f"The book is {state}. Open {(root / '_build/html/index.html').as_uri()}")


if __name__ == "__main__":
    main()
