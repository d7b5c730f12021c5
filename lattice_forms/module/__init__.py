"""Finitely generated modules over ZZ and F[x]."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Generic, Self, SupportsIndex, TypeVar, overload

from numpy.typing import NDArray

from lattice_forms._core.habits import missing
from lattice_forms._core.options import check_bits, check_operand, max_bits
from lattice_forms._core.storage import Data, Sparse
from lattice_forms._engines.euclidean import layout, subquotient
from lattice_forms._engines.euclidean.residue_cycles import ResidueCycles
from lattice_forms._engines.euclidean.sizes import ROW_BITS
from lattice_forms._engines.euclidean.subquotient import Cycles, Subquotient, Torsion
from lattice_forms._interop import export
from lattice_forms.errors import ArgumentError, ShapeError
from lattice_forms.integer_matrix import IntegerMatrix
from lattice_forms.lattice import Lattice, M_co, as_matrix
from lattice_forms.matrix import Matrix, _habits, _latex
from lattice_forms.matrix._arguments import NestedRows, Vector, check_ring, row_vector
from lattice_forms.matrix._modulo import Modulus, modulo
from lattice_forms.matrix._printing import is_abridged, shape_text
from lattice_forms.module._enumeration import check_listing, residue_count, residue_vectors
from lattice_forms.module._printing import module_text
from lattice_forms.module.element import ModuleElement
from lattice_forms.module.homomorphism import Homomorphism
from lattice_forms.poly_matrix import PolyMatrix
from lattice_forms.rings import Polynomial
from lattice_forms.rings.base import Ring, Scalar

__all__ = ["Homomorphism", "Module", "ModuleElement"]

M = TypeVar("M", bound=Matrix[Any])


class Module(Generic[M_co]):
    """Rⁿ modulo the rows of a matrix, for R = ZZ or F[x].

    Its submodules, quotients and homology groups are modules too, and their elements are still
    classes of vectors of Rⁿ. `M(v)` is the class of v. Two modules are equal when they have the
    same classes; see also `is_isomorphic`.

    >>> from lattice_forms import Module
    >>> M = Module([[2, 0, 0], [0, 6, 0]])
    >>> print(M)
    Z + Z/2 + Z/6
    >>> M([1, 3, 0]).order(), len(list(M.torsion()))
    (2, 12)
    """

    __slots__ = ("_inner", "_relations")

    _inner: Subquotient

    _relations: M_co

    @overload
    def __init__(self, relations: M_co | Lattice[M_co]) -> None: ...
    @overload
    def __init__(
        self: "Module[IntegerMatrix]", relations: Sequence[Sequence[SupportsIndex]] | NDArray[Any]
    ) -> None: ...
    @overload
    def __init__(
        self: "Module[PolyMatrix]", relations: Sequence[Sequence[Polynomial | str | int]]
    ) -> None: ...
    @overload
    def __init__(self: "Module[Matrix[Any]]", relations: object) -> None: ...
    def __init__(self: "Module[Any]", relations: object) -> None:
        matrix = relations._spanning if isinstance(relations, Lattice) else as_matrix(relations)
        self._relations = matrix
        self._inner = Cycles(matrix._data, Sparse((matrix.shape[1], 0), {}), matrix._backend)

    def _like(self, inner: Subquotient) -> "Module[M_co]":
        module: Module[M_co] = object.__new__(Module)
        module._relations, module._inner = self._relations._like(inner.relations), inner
        return module

    @overload
    @staticmethod
    def homology(incoming: M, outgoing: M, *, modulus: Modulus = None) -> "Module[M]": ...
    @overload
    @staticmethod
    def homology(
        incoming: object, outgoing: object, *, modulus: Modulus = None
    ) -> "Module[Matrix[Any]]": ...
    @staticmethod
    def homology(incoming: object, outgoing: object, *, modulus: Modulus = None) -> "Module[Any]":
        """The cycles {x : x·outgoing = 0} modulo the boundaries, the rows of `incoming`.

        With a modulus n the coefficients lie in R/(n), where the product must be zero.

        >>> print(Module.homology([[2, -2]], [[1], [1]]))
        Z/2
        >>> print(Module.homology([[0]], [[2]], modulus=6))
        Z/2
        """
        if isinstance(incoming, Matrix):
            first, second = incoming, incoming._like(incoming._operand("outgoing", outgoing))
        else:
            second = as_matrix(outgoing)
            first = second._like(second._operand("incoming", incoming, second.shape[0]))
        if first.shape[1] != second.shape[0]:
            raise ShapeError(
                "homology: expected as many columns in incoming as rows in outgoing, "
                f"got {shape_text(first.shape)} and {shape_text(second.shape)}"
            )
        product = layout.multiply(first._data, second._data, first.ring._domain)
        residues = None if modulus is None else modulo(modulus, first.ring)
        if residues is not None:
            product = layout.remainders(product, residues.modulus, residues.domain)
        if not layout.is_zero(product):
            i, j, _ = min(layout.as_sparse(product).entries())
            raise ArgumentError(
                "homology: expected boundary maps whose product incoming @ outgoing is zero, "
                f"got a product with a nonzero entry at ({i}, {j})"
            )
        if residues is None:
            return Module(first)._like(Cycles(first._data, second._data, first._backend))
        n = first.shape[1]
        relations = layout.vstack(
            [first._data, layout.multiples(residues.modulus, n, residues.domain)]
        )
        return Module(first)._like(ResidueCycles(relations, second._data, residues, first._backend))

    @property
    def ring(self: "Module[Matrix[Scalar]]") -> Ring[Scalar]:
        """The ring R.

        >>> print(Module([["x^2"]]).ring)
        QQ[x]
        """
        return self._relations.ring

    @property
    def relations(self) -> M_co:
        """Rows that generate the vectors that are zero in this module.

        >>> Module([[2, 4]]).relations
        IntegerMatrix([[2, 4]])
        """
        return self._relations

    @property
    def ambient_dimension(self) -> int:
        """The length of the vectors that stand for elements.

        >>> Module([[2, 4]]).ambient_dimension
        2
        """
        return self._inner.dimension

    @property
    def rank(self) -> int:
        """The rank of the free part.

        >>> Module([[2, 4, 6]]).rank
        2
        """
        return self._inner.invariants().rank

    def invariant_factors(self: "Module[Matrix[Scalar]]") -> tuple[Scalar, ...]:
        """The orders of the torsion's cyclic parts. None is a unit, and each divides the next.

        >>> Module([[4, 0, 0], [0, 6, 0]]).invariant_factors()
        (2, 12)
        """
        return tuple(map(self.ring._wrap, self._inner.invariants().factors))

    def elementary_divisors(self: "Module[Matrix[Scalar]]") -> tuple[Scalar, ...]:
        """The prime powers in the invariant factors, by prime and then by exponent.

        This factors the last invariant factor, which can take very long for a large integer.

        >>> Module([[4, 0], [0, 6]]).elementary_divisors()
        (2, 4, 3)
        """
        domain, factors = self._inner.domain, self._inner.invariants().factors
        highest = [p**e for p, e in domain.factor(factors[-1])] if factors else []
        powers = (domain.gcd(factor, power) for power in highest for factor in factors)
        return tuple(self.ring._wrap(power) for power in powers if power != domain.one)

    def order(self: "Module[Matrix[Scalar]]") -> Scalar:
        """The product of the invariant factors, or 0 if there is a free part.

        Over ZZ that is the number of elements, and over F[x] the characteristic polynomial of x.

        >>> Module([[4, 0], [0, 6]]).order(), Module([[4, 0]]).order()
        (24, 0)
        """
        domain, (rank, factors) = self._inner.domain, self._inner.invariants()
        if rank:
            return self.ring._wrap(domain.zero)
        check_operand("order", sum(map(domain.bits, factors)))
        return self.ring._wrap(math.prod(factors, start=domain.one))

    def annihilator(self: "Module[Matrix[Scalar]]") -> Scalar:
        """The least positive or monic scalar that takes every element to zero; 0 if none does.

        >>> Module([[4, 0], [0, 6]]).annihilator()
        12
        """
        domain, (rank, factors) = self._inner.domain, self._inner.invariants()
        return self.ring._wrap(domain.zero if rank else [domain.one, *factors][-1])

    def is_finite(self) -> bool:
        """Whether there are finitely many elements, so that a loop can go through them.

        >>> Module([[4]]).is_finite(), Module([[4, 0]]).is_finite(), Module([["x"]]).is_finite()
        (True, False, False)
        """
        rank, factors = self._inner.invariants()
        return not rank and all(residue_count(d, self._relations.ring) for d in factors[:1])

    def is_isomorphic(self, other: "Module[Any]") -> bool:
        """Whether the other module, over the same ring, has the same rank and invariant factors.

        >>> Module([[2, 0], [0, 3]]).is_isomorphic(Module([[6]]))
        True
        """
        self._check_module("is_isomorphic", other)
        return self._inner.invariants() == other._inner.invariants()

    def _check_module(self, name: str, other: object) -> None:
        if not isinstance(other, Module):
            raise ArgumentError(f"{name}: expected a Module, got {type(other).__name__}")
        check_ring(name, self._relations.ring, other._relations.ring)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Module):
            return NotImplemented
        return self is other or (
            self._relations.ring == other._relations.ring and self._inner.equals(other._inner)
        )

    def __hash__(self: "Module[Matrix[Any]]") -> int:
        return hash((self.ambient_dimension, self.rank, self.invariant_factors()))

    def __str__(self) -> str:
        return module_text(self._inner.invariants(), self._relations.ring)

    def _latex(self, printer: object = None) -> str:
        """What `sympy.latex` calls."""
        return _latex.module(*self._inner.invariants(), self._relations.ring)

    def _repr_latex_(self) -> str:
        return f"${self._latex()}$"

    if not TYPE_CHECKING:  # or else every name would pass the type checker

        def __getattr__(self, name):
            raise missing(self, name, _habits.MODULE)

    def _row(self, name: str, x: object) -> Data:
        """A vector that stands for an element of this module."""
        if not isinstance(x, ModuleElement):
            row: Data = row_vector(name, x, self._relations.ring, self.ambient_dimension)
        elif x.module is self:
            return x._row()
        else:
            self._check_classes(name, x.module)
            row = x._row()
        if not self._inner.contains(row):
            raise ArgumentError(f"{name}: expected a vector of the module, got one outside it")
        return row

    def _check_classes(self, name: str, other: "Module[Any]") -> None:
        self._check_module(name, other)
        same_space = other.ambient_dimension == self.ambient_dimension
        if not (same_space and other._inner.maps_into(self._inner)):
            raise ArgumentError(
                f"{name}: expected elements of this module, or of one whose relations hold in it, "
                f"got elements of a different module, {other}"
            )

    def _rows(self, name: str, source: object) -> Data:
        """Vectors for some elements of this module, however they are given."""
        n = self.ambient_dimension
        if isinstance(source, Iterator):
            source = list(source)
        if isinstance(source, Module):
            self._check_classes(name, source)
            rows = source._inner.spanning()
        elif isinstance(source, list | tuple) and any(isinstance(x, ModuleElement) for x in source):
            return layout.vstack([self._row(f"{name}[{i}]", x) for i, x in enumerate(source)])
        else:
            vectors = source._spanning if isinstance(source, Lattice) else source
            rows = self._relations._like(self._relations._operand(name, vectors, n))._data
        if rows.shape[1] != n:
            raise ShapeError(f"{name}: expected vectors of length {n}, got length {rows.shape[1]}")
        if (i := self._inner.first_outside(rows)) is not None:
            raise ArgumentError(
                f"{name}: expected vectors of the module, but row {i} is outside it"
            )
        return rows

    def __call__(self, v: Vector | ModuleElement[M_co]) -> ModuleElement[M_co]:
        """The class of a vector, or of an element of a module whose relations hold in this one."""
        return ModuleElement._of_row(self, self._row("v", v))

    def __contains__(self, x: Vector | ModuleElement[M_co]) -> bool:
        if not isinstance(x, ModuleElement):
            ring = self._relations.ring
            return self._inner.contains(row_vector("x", x, ring, self.ambient_dimension))
        return self._has_relations_of(x.module) and self._inner.contains(x._row())

    def __le__(self, other: Self) -> bool:
        if not isinstance(other, Module):
            return NotImplemented
        return self._has_relations_of(other) and other._inner.contains(self._inner.spanning())

    def _has_relations_of(self, other: "Module[Any]") -> bool:
        mine, theirs = self._inner, other._inner
        return (
            (self._relations.ring, mine.dimension) == (other._relations.ring, theirs.dimension)
            and theirs.maps_into(mine)
            and mine.maps_into(theirs)
        )

    def __iter__(self) -> Iterator[ModuleElement[M_co]]:
        if not self.is_finite():
            raise ArgumentError(f"iteration: expected a finite module, got the infinite {self}")
        vectors = residue_vectors(self._inner.parts().orders, self._relations.ring)
        return (ModuleElement._new(self, dict(enumerate(vector))) for vector in vectors)

    def __length_hint__(self) -> int:
        # `list`, `tuple` and `sorted` ask this first, and a loop does not.
        if self.is_finite():
            check_listing(self._inner.invariants().factors, self._relations.ring)
        return 0

    def _cyclic_count(self) -> int:
        """The number of cyclic parts. The rank of a vast sparse module costs far less than they."""
        if self.ambient_dimension * ROW_BITS > max_bits():
            check_bits("generators", self.rank * ROW_BITS)
        return len(self._inner.parts().orders)

    def zero(self) -> ModuleElement[M_co]:
        """The zero element.

        >>> M = Module([[2, 4]])
        >>> M([2, 4]) == M.zero()
        True
        """
        self._cyclic_count()
        return ModuleElement._new(self, {})

    def generators(self) -> tuple[ModuleElement[M_co], ...]:
        """A generator of each cyclic part: those of the invariant factors, then the free ones.

        >>> [g.order() for g in Module([[4, 0, 0], [0, 6, 0]]).generators()]
        [2, 12, 0]
        """
        one = self._inner.domain.one
        return tuple(ModuleElement._new(self, {k: one}) for k in range(self._cyclic_count()))

    def torsion(self) -> "Module[M_co]":
        """The submodule of the elements that a nonzero scalar takes to zero.

        >>> print(Module([[2, 4, 6]]).torsion())
        Z/2
        """
        return self._like(Torsion(self._inner))

    def submodule(self, generators: "M_co | Lattice[M_co] | Iterable[object]") -> "Module[M_co]":
        """The submodule that some elements or vectors generate.

        >>> print(Module([[12]]).submodule([[8]]))
        Z/3
        """
        return self._like(self._inner.generated_by(self._rows("generators", generators)))

    def quotient(self, by: "M_co | Lattice[M_co] | Iterable[object]") -> "Module[M_co]":
        """This module modulo a submodule, or modulo some elements or vectors. Also `M / N`.

        >>> print(Module([[12]]).quotient([[8]]))
        Z/4
        """
        return self._like(self._inner.modulo(self._rows("by", by)))

    def __truediv__(self, submodule: "Module[M_co]") -> "Module[M_co]":
        return self.quotient(submodule) if isinstance(submodule, Module) else NotImplemented

    def direct_sum(self, *others: "Module[M_co]") -> "Module[M_co]":
        """The direct sum, whose vectors are those of the summands side by side.

        >>> print(Module([[2]]).direct_sum(Module([[3]]), Module([[0]])))
        Z + Z/6
        """
        inner = self._inner
        for other in others:
            self._check_module("direct_sum", other)
            inner = subquotient.direct_sum(inner, other._inner)
        return self._like(inner)

    def hom(self, codomain: "Module[M_co]", matrix: "M_co | NestedRows") -> Homomorphism[M_co]:
        """The map that takes the class of v to that of `v @ matrix`, if that is well defined.

        >>> M = Module([[4, 0], [0, 2]])
        >>> print(M.hom(Module([[4]]), [[1], [2]]).kernel())
        Z/2
        """
        self._check_module("codomain", codomain)
        data = self._relations._operand("matrix", matrix, codomain.ambient_dimension)
        return Homomorphism._checked(self, codomain, self._relations._like(data))

    def to_sage(self) -> Any:
        """Sage's quotient of free modules, over ZZ: this one, or else an isomorphic one.

        >>> Module([[2, 0], [0, 6]]).to_sage().invariants()  # doctest: +SKIP
        (2, 6)
        """
        relations = self._inner.relations
        if not self._inner.is_whole():
            rank, factors = self._inner.invariants()
            relations = layout.diagonal(factors, (len(factors), len(factors) + rank))
        return export.module_to_sage(relations, self._relations.ring)

    def __reduce__(self) -> tuple[Any, ...]:
        inner, relations = self._inner, self._relations
        if inner.is_whole():
            return Module, (relations,)
        if isinstance(inner, Cycles):
            return Module.homology, (relations, relations._like(inner.outgoing))
        return Module.submodule, (Module(relations), relations._like(inner.spanning()))

    def __repr__(self) -> str:
        m, n = self._relations.shape
        if is_abridged((max(m, 1), n)):
            return f"<Module: {self}>"
        function, arguments = self.__reduce__()
        if function is Module.submodule:
            return f"{arguments[0]!r}.submodule({arguments[1]!r})"
        return f"{function.__qualname__}({', '.join(map(repr, arguments))})"
