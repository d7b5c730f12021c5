"""`Matrix`: the algebra that `IntegerMatrix` and `PolyMatrix` share, and its result types."""

import operator
from typing import TYPE_CHECKING, Any, Self, SupportsIndex, overload

import numpy as np

from lattice_forms._core.options import check_bits, check_size
from lattice_forms._core.storage import Data, Element, Sparse
from lattice_forms._dispatch import equations
from lattice_forms._dispatch.backends import backend_for
from lattice_forms._dispatch.operations import TableBackend
from lattice_forms._engines.euclidean import (
    divisors,
    hermite,
    inverses,
    layout,
    sizes,
    smith,
)
from lattice_forms._engines.euclidean.systems import Obstruction, solve_nonsingular
from lattice_forms._engines.sparse import division
from lattice_forms.errors import (
    ArgumentError,
    ShapeError,
    SingularMatrixError,
)
from lattice_forms.matrix import _modulo
from lattice_forms.matrix._arguments import (
    Convention,
    NestedRows,
    Side,
    Vector,
    is_by_columns,
    is_right,
)
from lattice_forms.matrix._equations import System
from lattice_forms.matrix._modulo import Modulus
from lattice_forms.matrix._powers import raised
from lattice_forms.matrix._printing import brief, shape_text
from lattice_forms.matrix.base import BaseMatrix
from lattice_forms.matrix.results import (
    Bezout,
    BezoutSolution,
    Choice,
    CoprimeFraction,
    Division,
    GeneralSolution,
    HermiteDecomposition,
    LLLDecomposition,
    PopovDecomposition,
    Quotient,
    Realization,
    SmithDecomposition,
    SmithMcMillanDecomposition,
)
from lattice_forms.rings._sizes import MAX_BITS
from lattice_forms.rings.base import Scalar

if TYPE_CHECKING:
    from lattice_forms.lattice import Lattice

__all__ = [
    "Bezout",
    "BezoutSolution",
    "Choice",
    "CoprimeFraction",
    "Division",
    "GeneralSolution",
    "HermiteDecomposition",
    "LLLDecomposition",
    "Matrix",
    "PopovDecomposition",
    "Quotient",
    "Realization",
    "SmithDecomposition",
    "SmithMcMillanDecomposition",
]


