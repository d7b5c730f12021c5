"""Which engine serves a matrix over F[x], and why. These functions only look at the matrix."""

import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._dispatch.operations import Pick
from lattice_forms._engines.polynomial import bounds, constants, fourier, interpolation, pencil
from lattice_forms._engines.polynomial.domain import PolynomialDomain
from lattice_forms._engines.polynomial.images import Plain
from lattice_forms._engines.polynomial.packed import Packed, degrees, is_large
from lattice_forms._engines.polynomial.popov import GCD_RANK

# Elimination beats any set-up while rank × degree, which bounds its steps a row, is this small.
_TINY_WORK = 6
_TINY_ENTRIES = 20
_UNIT_PIVOT_ORDER = 48


def _is_tiny(A: Array) -> bool:
    if not A.size or len(A) == 1:
        return True
    return A.size <= _TINY_ENTRIES and min(A.shape) * degrees(A).max() <= _TINY_WORK


def for_reduction(A: Array, domain: PolynomialDomain) -> Pick:
    """For Popov forms and kernels."""
    if isinstance(A, Packed):
        return Pick("reduction", "compiled elimination, and fast products at high degree")
    if domain.order:
        return Pick("reduction", "a finite field: coefficients cannot grow")
    if _is_tiny(A):
        return Pick("reduction", "too few steps for rational coefficients to grow")
    return Pick("modular", "over QQ, images modulo primes avoid the growth of coefficients")


def for_transform(A: Array, domain: PolynomialDomain) -> Pick:
    if _is_tiny(A):
        return Pick("classical", "a few extended gcds finish so small a matrix")
    # At order 24 and degree 2, that takes a twentieth of the time of images modulo primes.
    if not domain.order and _is_upper_triangular(degrees(A)):
        return Pick("classical", "the rows are triangular, so they only need reducing")
    if not domain.order and np.count_nonzero(degrees(A) > 0) == 1:
        return Pick("reduction", "one entry alone is not constant, so coefficients hardly grow")
    then = for_reduction(A, domain)
    # Where a scalar is no word, elimination on unit pivots takes down to a quarter of the time.
    is_small = A.shape[0] == A.shape[1] <= _UNIT_PIVOT_ORDER
    if domain.words != 1 and is_small and degrees(A)[0, 0] == 0:
        return Pick("adaptive", f"a unit pivot: classical if no entry grows, else {then.algorithm}")
    return then


def _is_upper_triangular(entry_degrees: Array) -> bool:
    (m, n), support = entry_degrees.shape, entry_degrees >= 0
    return bool(m <= n and support.diagonal().all() and not np.tril(support, -1).any())


def for_hermite(A: Array, domain: PolynomialDomain) -> Pick:
    then = for_reduction(A, domain)
    # Over GF(2)[x], with 4 generators and 64 columns of degree 127, that takes a sixth of the time.
    if domain.order and _is_quasi_cyclic(A, domain):
        return Pick("classical", "a few rows above a diagonal of one degree, which bounds entries")
    if isinstance(A, Packed) and min(A.shape) > 1 and 8 * np.count_nonzero(A.lengths) > A.size:
        return then
    if _is_tiny(A) or A.shape[1] <= (GCD_RANK if domain.order else 1):
        return Pick("classical", "a few extended gcds finish so small a matrix")
    m, n = A.shape
    # The first gcds of a tall and full matrix already have long rational coefficients.
    if not domain.order and m > n and n * np.median(degrees(A)) >= 24:
        return then
    return Pick("adaptive", f"classical if no entry grows, else {then.algorithm} ({then.reason})")


def _is_quasi_cyclic(A: Array, domain: PolynomialDomain) -> bool:
    """As the few generators of a code are, above the multiples of xᵈ − 1 for a large d."""
    extra, n = len(A) - A.shape[1], A.shape[1]
    if not 0 < 4 * extra <= n:
        return False
    found = degrees(A)
    lower, top = found[extra:], found.max()
    if top < (8 * extra if domain.words == 1 else extra / 4):
        return False
    return bool((lower.diagonal() == top).all() and np.count_nonzero(lower >= 0) == n)


def for_determinant(A: Array, domain: PolynomialDomain) -> Pick:
    n, large = len(A), isinstance(A, Packed)
    if (
        n > 5
        and pencil.is_pencil(A, domain)
        and (domain.order or pencil.has_even_denominators(A))
        and not _is_narrow_band(degrees(A))
    ):
        return Pick("charpoly", "x stands on the diagonal alone: a characteristic polynomial")
    if n > 3 and not domain.order:
        large = is_large(A)
    if large and n > 3 and fourier.is_suitable(A, A[:, :0], domain):
        return Pick("interpolation", "even degrees: values at roots of unity, sixteen at a time")
    # Modulo 2²⁵⁵ − 19, order 4 takes a third of the time of halving, and order 8 about as long.
    packed_order = 8 if domain.characteristic >> 64 else 2
    if n <= (packed_order if isinstance(A, Packed) else 5 if large else 12):
        return Pick("fraction-free", "few products of polynomials at this order")
    found = degrees(A)
    # A tridiagonal matrix of order 100 and degree 4 takes a twentieth of interpolation's time.
    if _is_narrow_band(found):
        return Pick("fraction-free", "a narrow band, which elimination does not leave")
    points, lengths = bounds.minor_degree(found, n) + 1, found[found >= 0] + 1
    other = "reduction" if domain.order else "modular"
    if large or (domain.order and not interpolation.is_batched(domain, n, points)):
        return Pick(other, "halving into triangular blocks needs no evaluation points")
    if 2 * len(lengths) < 5 * n or lengths.max() > 8 * lengths.mean() + 32:
        return Pick(other, "sparse or uneven entries, which evaluation would pad")
    if len(constants.profile_at_a_point(*_over_a_finite_field(A, domain)).rows) < n:
        return Pick(other, "singular at a random point, so likely at every one")
    return Pick("interpolation", "even degrees: values at points are found in batches")


def _is_narrow_band(entry_degrees: Array) -> bool:
    rows, columns = np.nonzero(entry_degrees >= 0)
    return bool(np.abs(rows - columns).max(initial=0) <= 2)


def _over_a_finite_field(A: Array, domain: PolynomialDomain) -> tuple[Array, PolynomialDomain]:
    if domain.order:
        return A, domain
    plain = Plain.of(A)
    return plain.modulo(next(plain.primes()))


def for_unimodularity(A: Array, domain: PolynomialDomain) -> Pick:
    if isinstance(A, Packed) or (domain.order and len(A) > 12):
        return Pick("reduction", "one row reduction shows the degree of the determinant")
    return for_determinant(A, domain)


def for_rank(A: Array, domain: PolynomialDomain) -> Pick:
    if min(A.shape) <= 2 and not isinstance(A, Packed):
        return Pick("fraction-free", "at most two pivots")
    name = "reduction" if domain.order else "modular"
    return Pick(name, "one point shows full rank, and row reduction any other")


def for_invariant_factors(A: Array, domain: PolynomialDomain) -> Pick:
    if _is_tiny(A):
        return Pick("hermite", "a few extended gcds finish so small a matrix")
    if not domain.order:
        return Pick("projection", "over QQ, one linear system is far smaller than a Hermite form")
    if domain.order > 16 and A.shape[0] == A.shape[1] > 1:
        return Pick("projection", "over a large field a squarefree determinant usually settles it")
    return Pick("hermite", "a Hermite form costs little more than the determinant")
