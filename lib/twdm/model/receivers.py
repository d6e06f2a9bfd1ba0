"""The combiners ``[..., N]``: the matched filter of Max-SV, and ZF-MRC at Eve, Alice and Bob."""

from collections.abc import Mapping, Sequence

import numpy as np

from twdm.arrays import NULLED, VANISHING, Complex, Real, unit_phase
from twdm.model.algebra import frobenius, norm, unit

#: A vector for each source: the nodes that a receiver sees a path arrive from.
BySource = Mapping[str, Complex]


def matched_filter(channel: Complex, v: Complex) -> Complex:
    """The combiner along which the message Hv arrives."""
    return unit(np.matvec(channel, v))  # (37): under Max-SV this is U(:, 1)


def zero_forcing(arrivals: BySource) -> dict[str, Complex]:
    """A branch for each source: its steering vector, less its part along the rest."""
    branches = {}
    for source, h in arrivals.items():
        others = [other for name, other in arrivals.items() if name != source]
        if others:
            a = np.stack(np.broadcast_arrays(*others), axis=-1)  # (53), as columns
            inverse = np.linalg.pinv(a, rtol=VANISHING / 10)
            for _ in range(2):  # The second pass removes what rounding left.
                h = h - np.matvec(a, np.matvec(inverse, h))  # (54), (68), (73)
        # Nothing is left of a source that lies in the span of the others.
        branches[source] = h * (norm(h) > VANISHING)
    return branches


def zf_mrc(branches: BySource, signals: BySource) -> Complex:
    """The sum of the branches, each turned so that their signals add in phase."""
    combiner = np.zeros((), dtype=complex)
    for source, signal in signals.items():
        weight = unit_phase(np.vecdot(branches[source], signal))  # (57), (70)
        combiner = combiner + weight[..., None] * branches[source]  # (50), (67)
    return combiner


def arriving(
    paths: Mapping[str, BySource], beams: BySource, levels: Mapping[str, Real]
) -> dict[str, Complex]:
    """The messages that arrive from each source, as in (57). ``levels`` holds each sender's √(βP)."""
    signals: dict[str, Complex] = {}
    strongest: dict[str, Real] = {}
    for sender, terms in paths.items():
        for source, path in terms.items():
            level = 1.0 if source == sender else levels[sender][..., None]
            signals[source] = signals.get(source, 0) + level * np.matvec(path, beams[sender])
            strongest[source] = strongest.get(source, 0) + level * frobenius(path)
    # In an exact null the phase is rounding noise. A signal of zero gets the weight one.
    return {name: signal * (norm(signal) > NULLED * strongest[name]) for name, signal in signals.items()}


def or_matched(combiner: Complex, messages: Sequence[Complex], last_resort: Complex) -> Complex:
    """The combiner or, where zero forcing left nothing, the direction of the messages' sum.

    If they cancel it is the first one's, and if nothing arrives it is ``last_resort``.
    """
    first, *others = messages
    for fallback in (unit(sum(others, first), VANISHING * norm(first)), unit(first), last_resort):
        combiner = np.where(norm(combiner) > 0, combiner, fallback)
    return combiner
