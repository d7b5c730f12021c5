"""The high-order residue, which decides unimodularity and integrality (Pauderis, 2 and 4.2)."""

from collections.abc import Callable
from typing import Any, NamedTuple

import gmpy2
import numpy as np

from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array
from lattice_forms._engines.integer.bounds import hadamard_bound
from lattice_forms._engines.integer.dixon import Expansion, inverse_residues, invertible_basis
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.linearization import linearized
from lattice_forms._engines.integer.solving import Solver
from lattice_forms._engines.modular import blas
from lattice_forms._engines.modular.crt import Conversion, ResidueBasis
from lattice_forms._engines.modular.elimination import echelon
from lattice_forms._engines.modular.limbs import magnitude, symmetric
from lattice_forms._engines.modular.primes import covering, primes
from lattice_forms._engines.modular.residues import residues


class Residue(NamedTuple):
    """I = A·B + matrix·base^exponent, for some integer matrix B."""

    matrix: Array
    base: Any
    exponent: int


def fewest_steps(A: Array, base: Any) -> int:
    """Algorithm 5's k: the least with base^(2^(k+1) - 2)·n²·‖A‖ at least a bound on adj A.

    Corollary 9 holds for k = 0 too: the inverse of a unimodular A is then its own first digit.
    """
    n, norm = len(A), gmpy2.mpz(magnitude(A))
    bound = min(hadamard_bound(A), gmpy2.isqrt((n * norm * norm) ** (n - 1)))
    count, power = 0, gmpy2.mpz(1)
    while power * n * n * norm < bound:
        count, power = count + 1, (power * base) ** 2
    return count


def ample_steps(A: Array, base: Any) -> int:
    """At least one more than `fewest_steps`. It fixes what the public residue is by default."""
    return int(hadamard_bound(A).bit_length() // (2 * base.bit_length() - 2) + 1).bit_length() + 1


def high_order_residue(A: Array, count: Callable[[Array, Any], int] = fewest_steps) -> Residue:
    """Double-plus-one lifting of a nonsingular A, for `count` steps or until the residue is zero.

    It is zero exactly if A is unimodular (corollary 9). Only the current residue is kept.
    """
    n, norm = len(A), magnitude(A)
    if not n:
        return Residue(A, 10_001, 1)
    source = primes(n)
    # Theorem 7: for X ≥ max(10000, 3.61·n²·‖A‖), every residue is below 0.6001·n·‖A‖. So the
    # `wide` basis holds it with room to convert it exactly.
    wide = ResidueBasis(covering(source, 2 * n * norm))
    lifting, inverse = invertible_basis(A, source, max(10_000, 361 * n * n * norm // 100 + 1))
    up, down = Conversion(lifting, wide), Conversion(wide, lifting)
    wide_A, base_inverse = wide.residues(A), inverse_residues(lifting.product, wide)

    def linear_step(R: Array, digit: Array) -> Array:
        """(R - A·digit)/X."""
        R -= wide.matmul(wide_A, up(digit))
        R *= base_inverse
        return wide.reduce(R)

    R = linear_step(np.tile(np.eye(n), (len(wide), 1, 1)), inverse)
    exponent = 1
    for _ in steps(range(count(A, lifting.product)), "high-order residue"):
        if not R.any():
            break
        square = down(R)
        square = lifting.matmul(square, square)
        square = lifting.matmul(inverse, square)
        R = linear_step(wide.matmul(R, R), square)
        exponent = 2 * exponent + 1
    return Residue(wide.reconstruct(R), lifting.product, exponent)


def is_unimodular(A: Array) -> bool:
    """Algorithm 5 for a square matrix, after a rejection modulo one prime."""
    p = next(primes(len(A)))
    found = echelon(residues(A, p), p)
    if found.rank < len(A) or found.determinant() not in (1, p - 1):
        return False
    del found
    short = linearized(A) if A.dtype == object else None
    return not high_order_residue(A if short is None else short).matrix.any()


def is_integral(solver: Solver, B: Array) -> bool:
    """Whether A⁻¹·B is integral (2.5.2), with no random choice.

    From I = A·C + R·Xᵉ follows A⁻¹·B = C·B + A⁻¹·R·B·Xᵉ. X is coprime to det A, so A⁻¹·B is
    integral just when Y = A⁻¹·R·B is. Now ‖C‖ < 0.6·Xᵉ by theorem 7, and ‖A⁻¹‖ ≤ ‖adj A‖ ≤ Xᵉ/3.61
    after `fewest_steps`. So ‖Y‖ < n·‖B‖, and a few digits are all of Y if it is integral.
    """
    A = solver.A
    target = INTEGERS.matmul(high_order_residue(A).matrix, B) if B.size else B
    if not target.any():
        return True
    base = gmpy2.mpz(solver.lifter.base)
    length = (2 * len(A) * magnitude(B)).bit_length() // (base.bit_length() - 1) + 1
    expansion = Expansion(solver.lifter, target)
    expansion.advance(length)
    Y = symmetric(expansion.values(length), base**length)
    gap = INTEGERS.subtract(INTEGERS.matmul(A, Y), target)
    blas.require(not INTEGERS.remainders(gap, base**length).any(), "the expansion of a solution")
    return not gap.any()
