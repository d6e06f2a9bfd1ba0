"""The multistream design against its bound, over a random sample of Eves.

The sample takes too long for a page, so it is stored. ``python -m twdm.illustrations.gaps`` writes it again.
"""

import numpy as np
import pandas as pd

from twdm import multistream, paths
from twdm.scenario import Scenario

#: Eve's direction and distance from Alice are uniform in these ranges.
RANGES = {"angle_eve_deg": (0, 180), "distance_eve_m": (10, 100)}

_EVES, _SEED = 60, 0
_FILE = (paths.CHECKOUT or paths.PACKAGE) / "book" / "data" / "gaps.csv"


def sample() -> pd.DataFrame:
    """A row for each of Eve's places."""
    low, high = np.transpose(list(RANGES.values()))
    places = np.random.default_rng(_SEED).uniform(low, high, (_EVES, len(RANGES)))
    return pd.DataFrame(places.round(2), columns=list(RANGES))


def measure(places: pd.DataFrame) -> pd.DataFrame:
    """The places, with the design's ``ssr`` and the ``bound`` in bit/s/Hz. All else is at its default."""
    scenarios = [
        Scenario(beamformer="multistream", angle_eve_deg=angle, distance_eve_m=distance)
        for angle, distance in places.to_numpy().tolist()
    ]
    return places.assign(
        ssr=[multistream.evaluate(each).ssr for each in scenarios],
        bound=[multistream.upper_bounds(each).ssr for each in scenarios],
    )


def stored() -> pd.DataFrame:
    """The measured sample, with each ``gap`` as a share of its bound."""
    table = pd.read_csv(_FILE)
    return table.assign(gap=1 - table["ssr"] / table["bound"])


if __name__ == "__main__":
    measure(sample()).round(3).to_csv(_FILE, index=False)
