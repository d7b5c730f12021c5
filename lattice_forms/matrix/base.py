"""A matrix as an immutable value: storage, indexing, arithmetic, text and conversions."""

import operator
import os
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, Generic, Self, SupportsIndex, TypeVar, cast, overload

import numpy as np
from numpy.typing import NDArray

from lattice_forms._core.habits import missing
from lattice_forms._core.options import check_shape
from lattice_forms._core.packages import has_base
from lattice_forms._core.storage import Array, Data, Sparse
from lattice_forms._engines.euclidean import (
    layout,
    sizes,
)
from lattice_forms._engines.polynomial.packed import Packed
from lattice_forms._formats import files, stored
from lattice_forms._interop import export, ingest
from lattice_forms.errors import (
    ArgumentError,
    RingError,
    ShapeError,
)
from lattice_forms.matrix import _habits, _latex, _printing
from lattice_forms.matrix._arguments import (
    NestedRows,
    Positions,
    Vector,
    check_ring,
    is_single,
    matrix_data,
    position,
    positions,
    row_vector,
)
from lattice_forms.matrix._printing import shape_text
from lattice_forms.rings import ZZ, Polynomial, RationalFunction
from lattice_forms.rings._fraction_field import FractionField
from lattice_forms.rings.base import Ring, Scalar

if TYPE_CHECKING:
    import sympy
    from sympy.polys.matrices import DomainMatrix

    from lattice_forms.rational_matrix import RationalMatrix

Poly = TypeVar("Poly", bound="BaseMatrix[Polynomial]")


