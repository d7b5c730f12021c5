"""Rank profiles and the reduced echelon form over QQ: guessed modulo a prime, then proved."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean.backend import Profile
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.solving import Solver, factors_pay
from lattice_forms._engines.modular import crout
from lattice_forms._engines.modular.elimination import Profiles, complement, echelon
from lattice_forms._engines.modular.primes import primes
from lattice_forms._engines.modular.residues import residues


class RationalEchelon(NamedTuple):
    """A reduced echelon form: the identity at `pivots`, and numerators/denominator elsewhere."""

    pivots: list[int]
    numerators: Array
    denominator: Any


def guesses(A: Array) -> Iterator[Profiles]:
    """A's rank profiles modulo one prime after another. Only finitely many are misleading."""
    # The core of a tall matrix gains a few rows, and its prime should still suit it.
    for p in primes(min(len(A), A.shape[1] + 24)):
        yield (factors_pay(A, p) and crout.factored(A, p)) or echelon(residues(A, p), p)


def is_echelon(rest: Array, pivots: list[int], others: list[int]) -> bool:
    """Whether rows with these pivots, and `rest` in the other columns, are zero left of them."""
    left_of_pivot = np.array(others)[None, :] < np.array(pivots)[:, None]
    return not rest[left_of_pivot].any()


def spans_columns(
    A: Array, found: Profiles, others: list[int], core: Solver | None = None
) -> tuple[Array, Any] | None:
    """(N, d) with A[:, found.columns]·N = d·A[:, others], if there is one."""
    N, d = (core or Solver.of_profile(A, found)).solve_loosely(A[:, others][found.rows])
    unused = A[complement(found.rows, len(A))]
    product = INTEGERS.matmul(unused[:, found.columns], N)
    return (N, d) if np.array_equal(product, INTEGERS.scale(unused[:, others], d)) else None


def _proved_echelon(A: Array, found: Profiles) -> RationalEchelon | None:
    others = complement(found.columns, A.shape[1])
    solution = spans_columns(A, found, others)
    if solution is None or not is_echelon(solution[0], found.columns, others):
        return None
    return RationalEchelon(found.columns, *solution)


def rational_echelon(A: Array) -> RationalEchelon:
    return next(filter(None, (_proved_echelon(A, found) for found in guesses(A))))


def profile(A: Array) -> Profile:
    """A nonsingular submatrix of the largest order."""
    if A.shape[0] < A.shape[1]:
        return Profile(*reversed(profile(A.T)))
    for found in guesses(A):
        others = complement(found.columns, A.shape[1])
        if not others or spans_columns(A, found, others):
            break
    return Profile(found.rows, found.columns)


def nonsingular(A: Array) -> Solver | None:
    """The solver for a square matrix, or None once a kernel vector proves it singular."""
    for found in guesses(A):
        if found.rank == len(A):
            return Solver.of_profile(A, found)
        if spans_columns(A, found, complement(found.columns, len(A))[:1]):
            break
    return None


def solve(A: Array, B: Array) -> tuple[Array, Any] | None:
    """(N, d) in lowest terms with A·N = d·B, or None if the square matrix A is singular."""
    solver = nonsingular(A)
    return None if solver is None else solver.solve(B)
