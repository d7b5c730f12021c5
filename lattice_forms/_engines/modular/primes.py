"""The primes that the engines work modulo."""

from collections.abc import Iterable, Iterator
from math import isqrt

import gmpy2
import numpy as np

from lattice_forms._core.options import settings
from lattice_forms._engines.modular.residues import EXACT
from lattice_forms.errors import LimitError

_RUN_BITS = 1 << 13
_WINDOW = 1 << 16


def word_limit(inner: int) -> int:
    """The largest modulus for which a residue plus `inner` products of residues is exact."""
    return 2 * isqrt((EXACT - 1) // (max(inner, 64) + 1))


def primes(inner: int) -> Iterator[int]:
    return primes_below(word_limit(inner))


def primes_below(limit: int) -> Iterator[int]:
    """Distinct odd primes up to the limit, largest first.

    GMP's primality test has no false positive below 2⁶⁴.
    """
    # Not `gmpy2.prev_prime`, which only builds on GMP 6.3 and later have.
    odd = range(3, limit + 1, 2)
    if settings().tiny_primes:
        yield from filter(gmpy2.is_prime, odd)
    else:
        # Most callers want a few. For the others a sieve is thirty times as fast.
        tested = odd[-1024:] if limit < 1 << 28 else odd
        yield from filter(gmpy2.is_prime, reversed(tested))
        for end in range(len(odd) - len(tested), 0, -_WINDOW):
            yield from reversed(_sieved(odd[max(end - _WINDOW, 0) : end]))
    raise LimitError(f"the result needs more primes than there are below {limit}")


def _sieved(odd: range) -> list[int]:
    """The primes among consecutive odd numbers above 1."""
    alive = np.ones(len(odd), dtype=bool)
    for q in filter(gmpy2.is_prime, range(3, isqrt(odd[-1]) + 1, 2)):
        first = max(q, -(-odd[0] // q) | 1) * q
        alive[(first - odd[0]) // 2 :: q] = False
    found: list[int] = (odd[0] + 2 * np.flatnonzero(alive)).tolist()
    return found


def covering(source: Iterable[int], bound: int) -> list[int]:
    """The first primes of `source`, at least one, whose product exceeds `bound`."""
    chosen, product, source = [], gmpy2.mpz(1), iter(source)
    # The product is brought up to date a run at a time, as each prime would cost a pass over it.
    while True:
        rest, run = bound.bit_length() - product.bit_length(), gmpy2.mpz(1)
        for p in source:
            chosen.append(p)
            run *= p
            if run.bit_length() >= min(rest - 1, _RUN_BITS):
                break
        product *= run
        if run == 1 or product > bound:
            return chosen
