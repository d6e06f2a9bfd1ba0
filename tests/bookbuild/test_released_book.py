"""What the first release showed its readers still works, unchanged."""

from importlib import import_module
from pathlib import Path

import pytest
import yaml

from pasted import failure
from twdm.aliases import MOVED

FORMATS = Path(__file__).parents[1] / "formats"
CELLS = yaml.safe_load((FORMATS / "book-cells-v1.yaml").read_text("utf-8"))
NAMES = yaml.safe_load((FORMATS / "module-names-v1.yaml").read_text("utf-8"))
# These search, sweep or draw at length.
SLOW = ("assumptions", "performance", "scorecard", "figures/")


@pytest.mark.parametrize("page", [page for page in CELLS if not page.startswith(SLOW)])
def test_a_released_page_still_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(CELLS[page]), {})


@pytest.mark.browser
@pytest.mark.parametrize("page", CELLS)
def test_a_released_page_still_runs_in_a_fresh_interpreter(page, tmp_path):
    assert failure(CELLS[page], tmp_path) == ""


@pytest.mark.parametrize("old", sorted({*MOVED, *NAMES}))
def test_a_moved_module_offers_all_that_it_defined(old):
    module = import_module(f"twdm.{old}")
    assert [name for name in NAMES[old] if not hasattr(module, name)] == []
