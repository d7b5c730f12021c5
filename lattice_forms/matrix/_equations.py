"""Linear systems: between the user's b and side, and the engines' X·A = B."""

from typing import Any, NamedTuple

from lattice_forms._core.storage import Array, Data
from lattice_forms._engines.euclidean.systems import Obstruction
from lattice_forms.errors import NoSolutionError, ShapeError
from lattice_forms.matrix._arguments import Side, is_right
from lattice_forms.matrix._printing import shape_text
from lattice_forms.matrix.base import BaseMatrix
from lattice_forms.matrix.results import Quotient


class System(NamedTuple):
    """X·A = B, and how the user posed it."""

    matrix: BaseMatrix[Any]
    B: Array
    right: bool
    vector: bool

    @classmethod
    def posed(cls, matrix: BaseMatrix[Any], b: object, side: Side) -> "System":
        right = is_right(side)
        length = matrix.shape[0 if right else 1]
        vector = matrix._is_vector(b)
        if vector:
            B = matrix._row("b", b, length)
        else:
            given = matrix._ring._domain.dense(matrix._operand("b", b))
            B = given.T if right else given
            if B.shape[1] != length:
                raise ShapeError(
                    f"b: expected {length} {'rows' if right else 'columns'}, "
                    f"got a {shape_text(given.shape)} matrix"
                )
        return cls(matrix, B, right, vector)

    @property
    def A(self) -> Data:
        return self.matrix._held.transpose() if self.right else self.matrix._held

    def unknown(self, X: Array) -> object:
        if self.vector:
            return self.matrix._vector(X)
        return self.matrix._like(X.T if self.right else X)

    def equation(self, row: int) -> str:
        """The words for the system with this row of B."""
        equation = "A·x = b" if self.right else "x·A = b"
        place = f", in {'column' if self.right else 'row'} {row} of b,"
        return equation if self.vector else equation + place

    def refusal(self, obstruction: Obstruction) -> NoSolutionError:
        equation = self.equation(obstruction.row)
        if obstruction.inconsistent:
            cause = "nor over its fraction field"
        else:
            cause = "only over its fraction field"
        ring = self.matrix._ring
        return NoSolutionError(
            f"{equation} has no solution over {ring}, {cause}; see this error's certificate",
            Quotient(
                tuple(map(ring._wrap, obstruction.numerator)), ring._wrap(obstruction.denominator)
            ),
        )
