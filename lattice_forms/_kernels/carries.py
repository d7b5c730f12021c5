"""Carrying: from sums that overlap to the digits of an integer."""

import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._kernels.compiler import FLOAT, FLOATS, INT, WORDS, kernel
from lattice_forms._kernels.lanes import load16, mad, rint, splat, store
from lattice_forms._kernels.memory import item, put
from lattice_forms._kernels.words import ONE, ZERO, carried, low_word, plus, plus_product, widened


@kernel(FLOATS, INT, FLOAT)
def balance(digits: Array, entries: int, p: float) -> None:
    """Bring digits[place, entry] of at most 2⁵² within p/2, for p ≥ 5. The last carry is dropped.

    A carry stays below 2⁵¹, so every sum is exact. The first quotient may be a few off.
    """
    for first in range(0, entries, 16):
        carry, count = splat(0.0), entries - first
        for at in range(first, len(digits), entries):
            total = load16(digits, at, count) + carry
            carry = rint(total * (1 / p))
            total = mad(carry, -p, total)
            extra = rint(total * (1 / p))
            carry = carry + extra
            store(digits, at, count, mad(extra, -p, total))


@kernel(FLOATS, INT, INT, WORDS)
def pack(limbs: Array, count: int, length: int, out: Array) -> None:
    """out[entry, :length] is Σ limbs[entry, i]·2^(16·i) in two's complement."""
    for e in range(len(limbs) // count):
        carry = 0
        for j in range(length):
            word = 0
            for k in range(4):
                if 4 * j + k < count:
                    carry += int(item(limbs, e * count + 4 * j + k))
                word |= (carry & 0xFFFF) << 16 * k
                carry >>= 16
            put(out, e * length + j, np.uint64(word))


@kernel(INT, INT, WORDS, INT, WORDS, WORDS, INT)
def assemble(
    begin: int, end: int, digits: Array, length: int, radices: Array, out: Array, size: int
) -> None:
    """out[entry, :size] is Σ c[i]·2^(64·i) in two's complement, for size ≥ length.

    c[i] has the mixed-radix digits[:, entry, i] for three primes below 2⁵⁰, and is within a quarter
    of their product. So it is negative just when its last digit is in the upper half. `radices` has
    the first prime, the two words of the first two's product, and the last prime.
    """
    plane, last = len(digits) // 3, item(radices, 3)
    for e in range(begin, end):
        # Both sums are of terms below 2¹⁵¹: the digits' values, and the products to take off.
        total, excess, borrow = widened(ZERO), widened(ZERO), ONE
        for i in range(size):
            top = over = ZERO
            if i < length:
                at = e * length + i
                top = item(digits, 2 * plane + at)
                over = last if top > last >> ONE else ZERO
                total = plus(total, item(digits, at))
                total = plus_product(total, item(digits, plane + at), item(radices, 0))
            total = plus_product(total, top, item(radices, 1))
            excess = plus_product(excess, over, item(radices, 1))
            difference = plus(plus(widened(borrow), low_word(total)), ~low_word(excess))
            put(out, e * size + i, low_word(difference))
            borrow = low_word(carried(difference))
            total = plus_product(carried(total), top, item(radices, 2))
            excess = plus_product(carried(excess), over, item(radices, 2))
