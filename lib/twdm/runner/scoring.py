"""The part of a set's run that scores the paper's claims. It runs in a kernel."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from twdm.claims import score
from twdm.inputs.setup import resolve


def write_scorecard(settings: Mapping[str, Mapping[str, Any]], folder: str) -> None:
    """Write ``scorecard.json`` for each figure's own settings."""
    card = score({name: resolve(name, {}, block) for name, block in settings.items()})
    Path(folder).mkdir(exist_ok=True)
    Path(folder, "scorecard.json").write_text(card.to_json(), encoding="utf-8", newline="\n")
