"""Which engine serves a matrix modulo N, and why. These functions only look at their input."""

from functools import lru_cache

import gmpy2

from lattice_forms._core.storage import Data, Element, Sparse
from lattice_forms._dispatch.operations import Pick, check_algorithm
from lattice_forms._engines.euclidean import layout
from lattice_forms._engines.euclidean.domain import Domain
from lattice_forms._engines.integer import echelon_input
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.residue_rings import FLOAT_LIMIT
from lattice_forms._engines.modular.limbs import magnitude
from lattice_forms._engines.polynomial import pencil
from lattice_forms._engines.polynomial.domain import PolynomialDomain
from lattice_forms.errors import ArgumentError

ENGINES = ("flint", "howell", "gauss-jordan", "four-russians", "lift", "sparse")

# Multiplications that BLAS does in about 5 ms, long before Numba is loaded.
_PACKED_WORK = 300**3
# In the time of one entry in sparse elimination, the engines do about so many multiplications.
_SPARSE_COST = {"flint": 10**3, "four-russians": 10**7, "gauss-jordan": 10**5, "howell": 10**4}
# A form fills in more: modulo 2⁶⁴, "sparse" takes 2.7 times as long on 400×800 parity checks.
_FORM_COST = 6 * 10**4
# Residues that are no words are worth skipping even in dense storage, with so few to a row. At
# order 300 a tridiagonal matrix takes a thirtieth of the time modulo 2²⁵⁵ − 19, and at 48 over
# F[x] a tenth.
_THIN = 4
# FLINT is the quicker up to so many entries, modulo a prime that is a word; and up to so many rows
# and columns, modulo any number of up to 128 bits.
_FLINT_ENTRIES, _FLINT_ORDER = 48 * 48, 16
# Modulo a prime of one word, [A; n·I] takes half the time of "howell" at this order, and about the
# same at 24. Modulo a longer one the two are level near the second order. Over GF(2⁸), "howell"
# takes a third of the time even at 90.
_LIFT_ORDER, _SLOW_LIFT_ORDER = 32, 64
# Over QQ they are level where order² × the modulus's degree is this: at 26 for degree 2, 18 for 4.
_RATIONAL_WORK = 1300
# Above this order, a determinant over QQ or of a pencil is the quicker without the modulus.
_DETERMINANT_ORDER = 8
# A longer modulus would take longer to test than a small matrix to eliminate.
_TESTED_BITS = 4096


_SPARSE = Pick("sparse", "few entries: unit pivots go first, where they fill in least")
_HOWELL = Pick("howell", "it takes any modulus, and splits it at a zero divisor")


def work(A: Data) -> int:
    """About the multiplications of a dense elimination."""
    return int(A.shape[0] * A.shape[1] * min(A.shape))


def entry_bits(A: Data) -> int:
    return layout.longest_entry(A, INTEGERS) if isinstance(A, Sparse) else magnitude(A).bit_length()


def is_prime_integer(N: Element, domain: Domain) -> bool:
    return domain is INTEGERS and _is_probable_prime(N)


@lru_cache(maxsize=64)
def _is_probable_prime(n: Element) -> bool:
    """Certain below 2⁶⁴. Beyond, no wrong answer would follow: FLINT stops at a zero divisor."""
    return n.bit_length() <= _TESTED_BITS and bool(gmpy2.is_prime(n))


def for_any(A: Data, N: Element, domain: Domain, operation: str) -> Pick:
    dense = for_dense(A, N, domain, operation)
    if isinstance(A, Sparse):
        cost, count = _SPARSE_COST.get(dense.algorithm, 1) if domain is INTEGERS else 1, A.count()
        if operation == "howell_form" and dense.algorithm == "howell" and _is_word(N, domain):
            cost = _FORM_COST
        if work(A) > cost * count or A.shape[0] * A.shape[1] > 10**4 * count:
            return _SPARSE
    return _SPARSE if not _is_word(N, domain) and _is_thin(A) else dense


def _is_word(N: Element, domain: Domain) -> bool:
    return domain is INTEGERS and N <= 1 << 64


def _is_thin(A: Data) -> bool:
    return bool(min(A.shape) > _FLINT_ORDER and layout.count_nonzero(A) <= _THIN * max(A.shape))


def for_dense(A: Data, N: Element, domain: Domain, operation: str) -> Pick:
    if isinstance(domain, PolynomialDomain):
        return _over_polynomials(A, N, domain, operation)
    (m, n), is_prime = A.shape, is_prime_integer(N, domain)
    if max(m, n) <= _FLINT_ORDER and not N >> 128:
        return Pick("flint", "the matrix is small, and FLINT has the least overhead")
    if operation == "det" and N >> 64 and n * entry_bits(A) < 8 * N.bit_length():
        return Pick("lift", "the determinant over ZZ is not much longer than the modulus")
    if N > FLOAT_LIMIT and not isinstance(A, Sparse) and echelon_input.is_triangular(A):
        if operation == "det":
            return Pick("lift", "the matrix is triangular")
        # Modulo 2²⁵⁵ − 19, converting for FLINT takes three times as long as skipping the zeros.
        if operation in ("howell_form", "rank") and m * n > _FLINT_ENTRIES:
            return _HOWELL
    if is_prime and (m * n <= _FLINT_ENTRIES or N >> 64):
        return Pick("flint", "a prime, and the matrix is small or the prime is long")
    if not is_prime or N > FLOAT_LIMIT:
        return _HOWELL
    if N == 2 and work(A) > _PACKED_WORK:
        return Pick("four-russians", "modulo 2, a word holds 64 entries")
    return Pick("gauss-jordan", "modulo a short prime, nearly all the work is in BLAS")


def _over_polynomials(A: Data, N: Element, domain: PolynomialDomain, operation: str) -> Pick:
    m, n = A.shape
    if min(m, n) <= _DETERMINANT_ORDER or _is_thin(A):
        return _HOWELL
    if operation == "det" and not isinstance(A, Sparse) and pencil.is_pencil(A, domain):
        return Pick("lift", "x stands on the diagonal alone: a characteristic polynomial")
    if not domain.order:
        if operation == "det" or (m >= n and n * n * N.degree() >= _RATIONAL_WORK):
            return Pick("lift", "over QQ, the inverses of pivots would have long coefficients")
        return _HOWELL
    order = _SLOW_LIFT_ORDER if domain.order >> 64 else _LIFT_ORDER
    if domain.field_degree == 1 and n <= 4 * m and min(m, n) >= order:
        return Pick("lift", "large, over a prime field: [A; n·I] goes to compiled kernels")
    return _HOWELL


def named(algorithm: str, operation: str, N: Element, domain: Domain) -> Pick:
    """The engine of that name, if it takes this modulus."""
    check_algorithm(algorithm, ENGINES, f"{operation} with a modulus")
    if algorithm == "flint" and domain is not INTEGERS:
        expected = "an integer matrix"
    elif algorithm == "gauss-jordan" and not (is_prime_integer(N, domain) and N <= FLOAT_LIMIT):
        expected = f"a prime modulus of at most {FLOAT_LIMIT}"
    elif algorithm == "four-russians" and not (domain is INTEGERS and N == 2):
        expected = "the modulus 2"
    else:
        return Pick(algorithm, "asked for by name")
    raise ArgumentError(f"algorithm: {algorithm!r} expects {expected}")
