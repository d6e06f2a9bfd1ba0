"""A page's visible cells, run as a reader would run them."""

import subprocess
import sys
from pathlib import Path

import jupytext

BOOK = Path(__file__).parents[1] / "book"
PAGES = sorted(page.relative_to(BOOK).as_posix() for page in BOOK.rglob("*.md"))


def visible_cells(page: Path) -> list[str]:
    """The code cells whose source a reader sees."""
    text = page.read_text("utf-8")
    # Jupytext would take the plain code blocks of a page with no kernel for cells.
    if "{code-cell}" not in text:
        return []
    return [
        cell.source
        for cell in jupytext.reads(text, "md:myst").cells
        if cell.cell_type == "code"
        and not any(
            tag in ("remove-cell", "remove-input") or tag.startswith("hide-")
            for tag in cell.metadata.get("tags", [])
        )
    ]


def failure(cells: list[str], folder: Path) -> str:
    """Run cells in order in a fresh interpreter. Return its traceback, or nothing if all is well."""
    run = subprocess.run(
        [sys.executable, "-I", "-X", "utf8", "-"],
        input="\n\n".join(cells),
        cwd=folder,
        capture_output=True,
        encoding="utf-8",
        timeout=600,
    )
    return f"exit status {run.returncode}\n{run.stderr}" if run.returncode else ""
