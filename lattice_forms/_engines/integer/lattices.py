"""The integer points of a rational subspace: kernels and saturations."""

from typing import Any

import gmpy2
import numpy as np

from lattice_forms._core.options import check_size
from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean.denominator import balanced_denominator
from lattice_forms._engines.euclidean.fraction_free import lowest_terms
from lattice_forms._engines.euclidean.triangular import Triangular, interleave
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.matrix_fraction import WIDTH, MatrixFraction
from lattice_forms._engines.integer.modular_hermite import hermite_modulo
from lattice_forms._engines.integer.profiles import RationalEchelon, rational_echelon
from lattice_forms._engines.modular.elimination import complement
from lattice_forms._engines.modular.primes import word_limit

# So many rows of a numerator generate its group, but about once in 2¹⁵ times.
_LAST_ROWS = 16


def denominator(N: Array, d: Any) -> Triangular:
    """The minimal triangular denominator of N/d, by the faster method for its size."""
    n, width = N.shape
    if n == 1:
        return Triangular.pack(INTEGERS.matrix([[d // INTEGERS.content(N, d)]], 1), INTEGERS)
    if width > 8 and n < 20 * width:
        N, d = lowest_terms(N, d, INTEGERS)
        if 1 < d <= word_limit(n + width + 2):
            return modular_denominator(N, d)
    return balanced_denominator(N, d, INTEGERS)


def modular_denominator(N: Array, d: Any) -> Triangular:
    """The bottom right block of the Hermite form of [[d·I, 0], [N, I]] (Pauderis, lemma 13)."""
    return hermite_modulo(np.hstack([N, INTEGERS.identity(len(N))]), d, skip=N.shape[1])


def fraction_denominator(fraction: MatrixFraction) -> Triangular | None:
    """The minimal triangular denominator of N·D⁻¹, or None if its group is not of the usual kind.

    The group is that of all rows modulo those of D. Usually it is cyclic but for a few small
    primes, and the last rows of N generate it. The denominator of [I; those rows]·D⁻¹ is then
    [[I, W], [0, H]], so row i of N joins the lattice with N[i]·W times the last rows.
    """
    index, above = fraction.index, fraction.digits.shape[2] - _LAST_ROWS
    missed = index // fraction.d
    if above < 0 or missed >> 64:
        return None
    M = np.vstack([INTEGERS.identity(WIDTH), fraction.numerators(slice(above, None))])
    T = Triangular.identity(len(M), INTEGERS)
    if missed > 1:
        # D⁻¹·e₁ shows the whole group at every prime but these.
        part = gmpy2.gcd(index, gmpy2.powmod(missed, index.bit_length(), index))
        X = INTEGERS.remainders(M, part)
        rows = np.block(
            [[fraction.D, INTEGERS.zeros(WIDTH, len(M))], [X, INTEGERS.identity(len(M))]]
        )
        T = hermite_modulo(INTEGERS.remainders(rows, part), part, skip=WIDTH)
    T = (denominator(T.apply(INTEGERS.matmul(M, fraction.y)), fraction.d) @ T).hermite()
    if min(T.columns, default=0) < WIDTH:
        return None

    def reduced(rows: Array) -> Array:
        return INTEGERS.divide_triangular(rows, T.block[T.columns])[1]

    block = np.vstack([reduced(fraction.times(T.block[:WIDTH], reduced)[:above]), T.block[WIDTH:]])
    return Triangular(INTEGERS, [j + above - WIDTH for j in T.columns], block)


def integer_points(space: RationalEchelon, T: Triangular) -> Array:
    """The Hermite basis of a subspace's integer points, given the denominator T of its basis."""
    return interleave(T.dense(), space.pivots, beside_pivots(space, T))


def beside_pivots(space: RationalEchelon, T: Triangular) -> Array:
    if T.order == 1:
        # T divides the denominator, and is usually most of it.
        return INTEGERS.divide(space.numerators, space.denominator // T.determinant())
    return INTEGERS.divide(T.apply(space.numerators), space.denominator)


def kernel_space(A: Array) -> RationalEchelon:
    return annihilator(rational_echelon(A[:, ::-1]))


def annihilator(mirrored: RationalEchelon) -> RationalEchelon:
    """The right kernel's reduced echelon form, from that of the matrix with its columns reversed.

    The kernel's pivots are as far left as can be just when the matrix's are as far right.
    """
    n = sum(mirrored.numerators.shape)
    free = complement([n - 1 - j for j in mirrored.pivots], n)
    return RationalEchelon(free, -mirrored.numerators[::-1, ::-1].T, mirrored.denominator)


def right_kernel(A: Array) -> Array:
    space = kernel_space(A)
    check_size(len(space.pivots), A.shape[1], "kernel")
    return integer_points(space, denominator(space.numerators, space.denominator))


def saturation(A: Array) -> Array:
    space = rational_echelon(A)
    return integer_points(space, denominator(space.numerators, space.denominator))
