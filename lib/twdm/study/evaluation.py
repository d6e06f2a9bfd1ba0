"""Rates and hardware settings of a scenario, whichever beamformer and phases it uses."""

from dataclasses import asdict, fields, replace

import numpy as np

from twdm import engine
from twdm.arrays import Complex, Real
from twdm.engine.surfaces import TRIALS_PER_TILE
from twdm.scenario import Scenario, require_scenario
from twdm.scenario.batch import Batch
from twdm.scenario.outcome import Design, Result
from twdm.scenario.placement import ALICE, BOB, apart

RESULT_FIELDS = tuple(field.name for field in fields(Result))


def evaluate(scenario: Scenario) -> Result:
    """The secrecy sum rate of a scenario, the three rates behind it, and the power split used."""
    table = evaluate_points(Batch.of(require_scenario(scenario)), 1)
    return Result(*table[:, 0].tolist())


def design(scenario: Scenario) -> Design:
    """The precoders, after power allocation, and the surfaces' reflection coefficients.

    Under random phases this is the first of the trials.
    """
    if require_scenario(scenario).beamformer == "multistream":
        from twdm import multistream

        return multistream.design(scenario)

    solution = engine.solve(scenario)
    network = solution.network

    def precoders(node: str) -> list[Complex]:
        return [network.basis(node) @ column.reshape(-1, 1) for column in solution.sent(node)]

    return Design(*precoders(ALICE), *precoders(BOB), *network.reflections())


def evaluate_points(batch: Batch, points: int) -> Real:
    """The fields of :class:`Result` ``[7, points]`` for a batch whose arrays have the shape ``[points]``."""
    if batch["beamformer"] == "multistream":
        # Imported here because SciPy's optimisers are slow to load.
        from twdm import multistream

        results = [multistream.evaluate(batch.scenario_at(point)) for point in range(points)]
        return np.array([list(asdict(result).values()) for result in results]).T
    if batch["phases"] == "random" and batch.surfaces:
        return _mean_over_trials(batch, points)
    merits = {**engine.solve(batch).figures_of_merit(), "ssr_stderr": np.zeros(())}
    return np.array([np.broadcast_to(merits[name], points) for name in RESULT_FIELDS])


def evaluate_where_apart(batch: Batch, points: int) -> Real:
    """As :func:`evaluate_points`, with NaN at the points where two nodes meet."""
    valid = apart(batch.values, points)
    table = np.full((len(RESULT_FIELDS), points), np.nan)
    if valid.any():
        values = {key: value[valid] if np.ndim(value) else value for key, value in batch.values.items()}
        table[:, valid] = evaluate_points(replace(batch, values=values), int(valid.sum()))
    return table


def _mean_over_trials(batch: Batch, points: int) -> Real:
    """Means over the random draws, a tile of trials at a time, and the SSR's standard error."""
    columns = Batch({key: value[:, None] if np.ndim(value) else value for key, value in batch.values.items()})
    trials = batch["trials"]
    first = total = squares = np.zeros(())
    for tile, start in enumerate(range(0, trials, TRIALS_PER_TILE)):
        count = min(TRIALS_PER_TILE, trials - start)
        merits = engine.solve(columns, tile, count).figures_of_merit()
        draws = np.array(
            [np.broadcast_to(merits[name], (points, count)) for name in RESULT_FIELDS[:-1]], order="C"
        )
        # Summing deviations from the first draw keeps the variance accurate, and a constant β exact.
        if tile == 0:
            first = draws[..., 0]
        deviations = draws - first[..., None]
        total = total + deviations.sum(axis=-1)
        squares = squares + (deviations[0] ** 2).sum(axis=-1)
    spread = np.maximum(squares - total[0] ** 2 / trials, 0)
    stderr = np.sqrt(spread / (trials * (trials - 1))) if trials > 1 else np.full(points, np.nan)
    return np.vstack([first + total / trials, stderr])
