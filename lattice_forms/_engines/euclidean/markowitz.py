"""Sparse elimination on pivots that need no division, in an order that limits fill-in.

A pivot that divides its whole row and column, as any unit does, splits off a 1×1 block:
A ~ diag(pivot, rest). Markowitz's rule takes the one with the least (r - 1)·(c - 1), where r and c
count the entries of its row and column; that product is the work, and bounds the fill-in.
Here the products are compared by bit length, and may be out of date.

This takes any ring and any length of entry, and needs no compiled kernel.
"""

from collections import deque
from collections.abc import Callable, Iterator
from typing import TypeAlias

from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Element, Sparse
from lattice_forms._engines.euclidean.domain import Domain
from lattice_forms._engines.euclidean.pivots import Elimination, Goal, Pivots
from lattice_forms._engines.euclidean.substitution import Listed, Pivot

# Stop at a pivot whose work is this fraction of the remaining rows times columns: a dense engine
# then does a step sooner than a Python loop, and gains from the shorter entries. On Laplacians,
# boundary maps and random sparse matrices of order 200 to 5,000, values from 64 to 128 gave the
# invariant factors within twice the best time. Small pivots are always worth taking.
_DENSE_FRACTION = 100
_NEGLIGIBLE_WORK = 100
# With so few rows or columns left, finishing costs little more than reading the entries.
_THIN = 32

# The column of a row's pivot, if it has one.
_Rule: TypeAlias = Callable[[dict[int, Element]], int | None]


def eliminate(A: Sparse, domain: Domain, goal: Goal, modulus: Element = None) -> Elimination:
    """With a modulus, A holds residues, and each pivot's row is divided by its pivot."""
    work = _Workspace(A, domain, goal) if modulus is None else _Residues(A, domain, goal, modulus)
    pivots = work.run(work.leading_unit if goal.leading else work.cheapest_unit)
    # Rows that are still queued mean that the rest is dense.
    if goal.divisors and modulus is None and not work.levels:
        pivots += work.run(work.cheapest_divisor)
    return work.result(pivots)


