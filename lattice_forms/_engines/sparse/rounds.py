"""One round of sparse elimination: which entries may be pivots, and which to take."""

from typing import NamedTuple

import numpy as np

from lattice_forms._core.storage import Array, Coordinates, Element
from lattice_forms._engines.euclidean import coordinates, layout
from lattice_forms._engines.euclidean.pivots import Goal
from lattice_forms._engines.modular.limbs import WORD, magnitude, symmetric
from lattice_forms._engines.sparse import pattern
from lattice_forms._engines.sparse.network import INFLOW_LIMIT, MODULUS_LIMIT
from lattice_forms._engines.sparse.pattern import Found
from lattice_forms._engines.sparse.schur import Schur
from lattice_forms._engines.sparse.triangle import Triangle

# A round must take at least one in so many of the rows or columns.
_PROGRESS = 32
# The most bits that substitution may add to an entry, modulo a long number.
_MODULAR_GROWTH = 100
# The dense engines lift modulo one prime while entries have at most so many bits. Beyond that,
# b bits take them about b/6 times as long, on Laplacians of order 700 to 1,800.
_SHORT_BITS, _SLOWDOWN = 22, 1 / 6
# A dense core of up to this order takes under a second, whatever its entries.
_SMALL_ORDER = 200


class Round(NamedTuple):
    triangle: Triangle
    # The other nonzero rows of the matrix: those whose entries the kernel takes, and the rest.
    light: Array
    heavy: Array
    # Of the light rows.
    schur: Schur
    by_columns: bool


def first_round(
    A: Coordinates, goal: Goal, modulus: Element = None, growth: float = np.inf
) -> Round | None:
    """The pivots that the pattern gives, unless they are too few to pay."""
    A, (entries, by_columns), light, heavy = _find(A, goal, modulus, growth)
    height = len(entries) + len(light) + len(heavy)
    if _PROGRESS * len(entries) < min(height, len(layout.occupied_columns(A))):
        return None
    triangle, rest = Triangle(A, entries, modulus), coordinates.select(A, light, range(A.shape[1]))
    return Round(triangle, light, heavy, Schur(triangle, rest, triangle.word_modulus), by_columns)


def for_dense_engines(A: Coordinates, goal: Goal, found: Round) -> Round | None:
    """This round, or one with fewer pivots or none, if its shorter entries are worth more."""
    S, order = found.schur, min(found.schur.shape)
    if found.triangle.modulus or goal.leading or order <= _SMALL_ORDER or not S.is_dense:
        return found
    growth = _SHORT_BITS - 2 - (magnitude(A.values) - 1).bit_length()
    if S.forecast.longest <= _SHORT_BITS + 2 or growth < -4:
        return found
    other = first_round(A, goal, None, growth)
    larger = order + len(found.triangle.rows) - (len(other.triangle.rows) if other else 0)
    return other if (larger / order) ** 2.5 < _SLOWDOWN * S.forecast.longest else found


def free_pivots_pay(A: Coordinates, modulus: Element) -> bool:
    """Whether pivots anywhere leave far fewer columns than those that come first in their rows."""
    found = (_find(A, Goal(leading=each), modulus, np.inf)[1] for each in (True, False))
    after_leading, after_free = (A.shape[1] - len(each.entries) for each in found)
    return 4 * after_leading > 5 * after_free + _SMALL_ORDER


def _find(
    A: Coordinates, goal: Goal, modulus: Element, growth: float
) -> tuple[Coordinates, Found, Array, Array]:
    """A with balanced residues, its pivots' entries, and its other rows: light and heavy."""
    is_exact = modulus is None or modulus >= MODULUS_LIMIT
    if modulus is not None:
        A = Coordinates(A.shape, A.i, A.j, _balanced(A.values, modulus))
        growth = _MODULAR_GROWTH if is_exact else np.inf
    M, rows, _ = coordinates.compacted(A)
    sizes, is_heavy = np.abs(M.values), np.zeros(len(rows), dtype=bool)
    if is_exact:
        longest = int(max(np.bincount(M.i).max(), np.bincount(M.j).max()))
        is_heavy[M.i[sizes >= INFLOW_LIMIT // longest]] = True
        sizes = np.minimum(sizes, INFLOW_LIMIT).astype(np.int64, copy=False)
    is_unit = sizes == 1 if is_exact else np.gcd(sizes, int(modulus)) == 1
    if goal.leading:
        found = pattern.leading(M, is_unit & ~is_heavy[M.i])
    else:
        taken = np.flatnonzero(~is_heavy[M.i] & (goal.width is None or A.j < goal.width))
        part = (
            M if len(taken) == M.count() else coordinates.compacted(coordinates.kept(M, taken))[0]
        )
        found = pattern.peeled(part, is_unit[taken], np.log2(sizes[taken]), float(growth))
        found = found._replace(entries=taken[found.entries])
    is_light = ~is_heavy
    is_light[M.i[found.entries]] = False
    return A, found, rows[is_light], rows[is_heavy]


def _balanced(values: Array, modulus: Element) -> Array:
    if values.dtype == object or modulus >= WORD:
        return symmetric(values.astype(object), modulus)
    return np.where(values > int(modulus) // 2, values - int(modulus), values)