class Matrix(BaseMatrix[Scalar]):
    """An immutable matrix over ZZ or F[x]: the base of `IntegerMatrix` and `PolyMatrix`.

    >>> from lattice_forms import IntegerMatrix
    >>> A = IntegerMatrix([[1, 2], [3, 4]])
    >>> print(A**2 - 5 * A)
    [[2, 0],
     [0, 2]]
    """

    __slots__ = ()

    @property
    def _backend(self) -> TableBackend:
        return backend_for(self._ring._domain)

    def hermite_form(self, *, algorithm: str = "auto", convention: Convention = "row") -> Self:
        """The Hermite form U·A: upper echelon, reduced above the pivots, zero rows last.

        `convention="column"` gives the form of SymPy's `hermite_normal_form` and PARI's
        `mathnf`: a basis of the columns' lattice, with no zero columns.

        >>> from lattice_forms import IntegerMatrix
        >>> A = IntegerMatrix([[2, 4, 4], [-6, 6, 12], [-4, 10, 16]])
        >>> A.hermite_form()
        IntegerMatrix([[2, 4, 4], [0, 18, 24], [0, 0, 0]])
        >>> A.hermite_form(convention="column")
        IntegerMatrix([[-6, 2], [6, 0], [0, 2]])
        """
        if not is_by_columns(convention):
            return self._with_zero_rows(self._backend.stored_hermite(self._held, algorithm))
        H = self._backend.stored_hermite(self[::-1, :]._held.transpose(), algorithm)
        return self._like(H)[::-1, ::-1].T

    def _with_zero_rows(self, top: Data) -> Self:
        """These rows, and zero rows up to this matrix's shape."""
        m, n = self.shape
        if top.shape[0] == m:
            return self._like(top)
        if isinstance(self._stored, Sparse) or isinstance(top, Sparse):
            return self._like(layout.with_zero_rows(layout.as_sparse(top), m))
        return self._like(np.concatenate([top, self._ring._domain.zeros(m - len(top), n)]))

    def hermite_decomposition(self, *, algorithm: str = "auto") -> HermiteDecomposition[Self]:
        """The Hermite form H and a small unimodular U with `U @ A == H`.

        >>> from lattice_forms import IntegerMatrix
        >>> A = IntegerMatrix([[4, 2, 1, 1], [2, 1, 1, 4], [6, 3, 2, 5]])
        >>> H, U = A.hermite_decomposition()
        >>> U @ A == H and U.is_unimodular()
        True
        """
        check_size(self.shape[0], self.shape[0], "transform")
        H, U = self._backend.hermite_transform(self._native, algorithm)
        return HermiteDecomposition(self._with_zero_rows(H), self._like(U))

    def is_hermite(self) -> bool:
        """Whether this matrix is its own Hermite form.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[1, 2], [0, 3]]).is_hermite(), IntegerMatrix([[-1]]).is_hermite()
        (True, False)
        """
        data, domain = self._data, self._ring._domain
        if isinstance(data, Sparse):
            return division.is_hermite(data, domain)
        return hermite.is_hermite(data, domain)

    def invariant_factors(self, *, algorithm: str = "auto") -> tuple[Scalar, ...]:
        """The nonzero diagonal of the Smith form; each entry divides the next.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[2, 0, 68], [0, 4, 36], [0, 0, 97]]).invariant_factors()
        (1, 2, 388)
        """
        return tuple(map(self._ring._wrap, self._backend.invariant_factors(self._held, algorithm)))

    def smith_form(self, *, algorithm: str = "auto") -> Self:
        """The Smith form, in the shape of this matrix.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[2, 0, 0], [0, 3, 0]]).smith_form()
        IntegerMatrix([[1, 0, 0], [0, 6, 0]])
        """
        return self._with_diagonal(self._backend.invariant_factors(self._held, algorithm))

    def _with_diagonal(self, entries: list[Element]) -> Self:
        S = layout.diagonal(entries, self.shape)
        return self._like(S if isinstance(self._stored, Sparse) else self._ring._domain.dense(S))

    def smith_decomposition(self) -> SmithDecomposition[Self]:
        """The Smith form S and small unimodular U and V with `U @ A @ V == S`.

        >>> from lattice_forms import IntegerMatrix
        >>> A = IntegerMatrix([[2, 4, 4], [-6, 6, 12]])
        >>> S, U, V = A.smith_decomposition()
        >>> S, U @ A @ V == S
        (IntegerMatrix([[2, 0, 0], [0, 6, 0]]), True)
        """
        factors, U, V = smith.smith_decomposition(self._data, self._backend)
        return SmithDecomposition(self._with_diagonal(factors), self._like(U), self._like(V))

    def is_smith(self) -> bool:
        """Whether this matrix is its own Smith form.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[2, 0], [0, 6]]).is_smith(), IntegerMatrix([[2, 0], [0, 3]]).is_smith()
        (True, False)
        """
        return smith.is_smith(self._data, self._ring._domain)

    def howell_form(self, modulus: Modulus, *, algorithm: str = "auto") -> Self:
        """The canonical rows for the span modulo n: those of the Hermite form of [A; n·I] whose
        pivot is not n. There may be more of them than A has.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[8, 5, 5]]).howell_form(12)
        IntegerMatrix([[4, 1, 1], [0, 3, 3]])
        """
        return self._like(_modulo.modulo(modulus, self._ring).stored_howell(self._data, algorithm))

    def __mod__(self, modulus: Modulus) -> Self:
        N = _modulo.modulo(modulus, self._ring).modulus
        return self._like(layout.remainders(self._data, N, self._ring._domain))

    def trace(self) -> Scalar:
        """The sum of the diagonal.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[1, 2], [3, 4]]).trace()
        5
        """
        self._require_square("trace")
        return self._ring._wrap(layout.trace(self._held, self._ring._domain))

    def det(self, *, modulus: Modulus = None, algorithm: str = "auto") -> Scalar:
        """The determinant, or its residue.

        >>> from lattice_forms import IntegerMatrix
        >>> A = IntegerMatrix([[14, 2], [10, 0]])
        >>> A.det(), A.det(modulus=26)
        (-20, 6)
        """
        self._require_square("det")
        if modulus is not None:
            return self._ring._wrap(_modulo.modulo(modulus, self._ring).det(self._data, algorithm))
        return self._ring._wrap(self._backend.det(self._held, algorithm))

    def rank(self, *, modulus: Modulus = None, algorithm: str = "auto") -> int:
        """The rank over the fraction field, or modulo a prime or an irreducible polynomial.

        >>> from lattice_forms import IntegerMatrix
        >>> A = IntegerMatrix([[1, 2], [3, 4]])
        >>> A.rank(), A.rank(modulus=2)
        (2, 1)
        """
        if modulus is not None:
            residues = _modulo.modulo(modulus, self._ring)
            return _modulo.rank(self._data, residues, self._ring, algorithm)
        return self._backend.rank(self._held, algorithm)

    def is_unimodular(self, *, algorithm: str = "auto") -> bool:
        """Whether this matrix is square and has an inverse over its ring.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[2, 1], [5, 3]]).is_unimodular(), IntegerMatrix([[1, 0]]).is_unimodular()
        (True, False)
        """
        m, n = self.shape
        return m == n and self._backend.is_unimodular(self._held, algorithm)

    def saturation(self, *, algorithm: str = "auto") -> Self:
        """The canonical basis of all vectors over the ring that have a multiple in the rows' span.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[2, 0, 2], [0, 3, 3]]).saturation()
        IntegerMatrix([[1, 0, 1], [0, 1, 1]])
        """
        return self._like(self._backend.saturation(self._native, algorithm))

    def unimodular_completion(self) -> Self:
        """A unimodular matrix whose first rows are this matrix.

        The rows must be primitive: independent, and a basis of their saturation.

        >>> from lattice_forms import IntegerMatrix
        >>> U = IntegerMatrix([[6, 10, 15]]).unimodular_completion()
        >>> U[0], U.is_unimodular()
        ((6, 10, 15), True)
        """
        m, n = self.shape
        if m > n:
            raise ShapeError(
                f"unimodular_completion: expected no more rows than columns, got {m}×{n}"
            )
        check_size(n, n, "completion")
        completion = inverses.unimodular_completion(self._array, self._backend)
        if completion is not None:
            return self._like(completion)
        factors = self.invariant_factors()
        if len(factors) < m:
            found = f"{m} dependent rows, of rank {len(factors)}"
        else:
            found = f"rows that are not saturated, with the invariant factor {brief(factors[-1])}"
        raise SingularMatrixError(f"unimodular_completion: expected primitive rows, got {found}")

    def explain(self, operation: str, *, modulus: Modulus = None) -> Choice:
        """The engine that `"auto"` picks for the method of that name on this matrix, and why.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[2, 1], [1, 3]]).explain("det")
        Choice(algorithm='flint', reason='the matrix is small, ...')
        """
        if modulus is None and operation != "howell_form":
            return Choice(*self._backend.explain(self._held, operation))
        if modulus is None:
            raise ArgumentError("modulus: expected the modulus of the Howell form, got None")
        if operation == "det":
            self._require_square(operation)
        return Choice(*_modulo.modulo(modulus, self._ring).explain(self._held, operation))

    def inverse(self, *, modulus: Modulus = None) -> Self:
        """The inverse over the ring, or modulo n. With fractions, see `solve_rational`.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[2, 1], [5, 3]]).inverse()
        IntegerMatrix([[3, -1], [-5, 2]])
        >>> IntegerMatrix([[3, 3], [2, 5]]).inverse(modulus=26)
        IntegerMatrix([[15, 17], [20, 9]])
        """
        self._require_square("inverse")
        if modulus is not None:
            residues = _modulo.modulo(modulus, self._ring)
            return self._like(_modulo.inverse(self._data, residues, self._ring))
        A, backend = self._native, self._backend
        if backend.is_unimodular(A):
            return self._like(solve_nonsingular(A, backend.domain.identity(len(A)), backend)[0])
        if (rank := backend.rank(A)) < len(A):
            found = f"a singular {shape_text(A.shape)} matrix, of rank {rank}"
        else:
            found = (
                f"one whose determinant is no unit of {self._ring}; "
                "solve_rational or RationalMatrix gives the inverse with a denominator"
            )
        raise SingularMatrixError(f"inverse: expected a unimodular matrix, got {found}")

    def adjugate(self) -> Self:
        """The transposed matrix of cofactors, also of a singular matrix.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[1, 2], [2, 4]]).adjugate()
        IntegerMatrix([[4, -2], [-2, 1]])
        """
        self._require_square("adjugate")
        return self._like(inverses.adjugate(self._array, self._backend))

    def __pow__(self, exponent: SupportsIndex, modulus: Modulus = None) -> Self:
        if not isinstance(exponent, SupportsIndex):
            return NotImplemented
        self._require_square("A ** k")
        k, domain = operator.index(exponent), self._ring._domain
        if modulus is not None:
            residues = _modulo.modulo(modulus, self._ring)
            base = self if k > 0 else self.inverse(modulus=modulus) if k else self**0
            return self._like(_modulo.power(base._data, max(abs(k), 1), residues))
        if k == 0:
            if isinstance(self._stored, Sparse):
                check_bits("A ** k", self.shape[0] * sizes.ROW_BITS)
                return self._like(layout.diagonal([domain.one] * self.shape[0], self.shape))
            return self._like(domain.identity(self.shape[0]))
        return raised(self if k > 0 else self.inverse(), abs(k), MAX_BITS)

    def row_lattice(self) -> "Lattice[Self]":
        """The lattice that the rows generate.

        >>> from lattice_forms import IntegerMatrix
        >>> (1, 2) in IntegerMatrix([[2, 4], [3, 6]]).row_lattice()
        True
        """
        return self._lattice(canonical=False)

    def column_lattice(self) -> "Lattice[Self]":
        """The lattice that the columns generate. Its `basis` holds them as rows.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[2, 4], [3, 6]]).column_lattice().basis
        IntegerMatrix([[2, 3]])
        """
        return self.T.row_lattice()

    def kernel(
        self, *, side: Side = "right", modulus: Modulus = None, algorithm: str = "auto"
    ) -> "Lattice[Self]":
        """The lattice of all x over the ring with A·x = 0 or, with `side="left"`, x·A = 0.

        With a modulus n it is all x with A·x ≡ 0, and so contains n·Rⁿ.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[4, 2, 1, 1], [2, 1, 1, 4], [6, 3, 2, 5]]).kernel().basis
        IntegerMatrix([[1, 1, -7, 1], [0, 3, -7, 1]])
        >>> IntegerMatrix([[2, 0], [0, 3]]).kernel(modulus=6).howell_basis(6)
        IntegerMatrix([[3, 0], [0, 2]])
        """
        if modulus is not None:
            residues = _modulo.modulo(modulus, self._ring)
            A = self._data if is_right(side) else self._data.transpose()
            return self._like(residues.stored_kernel(A, algorithm))._lattice(
                False, residues.modulus
            )
        return self._kernel_basis(is_right(side), algorithm)._lattice(canonical=True)

    def _kernel_basis(self, right: bool, algorithm: str) -> Self:
        data = self._held.transpose() if right else self._held
        return self._like(self._backend.stored_kernel(data, algorithm))

    def _lattice(self, canonical: bool, modulus: Element = None) -> "Lattice[Self]":
        from lattice_forms.lattice import Lattice

        return Lattice._new(self, canonical, modulus)

    @overload
    def solve(  # type: ignore[overload-overlap]
        self, b: Self | NestedRows, *, side: Side = "right", modulus: Modulus = None
    ) -> Self: ...
    @overload
    def solve(
        self, b: Vector, *, side: Side = "right", modulus: Modulus = None
    ) -> tuple[Scalar, ...]: ...
    def solve(self, b: object, *, side: Side = "right", modulus: Modulus = None) -> object:
        """A small solution over the ring of A·x = b or, with `side="left"`, of x·A = b.

        b is a vector or a matrix, and so is x. With no solution, `NoSolutionError` proves it.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[2, 1], [3, 1]]).solve([12, 13])
        (1, 10)
        >>> IntegerMatrix([[2, 1], [3, 1]]).solve([12, 13], modulus=6)
        (1, 4)
        """
        if modulus is not None:
            residues = _modulo.modulo(modulus, self._ring)
            return _modulo.solve(self._data, System.posed(self, b, side), residues)
        return self._solve(System.posed(self, b, side), whole_kernel=False)[0]

    @overload
    def solve_diophantine(  # type: ignore[overload-overlap]
        self, b: Self | NestedRows, *, side: Side = "right"
    ) -> "GeneralSolution[Self, Lattice[Self]]": ...
    @overload
    def solve_diophantine(
        self, b: Vector, *, side: Side = "right"
    ) -> "GeneralSolution[tuple[Scalar, ...], Lattice[Self]]": ...
    def solve_diophantine(self, b: object, *, side: Side = "right") -> GeneralSolution[Any, Any]:
        """All solutions over the ring: a small one, and the kernel on the same side.

        >>> from lattice_forms import IntegerMatrix
        >>> particular, kernel = IntegerMatrix([[3, 5]]).solve_diophantine([1])
        >>> particular, kernel.basis
        ((2, -1), IntegerMatrix([[5, -3]]))
        """
        particular, kernel = self._solve(System.posed(self, b, side), whole_kernel=True)
        return GeneralSolution(particular, self._like(kernel).row_lattice())

    def _solve(self, system: System, whole_kernel: bool) -> tuple[object, Data]:
        solved = equations.solve(system.A, system.B, self._backend, whole_kernel)
        if isinstance(solved, Obstruction):
            raise system.refusal(solved)
        return system.unknown(solved[0]), solved[1]

    @overload
    def solve_rational(  # type: ignore[overload-overlap]
        self, b: Self | NestedRows, *, side: Side = "right"
    ) -> Quotient[Self, Scalar]: ...
    @overload
    def solve_rational(
        self, b: Vector, *, side: Side = "right"
    ) -> Quotient[tuple[Scalar, ...], Scalar]: ...
    def solve_rational(self, b: object, *, side: Side = "right") -> Quotient[Any, Scalar]:
        """A solution over the fraction field, as `(numerator, denominator)` in lowest terms.

        Where there are many, it is one whose free unknowns are zero.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[2, 0], [0, 3]]).solve_rational([1, 1])
        Quotient(numerator=(3, 2), denominator=6)
        """
        system = System.posed(self, b, side)
        solved = equations.solve_rational(system.A, system.B, self._backend)
        if isinstance(solved, Obstruction):
            raise system.refusal(solved)
        return Quotient(system.unknown(solved[0]), self._ring._wrap(solved[1]))

    def gcrd(self, *others: Self | NestedRows, algorithm: str = "auto") -> Self:
        """The greatest common right divisor: the nonzero rows of the stack's Hermite form.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[4, 0], [0, 6]]).gcrd(IntegerMatrix([[6, 3]]))
        IntegerMatrix([[2, 3], [0, 6]])
        """
        return self._like(self._backend.stored_hermite(self._stacked("gcrd", *others), algorithm))

    def gcld(self, *others: Self | NestedRows, algorithm: str = "auto") -> Self:
        """The greatest common left divisor: `gcrd` on the transposes.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[4, 0], [0, 6]]).gcld(IntegerMatrix([[6], [3]]))
        IntegerMatrix([[2, 0], [3, 6]])
        """
        stack = self._stacked_transposes("gcld", *others)
        return self._like(self._backend.stored_hermite(stack, algorithm).transpose())

    def xgcrd(self, other: Self | NestedRows, *, algorithm: str = "auto") -> Bezout[Self]:
        """`(G, X, Y)` with G the `gcrd` of P and Q, and `X @ P + Y @ Q == G`.

        The engines are those of `hermite_decomposition`. Over F[x] each row of [X Y] has the least
        degree possible, except from `"storjohann-labahn"` and on stacks of over 1024 rows.

        >>> from lattice_forms import IntegerMatrix
        >>> P, Q = IntegerMatrix([[4, 0], [0, 6]]), IntegerMatrix([[6, 3]])
        >>> G, X, Y = P.xgcrd(Q)
        >>> X @ P + Y @ Q == G == P.gcrd(Q)
        True
        """
        stack = self._ring._domain.dense(self._stacked("xgcrd", other))
        G, cofactors = self._backend.bezout(stack, algorithm)
        m = self.shape[0]
        return Bezout(self._like(G), self._like(cofactors[:, :m]), self._like(cofactors[:, m:]))

    def xgcld(self, other: Self | NestedRows, *, algorithm: str = "auto") -> Bezout[Self]:
        """`(G, X, Y)` with G the `gcld` of P and Q, and `P @ X + Q @ Y == G`.

        >>> from lattice_forms import IntegerMatrix
        >>> P, Q = IntegerMatrix([[4, 0], [0, 6]]), IntegerMatrix([[6], [3]])
        >>> G, X, Y = P.xgcld(Q)
        >>> P @ X + Q @ Y == G == P.gcld(Q)
        True
        """
        _, Q = self._blocks("xgcld", [other], axis=0)
        G, X, Y = self.T.xgcrd(self._like(Q).T, algorithm=algorithm)
        return Bezout(G.T, X.T, Y.T)

    def lclm(self, other: Self | NestedRows) -> Self:
        """The least common left multiple: the Hermite basis of the meet of the rows' lattices.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[4, 0], [0, 6]]).lclm(IntegerMatrix([[6, 3]]))
        IntegerMatrix([[12, 6]])
        """
        P, Q = self._blocks("lclm", [other], axis=1)
        return self._like(self._backend.hermite(divisors.intersection(P, Q, self._backend)))

    def lcrm(self, other: Self | NestedRows) -> Self:
        """The least common right multiple: `lclm` on the transposes.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[4, 0], [0, 6]]).lcrm(IntegerMatrix([[6], [3]]))
        IntegerMatrix([[12], [6]])
        """
        _, Q = self._blocks("lcrm", [other], axis=0)
        return self.T.lclm(self._like(Q).T).T

    def is_right_coprime(self, other: Self | NestedRows) -> bool:
        """Whether the `gcrd` is the identity, so that X·P + Y·Q = I has a solution.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[2, 0], [0, 1]]).is_right_coprime(IntegerMatrix([[3, 5]]))
        True
        """
        return divisors.spans_everything(self._stacked("is_right_coprime", other), self._backend)

    def is_left_coprime(self, other: Self | NestedRows) -> bool:
        """Whether the `gcld` is the identity, so that P·X + Q·Y = I has a solution.

        >>> from lattice_forms import IntegerMatrix
        >>> IntegerMatrix([[2, 0], [0, 1]]).is_left_coprime(IntegerMatrix([[4], [5]]))
        False
        """
        stack = self._stacked_transposes("is_left_coprime", other)
        return divisors.spans_everything(stack, self._backend)

    def _stacked(self, operation: str, *others: object) -> Data:
        return layout.vstack(self._blocks(operation, others, axis=1))

    def _stacked_transposes(self, operation: str, *others: object) -> Data:
        return layout.vstack([A.transpose() for A in self._blocks(operation, others, axis=0)])
