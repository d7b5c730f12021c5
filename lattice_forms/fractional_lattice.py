"""Lattices in the space over the field of fractions."""

from collections.abc import Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias, Union, overload

from lattice_forms._engines.euclidean import duals
from lattice_forms._engines.euclidean.fractions import Fractions
from lattice_forms._interop import export
from lattice_forms.errors import ArgumentError, NoSolutionError, SingularMatrixError
from lattice_forms.lattice import Lattice, _Display
from lattice_forms.matrix import Matrix
from lattice_forms.matrix._arguments import Vector, check_ring
from lattice_forms.matrix.results import Quotient
from lattice_forms.rational_matrix import RationalMatrix
from lattice_forms.rational_matrix.base import Entry, RingLike, fraction_row
from lattice_forms.rings import Polynomial, RationalFunction, Ring

if TYPE_CHECKING:
    from lattice_forms.module import Module

__all__ = ["FractionalLattice"]

AnyLattice: TypeAlias = Union["FractionalLattice", Lattice[Any]]


class FractionalLattice(_Display):
    """The combinations over R of some rows of fractions: a `Lattice` divided by an element of R.

    It has the operators of `Lattice`, also with one of those, and `*` and `/` by a scalar.

    >>> from lattice_forms import Lattice
    >>> centred = FractionalLattice([[1, 0], ["1/2", "1/2"]])
    >>> Lattice([[1, 0], [0, 1]]).index_in(centred), ("3/2", "1/2") in centred
    (2, True)
    >>> centred.dual() == 2 * centred
    True
    """

    __slots__ = ("_denominator", "_numerator")
    _NAME = "FractionalLattice"

    # In lowest terms, which the choice of generators does not affect.
    _numerator: Lattice[Any]
    _denominator: Any

    def __init__(self, generators: object, ring: RingLike | None = None) -> None:
        if isinstance(generators, Lattice) and ring is None:
            self._numerator, self._denominator = (
                generators,
                generators.ring._wrap(generators.ring._domain.one),
            )
            return
        if isinstance(generators, Lattice | FractionalLattice):
            generators = generators._spanning
        G = RationalMatrix(
            list(generators) if isinstance(generators, Iterator) else generators, ring
        )
        self._numerator, self._denominator = G.numerator.row_lattice(), G.denominator

    @property
    def _spanning(self) -> RationalMatrix:
        return self._divided(self._numerator._spanning)

    def _divided(self, A: Matrix[Any]) -> RationalMatrix:
        ring = self.ring
        held = Fractions(A._array, ring._unwrap(self._denominator), ring._domain)
        return RationalMatrix._of(held, ring)

    @property
    def basis(self) -> RationalMatrix:
        """The canonical basis: that of `Lattice`, over the least common denominator.

        >>> FractionalLattice([["1/2", 1], ["1/2", -1]]).basis
        RationalMatrix([['1/2', 1], [0, 2]])
        """
        return self._divided(self._numerator.basis)

    @property
    def ring(self) -> Ring[Any]:
        """The ring R.

        >>> print(FractionalLattice([["1/x"]]).ring)
        QQ[x]
        """
        return self._numerator.ring

    @property
    def rank(self) -> int:
        """The number of vectors in a basis.

        >>> FractionalLattice([["1/2", 1], ["1/3", "2/3"]]).rank
        1
        """
        return self._numerator.rank

    @property
    def ambient_dimension(self) -> int:
        """The length of its vectors.

        >>> FractionalLattice([["1/2", 1]]).ambient_dimension
        2
        """
        return self._numerator.ambient_dimension

    def _cleared(self, name: str, v: object) -> RationalMatrix:
        """The vector times the denominator, as a row."""
        given = fraction_row(name, v, self.ring, self.ambient_dimension)
        row: RationalMatrix = RationalMatrix._of(given, self.ring) * self._denominator
        return row

    def __contains__(self, v: Vector) -> bool:
        row = self._cleared("v", v)
        return row.denominator == 1 and row.numerator[0] in self._numerator

    def coordinates(self, v: Vector) -> tuple[int | Polynomial, ...]:
        """The c over R with `c @ basis == v`. Outside the lattice, `NoSolutionError`.

        >>> FractionalLattice([["1/2", "1/2"], [0, 1]]).coordinates(["3/2", "7/2"])
        (3, 2)
        """
        row = self._cleared("v", v)
        scale = row.denominator
        try:
            return _times(self._numerator, scale).coordinates(row.numerator[0])
        except NoSolutionError as error:
            y, d = error.certificate
            y = tuple(a * scale * self._denominator for a in y)
            raise NoSolutionError(str(error), Quotient(y, d)) from None

    def reduce(self, v: Vector) -> tuple[Entry, ...]:
        """The canonical representative of v + L.

        >>> FractionalLattice([["1/2", 0], [0, 1]]).reduce(["2/3", "-1/4"])
        (Fraction(1, 6), Fraction(3, 4))
        """
        row = self._cleared("v", v)
        rest = _times(self._numerator, row.denominator).reduce(row.numerator[0])
        scaled: RationalMatrix = (
            RationalMatrix([rest], self.ring) / row.denominator / self._denominator
        )
        return scaled[0]

    def _beside(self, name: str, other: object) -> tuple[Lattice[Any], Lattice[Any], Any]:
        """Both lattices times their least common denominator, and that."""
        if not isinstance(other, Lattice | FractionalLattice):
            raise ArgumentError(f"{name}: expected a lattice, got {type(other).__name__}")
        theirs = FractionalLattice(other) if isinstance(other, Lattice) else other
        self._numerator._check_ambient(name, theirs._numerator)
        ring, a, b = self.ring, self._denominator, theirs._denominator
        common = ring._wrap(ring._domain.gcd(ring._unwrap(a), ring._unwrap(b)))
        a, b = a // common, b // common
        return _times(self._numerator, b), _times(theirs._numerator, a), a * b * common

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Lattice):
            return bool(self._denominator == 1) and self._numerator == other
        if not isinstance(other, FractionalLattice):
            return NotImplemented
        return bool(self._denominator == other._denominator) and self._numerator == other._numerator

    def __hash__(self) -> int:
        return hash(self._numerator if self._denominator == 1 else self.basis)

    def __le__(self, other: AnyLattice) -> bool:
        if not isinstance(other, Lattice | FractionalLattice):
            return NotImplemented
        mine, theirs, _ = self._beside("comparison", other)
        return mine <= theirs

    def __ge__(self, other: AnyLattice) -> bool:
        return FractionalLattice(other) <= self if isinstance(other, Lattice) else NotImplemented

    def __lt__(self, other: AnyLattice) -> bool:
        if not isinstance(other, Lattice | FractionalLattice):
            return NotImplemented
        return self <= other and self != other

    def __gt__(self, other: AnyLattice) -> bool:
        return FractionalLattice(other) < self if isinstance(other, Lattice) else NotImplemented

    def __add__(self, other: AnyLattice) -> "FractionalLattice":
        if not isinstance(other, Lattice | FractionalLattice):
            return NotImplemented
        mine, theirs, d = self._beside("L + M", other)
        return FractionalLattice((mine + theirs)._spanning / d)

    def __and__(self, other: AnyLattice) -> "FractionalLattice":
        if not isinstance(other, Lattice | FractionalLattice):
            return NotImplemented
        mine, theirs, d = self._beside("L & M", other)
        return FractionalLattice((mine & theirs)._spanning / d)

    __radd__ = __add__
    __rand__ = __and__

    def __mul__(self, scalar: object) -> "FractionalLattice":
        if isinstance(scalar, Lattice | FractionalLattice):
            return NotImplemented
        scaled = self._spanning * scalar
        check_ring("c * L", self.ring, scaled.ring)
        return FractionalLattice(scaled)

    __rmul__ = __mul__
    # NumPy's and SymPy's scalars then leave `c * L` to us.
    __array_ufunc__ = None
    _op_priority = 20.0

    @overload
    def __truediv__(self, other: AnyLattice) -> "Module[Matrix[Any]]": ...
    @overload
    def __truediv__(
        self, other: int | Fraction | Polynomial | RationalFunction | str
    ) -> "FractionalLattice": ...
    def __truediv__(self, other: object) -> object:
        """By a scalar; or by a sublattice, which gives a module. Its elements are the vectors
        times the common denominator."""
        if isinstance(other, Lattice | FractionalLattice):
            mine, theirs, _ = self._beside("L / M", other)
            return mine / theirs
        scaled = self._spanning / other
        check_ring("L / d", self.ring, scaled.ring)
        return FractionalLattice(scaled)

    def __rtruediv__(self, other: Lattice[Any]) -> "Module[Matrix[Any]]":
        return FractionalLattice(other) / self if isinstance(other, Lattice) else NotImplemented

    def index_in(self, other: AnyLattice) -> int | Polynomial:
        """The index in a larger lattice: the `order` of the quotient, so 0 if the ranks differ.

        >>> FractionalLattice([["1/2"]]).index_in(FractionalLattice([["1/6"]]))
        3
        """
        mine, theirs, _ = self._beside("index_in", other)
        index: int | Polynomial = mine.index_in(theirs)
        return index

    def dual(self) -> "FractionalLattice":
        """The v in this lattice's span whose dot products with all its vectors are in R.

        >>> FractionalLattice([["1/2", "1/2"]]).dual().basis
        RationalMatrix([[1, 1]])
        """
        rows = self._numerator._independent
        if (found := duals.dual_basis(rows._array, rows._backend)) is None:
            raise SingularMatrixError(
                "dual: expected a nonsingular Gram matrix, got a lattice with a nonzero vector "
                "that is orthogonal to all of it"
            )
        return FractionalLattice(RationalMatrix._of(found, self.ring) * self._denominator)

    def gram_matrix(self) -> RationalMatrix:
        """The dot products of the vectors of `basis`, over ZZ.

        >>> FractionalLattice([["1/2", "1/2"]]).gram_matrix()
        RationalMatrix([['1/2']])
        """
        return self._divided(self._numerator.gram_matrix()) / int(self._denominator)

    def reduced_basis(self) -> RationalMatrix:
        """An LLL-reduced basis, over ZZ.

        >>> FractionalLattice([["1/2", 0], [7, 1]]).reduced_basis()
        RationalMatrix([['1/2', 0], [0, 1]])
        """
        return self._divided(self._numerator.reduced_basis())

    def shortest_vector(self) -> tuple[Fraction, ...]:
        """As that of `Lattice`.

        >>> FractionalLattice([["1/2", "1/2"], [0, 3]]).shortest_vector()
        (Fraction(1, 2), Fraction(1, 2))
        """
        return tuple(Fraction(a, self._denominator) for a in self._numerator.shortest_vector())

    def closest_vector(self, target: Vector) -> tuple[Fraction, ...]:
        """As that of `Lattice`.

        >>> FractionalLattice([["1/2"]]).closest_vector(["2/3"])
        (Fraction(1, 2),)
        """
        self._numerator._require_integers("closest_vector")
        found = self._numerator.closest_vector(self._cleared("target", target))
        return tuple(Fraction(a, self._denominator) for a in found)

    def to_sage(self) -> Any:
        """The same module over R in Sage.

        >>> FractionalLattice([["1/2", 1]]).to_sage().rank()  # doctest: +SKIP
        1
        """
        return export.lattice_to_sage(self.basis._data, self.basis._ring)

    def __reduce__(self) -> tuple[Any, ...]:
        return FractionalLattice, (self._divided(self._numerator._generators),)

    def _shown(self) -> RationalMatrix:
        return self._divided(self._numerator._shown())


def _times(lattice: Lattice[Any], c: Any) -> Lattice[Any]:
    """For a positive or monic c, which keeps a basis canonical."""
    if c == 1:
        return lattice
    is_known = lattice._basis is not None
    return Lattice._new((lattice.basis if is_known else lattice._spanning) * c, is_known)
