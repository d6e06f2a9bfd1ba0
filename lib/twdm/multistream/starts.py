"""Where the search begins. The SSR is not concave, so several unlike starts are raced."""

from collections.abc import Iterator

import numpy as np

from twdm import engine
from twdm.arrays import Complex, Real, power
from twdm.multistream.newton import Ascent, Point
from twdm.multistream.problem import Problem
from twdm.scenario.batch import PARTNER

# The jamming's amplitude over the message's, at Alice and at Bob: both talk, or one mainly jams.
ROLES = ((0.2, 0.2), (5.0, 0.2), (0.2, 5.0))
_ROTATIONS = 8


def of_paper(solution: engine.Solution, problem: Problem) -> Complex:
    """One of the paper's designs as a precoder."""
    precoder = np.zeros(problem.free.shape, dtype=complex)
    for part, node in zip(precoder, PARTNER, strict=True):
        message, jamming = np.array(solution.sent(node)) / np.sqrt(solution.network.batch.power(node))
        part[:-1, 0], part[:-1, problem.jamming] = jamming, message
        part[-1, 0] = np.sqrt(max(1 - power(part).sum(), 0))
    return precoder * problem.free


def precoders(problem: Problem) -> Iterator[Complex]:
    """Power spread over all the streams, for each division of roles."""
    _, rows, columns = problem.free.shape
    for role in ROLES:
        precoder = 0.2 * scatter(problem.free.shape) + np.eye(rows, columns, problem.jamming)
        precoder[..., : problem.jamming] *= 5 * np.array(role)[:, None, None]
        yield precoder * problem.free


def loosened(problem: Problem, precoder: Complex) -> Complex:
    """A precoder with a little power in every entry: a silent stream has no slope, and would stay silent."""
    return precoder + 0.03 * scatter(precoder.shape) * problem.free


def phase_settings(ascent: Ascent, held: Point) -> Iterator[Point]:
    """GPG; GPG with each surface turned as a whole; and surfaces that are scrambled or aimed at Eve."""
    problem = ascent.problem
    surfaces, _, groups = ascent.shares.shape
    turned = np.repeat(_best_rotation(ascent)[:, None], groups, axis=1)
    # Evenly spaced phases in a shuffled order send nothing from Alice to Bob.
    scrambled = 2 * np.pi / groups * np.random.default_rng(0).permutation(groups)
    fresh = next(precoders(problem))

    yield ascent.tuned(loosened(problem, held.precoder), np.zeros_like(turned))
    yield ascent.tuned(fresh, turned)
    for number in range(surfaces):
        yield ascent.tuned(fresh, np.where(np.arange(surfaces)[:, None] == number, scrambled, turned))
    yield ascent.tuned(fresh, np.angle(ascent.shares.conj().sum(axis=1)) + turned)


def _best_rotation(ascent: Ascent) -> Real:
    """The common phase of each surface ``[surfaces]`` that best opens the Alice–Bob channel."""
    surfaces = len(ascent.shares)
    angles = 2 * np.pi / _ROTATIONS * np.indices((_ROTATIONS,) * surfaces).reshape(surfaces, -1).T
    responses = np.exp(1j * angles)[..., None] * ascent.shares.sum(axis=-1)
    channels = ascent.problem.channels(responses.reshape(len(angles), -1))[:, :2]
    opening = np.log1p(np.linalg.svd(channels, compute_uv=False) ** 2).sum(axis=(1, 2))
    best: Real = angles[np.argmax(opening)]
    return best


def scatter(shape: tuple[int, ...]) -> Complex:
    """Unit numbers in no pattern, the same on every call."""
    phasors: Complex = np.exp(2j * np.pi * np.random.default_rng(0).random(shape))
    return phasors
