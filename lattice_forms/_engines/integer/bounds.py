"""Proved upper bounds on determinants."""

from contextlib import suppress
from math import prod
from typing import Any

import gmpy2
import numpy as np

from lattice_forms._core.options import generator
from lattice_forms._core.storage import Array
from lattice_forms._engines.modular import blas, checksums
from lattice_forms._engines.modular.limbs import bit_lengths, magnitude
from lattice_forms._engines.modular.residues import EXACT

# Every float below stays under this, and all errors of underflow together under its inverse.
_RANGE = 2.0**400
# Exceeds the relative rounding error of a few sums of at most 2³⁰ nonnegative terms.
_ROUNDING = 1 + 2.0**-20
_PANEL, _SAMPLES = 128, 8


def hadamard_bound(A: Array) -> Any:
    """A bound on every minor of A, of any order."""
    if not A.size:
        return gmpy2.mpz(1)
    return min(_product_of_norms(A, min(A.shape)), _product_of_norms(A.T, min(A.shape)))


def likely_bits(A: Array) -> int:
    """About the length of Hadamard's bound, for entries in the range of floats."""
    F = A.astype(np.float64)
    return int(np.log2(np.einsum("ij,ij->i", F, F) + 1).sum() / 2)


def _product_of_norms(A: Array, count: int) -> Any:
    if A.dtype != object and magnitude(A) ** 2 * A.shape[1] < 1 << 63:
        squares = np.einsum("ij,ij->i", A, A).tolist()
    else:
        mantissas, exponents = _split(A)
        tops = exponents.max(axis=1)
        # Rounded up to 20 bits of the row's largest entry, so that int64 adds the squares.
        bits = min(20, (60 - A.shape[1].bit_length()) // 2)
        shifts = np.maximum(exponents - tops[:, None] + bits, -2)
        rounded = np.ceil(np.ldexp(np.abs(mantissas) * _ROUNDING, shifts)).astype(np.int64)
        sums = np.einsum("ij,ij->i", rounded, rounded).tolist()
        squares = [-(-s << 2 * t >> 2 * bits) for s, t in zip(sums, tops.tolist(), strict=True)]
    return gmpy2.isqrt(_product([max(s, 1) for s in sorted(squares)[-count:]]))


def determinant_bound(A: Array) -> Any:
    """A bound on |det A| that is nearly exact unless A is ill-conditioned."""
    if not 0 < len(A) < 1 << 15:
        return hadamard_bound(A)
    return _by_gram_matrix(A) or _by_orthogonal_columns(A)


@blas.quiet
def _by_gram_matrix(A: Array) -> Any | None:
    """The quick bound, or None if A is too ill-conditioned for it, or its entries too long.

    G = A·Aᵀ is exact. If L is lower triangular and L·Lᵀ − G is positive semidefinite, then
    |det A| ≤ ∏|lᵢᵢ|. That holds when ‖L·Lᵀ − G − c·I‖ ≤ c, and Cholesky's method on G + c·I comes
    so close. Each panel of that difference is computed as L is: an entry is one sum, in some order,
    of at most n products, an entry of G and c. With ε = 2⁻⁵² its rounding is so at most (n + 2)·ε/2
    times the terms' absolute values, and a hair. In Frobenius's norm those are at most
    ‖L‖² + trace G + c·√n in all.
    """
    n = len(A)
    if A.dtype == object or n * magnitude(A) ** 2 >= EXACT:
        return None
    F = A.astype(np.float64)
    # G is overwritten, a panel at a time.
    L = blas.unchecked(F, F.T)
    trace, unit = L.trace(), (n + 2) * 2.0**-53
    shift, squares = 3 * unit * trace, 0.0
    Y = generator().standard_normal((n, _SAMPLES))
    for start in range(0, n, _PANEL):
        panel, width = slice(start, start + _PANEL), min(_PANEL, n - start)
        S = L[start:, panel] - blas.unchecked(L[start:, :start], L[panel, :start].T)
        S[range(width), range(width)] += shift
        try:
            corner = np.tril(np.linalg.cholesky(S[:width]))
        except np.linalg.LinAlgError:
            return None
        inverse = _triangular_inverse(corner.T)
        L[panel, panel], L[start + width :, panel] = corner, blas.unchecked(S[width:], inverse)
        L[:start, panel] = 0
        Y[panel] = blas.unchecked(inverse.T, Y[panel] - blas.unchecked(L[panel, :start], Y[:start]))
        S -= blas.unchecked(L[start:, panel], corner.T)
        squares += 2 * np.einsum("ij,ij->", S, S)
    rounding = unit * (np.einsum("ij,ij->", L, L) + trace + shift * n)
    if not (np.sqrt(squares) + rounding) * _ROUNDING + 1 / _RANGE <= shift:
        return None
    # Y is now L⁻¹ times its normal entries, so this estimates how many eigenvalues of G the shift
    # has swamped. The bound is loose in each, and one is usually harmless.
    if not shift * np.square(Y).sum() < 1.5 * _SAMPLES:
        return None
    if blas.needs_check(n**3):
        # The difference is at most 2·c in norm, and the four products err by less than that again.
        v = checksums.weights(n)[:, 0]
        gap = blas.unchecked(L, blas.unchecked(v, L)) - blas.unchecked(F, blas.unchecked(v, F))
        blas.require(np.square(gap).sum() <= np.square(4 * shift * v).sum(), "a product")
    product, exponent = _exact_product(L.diagonal())
    return product << exponent if exponent > 0 else product >> -exponent


def _by_orthogonal_columns(A: Array) -> Any:
    """The bound for any entries, which stays tight to a far larger condition number.

    Let A' be A with rows and columns scaled by powers of two, and F its float64 image. For any
    upper triangular X, det A' = det(A'·X)/∏xⱼⱼ, and Hadamard's inequality bounds det(A'·X) by its
    columns' norms. Taking for X the inverse of R in F = Q·R makes those columns nearly orthogonal;
    nothing depends on X being accurate. With ε = 2⁻⁵², |F - A'| ≤ ε·|F| and, in any order of
    summation, |fl(F·X) - F·X| ≤ n·ε·|F|·|X|, both up to underflow. So column j of A'·X has norm
    at most ‖fl(F·X)ⱼ‖ + (n + 1)·ε·‖F‖·‖Xⱼ‖ + 1/`_RANGE`, with Frobenius's norm of F.
    """
    n = len(A)
    nonzero = A.astype(bool)
    if not (nonzero.any(axis=0).all() and nonzero.any(axis=1).all()):
        return 0
    with np.errstate(all="ignore"):
        F, exponent = _scaled(A)
        X = _triangular_inverse(np.asarray(np.linalg.qr(F, mode="r")))
        # A column of the identity serves wherever the inverse is out of range, or does worse.
        plain = _column_norms(F)
        X[:, ~(np.abs(X).max(axis=0) < _RANGE)] = 0
        error = (n + 1) * 2.0**-52 * np.sqrt(np.square(plain).sum()) * _column_norms(X)
        norms, divisors = _column_norms(_rounded_product(F, X, error)) + error, np.abs(X.diagonal())
        worse = ~(norms < plain * divisors)
        norms[worse], divisors[worse] = plain[worse], 1
        norms = norms * _ROUNDING + 1 / _RANGE
    (top, top_exponent), (bottom, bottom_exponent) = _exact_product(norms), _exact_product(divisors)
    exponent += top_exponent - bottom_exponent
    return (top << max(exponent, 0)) // (bottom << max(-exponent, 0))


def _rounded_product(F: Array, X: Array, error: Array) -> Array:
    """F·X, checked to within rounding. `error` bounds that of each column, twice over.

    Each column is weighed by the inverse of its bound. The checksums come from four products, so
    they differ by at most twice the sum of the weights.
    """
    C: Array = blas.unchecked(F, X)
    if blas.needs_check(len(F) ** 3):
        weights = checksums.weights(len(F))[:, 0]
        weights = weights + np.sign(weights) * 2**checksums.WEIGHT_BITS
        v = weights / (error + 1 / _RANGE)
        gap = blas.unchecked(C, v) - blas.unchecked(F, blas.unchecked(X, v))
        blas.require(np.sqrt(np.square(gap).sum()) <= 3 * np.abs(weights).sum(), "a product")
    return C


def _split(A: Array) -> tuple[Array, Array]:
    """Mantissas and exponents of the entries, with a relative error below 2⁻⁵²."""
    shifts: Array | int = 0
    if A.dtype == object:
        with suppress(OverflowError):
            if np.isfinite(floats := A.astype(np.float64)).all():
                A = floats
    if A.dtype == object:
        shifts = np.maximum(bit_lengths(A) - 62, 0)
        A = (A >> shifts.astype(object)).astype(np.int64)
    mantissas, exponents = np.frexp(A.astype(np.float64))
    return mantissas, exponents + shifts


def _scaled(A: Array) -> tuple[Array, int]:
    """F, with entries at most 1, and the e for which det A = 2^e·det A'."""
    if A.dtype != object:
        # Words are so far from underflow that the scaling of rows alone is enough.
        F = A.astype(np.float64)
        tops = np.frexp(np.maximum(F.max(axis=1), -F.min(axis=1)))[1]
        F *= np.ldexp(1.0, -tops)[:, None]
        return F, int(tops.sum())
    mantissas, exponents = _split(A)
    total = 0
    for axis in (1, 0):
        tops = exponents.max(axis=axis, keepdims=True, where=mantissas != 0, initial=-(1 << 30))
        exponents -= tops
        total += int(tops.sum(dtype=np.int64))
    return np.ldexp(mantissas, np.clip(exponents, -2000, 0).astype(np.int32)), total


def _triangular_inverse(R: Array) -> Array:
    """An upper triangular matrix near R⁻¹. It may hold infinities."""
    n = len(R)
    if n <= 32:
        R = R + np.diag(np.where(np.abs(R.diagonal()) < 1 / _RANGE, 1.0, 0.0))
        return np.triu(np.linalg.inv(R))
    h = n // 2
    X = np.zeros_like(R)
    X[:h, :h], X[h:, h:] = _triangular_inverse(R[:h, :h]), _triangular_inverse(R[h:, h:])
    X[:h, h:] = -blas.unchecked(blas.unchecked(X[:h, :h], R[:h, h:]), X[h:, h:])
    return X


def _column_norms(F: Array) -> Array:
    norms: Array = np.sqrt(np.einsum("ij,ij->j", F, F))
    return norms


def _exact_product(values: Array) -> tuple[Any, int]:
    """The product of positive floats, as an integer and a power of two."""
    mantissas, exponents = np.frexp(values)
    integers = np.ldexp(mantissas, 53).astype(np.int64).tolist()
    return _product(integers), int(exponents.sum()) - 53 * len(values)


def _product(factors: list[int]) -> Any:
    if len(factors) <= 32:
        return prod(factors, start=gmpy2.mpz(1))
    return _product(factors[::2]) * _product(factors[1::2])
