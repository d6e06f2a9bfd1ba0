"""The code that the book shows: its cells run as pasted, and its listings exist and fit the page."""

import builtins
import re
import shutil
import symtable
from pathlib import Path
from types import SimpleNamespace

import pytest
from sphinx.directives.code import LiteralIncludeReader

from pasted import BOOK, PAGES, failure, visible_cells

CELLS = {page: cells for page in PAGES if (cells := visible_cells(BOOK / page))}
COLUMNS = 88


def globals_read(scope):
    own = {name.get_name() for name in scope.get_symbols() if name.is_global() and name.is_referenced()}
    return own.union(*map(globals_read, scope.get_children()))


def undefined_names(cells):
    """The names that a cell reads, and that neither it nor an earlier cell binds."""
    bound, undefined = set(dir(builtins)), set()
    for cell in cells:
        scope = symtable.symtable(cell, "cell", "exec")
        bound |= {name.get_name() for name in scope.get_symbols() if name.is_assigned() or name.is_imported()}
        undefined |= globals_read(scope) - bound
    return undefined


def listings(page):
    """The text of each ``literalinclude``, as Sphinx cuts it."""
    for file, block in re.findall(r"```\{literalinclude\} (\S+)\n(.*?)```", page.read_text("utf-8"), re.S):
        options = dict(re.findall(r"^:([\w-]+): ?(.*)$", block, re.M))
        if "dedent" in options:
            options["dedent"] = int(options["dedent"]) if options["dedent"] else None
        config = SimpleNamespace(source_encoding="utf-8")
        yield LiteralIncludeReader(str(page.parent / file), options, config).read()[0]


@pytest.mark.parametrize("page", CELLS)
def test_visible_cells_use_no_name_from_a_hidden_one(page):
    assert undefined_names(CELLS[page]) == set()


@pytest.mark.browser
@pytest.mark.parametrize("page", CELLS)
def test_visible_cells_run_in_a_fresh_interpreter(page, tmp_path):
    """The folder is empty, unless the page says that its code is for a checkout."""
    if re.search(r"(cells?|code)\b[^.]*\bcheckout", (BOOK / page).read_text("utf-8")):
        for folder in ("book", "params"):
            shutil.copytree(BOOK.parent / folder, tmp_path / folder)
    assert failure(CELLS[page], tmp_path) == ""


def test_a_name_from_a_hidden_cell_is_caught_both_ways(tmp_path):
    page = Path(tmp_path, "page.md")
    page.write_text(
        "```{code-cell}\n:tags: [remove-input]\nimport math\n```\n\n"
        "```{code-cell}\nturns = 2\n```\n\n"
        "```{code-cell}\nprint([turns * math.tau for _ in 'ab'])\n```\n"
    )
    cells = visible_cells(page)
    assert undefined_names(cells) == {"math"}
    assert "NameError: name 'math'" in failure(cells, tmp_path)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "{literalinclude} ../lib" in (BOOK / page).read_text("utf-8")]
)
def test_listings_of_the_library_exist_and_fit_the_page(page):
    found = list(listings(BOOK / page))
    assert all(text.strip() for text in found)
    assert [line for text in found for line in text.splitlines() if len(line) > COLUMNS] == []
