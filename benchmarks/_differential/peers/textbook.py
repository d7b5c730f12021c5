"""The slow, plain algorithms on FLINT's polynomials, which answer every question over F[x]."""

import math
from fractions import Fraction
from functools import wraps

from _differential.rings import INTEGERS
from _differential.tables import Table


def _over_polynomials(method):
    return wraps(method)(
        lambda self, A, *rest: None if A.ring is INTEGERS else method(self, A, *rest)
    )


def _less(row, q, other):
    return [a - q * b if b else a for a, b in zip(row, other, strict=True)]


def _echelon(A):
    """Euclid's algorithm. Also the unit by which the determinant was divided."""
    rows, unit, top = list(A.rows), A.ring.one, 0
    for j in range(A.n):
        while live := [i for i in range(top, A.m) if rows[i][j]]:
            least = min(live, key=lambda i: rows[i][j].degree())
            lead = A.ring.lead(rows[least][j])
            inverse = A.ring.one // lead
            rows[least], rows[top] = rows[top], [a * inverse for a in rows[least]]
            unit *= lead if least == top else -lead
            for i in range(0 if len(live) == 1 else top, A.m):
                if i != top and (q := rows[i][j] // rows[top][j]):
                    rows[i] = _less(rows[i], q, rows[top])
            if len(live) == 1:
                top += 1
                break
    return A.like(rows[:top]), unit


def _pivot(row, shift):
    """Its shifted degree and column; None for a zero row."""
    return max(((a.degree() + shift[j], j) for j, a in enumerate(row) if a), default=None)


def _popov(A, shift):
    """Mulders and Storjohann's algorithm."""
    owners = {}
    for row in A.rows:
        while pivot := _pivot(row, shift):
            j = pivot[1]
            if j not in owners or row[j].degree() < owners[j][j].degree():
                inverse = A.ring.one // A.ring.lead(row[j])
                row, owners[j] = owners.get(j, []), [a * inverse for a in row]
            if row:
                row = _less(row, row[j] // owners[j][j], owners[j])
    for i, row in owners.items():
        while excess := [
            (row[j].degree() + shift[j], j)
            for j, other in owners.items()
            if j != i and row[j].degree() >= other[j].degree()
        ]:
            j = max(excess)[1]
            row = _less(row, row[j] // owners[j][j], owners[j])
        owners[i] = row
    return A.like([owners[j] for j in sorted(owners)])


def _orthogonal(rows):
    """The coefficients and the squared lengths of Gram and Schmidt. The last row may depend."""
    mu, lengths = [], []
    for i, row in enumerate(rows):
        products = []
        for j in range(i + 1):
            earlier = mu[j] if j < i else [a / b for a, b in zip(products, lengths, strict=True)]
            dot = Fraction(sum(a * b for a, b in zip(row, rows[j], strict=True)))
            products.append(dot - sum(a * b for a, b in zip(earlier, products, strict=True)))
        mu.append(earlier)
        lengths.append(products[-1])
    return mu, lengths


def howell_by_hermite(peer, A, n):
    """The definition of the Howell form, with this peer's Hermite form."""
    H = peer.hermite((A % n).vstack(Table.identity(A.ring, A.n) * n))
    return None if H is None else H.like([row for i, row in enumerate(H.rows) if row[i] != n])


class Textbook:
    name = "textbook"

    @_over_polynomials
    def product(self, A, B):
        return A @ B

    @_over_polynomials
    def hermite(self, A):
        return _echelon(A)[0]

    @_over_polynomials
    def popov(self, A, shift):
        return _popov(A, shift or [0] * A.n)

    @_over_polynomials
    def det(self, A):
        """Bareiss's elimination."""
        rows, last, sign = A.rows, A.ring.one, 1
        while rows:
            if (k := next((i for i, row in enumerate(rows) if row[0]), None)) is None:
                return A.ring.zero
            (pivot, *tail), others = rows[k], rows[:k] + rows[k + 1 :]
            rows = [
                [(pivot * a - first * b) // last for a, b in zip(rest, tail, strict=True)]
                for first, *rest in others
            ]
            last, sign = pivot, -sign if k % 2 else sign
        return last * sign

    @_over_polynomials
    def factors(self, A):
        H = self.hermite(A)
        while any(a for i, row in enumerate(H.rows) for j, a in enumerate(row) if i != j):
            H = self.hermite(H.T)
        factors = [row[i] for i, row in enumerate(H.rows)]
        for i in range(len(factors)):
            for j in range(i + 1, len(factors)):
                g = A.ring.gcd(factors[i], factors[j])
                factors[i], factors[j] = g, factors[i] * factors[j] // g
        return factors

    @_over_polynomials
    def howell(self, A, n):
        return howell_by_hermite(self, A, n)

    def power(self, A, k, n):
        result, base = Table.identity(A.ring, A.n) % n, A % n
        for bit in f"{k:b}":
            result = result @ result % n
            result = result @ base % n if bit == "1" else result
        return result

    def approximants(self, A, orders, shift):
        """One coefficient at a time, after Van Barel and Bultheel."""
        degrees = list(shift or [0] * A.m)
        rows = Table.identity(A.ring, A.m).hstack(A).rows
        for k, j in sorted((k, A.m + j) for j, order in enumerate(orders) for k in range(order)):
            terms = [row[j].right_shift(k).truncate(1) for row in rows]
            if live := [i for i in range(A.m) if terms[i]]:
                least = min(live, key=degrees.__getitem__)
                for i in set(live) - {least}:
                    rows[i] = _less(rows[i], terms[i] // terms[least], rows[least])
                rows[least] = [a * A.ring.x for a in rows[least]]
                degrees[least] += 1
        return self.popov(A.like([row[: A.m] for row in rows], A.m), shift)

    def is_lll(self, B, top, bottom):
        if B.m > 6:
            return None
        mu, lengths = _orthogonal(B.rows)
        return all(
            100 * max(map(abs, mu[i])) <= 51
            and lengths[i] >= (Fraction(top, bottom) - mu[i][-1] ** 2) * lengths[i - 1]
            for i in range(1, B.m)
        )

    def distance(self, B, target, bound):
        """Fincke and Pohst's search, in exact fractions."""
        if B.m > 8:
            return None
        rows = Table.from_flint(B.to_flint().lll()).rows if B.m else []
        (*mu, start), (*lengths, outside) = _orthogonal([*rows, target or [0] * B.n])

        def search(centres, so_far, best):
            if not centres:
                return so_far if so_far or target is not None else best
            k = len(centres) - 1
            for c, step in ((math.floor(centres[k]), -1), (math.floor(centres[k]) + 1, 1)):
                while (total := so_far + (c - centres[k]) ** 2 * lengths[k]) < best:
                    lower = [a - c * b for a, b in zip(centres[:k], mu[k], strict=True)]
                    best, c = search(lower, total, best), c + step
            return best

        return search(start, outside, bound)
