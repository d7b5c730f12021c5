"""Integer arrays written in a base, lowest digit first. Digits may be negative or over the base."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import gmpy2
import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._engines.modular import checksums
from lattice_forms._engines.modular.limbs import magnitude, narrow, scalar, to_limbs
from lattice_forms._engines.modular.residues import require_exact

# The digits in a word-size base are found so many at a time.
_RUN = 64


def scalar_digits(value: Any, base: Any) -> Iterator[Any]:
    """The digits in [0, base) of a nonnegative integer."""
    while value:
        value, digit = divmod(value, base)
        yield digit


def long_digits(A: Array, base: Any) -> Iterator[Array]:
    """Digits below the base in absolute value, each with the sign of its entry."""
    flat = A.astype(object).ravel()
    places = np.flatnonzero(flat)
    signs, pending = np.where(flat[places] < 0, -1, 1), np.abs(flat[places])
    while len(places):
        higher = pending // scalar(base)
        low = narrow(pending - higher * scalar(base)) * signs
        digits = np.zeros(len(flat), dtype=low.dtype)
        digits[places] = low
        yield digits.reshape(A.shape)
        left = higher.astype(bool)
        places, signs, pending = places[left], signs[left], higher[left]


def balanced_digits(A: Array, base: int) -> Iterator[Array]:
    """Float64 digits of at most half an odd word-size base. Each costs a pass over the entries."""
    while A.any():
        digits = (A % base).astype(np.int64)
        is_high = digits > base // 2
        yield (digits - base * is_high).astype(np.float64)
        A = narrow(A // base + is_high)


def word_digits(A: Array, base: int) -> Iterator[Array]:
    """Float64 digits below 2⁵⁰ for a word-size base: limbs, times the digits of their weights."""
    table, owed = _weight_digits(base), 0
    require_exact(table.shape[1] * base << 19)
    for run in long_digits(A, gmpy2.mpz(base) ** _RUN):
        yield from (np.zeros(A.shape) for _ in range(owed))
        places = np.flatnonzero(run)
        limbs = to_limbs(run.ravel()[places], magnitude(run).bit_length(), 16)
        weights = table[:, : len(limbs)]
        rows = checksums.product(weights[: np.flatnonzero(weights.any(axis=1))[-1] + 1], limbs)
        for row in rows:
            digits = np.zeros(A.size)
            digits[places] = row
            yield digits.reshape(A.shape)
        owed = _RUN - len(rows)


@lru_cache(maxsize=8)
def _weight_digits(base: int) -> Array:
    """Column i holds the digits of 2^(16·i), for each limb of an integer below base^`_RUN`."""
    table = np.zeros((_RUN, (base**_RUN).bit_length() // 16 + 1))
    for i, column in enumerate(table.T):
        digits = list(scalar_digits(1 << 16 * i, base))
        # The sign's limb may weigh up to twice the run. Its last digit takes the excess.
        digits[_RUN - 1 :] = [(1 << 16 * i) // base ** (_RUN - 1)]
        column[: len(digits)] = digits
    return table
