"""Surfaces whose phases depart from GPG by a designed offset.

Up to 1024 elements, each has its own offset. On a larger surface, elements that reach Eve with nearly the
same two phases (one from Alice, one from Bob) share an offset, so that the search costs the same for any M.
A panel with rows of up to 1024 elements is grouped by column, with as many rows kept apart as fit.
The responses stay exact sums over all the elements.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from twdm.arrays import Array, Complex, Real
from twdm.engine.surfaces import quantise
from twdm.multistream.problem import routes
from twdm.scenario.geometry import Layout

_BINS = 32
_ELEMENTS_PER_SUM = 2**16


@dataclass(frozen=True)
class Grouping:
    """Which elements of one surface share an offset."""

    elements: int
    #: The turn of each of the surface's three responses ``[3]``. GPG aligns the first.
    turns: Real
    rows: int = 1

    @classmethod
    def of(cls, layout: Layout, name: str) -> Self:
        turns = [layout.turn(start, name, end) for start, end in routes(layout.assumed_eve)]
        return cls(int(layout.batch.elements(name)), np.array(turns), layout.batch.rows(name))

    def chunks(self) -> Iterator[tuple[Real, NDArray[np.intp]]]:
        """Each element's place from the centre, and its group, a bounded number of elements at a time."""
        drift, columns = self.turns[1:] - self.turns[0], self.elements // self.rows
        # A phase that runs through less than a cycle along the surface is stretched to fill the bins.
        rates = np.maximum(np.abs(drift - np.rint(drift)), 1 / columns)
        for start in range(0, self.elements, _ELEMENTS_PER_SUM):
            index = np.arange(start, min(start + _ELEMENTS_PER_SUM, self.elements))
            column = index % columns
            if columns > _BINS**2:
                first, second = (rates[:, None] * _BINS * column).astype(np.intp) % _BINS
                groups = first * _BINS + second
            else:
                groups = index % (_BINS**2 // columns * columns)
            yield column.astype(float) - (columns - 1) / 2, groups

    def shares(self) -> Complex:
        """Each group's part of the responses under GPG ``[3, groups]``: z = shares·exp(j·offsets)."""
        count = min(self.elements, _BINS**2)
        sums = np.zeros((3, count), dtype=complex)
        for places, groups in self.chunks():
            sums[0] += np.bincount(groups, minlength=count)
            for row, turn in zip(sums[1:], self.turns[1:], strict=True):
                np.add.at(row, groups, np.exp(2j * np.pi * (turn - self.turns[0]) * places))
        sums /= self.elements
        return sums


@dataclass(frozen=True)
class TunedSurface:
    """GPG phases plus an offset in radians for each group, rounded to ``bits`` if given."""

    grouping: Grouping
    offsets: Real
    bits: int | None

    def responses(self, turns: Sequence[Real]) -> list[Array]:
        sums = np.zeros(len(turns), dtype=complex)
        for places, cycles in self._cycles():
            sums += np.exp(2j * np.pi * (cycles + np.outer(turns, places))).sum(axis=-1)
        return list(sums / self.grouping.elements)

    def reflection(self) -> Complex:
        return np.concatenate([np.exp(2j * np.pi * cycles) for _, cycles in self._cycles()])

    def _cycles(self) -> Iterator[tuple[Real, Real]]:
        for places, groups in self.grouping.chunks():
            cycles = self.offsets[groups] / (2 * np.pi) - self.grouping.turns[0] * places
            yield places, cycles if self.bits is None else quantise(cycles, self.bits)
