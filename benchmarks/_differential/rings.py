"""The rings as the checks see them: with Python's integers, or FLINT's polynomials, as elements."""

import math

import flint

from lattice_forms import GF, QQ, ZZ


class Integers:
    ours, zero, one = ZZ, 0, 1
    # What another process needs to build the ring.
    description = None
    gcd, normal = staticmethod(math.gcd), staticmethod(abs)
    wrap = encode = decode = staticmethod(int)


class Polynomials:
    def __init__(self, field):
        self.ours, self.p, self.k = field["x"], field.characteristic, field.degree
        self.description = [self.p, list(field.modulus or ())]
        self.wrap = self.ours._wrap
        self.zero, self.one, self.x = (self.ours(c)._element for c in ([], [1], [0, 1]))

    def gcd(self, a, b):
        return self.normal(a.gcd(b) if a and b else a + b)

    def normal(self, a):
        return a // self.lead(a) if a else a

    def lead(self, a):
        """The leading coefficient, as a polynomial."""
        return a.right_shift(a.degree())

    def encode(self, a):
        """A list of integers. Over QQ the denominator is first; GF(pᵏ) is written in base p."""
        if not self.p:
            return [int(a.denom()), *map(int, a.numer().coeffs())]
        if self.k == 1:
            return list(map(int, a.coeffs()))
        return [sum(int(d) * self.p**i for i, d in enumerate(c.to_list())) for c in a.coeffs()]

    def decode(self, codes):
        p = self.p
        if not p:
            return flint.fmpq_poly(codes[1:], codes[0])
        if self.k == 1:
            return self.one.context()(codes) if p >> 64 else flint.nmod_poly(codes, p)
        ring = self.one.context()
        return ring([ring.base_field()([c // p**i % p for i in range(self.k)]) for c in codes])


INTEGERS = Integers()
RATIONAL_POLYNOMIALS = Polynomials(QQ)
# Each kind of field has kernels of its own, and 998244353 has the roots of unity for transforms.
_PRIMES = [2, 2, 3, 7, 65521, 998244353, 2**31 - 1, 2**61 - 1, 2**64 - 59, 2**255 - 19]
POLYNOMIAL_RINGS = [
    *[RATIONAL_POLYNOMIALS] * 3,
    *map(Polynomials, [*map(GF, _PRIMES), GF(2, 2), GF(5, 3)]),
]
