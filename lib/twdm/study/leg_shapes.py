"""The one way in which some arrays fit together as the legs of a network, or the reason why they do not."""

from collections.abc import Callable, Iterator, Mapping
from itertools import chain, combinations

import numpy as np

from twdm.arrays import Complex
from twdm.files.formats import shape_text
from twdm.files.reading import Given

#: The node that sends, and the node that receives.
Leg = tuple[str, str]
#: For each leg, the matrices ``[receiver, transmitter]``, with any draws first, that it may be.
_Readings = Mapping[Leg, list[Complex]]

_DRAWS = "draws"


def fitted(given: Mapping[Leg, Given], draws_axis: int | None, usual_axis: int) -> dict[Leg, Complex]:
    """Each array as a matrix with any draws first. Axes of length one that were dropped are restored.

    Nothing is transposed unasked, since only the user knows whether a conjugate goes with it.
    """
    axis = usual_axis if draws_axis is None else draws_axis
    literal, squeezed = (_read(given, reading, axis) for reading in (_literal, _squeezed))
    if any(each.value.ndim == 3 for each in given.values()):
        either = {leg: _distinct(literal[leg] + squeezed[leg]) for leg in given}
        attempts = [chain(_fits(literal, {}), _fits(squeezed, {})), _fits(either, {})]
    else:
        attempts = [_fits(each, {}) for each in ([literal] if draws_axis is None else [squeezed, literal])]

    for fits in attempts:
        if (first := next(fits, None)) is None:
            continue
        for other in fits:
            for leg in (leg for leg in given if first[leg].shape != other[leg].shape):
                raise ValueError(
                    f"{_described(given[leg])}, and the other legs do not tell which end has one antenna, "
                    "if any; give it all its axes, those of length one included"
                )
        return first
    raise ValueError(f"{_clash(given, literal)}. {_cure(given, axis)}")


def sizes_of(leg: Leg, matrix: Complex) -> dict[str, int]:
    """The elements at both ends of a leg, and the number of its draws if it has any."""
    return dict(zip((*leg, _DRAWS), reversed(matrix.shape), strict=False))


def _read(
    given: Mapping[Leg, Given], reading: Callable[[Complex, int], list[Complex]], axis: int
) -> dict[Leg, list[Complex]]:
    return {
        leg: [matrix.mT if each.turned else matrix for matrix in reading(each.value, axis)]
        for leg, each in given.items()
    }


def _literal(array: Complex, axis: int) -> list[Complex]:
    if array.ndim < 2:
        return _distinct([array.reshape(1, -1), array.reshape(-1, 1)])
    return [np.moveaxis(array, axis, 0) if array.ndim == 3 else array]


def _squeezed(array: Complex, axis: int) -> list[Complex]:
    """What ``squeeze`` leaves of many draws of a vector or a scalar."""
    if array.ndim == 3 or array.size == 1:
        return _literal(array, axis)
    if array.size in array.shape:
        return [array.reshape(-1, 1, 1)]
    vectors = array if axis % 3 == 0 else array.T
    return [vectors[:, None, :], vectors[:, :, None]]


def _distinct(matrices: list[Complex]) -> list[Complex]:
    return list({matrix.shape: matrix for matrix in matrices}.values())


def _fits(readings: _Readings, known: Mapping[str, int]) -> Iterator[dict[Leg, Complex]]:
    """Every choice of one reading per leg that agrees on all sizes."""
    if not readings:
        yield {}
        return
    (leg, matrices), *others = readings.items()
    for matrix in matrices:
        sizes = sizes_of(leg, matrix)
        if all(known.get(name, size) == size for name, size in sizes.items()):
            yield from ({leg: matrix} | rest for rest in _fits(dict(others), {**known, **sizes}))


def _can_fit(readings: _Readings) -> bool:
    return next(_fits(readings, {}), None) is not None


def _described(given: Given) -> str:
    return (
        f"{given.label} is {shape_text(given.value.shape)}{' before its transpose' if given.turned else ''}"
    )


def _clash(given: Mapping[Leg, Given], readings: _Readings) -> str:
    """Name two legs that disagree."""
    for one, other in combinations(readings, 2):
        if not _can_fit({leg: readings[leg] for leg in (one, other)}):
            first, second = (sizes_of(leg, readings[leg][0]) for leg in (one, other))
            name = next(name for name in first if second.get(name, first[name]) != first[name])
            what = "the number of draws" if name == _DRAWS else f"the size of {name}"
            return (
                f"{_described(given[one])} and {_described(given[other])}, so they disagree on {what}: "
                f"{first[name]} against {second[name]}"
            )
    return f"the legs do not fit together: {', '.join(map(_described, given.values()))}"


def _cure(given: Mapping[Leg, Given], axis: int) -> str:
    """The smallest change that would fit: another axis of draws, or the fewest transposes."""
    for other in (0, -1):
        if _can_fit(_read(given, _literal, other)):
            return f"They would fit with the draws along another axis: draws_axis={other}"
    rule = "A leg is [receiver, transmitter]"
    literal = _read(given, _literal, axis)
    oblong = [leg for leg, (matrix, *_) in literal.items() if matrix.shape[-1] != matrix.shape[-2]]
    for turned in chain.from_iterable(combinations(oblong, count) for count in range(1, len(oblong) + 1)):
        if _can_fit(literal | {leg: [matrix.mT for matrix in literal[leg]] for leg in turned}):
            changes = [
                f"{given[leg].label} with no transpose"
                if given[leg].turned
                else f"the transpose of {given[leg].label}"
                for leg in turned
            ]
            return (
                f"{rule}; {' and '.join(changes)} would fit. "
                "After a variable's name in a file, ' is the conjugate transpose and .' the plain one"
            )
    return rule
