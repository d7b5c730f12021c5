"""Lattices: the submodules of Rⁿ."""

import math
from collections.abc import Iterator, Sequence
from typing import (
    TYPE_CHECKING,
    Any,
    ClassVar,
    Generic,
    Self,
    SupportsIndex,
    TypeVar,
    cast,
    overload,
)

from numpy.typing import NDArray

from lattice_forms._core.habits import missing
from lattice_forms._core.storage import Array, Data, Element, Sparse
from lattice_forms._engines.euclidean import divisors, layout
from lattice_forms._engines.integer import enumeration
from lattice_forms._engines.sparse.cores import with_sparse_multiples
from lattice_forms._engines.sparse.division import divide
from lattice_forms._interop import export
from lattice_forms.errors import ArgumentError, NoSolutionError, RingError, ShapeError
from lattice_forms.integer_matrix import IntegerMatrix
from lattice_forms.matrix import Matrix, _habits, _latex
from lattice_forms.matrix._arguments import Vector, check_ring, row_vector
from lattice_forms.matrix._modulo import Modulus, modulo
from lattice_forms.matrix._printing import is_abridged
from lattice_forms.matrix.base import BaseMatrix
from lattice_forms.poly_matrix import PolyMatrix
from lattice_forms.rational_matrix import RationalMatrix
from lattice_forms.rational_matrix.base import fraction_row
from lattice_forms.rings import Polynomial
from lattice_forms.rings.base import Ring, Scalar

if TYPE_CHECKING:
    from lattice_forms.fractional_lattice import FractionalLattice
    from lattice_forms.module import Module

__all__ = ["Lattice"]

M_co = TypeVar("M_co", bound=Matrix[Any], covariant=True)

_DENSE_ORDER = 1000


class _Display:
    """What every kind of lattice shows of itself."""

    __slots__ = ()

    _NAME: ClassVar[str]

    def _shown(self) -> BaseMatrix[Any]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"{self._NAME}({self._shown()!r})".replace("\n", "\n " + " " * len(self._NAME))

    def _latex(self, printer: object = None) -> str:
        """What `sympy.latex` calls."""
        shown = self._shown()
        return _latex.lattice(shown._data, shown._ring)

    def _repr_latex_(self) -> str:
        return f"${self._latex()}$"

    if not TYPE_CHECKING:  # or else every name would pass the type checker

        def __getattr__(self, name):
            raise missing(self, name, _habits.LATTICE)


