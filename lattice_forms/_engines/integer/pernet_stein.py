"""Pernet and Stein's Hermite form and saturation. Section numbers are their paper's."""

from functools import partial
from typing import Any, cast

import gmpy2
import numpy as np

from lattice_forms._core.options import generator
from lattice_forms._core.progress import images, steps
from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean.hermite import HermiteBasis, classical_hermite
from lattice_forms._engines.euclidean.triangular import Triangular, interleave
from lattice_forms._engines.integer import determinant, projection
from lattice_forms._engines.integer.bounds import hadamard_bound
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.modular_hermite import hermite_modulo
from lattice_forms._engines.integer.profiles import guesses, is_echelon, nonsingular, profile
from lattice_forms._engines.integer.solving import Solver, lifting_pays
from lattice_forms._engines.modular.crt import quotient
from lattice_forms._engines.modular.elimination import Profiles, complement, echelon
from lattice_forms._engines.modular.limbs import magnitude, narrow, widen
from lattice_forms._engines.modular.primes import word_limit
from lattice_forms._engines.modular.residues import residues


def double_determinant(B: Array, c: Array, d: Array) -> tuple[Any, Any]:
    """The determinants of B over the row c and of B over the row d (algorithm 2)."""
    first, second = np.vstack([B, c]), np.vstack([B, d])
    solver = nonsingular(first.T)
    if solver is None:
        return 0, determinant.multimodular(second)
    # With x = N/u solving the first system, lemma 3.1 solves the second with denominator N[-1].
    N, u = solver.solve(d.T)
    if not (v := abs(N.item(-1))):
        return determinant.hybrid(solver), 0
    bound = max(hadamard_bound(first) // u, hadamard_bound(second) // v)
    moduli = determinant.primes_for(len(first), [u, v], bound)
    pairs = images(partial(_last_pivots, np.vstack([first, d]).T), moduli, "double determinant")
    a, b = zip(*pairs, strict=True)
    return quotient(a, moduli, u) * u, quotient(b, moduli, v) * v


def _last_pivots(M: Array, p: int) -> tuple[int, int]:
    """Both determinants modulo p from one elimination of M = [Bᵀ | c | d]."""
    n, found = len(M), echelon(residues(M, p), p)
    if found.rank < n or found.columns[: n - 1] != list(range(n - 1)):
        return 0, 0
    last = found.reduced()[-1]
    return int(last[-2]) * found.determinant(), int(last[-1]) * found.determinant()


class ColumnAdder:
    """Algorithm 3 for a nonsingular C and its Hermite form H, ready for any number of columns.

    C's last row may be long, so the systems are solved with a short random row in its place.
    """

    def __init__(self, C: Array, H: Array) -> None:
        self.C, self.H = C, H
        n, rng, size = len(C), generator(), min(max(magnitude(C[:-1]), 1), 1 << 30)
        solver = None
        # The singular rows form a hyperplane, which a new draw misses with probability 2/3 or more.
        while solver is None:
            solver = nonsingular(np.vstack([C[:-1], rng.integers(-size, size + 1, size=(1, n))]))
        self._solver, self._packed = solver, Triangular.pack(H, INTEGERS)
        # k spans the kernel of the first n - 1 rows. Its denominator is most of every solution's.
        self._k, self._scale = solver.solve(np.eye(n, 1, 1 - n, dtype=np.int64))

    def __call__(self, column: Array) -> Array:
        """The column that extends H to the Hermite form of [C | column]."""
        y, d = self._solver.solve_scaled(column, self._scale, magnitude(self._k).bit_length())
        N = np.hstack([y, self._k])
        ty, tk = INTEGERS.matmul(self.C[-1:], N).ravel().tolist()
        # x = y + α·k, with α = (b - t·y)/(t·k) for the true last row t and its entry b.
        x = INTEGERS.matmul(N, INTEGERS.matrix([[tk], [column.item(-1) * d - ty]], 1))
        return INTEGERS.divide(self._packed.apply(x), d * tk)


def add_rows(H: Array, rows: Array) -> Array:
    """The Hermite form of H, which is one and has no zero row, over more rows (algorithm 4)."""
    basis = HermiteBasis(INTEGERS, H.shape[1], H.tolist())
    for row in steps(widen(rows).tolist(), "adding rows"):
        basis.add_row(row)
    return INTEGERS.matrix(basis.rows, H.shape[1])


def square_hermite(solver: Solver) -> Triangular:
    """Algorithm 1."""
    A, p = solver.A, solver.prime
    if len(A) < 3:
        return Triangular.pack(classical_hermite(A, INTEGERS), INTEGERS)
    # With independent rows first, the first determinant, and so the gcd g, is not zero.
    independent = echelon(residues(A[:, :-1], p), p).rows
    A = A[independent + complement(independent, len(A))]
    first, second = double_determinant(A[:-2, :-1], A[-2:-1, :-1], A[-1:, :-1])
    g, s, t = gmpy2.gcdext(first, second)
    C = np.vstack([A[:-2], INTEGERS.matmul(INTEGERS.matrix([[s, t]], 2), A[-2:])])
    H = _hermite_of_determinant(C[:, :-1], g).dense()
    H = np.hstack([H, ColumnAdder(C[:, :-1], H)(C[:, -1:])])
    return Triangular.pack(add_rows(H, A[-2:]), INTEGERS)


def _hermite_of_determinant(C: Array, g: Any) -> Triangular:
    """Step 7, for g = |det C|. For a large g the paper allows any other algorithm.

    Its own suggestion, to recurse, would meet a large g again for each invariant factor.
    """
    n, bits = len(C), magnitude(C[:-1]).bit_length()
    # Near four times the entries' length, projections draw level with elimination modulo g.
    if g > word_limit(n + 2) and g.bit_length() > 4 * bits and lifting_pays(n, bits):
        C = _shortened(C)
        if lifting_pays(n, magnitude(C).bit_length()):
            return projection.hybrid(cast("Solver", nonsingular(C)), g).hermite()
    return hermite_modulo(C, g)


def _shortened(C: Array) -> Array:
    """A basis of the same lattice, with the last row reduced by the others, which are short."""
    top, columns = C[:-1], profile(C[:-1]).columns
    N, d = cast("Solver", nonsingular(top[:, columns].T)).solve_loosely(C[-1:, columns].T)
    last = INTEGERS.subtract(C[-1:], INTEGERS.matmul(INTEGERS.divide(N, d).T, top))
    return narrow(np.vstack([top, last]))


def hermite(A: Array) -> Array:
    """The nonzero rows of the Hermite form of any matrix (section 7)."""
    return next(H for found in guesses(A) if (H := _from_profile(A, found)) is not None)


def _from_profile(A: Array, found: Profiles) -> Array | None:
    """The form, or None if the further columns show that the prime was unlucky."""
    pivots, core = found.columns, Solver.of_profile(A, found)
    others = complement(pivots, A.shape[1])
    H = square_hermite(core).dense()
    N, d = core.solve_loosely(A[found.rows][:, others])
    if not is_echelon(N, pivots, others):
        return None
    H = interleave(H, pivots, INTEGERS.divide(INTEGERS.matmul(H, N), d))
    # A row that the prime took for dependent raises the rank here, and does no harm.
    return add_rows(H, A[complement(found.rows, len(A))])


def saturating_basis(A: Array) -> Array:
    """A basis of the saturation: H⁻¹·A, for independent rows whose columns span H's (section 8)."""
    columns = A[profile(A).rows].T
    # The packed division solves for the short columns of H first and the long last one apart.
    return narrow(Triangular.pack(hermite(columns), INTEGERS).divide_packed(columns)[0].T)
