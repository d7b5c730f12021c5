"""Time tiny matrices, from lists to plain integers, beside python-flint and SymPy.

Over F[x], the time runs from lists of coefficients to the result. The exit status is 1 if any call
imports Numba.
"""

import sys
from functools import partial
from itertools import product
from random import Random
from timeit import repeat

import harness
import sympy
from flint import fmpz_mat
from ours import OURS
from polynomial_families import Source
from spellings import field
from sympy.matrices.normalforms import hermite_normal_form, smith_normal_form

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
    polynomials(arguments)
    return "Numba was imported" if "numba" in sys.modules else 0


if __name__ == "__main__":
    sys.exit(main())
