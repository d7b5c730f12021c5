"""The Smith–McMillan form, one irreducible at a time.

The Smith form of the common numerator would do, but with many different denominators that is far
larger than the matrix. At each pole only the entries that have it take part. And a multiple of the
zero polynomial, from a few minors, tells where to look for zeros.
"""

from collections import defaultdict
from math import prod
from typing import NamedTuple

import numpy as np

from lattice_forms._core.options import generator
from lattice_forms._core.progress import operation, steps
from lattice_forms._core.storage import Array, Element, Rows
from lattice_forms._engines.euclidean import fraction_algebra
from lattice_forms._engines.euclidean.fractions import Fractions, Ratio, lcm
from lattice_forms._engines.polynomial.backend import PolynomialOperations
from lattice_forms._engines.polynomial.domain import PolynomialDomain

# Further minors are tried until so many in turn have not lowered the gcd.
_IDLE_MINORS = 2


class Pole(NamedTuple):
    """An irreducible, and for each entry that has it the power in the denominator."""

    prime: Element
    orders: dict[tuple[int, int], int]

    @property
    def order(self) -> int:
        return max(self.orders.values(), default=0)


@operation("Smith–McMillan form")
def diagonal(G: Fractions, backend: PolynomialOperations) -> list[Ratio]:
    """The nonzero entries of the form."""
    domain = backend.domain
    G = fraction_algebra.lighter_side(G)[0]
    P, r = G.by_rows
    if all(d == domain.one for d in r.ravel().tolist()):
        return [Ratio(f, domain.one) for f in backend.invariant_factors(P)]
    m, n = G.shape
    det = fraction_algebra.det(G, backend) if m == n else None
    rank, minor = (n, det) if det else _minor(G, backend, np.arange(m), np.arange(n))
    bottoms = denominators(G, domain, minor, rank)
    tops, poles = [domain.one] * rank, prod(bottoms)
    # The minors of that order have the product of the form's entries as their gcd.
    multiple = domain.monic(minor.top * (poles // minor.bottom))
    if det:
        # It is the only one. An irreducible that divides it only once is in the last entry alone.
        tops[-1], multiple = _split_simple(multiple, domain)
    else:
        multiple = _lowered(multiple, G, poles, backend)
    for prime, power in steps(domain.factor(multiple), "zeros"):
        for k, exponent in enumerate(_exponents_at_zero(G, prime, power, rank, domain)):
            tops[k] = tops[k] * prime ** max(exponent, 0)
    return list(map(Ratio, tops, bottoms + [domain.one] * (rank - len(bottoms))))


@operation("poles")
def denominators(
    G: Fractions, domain: PolynomialDomain, minor: Ratio | None = None, rank: int = 0
) -> list[Element]:
    """Those of the form that are not 1. A minor whose order is the rank may save time."""
    found: list[Element] = []
    for pole in steps(_poles(G, domain), "poles"):
        lines = min(len({place[axis] for place in pole.orders}) for axis in range(2))
        if lines == 1:
            orders = [pole.order]
        elif minor and lines >= rank and _divides(pole.prime ** (rank * pole.order), minor, domain):
            orders = [pole.order] * rank
        else:
            orders = _orders(G, pole, domain)
        found += [domain.one] * (len(orders) - len(found))
        found[: len(orders)] = [f * pole.prime**e for f, e in zip(found, orders, strict=False)]
    return found


def degree_at_infinity(G: Fractions, domain: PolynomialDomain) -> int:
    """The number of poles there: those at 0 of the polynomial part, in the variable 1/x."""
    whole = domain.divide(G.top, G.bottom) if G.is_shared else G.top // G.bottom
    order = max((f.degree() for f in whole.flat), default=0)
    if order <= 0:
        return 0
    rows = [
        [domain.polynomial([f[order - k] for k in range(order)]) for f in row]
        for row in whole.tolist()
    ]
    return sum(order - v for v in valuations(rows, domain.nonunit, order, domain))


def _divides(power: Element, minor: Ratio, domain: PolynomialDomain) -> bool:
    return bool(
        power.degree() <= minor.bottom.degree() and domain.gcd(power, minor.bottom) == power
    )


def _poles(G: Fractions, domain: PolynomialDomain) -> list[Pole]:
    places, known = defaultdict(list), {}
    for place, d in np.ndenumerate(G.apart()[1]):
        places[key := domain.key(d)].append(place)
        known[key] = d
    poles: dict[object, Pole] = {}
    for key, d in known.items():
        for prime, power in domain.factor(d):
            pole = poles.setdefault(domain.key(prime), Pole(prime, {}))
            pole.orders.update(dict.fromkeys(places[key], power))
    return list(poles.values())


def _orders(G: Fractions, pole: Pole, domain: PolynomialDomain) -> list[int]:
    """The powers of the irreducible in the form's denominators, falling."""
    (top, bottom), prime, order = G.apart(), pole.prime, pole.order
    columns = {j: k for k, j in enumerate(sorted({j for _, j in pole.orders}))}
    entries = defaultdict(list)
    for (i, j), power in pole.orders.items():
        entries[i].append((j, power, bottom[i, j] // prime**power))
    modulus, rows = prime**order, []
    for i, its in entries.items():
        # A row may be scaled by what is a unit here, so nothing needs inverting.
        scale, row = lcm((unit for _, _, unit in its), domain), [domain.zero] * len(columns)
        for j, power, unit in its:
            row[columns[j]] = top[i, j] * (scale // unit) * prime ** (order - power) % modulus
        rows.append(row)
    return [order - v for v in valuations(rows, prime, order, domain)]


def _exponents_at_zero(
    G: Fractions, prime: Element, power: int, rank: int, domain: PolynomialDomain
) -> list[int]:
    """The irreducible's exponents in the form, of which none exceeds `power`."""
    P, r = G.by_rows
    own = [_valuation(d, prime, d.degree() + 1) for d in r.ravel().tolist()]
    order = max(own)
    modulus = prime ** (order + power)
    rows = [
        [f * factor % modulus for f in row]
        for row, factor in zip(P.tolist(), (prime ** (order - e) for e in own), strict=True)
    ]
    found = [v - order for v in valuations(rows, prime, order + power, domain)]
    return found + [power] * (rank - len(found))


def valuations(rows: Rows, prime: Element, precision: int, domain: PolynomialDomain) -> list[int]:
    """The irreducible's exponents in the Smith form that are below the precision, rising.

    The rows are reduced modulo that power. A pivot that is a unit there clears its column.
    """
    found, taken, modulus = list[int](), 0, prime**precision
    while rows := [row for row in rows if any(row)]:
        units = ((i, j) for i, row in enumerate(rows) for j, a in enumerate(row) if a and a % prime)
        if (place := next(units, None)) is None:
            least = min(_valuation(a, prime, precision) for row in rows for a in row if a)
            factor = prime**least
            rows, modulus = [[a // factor for a in row] for row in rows], modulus // factor
            taken += least
            continue
        found.append(taken)
        first = rows.pop(place[0])
        pivot, column = first.pop(place[1]), [row.pop(place[1]) for row in rows]
        pairs = [list(zip(row, first, strict=True)) for row in rows]
        # The inverse is long, and is not needed to see that the rank is 1, as it mostly is.
        if not any(
            (a * pivot - c * b) % modulus
            for c, row in zip(column, pairs, strict=True)
            for a, b in row
        ):
            break
        inverse = domain.xgcd(pivot, modulus)[1]
        column = [c * inverse % modulus for c in column]
        rows = [
            [(a - c * b) % modulus if c and b else a for a, b in row]
            for c, row in zip(column, pairs, strict=True)
        ]
    return found


def _valuation(f: Element, prime: Element, most: int) -> int:
    """For a nonzero f, in which the power is below `most`."""
    return int(f.gcd(prime ** min(most, f.degree() // prime.degree())).degree() // prime.degree())


def _minor(
    G: Fractions, backend: PolynomialOperations, rows: Array, columns: Array
) -> tuple[int, Ratio]:
    """The rank, and a nonzero minor of that order, from the earliest of these rows and columns."""
    i, j = backend.profile(G.by_rows[0][np.ix_(rows, columns)])
    return len(i), fraction_algebra.det(G[np.ix_(rows[i], columns[j])], backend)


def _lowered(
    multiple: Element, G: Fractions, poles: Element, backend: PolynomialOperations
) -> Element:
    """Another multiple of the zero polynomial, which most often is that itself."""
    rng, idle = generator(), 0
    while multiple.degree() and idle < _IDLE_MINORS:
        minor = _minor(G, backend, *map(rng.permutation, G.shape))[1]
        lower = backend.domain.gcd(multiple, minor.top * (poles // minor.bottom))
        multiple, idle = lower, (idle + 1) * (lower == multiple)
    return multiple


def _split_simple(f: Element, domain: PolynomialDomain) -> tuple[Element, Element]:
    """The product of the irreducibles that divide f only once, and the rest of f."""
    repeated = domain.gcd(f, f.derivative())
    simple = f // repeated
    simple //= domain.gcd(simple, repeated)
    return simple, f // simple
