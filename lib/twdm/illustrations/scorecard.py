"""Tables and a picture for the scorecard, and its summary on the landing page."""

from functools import cache

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from twdm import plotting
from twdm.claims import FIGURES, VERDICTS, Scorecard, score
from twdm.claims.claim import ATTRACTIVE
from twdm.claims.evidence import Evidence
from twdm.claims.surfaces import CROSSOVER_SIZES
from twdm.engine import BEAMFORMERS
from twdm.inputs.sets import load_set
from twdm.inputs.setup import FigureSetup
from twdm.paths import shipped_sets


def setups_of(name: str) -> dict[str, FigureSetup]:
    """The figures that the claims rest on, as a shipped set resolves them."""
    parameters = load_set(name)
    return {figure: parameters.setup(figure) for figure in FIGURES}


@cache
def paper_scorecard() -> Scorecard:
    """The scorecard of the paper's own set."""
    return score(setups_of("paper"))


def summary_table(card: Scorecard) -> pd.DataFrame:
    """A row for each verdict that was given, with the claims in short."""
    names = {verdict: [row.name for row in card.rows if row.verdict == verdict] for verdict in VERDICTS}
    rows = [(f"**{verdict}**", len(found), "; ".join(found)) for verdict, found in names.items() if found]
    return pd.DataFrame(rows, columns=["Verdict", "Count", "Claims"])


def claims_table(card: Scorecard, first: str, last: str) -> pd.DataFrame:
    """The rows from one claim's id to another's, in full."""
    ids = [row.id for row in card.rows]
    rows = [
        (f"{row.claim} ({row.source})", f"**{row.verdict}**", row.measured, row.tolerance)
        for row in card.rows[ids.index(first) : ids.index(last) + 1]
    ]
    return pd.DataFrame(rows, columns=["Claim", "Verdict", "Measured", "Tolerance"])


def sets_table() -> pd.DataFrame:
    """Each claim's verdict in a word, under each of the other shipped sets."""
    words = dict(zip(VERDICTS, ("yes", "fitted", "**no**", "n/a"), strict=True))
    cards = {name: score(setups_of(name)) for name in sorted(shipped_sets()) if name != "paper"}
    columns = {
        name.replace("-", " "): [words[row.verdict] for row in card.rows] for name, card in cards.items()
    }
    return pd.DataFrame({"Claim": [row.name for row in paper_scorecard().rows], **columns})


@plotting.styled
def draw_misses() -> Figure:
    """What the failed claims of Figure 5 measure, against what the paper reports."""
    setups = setups_of("paper")
    setup, evidence = setups["fig05"], Evidence(setups)
    sizes = setup.axes["ris_elements"]
    figure, (order, surfaces) = plotting.subplots(1, 2, height=3.3)

    cases = {
        "Crossover set": (Evidence(setups_of("crossover")), {}, "green", "D", "-."),
        "Paper set, physical noise": (evidence, {"combiner_noise": "scaled"}, "grey", "^", ":"),
        "Paper set": (evidence, {}, "black", "v", "-"),
    }
    for label, (source, changes, colour, marker, dash) in cases.items():
        max_sv, max_slnr = source.ssr_of_both("fig05", sizes, **changes)
        look = {"color": plotting.COLOURS[colour], "marker": marker, "linestyle": dash, "markersize": 4}
        order.plot(sizes, max_sv - max_slnr, label=label, **look)
    order.axhline(0, color=plotting.COLOURS["grey"], linewidth=0.8)
    order.axvspan(
        *CROSSOVER_SIZES, color=plotting.COLOURS["pale"], alpha=0.45, linewidth=0, label="Tolerance"
    )
    order.set(xlabel="Elements per surface, M", ylabel="Max-SV less Max-SLNR (bit/s/Hz)")

    both, *single = (evidence.ssr_of_both("fig05", sizes, surfaces=name) for name in ("both", "ris1", "ris2"))
    for name, gain in zip(BEAMFORMERS, both / np.max(single, axis=0) - 1, strict=True):
        surfaces.plot(sizes, 100 * gain, **plotting.line(name, markersize=4))
    surfaces.axhspan(100 * ATTRACTIVE, 10, color=plotting.COLOURS["pale"], alpha=0.45, linewidth=0)
    surfaces.set(xlabel="Elements per surface, M", ylabel="Gain of two surfaces over one (%)", ylim=(0, 10))
    plotting.legend(figure, columns=3)
    return figure
