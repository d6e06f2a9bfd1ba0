"""The stored benchmark, for the performance page."""

import json
from pathlib import Path
from typing import Any

import pandas as pd


def stored_benchmark(path: str) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The table that ``make bench`` last wrote to ``path``, and the conditions that it ran under."""
    report = json.loads(Path(path).read_text(encoding="utf-8"))
    table = pd.DataFrame(report.pop("rows"))
    verdicts = table.pop("met").map({True: ": met", False: ": **missed**"})
    table["target"] = (table["target"] + verdicts).where(table["target"] != "")
    table = table.replace(r"(?<=\d) (?=[µm]?s\b|MB)", "\N{NO-BREAK SPACE}", regex=True)
    return table.rename(columns=str.capitalize), report
