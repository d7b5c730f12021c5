"""Seeded matrices of fractions, and their arithmetic on lists of scalars."""

from fractions import Fraction

from lattice_forms import RationalFunction, RationalMatrix


def quotient(draw, a, b):
    return Fraction(a, b) if draw.is_integer else RationalFunction(a, draw.ring) / b


def entry(draw):
    """Its denominator often repeats another's, or has a repeated factor."""
    pool = [draw.one, draw.prime, draw.prime + 1, draw.prime**2, draw.nonzero()]
    return quotient(draw, draw.entry(), draw.rng.choice(pool) * draw.rng.choice(pool))


def of(draw, rows, ncols=None):
    return RationalMatrix(rows, draw.ring, ncols=ncols)


def matrix(draw, m=None, n=None):
    """In either storage, of any rank, and often with poles and zeros in common."""
    m, n = (draw.size() if k is None else k for k in (m, n))
    match draw.rng.randrange(4):
        case 0:
            return draw.matrix(m, n) / (draw.nonzero() * draw.prime)
        case 1:
            rows = [
                [entry(draw) * draw.prime ** draw.rng.randint(0, 3) * (i == j) for j in range(n)]
                for i in range(m)
            ]
            return draw.unimodular(m) @ of(draw, rows, n) @ draw.unimodular(n)
        case 2 if min(m, n) > 1:
            inner = draw.rng.randrange(1, min(m, n))
            return matrix(draw, m, inner) @ matrix(draw, inner, n)
    return of(draw, [[entry(draw) for _ in range(n)] for _ in range(m)], n)


def product(A, B):
    columns = B.T.tolist()
    return [[sum(a * b for a, b in zip(row, c, strict=True)) for c in columns] for row in A]
