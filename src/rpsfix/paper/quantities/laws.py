"""The species that each of the two laws favours: for the games, and across the simplex of r."""

import numpy as np

from rpsfix.analytics.arguments import weights
from rpsfix.analytics.laws import law_of_stay_out, law_of_the_weakest
from rpsfix.paper.labels import STAY_OUT, WEAKEST
from rpsfix.results.tables.inputs import Inputs
from rpsfix.results.tables.methods import THEORY
from rpsfix.results.tables.tidy import WEIGHT_COLUMNS, Parts, Row

_CENTRE, _CORNERS, _MIDPOINTS = np.full(3, 1 / 3), np.eye(3), (1 - np.eye(3)) / 2
# Each law cuts the simplex from its centre: to where its borders end, and to where its regions do.
_LAWS = {
    WEAKEST: (law_of_the_weakest, _CORNERS, _MIDPOINTS),
    STAY_OUT: (law_of_stay_out, _MIDPOINTS, _CORNERS),
}


def tabulate(inputs: Inputs) -> Parts:
    for source, (law, border_ends, region_ends) in _LAWS.items():
        for game, given in inputs.settings["games"].items():
            r = weights(given)
            yield from (_row("games", source, r, game=game, species=species) for species in sorted(law(r)))
        for r in 0.55 * _CENTRE + 0.45 * region_ends:
            yield from (_row("regions", source, r, species=species) for species in law(tuple(r)))
        yield from (_row("borders", source, r, quantity="border end") for r in border_ends)


def _row(name: str, source: str, r: object, **columns: object) -> Row:
    place = dict(zip(WEIGHT_COLUMNS, np.asarray(r), strict=True))
    return {"set": name, **place, "quantity": "favoured", "method": THEORY, "source": source} | columns
