"""The residues of long integers modulo thousands of primes, in two stages.

One table of powers would cost the entries' length for every prime. So the entries are cut into
chunks, and one long product folds those modulo each group of primes, to the length of two chunks.
"""

from typing import Any

import gmpy2
import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._engines.modular import checksums
from lattice_forms._engines.modular.crt import ResidueBasis
from lattice_forms._engines.modular.limbs import magnitude, scalar, signed_limbs, widen
from lattice_forms._engines.modular.long_products import Factor, product_words

# In words. At 50,000 bits, 48 to 96 are equally fast.
_CHUNK = 64
# Folded entries, and weights, at a time.
_FOLDED = 1 << 13


def stack(A: Array, primes: list[int]) -> Array:
    """As `ResidueBasis.residues`."""
    bits, size = 64 * _CHUNK, 64 * _CHUNK // max(primes).bit_length()
    count = magnitude(A).bit_length() // bits + 1
    if not 3 <= count <= _FOLDED or len(primes) < size:
        return ResidueBasis(primes).residues(A)
    chunks = Factor(_chunks(widen(A).ravel(), bits, count), _CHUNK)
    groups = [ResidueBasis(primes[i : i + size]) for i in range(0, len(primes), size)]
    step, parts = max(_FOLDED // max(A.size, count), 1), []
    for some in (groups[i : i + step] for i in range(0, len(groups), step)):
        weights = np.array([_weights(group.product, bits, count) for group in some], dtype=object)
        folded = product_words(Factor(weights, _CHUNK), chunks).astype("<u8", copy=False)
        for group, words in zip(some, np.split(folded, len(some)), strict=True):
            limbs = signed_limbs(words.view("<u2"))
            parts.append(group.reduce(checksums.product(group.powers(len(limbs)), limbs)))
    return np.concatenate(parts).reshape(len(primes), *A.shape)


def _chunks(entries: Array, bits: int, count: int) -> Array:
    """A row of digits in base 2^bits for each entry. The last has its sign."""
    mask = scalar((1 << bits) - 1)
    low = [entries >> bits * i & mask for i in range(count - 1)]
    return np.stack([*low, entries >> bits * (count - 1)], axis=1)


def _weights(modulus: Any, bits: int, count: int) -> list[Any]:
    powers = [gmpy2.mpz(1)]
    while len(powers) < count:
        powers.append((powers[-1] << bits) % modulus)
    return powers
