"""The integer points of a rational subspace: kernels and saturations."""

from typing import Any

import numpy as np

from lattice_forms._core.options import check_size
from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean.denominator import balanced_denominator
from lattice_forms._engines.euclidean.fraction_free import lowest_terms
from lattice_forms._engines.euclidean.triangular import Triangular, interleave
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.modular_hermite import hermite_modulo
from lattice_forms._engines.integer.profiles import RationalEchelon, rational_echelon
from lattice_forms._engines.modular.elimination import complement
from lattice_forms._engines.modular.primes import word_limit


def denominator(N: Array, d: Any) -> Triangular:
    """The minimal triangular denominator of N/d, by the faster method for its size."""
    n, width = N.shape
    if width > 8 and n < 20 * width:
        N, d = lowest_terms(N, d, INTEGERS)
        if 1 < d <= word_limit(n + width + 2):
            return modular_denominator(N, d)
    return balanced_denominator(N, d, INTEGERS)


def modular_denominator(N: Array, d: Any) -> Triangular:
    """The bottom right block of the Hermite form of [[d·I, 0], [N, I]] (Pauderis, lemma 13)."""
    return hermite_modulo(np.hstack([N, INTEGERS.identity(len(N))]), d, skip=N.shape[1])


def integer_points(space: RationalEchelon, T: Triangular) -> Array:
    """The Hermite basis of a subspace's integer points, given the denominator T of its basis."""
    return interleave(T.dense(), space.pivots, beside_pivots(space, T))


def beside_pivots(space: RationalEchelon, T: Triangular) -> Array:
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
