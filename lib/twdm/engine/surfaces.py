"""The surfaces' phases, and the one number that a surface contributes to a path.

That number is the response h(u_out)ᴴ Θ h(u_in) = (1/M) Σ_m exp(jφ_m + j2π·turn·c_m), where
turn = u_out − u_in and c_m is the element's offset from the centre. Its modulus is at most one.
A panel's rows all meet a wave in the plane alike, so under GPG its response is that of one row.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from twdm.arrays import Array, Complex, Real, stack, unstack
from twdm.engine.steering import dirichlet
from twdm.scenario.draws import ELEMENTS_PER_TILE, phase_tile
from twdm.scenario.geometry import Layout, offsets
from twdm.scenario.placement import ALICE, BOB, RIS1, RIS2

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

    columns: Array
    aligned_turn: Real
    rows: int = 1

    def responses(self, turns: Sequence[Real]) -> list[Array]:
        return [dirichlet(self.columns, turn - self.aligned_turn) for turn in turns]

    def reflection(self) -> Complex:
        return _phasor(-self.aligned_turn * offsets(int(self.columns) * self.rows, self.rows))


@dataclass(frozen=True)
class QuantisedGpgSurface:
    """GPG phases, rounded to multiples of 2π/2^bits if ``bits`` is given, and summed element by element."""

    columns: Array
    aligned_turn: Real
    bits: int | None
    rows: int = 1

    def responses(self, turns: Sequence[Real]) -> list[Array]:
        table = stack([self.columns, self.aligned_turn, *turns])
        cases = table.reshape(-1, table.shape[-1])
        sums = np.zeros((len(cases), len(turns)), dtype=self._term(np.zeros(0)).dtype)
        for count in np.unique(cases[:, 0]):
            members = np.flatnonzero(cases[:, 0] == count)
            for places in np.array_split(offsets(int(count)), 1 + int(count) // _ELEMENTS_PER_SUM):
                for part in np.array_split(members, 1 + len(members) * len(places) // _MAX_TERMS):
                    cycles = self._rounded(cases[part, 1:2, None] * places)
                    sums[part] += self._term(cycles + cases[part, 2:, None] * places).sum(axis=-1)
        return unstack((sums / cases[:, :1]).reshape(*table.shape[:-1], len(turns)))

    def reflection(self) -> Complex:
        return _phasor(self._rounded(self.aligned_turn * offsets(int(self.columns) * self.rows, self.rows)))

    def _rounded(self, theta1: Real) -> Real:
        return self._phases(theta1) if self.bits is None else quantise(self._phases(theta1), self.bits)

    def _phases(self, theta1: Real) -> Real:
        """φ for θ1, both in cycles."""
        return -theta1

    def _term(self, cycles: Real) -> Array:
        # The phases are odd about the centre, so the sines cancel.
        return np.cos(2 * np.pi * cycles)


@dataclass(frozen=True)
class OpposedGpgSurface(QuantisedGpgSurface):
    """GPG where a link has one angle for both directions, so that θ2 = −θ1."""

    #: l2/l1, or None for the half angle of (31) as printed.
    weight: float | None = 1.0

    def _phases(self, theta1: Real) -> Real:
        if self.weight is None:
            return -(theta1 + np.abs(theta1))
        phasor = _phasor(theta1)
        return -np.angle(phasor + self.weight * phasor.conj()) / (2 * np.pi)

    def _term(self, cycles: Real) -> Array:
        return _phasor(cycles)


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
    rows: int = 1

    def responses(self, turns: Sequence[Real]) -> list[Array]:
        table = stack([self.elements, *turns])
        rows = table.reshape(-1, table.shape[-1])
        sums = np.zeros((len(rows), len(turns), self.trials), dtype=complex)
        for start in range(0, int(np.max(self.elements)), ELEMENTS_PER_TILE):
            active = rows[:, 0] > start
            count, turn = rows[active, :1, None], rows[active, 1:, None]
            index = start + np.arange(ELEMENTS_PER_TILE)
            columns = count // self.rows
            conjugate_terms = _phasor(-turn * (index % columns - (columns - 1) / 2)) * (index < count)
            # One dot product per pair: unlike a matrix product, its rounding is the same in any batch.
            sums[active] += np.vecdot(conjugate_terms[:, :, None, :], self._draws(start, self.trials))
        sums /= rows[:, :1, None]
        return [sums[:, k].reshape(*table.shape[:-2], self.trials) for k in range(len(turns))]

    def reflection(self) -> Complex:
        count = int(self.elements)
        return np.concatenate([self._draws(start, 1)[0] for start in range(0, count, ELEMENTS_PER_TILE)])[
            :count
        ]

    def _draws(self, start: int, trials: int) -> Complex:
        cycles = phase_tile(self.seed, self.number, self.tile, start, trials)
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
        columns, rows = batch.columns(name), batch.rows(name)
        if batch["phases"] == "random":
            number = (RIS1, RIS2).index(name)
            return RandomSurface(batch.elements(name), batch["seed"], number, tile, trials, bits, rows)
        turn = layout.turn(ALICE, name, BOB)
        if batch["link_angles"] == "line":
            weight = None if batch["gpg_rule"] == "printed" else batch["gpg_weight"]
            return OpposedGpgSurface(columns, turn, bits, rows, weight)
        return (
            GpgSurface(columns, turn, rows)
            if bits is None
            else QuantisedGpgSurface(columns, turn, bits, rows)
        )

    return {name: surface(name) for name in batch.surfaces}


def _phasor(cycles: Real) -> Complex:
    phasor: Complex = np.exp(2j * np.pi * cycles)
    return phasor
