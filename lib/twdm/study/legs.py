"""The names of a network's legs, and every directed leg from those that a user gives."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from twdm.arrays import Complex
from twdm.files.numbers import finite_complex
from twdm.scenario import unknown_key
from twdm.scenario.placement import ALICE, BOB, EVE, RIS1, RIS2
from twdm.study.leg_shapes import Leg, fitted, sizes_of

_STEMS = {ALICE: "alice", BOB: "bob", EVE: "eve", RIS1: "ris1", RIS2: "ris2"}


def name_of(leg: Leg) -> str:
    """``alice_ris1`` for the leg from Alice to RIS-1."""
    return "_".join(_STEMS[node] for node in leg)


def reverse_of(leg: Leg) -> Leg:
    return leg[1], leg[0]


#: The nine legs.
FORWARD: tuple[Leg, ...] = (
    (ALICE, BOB),
    (ALICE, EVE),
    (BOB, EVE),
    *(leg for surface in (RIS1, RIS2) for leg in ((ALICE, surface), (surface, BOB), (surface, EVE))),
)
#: Eve sends nothing, so her legs have no reverse.
REVERSE = tuple(reverse_of(leg) for leg in FORWARD if EVE not in leg)
LEGS = {name_of(leg): leg for leg in FORWARD + REVERSE}


def leg_named(name: str) -> Leg:
    """The leg of this name, or a ``ValueError`` with the nearest one."""
    if name not in LEGS:
        raise ValueError(f"{unknown_key(name, LEGS).replace('key', 'leg', 1)} The legs are {', '.join(LEGS)}")
    return LEGS[name]


def missing(given: Mapping[Leg, Any]) -> list[Leg]:
    """The legs that must still be given, as a matrix or as ``None``."""
    nodes = _nodes(given)
    return [
        leg
        for leg in FORWARD
        if nodes >= set(leg) and leg not in given and given.get(reverse_of(leg)) is None
    ]


def completed(
    given: Mapping[Leg, Any], labels: Mapping[Leg, str], draws_axis: int | None, usual_axis: int
) -> dict[Leg, Complex]:
    """Every directed leg between the nodes present. ``labels`` name the given ones in messages."""
    if draws_axis is not None and (not isinstance(draws_axis, int | np.integer) or not -3 <= draws_axis < 3):
        raise ValueError(f"draws_axis: {draws_axis!r} is not allowed; give 0 (first), 1 or -1 (last)")
    given = {leg: None if value is None else _array(labels[leg], value) for leg, value in given.items()}
    if lacking := missing(given):
        raise ValueError(why_needed(lacking))
    nodes = _nodes(given)
    arrays = {leg: array for leg, array in given.items() if array is not None and nodes >= set(leg)}
    for leg, array in arrays.items():
        if not array.size:
            raise ValueError(f"{labels[leg]} is empty; give None for a leg that carries nothing")
    matrices = fitted(arrays, labels, draws_axis, usual_axis)

    sizes = {EVE: 1}
    for leg, matrix in matrices.items():
        sizes |= sizes_of(leg, matrix)
    for node in sorted(nodes - set(sizes)):
        raise ValueError(f"every leg of {node} is None, so nothing tells the number of antennas there")
    zeros = {
        leg: np.zeros((sizes[leg[1]], sizes[leg[0]]), complex)
        for leg in given
        if leg not in matrices and nodes >= set(leg)
    }
    known = matrices | zeros
    return {
        leg: known[leg] if leg in known else known[reverse_of(leg)].mT
        for leg in LEGS.values()
        if nodes >= set(leg)
    }


def why_needed(lacking: list[Leg]) -> str:
    """The message for legs that were left out."""
    names = [name_of(leg) for leg in lacking]
    if all(EVE in leg for leg in lacking):
        reason = "A forgotten leg of Eve's would overstate the secrecy"
    elif (ALICE, BOB) in lacking:
        reason = "The legs between Alice, Bob and Eve are always needed"
    else:
        reason = "A surface needs all three of its legs, or none"
    return (
        f"{', '.join(names)} {'is' if len(names) == 1 else 'are'} missing. "
        f"{reason}; write {names[0]}=None if that leg carries nothing"
    )


def _nodes(given: Mapping[Leg, Any]) -> set[str]:
    filled = [leg for leg, value in given.items() if value is not None and np.size(value)]
    return {ALICE, BOB, EVE}.union(*filled)


def _array(label: str, value: Any) -> Complex:
    array = finite_complex(label, value)
    if array.ndim > 3:
        raise ValueError(
            f"{label} has {array.ndim} axes; a leg has [receiver, transmitter], and one more for any draws"
        )
    return array
