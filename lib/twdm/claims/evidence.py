"""The numbers that claims are judged on, computed with the settings of each figure."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from twdm import engine
from twdm.arrays import Real
from twdm.engine import BEAMFORMERS
from twdm.inputs.setup import FigureSetup
from twdm.scenario import Scenario
from twdm.scenario.batch import PARTNER, Batch
from twdm.study.sweeping import sweep

#: The figures that the paper's claims rest on.
FIGURES = ("fig04", "fig05", "fig06", "fig07", "fig08", "fig09")
#: An axis of a common β along which the beams stay as designed, as in the paper's Section IV.
HELD_BETA = "beta_values"

#: Evaluates a scenario over numeric axes: the fields of a result, each ``[..., *axes]``.
Measure = Callable[[Scenario, Mapping[str, Sequence[float]]], Mapping[str, Real]]


class UntestableError(Exception):
    """The parameter set leaves out something that a claim is about. The message says what."""


def by_sweep(scenario: Scenario, axes: Mapping[str, Sequence[float]]) -> Mapping[str, Real]:
    """The measure that the figures use."""
    if HELD_BETA in axes:
        return by_engine(scenario, axes)
    keywords: dict[str, Any] = dict(axes)
    return {str(name): variable.to_numpy() for name, variable in sweep(scenario, **keywords).items()}


def by_engine(
    scenario: Scenario, axes: Mapping[str, Sequence[float]], trials: int = 1, **fields: Any
) -> dict[str, Real]:
    """The same in one batch, with ``fields`` replaced. Arrays among them add leading axes ``[...]``."""
    # An open grid, so that what depends on the geometry alone is worked out once. Trials come last.
    grids = dict(zip(axes, np.ix_(*axes.values(), [0]), strict=False))
    held = grids.pop(HELD_BETA, None)
    leading = np.broadcast_shapes(*map(np.shape, fields.values()))
    for key, value in fields.items():
        if np.ndim(value):
            fields[key] = value.reshape(value.shape + (1,) * (len(axes) + 1))
    solution = engine.solve(Batch.of(scenario, **fields, **grids), trials=trials)
    if held is not None:
        solution = replace(solution, beta=dict.fromkeys(PARTNER, held))
    merits = solution.figures_of_merit()
    shape = (*leading, *map(len, axes.values()), merits["ssr"].shape[-1])
    return {name: np.broadcast_to(draws, shape).mean(axis=-1) for name, draws in merits.items()}


class Evidence:
    """Results on demand, each computed once. ``measure`` may add leading axes ``[...]`` of its own."""

    def __init__(self, setups: Mapping[str, FigureSetup], measure: Measure = by_sweep) -> None:
        if missing := [name for name in FIGURES if name not in setups]:
            raise ValueError(f"the claims also need the setups of {', '.join(missing)}")
        self.setups = setups
        self._measure = measure
        self._known: dict[object, Mapping[str, Real]] = {}

    def scenario(self, figure: str) -> Scenario:
        return self.setups[figure].scenario

    def axis(self, figure: str, key: str) -> tuple[Any, ...]:
        """The distinct values of a figure's axis, in rising order."""
        return tuple(sorted(set(self.setups[figure].axes[key])))

    def results(self, figure: str, **settings: Any) -> Mapping[str, Real]:
        """A result's fields ``[..., *axes]``. A tuple is an axis; other values replace the figure's."""
        axes = {key: value for key, value in settings.items() if isinstance(value, tuple)}
        scenario = self.scenario(figure).replace(**{key: settings[key] for key in settings.keys() - axes})
        request = (tuple(scenario), tuple(axes.items()))
        if request not in self._known:
            self._known[request] = self._measure(scenario, axes)
        return self._known[request]

    def ssr(self, figure: str, **settings: Any) -> Real:
        """The secrecy sum rate ``[..., *axes]`` in bit/s/Hz."""
        return self.results(figure, **settings)["ssr"]

    def ssr_of_both(self, figure: str, sizes: tuple[int, ...], **settings: Any) -> Real:
        """The SSR ``[..., 2, sizes]`` of Max-SV and Max-SLNR, for each number of elements."""
        curves = [self.ssr(figure, beamformer=name, ris_elements=sizes, **settings) for name in BEAMFORMERS]
        return np.stack(curves, axis=-2)

    def require_gpg(self, figure: str) -> None:
        """Refuse a figure whose surfaces have random phases."""
        scenario = self.scenario(figure)
        if scenario.phases != "gpg" and scenario.surfaces != "none":
            raise UntestableError("the claim is about GPG phases, and this figure's are random")
