"""A race of several starts, and the rounding of the winner's phases."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from operator import attrgetter

import numpy as np

from twdm.arrays import Real
from twdm.engine.surfaces import quantise
from twdm.multistream.general.ascent import climb
from twdm.multistream.general.links import Legs, Links
from twdm.multistream.general.objective import Point
from twdm.multistream.general.starts import design_of, fresh, loosened, point_of
from twdm.scenario.outcome import Design

# Each round of the race: the starts that run in it, their steps, and the gain in nats that ends a climb.
_ROUNDS = ((10, 20, 1e-2), (3, 40, 3e-3), (1, 600, 1e-4))
# The share of the phases that is still free after each round of rounding.
_STILL_FREE = (1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 64)
# The SNR of a faint Eve, and the most stages by which she grows.
_FAINT, _STAGES = 10.0, 8
# The steps, and the gain that ends them, after Eve has grown or some phases have been rounded.
_ADJUSTMENT = (15, 1e-2)
_MARGIN = attrgetter("margin")


def design(
    legs: Legs,
    power: Mapping[str, float],
    noise: Mapping[str, float],
    bits: int | None = None,
    starts: Iterable[Design] = (),
) -> Design:
    """Precoders, jamming and phases at a local maximum of R_a + R_b − R_e, for log-det receivers.

    ``legs`` maps (start, end) to a matrix ``[receiver, transmitter]`` with the path loss included: from Alice
    and Bob to each other, to Eve and to each surface present, and from each of those to all three. ``power``
    and ``noise`` are each node's, in watts. The phases are multiples of 2π/2^bits, if ``bits`` is given. An
    absent surface gets an empty reflection.

    The problem is not concave, so fixed starts are raced by L-BFGS, and the same input gives the same design.
    The best of ``starts`` joins the race, and the result is never below any of them that is feasible.
    """
    links = Links.of(legs, power, noise)
    given = [_on_grid(point_of(each, links), bits) for each in starts]
    given = sorted(given, key=_MARGIN)[-1:]
    # Neither way to meet Eve always wins, so the starts take turns.
    points = [
        *map(loosened, given),
        *(each if k % 2 else _eased(each) for k, each in enumerate(fresh(links))),
    ]
    for runners, steps, tolerance in _ROUNDS:
        points = sorted(
            (climb(each, steps, tolerance) for each in points[:runners]), key=_MARGIN, reverse=True
        )
    best = points[0] if bits is None or not links.reflectors else _rounded(points[0], bits)
    return design_of(max([best, *given], key=_MARGIN))


def _eased(point: Point) -> Point:
    """Climb against a faint Eve, and let her grow about 10 dB at a time.

    Against a strong Eve a leaking stream dies at once. Against a faint one it lives on while the phases and
    the jamming learn to hide it, which at high SNR can be worth many bits.
    """
    links = point.links
    excess = np.linalg.norm(links.channels(np.exp(1j * point.phases))[-1]) ** 2 / _FAINT
    stages = min(round(np.log10(max(excess, 1))), _STAGES)
    for stage in range(stages):
        point = climb(replace(point, links=links.muffled(excess ** (stage / stages - 1))), *_ADJUSTMENT)
    return replace(point, links=links)


def _rounded(point: Point, bits: int) -> Point:
    """Round the phases nearest to a level first, so that the others can mend the nulls which that spoils."""
    for share in _STILL_FREE:
        levels = _levels(point.phases, bits)
        distance = np.abs(point.phases - levels)
        free = point.free * (distance > np.quantile(distance, 1 - share))
        point = climb(replace(point, phases=np.where(free, point.phases, levels), free=free), *_ADJUSTMENT)
    return climb(replace(_on_grid(point, bits), free=0 * point.free), *_ROUNDS[-1][1:])


def _on_grid(point: Point, bits: int | None) -> Point:
    return point if bits is None else replace(point, phases=_levels(point.phases, bits))


def _levels(phases: Real, bits: int) -> Real:
    return 2 * np.pi * quantise(phases / (2 * np.pi), bits)
