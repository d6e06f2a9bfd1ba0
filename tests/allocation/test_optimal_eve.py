"""The best shares against the optimal Eve, against brute force on dense matrices and a closed form."""

import numpy as np
import pytest
from scipy.special import expit

from twdm.allocation.optimal_eve import best_shares


def rate(heard, beta_alice, beta_bob):
    x, y = np.broadcast_arrays(beta_alice, beta_bob)

    def log_det(columns, *weights):
        weighted = columns * np.sqrt(np.stack(weights, axis=-1))[..., None, :]
        return np.log2(1 + np.linalg.svd(weighted, compute_uv=False) ** 2).sum(axis=-1)

    alice, bob, eve = heard
    wanted = log_det(alice, y, 1 - y) - log_det(alice[:, 1:], 1 - y)
    wanted += log_det(bob, x, 1 - x) - log_det(bob[:, 1:], 1 - x)
    return wanted - log_det(eve, x, y, 1 - x, 1 - y) + log_det(eve[:, 2:], 1 - x, 1 - y)


def brute_force(heard):
    """A grid in log-odds that takes in both ends, and ever finer ones round its best point."""
    first = second = np.array([-800, *np.linspace(-37, 37, 50), 800])
    best = -np.inf
    for width in 2 * 0.4 ** np.arange(14):
        rates = rate(heard, expit(first)[:, None], expit(second))
        i, j = np.unravel_index(rates.argmax(), rates.shape)
        best = max(best, rates[i, j])
        first, second = (centre + np.linspace(-width, width, 7) for centre in (first[i], second[j]))
    return best


def random_case(seed, sizes=None):
    """Powers over up to 16 decades; some columns are zero, parallel or nearly so."""
    rng = np.random.default_rng(seed)
    decades, heard = rng.choice([2, 5, 10, 15]), []
    for size, count in zip(sizes or rng.choice([1, 1, 2, 3, 5], 3), (2, 2, 4), strict=True):
        columns = rng.normal(size=(size, count)) + 1j * (seed % 2) * rng.normal(size=(size, count))
        for k in range(1, count):
            if rng.random() < 0.3:
                columns[:, k] = columns[:, rng.integers(k)] + rng.choice([0, 1e-3]) * columns[:, k]
        columns *= 10 ** (rng.uniform(-1, decades, count) / 2) * (rng.random(count) > 0.1)
        heard.append(columns if seed % 2 else columns.real)
    return heard


@pytest.mark.parametrize("first", [0, *(pytest.param(k, marks=pytest.mark.slow) for k in range(30, 600, 30))])
def test_brute_force_finds_nothing_better(first):
    for seed in range(first, first + 30):
        heard = random_case(seed)
        assert rate(heard, *best_shares(*heard)) >= brute_force(heard) - 1e-7, seed


@pytest.mark.parametrize("jamming", [1e2, 1e10, 1e20, 1e26])
def test_a_peak_next_to_one_is_where_the_closed_form_puts_it(jamming):
    """With u = 1 − β1, 2^R = (1 + s − su)(1 + ju)/(1 + e + (j − e)u): its peak solves a quadratic."""
    signal, leak = 1e3, 10.0
    heard = np.zeros((1, 2)), np.sqrt([[signal, 0]]), np.sqrt([[leak, 0, jamming, 0]])
    slope = np.array([jamming - leak, 2 * (1 + leak), 1 + leak]) * -signal * [jamming, jamming, 1]
    slope[2] += (1 + signal) * leak * (jamming + 1)
    peak = 1 - np.roots(slope).max()
    assert 0 < peak < 1
    assert rate(heard, *best_shares(*heard)) == pytest.approx(rate(heard, peak, 0), abs=1e-8)


def test_no_case_depends_on_the_others(monkeypatch):
    monkeypatch.setattr("twdm.allocation.optimal_eve._MAX_BOXES", 16)
    cases = [random_case(2 * seed + 1, sizes=(1, 2, 4)) for seed in range(40)]
    together = best_shares(*(np.array(each) for each in zip(*cases, strict=True)))
    assert np.array_equal(together.T, [best_shares(*case) for case in cases])


def test_batch_axes_broadcast():
    alice, bob, eve = random_case(3)
    gains = np.array([0.1, 1, 10])[:, None, None]
    shares = best_shares(alice, bob * gains[:2, None], eve * gains)
    assert shares.shape == (2, 2, 3)
    assert np.array_equal(shares[:, 1, 2], best_shares(alice, bob, eve * 10))


@pytest.mark.parametrize("gain", [0, 1e-150, 1e60, 1e150])
def test_extreme_gains_give_shares(gain):
    for seed in range(6):
        shares = best_shares(*(gain * each for each in random_case(seed)))
        assert ((shares >= 0) & (shares <= 1)).all()


def test_beams_that_are_not_finite_are_refused():
    with pytest.raises(ValueError, match="finite"):
        best_shares(np.ones((1, 2)), np.ones((1, 2)), np.full((2, 4), np.nan))
