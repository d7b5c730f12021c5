"""Residue number systems: reduction, Chinese remaindering and basis conversion (Pauderis, 4.1-2).

A *stack* holds the symmetric residues of an array, one modulus to each index of its first axis.
"""

from collections.abc import Sequence
from functools import cached_property
from math import prod
from operator import mul
from typing import Any

import gmpy2
import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._engines.modular import checksums
from lattice_forms._engines.modular.limbs import from_limbs, magnitude, narrow, scalar, to_limbs
from lattice_forms._engines.modular.residues import (
    EXACT,
    matmul_mod,
    reduce,
    require_exact,
    residues,
)
from lattice_forms.errors import LimitError

# The tables are quadratic in the number of moduli; a longer basis is split in two.
_MAX_TABLE = 512
_MAX_CONVERSION = 1 << 12
# Entries are converted in slices of about this many limbs, which stay in the cache.
_SLICE = 1 << 19
# A conversion between bases makes many more passes, over slices of about this many residues.
_SHORT_SLICE = 1 << 16


class ResidueBasis:
    """Pairwise coprime moduli below 2²⁶."""

    def __init__(self, moduli: Sequence[int]) -> None:
        self.moduli = list(moduli)
        self._half = max(self.moduli) // 2
        require_exact(4 * self._half**2)
        self._column = np.array(self.moduli, dtype=np.float64)[:, None]
        self._reciprocals = 1 / self._column[:, 0]

    def __len__(self) -> int:
        return len(self.moduli)

    @cached_property
    def product(self) -> Any:
        if len(self) > _MAX_TABLE:
            return self._halves[0].product * self._halves[1].product
        return prod(self.moduli, start=gmpy2.mpz(1))

    def reduce(self, stack: Array) -> Array:
        """Overwrite a stack of integers below `EXACT` with its residues."""
        if stack.ndim == 2:
            return reduce(stack, self._column)
        return reduce(stack, self._column.reshape((-1,) + (1,) * (stack.ndim - 1)))

    def matmul(self, A: Array, B: Array) -> Array:
        """The product of two stacks of matrices."""
        return matmul_mod(A, B, self._column[:, None])

    def residues(self, A: Array) -> Array:
        """The stack of an int64 or object array."""
        bits = magnitude(A).bit_length()
        if bits <= 52:
            return self.reduce(np.repeat(A.astype(np.float64)[None], len(self), axis=0))
        if len(self) <= 2:
            return np.stack([residues(A, p) for p in self.moduli])
        if bits > self.product.bit_length() + 64:
            return self.residues(A.astype(object) % scalar(self.product))
        if len(self) > _MAX_TABLE:
            return np.concatenate([half.residues(A) for half in self._halves])
        powers = self.powers(bits // 16 + 1)
        flat, stack = A.ravel(), np.empty((len(self), A.size))
        step = _SLICE // powers.shape[1]
        for start in range(0, A.size, step):
            limbs = to_limbs(flat[start : start + step], bits, 16)
            stack[:, start : start + step] = self.reduce(checksums.product(powers, limbs))
        return stack.reshape(len(self), *A.shape)

    def reconstruct(self, stack: Array) -> Array:
        """The integers of least absolute value with these residues."""
        if len(self) == 1:
            words: Array = stack[0].astype(np.int64)
            return words
        product, half = scalar(self.product), scalar(self.product // 2)
        if len(self) > _MAX_TABLE:
            low, high = self._halves
            x = low.reconstruct(stack[: len(low)]).astype(object)
            lift = high.reconstruct(stack[len(low) :]) - x
            x += lift * scalar(gmpy2.invert(low.product, high.product) * low.product)
            return narrow((x + half) % product - half)
        flat = stack.reshape(len(self), -1)
        result = np.empty(flat.shape[1], dtype=object)
        step = _SLICE // len(self._weight_limbs)
        for start in range(0, len(result), step):
            terms, excess = self.expand(flat[:, start : start + step])
            values = from_limbs(checksums.product(self._weight_limbs, terms), 16)
            # Near ±product/2 the estimate that `expand` rounds cannot be trusted.
            doubtful = np.abs(excess) > 0.49
            values[doubtful] = (values[doubtful] + half) % product - half
            result[start : start + step] = values
        return narrow(result.reshape(stack.shape[1:]))

    def expand(self, stack: Array) -> tuple[Array, Array]:
        """Terms y such that x = Σ y[i]·weights[i] has these residues, and x/product nearly.

        This is Posch and Posch's correction (Pauderis, 4.2.1). The sum of up to 2¹² fractions
        errs by under 2⁻²⁸, so |x| < (1/2 + 2⁻²⁸)·product; and x is the least such integer
        whenever that one is below 0.49·product.
        """
        require_exact(len(self) << 39)
        terms = np.empty((len(self) + 1, stack[0].size))
        np.multiply(stack.reshape(len(self), -1), self._cofactor_inverses, out=terms[:-1])
        self.reduce(terms[:-1])
        # No exact check could cover this rounded sum, so it is kept from BLAS.
        estimate = np.einsum("i,ij->j", self._reciprocals, terms[:-1])
        np.rint(estimate, out=terms[-1])
        return terms, estimate - terms[-1]

    @cached_property
    def weights(self) -> Array:
        return np.array([*(self.product // p for p in self.moduli), -self.product], dtype=object)

    @cached_property
    def _weight_limbs(self) -> Array:
        require_exact((len(self) + 1) * max(self._half, len(self)) << 16)
        return to_limbs(self.weights, self.product.bit_length(), 16)

    @cached_property
    def _cofactor_inverses(self) -> Array:
        inverses = [int(gmpy2.invert(self.product // p, p)) for p in self.moduli]
        return self.reduce(np.array(inverses, dtype=np.float64)[:, None])

    @cached_property
    def _halves(self) -> tuple["ResidueBasis", "ResidueBasis"]:
        middle = len(self) // 2
        return ResidueBasis(self.moduli[:middle]), ResidueBasis(self.moduli[middle:])

    def powers(self, count: int) -> Array:
        """2^(16·i) for i < count, a row to each modulus. Its product with limbs is exact."""
        require_exact(count * self._half << 16)
        powers = np.ones((len(self), 1))
        while powers.shape[1] < count:
            shift = self.reduce(powers[:, -1:] * 65536.0)
            powers = np.hstack([powers, self.reduce(powers * shift)])
        return np.ascontiguousarray(powers[:, :count])


def quotient(found: Sequence[int], moduli: Sequence[int], divisor: Any = 1) -> Any:
    """The least x with x·divisor ≡ found[i] modulo each of the moduli, which are prime to it.

    For one integer no table pays. A tree of products takes nearly linear time.
    """
    tree = [[gmpy2.mpz(p) for p in moduli]]
    while len(level := tree[-1]) > 1:
        level += [gmpy2.mpz(1)] * (len(level) % 2)
        tree.append(list(map(mul, level[::2], level[1::2])))
    # Downwards, each node gets the divisor times all the moduli outside it.
    values = [divisor % (product := tree[-1][0])]
    for level in reversed(tree[:-1]):
        values = [values[i >> 1] * level[i ^ 1] % node for i, node in enumerate(level)]
    values = [a * gmpy2.invert(c, p) % p for a, c, p in zip(found, values, moduli, strict=False)]
    for level in tree[:-1]:
        values += [0] * (len(level) - len(values))
        values = [
            values[i] * level[i + 1] + values[i + 1] * level[i] for i in range(0, len(level), 2)
        ]
    return (values[0] + product // 2) % product - product // 2


class Conversion:
    """Carries stacks from one basis to another with no large integer, by `ResidueBasis.expand`."""

    def __init__(self, source: ResidueBasis, target: ResidueBasis) -> None:
        if len(source) > _MAX_CONVERSION:
            raise LimitError(
                f"basis conversion takes at most {_MAX_CONVERSION} moduli, and entries of this "
                f"length need {len(source)}; the matrix methods have no such limit with "
                "algorithm='auto', and solve_rational's denominator shows integrality"
            )
        self.source, self.target = source, target
        self._table = target.residues(source.weights)
        half = max(target.moduli) // 2
        self._block = max((EXACT - 1 - half) // (half * max(len(source), *source.moduli)), 1)
        self._step = max(_SHORT_SLICE // (len(source) + len(target)), 1024)

    def __call__(self, stack: Array) -> Array:
        if stack.size <= self._step * len(stack):
            return self.of_terms(self.source.expand(stack)[0]).reshape(-1, *stack.shape[1:])
        flat = stack.reshape(len(stack), -1)
        result = np.empty((len(self.target), flat.shape[1]))
        for start in range(0, flat.shape[1], self._step):
            part = slice(start, start + self._step)
            result[:, part] = self.of_terms(self.source.expand(flat[:, part])[0])
        return result.reshape(-1, *stack.shape[1:])

    def of_terms(self, terms: Array) -> Array:
        block = self._block
        result = self.target.reduce(checksums.product(self._table[:, :block], terms[:block]))
        for start in range(block, len(terms), block):
            part = slice(start, start + block)
            result += checksums.product(self._table[:, part], terms[part])
            self.target.reduce(result)
        return result
