"""Runs under Sage's Python: reads a question on each line, and writes the answer and any error."""

import json
import signal
import sys
from functools import cache
from importlib import import_module
from importlib.util import find_spec

if find_spec("sage.all"):
    sage = import_module("sage.all")
else:
    import_module("passagemath_flint")
    import_module("passagemath_linbox")
    sage = import_module("passagemath_modules")

# Seconds of CPU time. Its Euclidean elimination can take minutes on a small matrix over QQ[x].
PATIENCE = 3


class Integers:
    ring, encode, decode = sage.ZZ, int, sage.ZZ

    def factors(self, A):
        return [int(d) for d in self.matrix(A).elementary_divisors() if d]

    def matrix(self, rows):
        return sage.matrix(self.ring, [list(map(self.decode, row)) for row in rows])

    def rows(self, M):
        return [list(map(self.encode, row)) for row in M.rows()]

    def nonzero_rows(self, M):
        return [list(map(self.encode, row)) for row in M.rows() if row]

    def product(self, A, B):
        return self.rows(self.matrix(A) * self.matrix(B))

    def det(self, A):
        return self.encode(self.matrix(A).det())

    def rank(self, A):
        return int(self.matrix(A).rank())

    def hermite(self, A):
        return self.nonzero_rows(self.matrix(A).hermite_form())

    def howell(self, A, n):
        M, n = self.matrix(A), self.decode(n)
        H = M.stack(n * sage.identity_matrix(self.ring, M.ncols())).hermite_form()
        return [row for i, row in enumerate(self.nonzero_rows(H)) if H[i, i] != n]

    def charpoly(self, A, p):
        # Its default, LinBox, guesses when to stop, and now and then errs even on a 1×1 matrix.
        return [int(c % p if p else c) for c in self.matrix(A).charpoly(algorithm="generic")]


class Polynomials(Integers):
    """Elements are written as in rings.py."""

    def __init__(self, p, modulus):
        self.p, self.field, self.is_extension = p, sage.GF(p) if p else sage.QQ, bool(modulus)
        if modulus:
            defining = sage.PolynomialRing(self.field, "a")(list(modulus))
            self.field = sage.GF(p ** defining.degree(), "a", modulus=defining)
        self.ring = sage.PolynomialRing(self.field, "x")

    def decode(self, codes):
        if not self.p:
            return self.ring(codes[1:]) / codes[0]
        return self.ring(list(map(self.field.from_integer, codes)) if self.is_extension else codes)

    def encode(self, f):
        if not self.p:
            return [int(f.denominator()), *map(int, f.numerator())]
        return [int(c.to_integer() if self.is_extension else c) for c in f]

    def factors(self, A):
        return [self.encode(d.monic()) for d in self.matrix(A).elementary_divisors() if d]

    def popov(self, A, shift):
        return self.nonzero_rows(self.matrix(A).popov_form(shifts=shift))

    def approximants(self, A, orders, shift):
        if 0 in orders:
            return None
        M = self.matrix(A)
        return self.rows(M.minimal_approximant_basis(orders, shifts=shift, normal_form=True))


@cache
def over(description):
    return Polynomials(*json.loads(description)) if json.loads(description) else Integers()


sys.set_int_max_str_digits(0)
print("ready", flush=True)
for line in sys.stdin:
    question, description, *arguments = json.loads(line)
    # The signal ends the process. An exception could leave Sage's state broken.
    signal.setitimer(signal.ITIMER_PROF, PATIENCE)
    try:
        reply = [getattr(over(json.dumps(description)), question)(*arguments), None]
    except Exception as error:
        reply = [None, repr(error)]
    signal.setitimer(signal.ITIMER_PROF, 0)
    print(json.dumps(reply), flush=True)