class BaseMatrix(Generic[Scalar]):
    __slots__ = ("_ring", "_stored")

    _ring: Ring[Scalar]

    # Only a tiny integer matrix is stored as lists, and none of them is empty. Only a large one
    # over a finite field is packed.
    _stored: Data | list[list[int]]

    # NumPy then leaves `scalar * A` and `array @ A` to us, and cannot overflow in them.
    __array_ufunc__ = None
    # SymPy then leaves `scalar * A` to us.
    _op_priority = 20.0

    @classmethod
    def _new(cls, data: Data | list[list[int]], ring: Ring[Scalar]) -> Self:
        matrix = object.__new__(cls)
        matrix._ring = ring
        matrix._stored = ring._domain.stored(data) if isinstance(data, Packed) else data
        return matrix

    def _like(self, data: Data | list[list[int]]) -> Self:
        return self._new(data, self._ring)

    @property
    def _held(self) -> Data:
        """The storage itself, for code that keeps a packed matrix packed."""
        stored = self._stored
        if isinstance(stored, list):
            return self._ring._domain.matrix(stored, len(stored[0]))
        return stored

    @property
    def _native(self) -> Array:
        return self._ring._domain.dense(self._held)

    @property
    def _data(self) -> Data:
        """Sparse storage or a true NumPy array, for any other code."""
        held = self._held
        return np.asarray(held) if isinstance(held, Packed) else held

    @property
    def _array(self) -> Array:
        return self._ring._domain.dense(self._data)

    def _operand(self, name: str, other: object, ncols: int | None = None) -> Data:
        """Another matrix over this ring or ZZ, or anything that the constructor takes."""
        if not isinstance(other, BaseMatrix) or (other._ring is ZZ and self._ring is not ZZ):
            return matrix_data(name, other, self._ring, ncols)
        check_ring(name, self._ring, other._ring)
        return other._held

    def _among(self, *others: object) -> Any:
        """This matrix over the ring of the first polynomial operand: integers act on every ring.

        With an operand of fractions, it is one of fractions too.
        """
        for other in others:
            if isinstance(other, BaseMatrix) and isinstance(other._ring, FractionField):
                return cast(Any, other)._from(self, None)._among(*others)
        if self._ring is ZZ:
            for other in others:
                if isinstance(other, BaseMatrix) and other._ring is not ZZ:
                    return other._like(other._operand("A", self))
        return self

    def _row(self, name: str, v: object, length: int) -> Array:
        return row_vector(name, v, self._ring, length)

    def _vector(self, entries: Array) -> tuple[Scalar, ...]:
        return tuple(map(self._ring._wrap, entries.ravel().tolist()))

    def _require_square(self, operation: str) -> None:
        m, n = self.shape
        if m != n:
            raise ShapeError(f"{operation}: expected a square matrix, got {m}×{n}")

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[1, 2, 3], [4, 5, 6]]).shape
        (2, 3)
        """
        stored = self._stored
        if isinstance(stored, list):
            return len(stored), len(stored[0])
        return stored.shape[0], stored.shape[1]

    @property
    def ring(self) -> Ring[Scalar]:
        """The ring of the entries.

        >>> from lattice_forms import IntegerMatrix
        >>> print(IntegerMatrix([[1]]).ring)
        ZZ
        """
        return self._ring

    @property
    def T(self) -> Self:
        """The transpose.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[1, 2]]).T
        IntegerMatrix([[1], [2]])
        """
        return self._like(self._held.transpose())

    def tolist(self) -> list[list[Scalar]]:
        """The rows, as new lists.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix.identity(2).tolist()
        [[1, 0], [0, 1]]
        """
        check_shape(*self.shape)
        array, wrap = self._array, self._ring._wrap
        rows: list[list[Scalar]] = array.tolist()
        return [list(map(wrap, row)) for row in rows] if array.dtype == object else rows

    @overload
    def __getitem__(self, key: tuple[SupportsIndex, SupportsIndex]) -> Scalar: ...
    @overload
    def __getitem__(self, key: SupportsIndex) -> tuple[Scalar, ...]: ...
    @overload
    def __getitem__(
        self,
        key: slice
        | list[int]
        | tuple[Positions, Positions | SupportsIndex]
        | tuple[SupportsIndex, Positions],
    ) -> Self: ...
    def __getitem__(self, key: object) -> object:
        """`A[i, j]` is an entry and `A[i]` a row. Slices and lists of indices give a matrix.

        >>> from lattice_forms import IntegerMatrix
        >>> A = IntegerMatrix([[1, 2, 3], [4, 5, 6]])
        >>> A[0, -1], A[1], A[:, [2, 0]]
        (3, (4, 5, 6), IntegerMatrix([[3, 1], [6, 4]]))
        """
        m, n = self.shape
        stored = self._stored
        if not isinstance(key, tuple):
            if is_single(key) and not isinstance(stored, Sparse):
                row = stored[position(key, m, "row")]
                return tuple(row) if isinstance(row, list) else self._vector(row)
            rows = self._like(layout.select(self._held, positions(key, m, "row"), range(n)))
            return self._vector(rows._array) if is_single(key) else rows
        if len(key) != 2:
            raise IndexError(f"expected a row index and a column index, got {len(key)} indices")
        if not (is_single(key[0]) and is_single(key[1])):
            chosen = positions(key[0], m, "row"), positions(key[1], n, "column")
            return self._like(layout.select(self._held, *chosen))
        i, j = position(key[0], m, "row"), position(key[1], n, "column")
        if isinstance(stored, Sparse):
            return self._ring._wrap(stored.get(i, j, self._ring._domain.zero))
        return self._ring._wrap(stored[i][j] if isinstance(stored, list) else stored.item(i, j))

    def __iter__(self) -> Iterator[tuple[Scalar, ...]]:
        return (self[i] for i in range(self.shape[0]))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BaseMatrix):
            return NotImplemented
        if isinstance(self._stored, list) and isinstance(other._stored, list):
            return self._stored == other._stored
        if isinstance(other._ring, FractionField):
            return NotImplemented
        return self._ring == other._ring and layout.equal(self._held, other._held)

    def __hash__(self) -> int:
        # A sum over the nonzero entries, which depends neither on the storage nor on its order.
        stored, wrap = self._stored, self._ring._wrap
        if isinstance(stored, Sparse):
            entries = stored.entries()
        else:
            rows = stored if isinstance(stored, list) else stored.tolist()
            entries = ((i, j, a) for i, row in enumerate(rows) for j, a in enumerate(row) if a)
        return hash((self.shape, sum(hash((i, j, wrap(a))) for i, j, a in entries)))

    def __str__(self) -> str:
        return _printing.matrix_str(self._data, self._ring)

    def __repr__(self) -> str:
        return _printing.matrix_repr(type(self).__name__, self._data, self._ring)

    def __pos__(self) -> Self:
        return self

    def __neg__(self) -> Self:
        data, domain = self._held, self._ring._domain
        if isinstance(data, Sparse):
            return self._like(layout.scale(data, -domain.one, domain))
        sizes.check_copy("-A", data, domain)
        return self._like(-data)

    @overload
    def __add__(self, other: "RationalMatrix") -> "RationalMatrix": ...
    @overload
    def __add__(self, other: "Self | BaseMatrix[int]") -> Self: ...
    @overload
    def __add__(self: "BaseMatrix[int]", other: Poly) -> Poly: ...
    def __add__(self, other: object) -> object:
        if not isinstance(other, BaseMatrix):
            return NotImplemented
        return self._among(other)._plus("+", other)

    @overload
    def __sub__(self, other: "RationalMatrix") -> "RationalMatrix": ...
    @overload
    def __sub__(self, other: "Self | BaseMatrix[int]") -> Self: ...
    @overload
    def __sub__(self: "BaseMatrix[int]", other: Poly) -> Poly: ...
    def __sub__(self, other: object) -> object:
        if not isinstance(other, BaseMatrix):
            return NotImplemented
        return self._among(other)._plus("-", -other)

    def _plus(self, symbol: str, other: Self) -> Self:
        data = self._operand(f"A {symbol} B", other)
        if data.shape != self.shape:
            raise ShapeError(
                f"A {symbol} B: expected equal shapes, "
                f"got {shape_text(self.shape)} and {shape_text(data.shape)}"
            )
        return self._like(self._sum(data))

    def _sum(self, other: Data) -> Data:
        return layout.add(self._held, other, self._ring._domain)

    def _product(self, left: Data, right: Data) -> Data:
        return layout.multiply(left, right, self._ring._domain)

    @overload
    def __mul__(self, scalar: RationalFunction) -> "RationalMatrix": ...
    @overload
    def __mul__(self, scalar: object) -> Self: ...
    def __mul__(self, scalar: object) -> object:
        if isinstance(scalar, RationalFunction):
            return (self / 1) * scalar
        if isinstance(scalar, BaseMatrix) or has_base(scalar, "MatrixBase", "Matrix"):
            raise RingError("A * c: expected a scalar, got a matrix; the matrix product is A @ B")
        factor = ingest.scalar(scalar, self._ring)
        return self._like(layout.scale(self._held, factor, self._ring._domain))

    __rmul__ = __mul__

    def __truediv__(self, scalar: object) -> "RationalMatrix":
        """This matrix over a nonzero scalar, as a `RationalMatrix`.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[1, 2]]) / 4
        RationalMatrix([['1/4', '1/2']])
        """
        from lattice_forms.rational_matrix import RationalMatrix

        return RationalMatrix(self) / scalar

    @overload
    def __matmul__(self, other: "RationalMatrix") -> "RationalMatrix": ...  # type: ignore[overload-overlap]
    @overload
    def __matmul__(self, other: "Self | BaseMatrix[int] | NestedRows") -> Self: ...  # type: ignore[overload-overlap]
    @overload
    def __matmul__(self: "BaseMatrix[int]", other: Poly) -> Poly: ...  # type: ignore[overload-overlap]
    @overload
    def __matmul__(self, other: Vector) -> tuple[Scalar, ...]: ...
    def __matmul__(self, other: object) -> object:
        """The product with a matrix, or with a vector on either side.

        >>> from lattice_forms import IntegerMatrix
        >>> A = IntegerMatrix([[1, 2], [3, 4]])
        >>> A @ A, A @ (1, 1), (1, 1) @ A
        (IntegerMatrix([[7, 10], [15, 22]]), (3, 7), (4, 6))
        """
        rows, factor = self._stored, other._stored if isinstance(other, BaseMatrix) else None
        if isinstance(rows, list) and isinstance(factor, list) and len(rows[0]) == len(factor):
            columns = list(zip(*factor, strict=True))
            return self._like([[sum(map(operator.mul, r, c)) for c in columns] for r in rows])
        if not self._is_vector(other):
            A = self._among(other)
            return A._times(A._held, A._operand("A @ B", other))
        column = self._row("A @ v", other, self.shape[1]).T
        return self._vector(self._times(self._held, column)._array)

    @overload
    def __rmatmul__(self, other: NestedRows) -> Self: ...  # type: ignore[overload-overlap]
    @overload
    def __rmatmul__(self, other: Vector) -> tuple[Scalar, ...]: ...
    def __rmatmul__(self, other: object) -> object:
        if not self._is_vector(other):
            return self._times(self._operand("B @ A", other), self._held)
        row = self._row("v @ A", other, self.shape[0])
        return self._vector(self._times(row, self._held)._array)

    @staticmethod
    def _is_vector(source: object) -> bool:
        return not isinstance(source, BaseMatrix) and ingest.is_vector(source)

    def _times(self, left: Data, right: Data) -> Self:
        if left.shape[1] != right.shape[0]:
            raise ShapeError(
                "A @ B: expected as many columns in A as rows in B, "
                f"got {shape_text(left.shape)} and {shape_text(right.shape)}"
            )
        return self._like(self._product(left, right))

    @overload
    def vstack(self, *others: "Self | BaseMatrix[int] | NestedRows") -> Self: ...
    @overload
    def vstack(self: "BaseMatrix[int]", *others: "Poly | BaseMatrix[int] | NestedRows") -> Poly: ...
    def vstack(self, *others: object) -> object:
        """This matrix with the others below it.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[1, 2]]).vstack(IntegerMatrix([[3, 4]]))
        IntegerMatrix([[1, 2], [3, 4]])
        """
        _check_first("vstack", self)
        A = self._among(*others)
        return A._like(layout.vstack(A._blocks("vstack", others, axis=1)))

    @overload
    def hstack(self, *others: "Self | BaseMatrix[int] | NestedRows") -> Self: ...
    @overload
    def hstack(self: "BaseMatrix[int]", *others: "Poly | BaseMatrix[int] | NestedRows") -> Poly: ...
    def hstack(self, *others: object) -> object:
        """This matrix with the others to its right.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[1, 2]]).hstack(IntegerMatrix([[3, 4]]))
        IntegerMatrix([[1, 2, 3, 4]])
        """
        _check_first("hstack", self)
        A = self._among(*others)
        return A._like(layout.hstack(A._blocks("hstack", others, axis=0)))

    def _blocks(self, operation: str, others: Iterable[object], axis: int) -> list[Data]:
        """This matrix and others, which must have the same size along the axis."""
        blocks, size = [self._held], self.shape[axis]
        for place, other in enumerate(others, start=1):
            name = f"{operation}, argument {place}"
            block = self._operand(name, other, size if axis else None)
            if block.shape[axis] != size:
                raise ShapeError(
                    f"{name}: expected {size} {('rows', 'columns')[axis]}, "
                    f"got a {shape_text(block.shape)} matrix"
                )
            blocks.append(block)
        return blocks

    def to_numpy(self) -> NDArray[Any]:
        """A new array: int64 if every entry fits, else of objects.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[1, 2]]).to_numpy().dtype, IntegerMatrix([[2**70]]).to_numpy().dtype
        (dtype('int64'), dtype('O'))
        """
        return export.to_numpy(self._data, self._ring)

    def to_sympy(self) -> "sympy.MatrixBase":
        """The SymPy matrix with these entries.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[1, 2]]).to_sympy()
        Matrix([[1, 2]])
        """
        return export.to_sympy(self._data, self._ring)

    def to_domain_matrix(self) -> "DomainMatrix":
        """SymPy's `DomainMatrix` with these entries, which keeps the ring.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[1, 2]]).to_domain_matrix().domain
        ZZ
        """
        return export.to_domain_matrix(self._data, self._ring)

    def to_sage(self) -> Any:
        """The Sage matrix with these entries.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[1, 2]]).to_sage()  # doctest: +SKIP
        [1 2]
        """
        return export.to_sage(self._data, self._ring)

    def write(self, path: str | os.PathLike[str], *, format: str | None = None) -> None:
        """Replace a file with this matrix, in the format that its suffix names.

        >>> import pathlib, tempfile
        >>> from lattice_forms import IntegerMatrix
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     IntegerMatrix([[1, 2]]).write(pathlib.Path(folder, "A.csv"))
        ...     IntegerMatrix.read(pathlib.Path(folder, "A.csv"))
        IntegerMatrix([[1, 2]])
        """
        files.write(path, self._data, self._ring, format)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return export.as_array(self._data, self._ring, dtype, copy)

    # A pickle so names nothing but the class, and holds only plain data.
    def __getstate__(self) -> dict[str, Any]:
        return stored.dump(self._data, self._ring)

    def __setstate__(self, record: dict[str, Any]) -> None:
        data, self._ring = stored.load(record)
        self._stored = self._ring._domain.stored(data)

    def _sympy_(self) -> Any:
        return self.to_sympy().as_immutable()

    def _matrix_(self, ring: Any = None) -> Any:
        """What Sage's `matrix(A)` calls."""
        matrix = self.to_sage()
        return matrix if ring is None else matrix.change_ring(ring)

    def _latex_(self) -> str:
        return _latex.matrix(self._data, self._ring)

    def _repr_latex_(self) -> str:
        return f"${self._latex_()}$"

    def _latex(self, printer: Any) -> str:
        """What `sympy.latex` calls: every entry, in the printer's own style."""
        return str(printer._print(self.to_sympy()))

    def _pretty(self, printer: Any) -> Any:
        return printer._print(self.to_sympy())

    if not TYPE_CHECKING:  # or else every name would pass the type checker

        def __getattr__(self, name):
            raise missing(self, name, _habits.MATRIX)


def _check_first(operation: str, first: object) -> None:
    """NumPy's habit gives `IntegerMatrix.vstack([A, B])`."""
    if not isinstance(first, BaseMatrix):
        raise ArgumentError(
            f"{operation}: expected matrices as separate arguments, got a {type(first).__name__}"
        )
