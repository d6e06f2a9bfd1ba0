"""The claims over many settings of the assumed values at once.

A survey runs the scorecard's own measurements, with two short cuts: fewer random draws, and the exact
optima in place of the grids that approach them.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from twdm.arrays import Real
from twdm.claims import allocation, surfaces
from twdm.claims.claim import Claim, Finding
from twdm.claims.evidence import Evidence, by_engine
from twdm.inputs.setup import FigureSetup
from twdm.scenario import Scenario, spread

#: Every claim that rests on rates.
CLAIMS = {claim.id: claim for claim in (*surfaces.CLAIMS, *allocation.CLAIMS)}
#: The claims that the baseline of Figure 4 changes, and their ids when it is common to both beamformers.
COMMON = {claim: f"{claim}.common" for claim in surfaces.OVER_NO_RIS}
#: Random draws for each setting.
TRIALS = 8

_EXACT = {"es-1d": "exact-1d", "es-2d": "exact-2d"}
_SETTINGS_PER_BATCH = 512


@dataclass(frozen=True)
class Settings:
    """The five things that the paper leaves open. The three numbers broadcast to one shape ``[...]``."""

    noise_dbm: ArrayLike
    reference_gain_db: ArrayLike
    path_loss_exponent: ArrayLike
    array_gain: str
    combiner_noise: str

    def numbers(self) -> Real:
        """Noise, α and the exponent ``[3, ...]``."""
        return np.array(
            np.broadcast_arrays(self.noise_dbm, self.reference_gain_db, self.path_loss_exponent), float
        )


def survey(
    setups: Mapping[str, FigureSetup],
    settings: Settings,
    claims: Iterable[str] = CLAIMS,
    trials: int = TRIALS,
) -> dict[str, Finding]:
    """Each claim's margin and values ``[...]``, with ``settings`` in place of the figures' assumed values."""
    numbers = settings.numbers()
    shape, rows = numbers.shape[1:], numbers.reshape(3, -1)
    chosen = [_claim(claim) for claim in claims]
    batches = np.array_split(rows, -(-rows.shape[1] // _SETTINGS_PER_BATCH), axis=1)
    parts = [_findings(setups, settings, batch, chosen, trials) for batch in batches]
    return {
        claim.id: _joined(pieces, shape)
        for claim, pieces in zip(chosen, zip(*parts, strict=True), strict=True)
    }


def _claim(name: str) -> Claim:
    claim = CLAIMS[name.removesuffix(".common")]
    if name in CLAIMS:
        return claim
    return replace(claim, id=name, measure=lambda evidence: claim.measure(evidence.with_common_baseline()))


def _findings(
    setups: Mapping[str, FigureSetup], settings: Settings, numbers: Real, claims: list[Claim], trials: int
) -> list[Finding]:
    """The findings for noise, α and exponent ``[3, settings]``."""

    noise, gain, exponent = numbers
    fields = spread("noise_dbm", noise) | {
        "reference_gain_db": gain,
        "path_loss_exponent": exponent,
        "array_gain": settings.array_gain,
        "combiner_noise": settings.combiner_noise,
    }

    def measure(scenario: Scenario, axes: Mapping[str, Sequence[float]]) -> dict[str, Real]:
        method = _EXACT.get(scenario.power_allocation, scenario.power_allocation)
        return by_engine(scenario, axes, trials, power_allocation=method, **fields)

    evidence = Evidence(setups, measure)
    return [claim.measure(evidence) for claim in claims]


def _joined(pieces: Sequence[Finding], shape: tuple[int, ...]) -> Finding:
    def join(arrays: Iterable[ArrayLike]) -> Real:
        whole = [
            np.broadcast_to(array, piece.margin.shape) for array, piece in zip(arrays, pieces, strict=True)
        ]
        return np.concatenate(whole, dtype=float).reshape(shape)

    values = {name: join(piece.values[name] for piece in pieces) for name in pieces[0].values}
    return Finding(join(piece.margin for piece in pieces), values, pieces[0].wording)
