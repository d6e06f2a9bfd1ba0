"""How large a scenario's channel matrices are, where they have to be written out."""

import numpy as np

from twdm.scenario.batch import Batch
from twdm.scenario.placement import ALICE, BOB, EVE, RIS1

#: Complex entries in one draw of the legs. Working on them takes about four times their 540 MB.
MAX_ENTRIES = 2**25


def entries_per_draw(batch: Batch) -> int:
    """The entries of the nine legs together, at the batch's largest point."""
    alice, bob, eve, ris = (batch.elements(node) for node in (ALICE, BOB, EVE, RIS1))
    reflected = len(batch.standing_surfaces) * ris * (alice + bob + eve)
    return int(np.max(alice * bob + alice * eve + bob * eve + reflected))


def require_matrices_fit(batch: Batch) -> None:
    """Raise a ``ValueError`` that names the sizes, if one draw of the legs is too large to work on."""
    if (entries := entries_per_draw(batch)) > MAX_ENTRIES:
        antennas = max(int(np.max(batch.elements(node))) for node in (ALICE, BOB, EVE))
        raise ValueError(
            f"ris_elements={int(np.max(batch['ris_elements'])):,} with up to {antennas:,} antennas needs "
            f"{16e-9 * entries:.2g} GB for one draw of the channel matrices, and the limit is "
            f"{16e-9 * MAX_ENTRIES:.2g} GB. Use fewer elements or antennas; only far-field line of sight "
            "(no rician_k_db, carrier_ghz, csi_error_db or aligned phases) is evaluated without the matrices"
        )
