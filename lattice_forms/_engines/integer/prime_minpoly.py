"""The minimal polynomial modulo any prime, from sequences v·Aⁱ·u and the characteristic one, χ.

The candidate m starts as the radical of χ, and always divides the minimal one. While a random
v·m(A) is not zero, m takes on the polynomial of a sequence from that vector. Either of two ranks
then proves m(A) = 0:

- The vectors that m annuls span the space, with their images under the powers of A.
- Let q be the part of m in the irreducibles that have a higher power in χ, and Q that part of χ.
  The kernel of q(A) lies in that of Q(A), and has its dimension, deg Q.
"""

from math import isqrt, prod
from typing import Any

import flint
import numpy as np

from lattice_forms._core.options import generator
from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean.howell import howell
from lattice_forms._engines.euclidean.residue_ring import ResidueRing
from lattice_forms._engines.integer.prime_charpoly import by_flint
from lattice_forms._engines.integer.residue_rings import residue_ring
from lattice_forms._engines.modular import blas

# The most entries in the powers of A that are held at once.
_HELD = 1 << 24
# Up to this degree, q(A) takes a few products, which is less than a search for spanning vectors.
_LOW_DEGREE = 16


def by_sequences(A: Array, p: int) -> list[int]:
    """Constant term first. The caller must have checked that p is a prime."""
    polynomials: Any = flint.fmpz_mod_poly_ctx(p)
    characteristic = polynomials(by_flint(A, p, minimal=False))
    m = prod((f for f, _ in characteristic.factor_squarefree()[1]), start=polynomials(1))
    if m != characteristic:
        ring = residue_ring(p, len(A) ** 3)
        m = _raised(m, characteristic, ring.of(A), ring)
    return [*map(int, m.coeffs())]


@blas.quiet
def _raised(m: Any, characteristic: Any, W: Array, ring: ResidueRing) -> Any:
    n, rng, annulled = len(W), generator(), list[Array]()
    # Modulo a small prime, one vector often misses a factor.
    trials = 1 if ring.modulus > 100 else 4
    # Each round finds a missing factor with a chance of at least a quarter.
    while (lacking := characteristic // m).degree():
        V, U = ring.of(rng.integers(0, 1 << 62, (2 * trials, n))).reshape(2, trials, n)
        orbit = _orbit(V, W, m.degree() + 1, ring)
        rests = ring.times(_row(m.coeffs(), ring), orbit.reshape(-1, V.size)).reshape(V.shape)
        if len(rests := rests[rests.astype(bool).any(axis=1)]):
            m, annulled = m * _further_factor(rests[:1], U, W, lacking, ring), []
            continue
        annulled.append(orbit)
        q = m.gcd(lacking.pow_mod(n, m))
        by_span = q.degree() > _LOW_DEGREE
        if by_span and len(annulled) * trials * m.degree() < n:
            continue
        if by_span and _rank(np.vstack(annulled), ring) == n:
            break
        if n - _rank(_value(q, W, ring), ring) == (q * lacking).degree():
            break
        annulled = []
    return m


def _further_factor(v: Array, U: Array, W: Array, lacking: Any, ring: ResidueRing) -> Any:
    """A divisor of the least polynomial that annuls v, which itself divides `lacking`.

    A sequence's polynomial is one, and twice as many terms as a bound on its degree fix it. A low
    polynomial that annuls v gives such a bound, so a few terms are tried first.
    """
    for degree in dict.fromkeys([min(_LOW_DEGREE, lacking.degree()), lacking.degree()]):
        orbit = _orbit(v, W, 2 * degree, ring)
        terms = ring.lifted(ring.times(U, orbit.T)).tolist()
        found = (lacking.context().minpoly([*map(int, row)]) for row in terms)
        f = max(found, key=lambda f: f.degree())
        is_low = f.degree() < degree
        if is_low and not ring.times(_row(f.coeffs(), ring), orbit[: len(f)]).astype(bool).any():
            break
    return f


def _row(coefficients: list[Any], ring: ResidueRing) -> Array:
    return ring.of(np.array([[*map(int, coefficients)]], dtype=object))


def _rank(X: Array, ring: ResidueRing) -> int:
    return len(howell(X, ring).columns)


def _orbit(V: Array, W: Array, count: int, ring: ResidueRing) -> Array:
    """The rows of V·Wⁱ for i < count."""
    # For one row, a kernel reads the matrix column by column.
    rows, zero, negated = [V], ring.zeros(*V.shape), np.asfortranarray(ring.scaled(W, -1))
    for _ in steps(range(count - 1), "Krylov sequences"):
        if len(V) == 1:
            rows.append(ring.less_combination(zero[0], rows[-1][0], negated)[None])
        else:
            rows.append(ring.times(rows[-1], W))
    return np.vstack(rows)


def _value(f: Any, W: Array, ring: ResidueRing) -> Array:
    """f(W), in about twice the root of its degree in products (Paterson and Stockmeyer, 1973)."""
    n, coefficients = len(W), f.coeffs()
    stride = max(min(isqrt(len(coefficients)), _HELD // W.size), 1)
    pieces = _row(coefficients + [0] * (-len(coefficients) % stride), ring).reshape(-1, stride)
    powers = [ring.of(np.eye(n, dtype=np.int64)), W]
    for _ in steps(range(stride - 1), "minimal polynomial"):
        powers.append(ring.times(powers[-1], W))
    giant, low = ring.scaled(powers.pop(), -1), np.stack(powers).reshape(stride, -1)
    value = ring.times(pieces[-1:], low).reshape(n, n)
    for piece in steps(pieces[-2::-1], "minimal polynomial"):
        value = ring.less(ring.times(piece[None], low).reshape(n, n), value, giant)
    return value