class Lattice(_Display, Generic[M_co]):
    """The submodule of Rⁿ that the rows of a matrix generate, for R = ZZ or F[x].

    `==` and `<=` compare lattices, `+` and `&` give their sum and their meet, `/` gives the
    quotient as a `Module`, and `in` tests a vector.

    >>> from lattice_forms import Lattice
    >>> L, M = Lattice([[2, 0], [0, 2]]), Lattice([[3, 3]])
    >>> L + M, L & M, (4, 2) in L
    (Lattice(IntegerMatrix([[1, 1], [0, 2]])), Lattice(IntegerMatrix([[6, 6]])), True)
    >>> print((L + M) / L)
    Z/2
    """

    __slots__ = ("_basis", "_given", "_modulus", "_rank")
    _NAME = "Lattice"

    _given: M_co
    # If not None, the rows given are a Howell form, and the lattice also holds modulus·Rⁿ.
    _modulus: Element
    _basis: M_co | None
    _rank: int | None

    @overload
    def __init__(self, generators: M_co) -> None: ...
    @overload
    def __init__(
        self: "Lattice[IntegerMatrix]", generators: Sequence[Sequence[SupportsIndex]] | NDArray[Any]
    ) -> None: ...
    @overload
    def __init__(
        self: "Lattice[PolyMatrix]", generators: Sequence[Sequence[Polynomial | str | int]]
    ) -> None: ...
    @overload
    def __init__(self: "Lattice[Matrix[Any]]", generators: object) -> None: ...
    def __init__(self: "Lattice[Any]", generators: object) -> None:
        self._given, self._basis, self._rank = as_matrix(generators), None, None
        self._modulus = None

    @classmethod
    def _new(cls, generators: Any, canonical: bool, modulus: Element = None) -> "Lattice[Any]":
        lattice = object.__new__(cls)
        lattice._given, lattice._modulus = generators, modulus
        lattice._rank = None if modulus is None else generators.shape[1]
        lattice._basis = generators if canonical else None
        return lattice

    @property
    def basis(self) -> M_co:
        """The canonical basis, a vector in each row: in Hermite form over ZZ, else in Popov form.

        >>> Lattice([[2, 4], [3, 5], [5, 9]]).basis
        IntegerMatrix([[1, 1], [0, 2]])
        """
        if self._basis is None:
            rows = self._generators
            is_canonical = self._modulus is not None and isinstance(rows, IntegerMatrix)
            self._basis = (
                rows if is_canonical else rows._like(rows._backend.stored_basis(rows._held))
            )
        return self._basis

    @property
    def _generators(self) -> M_co:
        """With a modulus: the Hermite form, which is sparse where it would be vast."""
        given, N = self._given, self._modulus
        if N is None:
            return given
        if self._basis is not None:
            return self._basis
        m, n = given.shape
        if isinstance(H := given._data, Sparse) or n > _DENSE_ORDER + 8 * m:
            return given._like(with_sparse_multiples(layout.as_sparse(H), N, given._ring._domain))
        return given._like(layout.with_multiples(given._array, N, given._ring._domain))

    def howell_basis(self, modulus: Modulus) -> M_co:
        """The Howell form of `basis`, which is not built for this.

        >>> Lattice([[2, 4], [0, 6]]).howell_basis(4)
        IntegerMatrix([[2, 0], [0, 2]])
        """
        given, own = self._given, self._modulus
        if own is None:
            return self._spanning.howell_form(modulus)
        wanted, n = modulo(modulus, given._ring).modulus, given.shape[1]
        if wanted == own:
            return given
        multiples = layout.multiples(own % wanted, n, given._ring._domain)
        rows = layout.vstack([given._data, multiples]) if own % wanted else given._data
        return given._like(rows).howell_form(modulus)

    @property
    def _spanning(self) -> M_co:
        """Generators that cost nothing. They are usually smaller than the canonical basis."""
        generators = self._generators
        many = self._basis is not None and generators.shape[0] > 2 * self._basis.shape[0]
        return self.basis if many else generators

    @property
    def ring(self: "Lattice[Matrix[Scalar]]") -> Ring[Scalar]:
        """The ring R.

        >>> print(Lattice([["x", 1]]).ring)
        QQ[x]
        """
        return self._given.ring

    @property
    def rank(self) -> int:
        """The number of vectors in a basis.

        >>> Lattice([[1, 2, 3], [2, 4, 6]]).rank
        1
        """
        if self._rank is None:
            self._rank = self._generators.rank() if self._basis is None else self._basis.shape[0]
        return self._rank

    @property
    def ambient_dimension(self) -> int:
        """The n of Rⁿ.

        >>> Lattice([[1, 2, 3]]).ambient_dimension
        3
        """
        return self._given.shape[1]

    def _divide(self, v: object) -> tuple[Array, Array]:
        row, dense = row_vector("v", v, self._given.ring, self.ambient_dimension), self._dense
        quotient, remainder = self._divide_rows(row)
        return dense(quotient), dense(remainder)

    def _dense(self, A: Data) -> Array:
        return self._given._ring._domain.dense(A)

    def _divide_rows(self, V: Data) -> tuple[Data, Data]:
        basis, backend = self.basis._data, self._given._backend
        if isinstance(basis, Sparse):
            return divide(V, basis, backend.domain)
        return backend.divide(self._dense(V), basis)

    def __contains__(self, v: Vector) -> bool:
        if self._basis is None and self._modulus is not None:
            H = self._given
            row = H._like(row_vector("v", v, H.ring, self.ambient_dimension))
            return bool(H.vstack(row).howell_form(H._ring._wrap(self._modulus)) == H)
        return layout.is_zero(self._divide(v)[1])

    def coordinates(self: "Lattice[Matrix[Scalar]]", v: Vector) -> tuple[Scalar, ...]:
        """The c with `c @ basis == v`. Outside the lattice, `NoSolutionError`.

        >>> Lattice([[1, 1], [0, 2]]).coordinates([3, 7])
        (3, 2)
        """
        basis = self.basis
        row = row_vector("v", v, basis.ring, self.ambient_dimension)
        quotient, remainder = self._divide_rows(row)
        if layout.is_zero(remainder):
            return basis._vector(self._dense(quotient))
        try:
            return basis.solve(basis._vector(row), side="left")
        except NoSolutionError as error:
            message = "v: expected a vector of the lattice, got one outside it"
            raise NoSolutionError(message, error.certificate) from None

    def reduce(self: "Lattice[Matrix[Scalar]]", v: Vector) -> tuple[Scalar, ...]:
        """The canonical representative of v + L.

        >>> Lattice([[1, 1], [0, 2]]).reduce([3, 8])
        (0, 1)
        """
        return self._given._vector(self._divide(v)[1])

    def _check_ambient(self, name: str, other: object) -> None:
        if not isinstance(other, Lattice):
            raise ArgumentError(f"{name}: expected a Lattice, got {type(other).__name__}")
        check_ring(name, self._given.ring, other._given.ring)
        if other.ambient_dimension != self.ambient_dimension:
            raise ShapeError(
                f"{name}: expected lattices in the same ambient space, "
                f"got dimensions {self.ambient_dimension} and {other.ambient_dimension}"
            )

    def _coordinates_in(self, other: "Lattice[Any]") -> Data | None:
        quotients, remainders = other._divide_rows(self._spanning._data)
        return quotients if layout.is_zero(remainders) else None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Lattice):
            return NotImplemented
        mine, theirs = self._generators, other._generators
        if mine.ring != theirs.ring or mine.shape[1] != theirs.shape[1]:
            return False
        return bool(mine == theirs or self.basis == other.basis)

    def __hash__(self) -> int:
        return hash(self.basis)

    def __le__(self, other: Self) -> bool:
        if not isinstance(other, Lattice):
            return NotImplemented
        self._check_ambient("comparison", other)
        return self._coordinates_in(other) is not None

    def __lt__(self, other: Self) -> bool:
        if not isinstance(other, Lattice):
            return NotImplemented
        return self <= other and self != other

    def __add__(self, other: Self) -> "Lattice[M_co]":
        if not isinstance(other, Lattice):
            return NotImplemented
        self._check_ambient("L + M", other)
        mine = self._spanning
        return mine._like(mine._stacked("L + M", other._spanning)).row_lattice()

    def __and__(self, other: Self) -> "Lattice[M_co]":
        if not isinstance(other, Lattice):
            return NotImplemented
        self._check_ambient("L & M", other)
        mine = self._spanning
        meet = divisors.intersection(mine._data, other._spanning._data, mine._backend)
        return mine._like(meet).row_lattice()

    def __truediv__(self, other: Self) -> "Module[M_co]":
        from lattice_forms.module import Module

        if not isinstance(other, Lattice):
            return NotImplemented
        self._check_ambient("L / M", other)
        if other._coordinates_in(self) is None:
            raise ArgumentError("L / M: expected a sublattice M of L, got one that is not within L")
        return Module(other._spanning).submodule(self.basis)

    def index_in(
        self: "Lattice[Matrix[Scalar]]", other: "Lattice[Matrix[Scalar]] | FractionalLattice"
    ) -> Scalar:
        """The index in a larger lattice: the `order` of the quotient, so 0 if the ranks differ.

        >>> Lattice([[2, 0], [0, 6]]).index_in(Lattice([[1, 1], [0, 2]]))
        6
        """
        from lattice_forms.fractional_lattice import FractionalLattice

        if isinstance(other, FractionalLattice):
            return cast(Scalar, FractionalLattice(self).index_in(other))
        self._check_ambient("index_in", other)
        coordinates = self._coordinates_in(other)
        if coordinates is None:
            raise ArgumentError("index_in: expected a lattice that contains this one, got another")
        ring, backend = self.ring, self._generators._backend
        if coordinates.shape[0] == coordinates.shape[1]:
            det = backend.det(coordinates)
            return ring._wrap(det * backend.domain.normalizer(det))
        H = backend.hermite(coordinates)
        if len(H) < other.rank:
            return ring._wrap(backend.domain.zero)
        return ring._wrap(math.prod(H.diagonal().tolist(), start=backend.domain.one))

    def saturation(self) -> "Lattice[M_co]":
        """All vectors of Rⁿ that have a nonzero multiple in this lattice.

        >>> Lattice([[2, 4]]).saturation()
        Lattice(IntegerMatrix([[1, 2]]))
        """
        return self._spanning.saturation()._lattice(canonical=True)

    def is_saturated(self) -> bool:
        """Whether this lattice is its own saturation, and so a direct summand of Rⁿ.

        >>> Lattice([[2, 3]]).is_saturated(), Lattice([[2, 4]]).is_saturated()
        (True, False)
        """
        backend = self._generators._backend
        factors = backend.invariant_factors(self._spanning._data)
        return all(map(backend.domain.is_unit, factors))

    def orthogonal_complement(self) -> "Lattice[M_co]":
        """All vectors of Rⁿ whose dot product with every vector of this lattice is zero.

        >>> Lattice([[2, 4]]).orthogonal_complement()
        Lattice(IntegerMatrix([[2, -1]]))
        """
        return self._spanning.kernel()

    def dual(self) -> "FractionalLattice":
        """The v in this lattice's span whose dot products with all its vectors are in R.

        >>> Lattice([[1, 1], [0, 2]]).dual().basis
        RationalMatrix([['1/2', '1/2'], [0, 1]])
        """
        from lattice_forms.fractional_lattice import FractionalLattice

        return FractionalLattice(self).dual()

    @property
    def _independent(self) -> M_co:
        """A basis: the generators, if they are one."""
        return self._generators if self._generators.shape[0] == self.rank else self.basis

    def _require_integers(self, operation: str) -> None:
        if not isinstance(self._given, IntegerMatrix):
            found = self._given.ring
            raise RingError(f"{operation}: expected a lattice over ZZ, got one over {found}")

    def reduced_basis(self: "Lattice[IntegerMatrix]") -> IntegerMatrix:
        """An LLL-reduced basis, over ZZ.

        >>> shortest = Lattice([[1, 100], [0, 101]]).reduced_basis()[0]
        >>> shortest in [(1, -1), (-1, 1)]
        True
        """
        self._require_integers("reduced_basis")
        return self._independent.lll()

    def shortest_vector(self: "Lattice[IntegerMatrix]") -> tuple[int, ...]:
        """A nonzero vector of least Euclidean length, over ZZ. The time is exponential in the rank.

        >>> Lattice([[1, 100], [0, 101]]).shortest_vector()
        (1, -1)
        """
        self._require_integers("shortest_vector")
        if not self.rank:
            raise ArgumentError(
                "shortest_vector: expected a lattice with a nonzero vector, got the zero lattice"
            )
        return self._given._vector(enumeration.shortest(self.reduced_basis()._array))

    def closest_vector(self: "Lattice[IntegerMatrix]", target: Vector) -> tuple[int, ...]:
        """A vector at the least Euclidean distance from a rational target, over ZZ.

        >>> Lattice([[2, 0], [1, 2]]).closest_vector(["5/2", "3/2"])
        (3, 2)
        """
        self._require_integers("closest_vector")
        row, d = fraction_row("target", target, self.ring, self.ambient_dimension).common
        return self._given._vector(enumeration.closest(self.reduced_basis()._array, row, d))

    def gram_matrix(self: "Lattice[IntegerMatrix]") -> IntegerMatrix:
        """The dot products of the vectors of `basis`, over ZZ.

        >>> Lattice([[1, 1], [0, 2]]).gram_matrix()
        IntegerMatrix([[2, 2], [2, 4]])
        """
        self._require_integers("gram_matrix")
        return self.basis @ self.basis.T

    def to_sage(self) -> Any:
        """The same submodule of Rⁿ in Sage.

        >>> Lattice([[2, 4]]).to_sage().rank()  # doctest: +SKIP
        1
        """
        return export.lattice_to_sage(self.basis._data, self.basis._ring)

    def __reduce__(self) -> tuple[Any, ...]:
        return Lattice, (self._generators,)

    def _shown(self) -> M_co:
        # Printing must not start a long computation.
        generators = self._generators
        return generators if is_abridged(generators.shape) else self.basis


def as_matrix(source: Any) -> Matrix[Any]:
    """A matrix as it is; rows over ZZ, unless some entry is a polynomial."""
    if isinstance(source, Matrix):
        return source
    if isinstance(source, RationalMatrix):
        if source.denominator != 1:
            raise RingError(
                f"rows: expected entries in {source.ring}, got fractions; "
                "FractionalLattice takes them"
            )
        return source.numerator
    if isinstance(source, Iterator):
        source = list(source)
    try:
        return IntegerMatrix(source)
    except RingError as error:
        rows = source if isinstance(source, list | tuple) else ()
        kinds = {type(a) for row in rows if isinstance(row, list | tuple) for a in row}
        try:
            matrix = PolyMatrix(source)
        except RingError as other:
            raise (other if kinds & {str, Polynomial} else error) from None
        # Fractions alone name no variable: they are a mistake in an integer matrix.
        if matrix.degree < 1 and Polynomial not in kinds:
            raise
        return matrix
