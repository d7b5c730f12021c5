"""Partial linearization: a few long rows or columns traded for more unknowns and short entries."""

import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._engines.modular.limbs import bit_lengths, magnitude, narrow, to_limbs

_WIDTH = 16
# Entries up to this length leave a row's sum small enough to lift with one prime.
_SHORT = 20
# A matrix of this order takes 128 MB.
_LARGEST = 4000


def linearized(A: Array) -> Array | None:
    """A matrix of short entries whose inverse has A⁻¹ at its top left, and the same determinant.

    None if it would be so large that lifting modulo several primes is faster.
    """
    # Splitting one line shortens at most one diagonal entry.
    diagonal, most = bit_lengths(A.diagonal()), _most_unknowns(A)
    if (diagonal[diagonal > _SHORT] // _WIDTH).sum() > most:
        return None
    lengths = bit_lengths(A)
    long = lengths > _SHORT
    # A row is split if it holds its long entries in fewer lines than their columns do.
    crowded = long.sum(axis=1) ** 2 > long.sum()
    row_lengths = np.where(crowded, lengths.max(axis=1), 0)
    column_lengths = lengths[~crowded].max(axis=0, initial=0)
    column_lengths[column_lengths <= _SHORT] = 0
    if not 0 < (row_lengths // _WIDTH).sum() + (column_lengths // _WIDTH).sum() <= most:
        return None
    return narrow(_split_columns(_split_columns(A.T, row_lengths).T, column_lengths))


def _most_unknowns(A: Array) -> int:
    """How many may be added: always the order, and more the longer the entries are.

    As measured, order N costs N³/2 where k primes cost k·n²·(n + k), for inverses and conversions.
    """
    n, primes = len(A), magnitude(A).bit_length() // 22
    return max(n, min(int((2 * primes * n * n * (n + primes)) ** (1 / 3)), _LARGEST) - n)


def _split_columns(A: Array, lengths: Array) -> Array:
    """Spread each column of nonzero length over its limbs, with unknowns yₜ = 2^(width·t)·x."""
    n, end = len(A), len(A)
    result = np.zeros((n + (lengths // _WIDTH).sum(),) * 2, dtype=A.dtype)
    result[:n, :n] = A
    for j in np.flatnonzero(lengths).tolist():
        limbs = to_limbs(A[:, j], int(lengths[j]), _WIDTH).astype(np.int64)
        added = list(range(end, end + len(limbs) - 1))
        result[:n, [j, *added]] = limbs.T
        result[added, added], result[added, [j, *added[:-1]]] = 1, -(1 << _WIDTH)
        end += len(added)
    return result
