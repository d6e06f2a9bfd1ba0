"""The fast path: the paper's stages for line-of-sight channels, in the few coordinates that they span."""

from twdm.engine.solution import BEAMFORMERS, Solution, handles, link_gains, snr_of, solve, solve_network

__all__ = ["BEAMFORMERS", "Solution", "handles", "link_gains", "snr_of", "solve", "solve_network"]
