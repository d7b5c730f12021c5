"""What sparse elimination is asked for and what it gives, however it finds its pivots."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lattice_forms._core.storage import Array, Data, Element, Sparse


class Goal(NamedTuple):
    """What the caller needs, beyond unit pivots and a core that span the rows' lattice."""

    # Only units that come first in their rows, as an echelon form needs.
    leading: bool = False
    # Only pivots in so many first columns.
    width: int | None = None
    # Also pivots that divide their row and column.
    divisors: bool = False
    # Transforms of the core will follow, which cost the square of its longer side.
    patient: bool = False
    # Only the span over the fraction field need stay.
    saturated: bool = False
    # Column operations may change the core.
    equivalent: bool = False


class Stage(ABC):
    """Rows of a matrix, after row operations, that are triangular on their pivots."""

    # Where the pivots lie, in the same order.
    rows: Array
    columns: Array
    # Their product is that of the pivots, and those that are no units are pivots.
    factors: list[Element]

    @abstractmethod
    def reduce(self, V: Data) -> Data:
        """V less multiples of the rows of unit pivots, so that it is zero in their columns."""

    @abstractmethod
    def back_substitute(self, V: Data) -> Data:
        """Fill in the pivots' columns, which are zero, so that each pivot's row annuls each row."""

    @abstractmethod
    def matrix(self, width: int) -> Sparse:
        """The pivots' rows."""


class Pivots:
    """Stages, each of which is zero in the pivots' columns of those before it."""

    def __init__(self, stages: Sequence[Stage] = ()) -> None:
        self.stages = [stage for stage in stages if len(stage.rows)]
        none = np.zeros(0, dtype=np.int64)
        self.rows = np.concatenate([none, *(stage.rows for stage in self.stages)])
        self.columns = np.concatenate([none, *(stage.columns for stage in self.stages)])
        self.factors = [a for stage in self.stages for a in stage.factors]

    def __len__(self) -> int:
        return len(self.rows)

    def reduce(self, V: Data) -> Data:
        for stage in self.stages:
            V = stage.reduce(V)
        return V

    def back_substitute(self, V: Data) -> Data:
        for stage in reversed(self.stages):
            V = stage.back_substitute(V)
        return V


class Elimination(NamedTuple):
    """Row operations turn A into the pivots' rows, the core and zero rows."""

    pivots: Pivots
    core: Data
    # Where the core lies in A, ascending. If rows became zero, `rows` tells only their number.
    rows: list[int]
    columns: list[int]

    def free_columns(self, width: int, earlier: Pivots | None = None) -> Array:
        """The columns of neither the pivots nor the core, nor of some earlier pivots."""
        free = np.ones(width, dtype=bool)
        free[(earlier or self.pivots).columns] = False
        free[self.pivots.columns] = free[self.columns] = False
        return np.flatnonzero(free)
