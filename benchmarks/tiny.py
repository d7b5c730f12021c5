"""Time tiny matrices, from lists to plain integers, beside python-flint and SymPy.

Both decompositions run from lists to their result, beside SymPy's Smith decomposition from lists
and from a `Matrix` that is built beforehand. Over F[x], the time runs from lists of coefficients to
the result. The exit status is 1 if any call imports Numba.
"""

import sys
from functools import partial
from itertools import product
from random import Random
from time import process_time
from timeit import Timer, repeat

import harness
import sympy
from flint import fmpz_mat
from ours import OURS
from polynomial_families import Source
from spellings import field
from sympy.matrices.normalforms import hermite_normal_form, smith_normal_decomp, smith_normal_form

from lattice_forms import IntegerMatrix, PolyMatrix


def plain(M):
    return [[int(a) for a in row] for row in M.tolist()]


CALLS = {
    "hermite_form": [
        lambda rows: IntegerMatrix(rows).hermite_form().tolist(),
        lambda rows: plain(fmpz_mat(rows).hnf()),
        lambda rows: plain(hermite_normal_form(sympy.Matrix(rows))),
    ],
    "det": [
        lambda rows: IntegerMatrix(rows).det(),
        lambda rows: int(fmpz_mat(rows).det()),
        lambda rows: int(sympy.Matrix(rows).det()),
    ],
    "smith_form": [
        lambda rows: IntegerMatrix(rows).smith_form().tolist(),
        lambda rows: plain(fmpz_mat(rows).snf()),
        lambda rows: plain(smith_normal_form(sympy.Matrix(rows), domain=sympy.ZZ)),
    ],
}

# Rows, columns, the rank at most, and the largest entry or, for a lower rank, that of its factors.
DECOMPOSED = {
    "3×3, entries to 9": (3, 3, 3, 9),
    "3×3, entries 0 and ±1": (3, 3, 3, 1),
    "3×3, entries to 1000": (3, 3, 3, 1000),
    "3×3, 64 bits": (3, 3, 3, 2**64),
    "3×3, 1000 bits": (3, 3, 3, 2**1000),
    "3×3 of rank 2": (3, 3, 2, 3),
    "2×2, entries to 9": (2, 2, 2, 9),
    "2×3, entries to 9": (2, 3, 2, 9),
    "6×1, entries to 9": (6, 1, 1, 9),
    "6×3, entries to 9": (6, 3, 3, 9),
    "6×3, 64 bits": (6, 3, 3, 2**64),
    "6×6, entries to 9": (6, 6, 6, 9),
}

RINGS = ["GF(7)[x]", "GF(65521)[x]", "GF(2^61-1)[x]", "QQ[x]"]
# Pairs of the order n and the degree.
SIZES = [(2, 1), (3, 2), (4, 3), (8, 1), (8, 5)]
# Rows as a multiple of n: the kernel is of a wide matrix, and `xgcrd` of two square ones.
HEIGHTS = {"product": 1, "det": 1, "hermite_form": 1, "popov_form": 1, "kernel": 0.5, "xgcrd": 2}


def microseconds(call, inputs):
    return 1e6 * min(repeat(lambda: list(map(call, inputs)), number=1, repeat=7)) / len(inputs)


def integers(arguments):
    rng = Random(arguments.seed)
    print(
        "| Operation | Order | Time | Over python-flint's | SymPy's over ours |\n"
        + "|---" * 5
        + "|"
    )
    for name, calls in CALLS.items():
        for n in (3, 6) if harness.wanted(f"{name} ZZ", arguments) else ():
            inputs = [[rng.choices(range(-9, 10), k=n) for _ in range(n)] for _ in range(100)]
            ours, flint, slow = (microseconds(call, inputs) for call in calls)
            print(f"| `{name}` | {n} | {ours:.1f} µs | {ours / flint:.1f}× | {slow / ours:.0f}× |")


def draw(rng, m, n, rank, bound):
    if rank < min(m, n):
        left, right = draw(rng, m, rank, rank, bound), draw(rng, rank, n, rank, bound)
        return (IntegerMatrix(left) @ right).tolist()
    return [[rng.randint(-bound, bound) for _ in range(n)] for _ in range(m)]


def in_turns(*runs):
    """The least CPU time for an input, in µs, of each pair of a call and its inputs."""

    def once(call, inputs):
        return (
            1e6 * Timer(lambda: list(map(call, inputs)), timer=process_time).timeit(1) / len(inputs)
        )

    return map(min, zip(*([once(*run) for run in runs] for _ in range(5)), strict=True))


def decompositions(arguments):
    peer = partial(smith_normal_decomp, domain=sympy.ZZ)
    print(
        "\n| Input | `smith_decomposition` | SymPy's over ours | With `Matrix` built "
        "| `hermite_decomposition` | SymPy's Smith over ours | With `Matrix` built |\n"
        + "|---" * 7
        + "|"
    )
    for label, family in DECOMPOSED.items():
        if harness.wanted(f"smith_decomposition hermite_decomposition ZZ {label}", arguments):
            rng = Random(arguments.seed)
            inputs = [draw(rng, *family) for _ in range(100)]
            *ours, slow, built = in_turns(
                (lambda rows: IntegerMatrix(rows).smith_decomposition(), inputs),
                (lambda rows: IntegerMatrix(rows).hermite_decomposition(), inputs),
                (lambda rows: peer(sympy.Matrix(rows)), inputs),
                (peer, list(map(sympy.Matrix, inputs))),
            )
            cells = [f"{t:.0f} µs | {slow / t:.1f}× | {built / t:.1f}×" for t in ours]
            print("|", " | ".join([label, *cells]), "|", flush=True)


def from_lists(name, ring, rows):
    return OURS[name](PolyMatrix.from_coefficients(rows, ring))


def polynomials(arguments):
    sizes = " | ".join(f"n = {n}, degree {degree}" for n, degree in SIZES)
    print(f"\n| Operation | Ring | {sizes} |\n" + "|---" * (2 + len(SIZES)) + "|")
    for (name, height), ring in product(HEIGHTS.items(), RINGS):
        if harness.wanted(f"{name} {ring}", arguments):
            source, cells = Source(arguments.seed, field(ring)[0]), [f"`{name}`", ring]
            for n, degree in SIZES:
                inputs = [source.dense(int(height * n), n, degree) for _ in range(24 // n)]
                cells.append(f"{microseconds(partial(from_lists, name, ring), inputs):,.0f} µs")
            print("|", " | ".join(cells), "|", flush=True)


def main():
    arguments = harness.parser(__doc__).parse_args()
    integers(arguments)
    decompositions(arguments)
    polynomials(arguments)
    return "Numba was imported" if "numba" in sys.modules else 0


if __name__ == "__main__":
    sys.exit(main())
