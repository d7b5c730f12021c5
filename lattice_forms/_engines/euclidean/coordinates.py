"""Rearranging and multiplying sparse integer matrices in arrays, with no loop over the entries."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, chain, pairwise
from typing import TypeAlias

import numpy as np

from lattice_forms._core.memory import check_memory
from lattice_forms._core.options import check_bits
from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array, Coordinates, Data, Sparse, index_type, stable_order
from lattice_forms._engines.modular.limbs import OBJECT_BITS, WORD, magnitude, narrow

Indices: TypeAlias = Sequence[int] | Array

# Terms of a product that are held at once.
_TERMS = 1 << 20
# A table with a place for every index beats a sort while it is at most this much longer.
_TABLE_RATIO = 8


def check_room(what: str, count: float, extra_bits: float = 0) -> None:
    """Refuse so many entries, if too many. Sorting them takes about three copies."""
    bits = 128 * count + extra_bits
    check_bits(what, bits)
    check_memory(what, (3 * bits - 2 * extra_bits) / 8)


def extra_bits(A: Coordinates) -> float:
    """About what the values take beyond a word each."""
    if A.values.dtype != object or not A.count():
        return 0
    sample: list[int] = A.values[:: A.count() // 1024 + 1].tolist()
    return A.count() * (OBJECT_BITS + sum(a.bit_length() for a in sample) / len(sample))


def of(A: Data) -> Coordinates:
    if isinstance(A, Coordinates):
        return A
    if not isinstance(A, Sparse):
        i, j = np.nonzero(A.astype(bool))
        return Coordinates((A.shape[0], A.shape[1]), i, j, narrow(A[i, j]))
    lines = A.rows.values()
    i = np.repeat(np.fromiter(A.rows, np.int64), np.fromiter(map(len, lines), np.int64))
    j = np.fromiter(chain.from_iterable(lines), np.int64, len(i))
    values = np.fromiter(chain.from_iterable(map(dict.values, lines)), object, len(i))
    return ordered(A.shape, i, j, narrow(values))


def ordered(shape: tuple[int, int], i: Array, j: Array, values: Array) -> Coordinates:
    """From entries in any order. Repeated positions stay, side by side."""
    if ((i[1:] > i[:-1]) | ((i[1:] == i[:-1]) & (j[1:] >= j[:-1]))).all():
        return Coordinates(shape, i, j, values)
    if shape[0] * shape[1] < WORD:
        order = stable_order(i.astype(np.int64) * shape[1] + j)
    else:
        order = np.lexsort((j, i))
    return Coordinates(shape, i[order], j[order], values[order])


def repeats(A: Coordinates) -> Array:
    """Of `ordered` entries: whether each but the first has the position of the one before it."""
    found: Array = (A.i[1:] == A.i[:-1]) & (A.j[1:] == A.j[:-1])
    return found


def summed(shape: tuple[int, int], i: Array, j: Array, values: Array) -> Coordinates:
    """From terms in any order, which may be zero. Those in one position add up."""
    A = ordered(shape, i, j, values)
    if not (repeated := repeats(A)).any():
        return with_values(A, A.values)
    starts = np.flatnonzero(np.concatenate([[True], ~repeated]))
    most = int(np.diff(starts, append=A.count()).max())
    terms = A.values.astype(object) if magnitude(A.values) * most >= WORD else A.values
    totals = np.add.reduceat(terms, starts)
    return with_values(Coordinates(shape, A.i[starts], A.j[starts], totals), totals)


def with_values(A: Coordinates, values: Array) -> Coordinates:
    """Other values in the same positions. They may be zero."""
    B, nonzero = Coordinates(A.shape, A.i, A.j, narrow(values)), values.astype(bool)
    return B if nonzero.all() else kept(B, nonzero)


def kept(A: Coordinates, which: Array | slice) -> Coordinates:
    """Only the entries that a mask or a slice picks."""
    return Coordinates(A.shape, A.i[which], A.j[which], narrow(A.values[which]))


def as_array(indices: Indices) -> Array:
    if isinstance(indices, range):
        # NumPy finds a range's length in floats. A range of one index may have any step.
        return indices.start + np.arange(len(indices)) * (indices.step if len(indices) > 1 else 1)
    return np.asarray(indices, dtype=np.int64)


def renumbered(indices: Array, size: int) -> tuple[Array, Array]:
    """The distinct indices, ascending, and the place of each index among them."""
    if size > _TABLE_RATIO * len(indices):
        return np.unique(indices.astype(np.int64), return_inverse=True)
    used = np.zeros(size, dtype=bool)
    used[indices] = True
    return np.flatnonzero(used), (np.cumsum(used, dtype=indices.dtype) - 1)[indices]


def compacted(A: Coordinates) -> tuple[Coordinates, Array, Array]:
    """A without its empty lines, and the rows and columns that stay."""
    (rows, i), (columns, j) = renumbered(A.i, A.shape[0]), renumbered(A.j, A.shape[1])
    return Coordinates((len(rows), len(columns)), i, j, A.values), rows, columns


def row_starts(A: Coordinates) -> Array:
    """The index of compressed rows: row i has the entries from starts[i] up to starts[i + 1]."""
    return np.concatenate([[0], np.cumsum(np.bincount(A.i, minlength=A.shape[0]))])


def places_in(indices: Array, chosen: Array, size: int) -> Array:
    """For each index its place among the distinct `chosen` ones, or -1."""
    if size <= _TABLE_RATIO * (len(indices) + len(chosen)):
        table = np.full(size, -1)
        table[chosen] = np.arange(len(chosen))
        return table.take(indices)
    if not len(chosen):
        return np.full(len(indices), -1)
    order = stable_order(chosen)
    places = order.take(chosen[order].searchsorted(indices), mode="clip")
    return np.where(chosen[places] == indices, places, -1)


def _expanded(starts: Array, ends: Array, what: str) -> tuple[Array, Array]:
    """All numbers in these ranges, and before them the range that each comes from."""
    lengths = ends - starts
    check_room(what, int(lengths.sum()))
    owners = np.repeat(np.arange(len(starts)), lengths)
    return owners, np.arange(len(owners)) + (ends - np.cumsum(lengths))[owners]


def _matches(indices: Array, chosen: Indices, size: int) -> tuple[Array, Array]:
    """All pairs (e, k) with indices[e] == chosen[k]."""
    if isinstance(chosen, range):
        # A range of one index may have any step.
        step = chosen.step if len(chosen) > 1 else 1
        places, off = np.divmod(indices.astype(np.int64) - chosen.start, step)
        places[(off != 0) | (places >= len(chosen))] = -1
    else:
        wanted = as_array(chosen)
        order = stable_order(wanted)
        if not np.diff(ascending := wanted[order]).all():
            bounds = ascending.searchsorted(indices), ascending.searchsorted(indices, "right")
            found, ranks = _expanded(*bounds, "submatrix")
            return found, order[ranks]
        places = places_in(indices, wanted, size)
    found = np.flatnonzero(places >= 0)
    return found, places[found]


def select(A: Coordinates, rows: Indices, columns: Indices) -> Coordinates:
    (m, n), i, j, values = A.shape, A.i, A.j, A.values
    if not (isinstance(rows, range) and rows == range(m)):
        if len(rows) <= A.count():
            i, found = _expanded(*A.extents(as_array(rows)), "submatrix")
        else:
            found, i = _matches(i, rows, m)
        j, values = j[found], values[found]
    if not (isinstance(columns, range) and columns == range(n)):
        found, j = _matches(j, columns, n)
        i, values = i[found], values[found]
    return ordered((len(rows), len(columns)), i, j, narrow(values))


def vstack(blocks: Sequence[Coordinates]) -> Coordinates:
    tops = [0, *accumulate(block.shape[0] for block in blocks)]
    kind = index_type(tops[-1])
    return Coordinates(
        (tops[-1], blocks[0].shape[1]),
        np.concatenate([B.i.astype(kind) + top for B, top in zip(blocks, tops, strict=False)]),
        np.concatenate([B.j for B in blocks]),
        np.concatenate([B.values for B in blocks]),
    )


def add(*terms: Coordinates) -> Coordinates:
    parts = zip(*((A.i, A.j, A.values) for A in terms), strict=True)
    return summed(terms[0].shape, *map(np.concatenate, parts))


def equal(A: Coordinates, B: Coordinates) -> bool:
    return all(map(np.array_equal, (A.i, A.j, A.values), (B.i, B.j, B.values)))


def multiply(A: Coordinates, B: Coordinates) -> Coordinates:
    shape = A.shape[0], B.shape[1]
    starts, ends = B.extents(A.j)
    firsts = np.flatnonzero(np.diff(A.i, prepend=-1))
    if not (ends - starts).any():
        return Coordinates(shape, A.i[:0], A.j[:0], np.zeros(0, dtype=np.int64))
    # With nothing cancelling, a row of the product is as long as any row of B that it meets.
    check_room("product", int(np.maximum.reduceat(ends - starts, firsts).sum()))
    most = int(np.diff(firsts, append=A.count()).max())
    fits = magnitude(A.values) * magnitude(B.values) * most < WORD
    left = A.values if fits else A.values.astype(object)
    parts, count = [], 0
    for first, last in steps(list(_whole_rows(firsts, ends - starts)), "product"):
        owners, found = _expanded(starts[first:last], ends[first:last], "product")
        owners += first
        parts.append(_gathered(shape, A.i[owners], B.j[found], left[owners] * B.values[found]))
        # How far the rows of B overlap shows only here.
        check_room("product", count := count + parts[-1].count())
    return joined(shape, parts)


def joined(shape: tuple[int, int], parts: Sequence[Coordinates]) -> Coordinates:
    """From parts that each lie after the one before."""
    arrays = zip(*((part.i, part.j, part.values) for part in parts), strict=True)
    return Coordinates(shape, *map(np.concatenate, arrays))


def _whole_rows(firsts: Array, costs: Array) -> Iterator[tuple[int, int]]:
    """Ranges of entries that cost about `_TERMS` each, and start where a row does."""
    before = (np.cumsum(costs) - costs)[firsts] // _TERMS
    return pairwise([*firsts[np.diff(before, prepend=-1) > 0].tolist(), len(costs)])


def _gathered(shape: tuple[int, int], i: Array, j: Array, terms: Array) -> Coordinates:
    """`summed`, for ascending rows and terms whose sums fit their dtype."""
    if not len(i) or (size := (int(i[-1] - i[0]) + 1) * shape[1]) > _TABLE_RATIO * len(terms):
        return summed(shape, i, j, terms)
    table = np.zeros(size, dtype=terms.dtype)
    np.add.at(table, (i - i[0]).astype(np.int64) * shape[1] + j, terms)
    places = np.flatnonzero(table.astype(bool))
    rows, columns = np.divmod(places, shape[1])
    return Coordinates(shape, rows + i[0], columns, narrow(table[places]))
