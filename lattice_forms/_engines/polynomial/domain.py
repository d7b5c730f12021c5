"""F[x] as a Euclidean domain, on python-flint's polynomials."""

import ctypes
from abc import abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from functools import cache, cached_property
from typing import Any, TypeAlias

import flint
import numpy as np

from lattice_forms._core.storage import Array, Element
from lattice_forms._engines.euclidean.domain import Domain, Weight
from lattice_forms._kernels.field import Field, as_words, is_supported, limbs_of
from lattice_forms._kernels.loading import load

# A matrix, the power of x that multiplies it, and its sign.
Term: TypeAlias = tuple[Array, int | Array, int]

# So many coefficients can make a product only that many times the size of its factors.
_SHORT = 256


class PolynomialDomain(Domain):
    """Polynomials over QQ (characteristic 0), GF(p), or GF(p)[a] modulo an irreducible.

    FLINT ends the process on a composite characteristic, so the caller must have checked it.
    A *scalar* is an element of the field, in FLINT's type. `matrices.polynomials` makes one.
    """

    def __init__(self, characteristic: int, modulus: tuple[int, ...] | None = None) -> None:
        self.characteristic = characteristic
        self.modulus = modulus
        self.field_degree = len(modulus) - 1 if modulus else 1
        # The number of scalars; 0 for QQ.
        self.order: int = characteristic**self.field_degree
        # The words that a packed scalar takes; 0 where matrices are never packed.
        packs = is_supported(characteristic, self.field_degree)
        self.words = limbs_of(characteristic) * self.field_degree if packs else 0
        # The memory that a scalar takes; over QQ, the least.
        self.scalar_bits = 64 * max(limbs_of(characteristic), 1) * self.field_degree
        self._context: Any = None
        if modulus:
            over_prime = flint.fmpz_mod_poly_ctx(characteristic)
            self._field: Any = flint.fq_default_ctx(modulus=over_prime(list(modulus)))
            self._context = flint.fq_default_poly_ctx(self._field)
        elif characteristic >> 64:
            self._context = flint.fmpz_mod_poly_ctx(characteristic)
        if self._context is not None:
            # python-flint crashes if the collector clears a context before its polynomials, as it
            # may at exit. A reference that is never given back keeps the collector away from it.
            ctypes.pythonapi.Py_IncRef(ctypes.py_object(self._context))
        self.zero = self.polynomial([])
        self.one = self.polynomial([1])
        self.nonunit = self.polynomial([0, 1])

    def polynomial(self, coefficients: list[Any]) -> Element:
        """From scalars or ints, constant term first."""
        if self._context is not None:
            return self._context(coefficients)
        if self.characteristic:
            return flint.nmod_poly(coefficients, self.characteristic)
        return flint.fmpq_poly(coefficients)

    def scalar(self, residues: Sequence[int]) -> Any:
        """The scalar with these coordinates over the prime field."""
        return self._field(list(residues)) if self.modulus else self.polynomial(list(residues))[0]

    def numbered(self, index: int) -> Any:
        """A scalar for each index below the order, no two alike: the index's digits in base p."""
        p = self.characteristic
        if not self.modulus:
            return self.scalar([index])
        return self.scalar([index // p**i % p for i in range(self.field_degree)])

    def random_scalars(self, count: int, rng: np.random.Generator) -> list[Any]:
        """Uniform over a finite field (to within 2⁻⁶⁴), and in −99..99 over QQ."""
        if not self.order:
            return list(rng.integers(-99, 100, count).tolist())
        if self.order < 1 << 63:
            indices = rng.integers(0, self.order, count).tolist()
        else:
            length = self.order.bit_length() // 8 + 9
            indices = [int.from_bytes(rng.bytes(length)) % self.order for _ in range(count)]
        return [self.numbered(i) for i in indices] if self.modulus else list(indices)

    def key(self, a: Element) -> Hashable:
        return (
            str(a)
            if self.modulus
            else tuple(map(int, a.coeffs() if self.order else [*a.numer().coeffs(), a.denom()]))
        )

    def monic(self, a: Element) -> Element:
        return a * (1 / a.leading_coefficient()) if a else a

    def gcd(self, a: Element, b: Element) -> Element:
        return a.gcd(b)

    def xgcd(self, a: Element, b: Element) -> tuple[Element, Element, Element]:
        g, s, t = a.xgcd(b)
        return g, s, t

    def normalizer(self, a: Element) -> Element:
        return self.polynomial([1 / a.leading_coefficient()]) if a else self.one

    def size(self, a: Element) -> int:
        return int(a.length())

    def bits(self, a: Element) -> int:
        width = self.order.bit_length() or a.numer().height_bits() + a.denom().bit_length()
        return int(a.length() * max(width, 64))

    def weight(self, a: Element) -> Weight:
        length = a.length()
        if self.order:
            return Weight(length * self.scalar_bits, length, length, 0)
        sizes = [c.bit_length() for c in a.numer().coeffs() if c]
        bits = length * self.scalar_bits + sum(sizes) + a.denom().bit_length()
        return Weight(bits, length, len(sizes), max(sizes, default=0))

    def weights(self, entries: Array) -> Weight:
        if not self.order:
            return super().weights(entries)
        lengths = _lengths(entries).astype(float)
        return Weight(lengths * self.scalar_bits, lengths, lengths, np.zeros_like(lengths))

    def heaviest(self, A: Array) -> Weight:
        length, height = int(_lengths(A).max(initial=0)), 0
        if not self.order:
            # Shared entries may be far too many to read one by one.
            entries = A.flat if length <= _SHORT else {id(a): a for a in A.flat}.values()
            heights = [a.numer().height_bits() + a.denom().bit_length() for a in entries if a]
            height = max(heights, default=0)
        return Weight(length * (self.scalar_bits + height), length, length, height)

    def are_short(self, elements: Iterable[Element]) -> bool:
        return sum(map(len, elements)) <= _SHORT

    def has_short_sum(self, A: Array, B: Array) -> bool:
        if self.order:
            return True
        return max(map(len, A.ravel().tolist() + B.ravel().tolist()), default=0) <= _SHORT

    def sum_bits(self, a: Element, b: Element) -> int:
        if self.order:
            return int(max(a.length(), b.length()) * self.scalar_bits)
        # FLINT keeps one denominator, so each numerator takes on what the other's adds to it.
        common, bits = a.denom().gcd(b.denom()), []
        for f, other in ((a, b), (b, a)):
            weight = self.weight(f)
            bits.append(weight.bits + weight.terms * (other.denom() // common).bit_length())
        return int(max(bits))

    def factor(self, a: Element) -> list[tuple[Element, int]]:
        factors = [(self.monic(f), int(exponent)) for f, exponent in a.factor()[1]]
        return sorted(factors, key=lambda pair: self._sort_key(pair[0]))

    @abstractmethod
    def shifted_sum(self, terms: Sequence[Term]) -> Array:
        """The sum of sign·x^power·A over the terms."""

    @abstractmethod
    def over_prime_field(self) -> "PolynomialDomain": ...

    def field(self) -> Field:
        """The field for one call of a kernel."""
        load("fields")
        from lattice_forms._kernels.fields import field_of

        return field_of(self.characteristic, self.modulus)

    @cached_property
    def product_cost(self) -> float:
        """The nanoseconds that a kernel takes for one product of scalars in a sum, as measured."""
        p, k = self.characteristic, self.field_degree
        digit = 0.16 if p < 1 << 23 else 0.3 if p < 1 << 50 else 0.45
        digit = 1.2 * limbs_of(p) ** 2 if p >> 64 else digit
        return digit if k == 1 else 2 + digit * k * (k if p >> 64 else max(k, 16))

    @cached_property
    def reduction_matrix(self) -> Array:
        """words[k, 2k − 1, limbs]: in each column, the digits of one power of the generator."""
        k, generator = self.field_degree, self.scalar([0, 1])
        columns = [(generator**j).to_list() for j in range(2 * k - 1)]
        digits = [int(column[i]) for i in range(k) for column in columns]
        return as_words(digits, self.words // k).reshape(k, 2 * k - 1, -1)

    def _sort_key(self, a: Element) -> tuple[int, list[Any]]:
        leading_first = a.coeffs()[::-1]
        if self.modulus:
            return a.degree(), [c.to_list()[::-1] for c in leading_first]
        return a.degree(), list(map(int, leading_first)) if self.order else leading_first


def _lengths(A: Any) -> Array:
    """Of the entries, flat. A packed matrix holds them."""
    if isinstance(A, np.ndarray):
        return np.fromiter(map(len, A.flat), np.int64, A.size)
    return np.ravel(A.lengths)


@cache
def default_modulus(p: int, k: int) -> tuple[int, ...]:
    """FLINT's defining polynomial of GF(pᵏ): Conway's, where it is tabulated."""
    return tuple(map(int, flint.fq_default_ctx(p, k, fq_type="FQ").modulus().coeffs()))
