"""Coprime fractions of a transfer matrix, and a minimal state space from those."""

from itertools import accumulate

import numpy as np

from lattice_forms._core.options import check_size
from lattice_forms._core.progress import operation
from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean import layout
from lattice_forms._engines.euclidean.fractions import Fractions
from lattice_forms._engines.polynomial import mcmillan
from lattice_forms._engines.polynomial.backend import PolynomialOperations
from lattice_forms._engines.polynomial.packed import degrees


def excess(G: Fractions) -> Array:
    """For each entry, the degree of its numerator less that of its denominator; negative for 0."""
    bottom = G.bottom.degree() if G.is_shared else degrees(G.bottom)
    found: Array = degrees(G.top) - bottom
    return found


@operation("coprime fraction")
def left_fraction(G: Fractions, backend: PolynomialOperations) -> tuple[Array, Array]:
    """(N, D) with D·G = N, where D is the Popov basis of all rows that make G polynomial."""
    domain, (m, n) = backend.domain, G.shape
    P, r = G.by_rows
    # det D is the pole polynomial, so the rows' own denominators are D if they have its degree.
    if sum(f.degree() for f in mcmillan.denominators(G, domain)) == degrees(r).sum():
        return P, domain.dense(layout.diagonal(r.ravel().tolist(), (m, m)))
    Q, c = G.transpose().by_rows
    stack = np.vstack([Q.T, -domain.dense(layout.diagonal(c.ravel().tolist(), (n, n)))])
    # With this shift every pivot of the kernel [D N] lies in D.
    K = backend.kernel(stack, shift=[int(excess(G).max(initial=0)) + 1] * m + [0] * n)
    return K[:, m:], K[:, :m]


@operation("realization")
def realization(G: Fractions, backend: PolynomialOperations) -> tuple[Array, Array, Array, Array]:
    """Constant (A, B, C, D) of least order, for a proper G = N·R⁻¹.

    The states are the columns modulo R. As R is in Popov form, the xᵗ·eⱼ with t < deg Rⱼⱼ are a
    basis. A multiplies by x, B gives the classes of the eⱼ, and C takes v to the coefficient of 1/x
    in G·v, which is zero on the columns of R. So C·Aᵏ·B is the coefficient of 1/xᵏ⁺¹ in G.
    """
    domain, (m, n) = backend.domain, G.shape
    R = left_fraction(G.transpose(), backend)[1].T
    orders = degrees(R).diagonal().tolist()
    *starts, order = accumulate(orders, initial=0)
    check_size(order, order, "state matrix")
    A, B, C, D = (
        domain.zeros(*shape) for shape in [(order, order), (order, n), (m, order), (m, n)]
    )
    top, bottom = G.apart()
    for j, (start, k) in enumerate(zip(starts, orders, strict=True)):
        # The class of xᵏ·eⱼ.
        overflow = [-R[i, j][t] for i in range(n) for t in range(orders[i])]
        target, place = (A, start + k - 1) if k else (B, j)
        for state, c in enumerate(overflow):
            target[state, place] = domain.polynomial([c])
        for t in range(k):
            target, place = (A, start + t - 1) if t else (B, j)
            target[start + t, place] = domain.one
        for i in range(m):
            expansion = top[i, j].left_shift(k) // bottom[i, j]
            D[i, j] = domain.polynomial([expansion[k]])
            for t in range(k):
                C[i, start + t] = domain.polynomial([expansion[k - 1 - t]])
    return A, B, C, D
