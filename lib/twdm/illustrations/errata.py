"""Tables of what each erratum costs."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import pandas as pd

from twdm.claims.errata import algebra, model
from twdm.claims.errata.effect import Effect
from twdm.engine import BEAMFORMERS
from twdm.inputs.sets import load_set
from twdm.plotting import SCHEMES
from twdm.scenario import Scenario

Comparison = Callable[[Scenario], Effect]


class Erratum(NamedTuple):
    title: str
    where: str
    beamformers: tuple[str, ...] = BEAMFORMERS


ERRATA: dict[Comparison, Erratum] = {
    model.array_gain: Erratum("No array gain", "(5)"),
    model.combiner_noise: Erratum("Noise after a combiner", "(18)–(20)"),
    model.eve_rate: Erratum("Eve's rate is no bound", "(20)"),
    model.noise_symbol: Erratum("No noise symbol", "(1), (2)"),
    model.own_echo: Erratum("A node's own echo", "(3), (9)"),
    model.half_angle: Erratum("The half angle's sign", "(31)"),
    model.projector: Erratum("Bob's projector", "(49)", ("max-sv",)),
    model.jamming_path: Erratum("Jamming one path", "(42)", ("max-sv",)),
    model.equal_gain: Erratum("Equal-gain weights", "(57), (70), (75)"),
    model.phase_reference: Erratum("A free phase", "(57)"),
    model.slnr_first_hop: Erratum("SLNR of the first hop", "(60)", ("max-slnr",)),
    algebra.fixed_beams: Erratum("Beams that depend on β", "(78)"),
    algebra.q2: Erratum("A β missing from Q2", "(83)"),
    algebra.quotient_rule: Erratum("The quotient rule", "(104)"),
    algebra.leading_coefficient: Erratum("The leading coefficient", "(106)", ("max-sv",)),
    algebra.newton_start: Erratum("The second Newton start", "after (92)", ("max-slnr",)),
    algebra.ferrari: Erratum("Ferrari's formulas", "(97)", ("max-sv",)),
}


def effects(compare: Comparison, sets: Sequence[str] = ("paper", "nearby-eve"), **keys: Any) -> pd.DataFrame:
    """The SSR with the printed and the changed form, for each set (with ``keys`` on top) and beamformer."""
    rows = []
    for name in sets:
        for beamformer in ERRATA[compare].beamformers:
            effect = compare(load_set(name).scenario(beamformer=beamformer, **keys))
            rows.append((f"`{name}`, {SCHEMES[beamformer].label}", *effect, _rounded(effect)))
    return pd.DataFrame(rows, columns=["Case", "Printed", "Changed", "Effect"])


def overview() -> pd.DataFrame:
    """Every erratum's effect under the paper's set, with a link to its section."""
    paper = load_set("paper")
    rows = []
    for compare, erratum in ERRATA.items():
        link = f"{{ref}}`{erratum.title} <erratum-{compare.__name__.replace('_', '-')}>`"
        bits = {
            SCHEMES[name].label: _rounded(compare(paper.scenario(beamformer=name)))
            for name in erratum.beamformers
        }
        rows.append({"Erratum": link, "Where": erratum.where, **bits})
    return pd.DataFrame(rows)


def _rounded(effect: Effect) -> float:
    """Adding zero turns −0.0 into 0.0."""
    return round(effect.bits, 3) + 0.0
