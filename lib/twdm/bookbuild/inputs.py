"""What the book is made from, and whether a built book is still true to it."""

import json
import re
from collections.abc import Iterable
from pathlib import Path

from twdm.bookbuild.layout import RESULTS
from twdm.cli.console import note
from twdm.inputs.catalog import FIGURES
from twdm.inputs.sets import load_set
from twdm.paths import shipped_sets
from twdm.runner.manifest import SCORECARD
from twdm.runner.provenance import Environment, file_hash, fingerprint, source_revision, tree_hashes
from twdm.runner.reproduce import reproduce

_OTHER_SET = re.compile(r"""reproduced\.\w+\(\s*["'](\w+)["'],\s*(?:set_name=)?["']([^"']+)["']""")


def update_results(root: Path) -> None:
    """Store the paper set's figures, every set's scorecard, and each other figure that a page names."""
    files = {name: file for name, file in shipped_sets().items() if file.is_relative_to(root.resolve())}
    wanted = {name: {SCORECARD, *(FIGURES if name == "paper" else ())} for name in files}
    for page in (root / "book").rglob("*.md"):
        for figure, name in _OTHER_SET.findall(page.read_text(encoding="utf-8", errors="replace")):
            wanted.get(name, set()).add(figure)
    sets = [load_set(file) for file in files.values()]
    reproduce(
        sets, root / RESULTS, wanted, say=lambda _: None, note=note, donor=root / "results", explain=False
    )


def fingerprints(root: Path) -> tuple[str, str]:
    """Of what the pages' code depends on, and of that and their text."""
    sources = tree_hashes(root / "book")
    environment = Environment.current("book")
    code_inputs = fingerprint(
        environment,
        tree_hashes(root / "params"),
        tree_hashes(root / "benchmarks"),
        {name: sha for name, sha in sources.items() if not name.endswith((".md", ".css"))},
        tree_hashes(root / RESULTS),
    )
    settings = [file_hash(root / name) for name in ("_config.yml", "_toc.yml")]
    return code_inputs, fingerprint(code_inputs, sources, settings, source_revision(environment))


class Stamp:
    """The record, beside a built book, of what it was made from and what it holds."""

    def __init__(self, book: Path) -> None:
        self._book = book
        self._path = book.with_suffix(".json")

    def write(self, inputs: str, included: Iterable[Path]) -> None:
        """``included`` are the files that Sphinx read besides the pages."""
        files = tree_hashes(self._book) | {str(file): file_hash(file) for file in included}
        self._path.write_text(json.dumps({"inputs": inputs, "files": files}), encoding="utf-8")

    def holds(self, inputs: str) -> bool:
        try:
            built = json.loads(self._path.read_bytes())
            files = built["files"].items()
        except (FileNotFoundError, ValueError, KeyError):
            return False
        return built["inputs"] == inputs and all(file_hash(self._book / name) == sha for name, sha in files)
