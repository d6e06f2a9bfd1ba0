"""The verdicts of the paper's set, as tables for the scorecard and as cards for the landing page."""

from collections.abc import Mapping
from functools import cache

import pandas as pd

from twdm.claims import FIGURES, VERDICTS, Scorecard
from twdm.illustrations import reproduced
from twdm.inputs.sets import load_set
from twdm.inputs.setup import FigureSetup


def setups_of(name: str) -> dict[str, FigureSetup]:
    """The figures that the claims rest on, as a shipped set resolves them."""
    parameters = load_set(name)
    return {figure: parameters.setup(figure) for figure in FIGURES}


@cache
def paper_scorecard() -> Scorecard:
    """The scorecard of the paper's own set."""
    return reproduced.scorecard("paper")


def verdict_cards(card: Scorecard, remarks: Mapping[str, str]) -> str:
    """MyST for a card to each verdict that was given, which lists its claims, some with a remark."""
    cards = []
    for verdict in VERDICTS:
        lines = [
            f"- {row.name}" + (f" *{remarks[row.id]}*" if row.id in remarks else "")
            for row in card.rows
            if row.verdict == verdict
        ]
        if lines:
            look = f":class-card: verdict {verdict.replace(' ', '-')}\n:shadow: none\n"
            cards.append("\n".join([f":::{{grid-item-card}} {len(lines)} {verdict}", look, *lines, ":::"]))
    return "\n".join(["::::{grid} 1 1 3 3\n:gutter: 2\n", *cards, "::::"])


def claims_table(card: Scorecard, first: str, last: str) -> pd.DataFrame:
    """The rows from one claim's id to another's, in full."""
    ids = [row.id for row in card.rows]
    rows = [
        (f"{row.claim} ({row.source})", f"**{row.verdict}**", row.measured, row.tolerance)
        for row in card.rows[ids.index(first) : ids.index(last) + 1]
    ]
    return pd.DataFrame(rows, columns=["Claim", "Verdict", "Measured", "Tolerance"])
