"""The law of the population size in a zero-sum game, where N and K form a Markov chain of their own."""

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from rpsfix.errors import InputError
from rpsfix.exact.lattice.chain import levels_of, size_cutoff
from rpsfix.model.parameters import BIRTH_DEATH, Parameters
from rpsfix.model.population import peak_capacity
from rpsfix.model.rates import selection_matrix

_MAX_CAPACITY = 10**6
_MAX_ITERATIONS = 100_000


def size_generator(parameters: Parameters) -> sparse.csc_array:
    """The transposed generator on N = 1, 2, ...; state `(N - 1) * levels + e` is N in K_e."""
    selection = selection_matrix(parameters)
    zero_sum = np.abs(selection + selection.T).max() < 1e-15  # so the mean fitness is always 1
    for key, holds, cause in (
        ("model", parameters.model == BIRTH_DEATH, "only the birth-death model has a fluctuating size"),
        ("epsilon", parameters.epsilon == 0, "the size is a Markov chain of its own only at epsilon = 0"),
        ("payoff", zero_sum, "the size is a Markov chain of its own only in a zero-sum game, P_ij = -P_ji"),
        ("period", parameters.period is None, "a periodic environment has no quasi-stationary law"),
        ("K", peak_capacity(parameters) <= _MAX_CAPACITY, f"K+ must not exceed {_MAX_CAPACITY:,}"),
    ):
        if not holds:
            raise InputError(key, cause)
    levels = levels_of(parameters)
    width, cutoff = len(levels), size_cutoff(parameters)
    sizes = np.repeat(np.arange(1.0, cutoff + 1), width)
    births = sizes * (sizes < cutoff)
    deaths = sizes**2 / np.tile(levels.capacities, cutoff)
    switches = np.tile(levels.leaving_rates, cutoff)
    states = np.arange(len(sizes))
    jumps = sparse.diags_array(
        [births[:-width], -(births + deaths + switches), deaths[width:]], offsets=[-width, 0, width]
    )
    return (jumps + sparse.csr_array((switches, (states ^ (width - 1), states)))).tocsc()


def quasi_stationary_sizes(parameters: Parameters) -> np.ndarray:
    """Entry N is the long-run probability of size N, given that the population is not extinct.

    This is the generator's leading eigenvector, found by inverse iteration. With nu = 0 the two
    environments never mix, and the result is the mixture of their two laws.
    """
    generator, levels = size_generator(parameters), levels_of(parameters)
    # The leading eigenvalue is all but zero for large K, and the shift keeps the matrix regular.
    factors = linalg.splu((1e-7 * sparse.eye_array(generator.shape[0]) - generator).tocsc())
    law = np.tile(levels.shares, (generator.shape[0] // len(levels), 1))
    for _ in range(_MAX_ITERATIONS):
        previous, law = law, np.abs(factors.solve(law.ravel())).reshape(law.shape)
        law *= 1 / law.sum() if parameters.nu > 0 else levels.shares / law.sum(axis=0)
        if np.abs(law - previous).sum() < 1e-10:
            return np.concatenate([[0.0], law.sum(axis=1)])
    raise InputError("nu", "the two environments mix too slowly for the quasi-stationary law to converge")
