"""Which claim holds under which reading of the paper."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd
from matplotlib.figure import Figure

from twdm import plotting
from twdm.claims import Scorecard, score
from twdm.claims.frontier import Frontier
from twdm.claims.scorecard import FITTED, NOT_REPRODUCED, REPRODUCED
from twdm.illustrations import reproduced
from twdm.illustrations.scorecard import setups_of
from twdm.plotting import COLOURS

OURS, BEST = "Our reading", "Best of the search"
#: The readings that are shipped sets.
SETS = {
    OURS: "paper",
    "(49) as printed": "printed-projector",
    "Weak reflections": "crossover",
    "Benchmarks as stated": "literal-benchmarks",
}
_MARKS = {
    REPRODUCED: {"marker": "o", "color": COLOURS["green"], "markersize": 9},
    FITTED: {"marker": "o", "color": COLOURS["orange"], "markersize": 8, "mfc": "white", "mew": 2},
    NOT_REPRODUCED: {"marker": "x", "color": COLOURS["vermilion"], "markersize": 6.5, "mew": 1.8},
}

Cards = Mapping[str, Scorecard]


def of_sets() -> dict[str, Scorecard]:
    """The scorecards of the readings in ``SETS``."""
    return {reading: reproduced.scorecard(name) for reading, name in SETS.items()}


def of_all() -> dict[str, Scorecard]:
    """Those, and three more. The stored winner of the search is judged anew, and must miss what it did."""
    winner = Frontier.stored().witnesses[0]
    rows = winner.score().rows
    if [row.id for row in rows if not row.is_met] != winner.missed:
        raise ValueError("the stored search is out of date; run python -m twdm.claims.frontier")
    return of_sets() | {
        "One baseline": score(setups_of("literal-benchmarks"), common_baseline=True),
        "No array gain": reproduced.scorecard("printed-normalisation"),
        # It was tuned to every claim at once.
        BEST: Scorecard(tuple(replace(row, verdict=FITTED) if row.is_met else row for row in rows)),
    }


def rescuers(cards: Cards) -> dict[str, list[str]]:
    """For each claim that our reading misses, the readings that meet it, the search's winner apart."""
    return {
        row.id: [reading for reading, card in cards.items() if reading != BEST and card[row.id].is_met]
        for row in cards[OURS].rows
        if not row.is_met
    }


def rescue_table(cards: Cards) -> pd.DataFrame:
    """For each reading that meets a claim which ours misses: those claims, and the ones that it loses."""

    def only_in(first: Scorecard, second: Scorecard) -> str:
        names = [row.name for row in first.rows if row.is_met and not second[row.id].is_met]
        return "; ".join(names) or "nothing"

    helpful = {reading for readings in rescuers(cards).values() for reading in readings}
    rows = [
        (f"**{reading}**", only_in(card, cards[OURS]), only_in(cards[OURS], card))
        for reading, card in cards.items()
        if reading in helpful
    ]
    return pd.DataFrame(rows, columns=["Reading", "It gains", "It loses"])


@plotting.styled
def draw(cards: Cards) -> Figure:
    """A row for each claim and a column for each reading, with the number met at its foot."""
    claims = cards[OURS].rows
    figure, axes = plotting.subplots(height=6.1)
    for verdict, mark in _MARKS.items():
        places = [
            (column, line)
            for column, card in enumerate(cards.values())
            for line, row in enumerate(card.rows)
            if row.verdict == verdict
        ]
        axes.plot(*zip(*places, strict=True), linestyle="", label=verdict.capitalize(), **mark)
    for line, row in enumerate(claims):
        if not row.is_met:
            axes.axhspan(line - 0.5, line + 0.5, color=COLOURS["pale"], alpha=0.35, linewidth=0)
    foot = len(claims) + 0.2
    for column, card in enumerate(cards.values()):
        met = sum(row.is_met for row in card.rows)
        axes.text(column, foot, str(met), ha="center", va="center", weight="bold")
    axes.axhline(len(claims) - 0.45, color=COLOURS["grey"], linewidth=0.8)
    axes.axvline(0.5, color=COLOURS["grey"], linewidth=0.8)

    axes.set_xticks(range(len(cards)), list(cards))
    axes.set_yticks([*range(len(claims)), foot], [*(row.name for row in claims), "Claims met"], size=10)
    axes.get_yticklabels()[-1].set_fontweight("bold")
    axes.set(xlim=(-0.5, len(cards) - 0.5), ylim=(foot + 0.6, -0.6))
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    for label in axes.get_xticklabels():
        label.set(rotation=35, horizontalalignment="left", rotation_mode="anchor", fontsize=10)
    axes.grid(False)
    axes.spines[:].set_visible(False)
    figure.legend(loc="outside lower center", ncols=3, handletextpad=0)
    return figure