class _Workspace:
    """The nonzero rows that remain, and for each nonzero column the rows that meet it."""

    modulus: Element = None

    def __init__(self, A: Sparse, domain: Domain, goal: Goal) -> None:
        self.domain, self.patient, self.width = domain, goal.patient, goal.width
        self.is_unit: Callable[[Element], bool] = domain.is_unit
        self.rows = {i: dict(row) for i, row in A.rows.items()}
        # Dictionaries as sets: the garbage collector does not visit those that hold only integers.
        self.columns: dict[int, dict[int, None]] = {}
        for i, row in self.rows.items():
            for j in row:
                if j in self.columns:
                    self.columns[j][i] = None
                else:
                    self.columns[j] = {i: None}
        # A row waits at a level, the bit length of its cost when it was last looked at. Updating
        # costs as they change would take longer than the elimination, so they are checked as rows
        # come up. A row in a queue other than that of its level has moved on.
        self.levels: dict[int, int] = {}
        self.queues: list[deque[int]] = [deque() for _ in range((A.count() ** 2).bit_length() + 1)]
        self.lowest = 0

    def run(self, choose: _Rule) -> list[Pivot]:
        return list(steps(self._pivots(choose), "sparse elimination"))

    def result(self, pivots: list[Pivot]) -> Elimination:
        rows, columns = sorted(self.rows), sorted(self.columns)
        place = {j: k for k, j in enumerate(columns)}
        core = {k: {place[j]: a for j, a in self.rows[i].items()} for k, i in enumerate(rows)}
        stage = Listed(pivots, self.factors(pivots), self.modulus)
        return Elimination(Pivots([stage]), Sparse((len(rows), len(columns)), core), rows, columns)

    def factors(self, pivots: list[Pivot]) -> list[Element]:
        return [pivot.value for pivot in pivots if pivot.value != self.domain.one]

    def _pivots(self, choose: _Rule) -> Iterator[Pivot]:
        rows, columns, levels, queues = self.rows, self.columns, self.levels, self.queues
        for i in rows:
            self._enqueue(i, 0)
        while levels:
            level = self.lowest
            if not queues[level]:
                self.lowest += 1
                continue
            i = queues[level].popleft()
            if levels.get(i) != level:
                continue
            j = choose(rows[i])
            if j is None:
                del levels[i]
                continue
            cost = (len(rows[i]) - 1) * (len(columns[j]) - 1)
            if cost >> level:
                self._enqueue(i, cost.bit_length())
            elif cost > _NEGLIGIBLE_WORK and self._is_dense(cost):
                return
            else:
                yield self._eliminate(i, j)

    def _enqueue(self, i: int, level: int) -> None:
        self.levels[i] = level
        self.queues[level].append(i)
        if level < self.lowest:
            self.lowest = level

    def _is_dense(self, cost: int) -> bool:
        m, n = len(self.rows), len(self.columns)
        if self.patient:
            return 2 * cost > m * n and min(m, n) > _THIN
        return _DENSE_FRACTION * cost > m * n

    def cheapest_unit(self, row: dict[int, Element]) -> int | None:
        if self.width is not None:
            row = {j: a for j, a in row.items() if j < self.width}
        columns, is_unit = self.columns, self.is_unit
        best, fewest = None, len(self.rows) + 1
        for j in row:
            if len(columns[j]) < fewest and is_unit(row[j]):
                best, fewest = j, len(columns[j])
        return best

    def leading_unit(self, row: dict[int, Element]) -> int | None:
        j = min(row)
        return j if self.is_unit(row[j]) else None

    def cheapest_divisor(self, row: dict[int, Element]) -> int | None:
        rows, columns, size = self.rows, self.columns, self.domain.size
        least = min(row.values(), key=size)
        if any(a % least for a in row.values()):
            return None
        associates = [j for j, a in row.items() if not least % a]
        for j in sorted(associates, key=lambda j: len(columns[j])):
            if not any(rows[i][j] % least for i in columns[j]):
                return j
        return None

    def _eliminate(self, pivot_row: int, pivot_column: int) -> Pivot:
        rows, columns, levels, modulus = self.rows, self.columns, self.levels, self.modulus
        rest = rows.pop(pivot_row)
        del levels[pivot_row]
        value = rest.pop(pivot_column)
        targets = columns.pop(pivot_column)
        del targets[pivot_row]
        terms = [(j, a, columns[j]) for j, a in rest.items()]
        for i in targets:
            row = rows[i]
            before = len(row)
            q = -row.pop(pivot_column) // value
            for j, a, column in terms:
                if j not in row:
                    row[j] = q * a
                    column[i] = None
                elif total := row[j] + q * a:
                    row[j] = total
                else:
                    del row[j], column[i]
            if modulus is not None:
                for j, _, column in terms:
                    if j in row:
                        if residue := row[j] % modulus:
                            row[j] = residue
                        else:
                            del row[j], column[i]
            if not row:
                del rows[i]
                levels.pop(i, None)
            elif i not in levels or len(row) == 1:
                self._enqueue(i, (len(row) - 1).bit_length())
            elif levels[i] and len(row).bit_length() < before.bit_length():
                self._enqueue(i, levels[i] - 1)
        for j, _, column in terms:
            del column[pivot_row]
            if not column:
                del columns[j]
            elif len(column) == 1:
                (i,) = column
                if levels.get(i) != 0 and self.is_unit(rows[i][j]):
                    self._enqueue(i, 0)
        return Pivot(pivot_row, pivot_column, value, rest)


class _Residues(_Workspace):
    def __init__(self, A: Sparse, domain: Domain, goal: Goal, N: Element) -> None:
        super().__init__(A, domain, goal)
        self.modulus, self.scale = N, domain.one
        self.is_unit = lambda a: a == domain.one or domain.gcd(a, N) == domain.one

    def factors(self, pivots: list[Pivot]) -> list[Element]:
        return [self.scale]

    def _eliminate(self, pivot_row: int, pivot_column: int) -> Pivot:
        N, row = self.modulus, self.rows[pivot_row]
        if (value := row[pivot_column]) != self.domain.one:
            self.scale, inverse = self.scale * value % N, self.domain.xgcd(value, N)[1]
            self.rows[pivot_row] = {j: a * inverse % N for j, a in row.items()}
        return super()._eliminate(pivot_row, pivot_column)
