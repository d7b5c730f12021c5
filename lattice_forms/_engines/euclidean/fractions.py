"""Matrices over the field of fractions, held as numerators and denominators over the ring.

One denominator for all suits what the engines return. It does not suit entries with many different
ones, whose common multiple is as long as all of them together. So there are two forms.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import gmpy2
import numpy as np

from lattice_forms._core.options import check_bits
from lattice_forms._core.pairs import in_pairs
from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array, Element
from lattice_forms._engines.euclidean.domain import Domain
from lattice_forms._engines.euclidean.fraction_free import lowest_terms

# From so many integers on, one after another is slower than in pairs.
_MANY = 512
# The least common multiple of all numbers up to this fits a word.
_WORD_LCM = 42


class Ratio(NamedTuple):
    """An entry: in lowest terms, over a normal denominator."""

    top: Element
    bottom: Element

    def __bool__(self) -> bool:
        return bool(self.top)


def ratio(top: Element, bottom: Element, domain: Domain) -> Ratio:
    """For any nonzero denominator."""
    if bottom != domain.one:
        common = domain.gcd(top, bottom) // domain.normalizer(bottom)
        if common != domain.one:
            return Ratio(top // common, bottom // common)
    return Ratio(top, bottom)


class Fractions:
    """`top` over `bottom`, which is one normal element or an array of the entries' denominators.

    Only in the second form are the entries in lowest terms. It passes for an array of `Ratio`s.
    """

    dtype = np.dtype(object)

    def __init__(self, top: Array, bottom: Any, domain: Domain) -> None:
        self.top, self.bottom, self.domain = np.asarray(top), bottom, domain
        self.shape: Any = self.top.shape
        self.size = self.top.size
        self.is_shared = not isinstance(bottom, np.ndarray)

    @classmethod
    def over(cls, top: Array, d: Element, domain: Domain) -> "Fractions":
        """With one nonzero denominator."""
        return cls(*lowest_terms(np.asarray(top), d, domain), domain)

    @classmethod
    def entrywise(cls, top: Array, bottom: Array, domain: Domain) -> "Fractions":
        """With a nonzero denominator for each entry."""
        if top.dtype != object and bottom.dtype != object:
            common = np.gcd(top, bottom) * np.sign(bottom)
            return cls(top // common, bottom // common, domain)
        pairs = zip(top.ravel().tolist(), bottom.ravel().tolist(), strict=True)
        ratios = [ratio(a, b, domain) for a, b in steps(pairs, "lowest terms", top.size)]
        return cls.of(ratios, top.shape, domain)

    @classmethod
    def by_lines(cls, top: Array, bottom: Array, domain: Domain) -> "Fractions":
        """With nonzero denominators that broadcast to the shape."""
        first = bottom.item(0) if bottom.size else domain.one
        if all(d == first for d in bottom.flat):
            return cls.over(top, first, domain)
        return cls.entrywise(np.asarray(top), np.broadcast_to(bottom, top.shape), domain)

    @classmethod
    def of(cls, ratios: Sequence[Ratio], shape: tuple[int, ...], domain: Domain) -> "Fractions":
        top, bottom = (
            domain.matrix([[entry[k] for entry in ratios]], len(ratios)).reshape(shape)
            for k in range(2)
        )
        return cls(top, bottom, domain)

    @cached_property
    def _reduced(self) -> "Fractions":
        spread = filled(self.shape, self.bottom, self.domain)
        return Fractions.entrywise(self.top, spread, self.domain)

    def apart(self) -> tuple[Array, Array]:
        """The entries' own numerators and denominators."""
        held = self._reduced if self.is_shared else self
        return held.top, held.bottom

    @cached_property
    def denominator(self) -> Element:
        """The least common one."""
        return self.common[1] if self.is_shared else lcm(self.bottom.ravel().tolist(), self.domain)

    @cached_property
    def common(self) -> tuple[Array, Element]:
        """(N, d) with the least common denominator."""
        if self.is_shared:
            return lowest_terms(self.top, self.bottom, self.domain)
        d = self.denominator
        check_bits("numerator", int(self.top.astype(bool).sum()) * self.domain.bits(d))
        return self._over(filled((1, 1), d, self.domain)), d

    @cached_property
    def by_rows(self) -> tuple[Array, Array]:
        """(P, r) with this matrix equal to P/r, for the column r of the rows' denominators."""
        domain, (m, n) = self.domain, self.shape
        if self.is_shared and self.bottom == domain.one:
            return self.top, filled((m, 1), domain.one, domain)
        if self.is_shared:
            found = [lowest_terms(self.top[i : i + 1], self.bottom, domain) for i in range(m)]
            P = np.vstack([domain.zeros(0, n), *(row for row, _ in found)])
            return P, domain.matrix([[d] for _, d in found], 1)
        scales, counts = self.row_denominators, self.top.astype(bool).sum(axis=1).tolist()
        check_bits(
            "numerator", sum(k * domain.bits(d) for k, d in zip(counts, scales, strict=True))
        )
        r = domain.matrix([scales], m).T
        return self._over(r), r

    @cached_property
    def row_denominators(self) -> list[Element]:
        bottom = self.apart()[1]
        if bottom.dtype != object and bottom.max(initial=0) <= _WORD_LCM:
            return list(np.lcm.reduce(bottom, axis=1, initial=1).tolist())
        return [lcm(row, self.domain) for row in bottom.tolist()]

    def _over(self, multiples: Array) -> Array:
        nonzero = self.top.astype(bool)
        if nonzero.all():
            return self.domain.multiply(self.top, multiples // self.bottom)
        # A zero entry is not worth a long quotient.
        used = np.where(nonzero, multiples, self.bottom)
        return self.domain.multiply(self.top, used // self.bottom)

    def _mapped(self, function: Any) -> "Fractions":
        bottom = self.bottom if self.is_shared else function(self.bottom)
        return Fractions(function(self.top), bottom, self.domain)

    def transpose(self) -> "Fractions":
        return self._mapped(np.transpose)

    T = property(transpose)

    def ravel(self) -> "Fractions":
        top, bottom = self.apart()
        return Fractions(top.ravel(), bottom.ravel(), self.domain)

    def __getitem__(self, key: Any) -> "Fractions":
        return self._mapped(lambda A: A[key])

    def item(self, i: int, j: int) -> Ratio:
        if self.is_shared:
            return ratio(self.top.item(i, j), self.bottom, self.domain)
        return Ratio(self.top.item(i, j), self.bottom.item(i, j))

    def tolist(self) -> list[Any]:
        top, bottom = (A.tolist() for A in self.apart())
        if len(self.shape) == 1:
            return list(map(Ratio, top, bottom))
        return [list(map(Ratio, *row)) for row in zip(top, bottom, strict=True)]

    def __array_function__(self, function: Any, _: Any, arguments: Any, options: Any) -> Any:
        if function is not np.concatenate:
            return NotImplemented
        blocks = arguments[0]
        if all(A.is_shared and A.bottom == self.bottom for A in blocks):
            return Fractions(np.concatenate([A.top for A in blocks]), self.bottom, self.domain)
        tops, bottoms = zip(*(A.apart() for A in blocks), strict=True)
        return Fractions(np.concatenate(tops), np.concatenate(bottoms), self.domain)

    def longest(self) -> int:
        """The bits of the longest numerator or denominator, about."""
        bottoms = [self.bottom] if self.is_shared else self.bottom.ravel().tolist()
        return max(map(self.domain.bits, self.top.ravel().tolist() + bottoms), default=0)

    def equals(self, other: "Fractions") -> bool:
        """For one of the same shape."""
        if self.is_shared and other.is_shared:
            (A, a), (B, b) = self.common, other.common
            return bool(a == b and np.array_equal(A, B))
        return all(map(np.array_equal, self.apart(), other.apart()))


def filled(shape: tuple[int, ...], a: Element, domain: Domain) -> Array:
    return np.broadcast_to(domain.matrix([[a]], 1).reshape([1] * len(shape)), shape)


def lcm(elements: Iterable[Element], domain: Domain) -> Element:
    """Of normal elements."""
    if type(domain.one) is int:
        few = set(elements)
        if len(few) < _MANY:
            # Up to 256 bits Python's integers are the quicker.
            found = gmpy2.lcm(1, *few)
            return found if found >> 256 else int(found)
        elements = few
    distinct = list({domain.key(a): a for a in elements}.values())
    return in_pairs(distinct or [domain.one], lambda a, b: a // domain.gcd(a, b) * b)
