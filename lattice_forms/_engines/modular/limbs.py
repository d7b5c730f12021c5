"""Integer arrays of any entry size, and their passage to and from float64 limbs."""

from typing import Any

import gmpy2
import numpy as np

from lattice_forms._core.storage import Array

WORD = 1 << 63
# What a long integer takes beside its digits.
OBJECT_BITS = 320

_as_mpz: Any = np.frompyfunc(gmpy2.mpz, 1, 1)


def magnitude(A: Array) -> int:
    """The largest absolute value of an entry."""
    if 0 < A.size <= 1 << 14 and A.flags.c_contiguous:
        # These calls have a fifth of the overhead of `max` and `min`.
        return max(int(A.item(A.argmax())), -int(A.item(A.argmin())))
    return max(int(A.max()), -int(A.min())) if A.size else 0


def row_sum_bound(A: Array) -> int:
    """A bound on the sum of the absolute values in a row."""
    largest = magnitude(A)
    if A.dtype == object or largest * A.shape[1] >= 1 << 63:
        return largest * int(A.shape[1])
    return int(np.abs(A).sum(axis=1).max(initial=0))


def bit_lengths(A: Array) -> Array:
    """Each entry's bit length; for an int64 entry above 2⁵³, possibly one more."""
    if A.dtype != object:
        return np.asarray(np.frexp(A)[1], dtype=np.int64)
    lengths, nonzero = np.zeros(A.shape, dtype=np.int64), A.astype(bool)
    lengths[nonzero] = [a.bit_length() for a in A[nonzero].tolist()]
    return lengths


def narrow(A: Array) -> Array:
    """The same integers as int64, if they all fit."""
    if A.dtype != object:
        return A
    try:
        # The last entry is the likeliest to be large, and spares the pass over the others.
        if A.size and abs(A.flat[-1]) >= WORD:
            return A
        words = A.astype(np.int64)
    except OverflowError:
        return A
    return A if A.size and words.min() == -WORD else words


def widen(A: Array) -> Array:
    """The same integers as GMP's, which multiply and divide faster than Python's."""
    wide: Array = _as_mpz(A)
    return wide


def scalar(value: Any) -> Array:
    """An integer as an operand that NumPy will not narrow."""
    return np.array(gmpy2.mpz(value), dtype=object)


def symmetric(A: Array, modulus: Any) -> Array:
    """The residues in (-modulus/2, modulus/2]."""
    shift = scalar((modulus - 1) // 2)
    return narrow((A + shift) % scalar(modulus) - shift)


def to_limbs(A: Array, bits: int, width: int) -> Array:
    """L with A = Σ L[i]·2^(width·i) and |L| < 2^width, for |A| < 2^bits and width 8, 16 or 32."""
    count = bits // width + 1
    if A.dtype == object:
        size = count * width // 8
        raw = b"".join([a.to_bytes(size, "little", signed=True) for a in A.ravel().tolist()])
        digits = np.frombuffer(raw, dtype=f"<u{width // 8}").reshape(A.size, count)
        return signed_limbs(digits).reshape(count, *A.shape)
    limbs = np.empty((count, *A.shape))
    for i in range(count - 1):
        limbs[i] = A & ((1 << width) - 1)
        A = A >> width
    limbs[-1] = A
    return limbs


def signed_limbs(digits: Array) -> Array:
    """The limbs, as columns, of rows of unsigned digits in two's complement."""
    limbs, base = digits.T.astype(np.float64, order="C"), 256.0**digits.itemsize
    limbs[-1] -= (limbs[-1] >= base / 2) * base
    return limbs


def from_limbs(limbs: Array, width: int) -> Array:
    """Σ limbs[i]·2^(width·i), for int64 or integral float64 limbs below 2⁶²."""
    shape = limbs.shape[1:]
    limbs = limbs.reshape(len(limbs), -1)
    digits = np.empty((len(limbs) + 64 // width, limbs.shape[1]), dtype=f"<u{width // 8}")
    carry = np.zeros(limbs.shape[1], dtype=np.int64)
    for i, digit in enumerate(digits):
        if i < len(limbs):
            carry += limbs[i].astype(np.int64, copy=False)
        # The cast keeps the low bits; a negative sum comes out in two's complement.
        digit[:] = carry
        carry >>= width
    return from_words(np.ascontiguousarray(digits.T)).reshape(shape)


def from_words(words: Array) -> Array:
    """The integer of each row of unsigned words, lowest first, in two's complement."""
    size = words.shape[1] * words.itemsize
    strings = words.astype(f"<u{words.itemsize}", copy=False).view(f"V{size}").ravel().tolist()
    # Up to 256 bits Python's integers are the quicker to make and to add.
    convert = int.from_bytes if size <= 32 else gmpy2.mpz.from_bytes
    values = [convert(string, "little", signed=True) for string in strings]
    return np.fromiter(values, dtype=object, count=len(values))
