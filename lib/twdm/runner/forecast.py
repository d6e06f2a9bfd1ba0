"""What to tell someone who is about to wait: how long, and which keys to change."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from twdm import claims
from twdm.inputs.catalog import FIGURES
from twdm.inputs.setup import FigureSetup
from twdm.inputs.values import SCENARIO_KEYS, written
from twdm.runner.manifest import SCORECARD
from twdm.runner.progress import LONG_SECONDS
from twdm.scenario import Scenario, fields_of
from twdm.study import cost
from twdm.study.channels import Channels
from twdm.study.comparing import with_keys
from twdm.study.subject import Subject

_COMPARED: dict[str, tuple[str, ...]] = {
    "beamformer": ("max-sv", "max-slnr"),
    "eve_receiver": ("zf-mrc", "optimal"),
    "phases": ("gpg", "random"),
    "power_allocation": ("es-2d", "es-1d", "hicf"),
    "surfaces": ("both", "none"),
}
#: In ext05: simulating one symbol at every direction, and building one direction's link for each antenna.
_SYMBOL_SECONDS, _LINK_SECONDS = 3e-5, 6e-5


def of_sweep(
    what: str, scenario: Scenario, axes: cost.Axes, workers: int = 1, channels: Channels | None = None
) -> str | None:
    """A note if the sweep, or with no axes the evaluation, will be long."""
    stand_ins: dict[str, Any] = {}
    causes = []
    if channels is not None:
        # Given channels cost about what matrices of the scenario's own would.
        stand_ins = {"carrier_ghz": 1.0, "link_angles": "travel", "rician_k_db": None}
        if channels.draws:
            stand_ins |= {"rician_k_db": 0.0, "trials": channels.draws}
            causes = [f"the channels' {channels.draws:,} draws"]
        scenario = Scenario.model_construct(**dict(Subject(channels).fitted(scenario)) | stand_ins)
    seconds = cost.seconds(scenario, axes) / workers
    if seconds < LONG_SECONDS:
        return None
    return _note(what, seconds, causes + _causes(scenario, axes, hidden=tuple(stand_ins)))


def of_comparison(
    scenario: Scenario, schemes: Mapping[str, Any], axes: cost.Axes, workers: int, channels: Channels | None
) -> Iterator[str]:
    """A note for each scheme that will be long. A reader's own is taken to cost what Max-SV does."""
    for name, scheme in schemes.items():
        beamformer = scheme if isinstance(scheme, str) else "max-sv"
        keys = scheme if isinstance(scheme, Mapping) else {"beamformer": beamformer}
        # The comparison itself says what is wrong with a scheme.
        with suppress(ValueError):
            if long := of_sweep(f"the scheme {name}", with_keys(scenario, keys), axes, workers, channels):
                yield long


def of_figure(what: str, name: str, setups: Mapping[str, FigureSetup]) -> str | None:
    """The same for a figure, or for the scorecard, which repeats the sweeps of the figures that it judges."""
    parts: list[tuple[float, list[str]]] = []
    for setup in (setups[each] for each in (claims.FIGURES if name == SCORECARD else [name])):
        for axes in _sweeps(setup):
            spec = FIGURES[setup.name]
            shown = _causes(setup.scenario, axes, hidden=(*spec.compares, *spec.pinned))
            shown += [
                f"{key} = {setup.options[key]}" for key in ("map_points", "draws") if key in setup.options
            ]
            if sides := setup.axes.get("panel_side"):
                shown.append(f"panel_side up to {max(sides)}")
            parts.append((cost.seconds(setup.scenario, axes), shown))
        if symbols := setup.options.get("symbols"):
            parts.append((symbols * _SYMBOL_SECONDS, [f"symbols = {symbols}"]))
        if directions := setup.axes.get("direction_deg"):
            arrays = {key: getattr(setup.scenario, key) for key in fields_of("antennas")}
            largest = max(arrays.values())
            shown = [f"{key} = {size}" for key, size in arrays.items() if size == largest]
            parts.append((len(directions) * largest * _LINK_SECONDS, shown))
    seconds = sum(part for part, _ in parts)
    return _note(what, seconds, max(parts)[1]) if seconds >= LONG_SECONDS else None


def _sweeps(setup: FigureSetup) -> Iterator[cost.Axes]:
    """Sweeps that cost about what the figure does."""
    spec = FIGURES[setup.name]
    compared: dict[str, Any] = {key: _COMPARED[key] for key in spec.compares if key in _COMPARED}
    if "beamformer" in compared and setup.name.startswith("ext") and setup.name != "ext07":
        compared["beamformer"] += ("multistream",)
    if side := setup.options.get("map_points"):
        compared["angle_eve_deg"] = range(side**2)
    axes = {key: values for key, values in setup.axes.items() if key in SCENARIO_KEYS}
    if setup.name == "ext04":  # one impairment at a time
        yield from (compared | {key: values} for key, values in axes.items())
    elif setup.name == "ext07":  # one key at a time, and about four curves
        fixed = {
            **{key: axes[key] for key in ("ris_elements", "antennas")},
            "trials": [setup.options["draws"]],
            "surfaces": ["both"],
        }
        yield from (compared | fixed | {key: axes[key]} for key in ("rician_k_db", "csi_error_db"))
    elif setup.name == "ext08":  # a row and a panel of each size
        sizes = [side**2 for side in setup.axes["panel_side"]]
        yield axes | {"phases": ("gpg", "aligned"), "ris_elements": 2 * sizes}
    else:
        yield compared | axes


def _causes(scenario: Scenario, axes: cost.Axes, hidden: tuple[str, ...] = ()) -> list[str]:
    return [
        _axis(key, axes[key]) if key in axes else f"{key} = {written(getattr(scenario, key))}"
        for key in cost.causes(scenario, axes)
        if key not in hidden
    ]


def _axis(key: str, values: Any) -> str:
    if len(values) <= 3:
        return f"{key} = {', '.join(map(written, values))}"
    largest = f", up to {max(values):,}" if key in ("ris_elements", "trials") else ""
    return f"{key} ({len(values):,} values{largest})"


def _note(what: str, seconds: float, causes: list[str]) -> str:
    size, unit = next(
        (size, unit)
        for size, unit in ((86400, "days"), (3600, "hours"), (60, "minutes"), (1, "seconds"))
        if seconds >= 2 * size
    )
    because = f", because of {'; '.join(causes)}" if causes else ""
    return f"Note: {what} will take roughly {float(f'{seconds / size:.1g}'):,.0f} {unit}{because}"
