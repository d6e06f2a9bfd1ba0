"""The design problem in span coordinates, with every power measured against its budget or its noise.

Both transmitters share one precoder T ``[2, rows, columns]``: transmitter, coordinate and stream, with the
jamming first and then a message stream for each path. Each transmitter's part has unit norm. Its last row
feeds no antenna, and so holds any power that is better left unused.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from twdm.arrays import Complex, Real
from twdm.engine.channels import Network
from twdm.scenario import Scenario
from twdm.scenario.batch import PARTNER
from twdm.scenario.placement import ALICE, BOB


@dataclass(frozen=True)
class Problem:
    """The channels into Alice, Bob and Eve, as H = direct + Σ_k z_k·arrival_k·departure_kᵀ.

    z ``[Z]`` holds each surface's three responses: between Alice and Bob, Alice to Eve, and Bob to Eve.
    A channel takes both transmitters' coordinates, Alice's first, and includes √(P/σ²).
    """

    #: ``[3, K, 2·rows]``
    direct: Real
    #: ``[3, Z, K]``
    arrivals: Real
    #: ``[3, Z, 2·rows]``
    departures: Real
    #: The entries of the precoder that exist ``[2, rows, columns]``: one antenna has one coordinate.
    free: NDArray[np.bool_]
    #: The number of each transmitter's columns that carry artificial noise.
    jamming: int

    @classmethod
    def of(cls, network: Network, eve: str, jamming: int = 1) -> Self:
        """The problem against one Eve: the assumed one for a design, the true one for a verdict."""
        batch, leg, directions = network.batch, network.layout.leg, network.directions
        paths, size = 1 + len(batch.surfaces), len(directions[ALICE])
        direct = np.zeros((3, size, 2, size + 1))
        arrivals = np.zeros((3, paths - 1, 3, size))
        departures = np.zeros((3, paths - 1, 3, 2, size + 1))
        free = np.zeros((2, size + 1, jamming + paths), dtype=bool)
        for sender, start in enumerate(PARTNER):
            coordinates = min(int(batch.elements(start)), paths + 1)
            free[sender, :coordinates, : jamming + coordinates] = free[sender, -1, 0] = True
            for receiver, end, route in ((1 - sender, PARTNER[start], 0), (2, eve, 1 + sender)):
                level, incoming = np.sqrt(batch.power(start) / batch.noise(end)), directions[end]
                heard = len(incoming)
                direct[receiver, :heard, sender, :-1] = (
                    level * np.sqrt(leg(start, end).gain) * np.outer(incoming[start], directions[start][end])
                )
                for number, name in enumerate(batch.surfaces):
                    amplitude = level * np.sqrt(leg(start, name).gain * leg(name, end).gain)
                    arrivals[receiver, number, route, :heard] = amplitude * incoming[name]
                    departures[receiver, number, route, sender, :-1] = directions[start][name]
        count, width = 3 * (paths - 1), 2 * (size + 1)
        return cls(
            direct.reshape(3, size, width),
            arrivals.reshape(3, count, size),
            departures.reshape(3, count, width),
            free,
            jamming,
        )

    def widened(self) -> Self:
        """The same problem with one more jamming column, in front."""
        return replace(
            self, free=np.concatenate([self.free[..., :1], self.free], axis=-1), jamming=self.jamming + 1
        )

    def channels(self, responses: Complex) -> Complex:
        """H ``[..., 3, K, 2·rows]`` for responses z ``[..., Z]``."""
        reflected = (self.arrivals.mT * responses[..., None, None, :]) @ self.departures
        channels: Complex = self.direct + reflected
        return channels

    def matrix(self, precoder: Complex) -> Complex:
        """The precoder as one matrix ``[2·rows, 2·columns]``; Alice's and Bob's columns alternate."""
        _, rows, columns = self.free.shape
        blocks = np.zeros((2, rows, columns, 2), dtype=complex)
        blocks[0, ..., 0], blocks[1, ..., 1] = precoder
        return blocks.reshape(2 * rows, 2 * columns)

    @cached_property
    def entries(self) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.intp]]:
        """For each entry of ``precoder[free]``: its transmitter, row and column in :meth:`matrix`."""
        sender, row, column = np.nonzero(self.free)
        return sender, sender * self.free.shape[1] + row, 2 * column + sender


def departures_from_line_of_sight(scenario: Scenario) -> list[str]:
    """The settings under which the channels are not of this form, each as ``key=value``."""
    needed = {"carrier_ghz": None, "rician_k_db": None, "link_angles": "travel"}
    return [f"{key}={value!r}" for key, usual in needed.items() if (value := getattr(scenario, key)) != usual]


def responses_of(network: Network, eve: str) -> Complex:
    """z ``[Z]`` of a network whose surfaces are set."""
    values = [each[route] for each in network.responses.values() for route in routes(eve)]
    return np.array(values, dtype=complex)


def routes(eve: str) -> tuple[tuple[str, str], ...]:
    """The two ends of each of a surface's three responses."""
    return (ALICE, BOB), (ALICE, eve), (BOB, eve)
