"""Experiments and pictures for the chapter on power allocation."""

import time
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from twdm import model, plotting
from twdm.allocation import DEFAULT_STEP, allocate
from twdm.allocation.api import signal_to_noise
from twdm.allocation.hicf import Trace
from twdm.allocation.objective import sum_rate
from twdm.arrays import Real
from twdm.engine import BEAMFORMERS, snr_of
from twdm.plotting import COLOURS, SCHEMES
from twdm.proofs.literal import literal_hicf
from twdm.scenario import Scenario
from twdm.scenario.batch import Batch

#: Eve's places in the survey: distances in metres and directions in degrees, clear of the other nodes.
EVE_DISTANCES = np.arange(5.0, 121.0, 5.0)
EVE_ANGLES = np.arange(1.0, 180.0, 3.0)

# Losses below this are drawn at it, in bit/s/Hz.
_FLOOR = 1e-12
_UNIT_NOISE = np.ones(3)
_STAGES = [
    ("First Newton run", "blue", "o"),
    ("Second Newton run", "vermilion", "s"),
    ("Ferrari", "green", "D"),
]


def survey(scenario: Scenario) -> dict[str, Real]:
    """For each beamformer, ``snr`` ``[8, places]`` with Eve at every place of the survey."""
    return {name: snr_of(_everywhere(scenario.replace(beamformer=name))) for name in BEAMFORMERS}


def safeguard_table(scenario: Scenario) -> pd.DataFrame:
    """What HICF loses to the best common β over the survey, as printed and with its safeguards.

    The gains come from ordinary matrices, whose rounding is what a reader's own code would see.
    """
    cases = {
        "Max-SLNR": _plain_snr(scenario.replace(beamformer="max-slnr")),
        "Max-SV, (49) as printed": _plain_snr(scenario.replace(beamformer="max-sv", bob_projector="printed")),
        "Max-SV": _plain_snr(scenario.replace(beamformer="max-sv", bob_projector="mended")),
    }
    cases["Max-SV, exact nulls"] = cases["Max-SV"] * np.array([1, 0, 1, 0, 1, 1, 1, 1])[:, None]
    rows = []
    for name, snr in cases.items():
        best, beta = _ssr(snr, "exact-1d"), literal_hicf(snr)
        loss = np.maximum(best - np.maximum(sum_rate(snr, beta, beta), 0), 0)
        guarded = np.maximum(best - _ssr(snr, "hicf"), 0)
        rows.append((name, float(np.mean(loss > 0.01)), float(loss.max()), float(guarded.max())))
    return pd.DataFrame(rows, columns=["Beams", "Loses over 0.01", "Worst loss", "Worst with safeguards"])


def gap_table(cases: dict[str, Real]) -> pd.DataFrame:
    """What the best common β loses to the best pair."""
    gaps = {name: _ssr(snr, "exact-2d") - _ssr(snr, "exact-1d") for name, snr in cases.items()}
    rows = [
        (SCHEMES[name].label, np.median(gap), np.mean(gap > 0.1), np.mean(gap > 1), gap.max())
        for name, gap in gaps.items()
    ]
    return pd.DataFrame(rows, columns=["Beams", "Median loss", "Over 0.1", "Over 1", "Worst loss"])


def accuracy_and_cost(cases: dict[str, Real], count: int = 200) -> pd.DataFrame:
    """Each method's CPU time per case, and its mean losses, on a seeded sample of ``count`` cases."""
    snr = np.random.default_rng(0).choice(np.concatenate(list(cases.values()), axis=1), count, False, axis=1)
    common, pair = _ssr(snr, "exact-1d"), _ssr(snr, "exact-2d")
    runs = [(method, np.nan) for method in ("equal", "hicf", "exact-1d", "exact-2d")]
    runs += [(method, step) for method in ("es-1d", "es-2d") for step in (0.1, 0.01, 0.001)]
    rows = []
    for method, step in runs:
        options = {"method": method, "step": DEFAULT_STEP if np.isnan(step) else step}
        # Repeating the sample spreads the cost of the call itself, which only the cheap runs would notice.
        batch = np.tile(snr, 1 if method == "es-2d" and step < 0.1 else 40)
        start = time.process_time()
        ssr = _ssr(batch, **options)[:count]
        microseconds = (time.process_time() - start) * 1e6 / batch.shape[1]
        rows.append((method, step, microseconds, np.mean(common - ssr), np.mean(pair - ssr)))
    return pd.DataFrame(rows, columns=["method", "step", "microseconds", "loss_to_common", "loss_to_pair"])


