"""The Hermite form of any shape and rank, at little more than the cost of its nonsingular core."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lattice_forms._core.options import generator
from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean.triangular import Triangular, interleave
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.profiles import guesses, is_echelon, spans_columns
from lattice_forms._engines.integer.solving import Solver
from lattice_forms._engines.modular.elimination import Profiles, complement

SquareEngine = Callable[[Solver], Triangular]

# So many random combinations span a quotient with one generator, but about once in 2¹² times.
_SPARE_ROWS = 12


class TallForm(NamedTuple):
    """The Hermite form H of S over E. H - weights·E lies in the lattice of the nonsingular S."""

    hermite: Triangular
    weights: Array | None = None


TallEngine = Callable[[Solver, Array], TallForm]


def by_bordering(square: SquareEngine, keep_weights: bool = False) -> TallEngine:
    """Take the form of S over E from the corner of that of [[S, 0], [E, I]].

    Random combinations stand in for a long E, and a division proves that they span it.
    """

    def tall(core: Solver, extra: Array) -> TallForm:
        n, rng, count = len(core.A), generator(), _SPARE_ROWS
        if not len(extra):
            return TallForm(square(core))
        # `count` grows each round, and from len(extra) on nothing is left to chance.
        while True:
            mixing = None
            if keep_weights and count == _SPARE_ROWS < len(extra):
                # Rows as they are give sparser weights, and are tried first.
                mixing = np.eye(count, len(extra), dtype=np.int64)[::-1]
            elif count * (1 if keep_weights else 2) < len(extra):
                # Up to twice as many rows cost less than the risk of another round.
                mixing = rng.integers(-1, 2, size=(count, len(extra)))
            rows = extra if mixing is None else INTEGERS.matmul(mixing, extra)
            whole = square(core.bordered(rows))
            H = whole.leading(n)
            if mixing is None or not H.divide_packed(extra)[1].any():
                break
            # The quotient has no more generators than H has nontrivial columns.
            count += len(H.columns) + _SPARE_ROWS
        if not keep_weights:
            return TallForm(H)
        weights = whole.dense()[:n, n:]
        return TallForm(H, weights if mixing is None else INTEGERS.matmul(weights, mixing))

    return tall


class Form(NamedTuple):
    """A Hermite form's nonzero rows, and how they came from the core that `found` selects."""

    hermite: Array
    found: Profiles
    core: Solver
    tall: TallForm


def hermite(A: Array, tall: TallEngine) -> Form:
    return next(filter(None, (_attempt(A, found, tall) for found in guesses(A))))


def _attempt(A: Array, found: Profiles, tall: TallEngine) -> Form | None:
    """The form, or None if the prime misled about the rank profile."""
    (m, n), pivots = A.shape, found.columns
    unused, others = complement(found.rows, m), complement(pivots, n)
    core, extra = Solver.of_profile(A, found), A[unused][:, pivots]
    form = tall(core, extra) if pivots else TallForm(Triangular.identity(0, INTEGERS))
    H = form.hermite
    if not others:
        return Form(H.dense(), found, core, form)
    rest = _further_columns(A, found, core, H)
    if rest is None or not is_echelon(rest, pivots, others):
        return None
    return Form(interleave(H.dense(), pivots, rest), found, core, form)


def _further_columns(A: Array, found: Profiles, core: Solver, H: Triangular) -> Array | None:
    """The form outside the pivots' columns, or None if those do not span the others."""
    unused, others = complement(found.rows, len(A)), complement(found.columns, A.shape[1])
    if len(others) <= 2:
        # The core is ready to solve, and so few fractions cost less than a new solver.
        solution = spans_columns(A, found, others, core)
        return None if solution is None else INTEGERS.divide(H.apply(solution[0]), solution[1])
    # A = B·[H | rest], with B integral. Its rows in the core give `rest`; the others check it.
    B = H.divide_packed(A.take(found.columns, axis=1))[0]
    rest = core.divided(B[found.rows], H).solve_integral(A[found.rows][:, others])
    if rest is None or not np.array_equal(INTEGERS.matmul(B[unused], rest), A[unused][:, others]):
        return None
    return rest
