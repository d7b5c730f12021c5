"""Products of matrices of very long integers, by transforms of their words.

An entry is a polynomial in 2⁶⁴. Each is transformed once and serves a whole row or column, so the
n³ long products become products of single values.
"""

from math import inf

import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._engines.modular.limbs import from_words
from lattice_forms._engines.modular.transforms import Transform, transform_prime
from lattice_forms._engines.modular.workspace import borrowed
from lattice_forms._kernels.field import as_words
from lattice_forms._kernels.loading import load
from lattice_forms._kernels.pieces import run

# So many products of words stay below a quarter of the three primes' product.
_MOST_TERMS = 1 << 19
# In one call: 256 MB.
_MOST_FLOATS = 1 << 25
# In nanoseconds: what a product must save for the kernels to be loaded.
_LOADING = 3e7


def cost(m: int, inner: int, n: int, a_bits: int, b_bits: int) -> float:
    """In nanoseconds, as measured."""
    a_words, b_words = a_bits // 64 + 1, b_bits // 64 + 1
    if min(a_words, b_words) < 4 or max(a_words, b_words) > _MOST_TERMS:
        return inf
    transform = Transform.of_length(0, a_words + b_words - 1)
    each = 3 * transform.cost + 400 + 20 * transform.points
    return _LOADING + (m * inner + inner * n + m * n) * each + m * inner * n * transform.points / 3


def product(A: Array, B: Array, a_bits: int, b_bits: int) -> Array:
    """A·B, for entries of at most so many bits, and of fewer than 2¹⁹ words."""
    (m, inner), n = A.shape, B.shape[1]
    a_words, b_words = a_bits // 64 + 1, b_bits // 64 + 1
    is_large = (a_words + b_words) * (A.size + B.size + 5 * m * n) > _MOST_FLOATS
    if inner * min(a_words, b_words) > _MOST_TERMS or (is_large and inner > 2 * max(m, n)):
        halves = zip(np.array_split(A, 2, axis=1), np.array_split(B, 2), strict=True)
        return np.asarray(np.add(*(product(*pair, a_bits, b_bits) for pair in halves)))
    if is_large and m > n:
        return np.vstack([product(part, B, a_bits, b_bits) for part in np.array_split(A, 2)])
    if is_large and n > 1:
        return np.hstack([product(A, part, a_bits, b_bits) for part in np.array_split(B, 2, 1)])
    return from_words(product_words(Factor(A, a_words), Factor(B.T, b_words))).reshape(m, n)


class Factor:
    """A matrix as `length` words of each entry's absolute value, and their signs."""

    def __init__(self, M: Array, length: int) -> None:
        entries = M.ravel().tolist()
        raw = b"".join([abs(a).to_bytes(8 * length, "little") for a in entries])
        self.words = np.frombuffer(raw, dtype="<u8").astype(np.uint64)[:, None]
        self.signs = np.array([-1.0 if a < 0 else 1.0 for a in entries])[:, None]
        self.length, self.size, self.rows = length, M.size, len(M)

    def evaluated(self, transform: Transform, values: Array) -> Array:
        starts, lengths = np.arange(self.size) * self.length, np.full(self.size, self.length)
        transform.forward(self.words, starts, lengths, values)
        if self.signs.min() < 0:
            values.reshape(-1, self.size, 16)[:] *= self.signs
        return values


def product_words(left: Factor, right: Factor) -> Array:
    """Each entry of left·rightᵀ, as a row of words in two's complement."""
    load("carries")
    from lattice_forms._kernels.carries import assemble

    m, inner, n = left.rows, left.size // left.rows, right.rows
    if inner * min(left.length, right.length) > _MOST_TERMS:
        raise OverflowError("a sum of products of words exceeds the primes of the transforms")
    length, primes = left.length + right.length - 1, tuple(map(transform_prime, range(3)))
    plan = [Transform.of_length(q, length) for q in primes]
    sizes = (plan[0].points * size for size in (left.size, right.size, m * n))
    # The sum of fewer than 2⁶³ products, and its sign, take one word more than one product.
    result = np.empty((m * n, length + 2), dtype=np.uint64)
    with borrowed(*sizes, 3 * m * n * length) as (first, second, values, room):
        digits = room.view(np.uint64)
        for t, transform in enumerate(plan):
            factors = left.evaluated(transform, first), right.evaluated(transform, second)
            transform.product(*factors, values, m, inner, n)
            transform.backward(values, 0, length, digits, primes[:t])
        radices = as_words([primes[0] + (primes[0] * primes[1] << 64) + (primes[2] << 192)], 4)
        operands = digits, length, radices, result.ravel(), length + 2
        run(lambda i, j: assemble(i, j, *operands), m * n, 5.0 * result.size, "product")
    return result
