"""A matrix of fractions as a value: construction, arithmetic and text."""

import os
from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self, SupportsIndex, TypeAlias, Unpack, cast, overload

from lattice_forms._core.messages import located
from lattice_forms._core.options import check_length, check_size
from lattice_forms._core.packages import has_base
from lattice_forms._engines.euclidean import fraction_algebra
from lattice_forms._engines.euclidean.fractions import Fractions, Ratio, ratio
from lattice_forms._formats import files, reading, stored
from lattice_forms._formats.options import ReadOptions
from lattice_forms._interop import ingest
from lattice_forms._interop.floats import Rule
from lattice_forms._interop.fractions_input import as_fractions, fraction, fraction_data
from lattice_forms._interop.inference import ring_under_fractions
from lattice_forms._interop.sources import entries_of, is_sequence
from lattice_forms.errors import (
    LatticeFormsError,
    RingError,
    ShapeError,
    ZeroDenominatorError,
)
from lattice_forms.integer_matrix import IntegerMatrix
from lattice_forms.matrix import Matrix
from lattice_forms.matrix._arguments import NestedRows, Vector
from lattice_forms.matrix.base import BaseMatrix
from lattice_forms.poly_matrix import PolyMatrix
from lattice_forms.rings import QQ, ZZ, Field, Polynomial, PolynomialRing, RationalFunction, Ring
from lattice_forms.rings._fraction_field import FractionField
from lattice_forms.rings.numbers import count, describe
from lattice_forms.rings.parsing import as_ring, under_fractions
from lattice_forms.rings.rational_function import substituted

Entry: TypeAlias = Fraction | RationalFunction
RingLike: TypeAlias = Ring[Any] | Field | str


def base_ring(ring: object) -> Ring[Any] | None:
    return None if ring is None else as_ring(under_fractions(ring))


def require_functions(operation: str, ring: Ring[Any] | None) -> PolynomialRing:
    if not isinstance(ring, PolynomialRing):
        raise RingError(
            f"{operation}: expected a matrix of functions, got one over QQ; "
            "give it a ring such as 'QQ(s)'"
        )
    return ring


def fraction_operand(
    name: str, other: object, ring: Ring[Any], ncols: int | None = None
) -> Fractions:
    is_empty = isinstance(other, list | tuple) and not other
    try:
        if isinstance(other, BaseRationalMatrix) and other.ring is ZZ:
            other = other._as_functions(ring)
        return fraction_data(other, ring, ncols if is_empty else None)[0]
    except LatticeFormsError as error:
        raise located(error, name) from None


def fraction_row(name: str, v: Any, ring: Ring[Any], length: int) -> Fractions:
    if isinstance(v, BaseMatrix) and 1 in v.shape:
        row = fraction_operand(name, v if v.shape[0] == 1 else v.T, ring)
    elif ingest.is_vector(v) or (has_base(v, "MatrixBase") and 1 in v.shape):
        row = fraction_operand(name, [entries_of(v)], ring)
    else:
        raise ShapeError(f"{name}: expected a flat sequence of entries, got {describe(v)}")
    if (found := row.shape[1]) != length:
        raise ShapeError(f"{name}: expected a vector of length {length}, got length {found}")
    return row


