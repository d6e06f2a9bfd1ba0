"""A batch of scenarios, in the linear units that the numerical stages use."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from twdm.arrays import Array, Real
from twdm.scenario import Scenario
from twdm.scenario.placement import ALICE, ASSUMED_EVE, BOB, EVE, SURFACES, standing_surfaces
from twdm.scenario.units import db_to_ratio, dbm_to_watts

PARTNER = {ALICE: BOB, BOB: ALICE}

#: These select code or random draws.
PER_BATCH = (
    "trials",
    "seed",
    "phase_bits",
    "gpg_weight",
    "ris_rows",
    "carrier_ghz",
    "rician_k_db",
    "csi_error_db",
)

_ONE = np.ones(())
_STEMS = {ALICE: "alice", BOB: "bob", EVE: "eve", ASSUMED_EVE: "eve"}


@dataclass(frozen=True)
class Batch:
    """Every scenario key. Numbers may be arrays that broadcast to the batch shape ``[...]``.

    The choices and the keys in ``PER_BATCH`` are one value for the whole batch.
    """

    values: Mapping[str, Any]

    @classmethod
    def of(cls, scenario: Scenario | Self, **arrays: Any) -> Self:
        """A scenario or a batch, with some fields replaced by values or arrays, which are not validated."""
        if isinstance(scenario, Scenario):
            return cls({**vars(scenario), **arrays})
        return cls({**scenario.values, **arrays}) if arrays else scenario

    def as_assumed(self) -> Self:
        """The batch with Eve where Alice and Bob believe her to be."""
        error = self["eve_angle_error_deg"]
        if not np.any(error):
            return self
        return self.of(self, angle_eve_deg=self["angle_eve_deg"] + error, eve_angle_error_deg=0.0)

    def scenario_at(self, point: int) -> Scenario:
        """One scenario of a batch whose arrays run over points. Keys at their defaults are left unset."""
        values = {
            key: np.ravel(value)[point] if np.ndim(value) else value for key, value in self.values.items()
        }
        fields = Scenario.model_fields
        return Scenario(**{key: value for key, value in values.items() if value != fields[key].default})

    def take(self, index: Any) -> Self:
        """The batch with each of its arrays indexed."""
        return self.of(self, **{key: value[index] for key, value in self.values.items() if np.ndim(value)})

    def __getitem__(self, key: str) -> Any:
        return self.values[key]

    @property
    def surfaces(self) -> tuple[str, ...]:
        """The surfaces that are present."""
        return SURFACES[self["surfaces"]]

    @property
    def standing_surfaces(self) -> tuple[str, ...]:
        """Those, and any that only have Θ = 0."""
        return standing_surfaces(self.values)

    @property
    def is_plane_wave(self) -> bool:
        """Whether the legs are the paper's: far field, and line of sight alone."""
        return self["carrier_ghz"] is None and self["rician_k_db"] is None

    @property
    def is_random(self) -> bool:
        """Whether results are means over ``trials`` draws."""
        has_random_legs = self["rician_k_db"] is not None or self["csi_error_db"] is not None
        return has_random_legs or (self["phases"] == "random" and bool(self.surfaces))

    def rows(self, node: str) -> int:
        """The rows that a node's elements are stacked in."""
        return 1 if node in _STEMS else int(self["ris_rows"])

    def columns(self, node: str) -> Array:
        """The elements in one row. Seen from the plane of the nodes, all rows are alike."""
        return self.elements(node) // self.rows(node)

    def elements(self, node: str) -> Array:
        """The number of antennas or reflecting elements at a node."""
        return np.asarray(self[f"antennas_{_STEMS[node]}" if node in _STEMS else "ris_elements"])

    def array_gain(self, node: str) -> Array:
        """G: the node's element count where ``array_gain`` includes it, otherwise one."""
        included = self["array_gain"] == "all" or (self["array_gain"] == "ris" and node not in _STEMS)
        gain: Array = (self.elements(node) if included else _ONE).astype(float)[()]
        return gain

    def power(self, node: str) -> Real:
        """Alice's or Bob's transmit power in watts."""
        return dbm_to_watts(self[f"power_{_STEMS[node]}_dbm"])

    def beta(self, node: str) -> Real:
        """The share of Alice's or Bob's power that the scenario gives to the message."""
        return np.asarray(self[f"beta_{_STEMS[node]}"], dtype=float)[()]

    def noise(self, node: str) -> Real:
        """Noise per antenna in watts: σ², plus the residual self-interference ρP at Alice and Bob."""
        thermal = dbm_to_watts(self[f"noise_{_STEMS[node]}_dbm"])
        if node not in PARTNER or self["self_interference_db"] is None:
            return thermal
        return thermal + db_to_ratio(self["self_interference_db"]) * self.power(node)
