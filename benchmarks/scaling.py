"""Time and memory as one dimension of the input grows, and the exponents of that growth.

Memory is the peak of the process less its size before the matrix was built.

With --degree, the time over GF(p)[x] as the degree grows fourfold, on generic input and on other
input. The exit status is then 1 if a step takes over seven times as long as the one before.
"""

import multiprocessing
import resource
import sys
from functools import partial
from itertools import pairwise, product
from math import log
from random import Random
from time import perf_counter

import harness
import numpy as np
from ours import OURS
from systems import timed

from lattice_forms import IntegerMatrix, PolyMatrix, algorithms

Z, P, RING = IntegerMatrix.random, PolyMatrix.random, "GF(65521)[x]"


def digits(n):
    return IntegerMatrix(np.random.default_rng(0).integers(10, size=(n, n)))


def band(nonzeros):
    n = nonzeros // 3
    entries = {(i, (i + k) % n): a for i in range(n) for k, a in enumerate([1, -2, 1])}
    return IntegerMatrix.from_entries((n, n), entries)


hermite, det, factors = (OURS[name] for name in ("hermite_form", "det", "invariant_factors"))
ROWS = {
    "`hermite_form`, n×n, 8 bits: n": (hermite, Z, 200, 2000),
    "`hermite_form`, n×n, 8 bits, doubling n": (hermite, Z, 1000, 2000),
    "`hermite_form`, m×10, 8 bits: m": (hermite, lambda m: Z(m, 10), 100_000, 1_000_000),
    "`hermite_form`, 100×n, 8 bits: n": (hermite, lambda n: Z(100, n), 300, 3000),
    "`hermite_form`, 60×60: bits": (hermite, lambda b: Z(60, bits=b), 2000, 20_000),
    "`det`, 200×200: bits": (det, lambda b: Z(200, bits=b), 64, 640),
    "`high_order_residue`, n×n digits: n": (algorithms.high_order_residue, digits, 100, 1000),
    "`invariant_factors`, a cyclic band: nonzeros": (factors, band, 30_000, 300_000),
    f"`hermite_form`, 32×32 over {RING}: degree": (
        hermite,
        lambda d: P(32, 32, RING, degree=d),
        12,
        120,
    ),
    f"`det`, 32×32 over {RING}: degree": (det, lambda d: P(32, 32, RING, degree=d), 16, 160),
    f"`hermite_form`, n×n over {RING}, degree 4: n": (
        hermite,
        lambda n: P(n, n, RING, degree=4),
        20,
        200,
    ),
    "`det`, 10×10 over QQ[x]: degree": (det, lambda d: P(10, 10, "QQ[x]", degree=d), 8, 80),
}


def generic(draw, m, n, degree):
    return draw(m, n, degree=degree)


def factored(inner):
    """A right factor of half the degree, with `inner` rows."""
    return lambda draw, m, n, d: draw(m, inner, degree=d // 2) @ draw(inner, n, degree=d // 2)


def unimodular_factor(draw, m, n, degree):
    """A left factor of half the degree, with determinant 1."""
    B, C = (draw(m // 2, m // 2, degree=degree // 4) for _ in range(2))
    one = PolyMatrix.identity(m // 2, B.ring)
    U = one.hstack(B).vstack(C.hstack(C @ B + one))
    return U @ draw(m, n, degree=degree // 2)


DEGREES, STEP_BOUND = [250, 1000, 4000], 7
DEGREE_RINGS = ["GF(2)[x]", "GF(65521)[x]", "GF(2^60-93)[x]"]
DEGREE_ROWS = [
    ("product", "8×8, generic", generic, 8, 8),
    ("product", "8×8, a unimodular factor", unimodular_factor, 8, 8),
    ("kernel", "8×16, generic", generic, 8, 16),
    ("kernel", "8×16 of rank 5", factored(5), 8, 16),
    ("det", "8×8, generic", generic, 8, 8),
    ("det", "8×8, a unimodular factor", unimodular_factor, 8, 8),
    ("xgcrd", "two 8×8, generic", generic, 16, 8),
    ("xgcrd", "two 8×8, a common factor", factored(8), 16, 8),
    ("xgcrd", "two 8×8, a unimodular factor", unimodular_factor, 16, 8),
]


def sample(family, ring, seed, *sizes):
    rng = Random(seed)
    return family(
        lambda m, n, degree: P(m, n, ring, degree=degree, seed=rng.getrandbits(32)), *sizes
    )


def growth_in_degree(arguments):
    steps = " → ".join(map(str, DEGREES))
    print(f"| Operation | Ring | Input | Seconds at degree {steps} | Ratios |\n" + "|---" * 5 + "|")
    worst = 0
    for (operation, name, family, m, n), ring in product(DEGREE_ROWS, DEGREE_RINGS):
        if harness.wanted(f"{operation} {ring} {name}", arguments):
            builds = [partial(sample, family, ring, arguments.seed, m, n, d) for d in DEGREES]
            # Loading the kernels must not count, or it would flatter the first ratio.
            OURS[operation](builds[0]())
            times = [timed(build, OURS[operation], limit=0)[0] for build in builds]
            ratios = [b / a for a, b in pairwise(times)]
            worst = max(worst, *ratios)
            cells = [f"`{operation}`", ring, name, " → ".join(f"{t:.3g}" for t in times)]
            print(
                "|", " | ".join([*cells, ", ".join(f"{r:.1f}×" for r in ratios)]), "|", flush=True
            )
    return int(worst > STEP_BOUND)


def megabytes():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def measure(label, size):
    call, build, _, _ = ROWS[label]
    if "[x]" in label:
        # Loading the kernels is no growth.
        P(12, 12, RING, degree=200).det()
    before, A, times = megabytes(), build(size), []
    while len(times) < 3 and sum(times) < 3:
        start = perf_counter()
        call(A)
        times.append(perf_counter() - start)
    return min(times), megabytes() - before


def exponents(arguments):
    print("| Input: what grows | Sizes | Seconds | Exponent | MB | Exponent |\n" + "|---" * 6 + "|")
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for label, (_, _, small, large) in ROWS.items():
            if harness.wanted(label, arguments):
                runs = [pool.apply(measure, (label, size)) for size in (small, large)]
                cells = [label, f"{small:,} → {large:,}"]
                for (a, b), style in zip(zip(*runs, strict=True), (".3g", ".0f"), strict=True):
                    cells += [
                        f"{a:{style}} → {b:{style}}",
                        f"{log(b / a, large / small):.2f}" if a else "",
                    ]
                print("|", " | ".join(cells), "|", flush=True)


def main():
    parser = harness.parser(__doc__)
    parser.add_argument("--degree", action="store_true", help="check the growth in the degree")
    arguments = parser.parse_args()
    return (growth_in_degree if arguments.degree else exponents)(arguments)


if __name__ == "__main__":
    sys.exit(main())
