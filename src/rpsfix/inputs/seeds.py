"""Seeds as Python's users give them."""

import random
import secrets

import numpy as np

from rpsfix.inputs.values import MAX_SEED, plain, whole_number

_BITS = 53  # a seed that is made here survives a trip through a float, as in a spreadsheet or in JSON
_MAX_WORDS = 1024


def seed_from(given: object) -> int:
    """The whole number that stands for a seed, which a result reports so that it can be repeated.

    None gives a fresh seed. A generator gives its next draw, and so another seed each time. A
    `SeedSequence`, or the list of whole numbers for one, always gives the same.
    """
    given = plain(given)
    if given is None:
        return secrets.randbits(_BITS)
    if isinstance(given, random.Random):
        return given.getrandbits(_BITS)
    if isinstance(given, np.random.BitGenerator):
        given = np.random.Generator(given)
    if isinstance(given, np.random.Generator | np.random.RandomState):
        return int.from_bytes(given.bytes(8), "little") >> (64 - _BITS)
    if isinstance(given, list | tuple | range) and 0 < len(given[: _MAX_WORDS + 1]) <= _MAX_WORDS:
        given = np.random.SeedSequence([whole_number("seed", word, 0, MAX_SEED) for word in given])
    if isinstance(given, np.random.SeedSequence):
        return int(given.generate_state(1, np.uint64)[0]) >> (64 - _BITS)
    return whole_number("seed", given, 0, MAX_SEED)
