"""Crout's compiled elimination: determinants modulo many primes, and factors modulo one."""

from dataclasses import dataclass
from itertools import cycle

import numpy as np
from flint import fmpz_mat, nmod_mat

from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array
from lattice_forms._engines.modular import long_residues
from lattice_forms._engines.modular.elimination import (
    Profiles,
    complement,
    echelon,
    permutation_sign,
)
from lattice_forms._engines.modular.limbs import magnitude
from lattice_forms._engines.modular.residues import require_exact, residues
from lattice_forms._engines.modular.workspace import aligned
from lattice_forms._kernels import pieces
from lattice_forms._kernels.loading import load

# Entries below this need no reducing, so one copy serves every prime.
SHORT = 1 << 40
# Up to this order FLINT has a determinant sooner than `echelon`.
_FLINT_ORDER = 48


def cost(order: int) -> float:
    """Of one prime on one core, in nanoseconds as measured."""
    return order * (150 + order * (2 + order / 120))


def pays(order: int, count: int) -> bool:
    """Whether so many primes are worth loading the kernel for. One must fit a piece."""
    return count * cost(order) > 2e7 and cost(order) < pieces.PIECE


def determinants(A: Array, primes: list[int]) -> list[int]:
    """Each in [0, p), for primes that suit the order."""
    sign, (first,) = 1, _unpivoted(_stack(A, primes[:1]), primes[:1])
    if not first:
        # With the columns in the order of one prime's pivots, other primes rarely meet a zero.
        pivots = echelon(residues(A, primes[0]), primes[0]).pivots
        order = pivots + complement(pivots, len(A))
        A, sign = A[:, order], permutation_sign(order)
    stack = _stack(A, primes)
    images = zip(_unpivoted(stack, primes), cycle(stack), primes, strict=False)
    checked = steps(images, "determinant", len(primes))
    return [sign * (d or _pivoted(image, p)) % p for d, image, p in checked]


def _stack(A: Array, primes: list[int]) -> Array:
    """A matrix of floats for each prime, or one for all."""
    n, half = len(A), max(primes) // 2
    is_short = magnitude(A) < SHORT
    require_exact(max(n, 16) * half * (half + 1) + (SHORT if is_short else half))
    return A.astype(np.float64)[None] if is_short else long_residues.stack(A, primes)


def _pivoted(image: Array, p: int) -> int:
    """A singular matrix comes here for every prime."""
    words = image.astype(np.int64)
    if len(words) <= _FLINT_ORDER:
        return int(nmod_mat(fmpz_mat(words.tolist()), p).det())
    found = echelon(residues(words, p), p)
    return found.determinant() if found.rank == len(words) else 0


def _unpivoted(stack: Array, primes: list[int]) -> list[int]:
    """The determinants, with 0 wherever a leading minor of order 16·k vanishes."""
    load("determinants")
    from lattice_forms._kernels.determinants import determinants

    n = stack.shape[1]
    out = np.empty(len(primes))
    operands = stack.ravel(), n, np.array(primes, dtype=np.float64), out

    def piece(begin: int, end: int) -> None:
        determinants(begin, end, *operands, _scratch(n))

    pieces.run(piece, len(primes), len(primes) * cost(n), "determinant")
    found: list[int] = out.astype(np.int64).tolist()
    return found


def padded(order: int) -> int:
    return -(-order // 16) * 16


def _scratch(order: int) -> Array:
    return aligned(512 + 16 * padded(order) + padded(order) ** 2 // 2)


@dataclass(frozen=True)
class Factored(Profiles):
    """A nonsingular leading square S as L·U, in a third of the work of its inverse."""

    square: Array
    # As `_kernels.determinants.factor` stores them.
    factors: Array

    def inverse(self) -> Array:
        return echelon(residues(self.square, self.prime), self.prime).inverse()


def factored(A: Array, p: int) -> Factored | None:
    """For short entries, and no more rows than columns. None if a pivot is too far down."""
    load("determinants")
    from lattice_forms._kernels.determinants import factor

    n, half, det = len(A), p // 2, 1
    # This also keeps residues below 2²⁴, where the factors' float32 is exact.
    require_exact(max(n, 16) * half * (half + 1) + magnitude(A))
    floats, scratch = A[:, :n].astype(np.float64, order="C").ravel(), _scratch(n)
    factors = np.empty(padded(n) ** 2, dtype=np.float32)
    for top in steps(range(0, n, 16), "elimination"):
        if not (det := det * int(factor(floats, n, top, float(p), scratch, factors)) % p):
            return None
    return Factored(p, list(range(n)), list(range(n)), det, A[:, :n], factors)
