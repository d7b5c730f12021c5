"""Number-theoretic transforms of many polynomials at once, modulo primes below 2⁵⁰."""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import islice
from math import prod
from typing import NamedTuple

import gmpy2
import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._engines.modular.workspace import aligned
from lattice_forms._kernels.loading import load
from lattice_forms._kernels.pieces import run

# The largest modulus for which the bounds of the kernels hold.
_LIMIT = (1 << 50) - (1 << 24)
LONGEST = 1 << 30
# Longer tables of roots are not kept.
_CACHED = 1 << 17


def transform_primes() -> Iterator[int]:
    """Primes just below 2⁵⁰ with roots of unity for any length up to 2³⁰."""
    return filter(gmpy2.is_prime, range((1 << 50) - LONGEST + 1, 1, -LONGEST))


def has_roots(p: int, size: int) -> bool:
    return p <= _LIMIT and p % size == 1


class Transform(NamedTuple):
    """Evaluation at the first `points` of `size` roots of unity modulo q."""

    q: int
    size: int
    points: int

    @classmethod
    def of_length(cls, q: int, length: int) -> "Transform":
        points = -(-length // 16) * 16
        return cls(q, 1 << (points - 1).bit_length(), points)

    @property
    def cost(self) -> float:
        """Of one polynomial, in nanoseconds as measured."""
        return 60 + self.size * 0.3 + self.points * (1 + 0.2 * self.size.bit_length())

    def forward(self, words: Array, starts: Array, lengths: Array, values: Array) -> Array:
        """Fill values[group, entry, 16], for coefficients that are the rows of `words`."""
        load("transform")
        from lattice_forms._kernels.transform import forward

        planes, weights = np.ascontiguousarray(words.T).ravel(), _weights(words.shape[1], self.q)
        arguments = planes, starts.ravel(), lengths.ravel(), weights, float(self.q)
        rest = _roots(self.q, self.size), self.points, values
        cost = starts.size * self.cost
        run(
            lambda i, j: forward(i, j, *arguments, *rest, aligned(self.size)),
            starts.size,
            cost,
            "transform",
        )
        return values

    def backward(
        self, values: Array, start: int, length: int, digits: Array, earlier: tuple[int, ...] = ()
    ) -> None:
        """Write the next mixed-radix digit (Garner, 1959) of coefficients from x^start on."""
        load("transform")
        from lattice_forms._kernels.transform import backward

        entries, factors = len(values) // self.points, _garner(earlier, self.q, self.size)
        arguments = values, self.points, float(self.q), _roots(self.q, self.size), start, length
        rest = factors, digits.ravel()
        cost = entries * self.cost
        run(
            lambda i, j: backward(i, j, *arguments, *rest, aligned(self.size)),
            entries,
            cost,
            "transform",
        )

    def product(self, left: Array, right: Array, out: Array, m: int, inner: int, n: int) -> Array:
        """The values of A·B, from those of A and of Bᵀ."""
        load("transform")
        from lattice_forms._kernels.transform import pointwise

        arguments = left, right, out, m, inner, n, float(self.q)
        cost = out.size * (inner + 4) * 0.12
        run(lambda i, j: pointwise(i, j, *arguments), self.points // 16 * m, cost, "product")
        return out


@cache
def transform_prime(index: int) -> int:
    return next(islice(transform_primes(), index, None))


def signed_floats(values: list[int], q: int) -> Array:
    return np.array([(value + q // 2) % q - q // 2 for value in values], dtype=np.float64)


@lru_cache(maxsize=256)
def _weights(limbs: int, q: int) -> Array:
    return signed_floats([1 << 32 * k for k in range(2 * limbs)], q)


@lru_cache(maxsize=256)
def _garner(earlier: tuple[int, ...], q: int, size: int) -> Array:
    inverse = pow(prod(earlier), -1, q)
    factors = [-prod(earlier[:t]) * inverse for t in range(len(earlier))]
    return signed_floats([*factors, inverse * pow(size, -1, q)], q)


def _roots(q: int, size: int) -> Array:
    return (_table if size <= _CACHED else _table.__wrapped__)(q, size)


@lru_cache(maxsize=64)
def _table(q: int, size: int) -> Array:
    load("transform")
    from lattice_forms._kernels.transform import fill_roots

    nonresidue = next(g for g in range(2, q) if gmpy2.jacobi(g, q) < 0)
    root = pow(nonresidue, (q - 1) // size, q)
    lines = []
    for r in root, pow(root, -1, q):
        # The roots of orders 4, 8, …, size.
        generators = [r]
        while len(generators) < size.bit_length() - 2:
            generators.append(generators[-1] ** 2 % q)
        fill_roots(line := np.empty(size // 2), signed_floats(generators[::-1], q), float(q))
        lines += [line[: size // 4], line[0::2], line[1::2]]
    return np.array(lines)
