"""Four columns of an inverse as one fraction N·D⁻¹, with a 4×4 matrix D.

The entries of N and D are a quarter as long as det A. Twelve combinations of the rows reveal D
after 4/3 of that length, so the four columns together take two thirds of the digits that one
column takes alone, in a sixth of the steps.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import gmpy2
import numpy as np

from lattice_forms._core.options import generator
from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean.fraction_free import (
    adjugate_product,
    determinant,
    lowest_terms,
)
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.modular import blas, checksums
from lattice_forms._engines.modular.limbs import (
    from_words,
    magnitude,
    narrow,
    scalar,
    to_limbs,
    widen,
)
from lattice_forms._engines.modular.rational import reconstruct
from lattice_forms._engines.modular.residues import EXACT, require_exact
from lattice_forms._kernels.loading import load

WIDTH = 4
# The rank of the kernel's lattice: the columns and the probes.
_RANK = 16
# Digits of N beyond those of D: for the size of A⁻¹·V, for a missed factor, and for the proof.
_SPARE = 6
# The most that the probes may miss of a denominator.
_MISSED = 1 << 16
# So many random minors share only a few small primes.
_MINORS = 3

# The next so many digits of A⁻¹·V, as [digit, column, row], each within p/2.
Digits = Callable[[int], Array]


def resumed(head: Array, lift: Digits) -> Digits:
    """The digits from the start again, of which `head` has been lifted."""

    def digits(count: int) -> Array:
        nonlocal head
        taken, head = head[:count], head[count:]
        return taken if len(taken) == count else np.concatenate([taken, lift(count - len(taken))])

    return digits


@dataclass(frozen=True)
class MatrixFraction:
    """A⁻¹·V = N·D⁻¹. N is kept as digits[digit, column, row] in base p, each within p/2."""

    digits: Array
    p: int
    D: Array
    # |det D|, and the first column of D⁻¹ as y/d in lowest terms.
    index: Any
    y: Array
    d: Any

    def times(self, W: Array, shorten: Callable[[Array], Array] = np.asarray) -> Array:
        """N·W, up to what `shorten` takes off multiples of W's rows.

        The powers of p go into W, so that N itself never becomes integers.
        """
        digits = self.digits.reshape(len(self.digits) * WIDTH, -1)
        require_exact(len(digits) * self.p << 15)
        table = widen(W)
        while len(table) < len(digits):
            power = gmpy2.mpz(self.p) ** (len(table) // WIDTH)
            table = np.vstack([table, shorten(table[: len(digits) - len(table)] * scalar(power))])
        result = np.empty((digits.shape[1], W.shape[1]), dtype=object)
        for j, column in enumerate(table.T):
            limbs = to_limbs(column, magnitude(column).bit_length(), 16)
            result[:, j] = _packed(checksums.product(digits.T, limbs.T))
        return narrow(result)

    def numerators(self, rows: slice) -> Array:
        return from_digits(self.digits[:, :, rows], self.p).T

    def divisor(self) -> Any:
        """A divisor of det A, and usually nearly all of `index`.

        Taking unit rows to the rows of N maps Zⁿ modulo A's rows onto a subgroup of Z⁴ modulo D's.
        That subgroup's index divides `index`, and the determinant of any combinations of N's rows.
        """
        weights = generator().integers(-128, 128, size=(self.digits.shape[2], _MINORS * WIDTH))
        sums = checksums.product(self.digits.reshape(-1, len(weights)), weights.astype(np.float64))
        rows = from_digits(sums.reshape(len(self.digits), WIDTH, -1), self.p).T
        minors = (determinant(block, INTEGERS) for block in np.split(rows, _MINORS))
        return self.index // gmpy2.gcd(self.index, *minors)

    def first_column(self) -> tuple[Array, Any]:
        """(x, d) with A·x = d·V[:, 0]."""
        return self.times(self.y), self.d


@blas.quiet
def matrix_fraction(
    A: Array, V: Array, lift: Digits, p: int, row_sum: int, determinant_bits: int
) -> MatrixFraction | None:
    """The fraction, or None if it is not as short as a determinant of so many bits makes likely."""
    # Later eliminations take these kernels, and should not be the ones to wait for them.
    load("pivoting")
    load("determinants")
    most = int(determinant_bits / WIDTH * _RANK / (_RANK - WIDTH) / np.log2(p)) + _SPARE
    found = _denominator(lift, p, len(A), most)
    if found is None:
        return None
    X, D = found
    length = len(D) + _SPARE
    if len(X) < length:
        X = np.concatenate([X, lift(length - len(X))])
    N = _low_product(X[:length], D, p)
    fraction = _proved(N, from_digits(D, p), p, row_sum, magnitude(V))
    if fraction is not None:
        _check(A, V, fraction)
    return fraction


def _denominator(lift: Digits, p: int, n: int, most: int) -> tuple[Array, Array] | None:
    """The digits of X = A⁻¹·V so far, and of a guess at a short D for which X·D is short too."""
    load("approximation")
    from lattice_forms._kernels.approximation import absorb, multiply

    count = _RANK - WIDTH
    probes = generator().integers(-2, 3, size=(n, count)).astype(np.float64)
    residuals, layers = np.zeros((2, most, _RANK, _RANK))
    residuals[0, WIDTH:, :count] = -np.eye(count)
    state = np.zeros(residuals.size), np.eye(_RANK).ravel(), np.empty(2 * _RANK**2)
    parts, done, size = [], 0, most // 16 + 4
    for start in steps(range(0, most, size), "lifting"):
        end = min(start + size, most)
        parts.append(part := lift(end - start))
        residuals[start:end, :WIDTH, :count] = blas.unchecked(part, probes)
        done = absorb(start, end, residuals.ravel(), float(p), layers.ravel(), *state)
        if done < end:
            break
    else:
        return None
    # D has about three quarters as many digits. If it has more, the proof fails.
    basis = np.zeros((done * 4 // 5 + 3, _RANK, _RANK))
    basis[0, :WIDTH, :WIDTH] = np.eye(WIDTH)
    multiply(basis.ravel(), float(p), layers[:done].ravel(), np.zeros(done * _RANK**2))
    D = basis[:, :WIDTH, :WIDTH].transpose(0, 2, 1)
    # The kernel's floats are trusted for nothing: from here on D is whatever these digits say.
    if not (np.abs(D) <= p // 2).all() or (np.rint(D) != D).any() or not D.any():
        return None
    return np.concatenate(parts), D[: np.flatnonzero(D.any(axis=(1, 2)))[-1] + 1]


def _low_product(X: Array, D: Array, p: int) -> Array:
    """The digits of X·D modulo p^len(X), by products with a block Toeplitz matrix."""
    length = len(X)
    table = np.zeros((length, WIDTH, length, WIDTH))
    for shift, digit in enumerate(D[:length]):
        table[range(shift, length), :, range(length - shift)] = digit.T
    # Three runs skip a third of the work, as the matrix is triangular.
    run = min((EXACT - p) // (WIDTH * (p // 2) ** 2), length // 3 + 1)
    total = np.zeros(X.shape)
    for start in range(0, length, run):
        right = X[start : start + run].reshape(-1, X.shape[2])
        left = table[start:, :, start : start + run].reshape(-1, len(right))
        total[start:] += blas.unchecked(left, right).reshape(-1, *X.shape[1:])
        _carry(total[start:], p)
    return total


def _carry(digits: Array, p: int) -> None:
    load("carries")
    from lattice_forms._kernels.carries import balance

    balance(digits.reshape(-1), digits[0].size, float(p))


def _packed(limbs: Array) -> Array:
    """The integer of each row of 16-bit limbs."""
    load("carries")
    from lattice_forms._kernels.carries import pack

    words = np.empty((len(limbs), limbs.shape[1] // 4 + 2), dtype=np.uint64)
    pack(limbs.ravel(), limbs.shape[1], words.shape[1], words.ravel())
    return from_words(words)


def _proved(N: Array, D: Array, p: int, row_sum: int, size: int) -> MatrixFraction | None:
    """From A·N ≡ V·D modulo p^len(N) to A·N = V·D, where `size` bounds V's entries."""
    modulus, missed = gmpy2.mpz(p) ** len(N), 1
    # Each round at least doubles `missed`.
    while True:
        top = int(np.flatnonzero(N.any(axis=(1, 2))).max(initial=0))
        # Digits within p/2 leave |N| below p^(top + 1)/2, and the difference is then too small.
        if row_sum * gmpy2.mpz(p) ** (top + 1) // 2 + WIDTH * size * magnitude(D) < modulus:
            solution = adjugate_product(widen(D), INTEGERS.identity(WIDTH)[:, :1], INTEGERS)
            if solution is None:
                return None
            y, d = lowest_terms(*solution, INTEGERS)
            return MatrixFraction(N[: top + 1], p, D, abs(solution[1]), y, d)
        # The probes may miss a small prime, which then shows in an entry that is too large.
        column, row = divmod(int(np.abs(N[top]).argmax()), N.shape[2])
        worst = from_digits(N[:, column, row], p).item()
        found = reconstruct(worst, modulus, modulus // (_MISSED << 24), _MISSED // missed)
        if found is None or found[1] == 1:
            return None
        missed *= found[1]
        N, D = N * float(found[1]), INTEGERS.scale(D, found[1])
        _carry(N, p)


def _check(A: Array, V: Array, fraction: MatrixFraction) -> None:
    """Require u·A·N = u·V·D modulo 2⁶⁴ for weights u, without BLAS. That covers all its work."""
    u = checksums.weights(len(A))[:, 0].astype(np.int64) | 1
    words = (A % 2**64).astype(np.uint64).view(np.int64) if A.dtype == object else A
    row = np.einsum("i,ij->j", u, words)
    digits = fraction.digits.astype(np.int64)
    sums = np.einsum("tjk,k->tj", digits, row)
    gap = from_digits(sums, fraction.p) - INTEGERS.matmul(INTEGERS.matmul(u[None], V), fraction.D)
    is_integral = (digits == fraction.digits).all()
    blas.require(is_integral and not (gap % scalar(2**64)).any(), "the solution of a system")


def _powers(p: int, count: int) -> Array:
    return np.cumprod(np.array([gmpy2.mpz(1), *[p] * (count - 1)], dtype=object))


def from_digits(digits: Array, p: int) -> Array:
    """The integers with these digits along the first axis."""
    flat = digits.reshape(len(digits), -1).astype(np.int64).astype(object)
    return np.asarray(_powers(p, len(digits)) @ flat).reshape(digits.shape[1:])
