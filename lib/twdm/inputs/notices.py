"""Which settings reach a figure, and what the user is told about those that do not."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from twdm.inputs.catalog import FIGURES, FigureSpec
from twdm.inputs.values import SCENARIO_KEYS, written
from twdm.scenario import Scenario, expand_shorthands, fields_of, spread

_DEFAULTS = Scenario().model_dump()
_IGNORED = "had no effect on"
#: A top-level setting acted as asked. That is never shown, but it is what excuses an extension.
_ACTED = "acted on"


@dataclass(frozen=True)
class Notice:
    """What became of a setting in one figure."""

    setting: str
    figure: str
    reason: str
    #: What the setting does to the figure, as the verb of a sentence.
    effect: str = _IGNORED
    #: An extension asks a question of its own about the network at the top level, and so fixes some keys by
    #: definition. That is no surprise, provided that the setting acts on another figure of the run.
    is_by_definition: bool = False


def describe(notices: Iterable[Notice]) -> list[str]:
    """The notices of a run's figures as sentences, one for all that share a setting and a reason."""
    distinct = dict.fromkeys(notices)
    acted = {notice.setting for notice in distinct if notice.effect != _IGNORED}
    groups: dict[tuple[str, str, str], list[str]] = {}
    for notice in distinct:
        if notice.effect != _ACTED and not (notice.is_by_definition and notice.setting in acted):
            groups.setdefault((notice.setting, notice.effect, notice.reason), []).append(notice.figure)
    return [
        f"{setting} {effect} {', '.join(figures)}: {reason}"
        for (setting, effect, reason), figures in groups.items()
    ]


def fixed_keys(spec: FigureSpec) -> dict[str, str]:
    """The scenario keys that the figure sets itself, each with the reason."""
    reasons = dict.fromkeys(spec.compares, "the figure compares its own values")
    reasons |= {key: f"held at {written(value)} there" for key, value in spec.pinned.items()}
    reasons |= {
        key: f"swept there; to choose the values, set {key} in the figure's own block"
        for key in spec.axes
        if key in SCENARIO_KEYS
    }
    return {field: reason for key, reason in reasons.items() for field in fields_of(key)}


def obstacle(spec: FigureSpec, field: str, value: Any) -> str | None:
    """Why a value does not reach the figure, if it does not."""
    if value in spec.excludes.get(field, ()):
        return "not defined there"
    return fixed_keys(spec).get(field)


def notices_of(name: str, general: Mapping[str, Any], specific: list[dict[str, Any]]) -> Iterator[Notice]:
    """What becomes of the scenario keys at a file's top level, and in the blocks for a figure."""
    spec = FIGURES[name]
    own, pinned = expand_shorthands(spec.settings), expand_shorthands(spec.pinned)
    in_blocks = {key: value for layer in specific for key, value in expand_shorthands(layer).items()}
    defining = {*pinned, *spec.compares} if name.startswith("ext") else set()

    def outcome(field: str, value: Any, is_general: bool) -> tuple[str, str, bool] | None:
        """The last three fields of a notice."""
        reason = obstacle(spec, field, value)
        if is_general and not reason and in_blocks.get(field, value) != value:
            reason = "set again in the figure's own block"
        if not reason and own.get(field, value) != value and is_general:
            return f"it replaces the figure's own {own[field]}", "also applies to", False
        if not reason:
            return ("", _ACTED, False) if is_general else None
        # Asking for a pinned value, or spelling a default out at the top level, asks for no change.
        is_idle = value == pinned[field] if field in pinned else is_general and value == _DEFAULTS[field]
        return None if is_idle else (reason, _IGNORED, is_general and field in defining)

    for layer in (general, *specific):
        for key, given in layer.items():
            setting = f"{key} = {written(given)}"
            outcomes = {
                field: outcome(field, value, layer is general) for field, value in spread(key, given).items()
            }
            is_uniform = len(set(outcomes.values())) == 1
            for field, found in outcomes.items():
                if found:
                    yield Notice(setting if is_uniform else f"{field} (from {setting})", name, *found)