class BaseRationalMatrix(BaseMatrix[Entry]):
    __slots__ = ()

    _ring: FractionField

    @classmethod
    def _of(cls, data: Any, ring: Ring[Any]) -> Self:
        """From storage over the ring or its fractions, and either of those."""
        field = ring if isinstance(ring, FractionField) else FractionField(ring)
        return cls._new(cast(Any, as_fractions(data, field.base)), field)

    @classmethod
    def _from(cls, source: object, ring: object, ncols: object = None, floats: Rule = None) -> Self:
        return cls._of(*fraction_data(source, base_ring(ring), ncols, floats))

    @property
    def _fractions(self) -> Fractions:
        return cast(Fractions, self._stored)

    def _with(self, data: Any) -> Self:
        return self._of(data, self._ring)

    def _whole(self, data: Any) -> Matrix[Any]:
        """A matrix over the ring."""
        ring = self._ring.base
        if isinstance(ring, PolynomialRing):
            return PolyMatrix._new(ring._domain.stored(data), ring)
        return IntegerMatrix._new(data, ring)

    @classmethod
    def identity(cls, n: SupportsIndex, ring: RingLike = ZZ) -> Self:
        """The n×n identity matrix.

        >>> from lattice_forms import RationalMatrix
        >>> RationalMatrix.identity(1, "QQ(s)")
        RationalMatrix([['1']], QQ['s'])
        """
        base = base_ring(ring) or ZZ
        return cls._of(base._domain.identity(count("n", n)), base)

    @classmethod
    def zeros(
        cls, nrows: SupportsIndex, ncols: SupportsIndex | None = None, ring: RingLike = ZZ
    ) -> Self:
        """The zero matrix, square if `ncols` is left out.

        >>> from lattice_forms import RationalMatrix
        >>> RationalMatrix.zeros(1, 2)
        RationalMatrix([[0, 0]])
        """
        base = base_ring(ring) or ZZ
        if isinstance(base, PolynomialRing):
            return cls._from(PolyMatrix.zeros(nrows, ncols, base), None)
        return cls._from(IntegerMatrix.zeros(nrows, ncols), None)

    @classmethod
    def diagonal(cls, entries: Iterable[object], ring: RingLike | None = None) -> Self:
        """The square matrix with this diagonal.

        >>> from lattice_forms import RationalMatrix
        >>> RationalMatrix.diagonal(["1/2", 3])
        RationalMatrix([['1/2', 0], [0, 3]])
        """
        if not is_sequence(entries):
            raise ShapeError(f"entries: expected a sequence, got {describe(entries)}")
        check_length("entries", entries)
        row = cls._from([entries_of(entries)], ring)
        return row._with_diagonal(row._fractions.tolist()[0], (row.shape[1], row.shape[1]))

    def _with_diagonal(self, entries: list[Ratio], shape: tuple[int, int]) -> Self:
        check_size(*shape)
        domain = self._ring._domain
        ratios = [Ratio(domain.zero, domain.one)] * (shape[0] * shape[1])
        for k, entry in enumerate(entries):
            ratios[k * (shape[1] + 1)] = entry
        return self._with(Fractions.of(ratios, shape, domain))

    @classmethod
    def parse(cls, text: str, ring: RingLike | None = None, **options: Unpack[ReadOptions]) -> Self:
        """The matrix that another system printed. The manual lists the formats and options.

        >>> from lattice_forms import RationalMatrix
        >>> RationalMatrix.parse("[1/s, 1; 0, s/(s + 1)]")
        RationalMatrix([['1/s', '1'], ['0', 's/(s + 1)']], QQ['s'])
        """
        return cls._of(*reading.parse(text, base_ring(ring), options, fractions=True))

    @classmethod
    def parse_all(
        cls, text: str, ring: RingLike | None = None, **options: Unpack[ReadOptions]
    ) -> tuple[Self, ...]:
        """Every matrix in the text. A constant one takes the variable of the others.

        >>> from lattice_forms import RationalMatrix
        >>> RationalMatrix.parse_all("A = [1/2 1]\\nB = [3 4]")
        (RationalMatrix([['1/2', 1]]), RationalMatrix([[3, 4]]))
        """
        matrices = reading.parse_all(text, base_ring(ring), options, fractions=True)
        return tuple(cls._of(*found) for found in matrices)

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        ring: RingLike | None = None,
        **options: Unpack[ReadOptions],
    ) -> Self:
        """The matrix in a file: any text of `parse`, CSV or JSON.

        >>> import pathlib, tempfile
        >>> from lattice_forms import RationalMatrix
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     RationalMatrix([["1/s"]], "GF(3)[s]").write(path := pathlib.Path(folder, "G.csv"))
        ...     RationalMatrix.read(path)
        RationalMatrix([['1/s']], GF(3)['s'])
        """
        return cls._of(*files.read(path, base_ring(ring), options, fractions=True))

    @property
    def ring(self) -> Ring[Any]:
        """The ring R, of whose field of fractions the entries are: ZZ or F[x].

        >>> from lattice_forms import RationalMatrix
        >>> RationalMatrix([["1/2"]]).ring, RationalMatrix([["1/s"]]).ring
        (ZZ, QQ['s'])
        """
        return self._ring.base

    @property
    def numerator(self) -> IntegerMatrix | PolyMatrix:
        """This matrix times its `denominator`.

        >>> from lattice_forms import RationalMatrix
        >>> RationalMatrix([["1/2", "2/3"]]).numerator
        IntegerMatrix([[3, 4]])
        """
        return cast(IntegerMatrix | PolyMatrix, self._whole(self._fractions.common[0]))

    @property
    def denominator(self) -> int | Polynomial:
        """The least common denominator of the entries: positive, or monic.

        >>> from lattice_forms import RationalMatrix
        >>> RationalMatrix([["1/2", "2/3"]]).denominator
        6
        """
        found: int | Polynomial = self._ring.base._wrap(self._fractions.denominator)
        return found

    def __call__(self, point: object) -> Self:
        """The constant matrix of values at an element of the field; or the composition.

        >>> from lattice_forms import RationalMatrix
        >>> G = RationalMatrix([["1/(s + 1)"]])
        >>> G(1), G("1/s")
        (RationalMatrix([['1/2']], QQ['s']), RationalMatrix([['s/(s + 1)']], QQ['s']))
        """
        ring = require_functions("G(x)", self.ring)
        inner = fraction(point, self._ring)
        values = [substituted(f, inner, ring) for f in self._fractions.ravel().tolist()]
        return self._with(Fractions.of(values, self.shape, ring._domain))

    def _among(self, *others: object) -> Self:
        """This matrix over the functions of the first operand that has any."""
        if self.ring is ZZ:
            for other in others:
                if isinstance(other, BaseMatrix) and other.ring is not ZZ:
                    return self._as_functions(other.ring)
        return self

    def _as_functions(self, ring: Ring[Any]) -> Self:
        """Integers act on every ring, but a matrix over QQ only in characteristic zero."""
        if isinstance(ring, PolynomialRing) and ring.field != QQ and self.denominator != 1:
            raise RingError(
                f"expected matrices over one field, got QQ and {ring.field}; "
                "RationalMatrix(A, ring) converts"
            )
        return self._from(self, ring)

    def _operand(self, name: str, other: object, ncols: int | None = None) -> Any:
        return fraction_operand(name, other, self.ring, ncols)

    def _row(self, name: str, v: Any, length: int) -> Any:
        return fraction_row(name, v, self.ring, length)

    def _sum(self, other: Any) -> Any:
        return fraction_algebra.add(self._fractions, other)

    def _product(self, left: Any, right: Any) -> Any:
        return fraction_algebra.multiply(left, right)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BaseMatrix):
            return NotImplemented
        if (self.ring, self.shape) != (other.ring, other.shape):
            return False
        return self._fractions.equals(as_fractions(other._data, other.ring))

    __hash__ = BaseMatrix.__hash__

    def __neg__(self) -> Self:
        held = self._fractions
        return self._with(Fractions(-held.top, held.bottom, held.domain))

    def _scalar(self, name: str, value: object) -> tuple[Self, Ratio]:
        """This matrix in the field that also holds the value, and the value."""
        if isinstance(value, BaseMatrix) or has_base(value, "MatrixBase", "Matrix"):
            advice = "the matrix product is A @ B" if "*" in name else "use A @ B.inverse()"
            raise RingError(f"{name}: expected a scalar, got a matrix; {advice}")
        try:
            ring = ring_under_fractions(None, [(0, 0, value)], None) if self.ring is ZZ else ZZ
            A = self if ring is ZZ else self._as_functions(ring)
            return A, fraction(value, A._ring)
        except LatticeFormsError as error:
            raise type(error)(f"{name}: {str(error).removeprefix('entry (0, 0): ')}") from None

    def __mul__(self, scalar: object) -> Self:  # type: ignore[override]
        A, c = self._scalar("A * c", scalar)
        return A._with(fraction_algebra.scale(A._fractions, c))

    __rmul__ = __mul__  # type: ignore[assignment]

    def __truediv__(self, scalar: object) -> Self:  # type: ignore[override]
        A, d = self._scalar("A / d", scalar)
        if not d:
            raise ZeroDenominatorError("A / d: expected a nonzero denominator, got zero")
        inverse = ratio(d.bottom, d.top, A._ring._domain)
        return A._with(fraction_algebra.scale(A._fractions, inverse))

    def __setstate__(self, record: dict[str, Any]) -> None:
        self._stored, self._ring = cast(Any, stored.load(record))

    if TYPE_CHECKING:  # With any matrix of the library, the result is one of fractions.

        def __add__(self, other: BaseMatrix[Any]) -> Self: ...  # type: ignore[override]
        def __sub__(self, other: BaseMatrix[Any]) -> Self: ...  # type: ignore[override]
        def vstack(self, *others: BaseMatrix[Any] | NestedRows) -> Self: ...
        def hstack(self, *others: BaseMatrix[Any] | NestedRows) -> Self: ...

        @overload  # type: ignore[override,no-overload-impl]
        def __matmul__(self, other: BaseMatrix[Any] | NestedRows) -> Self: ...  # type: ignore[overload-overlap]
        @overload
        def __matmul__(self, other: Vector) -> tuple[Entry, ...]: ...
