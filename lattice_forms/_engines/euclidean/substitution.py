"""Pivots whose rows are dictionaries, and substitution in them, over any ring."""

from typing import NamedTuple

import numpy as np

from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Data, Element, Sparse
from lattice_forms._engines.euclidean import layout
from lattice_forms._engines.euclidean.pivots import Stage


class Pivot(NamedTuple):
    row: int
    column: int
    value: Element
    # The other entries of the row, when it was taken. They lie in no earlier pivot's column.
    rest: dict[int, Element]


class Listed(Stage):
    def __init__(self, pivots: list[Pivot], factors: list[Element], modulus: Element) -> None:
        self.pivots, self.factors, self.modulus = pivots, factors, modulus
        self.rows = np.array([pivot.row for pivot in pivots], dtype=np.int64)
        self.columns = np.array([pivot.column for pivot in pivots], dtype=np.int64)

    def back_substitute(self, V: Data) -> Data:
        columns = layout.as_sparse(V.transpose()).rows
        for _, column, value, rest in steps(self.pivots[::-1], "back substitution"):
            total: dict[int, Element] = {}
            for j, a in rest.items():
                if j in columns:
                    _add_multiple(total, -a // value, columns[j])
            if total := self._residues(total):
                columns[column] = total
        return Sparse((V.shape[1], V.shape[0]), columns).transpose()

    def reduce(self, V: Data) -> Data:
        columns = layout.as_sparse(V.transpose()).rows
        for _, column, value, rest in steps(self.pivots, "substitution"):
            if entries := self._residues(columns.pop(column, {})):
                for j, a in rest.items():
                    _add_multiple(columns.setdefault(j, {}), -a // value, entries)
        occupied = {j: entries for j, entries in columns.items() if entries}
        return Sparse((V.shape[1], V.shape[0]), occupied).transpose()

    def matrix(self, width: int) -> Sparse:
        rows = {i: {pivot.column: pivot.value, **pivot.rest} for i, pivot in enumerate(self.pivots)}
        return Sparse((len(rows), width), rows)

    def _residues(self, line: dict[int, Element]) -> dict[int, Element]:
        N = self.modulus
        return line if N is None else {i: r for i, a in line.items() if (r := a % N)}


def _add_multiple(total: dict[int, Element], q: Element, line: dict[int, Element]) -> None:
    for i, a in line.items():
        if i not in total:
            total[i] = q * a
        elif entry := total[i] + q * a:
            total[i] = entry
        else:
            del total[i]
