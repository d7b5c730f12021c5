"""The sizes of sums and products, checked before they are computed.

A quick upper bound lets nearly everything pass. What it does not is refused only if the longest
single terms of the result, with nothing cancelling, are too large already.
"""

from typing import Any

import numpy as np

from lattice_forms._core.options import check_bits, check_operand, max_bits, max_operand_bits
from lattice_forms._core.storage import Array, Coordinates, Data, Element, Sparse
from lattice_forms._engines.euclidean.domain import Domain, Weight

# A result is at most a few times the size of operands with so few entries.
_FEW = 64
# The least that an entry of a sparse matrix takes beside its value.
SLOT_BITS = 256
# And a row of one.
ROW_BITS = 2048
# From this length FLINT multiplies polynomials with all coefficients padded to the longest.
_PADDED_LENGTH = 16


def check_copy(what: str, A: Array, domain: Domain) -> None:
    """Before each entry is copied: one object may stand in many places."""
    if A.size > _FEW and A.size * domain.heaviest(A).bits > max_bits():
        check_bits(what, domain.weights(nonzero(A)[2]).bits.sum())


def check_sum(what: str, A: Array, B: Array, domain: Domain) -> None:
    if _is_unshared(A) and _is_unshared(B) and domain.has_short_sum(A, B):
        return
    if _fits(A.size, A, B, 0, domain):
        return
    for M in (A, B):
        check_copy(what, M, domain)
    if isinstance(A, np.ndarray) and isinstance(B, np.ndarray) and A.dtype == B.dtype == object:
        total = 0
        for a, b in zip(A.flat, B.flat, strict=True):
            check_bits(what, total := total + domain.sum_bits(a, b))


def check_element_sum(what: str, a: Element, b: Element, domain: Domain) -> None:
    if not domain.are_short((a, b)):
        check_sum(what, domain.matrix([[a]], 1), domain.matrix([[b]], 1), domain)


def check_elements_multiple(what: str, elements: list[Element], c: Element, domain: Domain) -> None:
    if len(elements) > _FEW or not domain.are_short((c, *elements)):
        check_multiple(what, domain.matrix([elements], len(elements)), c, domain)


def check_multiple(what: str, A: Data, c: Element, domain: Domain) -> None:
    if not c or (_is_slight(A, domain) and domain.are_short((c,))):
        return
    entries = _values(A)
    if entries.dtype != object and domain.bits(c) <= 64:
        return
    factor = domain.matrix([[c]], 1)
    check_product(what, entries.reshape(entries.size, 1), factor, domain)


def check_product(what: str, A: Data, B: Data, domain: Domain) -> None:
    if _is_slight(A, domain) and _is_slight(B, domain):
        return
    left, right = _values(A), _values(B)
    slot = SLOT_BITS if isinstance(A, Sparse) and isinstance(B, Sparse) else 0
    if _fits(min(A.shape[0], left.size) * min(B.shape[1], right.size), left, right, slot, domain):
        return
    (rows, inner_left, left), (inner_right, columns, right) = nonzero(A), nonzero(B)
    if not (left.size and right.size):
        return
    # Renumbered, since the inner dimension of sparse factors may be vast.
    used, inner = np.unique(np.concatenate([inner_left, inner_right]), return_inverse=True)
    a, b = domain.weights(left), domain.weights(right)
    at_a, at_b = inner[: left.size], inner[left.size :]
    for lines, mine, at_mine, theirs, at_theirs in (
        (rows, a, at_a, b, at_b),
        (columns, b, at_b, a, at_a),
    ):
        # A row of the product holds at least one entry of A times the row of B that it meets.
        count, bits, spread, height = (
            np.bincount(at_theirs, values, len(used))[at_mine]
            for values in (None, theirs.bits, theirs.terms - 1, theirs.height)
        )
        line = count * (mine.bits + slot) + bits + (mine.terms - 1) * height + mine.height * spread
        places = np.unique(lines, return_inverse=True)[1]
        check_bits(what, _maxima(places, line, len(places)).sum())
        check_operand(what, _padded_bits(mine, at_mine, theirs, at_theirs, len(used)))


def _padded_bits(a: Weight, at_a: Array, b: Weight, at_b: Array, count: int) -> float:
    """The most that FLINT transforms for a long polynomial of A times one of B."""
    long_a, long_b = a.length >= _PADDED_LENGTH, b.length >= _PADDED_LENGTH
    met = _maxima(at_b[long_b], b.height[long_b], count)[at_a]
    return float((2 * a.length * (a.height + met) * (long_a & (met > 0))).max())


def _maxima(places: Array, values: Array, count: int) -> Array:
    found = np.zeros(count)
    np.maximum.at(found, places, values)
    return found


def _is_unshared(A: Array) -> bool:
    """Whether a copy of each entry takes at most a few times the memory that A has now."""
    if A.size <= _FEW:
        return True
    plain = type(A) is np.ndarray and A.dtype == object
    return plain and A.size - len(set(map(id, A.ravel().tolist()))) < _FEW


def _is_slight(A: Data, domain: Domain) -> bool:
    return type(A) is np.ndarray and A.size <= _FEW and domain.are_short(A.ravel().tolist())


def _fits(count: int, A: Array, B: Array, slot: int, domain: Domain) -> bool:
    """Whether so many sums or products of the heaviest entries are surely within the limits."""
    if A.dtype != object and B.dtype != object:  # words, which `check_size` counts
        return True
    a, b = domain.heaviest(A), domain.heaviest(B)
    bits = a.bits + b.bits + a.length * b.height + b.length * a.height
    return bool(bits <= max_operand_bits() and count * (bits + slot) <= max_bits())


def _values(A: Data) -> Array:
    if not isinstance(A, Sparse):
        return A
    if isinstance(A, Coordinates):
        return A.values
    return np.fromiter((a for row in A.rows.values() for a in row.values()), object)


def nonzero(A: Data) -> tuple[Array, Array, Any]:
    """The rows, the columns and the values of the nonzero entries."""
    if isinstance(A, Coordinates):
        return A.i.astype(np.int64), A.j.astype(np.int64), A.values
    if isinstance(A, Sparse):
        places = [(i, j) for i, row in A.rows.items() for j in row]
        rows, columns = np.array(places, dtype=np.int64).reshape(-1, 2).T
        return rows, columns, _values(A)
    rows, columns = np.nonzero(A.astype(bool))
    return rows, columns, A[rows, columns]
