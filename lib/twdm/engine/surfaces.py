"""The surfaces' phases, and the one number that a surface contributes to a path.

That number is the response h(u_out)ᴴ Θ h(u_in) = (1/M) Σ_m exp(jφ_m + j2π·turn·c_m), where
turn = u_out − u_in and c_m is the element's offset from the centre. Its modulus is at most one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from twdm.arrays import Array, Complex, Real, stack, unstack
from twdm.engine.steering import dirichlet, offsets
from twdm.scenario.geometry import Layout
from twdm.scenario.placement import ALICE, BOB, RIS1, RIS2

# Random phases come in tiles of trials × elements, each from its own stream of the seed. The two sizes are
# part of what a seed means: changing either changes every draw.
TRIALS_PER_TILE = 256
_ELEMENTS_PER_TILE = 128

_MAX_TERMS = 2**18
_ELEMENTS_PER_SUM = 2**14


class Surface(Protocol):
    """A surface whose phases are set."""

    def responses(self, turns: Sequence[Real]) -> list[Array]:
        """The response ``[...]`` to each turn ``[...]``."""

    def reflection(self) -> Complex:
        """The diagonal of Θ ``[M]``, for one scenario (and the first trial)."""


@dataclass(frozen=True)
class GpgSurface:
    """GPG phases, φ_m = −arg(e^{jθ1(m)} + e^{jθ2(m)}).

    Both directions make the same turn, so θ1 = θ2 = 2π·aligned_turn·c_m: the response is a Dirichlet kernel.
    """

    elements: Array
    aligned_turn: Real

    def responses(self, turns: Sequence[Real]) -> list[Array]:
        return [dirichlet(self.elements, turn - self.aligned_turn) for turn in turns]

    def reflection(self) -> Complex:
        return _phasor(-self.aligned_turn * offsets(int(self.elements)))


@dataclass(frozen=True)
class QuantisedGpgSurface:
    """GPG phases rounded to the nearest multiple of 2π/2^bits."""

    elements: Array
    aligned_turn: Real
    bits: int

    def responses(self, turns: Sequence[Real]) -> list[Array]:
        table = stack([self.elements, self.aligned_turn, *turns])
        rows = table.reshape(-1, table.shape[-1])
        sums = np.zeros((len(rows), len(turns)))
        for count in np.unique(rows[:, 0]):
            members = np.flatnonzero(rows[:, 0] == count)
            for places in np.array_split(offsets(int(count)), 1 + int(count) // _ELEMENTS_PER_SUM):
                for part in np.array_split(members, 1 + len(members) * len(places) // _MAX_TERMS):
                    cycles = quantise(-rows[part, 1:2, None] * places, self.bits)
                    # The phases are odd about the centre, so the sines cancel.
                    sums[part] += np.cos(2 * np.pi * (cycles + rows[part, 2:, None] * places)).sum(axis=-1)
        return unstack((sums / rows[:, :1]).reshape(*table.shape[:-1], len(turns)))

    def reflection(self) -> Complex:
        return _phasor(quantise(-self.aligned_turn * offsets(int(self.elements)), self.bits))


@dataclass(frozen=True)
class RandomSurface:
    """Independent phases, uniform on [0, 2π), for ``trials`` draws of one tile of trials.

    The trials run along the last batch axis, which must have length one (or be absent) in the turns.
    A draw depends only on the seed, the surface, the trial and the element, so scenarios share their draws.
    """

    elements: Array
    seed: int
    number: int
    tile: int
    trials: int
    bits: int | None

    def responses(self, turns: Sequence[Real]) -> list[Array]:
        table = stack([self.elements, *turns])
        rows = table.reshape(-1, table.shape[-1])
        sums = np.zeros((len(rows), len(turns), self.trials), dtype=complex)
        for start in range(0, int(np.max(self.elements)), _ELEMENTS_PER_TILE):
            active = rows[:, 0] > start
            count, turn = rows[active, :1, None], rows[active, 1:, None]
            index = start + np.arange(_ELEMENTS_PER_TILE)
            conjugate_terms = _phasor(-turn * (index - (count - 1) / 2)) * (index < count)
            # One dot product per pair: unlike a matrix product, its rounding is the same in any batch.
            sums[active] += np.vecdot(conjugate_terms[:, :, None, :], self._draws(start, self.trials))
        sums /= rows[:, :1, None]
        return [sums[:, k].reshape(*table.shape[:-2], self.trials) for k in range(len(turns))]

    def reflection(self) -> Complex:
        count = int(self.elements)
        return np.concatenate([self._draws(start, 1)[0] for start in range(0, count, _ELEMENTS_PER_TILE)])[
            :count
        ]

    def _draws(self, start: int, trials: int) -> Complex:
        stream = np.random.SeedSequence(self.seed, spawn_key=(self.number, self.tile, start))
        cycles = np.random.default_rng(stream).random((trials, _ELEMENTS_PER_TILE))
        return _phasor(cycles if self.bits is None else quantise(cycles, self.bits))


def quantise(cycles: Real, bits: int) -> Real:
    """Phases, in cycles, rounded to the nearest of 2^bits equally spaced levels."""
    rounded: Real = np.rint(cycles * 2.0**bits) / 2.0**bits
    return rounded


def configure(layout: Layout, tile: int = 0, trials: int = 1) -> dict[str, Surface]:
    """Each present surface, set as the scenario asks. ``tile`` and ``trials`` select the random draws."""
    batch = layout.batch
    bits = batch["phase_bits"]

    def surface(name: str) -> Surface:
        elements = batch.elements(name)
        if batch["phases"] == "random":
            return RandomSurface(elements, batch["seed"], (RIS1, RIS2).index(name), tile, trials, bits)
        turn = layout.turn(ALICE, name, BOB)
        return GpgSurface(elements, turn) if bits is None else QuantisedGpgSurface(elements, turn, bits)

    return {name: surface(name) for name in batch.surfaces}


def _phasor(cycles: Real) -> Complex:
    phasor: Complex = np.exp(2j * np.pi * cycles)
    return phasor
