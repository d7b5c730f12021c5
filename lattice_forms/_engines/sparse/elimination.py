"""Sparse elimination in rounds: pivots from the pattern, and then their Schur complement.

What the rounds cannot take goes to Markowitz's rule: small input, polynomials, long entries, and
pivots that are no units.
"""

import gmpy2
import numpy as np

from lattice_forms._core.progress import logger
from lattice_forms._core.storage import MANY_ENTRIES, Array, Coordinates, Data, Element, Sparse
from lattice_forms._engines.euclidean import coordinates, layout, markowitz
from lattice_forms._engines.euclidean.domain import Domain
from lattice_forms._engines.euclidean.pivots import Elimination, Goal, Pivots, Stage
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.sparse import low_rank, rounds
from lattice_forms._engines.sparse.rounds import Round

# With fewer entries, Markowitz's rule in Python mostly ends before the kernels have loaded.
COMPILED_ENTRIES = 5000
# With more entries than this in a line, on average, Markowitz's rule finds nothing cheap.
_CROWDED = 64
# A dense core's multiplications in about the time that Markowitz's rule takes for one entry.
_RIVAL_WORK = 30_000
_THIN = 4


def is_large(A: Sparse, domain: Domain) -> bool:
    return domain is INTEGERS and A.count() >= COMPILED_ENTRIES


def free_pivots_pay(A: Sparse, domain: Domain, modulus: Element) -> bool:
    A = A if modulus is None else layout.as_sparse(layout.remainders(A, modulus, domain))
    if is_large(A, domain):
        return rounds.free_pivots_pay(coordinates.of(A), modulus)
    if domain is not INTEGERS or A.count() > _THIN * A.shape[0]:
        return False
    # A full column that must go early passes its entries on to another one at every step.
    columns = coordinates.of(A).j
    fullest = np.bincount(columns[2 * columns < A.shape[1]]).max(initial=0)
    return bool(fullest > max(_CROWDED, A.shape[0] // 4))


def eliminate(A: Data, domain: Domain, goal: Goal, modulus: Element = None) -> Elimination:
    A = layout.as_sparse(A if modulus is None else layout.remainders(A, modulus, domain))
    # A module's generators depend on the pivots, and Markowitz's keep them the sparser.
    if not is_large(A, domain) or (goal.patient and A.count() < MANY_ENTRIES):
        return markowitz.eliminate(A, domain, goal, modulus)
    A = coordinates.of(A)
    A = _primitive_rows(A) if goal.saturated and modulus is None else A
    stages: list[Stage] = []
    while is_large(A, domain) and (found := rounds.first_round(A, goal, modulus)):
        # On so few entries to a row, Markowitz's rule costs less than a search for a low rank.
        is_thin = A.count() <= _THIN * (len(found.triangle.rows) + len(found.light))
        rival = _with_every_unit(A, domain, goal, found) if is_thin else None
        few = None if rival else _few_rows(found, goal)
        if few is None and not is_thin:
            rival = _with_every_unit(A, domain, goal, found)
        if rival:
            return rival._replace(pivots=Pivots(stages + rival.pivots.stages))
        if few is None and not (found := rounds.for_dense_engines(A, goal, found)):
            return _ended(stages, *coordinates.compacted(A))
        stages.append(found.triangle)
        core, rows = _with_heavy_rows(A, found, found.schur.written_out() if few is None else few)
        columns = found.triangle.others[: core.shape[1]]
        logger.debug("%d pivots from the pattern leave %d×%d", len(stages[-1].rows), *core.shape)
        # An echelon form of a few rows has unit pivots, for the next round to take.
        if not isinstance(core, Sparse) and not (goal.patient and few is not None):
            return _ended(stages, core, rows, columns)
        core = coordinates.of(core)
        A = Coordinates(A.shape, rows[core.i], columns[core.j], core.values)
    core, rows, columns = coordinates.compacted(A)
    if is_large(A, domain) and A.count() > _CROWDED * min(core.shape):
        return _ended(stages, core, rows, columns)
    last = markowitz.eliminate(A, domain, goal, modulus)
    return last._replace(pivots=Pivots(stages + last.pivots.stages))


def _with_every_unit(
    A: Coordinates, domain: Domain, goal: Goal, found: Round
) -> Elimination | None:
    """Modulo a long number a round takes only ±1. Markowitz's pivots, if they leave far less."""
    S, modulus = found.schur, found.triangle.modulus
    size = S.shape[0] * S.shape[1]
    if modulus is None or S.modulus or size * min(S.shape) < _RIVAL_WORK * A.count():
        return None
    if not S.is_dense:
        return None
    rival = markowitz.eliminate(A, domain, goal, modulus)
    return rival if 2 * len(rival.rows) * len(rival.columns) < size else None


def _primitive_rows(A: Coordinates) -> Coordinates:
    starts = np.flatnonzero(np.diff(A.i, prepend=-1))
    contents = np.abs(np.gcd.reduceat(A.values, starts))
    if (contents == 1).all():
        return A
    return coordinates.with_values(
        A, A.values // contents.repeat(np.diff(starts, append=A.count()))
    )


def _ended(stages: list[Stage], core: Data, rows: Array, columns: Array) -> Elimination:
    used = layout.occupied_rows(core), layout.occupied_columns(core)
    core = core if tuple(map(len, used)) == core.shape else layout.select(core, *used)
    return Elimination(Pivots(stages), core, rows[used[0]].tolist(), columns[used[1]].tolist())


def _few_rows(found: Round, goal: Goal) -> Array | None:
    """Rows that stand for a large Schur complement, if its rank is low."""
    triangle, _, heavy, S, by_columns = found
    if not low_rank.is_worth_probing(S):
        return None
    goal = goal._replace(equivalent=goal.equivalent and not len(heavy))
    if triangle.modulus is None or (S.modulus and gmpy2.is_prime(S.modulus)):
        return low_rank.spanning_rows(S, goal, by_columns)
    # Modulo a composite there is no rank. But with pivots ±1, what holds over ZZ holds there too.
    if S.modulus is None or S.lifts_to_integers:
        return low_rank.spanning_rows(S.modulo(None), goal._replace(saturated=False), by_columns)
    return None


def _with_heavy_rows(A: Coordinates, found: Round, core: Data) -> tuple[Data, Array]:
    """The whole Schur complement, from that of the light rows, and where its rows go in A."""
    triangle, light, heavy, _, _ = found
    rows = np.concatenate([light[: core.shape[0]], heavy])
    if len(heavy):
        order = np.argsort(rows)
        whole = layout.vstack([core, triangle.complement(A, heavy)])
        whole = layout.select(whole, order, range(core.shape[1]))
        core, rows = whole if isinstance(core, Sparse) else INTEGERS.dense(whole), rows[order]
    N = triangle.modulus
    return (core if N is None else layout.remainders(core, N, INTEGERS)), rows
