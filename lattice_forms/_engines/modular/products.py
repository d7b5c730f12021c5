"""The exact product of integer matrices, by the cheapest of five routes."""

import gmpy2
import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._engines.modular import checksums, long_products
from lattice_forms._engines.modular.crt import ResidueBasis
from lattice_forms._engines.modular.limbs import (
    WORD,
    bit_lengths,
    from_limbs,
    magnitude,
    narrow,
    to_limbs,
    widen,
)
from lattice_forms._engines.modular.primes import covering, primes
from lattice_forms._engines.modular.residues import EXACT, require_exact

# The most float64 values in one temporary: 64 MB.
_MAX_FLOATS = 1 << 23


def matmul(A: Array, B: Array) -> Array:
    """A·B for int64 or object matrices."""
    if not (A.size and B.size):
        return np.zeros((len(A), B.shape[1]), dtype=np.int64)
    A, B = narrow(A), narrow(B)
    if (result := _by_column_classes(A, B)) is not None:
        return result
    if (result := _by_column_classes(B.T, A.T)) is not None:
        return result.T
    return _even_product(A, B)


def _by_column_classes(A: Array, B: Array) -> Array | None:
    """The product, if either factor has columns of very different lengths."""
    if B.dtype == object and B.shape[1] > 1 and (groups := _size_classes(B)):
        result = np.empty((len(A), B.shape[1]), dtype=object)
        for group in groups:
            result[:, group] = matmul(A, B[:, group])
        return result
    if A.dtype == object and len(B) > 1 and (groups := _size_classes(A)):
        return np.asarray(sum(matmul(A[:, group], B[group]).astype(object) for group in groups))
    return None


def _size_classes(A: Array) -> list[Array]:
    """Columns grouped by entry size, so that a few long ones do not pad the rest; [] if even."""
    sizes = bit_lengths(np.abs(np.stack([A.max(axis=0), A.min(axis=0)])).max(axis=0))
    classes = bit_lengths(sizes // 24) // 2
    if sizes.max() * len(sizes) < 2 * (sizes + 16).sum() or classes.min() == classes.max():
        return []
    return [np.flatnonzero(classes == c) for c in np.unique(classes)]


def _even_product(A: Array, B: Array) -> Array:
    (m, inner), n = A.shape, B.shape[1]
    a, b = magnitude(A), magnitude(B)
    bound = gmpy2.mpz(a) * b * inner  # Python would take minutes over two long entries
    if not bound:
        return np.zeros((m, n), dtype=np.int64)
    if bound < EXACT // 2:
        return checksums.word_product(A, B)
    if bound < EXACT:
        return checksums.product(A.astype(np.float64), B.astype(np.float64)).astype(np.int64)
    if bound < WORD and m * inner * n < 20_000:
        return np.asarray(A @ B)
    a_bits, b_bits = a.bit_length(), b.bit_length()
    if a_bits > b_bits:
        return _even_product(B.T, A.T).T

    # Costs in nanoseconds, fitted on the machine of docs/performance.md.
    a_words, b_words, length = a_bits / 64 + 1, b_bits / 64 + 1, bound.bit_length() / 22 + 1
    by_objects = m * inner * n * (70 + 0.6 * b_words * min(a_words, 6 * a_words**0.5))
    a_limbs = 1 if a * inner << 16 < EXACT else a_bits // 16 + 1
    b_limbs = b_bits // 16 + 1
    converting = 250 * (m * n + B.size * (B.dtype == object)) + 2500 * (a_limbs + b_limbs)
    by_limbs = converting + b_limbs * (6 * (m * n + B.size) + a_limbs * m * n * (2 + inner / 30))
    entries = A.size + B.size + m * n
    by_residues = converting + 2e5 + length * (entries * (12 + length / 25) + m * n * inner / 30)
    if long_products.cost(m, inner, n, a_bits, b_bits) < min(by_objects, by_limbs, by_residues):
        return narrow(long_products.product(A, B, a_bits, b_bits))
    if by_objects <= min(by_limbs, by_residues):
        return narrow(widen(A) @ widen(B) if b_bits > 256 else A.astype(object) @ B.astype(object))
    if m * n * length > _MAX_FLOATS and max(m, n) > 64:
        if m > n:
            return np.vstack([_even_product(part, B) for part in np.array_split(A, 2)])
        return np.hstack([_even_product(A, part) for part in np.array_split(B, 2, axis=1)])
    if by_limbs <= by_residues and a_limbs < 512 and inner << 32 < EXACT:
        return _by_limbs(A, a, B, b)
    basis = ResidueBasis(covering(primes(inner), 2 * bound))
    return basis.reconstruct(basis.matmul(basis.residues(A), basis.residues(B)))


def _by_limbs(A: Array, a: int, B: Array, b: int) -> Array:
    """The schoolbook product of limbs, for |A| ≤ a and |B| ≤ b."""
    inner = A.shape[1]
    width = 32 if a * inner << 32 < EXACT else 16
    right = to_limbs(B, b.bit_length(), width)
    if a * inner << width < EXACT:
        sums = _times_stack(A.astype(np.float64), right)
    else:
        require_exact(inner << 2 * width)
        left = to_limbs(A, a.bit_length(), width)
        # Under 2¹⁰ terms below 2⁵² meet in one limb, which int64 holds.
        sums = np.zeros((len(left) + len(right) - 1, A.shape[0], B.shape[1]), dtype=np.int64)
        for i, limb in enumerate(left):
            sums[i : i + len(right)] += _times_stack(limb, right).astype(np.int64)
    if a * b * inner >= WORD:
        return narrow(from_limbs(sums, width))
    # The total fits in a word, so sums that wrap around on the way still end right.
    total = np.zeros(sums.shape[1:], dtype=np.uint64)
    for limb in sums[::-1]:
        total = (total << np.uint64(width)) + limb.astype(np.int64).view(np.uint64)
    return total.view(np.int64)


def _times_stack(A: Array, stack: Array) -> Array:
    count, inner, n = stack.shape
    if n >= 64:
        return checksums.product(A, stack)
    # Narrow matrices go to BLAS side by side, in one call.
    product = checksums.product(stack.transpose(0, 2, 1).reshape(count * n, inner), A.T)
    return product.reshape(count, n, -1).transpose(0, 2, 1)