@plotting.styled
def hicf_picture(snr: Real, trace: Trace) -> Figure:
    """HICF's stages on one case: the paper's Figure 3, with numbers in it."""
    figure, ((runs, plane), (zoom, curve)) = plotting.subplots(2, 2, height=5.6)
    groups = (trace.roots[:1], trace.roots[1:2], trace.roots[2:])
    for (label, colour, marker), roots, path in zip(_STAGES, groups, (*trace.iterates, None), strict=True):
        look: dict[str, Any] = {"color": COLOURS[colour], "marker": marker}
        if path is not None:
            runs.plot(path, markersize=3.5, linewidth=1.1, **look)
        for axes in (plane, zoom):
            axes.plot(
                roots.real, roots.imag, linestyle="", label=label, markeredgecolor="white", ms=7, **look
            )
    runs.set(title="(a) Newton's iterates", xlabel="Step $p$", ylabel=r"$\beta^p$")
    runs.locator_params(axis="x", integer=True)

    for axes in (plane, zoom):
        axes.plot(
            [0, 1], [0, 0], color=COLOURS["pale"], lw=5, zorder=1, solid_capstyle="butt", label="Feasible β"
        )
        axes.set(xlabel=r"Re $\beta$", ylabel=r"Im $\beta$")
    plane.set(title="(b) The six roots")
    plane.margins(0.08, 0.2)
    reach = 1.5 * np.sort(np.abs(trace.roots - 1))[1]
    zoom.set(
        title="(c) The roots nearest to 1", xlim=(1 - reach / 2, 1 + reach), ylim=(-reach / 2, reach / 2)
    )
    zoom.locator_params(nbins=4)

    beta = _shares(300)
    curve.plot(beta, sum_rate(snr, beta, beta), color=COLOURS["grey"])
    curve.plot(
        trace.candidates, trace.rates, "o", color=COLOURS["black"], mfc="white", ms=6, label="Candidates"
    )
    curve.plot(
        trace.beta, trace.rates.max(), **plotting.line("hicf", linestyle="", label="Winner", markersize=13)
    )
    curve.set(title="(d) The best candidate", xlabel=r"$\beta$", ylabel="$R$ (bit/s/Hz)")
    curve.margins(0.05, 0.1)
    plotting.legend(figure, columns=3)
    return figure


@plotting.styled
def square_picture(snr: Real) -> Figure:
    """The SSR over (β1, β2), with the diagonal that a common β is confined to and both optima."""
    figure, axes = plotting.subplots(height=4.6)
    beta = _shares(200)
    ssr = np.maximum(sum_rate(snr, beta, beta[:, None]), 0)
    filled = axes.contourf(
        beta, beta, ssr, levels=np.arange(np.floor(ssr.min()), ssr.max() + 1), cmap="viridis"
    )
    figure.colorbar(filled, label=plotting.SSR_LABEL)
    axes.plot([0, 1], [0, 1], "--", color=COLOURS["black"], linewidth=1, label=r"$\beta_1 = \beta_2$")
    for method, size in (("hicf", 17), ("exact-2d", 12)):
        best = allocate(snr, _UNIT_NOISE, method)
        look = plotting.line(method, linestyle="", markersize=size, markeredgecolor="white", clip_on=False)
        axes.plot(best.beta_alice, best.beta_bob, zorder=5, **look)
    axes.set(xlabel=r"Alice's message share $\beta_1$", ylabel=r"Bob's message share $\beta_2$", aspect=1)
    axes.grid(False)
    plotting.legend(figure, columns=3)
    return figure


@plotting.styled
def cost_picture(table: pd.DataFrame) -> Figure:
    """Mean loss against CPU time, from :func:`accuracy_and_cost`."""
    figure, (left, right) = plotting.subplots(1, 2, sharey=True, height=4.1)
    one_share = table[~table["method"].str.endswith("2d")]
    for axes, rows, column in ((left, one_share, "loss_to_common"), (right, table, "loss_to_pair")):
        for method, points in rows.groupby("method", sort=False):
            look = plotting.line(str(method), markeredgecolor="white", markeredgewidth=0.4)
            look["markersize"] = look.get("markersize", 5) + 3
            look["linestyle"] = look["linestyle"] if len(points) > 1 else ""
            axes.loglog(points["microseconds"], points[column].clip(lower=_FLOOR), **look)
        axes.set_xlabel("CPU time per case (µs)")
        axes.xaxis.set_minor_locator(NullLocator())
        axes.margins(0.08)
    left.set(title="Against the best common β", ylabel="Mean loss (bit/s/Hz)")
    right.set(title="Against the best pair")
    ticks = 10.0 ** np.arange(0, -12, -3)
    left.set_yticks(
        [*ticks, _FLOOR], [*(f"$10^{{{np.log10(tick):.0f}}}$" for tick in ticks), r"$\leq 10^{-12}$"]
    )
    plotting.legend(figure, columns=3)
    return figure


def _everywhere(scenario: Scenario) -> Batch:
    distance, angle = (axis.ravel() for axis in np.meshgrid(EVE_DISTANCES, EVE_ANGLES))
    clear = (distance != scenario.distance_bob_m) | (angle != scenario.angle_bob_deg)
    return Batch.of(scenario, distance_eve_m=distance[clear], angle_eve_deg=angle[clear])


def _plain_snr(scenario: Scenario) -> Real:
    link = model.solve(_everywhere(scenario))
    return signal_to_noise(link.gains, link.noise[None])


def _ssr(snr: Real, method: Any, step: Any = DEFAULT_STEP) -> Real:
    return np.asarray(allocate(snr.T, _UNIT_NOISE, method, step=step).ssr)


def _shares(count: int) -> Real:
    """Points of [0, 1] that crowd towards both ends, where the rate changes fastest."""
    return np.asarray((1 - np.cos(np.linspace(0, np.pi, count))) / 2)
