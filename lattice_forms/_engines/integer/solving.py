"""Nonsingular systems over QQ: lift, guess a denominator, and prove it by a size bound."""

from functools import cached_property
from typing import Any, cast

import gmpy2
import numpy as np

from lattice_forms._core.memory import check_memory
from lattice_forms._core.options import check_bits, generator
from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean import fraction_free
from lattice_forms._engines.euclidean.fraction_free import lowest_terms
from lattice_forms._engines.euclidean.triangular import Triangular
from lattice_forms._engines.integer.bounds import likely_bits
from lattice_forms._engines.integer.compact_lifting import CompactLifting
from lattice_forms._engines.integer.dixon import (
    Expansion,
    Lifter,
    LimbLifter,
    ResidueLifter,
    WordLifter,
)
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.linearization import linearized
from lattice_forms._engines.integer.matrix_fraction import (
    WIDTH,
    Digits,
    MatrixFraction,
    from_digits,
    matrix_fraction,
    resumed,
)
from lattice_forms._engines.integer.verification import check_solution
from lattice_forms._engines.modular import blas
from lattice_forms._engines.modular.crout import Factored
from lattice_forms._engines.modular.elimination import Profiles, echelon
from lattice_forms._engines.modular.limbs import (
    OBJECT_BITS,
    WORD,
    bit_lengths,
    magnitude,
    narrow,
    row_sum_bound,
    scalar,
    symmetric,
    widen,
)
from lattice_forms._engines.modular.rational import common_denominator, reconstruct
from lattice_forms._engines.modular.residues import matmul_mod, reduce, residues
from lattice_forms._kernels.loading import is_loaded

# Spare bits that make a wrong guess rare. A wrong guess costs time only.
_SLACK = 24
# One random combination misses a prime q of the denominator with probability 1/q.
_LIKELY_MISSED = 2**4 * 3**2 * 5 * 7 * 11 * 13
# Digits held at once, in 32-bit terms: 64 MB.
_MAX_TERMS = 1 << 24
# The copies of a solution that its users hold.
_COPIES = 3
# With two or three limbs one prime takes 0.65 to 1 times as long as several, at orders 80 to 1000.
_MOST_LIMBS = 3
# From this order on a matrix fraction is at least 25 ms, and three times, quicker than one column.
FRACTION_ORDER = 384
# Factors keep to one core. Near this order an inverse is as quick on two, and quicker on more.
_THREADED_ORDER = 2500
# The bits that are lifted first, in case the solution is short.
_GLANCE = 256
# A matrix fraction's work is quadratic in its digits, so it is not for shorter primes.
_LONG_PRIME = 1 << 16


def lifting_pays(order: int, bits: int) -> bool:
    """Whether lifting beats fraction-free elimination, whose cost is that of GMP's products.

    At order 8 and 10,000 bits it takes 4 times as long. At 60,000 bits its tables take 120 MB.
    """
    return bits < (60_000 if order > 10 else 64)


def factors_pay(A: Array, p: int) -> bool:
    """Whether a matrix fraction may well be all that is asked of A, and its kernels are there.

    That needs no inverse, and factors take a third of the time.
    """
    n = len(A)
    if not (FRACTION_ORDER <= n < _THREADED_ORDER and 0 <= A.shape[1] - n <= 1):
        return False
    return (
        p >= _LONG_PRIME and is_loaded("lifting") and CompactLifting.takes(n, p, n * magnitude(A))
    )


