"""The Howell form modulo N (Howell, 1986), by elimination in panels.

In each column one row is brought to the gcd g of the column and N, and clears the others. Its
multiple by N/g, which is zero in that column, takes its place. So the rows that remain span all
the combinations that are zero so far, which is Howell's property.
"""

from collections.abc import Iterator
from math import prod
from typing import NamedTuple

import numpy as np

from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array, Element
from lattice_forms._engines.euclidean.hermite import leading_columns
from lattice_forms._engines.euclidean.residue_ring import ResidueRing, associate, stabilizer
from lattice_forms._engines.modular import blas
from lattice_forms._engines.modular.elimination import Echelon, complement, permutation_sign

# So many entries of a column are tried as a pivot before rows are combined.
_TRIES = 6
_SLICE = 64


class Howell(NamedTuple):
    """A Howell form, without its columns of the identity."""

    width: int
    # Each row's pivot: its column, and its value, a proper divisor of the modulus.
    columns: list[int]
    divisors: list[Element]
    # The columns that hold no pivot 1, and the residues in them.
    others: list[int]
    block: Array

    @classmethod
    def of(cls, H: Array, ring: ResidueRing) -> "Howell":
        columns = leading_columns(H)
        divisors = [H.item(i, j) for i, j in enumerate(columns)]
        units = [j for j, g in zip(columns, divisors, strict=True) if g == ring.domain.one]
        others = complement(units, H.shape[1])
        return cls(H.shape[1], columns, divisors, others, ring.of(H[:, others]))

    @classmethod
    def of_echelon(cls, found: Echelon) -> "Howell":
        width = found.table.shape[1]
        others = complement(found.pivots, width)
        block = found.table.take(others, axis=1)[np.argsort(found.pivots)]
        return cls(width, found.columns, [1] * found.rank, others, block)

    @property
    def is_free(self) -> bool:
        """Whether every pivot is 1."""
        return len(self.columns) + len(self.others) == self.width

    def dense(self, ring: ResidueRing) -> Array:
        H = ring.domain.zeros(len(self.columns), self.width)
        for i, j in enumerate(self.columns):
            H[i, j] = ring.domain.one
        # In slices, since the form may be most of the memory in use.
        for start in range(0, len(H), _SLICE):
            block = ring.lifted(self.block[start : start + _SLICE])
            H = H.astype(object, copy=False) if block.dtype == object else H
            H[start : start + _SLICE, self.others] = block
        return H


class _Pivot(NamedTuple):
    row: int
    column: int
    divisor: Element
    unit: Element
    # The row over the unit, from the next column on.
    rest: Array


@blas.quiet
def howell(W: Array, ring: ResidueRing, skip: int = 0) -> Howell:
    """Of the rows of W, which is used up. With `skip`: of the combinations that are zero in so
    many first columns, without those."""
    width = W.shape[1] - skip
    pivots = [pivot for pivot in _pivots(W, ring, annihilators=True) if pivot.column >= skip]
    rows = ring.zeros(len(pivots), width)
    for row, pivot in zip(rows, pivots, strict=True):
        row[pivot.column - skip] = ring.residue(pivot.divisor)
        row[pivot.column - skip + 1 :] = pivot.rest
    return reduced(rows, [p.column - skip for p in pivots], [p.divisor for p in pivots], ring)


@blas.quiet
def determinant(W: Array, ring: ResidueRing) -> Element:
    """Of a square W, which is used up."""
    domain, N = ring.domain, ring.modulus
    result = domain.one
    rows: list[int] = []
    for pivot in _pivots(W, ring, annihilators=False):
        result = prod((pivot.unit, pivot.divisor), start=result) % N
        if pivot.column != len(rows) or not result:
            return domain.zero
        rows.append(pivot.row)
    return result * permutation_sign(rows) % N if len(rows) == len(W) else domain.zero


