"""The matrices of a network, from a scenario, from a user's arrays or from a file."""

from collections.abc import Iterator, Mapping
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike

from twdm.arrays import Complex
from twdm.scenario.placement import ALICE, BOB, EVE, RIS1, RIS2
from twdm.study.leg_shapes import Leg
from twdm.study.legs import LEGS, completed, leg_named


class Channels(Mapping[Leg, Complex]):
    """The channel matrices between Alice, Bob, Eve and up to two surfaces.

    A leg is named ``start_end``, as a keyword and as an attribute. It is ``[receiver, transmitter]``, in
    amplitude gains with the path loss included. The nine legs are ``alice_bob``, ``alice_eve``, ``bob_eve``,
    and ``alice_ris1``, ``ris1_bob``, ``ris1_eve`` with their RIS-2 twins. A reverse leg (``bob_alice``,
    ``bob_ris1``, ``ris1_alice`` and so on) is the plain transpose, unless it is given.

    ``None`` is a leg that carries nothing. A leg is never left out in silence, except that a surface with no
    legs is absent. It then has no elements: its legs read as empty matrices, whose product is zero.

    A leg with three axes holds many draws, along the first axis unless ``draws_axis`` says otherwise. A leg
    with two is shared by all draws. The matrices are copied, and cannot be changed.
    """

    __slots__ = ("_legs",)
    _legs: dict[Leg, Complex]

    def __init__(self, *, draws_axis: int | None = None, **legs: ArrayLike | None) -> None:
        given = {leg_named(name): value for name, value in legs.items()}
        self._hold(completed(given, dict(zip(given, legs, strict=True)), draws_axis, usual_axis=0))

    @classmethod
    def from_legs(cls, legs: Mapping[Leg, Complex]) -> Self:
        """Wrap every directed leg, by (start, end), with no check and no copy."""
        channels = cls.__new__(cls)
        channels._hold(legs)
        return channels

    @property
    def draws(self) -> int | None:
        """The number of draws, or ``None`` if every leg is one matrix."""
        return next((len(matrix) for matrix in self._legs.values() if matrix.ndim == 3), None)

    def draw(self, index: int | slice) -> Self:
        """One of the draws, or a slice of them."""
        return self.from_legs(
            {leg: matrix[index] if matrix.ndim == 3 else matrix for leg, matrix in self._legs.items()}
        )

    @property
    def surfaces(self) -> tuple[str, ...]:
        """The surfaces that are present."""
        return tuple(surface for surface in (RIS1, RIS2) if (ALICE, surface) in self._legs)

    @property
    def sizes(self) -> dict[str, int]:
        """The antennas of each node, and the elements of each surface that is present."""
        heard = {node: self._legs[ALICE, node].shape[-2] for node in (BOB, EVE, *self.surfaces)}
        return {ALICE: self._legs[ALICE, BOB].shape[-1], **heard}

    def __getitem__(self, leg: Leg) -> Complex:
        return self._legs[leg]

    def __iter__(self) -> Iterator[Leg]:
        return iter(self._legs)

    def __len__(self) -> int:
        return len(self._legs)

    def __getattr__(self, name: str) -> Complex:
        if name not in LEGS:
            raise AttributeError(f"Channels has no attribute {name!r}; its legs are {', '.join(LEGS)}")
        start, end = leg = LEGS[name]
        if leg in self._legs:
            return self._legs[leg]
        return np.zeros((self.sizes.get(end, 0), self.sizes.get(start, 0)), complex)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"Channels cannot be changed; make new ones with the {name} that you want")

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *LEGS]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Channels):
            return NotImplemented
        return self.keys() == other.keys() and all(np.array_equal(self[leg], other[leg]) for leg in self)

    def __reduce__(self) -> tuple[Any, ...]:
        return self.from_legs, (self._legs,)

    def __repr__(self) -> str:
        sizes = ", ".join(f"{node} {size}" for node, size in self.sizes.items())
        return f"<Channels: {sizes}{'' if self.draws is None else f'; {self.draws} draws'}>"

    def _hold(self, legs: Mapping[Leg, Complex]) -> None:
        views = {leg: np.asarray(matrix, complex).view() for leg, matrix in legs.items()}
        for view in views.values():
            view.flags.writeable = False
        object.__setattr__(self, "_legs", views)
