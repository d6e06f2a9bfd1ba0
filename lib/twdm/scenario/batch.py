"""A batch of scenarios, in the linear units that the numerical stages use."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from twdm.arrays import Array, Real
from twdm.scenario import Scenario
from twdm.scenario.placement import ALICE, ASSUMED_EVE, BOB, EVE, SURFACES
from twdm.scenario.units import db_to_ratio, dbm_to_watts

PARTNER = {ALICE: BOB, BOB: ALICE}

_STEMS = {ALICE: "alice", BOB: "bob", EVE: "eve", ASSUMED_EVE: "eve"}


@dataclass(frozen=True)
class Batch:
    """Every scenario key. Numbers may be arrays that broadcast to the batch shape ``[...]``.

    The choices, ``trials``, ``seed`` and ``phase_bits`` are one value for the whole batch.
    """

    values: Mapping[str, Any]

    @classmethod
    def of(cls, scenario: Scenario, **arrays: Any) -> Self:
        """A scenario, with any of its numeric fields replaced by arrays. These are not validated."""
        return cls({**dict(scenario), **arrays})

    def scenario_at(self, point: int) -> Scenario:
        """One scenario of a batch whose arrays have the shape ``[points]``."""
        values = {key: value[point] if np.ndim(value) else value for key, value in self.values.items()}
        if values["self_interference_db"] == -np.inf:
            values["self_interference_db"] = None
        return Scenario(**values)

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    @property
    def surfaces(self) -> tuple[str, ...]:
        """The surfaces that are present."""
        return SURFACES[self["surfaces"]]

    def elements(self, node: str) -> Array:
        """The number of antennas or reflecting elements at a node."""
        return np.asarray(self[f"antennas_{_STEMS[node]}" if node in _STEMS else "ris_elements"])

    def array_gain(self, node: str) -> Array:
        """G: the node's element count where ``array_gain`` includes it, otherwise one."""
        included = self["array_gain"] == "all" or (self["array_gain"] == "ris" and node not in _STEMS)
        return self.elements(node) if included else np.ones(())

    def power(self, node: str) -> Real:
        """Alice's or Bob's transmit power in watts."""
        return dbm_to_watts(self[f"power_{_STEMS[node]}_dbm"])

    def beta(self, node: str) -> Real:
        """The share of Alice's or Bob's power that the scenario gives to the message."""
        return np.asarray(self[f"beta_{_STEMS[node]}"], dtype=float)

    def noise(self, node: str) -> Real:
        """Noise per antenna in watts: σ², plus the residual self-interference ρP at Alice and Bob."""
        thermal = dbm_to_watts(self[f"noise_{_STEMS[node]}_dbm"])
        if node not in PARTNER or self["self_interference_db"] is None:
            return thermal
        return thermal + db_to_ratio(self["self_interference_db"]) * self.power(node)
