"""Matrices whose rows, once sorted, are in echelon form already."""

from math import prod
from typing import Any

import gmpy2
import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean.hermite import leading_columns
from lattice_forms._engines.euclidean.layout import nonzero_rows
from lattice_forms._engines.euclidean.triangular import Triangular, interleave, reduce_above
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.modular.elimination import complement, permutation_sign
from lattice_forms.errors import ArgumentError


def is_echelon(A: Array) -> bool:
    """Whether no two nonzero rows start in the same column."""
    if np.count_nonzero(A[:, :1]) > 1:
        return False
    pivots = [j for j in leading_columns(A) if j < A.shape[1]]
    return len(set(pivots)) == len(pivots)


def is_triangular(A: Array) -> bool:
    """Whether A is in echelon form from one of its corners, up to the order of its lines."""
    return turned(A) is not None


def turned(A: Array) -> Array | None:
    """A in echelon form, by transposing or reversing it. That keeps det A and the Smith form."""
    return next(filter(is_echelon, [A, A.T, A[::-1, ::-1], A[::-1, ::-1].T]), None)


def clears_by_units(A: Array) -> bool:
    """For an echelon form: whether nearly all pivots are ±1, and many are not alone."""
    A = nonzero_rows(A)
    pivots = leading_columns(A)
    if 10 * np.count_nonzero(np.abs(A[range(len(A)), pivots]) == 1) < 9 * len(A):
        return False
    return bool(4 * np.count_nonzero(np.count_nonzero(A, axis=0)[pivots] > 1) > len(A))


def _require(condition: bool, needed: str) -> None:
    if not condition:
        raise ArgumentError(f"algorithm: 'triangular' takes only {needed}, and this is not one")


def hermite(A: Array) -> Array:
    _require(is_echelon(A), "a matrix whose rows start apart")
    A = nonzero_rows(A)
    starts = leading_columns(A)
    signs = np.array([1 if A.item(i, j) > 0 else -1 for i, j in enumerate(starts)], dtype=np.int64)
    A, pivots = (A * signs[:, None] if -1 in signs else A)[np.argsort(starts)], sorted(starts)
    others = complement(pivots, A.shape[1])
    if not others:
        return Triangular.pack(A, INTEGERS).hermite().dense()
    H = reduce_above(A[:, pivots + others], INTEGERS)
    return interleave(H[:, : len(pivots)], pivots, H[:, len(pivots) :])


def determinant(A: Array) -> Any:
    _require((found := turned(A)) is not None, "a triangular matrix")
    A = np.asarray(found)
    pivots = leading_columns(A)
    if len(A) in pivots:
        return 0
    return prod(A[range(len(A)), pivots].tolist(), start=gmpy2.mpz(permutation_sign(pivots)))
