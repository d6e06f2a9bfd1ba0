"""Values that are valid alone, but make no sense together."""

from collections.abc import Mapping
from typing import Any

import numpy as np

#: What the multistream design allows for some keys, the first value being the usual one, and why.
MULTISTREAM_NEEDS: dict[str, tuple[tuple[Any, ...], str]] = {
    "eve_receiver": (("optimal",), "the ZF-MRC Eve is defined for one stream"),
    "power_allocation": (("fixed",), "it divides the power itself"),
    "phases": (("gpg", "aligned"), "it designs the phases itself"),
    "combiner_noise": (("scaled",), "its log-det receivers have no combiner"),
    "bob_projector": (("mended",), "it has no projector"),
    "gpg_rule": (("argument",), "it designs the phases itself"),
    "gpg_weight": ((1.0,), "it designs the phases itself"),
}


def for_multistream(values: Mapping[str, Any]) -> dict[str, Any]:
    """The changes that put the multistream design in place of another."""
    needs = {key: fit[0] for key, (fit, _) in MULTISTREAM_NEEDS.items() if values[key] not in fit}
    return needs | {"beamformer": "multistream"}


def require_compatible(values: Mapping[str, Any]) -> None:
    """Raise a ``ValueError`` that names the keys which clash. Sizes may be arrays."""
    if values["beamformer"] == "multistream":
        clashes = [
            f"{key}={values[key]!r} ({reason}; use {fit[0]!r})"
            for key, (fit, reason) in MULTISTREAM_NEEDS.items()
            if values[key] not in fit
        ]
        if clashes:
            raise ValueError("beamformer='multistream' cannot be used with " + " or ".join(clashes))
    if values["gpg_rule"] == "printed" and values["gpg_weight"] != 1:
        raise ValueError(
            f"gpg_rule='printed' cannot be used with gpg_weight={values['gpg_weight']:g}: the half angle "
            "of (31) is for equal weights; use gpg_rule='argument'"
        )
    if values["link_angles"] == "line" and values["carrier_ghz"] is not None:
        raise ValueError(
            f"link_angles='line' cannot be used with carrier_ghz={values['carrier_ghz']:g}: exact distances "
            "leave no choice of angle; use link_angles='travel'"
        )
    if values["bob_projector"] == "printed":
        alice, bob = np.broadcast_arrays(values["antennas_alice"], values["antennas_bob"])
        if (unequal := alice != bob).any():
            raise ValueError(
                f"bob_projector='printed' cannot be used with antennas_alice={alice[unequal][0]} and "
                f"antennas_bob={bob[unequal][0]}: (49) as printed applies Alice's beam to Bob's array, so "
                "the two must be equal"
            )
    if (rows := values["ris_rows"]) > 1:
        elements = np.asarray(values["ris_elements"])
        if (ragged := elements[elements % rows > 0]).size:
            raise ValueError(
                f"ris_elements={ragged[0]} is not a multiple of ris_rows={rows}; it counts the whole panel, "
                f"so give one such as {max(round(ragged[0] / rows), 1) * rows}"
            )
