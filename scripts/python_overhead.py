"""Measures what the Python layer adds to the engine's time, on a synthetic matrix of a million edges."""

import time

import numpy as np
from scipy import sparse

import fjvote

USERS, EDGES = 100_000, 1_000_000


def main() -> None:
    rng = np.random.default_rng(1)
    ends = (rng.random(EDGES) ** 3 * USERS).astype(int), rng.integers(USERS, size=EDGES)
    matrix, opinions = sparse.csr_array((rng.random(EDGES), ends), shape=(USERS, USERS)), rng.random((USERS, 2))
    calls, wholes = [], []
    for _ in range(7):
        start = time.perf_counter()
        election = fjvote.read(matrix, opinions)
        middle = time.perf_counter()
        seconds = fjvote.select(election, target=1, k=100).seconds
        end = time.perf_counter()
        calls.append((end - middle) / (seconds["select"] + seconds["evaluate"]) - 1)
        wholes.append((end - start) / sum(seconds.values()) - 1)
    print(f"select adds {np.median(calls):.1%}; read and select together add {np.median(wholes):.1%}")


if __name__ == "__main__":
    main()
