"""FLINT's own routines over ZZ. It has none for matrices over F[x]."""

from functools import lru_cache, wraps

import flint

from _differential.peers.textbook import howell_by_hermite
from _differential.rings import INTEGERS
from _differential.tables import Table

# Unlike any entry that is drawn on purpose.
_GENERIC_PRIME = 10**18 + 9


def _over_integers(method):
    return wraps(method)(
        lambda self, A, *rest: method(self, A, *rest) if A.ring is INTEGERS else None
    )


def _nonzero_rows(M):
    table = Table.from_flint(M)
    return table.like([row for row in table.rows if any(row)])


@lru_cache(maxsize=256)
def _is_prime(n):
    return flint.fmpz(n).is_probable_prime()


def _over(A, p):
    """A composite modulus would abort the process."""
    if p >> 64:
        return flint.fmpz_mod_mat(A.m, A.n, A.entries(), flint.fmpz_mod_ctx(p))
    return flint.nmod_mat(A.to_flint(), p) if p else A.to_flint()


class Flint:
    name = "FLINT"

    @_over_integers
    def product(self, A, B):
        return Table.from_flint(A.to_flint() * B.to_flint())

    @_over_integers
    def det(self, A):
        return int(A.to_flint().det())

    @_over_integers
    def rank(self, A):
        # Full rank modulo a prime proves it, and is far quicker on large input.
        if min(A.m, A.n) > 100 and _over(A, _GENERIC_PRIME).rank() == min(A.m, A.n):
            return min(A.m, A.n)
        return A.to_flint().rank()

    @_over_integers
    def hermite(self, A):
        return _nonzero_rows(A.to_flint().hnf())

    @_over_integers
    def factors(self, A):
        if min(A.m, A.n) > 20:  # Its Smith form may take minutes.
            return None
        S = self.hermite(self.hermite(A).T).to_flint().snf()
        return [int(S[i, i]) for i in range(S.nrows())]

    @_over_integers
    def howell(self, A, n):
        if A.m and A.n and _is_prime(n):
            return _nonzero_rows(_over(A, n).rref()[0])
        # On larger input PARI is far quicker, but it does not take the modulus 1.
        return howell_by_hermite(self, A, n) if A.n <= 24 or n == 1 else None

    @_over_integers
    def power(self, A, k, n):
        return Table.from_flint(_over(A, n) ** k) if A.n and _is_prime(n) and not k >> 62 else None

    def charpoly(self, A, p):
        return list(map(int, _over(A, p).charpoly().coeffs())) if A.n else [1]

    def minpoly(self, A, p):
        if not A.n:
            return [1]
        found = _over(A, p or _GENERIC_PRIME).minpoly()
        if p:
            return list(map(int, found.coeffs()))
        # Its own routine over ZZ errs on [[a, 0], [b, 0]] with long entries. So the factors are
        # those of the characteristic polynomial, and one prime shows their exponents.
        f = A.to_flint().charpoly()
        for g, exponent in f.factor()[1]:
            image = flint.nmod_poly(g.coeffs(), _GENERIC_PRIME)
            f //= g ** sum(bool(found % image**k) for k in range(2, exponent + 1))
        return list(map(int, f.coeffs()))
