"""FLINT's elimination modulo n, for small matrices and long primes.

Its matrices of residues end the process at a zero divisor, so `is_prime` must be true of n.
"""

from typing import Any

import flint
import numpy as np

from lattice_forms._core.options import check_size
from lattice_forms._core.storage import Array, Element
from lattice_forms._engines.integer import flint_engines
from lattice_forms._engines.integer.domain import INTEGERS


def over_field(A: Array, p: Element) -> Any:
    (m, n), p = A.shape, int(p)
    entries = A.ravel().tolist() if A.dtype != object else [*map(int, A.flat)]
    if p >> 64:
        return flint.fmpz_mod_mat(m, n, entries, flint.fmpz_mod_ctx(p))
    # By way of integers this takes two thirds of the time.
    return flint.nmod_mat(flint.fmpz_mat(m, n, entries), p)


def _array(M: Any, rows: int, N: Element) -> Array:
    count, dtype = rows * M.ncols(), object if N >> 63 else np.int64
    return np.fromiter(map(int, M.entries()), dtype, count).reshape(rows, M.ncols())


def howell(A: Array, N: Element, is_prime: bool) -> Array:
    if is_prime:
        R, rank = over_field(A, N).rref()
        return _array(R, rank, N)
    n, N = A.shape[1], int(N)
    check_size(len(A) + n, n)
    rows = [[int(a) % N for a in row] for row in A.tolist()]
    rows += [[N * (i == j) for j in range(n)] for i in range(n)]
    H = flint.fmpz_mat(rows).hnf().tolist()[:n]
    return INTEGERS.matrix([[*map(int, row)] for i, row in enumerate(H) if row[i] != N], n)


def det(A: Array, N: Element, is_prime: bool) -> Element:
    if is_prime:
        return int(over_field(A, N).det())
    return flint_engines.determinant(INTEGERS.remainders(A, N)) % N


def inverse(A: Array, p: Element) -> Array | None:
    try:
        return _array(over_field(A, p).inv(), len(A), p)
    except ZeroDivisionError:
        return None
