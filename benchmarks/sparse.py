"""Large sparse matrices on one core: time, peak memory, and the longest wait for Ctrl-C.

Each row runs in a fresh process, after the kernels have loaded. SpaSM does not install by pip. Its
times, for the rank modulo one prime with version 1.3, are recorded in yardsticks as PML's are.
"""

import multiprocessing
import os
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import combinations
from pathlib import Path
from random import Random

import harness
from interrupt import longest_wait
from recorded import yardstick

from lattice_forms import IntegerMatrix

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.engines.sparse.families import boundary, laplacian, parity_checks, rooks, shuffled


def matchings(n, k):
    """The boundary of the sets of k disjoint edges on n points."""
    edges, chains = list(combinations(range(n), 2)), [[()]]
    for _ in range(k):
        longer = ((*face, e) for face in chains[-1] for e in edges if not face or e > face[-1])
        chains.append([face for face in longer if len({*sum(face, ())}) == 2 * len(face)])
    return boundary(chains[k], chains[k - 1])


def relations(m, n):
    """As from index calculus: 20 small exponents in a row, most often of the first primes."""
    rng, entries = Random(0), {}
    for i in range(m):
        for _ in range(20):
            entries[i, int(n * rng.random() ** 2.5)] = rng.choice([1, 1, 1, -1, -1, 2])
    return IntegerMatrix.from_entries((m, n), entries | {(j, j): 1 for j in range(n)})


def random_graph(n, degree):
    """The Laplacian of a union of random cycles through all vertices."""
    rng = Random(0)
    tours = [rng.sample(range(n), n) for _ in range(degree // 2)]
    return laplacian([(tour[k - 1], tour[k]) for tour in tours for k in range(n)], n)


CALLS = {
    "invariant_factors": IntegerMatrix.invariant_factors,
    "rank": IntegerMatrix.rank,
    "hermite_form": IntegerMatrix.hermite_form,
    "kernel": lambda A: A.kernel().basis,
    "kernel(modulus=2)": lambda A: A.kernel(modulus=2).howell_basis(2),
    "det": lambda A: A[1:, 1:].det(),
    "solve_rational": lambda A: A[1:, 1:].solve_rational(range(1, A.shape[0])),
}
INPUTS = {
    "rooks 7×6, 5": lambda: rooks(7, 6, 5),
    "rooks 7×6, 5, shuffled": lambda: shuffled(rooks(7, 6, 5)),
    "rooks 7×7, 6": lambda: rooks(7, 7, 6),
    "matchings 11, 5": lambda: matchings(11, 5),
    "matchings 12, 5": lambda: matchings(12, 5),
    "relations 5100": lambda: relations(5100, 5000),
    "relations 10100": lambda: relations(10100, 10000),
    "Laplacian, degree 4": lambda: random_graph(5000, 4),
    "Laplacian, degree 6": lambda: random_graph(5000, 6),
    "parity checks": lambda: parity_checks(4000, 8000),
}
ROWS = [
    ("invariant_factors", "rooks 7×6, 5", 8.9),
    ("invariant_factors", "rooks 7×6, 5, shuffled", 49),
    ("invariant_factors", "rooks 7×7, 6", 84),
    ("invariant_factors", "matchings 11, 5", 3.6),
    ("invariant_factors", "matchings 12, 5", 49),
    ("rank", "relations 5100", 19),
    ("rank", "relations 10100", None),
    ("invariant_factors", "Laplacian, degree 4", None),
    ("invariant_factors", "Laplacian, degree 6", None),
    ("det", "Laplacian, degree 4", None),
    ("solve_rational", "Laplacian, degree 4", None),
    ("hermite_form", "rooks 7×6, 5", None),
    ("kernel", "rooks 7×6, 5", None),
    ("kernel(modulus=2)", "parity checks", None),
]


def measure(operation, name):
    rooks(6, 6, 5).invariant_factors()
    parity_checks(500, 1000).kernel(modulus=2)
    A, start = INPUTS[name](), time.perf_counter()
    wait = longest_wait(CALLS[operation], A)
    seconds, peak = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return A.shape, seconds, peak / 2**10, wait


def main():
    arguments = harness.parser(__doc__).parse_args()
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    print("| Operation | Input | Shape | Time | Peak MB | Ctrl-C | SpaSM, recorded, over ours |")
    print("|---" * 7 + "|")
    for operation, name, units in ROWS:
        if harness.wanted(f"{operation} {name}", arguments):
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                (m, n), seconds, peak, wait = pool.submit(measure, operation, name).result()
            ratio = f"{units * yardstick() / seconds:.1f}×" if units else ""
            figures = f"{m:,}×{n:,} | {seconds:.2g} s | {peak:.0f} | {wait:.1g} s | {ratio}"
            print(f"| `{operation}` | {name} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