class Solver:
    """A nonsingular matrix, with its inverse or factors, and its determinant, modulo a prime."""

    def __init__(self, A: Array, prime: int, inverse: Array | Factored, residue: int) -> None:
        self.A, self.prime, self._given, self.residue = narrow(A), prime, inverse, residue

    @classmethod
    def of_profile(cls, A: Array, found: Profiles) -> "Solver":
        """The solver for the submatrix that the rank profiles select."""
        if isinstance(found, Factored):
            return cls(np.ascontiguousarray(found.square), found.prime, found, found.determinant())
        if A.shape != (found.rank, found.rank):
            A = A[found.rows].take(found.columns, axis=1)
        return cls(A, found.prime, found.inverse(), found.determinant())

    @cached_property
    def inverse(self) -> Array:
        return self._given.inverse() if isinstance(self._given, Factored) else self._given

    def transposed(self) -> "Solver":
        return Solver(self.A.T, self.prime, self.inverse.T, self.residue)

    def divided(self, quotient: Array, *factors: Triangular) -> "Solver":
        """The solver for `quotient`, which is A times the inverse of each factor in turn."""
        p, inverse, residue = self.prime, self.inverse.copy(), self.residue
        for T in factors:
            rows = inverse[T.columns]
            inverse[T.columns] = 0
            inverse += matmul_mod(residues(T.block, p), rows, p)
            inverse = reduce(inverse, p)
            residue = residue * pow(int(T.determinant() % p), -1, p) % p
        return Solver(quotient, p, inverse, residue)

    def bordered(self, rows: Array) -> "Solver":
        """The solver for [[A, 0], [rows, I]]."""
        n, extra, p = len(self.A), len(rows), self.prime
        border = np.eye(n + extra, extra, -n, dtype=np.int64)
        below = -matmul_mod(residues(rows, p), self.inverse, p)
        inverse = np.hstack([np.vstack([self.inverse, below]), border])
        return Solver(np.hstack([np.vstack([self.A, rows]), border]), p, inverse, self.residue)

    @cached_property
    def row_sum(self) -> int:
        return row_sum_bound(self.A)

    @cached_property
    def lifter(self) -> Lifter:
        if WordLifter.takes(self.row_sum, self.prime):
            return WordLifter(self.A, self.inverse, self.prime, self.row_sum)
        is_short = magnitude(self.A) < self.prime**_MOST_LIMBS // 2
        if is_short and LimbLifter.is_exact(len(self.A), self.prime):
            return LimbLifter(self.A, self.inverse, self.prime)
        return ResidueLifter(self.A, self.row_sum)

    @cached_property
    def linearized(self) -> "Solver | None":
        p = self.prime
        if WordLifter.takes(self.row_sum, p) or (A := linearized(self.A)) is None:
            return None
        return Solver.of_profile(A, echelon(residues(A, p), p))

    @cached_property
    def suits_fractions(self) -> bool:
        """Whether a matrix fraction is the quicker way to a long solution."""
        p = self.prime
        if len(self.A) < FRACTION_ORDER or p < _LONG_PRIME:
            return False
        return CompactLifting.takes(len(self.A), p, self.row_sum) or (
            not self.linearized and isinstance(self.lifter, WordLifter)
        )

    def fraction(self, B: Array, determinant_bits: int) -> MatrixFraction | None:
        """The matrix fraction of a few short columns, and random ones after them."""
        return self._fraction(*self._four_columns(B), determinant_bits)

    def _four_columns(self, B: Array) -> tuple[Array, Digits]:
        spare = generator().integers(-128, 128, size=(len(B), WIDTH))
        V = np.hstack([narrow(B), spare[:, B.shape[1] :]])
        if CompactLifting.takes(len(V), self.prime, max(self.row_sum, magnitude(V))):
            return V, CompactLifting(self.A, self._given, self.prime, V)
        return V, Expansion(self.lifter, V).digits

    def _fraction(self, V: Array, lift: Digits, determinant_bits: int) -> MatrixFraction | None:
        found = matrix_fraction(self.A, V, lift, self.prime, self.row_sum, determinant_bits)
        # The usual cause is an inverse far longer than the determinant, which other columns share.
        self.suits_fractions = found is not None
        return found

    def solve(self, B: Array, determinant_bits: int = 0) -> tuple[Array, Any]:
        """(N, d) in lowest terms with A·N = d·B. The size of det A, if known, saves time."""
        return lowest_terms(*self.solve_loosely(B, determinant_bits), INTEGERS)

    def solve_loosely(self, B: Array, determinant_bits: int = 0) -> tuple[Array, Any]:
        """As `solve`, but N and d may share a small factor."""
        if B.size and not lifting_pays(len(B), self.row_sum.bit_length()):
            return cast("tuple[Array, Any]", fraction_free.solve(widen(self.A), widen(B), INTEGERS))
        return self.solve_by_lifting(B, determinant_bits)

    def solve_by_lifting(self, B: Array, determinant_bits: int = 0) -> tuple[Array, Any]:
        n, count = B.shape
        if not B.size:
            return INTEGERS.zeros(n, count), 1
        if larger := self.linearized:
            padded = np.vstack([B, INTEGERS.zeros(len(larger.A) - n, count)])
            N, d = larger._solve_columns(padded, determinant_bits)
            return N[:n], d
        return self._solve_columns(B, determinant_bits)

    def _solve_columns(self, B: Array, determinant_bits: int) -> tuple[Array, Any]:
        n, count = B.shape
        expected = 2 * determinant_bits and 2 * determinant_bits + magnitude(B).bit_length()
        if count == 1:
            return self._lift(B, 1, expected)
        # One combination of the columns gives the denominator. The columns, multiplied by it,
        # then need half the digits and no reconstruction.
        sample = INTEGERS.matmul(B, generator().integers(1, 256, size=(count, 1)))
        numerators, scale = self._lift(sample, 1, expected)
        if scale != 1:
            scale *= _LIKELY_MISSED
        expected = magnitude(numerators).bit_length() + 2 * _SLACK
        self._check_room(B, scale, expected)
        width = max(_MAX_TERMS * 20 // (n * expected), 16)
        starts = steps(range(0, count, width), "solving")
        parts = [self._lift(B[:, j : j + width], scale, expected, patient=False) for j in starts]
        extra = gmpy2.lcm(*(d for _, d in parts))
        scaled = [N if d == extra else INTEGERS.scale(N, extra // d) for N, d in parts]
        return np.hstack(scaled), scale * extra

    def _check_room(self, B: Array, scale: Any, bits: int) -> None:
        """Refuse a solution that would not fit. A large one is judged by a few of its columns."""
        if B.size * bits < _MAX_TERMS * 32:
            return
        some = B[:, :: B.shape[1] // 8 + 1]
        N = lowest_terms(*self._lift(some, scale, bits, patient=False), INTEGERS)[0]
        lengths, share = bit_lengths(N), B.shape[1] / some.shape[1]
        what = f"a {len(B)}×{B.shape[1]} solution with entries of {lengths.max()} bits"
        check_bits(what, total := share * int(lengths.sum()))
        check_memory(what, _COPIES * (total + share * OBJECT_BITS * np.count_nonzero(N)) / 8)

    def solve_scaled(self, B: Array, scale: Any, bits: int) -> tuple[Array, Any]:
        """As `solve_loosely`, given another solution's denominator and the bits of its numerators.

        Those only save time: half the digits then do.
        """
        if not lifting_pays(len(B), self.row_sum.bit_length()) or self.linearized:
            return self.solve_loosely(B)
        scale *= _LIKELY_MISSED
        expected = bits + magnitude(B).bit_length() + 2 * _SLACK
        N, d = self._lift(B, scale, expected, patient=False)
        return N, d * scale

    def solve_integral(self, B: Array) -> Array | None:
        """A⁻¹·B, or None if that is not integral."""
        N, d = self.solve(B)
        return N if d == 1 else None

    def _lift(self, B: Array, scale: Any, expected: int, patient: bool = True) -> tuple[Array, Any]:
        """Solve for B·scale. If `patient`, look for a short answer before `expected` bits."""
        is_plain = patient and B.shape[1] == 1 == scale
        found = self._from_factors(B) if is_plain and isinstance(self._given, Factored) else None
        N, d = found or self._reconstructed(B, scale, expected, patient)
        check_solution(self.A, N, B, d * scale)
        return N, d

    def _from_factors(self, B: Array) -> tuple[Array, Any] | None:
        """One column, with no inverse. The fraction's first digits show if it is short."""
        if magnitude(B) >= WORD or not self.suits_fractions:
            return None
        (V, lift), p = self._four_columns(B), self.prime
        head = lift(_GLANCE // p.bit_length() + 1)
        column, modulus = head[:, 0].astype(np.int64), gmpy2.mpz(p) ** len(head)
        probe = generator().integers(1, 1 << 10, size=len(B))
        if guess := _guess(from_digits(np.einsum("ti,i->t", column, probe), p).item(), modulus):
            X = from_digits(column, p)[:, None]
            if found := recover(X, modulus, guess[1], self.row_sum, magnitude(B)):
                return found
        fraction = self._fraction(V, resumed(head, lift), likely_bits(self.A))
        return fraction.first_column() if fraction else None

    def _reconstructed(
        self, B: Array, scale: Any, expected: int, patient: bool
    ) -> tuple[Array, Any]:
        expansion, base = Expansion(self.lifter, B, scale), gmpy2.mpz(self.lifter.base)
        digit_bits = (base**16).bit_length() / 16 - 1 / 16
        size = magnitude(B) * scale
        expected += self.row_sum.bit_length() + 4 * _SLACK if expected else 0
        # By Cramer's rule the solution is N/det A, with |det A| < 2^bottom and |N| < 2^top.
        bottom = len(B) * self.row_sum.bit_length()
        top = bottom + (len(B) * size).bit_length()
        # So many digits fix it with no probe, and each round lifts at least one more.
        cap = int((top + bottom + 4 * _SLACK) / digit_bits) + 1
        rng, bits = generator(), _GLANCE if patient else expected
        while len(expansion) < cap:
            expansion.advance(min(max(int(bits / digit_bits), len(expansion)) + 1, cap))
            if expansion.finished:
                return expansion.values(len(expansion)), 1
            probe = rng.integers(1, 1 << min(10, 26 - B.size.bit_length()), size=(1, B.size))
            modulus = base ** len(expansion)
            guess = _guess(expansion.combinations(probe, len(expansion)).item(), modulus)
            if guess is not None:
                numerator, d = guess
                needed = max(abs(numerator) * self.row_sum, d * size).bit_length() + 3 * _SLACK
                length = min(int(needed / digit_bits) + 1, len(expansion))
                for digits in dict.fromkeys([length, len(expansion)]):
                    values = expansion.values(digits)
                    if found := recover(values, base**digits, d, self.row_sum, size):
                        return found
            # The fraction has room for a right side of about a word.
            is_due = patient and bits == _GLANCE and size < WORD and self.suits_fractions
            if is_due and (fraction := self.fraction(B, likely_bits(self.A))):
                return fraction.first_column()
            bits = int(len(expansion) * digit_bits)
            bits = min(3 * bits, expected) if bits < expected else bits * 3 // 2
        values, modulus = expansion.values(cap), base**cap
        d = common_denominator(values.ravel().tolist(), modulus, 1 << top, 1 << bottom)
        if d is None:
            raise blas.fault("the expansion of a solution")
        return symmetric(values * scalar(d), modulus), d


def _guess(residue: Any, modulus: Any) -> tuple[Any, Any] | None:
    """A fraction with this residue that is too short to be there by chance."""
    room = modulus.bit_length() - _SLACK
    if room < _SLACK:
        return None
    # A short denominator leaves most of the digits to the numerator, and is quick to find.
    for bits in dict.fromkeys([min(2 * _SLACK, room // 2), room // 2]):
        if found := reconstruct(residue, modulus, gmpy2.mpz(1) << room - bits, 1 << bits):
            return found
    return None


def recover(X: Array, modulus: Any, d: Any, row_sum: int, size: Any) -> tuple[Array, Any] | None:
    """From A·X ≡ B and a guess d at the denominator, (N, d) with A·N = d·B, or None.

    `row_sum` bounds A's rows and `size` B's entries. A·N - d·B is a multiple of the modulus, so it
    is zero once row_sum·|N| + d·size is less than that.
    """
    factor = d
    # Each round at least doubles d.
    while d < modulus:
        X = symmetric(X * scalar(factor), modulus)
        worst = max(X.item(X.argmax()), X.item(X.argmin()), key=abs)
        if row_sum * abs(worst) + d * size < modulus:
            return X, d
        # The guess may lack a small factor, which then shows in the entry that is too large.
        found = reconstruct(worst, modulus, modulus // (row_sum << 2 * _SLACK), 1 << _SLACK)
        if found is None or found[1] == 1:
            return None
        factor = found[1]
        d *= factor
    return None
