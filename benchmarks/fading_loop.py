"""The baseline for fading: Max-SV on Rician legs, one draw at a time in plain NumPy.

It is written with care, as ``dense_loop`` is. All that does not depend on the draw (the direct waves, the
GPG phases and Eve's zero-forcing branches) is computed once. It covers the default choices only.
"""

import cmath
import math
from collections.abc import Callable

import numpy as np

from benchmarks.dense_loop import PARTNER, SURFACES, steering_and_gains, unit
from twdm.arrays import Complex

# In the order of the library's random streams.
_LEGS = [("alice", "bob"), ("alice", "eve"), ("bob", "eve")]
_LEGS += [leg for i in SURFACES for leg in (("alice", i), (i, "bob"), (i, "eve"))]


#: From a leg's number, a trial and a shape to entries whose two parts are each standard normal.
Draw = Callable[[int, int, tuple[int, int]], Complex]


def mean_ssr(keys: dict[str, float], draw: Draw) -> float:
    """The SSR in bit/s/Hz, averaged over the trials, for a full set of numeric scenario keys."""
    h, g = steering_and_gains(keys)
    power = {node: 10 ** (keys[f"power_{node}_dbm"] / 10 - 3) for node in PARTNER}
    message = {node: keys[f"beta_{node}"] * power[node] for node in PARTNER}
    jamming = {node: power[node] - message[node] for node in PARTNER}
    noise = {node: 10 ** (keys[f"noise_{node}_dbm"] / 10 - 3) for node in (*PARTNER, "eve")}
    theta = {i: (h[i, "bob"] * h[i, "alice"] * keys["ris_elements"])[:, None] for i in SURFACES}
    k = 10 ** (keys["rician_k_db"] / 10)
    direct = {(t, r): math.sqrt(g[t, r] * k / (k + 1)) * np.outer(h[r, t], h[t, r]).conj() for t, r in _LEGS}
    spread = {leg: math.sqrt(g[leg] / (k + 1) / direct[leg].size / 2) for leg in _LEGS}
    duals = np.linalg.pinv(np.array([h["eve", x] for x in (*SURFACES, *PARTNER)]).conj().T).conj().T
    branches = duals / np.sum(np.abs(duals) ** 2, axis=0)

    total = 0.0
    for trial in range(int(keys["trials"])):
        leg = {}
        for number, (t, r) in enumerate(_LEGS):
            shape = direct[t, r].shape
            entries = draw(number, trial, shape[::-1]).T if t in SURFACES else draw(number, trial, shape)
            leg[t, r] = direct[t, r] + spread[t, r] * entries

        lit = {("alice", i): theta[i] * leg["alice", i] for i in SURFACES}
        lit |= {("bob", i): theta[i] * leg[i, "bob"].T for i in SURFACES}
        left, values, right = np.linalg.svd(
            sum((leg[i, "bob"] @ lit["alice", i] for i in SURFACES), leg["alice", "bob"])
        )
        v = {"alice": right[0].conj(), "bob": left[:, 0].conj()}
        signal, jam = {}, {}
        for t, r in PARTNER.items():
            beam = v[t] * cmath.exp(-1j * cmath.phase(np.vdot(h[t, r], v[t])))
            heard = leg[t, "eve"] - np.outer(leg[t, "eve"] @ beam, beam.conj())
            w = np.linalg.eigh(heard.conj().T @ heard)[1][:, -1]
            sent = np.column_stack([math.sqrt(message[t]) * beam, math.sqrt(jamming[t]) * w])
            terms = np.array([*(leg[i, "eve"] @ (lit[t, i] @ sent) for i in SURFACES), leg[t, "eve"] @ sent])
            signal[t], jam[t] = terms[..., 0], terms[..., 1].sum(axis=0)
        arriving = np.array([*(signal["alice"] + signal["bob"])[:2], signal["alice"][2], signal["bob"][2]])
        z = np.vecdot(branches.T, arriving)
        row = unit(branches @ (z / np.abs(z))).conj()
        floor = sum(abs(row @ jam[t]) ** 2 for t in PARTNER) + noise["eve"]
        rate = sum(
            math.log2(
                (1 + message[t] * values[0] ** 2 / noise[r])
                / (1 + abs(row @ signal[t].sum(axis=0)) ** 2 / floor)
            )
            for t, r in PARTNER.items()
        )
        total += max(rate, 0.0)
    return total / keys["trials"]