def _pivots(W: Array, ring: ResidueRing, annihilators: bool) -> Iterator[_Pivot]:
    domain, N, n = ring.domain, ring.modulus, W.shape[1]
    names = np.arange(len(W))
    for start in steps(range(0, n, ring.panel), "elimination modulo n"):
        width = min(ring.panel, n - start)
        if not W[:, :width].astype(bool).any():
            W = W[:, width:]
            continue
        # The rows still to be eliminated are W − factors·pivots, brought up to date once a panel.
        factors, pivots = ring.zeros(width, len(W)).T, ring.zeros(width, n - start)
        k = 0
        for t in range(width):
            column = ring.less_combination(W[:, t], pivots[:k, t], factors[:, :k].T)
            if (found := _gather_gcd(column, ring, (W, factors))) is None:
                continue
            i, g = found
            unit, factors[:, k] = ring.entry(column, i), column
            if g != domain.one:
                unit, factors[:, k] = associate(unit, g, N, domain), ring.divided(column, g)[0]
                factors[i, k] = ring.residue(unit - N // g if annihilators else unit)
            rest = ring.less_combination(W[i, t + 1 :], factors[i, :k], pivots[:k, t + 1 :])
            pivots[k, t + 1 :] = rest = ring.scaled(rest, ring.inverse(unit))
            k += 1
            yield _Pivot(int(names[i]), start + t, g, unit, rest)
        W = W[:, width:]
        subtract_product(W, factors[:, :k], pivots[:k, width:], ring)
        # Nearly every row shows in its first entry that it is not zero. A few zero rows cost less
        # than the copy that drops them.
        live = np.asarray(W[:, :1].astype(bool).any(axis=1))
        live[~live] = W[~live].astype(bool).any(axis=1)
        if 8 * np.count_nonzero(live) < 7 * len(W):
            W, names = W[live], names[live]


def subtract_product(C: Array, A: Array, B: Array, ring: ResidueRing) -> None:
    """C −= A·B, sparing the rows and the last columns that do not change."""
    if C.size and len(columns := np.flatnonzero(B.astype(bool).any(axis=0))):
        rows = A.astype(bool).any(axis=1)
        chosen = slice(None) if 2 * rows.sum() > len(A) else rows
        span = slice(columns[0], columns[-1] + 1)
        C[chosen, span] = ring.less(C[chosen, span], A[chosen], B[:, span])


def _gather_gcd(
    column: Array, ring: ResidueRing, parts: tuple[Array, ...]
) -> tuple[int, Element] | None:
    """Add rows to one row i until gcd(column[i], N) is the whole column's gcd g: (i, g)."""
    domain, N, nonzero = ring.domain, ring.modulus, column.nonzero()[0]
    if not len(nonzero):
        return None
    i, g = 0, N
    for k in nonzero[:_TRIES].tolist():
        if (other := ring.gcd(ring.entry(column, k))) == domain.one:
            return k, other
        if other != g and not g % other:
            i, g = k, other
    while g != domain.one and len(missed := ring.divided(column, g)[1].nonzero()[0]):
        k = int(missed[0])
        a, b = ring.entry(column, i), ring.entry(column, k)
        g = domain.gcd(g, b)
        if ring.gcd(b) == g:
            i = k
            continue
        c = stabilizer(a // g, N // g, domain)
        column[i] = ring.residue(a + c * b)
        for part in parts:
            part[i] = ring.plus_multiple(part[i], c, part[k])
    return i, g


@blas.quiet
def reduced(rows: Array, columns: list[int], divisors: list[Element], ring: ResidueRing) -> Howell:
    """The form of echelon rows with these pivots, which have Howell's property."""
    one, width = ring.domain.one, rows.shape[1]
    units = [i for i, g in enumerate(divisors) if g == one]
    others = complement([columns[i] for i in units], width)
    block = rows[:, others]
    if block.size:
        if units:
            _clear_unit_columns(block, rows[:, [columns[i] for i in units]], units, ring)
        place = {j: k for k, j in enumerate(others)}
        proper = [(i, place[columns[i]], g) for i, g in enumerate(divisors) if g != one]
        _reduce_by_divisors(block, proper, ring)
    return Howell(width, columns, divisors, others, block)


def _clear_unit_columns(block: Array, factors: Array, units: list[int], ring: ResidueRing) -> None:
    """From the bottom up. Column k of `factors` is that of the pivot 1 in row units[k]."""
    factors[units, range(len(units))] = ring.zeros(1, 1)[0]
    owners = np.array(units, dtype=np.intp)
    busy = np.flatnonzero(factors.astype(bool).any(axis=1))[::-1].tolist()
    for start in steps(range(0, len(busy), ring.panel), "reducing"):
        panel = busy[start : start + ring.panel]
        first, end = np.searchsorted(owners, [panel[-1], panel[0] + 1]).tolist()
        below = end + np.flatnonzero(factors[panel, end:].astype(bool).any(axis=0))
        if len(below):
            block[panel] = ring.less(
                block[panel], factors[np.ix_(panel, below)], block[owners[below]]
            )
        near = owners[first:end]
        done = block[near]
        for i, k in zip(panel, np.searchsorted(near, panel, "right").tolist(), strict=True):
            block[i] = row = ring.less_combination(block[i], factors[i, first + k : end], done[k:])
            if k and near[k - 1] == i:
                done[k - 1] = row


def _reduce_by_divisors(
    block: Array, pivots: list[tuple[int, int, Element]], ring: ResidueRing
) -> None:
    """Rightwards, reduce the column above each pivot (row, column, divisor)."""
    for start in steps(range(0, len(pivots), ring.panel), "reducing"):
        panel = pivots[start : start + ring.panel]
        rows, height = block[[i for i, _, _ in panel]], panel[-1][0]
        quotients = ring.zeros(len(panel), height)
        for t, (i, j, g) in enumerate(panel):
            column = ring.less_combination(block[:i, j], rows[:t, j], quotients[:t, :i])
            quotients[t, :i] = ring.divided(column, g)[0]
        subtract_product(block[:height], quotients.T, rows, ring)
