"""HICF as printed: each step against known roots, and the whole against brute force."""

import numpy as np
import pytest

import twdm
from brute_force import best_rate
from twdm import model
from twdm.model.rates import paper_rates
from twdm.proofs import literal, printed

PAPER = twdm.load_set("paper").scenario()


def loss(gains, noise):
    beta = literal.hicf(gains, noise)
    r_a, r_b, r_e = paper_rates(gains, noise, beta, beta)
    return best_rate(np.atleast_2d(gains), np.atleast_2d(noise), 1) - np.maximum(r_a + r_b - r_e, 0)


def test_the_steps_find_six_planted_roots():
    planted = [0.6, 0.1, -2, 3, 1 + 1j, 1 - 1j]
    alpha = np.poly(planted)[1:]
    first = literal.newton(alpha, 0.5)
    quintic = printed.deflated(alpha, first)
    second = literal.newton(quintic, 0.25)
    assert (first, second) == pytest.approx((0.6, 0.1))
    rest = literal.ferrari(printed.deflated(quintic, second))
    assert np.sort_complex(np.round(rest, 6)) == pytest.approx(np.sort_complex(planted[2:]))


def test_a_newton_run_that_cycles_ends():
    # From 0, the iterates of β³ − 2β + 2 are 1, 0, 1, …
    assert literal.newton([0, -2, 2], 0.0) in (0, 1)


@pytest.mark.parametrize("elements", [100, 128, 1024])
@pytest.mark.parametrize("changes", [{}, {"bob_projector": "printed"}, {"beamformer": "max-slnr"}])
def test_it_finds_the_best_common_share_in_the_papers_scenario(elements, changes):
    link = model.solve(PAPER.replace(ris_elements=elements, **changes))
    assert loss(link.gains, link.noise) == pytest.approx(0, abs=1e-8)


def test_any_rounding_residue_serves_but_exact_nulls_do_not():
    link = model.solve(PAPER)
    gains, noise = np.tile(link.gains, (20, 1)), np.tile(link.noise, (20, 1))
    gains[:, [1, 3]] = noise[:, :2] * 10 ** np.random.default_rng(0).uniform(-36, -26, (20, 2))
    gains[0, [1, 3]] = 0
    exact, *rounded = loss(gains, noise)
    assert exact > 1
    assert rounded == pytest.approx([0] * 19, abs=1e-8)


@pytest.mark.parametrize(("projector", "vanishes"), [("mended", True), ("printed", False)])
def test_the_leading_coefficient_vanishes_only_once_49_is_mended(projector, vanishes):
    link = model.solve(PAPER.replace(bob_projector=projector))
    c = printed.sextic(printed.q(link.gains, link.noise))
    for ratio in (link.gains[1] / link.gains[0], abs(c[0] / c[1])):
        assert ratio < 1e-20 if vanishes else ratio > 0.01
