"""Row reduction: the one primitive under the normal forms, kernels, ranks and determinants.

Only some columns are reduced, and the others are carried along. Every step is a row operation of
determinant 1, so results are right by construction.

A step looks only at the leading coefficients. So k steps are the same as an approximant basis of
order k for the reversed rows, and long rows take time nearly linear in their degree.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array
from lattice_forms._engines.modular.elimination import complement
from lattice_forms._engines.polynomial import approximants, collisions, elimination, series
from lattice_forms._engines.polynomial.domain import PolynomialDomain
from lattice_forms._engines.polynomial.packed import Packed, degrees, entries, like, pack
from lattice_forms._engines.polynomial.pivots import are_distinct, heights_of, pivots_of
from lattice_forms._engines.polynomial.products import multiply, part_of_product

# Entries of a higher degree than this are worth reducing through approximant bases.
_LONG_ENTRIES = 256
_FIRST_ORDER = 16


class Reduced(NamedTuple):
    """U·A in weak Popov form, U·carried, and the pivot of each row; −1 for a zero row."""

    rows: Array
    carried: Array
    pivots: list[int]


def reduce_rows(
    A: Array, columns: list[int], shift: Sequence[int] | Array, domain: PolynomialDomain
) -> tuple[Array, list[int]]:
    """U·A, row reduced on `columns`; and the place in `columns` of each row's pivot, or −1.

    Among entries of the same degree plus shift, the pivot is the one that comes last in `columns`.
    """
    found = degrees(A[:, columns])
    if are_distinct(pivots := pivots_of(found, shift)):
        return A, pivots
    offsets = np.asarray(shift) - min(shift)
    if not isinstance(A, Packed) and not _is_long(found, domain):
        return collisions.reduce_rows(A, columns, offsets, domain)
    others = complement(columns, A.shape[1])
    rows, carried, pivots = reduce(A[:, columns], A[:, others], offsets, domain)
    return np.hstack([rows, carried])[:, np.argsort(columns + others)], pivots


def reduce(
    A: Array, carried: Array, shift: Array, domain: PolynomialDomain, *, relations: bool = False
) -> Reduced:
    """With `relations`, `carried` comes back with only the rows in which U·A is zero."""
    shift, order = shift - shift.min(initial=0), _FIRST_ORDER
    pending: list[Array] = []
    for _ in steps(iter(int, 1), "row reduction"):
        found = degrees(A)
        if are_distinct(pivots := pivots_of(found, shift)):
            break
        heights, top = heights_of(found, shift), int(found.max())
        if A.shape == (2, 1):
            A, U = _by_gcd(A, relations, domain)
            pending.append(U)
        elif not isinstance(A, Packed) and not _is_long(found, domain):
            joined, n = np.hstack([A, product_of([carried, *pending], domain)]), A.shape[1]
            joined, _ = collisions.reduce_rows(joined, list(range(n)), shift, domain)
            A, carried, pending = joined[:, :n], joined[:, n:], []
        elif isinstance(A, Packed) and not pending and _is_short(A, carried, shift, heights):
            limit = 2 * top + 16 if carried.size else int(heights.sum()) + 2 * len(A)
            A, carried = elimination.reduced(A, pack(carried, domain), shift, heights, limit)
        else:
            # More rows than columns must fall far. Others may be reduced after a step or two.
            falling = np.count_nonzero(heights >= 0) > np.count_nonzero(found.max(axis=0) >= 0)
            order = top + 1 if falling else min(order, top + 1)
            if isinstance(A, Packed) and 2 * top < approximants.base_order(A.shape, domain):
                order = 2 * top + 2 if falling else order
            A, U = _lowered(A, shift, heights, order, domain)
            order, pending = 4 * order, [*pending, U] if carried.size else []
            # While the degrees halve, so do those of the transforms, and their product can wait.
            if 4 * degrees(A).max() > 3 * top and not are_distinct(pivots_of(degrees(A), shift)):
                carried, *pending = _balanced([carried, *pending], domain)
    factors = [carried, *pending]
    if relations:
        factors[-1] = factors[-1][np.array(pivots, dtype=int) < 0]
    return Reduced(A, product_of(factors, domain), pivots)


def _is_long(found: Array, domain: PolynomialDomain) -> bool:
    return bool(domain.order and np.sort(found.max(axis=1))[-2] > _LONG_ENTRIES)


def _is_short(A: Packed, carried: Array, shift: Array, heights: Array) -> bool:
    """Whether elimination on whole rows beats finding the transform first."""
    (m, n), width = A.shape, carried.shape[1]
    # The highest row is added to no other, so its length hardly counts.
    height, base = int(np.sort(heights)[-2]), approximants.base_order(A.shape, A.domain)
    if shift.max() > 2 * A.lengths.max() + 64:
        return False
    beside = np.delete(degrees(carried), heights.argmax(), axis=0)
    length = height * n / 2 + width * (int(beside.max(initial=0)) + height / 2)
    return bool(length <= (n / 2 + m / 4) * (min(2 * height, 2 * base) + base) + 64)


def _lowered(
    A: Array, shift: Array, heights: Array, order: int, domain: PolynomialDomain
) -> tuple[Array, Array]:
    """U·A and U, for `order` steps."""
    F = series.reverse(A, heights[:, None] - shift, order, domain)
    P, raised = approximants.basis(F, order, heights, domain)
    U = series.reverse(P, raised[:, None] - heights, 1 << 62, domain)
    top = int((raised - order)[heights >= 0].max())
    return part_of_product(U, A, 0, top + 1, domain), U


def product_of(transforms: list[Array], domain: PolynomialDomain) -> Array:
    """The product of successive transforms, with the last on the left."""
    U = transforms[-1]
    for earlier in reversed(transforms[:-1]):
        U = multiply(U, earlier, domain)
    return U


def _balanced(transforms: list[Array], domain: PolynomialDomain) -> list[Array]:
    """Multiply the last ones while they are of like size, so that the products form a tree."""
    *earlier, last = transforms
    while earlier and 2 * (degrees(last) + 1).sum() >= (degrees(earlier[-1]) + 1).sum():
        last = multiply(last, earlier.pop(), domain)
    return [*earlier, last]


def _by_gcd(A: Array, relations: bool, domain: PolynomialDomain) -> tuple[Array, Array]:
    """U·A and U, for two entries. With `relations`, the first row of U is not needed."""
    a, b = entries(A)[:, 0].tolist()
    g, s, t = (domain.gcd(a, b), domain.zero, domain.zero) if relations else domain.xgcd(a, b)
    R, U = domain.matrix([[g], [domain.zero]], 1), domain.matrix([[s, t], [-(b // g), a // g]], 2)
    return like(A, R, domain), like(A, U, domain)
