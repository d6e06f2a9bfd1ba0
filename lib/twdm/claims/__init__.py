"""The paper's claims, and whether they hold.

``surfaces`` and ``allocation`` state and measure the claims, and ``scorecard`` judges one parameter set.
``survey`` and ``search`` range over the values that the paper omits, and ``frontier`` stores what a search of
every reading found. ``errata`` prices the paper's slips in bits.
"""

from twdm.claims.evidence import FIGURES
from twdm.claims.scorecard import VERDICTS, Row, Scorecard, score

__all__ = ["FIGURES", "VERDICTS", "Row", "Scorecard", "score"]
