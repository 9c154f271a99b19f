"""The master equation in a periodic environment, for tiny K, written without the package's code."""

import itertools

import numpy as np
from scipy.linalg import expm

TINY_MODEL = {"s": 1, "r": (3, 1, 1), "K_minus": 1.5, "K_plus": 4, "initial": (2, 2, 2)}
_COUNTERS = ("edge1", "edge2", "edge3", "T1", "T2", "switches1", "switches2")


def periodic_solution(s, r, K_minus, K_plus, period, initial, delta=0.0, epsilon=0.0, cutoff=16):
    """Expected values, keyed like `Observables.entries`. Births stop at `cutoff`."""
    states = [
        n for n in itertools.product(range(cutoff + 1), repeat=3) if sum(n) <= cutoff and n.count(0) < 2
    ]
    index = {key: place for place, key in enumerate([*states, "won1", "won2", "won3", *_COUNTERS])}
    alpha = s * np.array(r) / sum(r)

    def generator(K):
        matrix = np.zeros((len(index), len(index)))
        for n in states:
            size, here = sum(n), index[n]
            matrix[index["T2" if 0 in n else "T1"], here] = 1
            for i in np.flatnonzero(n):
                fitness = 1 + (alpha[i] * n[(i + 1) % 3] - (1 + epsilon) * alpha[i - 1] * n[i - 1]) / size
                for step, rate in ((1, fitness * n[i] * (size < cutoff)), (-1, n[i] * size / K)):
                    after = tuple(count + step * int(j == i) for j, count in enumerate(n))
                    if rate > 0:
                        matrix[here, here] -= rate
                        matrix[index.get(after, index[f"won{np.argmax(after) + 1}"]), here] += rate
                        if after.count(0) == 1 and 0 not in n:
                            matrix[index[f"edge{(i + 1) % 3 + 1}"], here] += rate
        return matrix

    switch = np.eye(len(index))
    for n in states:
        switch[index["switches2" if 0 in n else "switches1"], index[n]] = 1

    shares = ((1 - delta) / 2, (1 + delta) / 2)
    whole, partial = [], []
    for K, share in zip((K_minus, K_plus), shares, strict=True):
        # The extra column of the exponential averages the start over a uniform part of the phase.
        bordered = np.pad(generator(K) * share * period, (0, 1))
        bordered[index[tuple(initial)], -1] = 1
        exponential = expm(bordered)
        whole.append(switch @ exponential[:-1, :-1])
        partial.append(share * switch @ exponential[:-1, -1])
    periods = 2 ** int(np.ceil(np.log2(max(200 / period, 1))))
    final = np.linalg.matrix_power(whole[1] @ whole[0], periods) @ (whole[1] @ partial[0] + partial[1])

    expected = {(name, None): final[index[name]] for name in ("T1", "T2")}
    for name, counter, count in (
        ("survival", "edge", 3),
        ("fixation", "won", 3),
        ("switches", "switches", 2),
    ):
        expected |= {(name, i): final[index[f"{counter}{i}"]] for i in range(1, count + 1)}
    return expected
