"""Dixon's linear lifting on BLAS: the X-adic expansion of A⁻¹·B (Pauderis, 2.2.1 and 4.1).

After i steps, A·x + Xⁱ·(residual + what is not yet fed in) = B, where x is the expansion so far.
The products of a step are not checked: whoever takes a solution from an expansion checks that.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from itertools import islice
from typing import Any

import gmpy2
import numpy as np

from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.radix import (
    balanced_digits,
    long_digits,
    scalar_digits,
    word_digits,
)
from lattice_forms._engines.modular import blas
from lattice_forms._engines.modular.batched import inverses
from lattice_forms._engines.modular.crt import Conversion, ResidueBasis
from lattice_forms._engines.modular.elimination import echelon
from lattice_forms._engines.modular.limbs import magnitude, narrow, scalar
from lattice_forms._engines.modular.primes import covering, primes
from lattice_forms._engines.modular.products import matmul
from lattice_forms._engines.modular.residues import EXACT, reduce, require_exact, unchecked_mod

# Terms that one matrix product turns into integers; beyond it, GMP's subquadratic products win.
_GROUP = 128
# Entries in one stack of matrices to invert.
_BATCH = 1 << 19


class Lifter(ABC):
    """One step of lifting. A digit is Σ terms[i]·weights[i], for word-size terms."""

    base: Any
    weights: list[Any]

    @abstractmethod
    def zero(self, shape: tuple[int, ...]) -> Array:
        """The residual before the first step."""

    @abstractmethod
    def feed(self, B: Array, scale: Any) -> Iterator[Array]:
        """Digits of B·scale, for a positive scale, in the form that `step` takes."""

    @abstractmethod
    def step(self, residual: Array, fed: Array | None) -> tuple[Array, Array]:
        """The terms of the next digit, and the next residual."""


class WordLifter(Lifter):
    """Lifting modulo one prime, for entries so small that the residual is exact in float64."""

    @staticmethod
    def takes(row_sum: int, p: int) -> bool:
        return row_sum * (p // 2 + 1) < EXACT // 2

    def __init__(self, A: Array, inverse: Array, p: int, row_sum: int) -> None:
        # With p ≥ 3 and digits fed in up to EXACT/4, the residual stays below row_sum + EXACT/8.
        require_exact(row_sum * (p // 2 + 1) + EXACT // 2)
        self.base, self.weights = p, [1]
        self._A, self._inverse = A.astype(np.float64), inverse
        # NumPy would convert a Python integer at every step.
        self._modulus = np.array(float(p))

    def zero(self, shape: tuple[int, ...]) -> Array:
        return np.zeros(shape, order="F")

    def feed(self, B: Array, scale: Any) -> Iterator[Array]:
        if magnitude(B) * min(scale, self.base) > EXACT // 4:
            return word_digits(INTEGERS.scale(B, scale), self.base)
        floats = B.astype(np.float64)
        return (floats * int(digit) for digit in scalar_digits(scale, self.base))

    def step(self, residual: Array, fed: Array | None) -> tuple[Array, Array]:
        p = self.base
        if fed is not None:
            residual += fed
        # BLAS is a third faster with the few columns as rows on the left.
        digit = unchecked_mod(reduce(residual.T.copy(), self._modulus), self._inverse.T, p).T
        residual -= blas.unchecked(digit.T, self._A.T).T
        residual /= self._modulus
        return digit.reshape(1, -1), residual


class LimbLifter(WordLifter):
    """Lifting modulo one prime, with the matrix and the residual as a few limbs in that base.

    A limb of the residual is at most p and a carry. With a product below `EXACT` and a digit fed in
    up to EXACT/4, that stays below 1.5·EXACT, where integers are still exact. So for p > 8 the next
    carry is below EXACT/5; and for a smaller p the products are negligible.
    """

    @staticmethod
    def is_exact(order: int, p: int) -> bool:
        """A matrix that has gained rows since its prime was chosen may be too large for it."""
        return order * (p // 2) ** 2 < EXACT

    def __init__(self, A: Array, inverse: Array, p: int) -> None:
        require_exact(len(A) * (p // 2) ** 2)
        self.base, self.weights, self._inverse = p, [1], inverse
        self._A = np.hstack([limb.T for limb in balanced_digits(A, p)])
        self._modulus = np.array(float(p))

    def zero(self, shape: tuple[int, ...]) -> Array:
        return np.zeros((shape[1], self._A.shape[1]))

    def step(self, residual: Array, fed: Array | None) -> tuple[Array, Array]:
        n, p = len(self._A), self._modulus
        if fed is not None:
            residual[:, :n] += fed.T
        digit = unchecked_mod(reduce(residual[:, :n].copy(), p), self._inverse.T, self.base)
        residual -= blas.unchecked(digit, self._A)
        # The lowest limb is now a multiple of p, so the carries and the rest are the quotient.
        carries = np.rint(residual / p)
        carries[:, :-n] += residual[:, n:] - carries[:, n:] * p
        return digit.T.reshape(1, -1), carries


class ResidueLifter(Lifter):
    """Lifting modulo a product of primes, with the residual in a second residue basis."""

    def __init__(self, A: Array, row_sum: int) -> None:
        source = primes(len(A))
        # With digits fed in up to base·row_sum, the residual stays below 2·row_sum, so the second
        # basis always converts it exactly.
        self._row_sum, self._wide = row_sum, ResidueBasis(covering(source, 5 * row_sum))
        self._lifting, self._inverse = invertible_basis(A, source, max(row_sum, 1 << 40))
        self.base, self.weights = self._lifting.product, self._lifting.weights.tolist()
        self._A = self._wide.residues(A)
        self._up = Conversion(self._lifting, self._wide)
        self._down = Conversion(self._wide, self._lifting)
        self._base_inverse = inverse_residues(self.base, self._wide)

    def zero(self, shape: tuple[int, ...]) -> Array:
        return np.zeros((len(self._wide), *shape))

    def feed(self, B: Array, scale: Any) -> Iterator[Array]:
        both = ResidueBasis(self._lifting.moduli + self._wide.moduli)
        if magnitude(B) > self._row_sum:
            return map(both.residues, long_digits(INTEGERS.scale(B, scale), self.base))
        stack, digits = both.residues(B), np.array([*scalar_digits(scale, self.base)], dtype=object)
        return (both.reduce(stack * digit[:, None, None]) for digit in both.residues(digits).T)

    def step(self, residual: Array, fed: Array | None) -> tuple[Array, Array]:
        wide, lifting = self._wide, self._lifting
        local = self._down(residual)
        if fed is not None:
            local = lifting.reduce(local + fed[: len(lifting)])
            residual = wide.reduce(residual + fed[len(lifting) :])
        terms = lifting.expand(lifting.reduce(blas.unchecked(self._inverse, local)))[0]
        residual -= blas.unchecked(self._A, self._up.of_terms(terms).reshape(residual.shape))
        return terms, wide.reduce(wide.reduce(residual) * self._base_inverse)


def inverse_residues(value: Any, basis: ResidueBasis) -> Array:
    """The stack of 1/value, shaped to multiply a stack of matrices."""
    return basis.residues(narrow(scalar(gmpy2.invert(value, basis.product)).reshape(1, 1)))


def invertible_basis(A: Array, source: Iterator[int], bound: int) -> tuple[ResidueBasis, Array]:
    """Primes whose product exceeds `bound`, and the inverses of a nonsingular A modulo each."""
    moduli: list[int] = []
    found: list[Array] = []
    size = max(_BATCH // A.size, 1)
    # Only the primes of det A are passed over, and a source that runs out raises.
    while bound:
        candidates = covering(source, bound)
        stack = ResidueBasis(candidates).residues(A)
        for start in steps(range(0, len(candidates), size), "inverses modulo primes"):
            part = candidates[start : start + size]
            if len(part) > 2:
                images, determinants = inverses(stack[start : start + size], part)
                good = [i for i, determinant in enumerate(determinants) if determinant]
                pairs = [(part[i], images[i]) for i in good]
            else:
                forms = [echelon(stack[start + i], p) for i, p in enumerate(part)]
                pairs = [(form.prime, form.inverse()) for form in forms if form.rank == len(A)]
            for p, inverse in pairs:
                moduli.append(p)
                found.append(inverse)
                bound //= p
    return ResidueBasis(moduli), np.stack(found)


class Expansion:
    """The expansion of A⁻¹·B·scale, lifted on demand."""

    def __init__(self, lifter: Lifter, B: Array, scale: Any = 1) -> None:
        self._lifter, self._shape = lifter, B.shape
        self._feed = lifter.feed(narrow(B), scale)
        self._next = next(self._feed, None)
        self._residual = lifter.zero(B.shape)
        self._terms: list[Array] = []
        self._taken = 0

    def __len__(self) -> int:
        return len(self._terms)

    @property
    def finished(self) -> bool:
        """Whether the digits so far are the exact, and so integral, solution."""
        return self._next is None and not self._residual.any()

    @blas.quiet
    def advance(self, length: int) -> None:
        for _ in steps(range(len(self), length), "lifting"):
            if self._next is None and not self._residual.flat[0] and self.finished:
                return
            terms, self._residual = self._lifter.step(self._residual, self._next)
            self._next = next(self._feed, None)
            self._terms.append(terms.astype(np.int32))

    def digits(self, count: int) -> Array:
        """So many further digits in a word-size base, as [digit, column, row]."""
        done, result = self._taken, np.zeros((count, *self._shape))
        self._taken += count
        self.advance(self._taken)
        for digit, terms in zip(result, self._terms[done:], strict=False):
            digit[:] = terms.reshape(self._shape)
        return result.transpose(0, 2, 1)

    def values(self, length: int) -> Array:
        """The solution modulo base^length, as the sum of that many digits."""
        if not (length and len(self)):
            return np.zeros(self._shape, dtype=np.int64)
        return self._sum(self._terms[:length]).reshape(self._shape)

    @blas.quiet
    def combinations(self, coefficients: Array, length: int) -> Array:
        """`coefficients` times the flattened `values`, without computing those."""
        require_exact(magnitude(coefficients) * coefficients.shape[1] << 25)
        factors, width = coefficients.T.astype(np.float64), len(self._lifter.weights)
        size = max(_BATCH // (width * len(factors)), 1)
        groups = [self._terms[i : min(i + size, length)] for i in range(0, length, size)]
        floats = (np.vstack(group).astype(np.float64) for group in groups)
        terms = np.vstack([blas.unchecked(part, factors) for part in floats])
        return self._sum(list(terms.astype(np.int64).reshape(length, width, -1)))

    def _sum(self, terms: list[Array]) -> Array:
        lifter = self._lifter
        size = min(max(_GROUP // len(lifter.weights), 1), len(terms))
        weights, radix = [], gmpy2.mpz(1)
        for _ in range(size):
            weights += [radix * weight for weight in lifter.weights]
            radix *= lifter.base
        column = np.array(weights, dtype=object)[:, None]
        entries, groups = terms[0].shape[1], -(-len(terms) // size)
        # Several groups share one product when each has few entries.
        together = max(_BATCH // (entries * len(weights)), 1)
        parts: list[Array] = []
        source = iter(terms)
        for start in range(0, groups, together):
            count = min(together, groups - start)
            table = np.zeros((count * len(weights), entries), dtype=np.int64)
            filled = list(islice(source, count * size))
            np.concatenate(filled, out=table[: len(filled) * len(lifter.weights)])
            table = table.reshape(count, -1, entries).transpose(0, 2, 1).reshape(-1, len(weights))
            parts.extend(matmul(table, column).reshape(count, entries))
        while len(parts) > 1:
            pairs = zip(parts[::2], parts[1::2], strict=False)
            parts = [low + high * scalar(radix) for low, high in pairs] + parts[len(parts) & ~1 :]
            radix *= radix
        return narrow(parts[0])
