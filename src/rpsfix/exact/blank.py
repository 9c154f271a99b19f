"""The result that each solver fills in."""

from rpsfix.model.parameters import Parameters
from rpsfix.results.types import ExactResult


def blank_result(parameters: Parameters, method: str, states: int, cutoff: int | None) -> ExactResult:
    """Every quantity is missing, as it stays where `until` is given."""
    by_species = (None,) * parameters.species_count
    by_edge = by_species if parameters.species_count == 3 else ()
    return ExactResult(
        survival=by_edge,
        absorption=by_edge,
        fixation=by_species,
        mu=by_edge,
        T1=None,
        T2=None,
        TF=None,
        switches=(None, None),
        TF_given_winner=by_species,
        parameters=parameters,
        states=states if by_edge else 0,
        residual=0.0,
        cutoff=cutoff,
        cutoff_weight=0.0,
        method=method,
    )
