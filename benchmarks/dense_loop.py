"""The baseline: one scenario at a time in plain NumPy, as a careful reader of the paper would write it.

It builds no M×M or M×N matrix, computes each steering vector once, and uses reciprocity to take one SVD.
It covers the default choices only: two surfaces under GPG, with the surfaces' array gain.
"""

import cmath
import math

import numpy as np

from twdm.arrays import Complex

PARTNER = {"alice": "bob", "bob": "alice"}
SURFACES = ("ris1", "ris2")
_LEGS = [("alice", "bob"), ("alice", "eve"), ("bob", "eve")]
_LEGS += [(node, surface) for node in ("alice", "bob", "eve") for surface in SURFACES]


def ssr(keys: dict[str, float], beamformer: str) -> float:
    """The SSR in bit/s/Hz for a full set of numeric scenario keys."""
    h, g = steering_and_gains(keys)
    power = {node: 10 ** (keys[f"power_{node}_dbm"] / 10 - 3) for node in PARTNER}
    message = {node: keys[f"beta_{node}"] * power[node] for node in PARTNER}
    jamming = {node: power[node] - message[node] for node in PARTNER}
    noise = {node: 10 ** (keys[f"noise_{node}_dbm"] / 10 - 3) for node in (*PARTNER, "eve")}
    theta = {i: h[i, "bob"] * h[i, "alice"] * keys["ris_elements"] for i in SURFACES}

    # Each channel is (arrivals [N_r, 3]) @ (weighted departures [3, N_t]).
    arrive, depart = {}, {}
    for t, r in [("alice", "bob"), ("bob", "alice"), ("alice", "eve"), ("bob", "eve")]:
        weights = [math.sqrt(g[t, i] * g[i, r]) * np.vdot(h[i, r] * h[i, t], theta[i]) for i in SURFACES]
        arrive[t, r] = np.array([h[r, x] for x in (*SURFACES, t)]).conj().T
        departures = np.array([h[t, x] for x in (*SURFACES, r)]).conj()
        depart[t, r] = np.array([*weights, math.sqrt(g[t, r])])[:, None] * departures
    channel = {route: arrive[route] @ depart[route] for route in arrive}

    v, w, combiner = {}, {}, {}
    if beamformer == "max-sv":
        left, _, right = np.linalg.svd(channel["alice", "bob"], full_matrices=False)
        v = {"alice": right[0].conj(), "bob": left[:, 0].conj()}
        combiner = {"alice": right[0], "bob": left[:, 0]}
        w = {t: unit(h[t, "eve"] - v[t] * np.vdot(v[t], h[t, "eve"])) for t in v}
    else:
        for t, r in PARTNER.items():
            paths = np.array([math.sqrt(g[t, x]) * h[t, x] for x in (*SURFACES, r)]).T
            wanted, eve, identity = paths @ paths.conj().T, h[t, "eve"], np.eye(len(paths))
            leaked = message[t] * g[t, "eve"] * np.outer(eve, eve.conj()) + noise["eve"] * identity
            whitened = np.linalg.solve(leaked, paths)
            v[t] = unit(whitened @ np.linalg.eigh(paths.conj().T @ whitened)[1][:, -1])
            w[t] = unit(np.linalg.solve(jamming[t] * wanted + noise[r] * identity, eve))
            combiner[r] = _zf_mrc(arrive[t, r], depart[t, r] @ v[t])
    v = {t: v[t] * cmath.exp(-1j * cmath.phase(np.vdot(h[t, r], v[t]))) for t, r in PARTNER.items()}

    first, second = (math.sqrt(message[t]) * (depart[t, "eve"] @ v[t]) for t in PARTNER)
    directions = np.column_stack([arrive["alice", "eve"], arrive["bob", "eve"][:, 2]])
    combiner["eve"] = _zf_mrc(directions, np.array([*(first + second)[:2], first[2], second[2]]))

    rows = {(t, r): combiner[r].conj() @ matrix for (t, r), matrix in channel.items()}
    signal = {(t, r): message[t] * abs(row @ v[t]) ** 2 for (t, r), row in rows.items()}
    jammed = {(t, r): jamming[t] * abs(row @ w[t]) ** 2 for (t, r), row in rows.items()}
    at_eve = jammed["alice", "eve"] + jammed["bob", "eve"] + noise["eve"]
    rate = sum(
        math.log2((1 + signal[t, r] / (jammed[t, r] + noise[r])) / (1 + signal[t, "eve"] / at_eve))
        for t, r in PARTNER.items()
    )
    return max(rate, 0.0)


def steering_and_gains(
    keys: dict[str, float],
) -> tuple[dict[tuple[str, str], Complex], dict[tuple[str, str], float]]:
    """Each node's steering vector toward each other node, and the legs' power gains."""
    place = {"alice": 0j} | {
        node: cmath.rect(keys[f"distance_{node}_m"], math.radians(keys[f"angle_{node}_deg"]))
        for node in ("bob", "eve", *SURFACES)
    }
    size = {node: int(keys["ris_elements" if node in SURFACES else f"antennas_{node}"]) for node in place}
    ramp = {
        n: -2j * np.pi * keys["spacing_wavelengths"] * (np.arange(n) - (n - 1) / 2) for n in {*size.values()}
    }
    h, g = {}, {}
    for a, b in _LEGS:
        offset = place[b] - place[a]
        cosine = offset.real / abs(offset)
        h[a, b] = np.exp(ramp[size[a]] * cosine) / math.sqrt(size[a])
        h[b, a] = np.exp(ramp[size[b]] * -cosine) / math.sqrt(size[b])
        gain = 10 ** (keys["reference_gain_db"] / 10) / abs(offset) ** keys["path_loss_exponent"]
        g[a, b] = g[b, a] = gain * (size[b] if b in SURFACES else 1)
    return h, g


def _zf_mrc(directions: Complex, signals: Complex) -> Complex:
    """One pseudo-inverse gives every zero-forcing branch, up to its length."""
    duals = np.linalg.pinv(directions).conj().T
    return unit(duals @ (signals / np.abs(signals) / np.sum(np.abs(duals) ** 2, axis=0)))


def unit(vector: Complex) -> Complex:
    return vector / math.sqrt(np.vdot(vector, vector).real)
