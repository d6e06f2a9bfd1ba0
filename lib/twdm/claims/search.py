"""A search for one setting of the assumed values that meets every claim.

Noise and α trade against each other, so the search runs over two things that they decide: the SNR of the
direct path, and the strength of a reflected path beside it. The exponent is the third coordinate.
``python -m twdm.claims.search`` runs a larger search than the book has time for.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import click
import numpy as np
import pandas as pd

from twdm.arrays import Real
from twdm.claims.evidence import FIGURES
from twdm.claims.scorecard import Scorecard, score
from twdm.claims.survey import CLAIMS, Settings, survey
from twdm.inputs.setup import FigureSetup, resolve
from twdm.scenario import Scenario, choices_of
from twdm.scenario.batch import Batch
from twdm.scenario.geometry import Layout
from twdm.scenario.placement import ALICE, BOB, RIS1, RIS2

#: The box that is searched. The first two are measured in Figure 4's geometry, at M = 100.
RANGES = {"direct_snr_db": (-10.0, 70.0), "reflected_db": (-30.0, 40.0), "path_loss_exponent": (1.5, 6.0)}
NUMBERS = ("noise_dbm", "reference_gain_db", "path_loss_exponent")
CHOICES = ("array_gain", "combiner_noise")

_LOW, _HIGH = np.array(list(RANGES.values())).T
_PARENTS = 8


@dataclass(frozen=True)
class Search:
    """Every setting that was tried: a row each, with its round, coordinates and each claim's margin."""

    tried: pd.DataFrame

    def met(self) -> pd.DataFrame:
        """Whether each setting meets each claim."""
        return self.tried[list(CLAIMS)] >= 0

    def best(self) -> dict[str, Any]:
        """The scenario keys of the setting that meets most claims, and comes nearest on the others."""
        row = self.tried.iloc[int(_cost(self.tried).argmin())]
        return {key: float(row[key]) for key in NUMBERS} | {key: str(row[key]) for key in CHOICES}

    def never_with(self, claim: str) -> list[str]:
        """The claims that no setting met together with this one."""
        together = self.met()[self.met()[claim]].any()
        return [other for other in CLAIMS if not together[other]]


def path_strengths(scenario: Scenario, **arrays: Any) -> tuple[Real, Real]:
    """The direct path's SNR at Bob, and the stronger reflected path over the direct one ``[...]``, in dB."""
    batch = Batch.of(scenario.replace(surfaces="both"), **arrays)
    leg = Layout(batch).leg
    direct = leg(ALICE, BOB).gain
    reflected = np.maximum(*(leg(ALICE, name).gain * leg(name, BOB).gain for name in (RIS1, RIS2)))
    return 10 * np.log10(batch.power(ALICE) * direct / batch.noise(BOB)), 10 * np.log10(reflected / direct)


def settings_at(scenario: Scenario, points: Real, array_gain: str, combiner_noise: str) -> Settings:
    """The noise, α and exponent, to two decimals, that put a scenario at points ``[n, 3]`` of the box."""
    direct_snr, reflected, exponent = points.round(2).T
    unit = scenario.replace(noise_dbm=0, reference_gain_db=0, array_gain=array_gain)
    unit_snr, unit_reflected = path_strengths(unit, path_loss_exponent=exponent)
    # The direct path has one factor α, and a reflected path two.
    gain = reflected - unit_reflected
    return Settings(
        (unit_snr + gain - direct_snr).round(2), gain.round(2), exponent, array_gain, combiner_noise
    )


def search(setups: Mapping[str, FigureSetup], samples: int = 256, rounds: int = 4, seed: int = 0) -> Search:
    """Try ``samples`` random points for each array gain and combiner noise, then close in on the best.

    Each later round draws half as many points around the best so far, for the two best pairs of choices.
    """
    generator = np.random.default_rng(seed)
    scenario = setups["fig04"].scenario

    def attempt(points: Real, choices: tuple[str, ...], number: int) -> pd.DataFrame:
        settings = settings_at(scenario, points, *choices)
        findings = survey(setups, settings)
        # A few draws misjudge this claim near its edge, so the contenders get as many as the scorecard's.
        contenders = (findings["double"].margin >= 0) & (findings["triple"].margin >= 0)
        if contenders.any():
            again = survey(
                setups,
                settings_at(scenario, points[contenders], *choices),
                ["triple-random"],
                scenario.trials,
            )
            findings["triple-random"].margin[contenders] = again["triple-random"].margin
        return pd.DataFrame(
            {"round": number}
            | dict(zip(RANGES, points.T, strict=True))
            | vars(settings)
            | {claim: finding.margin for claim, finding in findings.items()}
            | {f"{claim}.max_sv": findings[claim].values["max_sv"] for claim in ("double", "triple")}
        )

    tried = {
        choices: attempt(generator.uniform(_LOW, _HIGH, (samples, 3)), choices, 0)
        for choices in product(*map(choices_of, CHOICES))
    }
    for number in range(1, rounds + 1):
        for choices in sorted(tried, key=lambda choices: _cost(tried[choices]).min())[:2]:
            ranking = np.argsort(_cost(tried[choices]), kind="stable")
            parents = tried[choices][list(RANGES)].to_numpy()[ranking[:_PARENTS]]
            reach = (_HIGH - _LOW) * 0.05 * 0.6 ** (number - 1)
            points = generator.normal(generator.choice(parents, samples // 2), reach).clip(_LOW, _HIGH)
            tried[choices] = pd.concat([tried[choices], attempt(points, choices, number)])
    return Search(pd.concat(tried.values(), ignore_index=True))


def score_setting(setting: Mapping[str, Any]) -> Scorecard:
    """The full scorecard of the paper's stated values with these assumed ones."""
    return score({figure: resolve(figure, setting) for figure in FIGURES})


def _cost(tried: pd.DataFrame) -> Real:
    """The number of claims missed ``[settings]``, plus less than one for how widely."""
    margins = np.nan_to_num(tried[list(CLAIMS)].to_numpy(), nan=-np.inf)
    misses = np.maximum(-margins, 0)
    cost: Real = (misses > 0).sum(axis=1) + np.arctan(misses).mean(axis=1) / 2
    return cost


@click.command()
@click.option(
    "--samples",
    type=click.IntRange(2, 2**20),
    default=8192,
    show_default=True,
    help="First-round points for each of the six pairs of choices.",
)
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True, help="Seed of the draws.")
def main(samples: int, seed: int) -> None:
    """Search the values that the paper omits for a setting that meets every claim."""
    found = search({figure: resolve(figure) for figure in FIGURES}, samples, seed=seed)
    card = score_setting(found.best())
    met = sum(row.is_met for row in card.rows)
    click.echo(f"# The best of {len(found.tried):,} settings meets {met} of {len(card.rows)} claims.")
    for key, value in found.best().items():
        click.echo(f"{key}: {value}")
    for row in card.rows:
        if not row.is_met:
            click.echo(f"# Missed: {row.name} ({row.measured})")
    conflicts = "; ".join(CLAIMS[claim].name for claim in found.never_with("double")) or "none"
    click.echo(f"# Never met together with “{CLAIMS['double'].name}”: {conflicts}")


if __name__ == "__main__":
    main()
