"""What the book's build leaves for its pages to read, relative to the checkout."""

from pathlib import Path

#: The paper set's results, which the pages offer as downloads.
PAPER_RESULTS = Path("_build/figures/paper")
#: The seconds that each page took.
PAGE_TIMES = Path("_build/pages/seconds.json")
