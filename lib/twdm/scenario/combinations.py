"""Values that are valid alone, but make no sense together."""

from collections.abc import Mapping
from typing import Any

_MULTISTREAM_NEEDS = {
    "eve_receiver": ("optimal", "the ZF-MRC Eve is defined for one stream"),
    "power_allocation": ("fixed", "it divides the power itself"),
    "phases": ("gpg", "it designs the phases itself, starting from GPG"),
    "combiner_noise": ("scaled", "its log-det receivers have no combiner"),
}


def require_compatible(values: Mapping[str, Any]) -> None:
    """Raise a ``ValueError`` that names each choice which makes no sense beside the beamformer."""
    if values["beamformer"] == "multistream":
        clashes = [
            f"{key}={values[key]!r} ({reason}; use {needed!r})"
            for key, (needed, reason) in _MULTISTREAM_NEEDS.items()
            if values[key] != needed
        ]
        if clashes:
            raise ValueError("beamformer='multistream' cannot be used with " + " or ".join(clashes))
