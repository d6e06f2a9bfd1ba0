"""The assumed values that were chosen to meet a claim. Such a claim is fitted, and proves nothing."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from twdm.inputs.setup import FigureSetup
from twdm.scenario import expand_shorthands


@dataclass(frozen=True)
class Fit:
    """Values that were tuned on one figure, and the claims that follow from the tuning."""

    figure: str
    values: Mapping[str, Any]
    claims: tuple[str, ...]

    def is_used_by(self, setup: FigureSetup) -> bool:
        """Whether a figure has these values, to the two decimals that a person might type."""
        given = dict(setup.scenario)
        return all(
            given[key] == value if isinstance(value, str) else math.isclose(given[key], value, abs_tol=0.005)
            for key, value in expand_shorthands(self.values).items()
        )


DOUBLE_AND_TRIPLE = Fit(
    "fig04",
    {"noise_dbm": -25, "reference_gain_db": 0, "path_loss_exponent": 2, "array_gain": "ris"},
    # A rate tuned to double at M = 100 and triple at 500 cannot fail to beat no RIS, or to grow with M.
    ("double", "triple", "triple-random", "gpg-gain", "growth"),
)
CROSSOVER = Fit(
    "fig05",
    {"reference_gain_db": -28.4, "path_loss_exponent": 2, "array_gain": "ris"},
    # The trend at 200 m is that same change of leader.
    ("crossover", "sv-leads", "similar-trend"),
)
#: The noise and the array gain were picked from many settings, for meeting both sets of claims at once.
PRINTED_PROJECTOR = tuple(
    replace(
        fit,
        values={**DOUBLE_AND_TRIPLE.values, "noise_dbm": -3, "array_gain": "all", "bob_projector": "printed"},
    )
    for fit in (DOUBLE_AND_TRIPLE, CROSSOVER)
)


def fitted_claims(setups: Mapping[str, FigureSetup]) -> set[str]:
    """The claims for which these setups have values that were chosen to meet them."""
    fits = (DOUBLE_AND_TRIPLE, CROSSOVER, *PRINTED_PROJECTOR)
    return {claim for fit in fits if fit.is_used_by(setups[fit.figure]) for claim in fit.claims}
