"""The Hermite form of a nonsingular matrix by projection (Pauderis, 3.4, 3.5 and 4.3.1).

Triangular factors T are divided out of A until what remains is proved unimodular. Their product is
then a basis of A's lattice.
"""

from itertools import count
from math import prod
from typing import Any

import gmpy2

from lattice_forms._core.options import generator
from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean.denominator import balanced_denominator
from lattice_forms._engines.euclidean.fraction_free import lowest_terms
from lattice_forms._engines.euclidean.triangular import Triangular
from lattice_forms._engines.integer import four_russians
from lattice_forms._engines.integer.bounds import determinant_bound
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.high_order import high_order_residue
from lattice_forms._engines.integer.lattices import denominator, fraction_denominator
from lattice_forms._engines.integer.matrix_fraction import WIDTH, MatrixFraction
from lattice_forms._engines.integer.modular_hermite import hermite_modulo
from lattice_forms._engines.integer.smoothness import small_factors, take_word_divisor
from lattice_forms._engines.integer.solving import Solver
from lattice_forms._engines.modular.limbs import magnitude, narrow
from lattice_forms._engines.modular.primes import word_limit


class Extraction:
    """A = B·T_k⋯T_1 with the work matrix B integral, and `index` = det(T_k⋯T_1)."""

    def __init__(self, solver: Solver) -> None:
        self._restart(solver)
        self._prime, self._residue = solver.prime, solver.residue
        self._rng = generator()
        self.order = len(solver.A)
        self.factors: list[Triangular] = []
        self.index = gmpy2.mpz(1)
        # A high-order residue of B, if one is known.
        self._conditioner: Array | None = None

    def _restart(self, solver: Solver) -> None:
        # Each with the number of factors that it has been divided by.
        self._matrix, self._matrix_at = solver.A, 0
        self._solver, self._solver_at = solver, 0

    @property
    def matrix(self) -> Array:
        """B, divided only when it is needed."""
        for T in self.factors[self._matrix_at :]:
            quotient, remainder = T.divide_packed(self._matrix)
            if remainder.any():
                raise ArithmeticError("a triangular factor does not divide the matrix")
            self._matrix, self._matrix_at = narrow(quotient), self._matrix_at + 1
        return self._matrix

    @property
    def work(self) -> Solver:
        """B with its inverse modulo the prime, which an elimination can do without."""
        if pending := self.factors[self._solver_at :]:
            self._solver = self._solver.divided(self.matrix, *pending)
            self._solver_at = len(self.factors)
        return self._solver

    def take(self, T: Triangular) -> None:
        if T.columns:
            self.factors.append(T)
            self.index *= T.determinant()
            self._conditioner = None

    def cofactor(self, divisor: Any = 1) -> int:
        """The symmetric residue of det B, or of det B / divisor, modulo the prime."""
        p = self._prime
        return (self._residue * pow(int(self.index * divisor % p), -1, p) + p // 2) % p - p // 2

    def is_exact(self, bound: Any) -> bool:
        """Whether `cofactor` is det B itself, given a bound on |det A|."""
        return bool(bound // self.index <= self._prime // 2)

    def certify(self) -> bool:
        """Whether B is unimodular, by its high-order residue."""
        if self._conditioner is None:
            self._conditioner = high_order_residue(self.matrix).matrix
        return not self._conditioner.any()

    def random_columns(self, width: int) -> Array:
        return self._rng.integers(-128, 128, size=(self.order, width))

    def project(self, width: int, determinant_bits: int = 0) -> tuple[Array, Any]:
        """B⁻¹·V for `width` random columns V, or the whole inverse if `width` is the order."""
        V = self.random_columns(width) if width < self.order else INTEGERS.identity(self.order)
        if self._conditioner is not None:
            # B⁻¹·R has the denominators of B⁻¹, and numerators no longer than those (3.2).
            V = INTEGERS.matmul(self._conditioner, V)
        return self.work.solve(V, determinant_bits)

    def hermite(self) -> Triangular:
        if not self.factors:
            return Triangular.identity(self.order, INTEGERS)
        return self.factors[0] if len(self.factors) == 1 else _product(self.factors).hermite()

    def determinant(self) -> Any:
        return self.index * self.cofactor()


def _product(factors: list[Triangular]) -> Triangular:
    """T_k⋯T_1, by halves. One reduction at the end costs less than one after each product."""
    if len(factors) == 1:
        return factors[0]
    half = len(factors) // 2
    return _product(factors[half:]) @ _product(factors[:half])


class HermiteExtraction(Extraction):
    """Each factor joins one Hermite form H at once, and B is A·H⁻¹ for the input A (3.5)."""

    def __init__(self, solver: Solver) -> None:
        super().__init__(solver)
        self._input = solver

    def take(self, T: Triangular) -> None:
        if T.columns:
            super().take(T)
            self.factors = [self.hermite()]
            self._restart(self._input)


def thesis_determinant(solver: Solver) -> Any:
    """Section 3.4, which divides each factor out of the last work matrix."""
    return _three_projections(Extraction(solver)).determinant()


def thesis_hermite(solver: Solver) -> Triangular:
    """Section 3.5."""
    return _three_projections(HermiteExtraction(solver)).hermite()


def _three_projections(state: Extraction) -> Extraction:
    """Of 8, n/10 and n columns, with a high-order residue after the first two (4.3.1)."""
    for width in steps([8, max(state.order // 10, 8), state.order], "projections"):
        state.take(balanced_denominator(*state.project(width), INTEGERS))
        # The denominator of the whole inverse leaves nothing to certify.
        if width >= state.order or state.certify():
            break
    return state


def hybrid(solver: Solver, bound: Any = None) -> Extraction:
    """Projections for the large primes of the determinant, modular elimination for the small.

    `bound` is one on |det A|, if the caller has a tight one.
    """
    state, bound = Extraction(solver), bound or determinant_bound(solver.A)
    if is_unit(state, bound):
        return state
    return finish(state, bound, *first_projection(state, bound, first_fraction(state, bound)))


def is_unit(state: Extraction, bound: Any) -> bool:
    """Whether det B is ±1. Its residue nearly always tells, so the proof is rarely in vain."""
    return abs(state.cofactor()) == 1 and _settle(state, bound)


def first_fraction(state: Extraction, bound: Any) -> MatrixFraction | None:
    """B⁻¹·V for a few random columns V, if B is so large that they cost less than one."""
    if not state.work.suits_fractions:
        return None
    # One time in 16, random columns would miss a factor 2. These span all that four columns can
    # of the cokernel modulo 2.
    V, rows = state.random_columns(WIDTH), four_russians.dependent_columns(state.matrix.T)[:WIDTH]
    V[:, : len(rows)] &= -2
    V[rows, range(len(rows))] += 1
    return state.work.fraction(V, bound.bit_length())


def first_projection(
    state: Extraction, bound: Any, fraction: MatrixFraction | None
) -> tuple[Array, Any]:
    """B⁻¹·v for one random v. A fraction with nearly all of det B is divided out of B first."""
    if fraction is None:
        return state.project(1, bound.bit_length())
    if not state.is_exact(bound // fraction.index) or (T := fraction_denominator(fraction)) is None:
        return lowest_terms(*fraction.first_column(), INTEGERS)
    state.take(T)
    return INTEGERS.zeros(state.order, 1), 1


def finish(state: Extraction, bound: Any, N: Array, d: Any) -> Extraction:
    """Continue `hybrid` from its first projection N/d, given a bound on |det A|."""
    n = state.order
    if _inverse_pays(state, bound, N, d):
        # B's lattice contains the denominator of B⁻¹ times I, so nothing is left to certify.
        state.take(hermite_modulo(state.matrix, state.project(n)[1]))
        return state
    # The width at least quadruples up to n, where the projection is the whole inverse.
    for _ in steps(count(), "projections"):
        state.take(denominator(N, d))
        if N.shape[1] >= n or _settle(state, bound):
            break
        if _take_small_primes(state, bound, d, may_defer=N.shape[1] == 1):
            break
        # Each round is wider. Where solutions are short, many columns cost as little as a few.
        digits = magnitude(N).bit_length() // 20 + 1
        width = max(4 * N.shape[1], 8, 4 * n // digits)
        width = n if 3 * width > n else width
        if width * digits > 6 * n * digits.bit_length() and state.certify():
            break
        N, d = state.project(width)
    return state


def _settle(state: Extraction, bound: Any) -> bool:
    """Finish, if det B is known or seems to be a unit. Whether B is then proved unimodular."""
    cofactor = abs(state.cofactor())
    if state.is_exact(bound):
        if cofactor > 1:
            # B's lattice contains det B·I, so this is all of its Hermite form.
            state.take(hermite_modulo(state.matrix, cofactor))
        return True
    if cofactor != 1:
        return False
    # A residue would be as long as B's longest entry throughout.
    larger = state.work.linearized
    return not high_order_residue(larger.A).matrix.any() if larger else state.certify()


def _inverse_pays(state: Extraction, bound: Any, N: Array, d: Any) -> bool:
    """Whether many factors remain, the inverse is about as short as B, and words will not do."""
    if abs(state.cofactor(d)) == 1 or (bound // state.index).bit_length() < 8 * d.bit_length() + 32:
        return False
    B = state.matrix
    if magnitude(N).bit_length() > 4 * max(magnitude(B).bit_length(), 32):
        return False
    smooth = prod(q**e for q, e in small_factors(d, word_limit(state.order + 2)).items())
    return B.dtype == object or smooth != d


def _take_small_primes(state: Extraction, bound: Any, d: Any, may_defer: bool) -> bool:
    """Divide out the word-size primes of d, and any that it is likely to lack, modulo each.

    With `may_defer`, primes that divide few invariant factors are left to a wider projection.
    """
    limit = word_limit(state.order + 2)
    exponents = small_factors(6 * d, limit)
    # Each round takes at least one prime off a finite factorisation.
    while exponents:
        modulus = take_word_divisor(exponents, limit)
        T = hermite_modulo(state.matrix, modulus)
        state.take(T)
        if T.columns and _settle(state, bound):
            return True
        found = T.determinant()
        exponents = {q: e for q, e in exponents.items() if e and (modulus % q or not found % q)}
        # A projection costs about three eliminations and takes eight invariant factors or more. It
        # is due anyway if the primes left, at half of this round's rate, cannot close the gap.
        rate = found.bit_length() / modulus.bit_length()
        left = prod(q**e for q, e in exponents.items()).bit_length()
        is_due = rate * left < 2 * (bound // state.index).bit_length()
        if may_defer and is_due and rate < 8 and left > 3 * limit.bit_length():
            break
    return False
