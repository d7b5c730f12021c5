"""Sparse integer systems A·x = b, reduced to the Schur complement's.

Right sides and solutions are the rows of dense arrays. Pivots ±1 change neither whether there is a
solution nor its denominator.
"""

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import gmpy2
import numpy as np

from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array, Coordinates, Data, Sparse
from lattice_forms._engines.euclidean import coordinates, layout
from lattice_forms._engines.euclidean.components import blocks
from lattice_forms._engines.euclidean.pivots import Goal
from lattice_forms._engines.euclidean.systems import Obstruction
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.sparse import low_rank
from lattice_forms._engines.sparse.cores import dense_core
from lattice_forms._engines.sparse.rounds import Round, first_round, for_dense_engines

Solution: TypeAlias = tuple[Array, Any] | Obstruction
# For a dense A and B: (N, d) in lowest terms with N·A = d·B.
Engine: TypeAlias = Callable[[Array, Array], Solution]

# A dense engine takes a system of so many entries in about 30 ms.
DENSE_SIZE = 1 << 16
# Small blocks are solved together, up to about this order.
_GROUP = 24


def solve(A: Data, B: Array, engine: Engine, rational: Engine) -> Solution:
    """(N, d) in lowest terms with A·x = d·b for the rows x of N and b of B.

    If `engine` wants d = 1, `rational` tells whether fractions would do where it fails.
    """
    if not isinstance(A, Sparse):
        return engine(A.T, B)
    M, rows, columns = coordinates.compacted(coordinates.of(A))
    unmet = B.astype(bool)
    unmet[:, rows] = False
    if unmet.any():
        side, i = np.argwhere(unmet)[0].tolist()
        y = [int(k == i) for k in range(A.shape[0])]
        return Obstruction(side, y, 2 * abs(B.item(side, i)), True)
    found, guess = first_round(M, Goal()) if M.shape[0] * M.shape[1] > DENSE_SIZE else None, None
    if found and low_rank.is_worth_probing(found.schur):
        guess = next(low_rank.guesses(found.schur), None)
    if found and guess is None:
        found = for_dense_engines(M, Goal(), found)
    if found:
        solved = _by_round(M, B[:, rows], found, guess, engine, rational)
        if guess is not None and isinstance(solved, Obstruction) and not solved.inconsistent:
            # The equations that were left out may rule out fractions too.
            other = _by_round(M, B[:, rows], found, guess, rational, rational)
            solved = other if isinstance(other, Obstruction) else solved
    else:
        solved = _by_blocks(M, B[:, rows], engine)
    if isinstance(solved, Obstruction):
        return _spread(solved, rows, A.shape[0])
    return layout.spread(solved[0], columns, A.shape[1], INTEGERS), solved[1]


def _spread(found: Obstruction, rows: Any, height: int) -> Obstruction:
    y = layout.spread(INTEGERS.matrix([found.numerator], len(rows)), rows, height, INTEGERS)
    return found._replace(numerator=y[0].tolist())


def _by_round(
    A: Coordinates, B: Array, found: Round, guess: Array | None, engine: Engine, rational: Engine
) -> Solution:
    """If a few equations are guessed to imply the rest, the test of the solution proves enough."""
    triangle, light, heavy, S, _ = found
    (m, n), transposed = A.shape, A.transpose()

    def completed(known: Data, sides: Array) -> tuple[Array, Array]:
        """The vectors that satisfy the pivots' equations, and what the others then lack."""
        X = INTEGERS.dense(triangle.back_substitute(known, sides))
        images = INTEGERS.dense(layout.multiply(X, transposed, INTEGERS))
        return X, INTEGERS.subtract(sides, images)

    lacking = completed(Sparse((len(B), n), {}), B)[1]
    rows = np.concatenate([light if guess is None else light[guess], heavy])
    core = S.written_out() if guess is None else S.rows(guess)
    core = layout.vstack([core, triangle.complement(A, heavy)]) if len(heavy) else core
    # Each further equation raises the rank of the core with its right sides.
    while not isinstance(solved := solve(core, lacking[:, rows], engine, rational), Obstruction):
        N, d = solved
        known = layout.spread(coordinates.of(N), triangle.others, n, INTEGERS)
        X, residual = completed(known, INTEGERS.scale(B, d))
        if not len(failed := layout.occupied_columns(residual)[:1]):
            return X, d
        if failed[0] in rows or failed[0] in triangle.rows:
            raise ArithmeticError("a solution fails an equation that it was found from")
        rows = np.concatenate([rows, failed])
        core = INTEGERS.dense(layout.vstack([core, triangle.complement(A, failed)]))
    y = INTEGERS.matrix([_spread(solved, rows, m).numerator], m)
    multiples = triangle.multipliers(layout.multiply(y, A, INTEGERS), m)
    y = INTEGERS.subtract(y, INTEGERS.dense(multiples))
    y = y if solved.inconsistent else INTEGERS.remainders(y, solved.denominator)
    return solved._replace(numerator=y[0].tolist())


def _by_blocks(A: Coordinates, B: Array, engine: Engine) -> Solution:
    parts, fractional = [], None
    for rows, columns in steps(_groups(A), "solving"):
        block = dense_core(coordinates.select(A, rows, columns), INTEGERS)
        solved = engine(block.T, B[:, rows])
        if not isinstance(solved, Obstruction):
            parts.append((*solved, columns))
        elif solved.inconsistent:
            return _spread(solved, rows, A.shape[0])
        else:
            # A later block may have no solution even in fractions.
            fractional = fractional or _spread(solved, rows, A.shape[0])
    if fractional:
        return fractional
    d = gmpy2.lcm(1, *(e for _, e, _ in parts))
    N = np.hstack([B[:, :0], *(INTEGERS.scale(N, d // e) for N, e, _ in parts)])
    return N[:, np.argsort([j for _, _, columns in parts for j in columns])], d


def _groups(A: Coordinates) -> Iterator[tuple[list[int], list[int]]]:
    rows: list[int] = []
    columns: list[int] = []
    for _, its_rows, its_columns in blocks(A):
        rows, columns = rows + its_rows, columns + its_columns
        if len(rows) + len(columns) >= 2 * _GROUP:
            yield sorted(rows), sorted(columns)
            rows, columns = [], []
    if rows:
        yield sorted(rows), sorted(columns)
