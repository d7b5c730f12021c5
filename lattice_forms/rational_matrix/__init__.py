"""Matrices over QQ and F(x): linear algebra, and the theory of linear systems."""

import operator
from math import prod
from typing import TYPE_CHECKING, Any, Self, SupportsIndex, overload

import numpy as np

from lattice_forms._dispatch import equations
from lattice_forms._dispatch.backends import backend_for
from lattice_forms._dispatch.operations import TableBackend
from lattice_forms._dispatch.polynomial import PolynomialBackend
from lattice_forms._engines.euclidean import fraction_algebra
from lattice_forms._engines.euclidean.fractions import Fractions, Ratio, ratio
from lattice_forms._engines.euclidean.systems import Obstruction
from lattice_forms._engines.integer import lattices
from lattice_forms._engines.polynomial import mcmillan, realization
from lattice_forms._interop import systems
from lattice_forms._interop.floats import Rule
from lattice_forms.errors import (
    ArgumentError,
    LimitError,
    NoSolutionError,
    SingularMatrixError,
)
from lattice_forms.matrix import Matrix
from lattice_forms.matrix._arguments import NestedRows, Side, Vector, is_right
from lattice_forms.matrix._equations import System
from lattice_forms.matrix._printing import brief, shape_text
from lattice_forms.matrix.base import BaseMatrix
from lattice_forms.matrix.results import (
    Choice,
    CoprimeFraction,
    Quotient,
    Realization,
    SmithMcMillanDecomposition,
)
from lattice_forms.rational_matrix import _state_space
from lattice_forms.rational_matrix.base import (
    BaseRationalMatrix,
    Entry,
    RingLike,
    base_ring,
    require_functions,
)
from lattice_forms.rings import ZZ, Polynomial
from lattice_forms.rings._sizes import MAX_BITS

if TYPE_CHECKING:
    from lattice_forms.fractional_lattice import FractionalLattice
    from lattice_forms.lattice import Lattice

__all__ = ["RationalMatrix"]


class RationalMatrix(BaseRationalMatrix):
    """An immutable matrix over the field of fractions of `ring`: QQ for ZZ, and F(x) for F[x].

    `rows` is what the other classes take, with fractions among the entries, or a linear system of
    SymPy or python-control. With no `ring`, it is that of the one variable found, or else ZZ.

    A float is taken only if it is exactly the decimal that it prints as. For others choose a rule:
    `floats="decimal"` reads 0.1 as 1/10, and `floats="binary"` as the float's own value.

    >>> G = RationalMatrix([["1/(s + 1)", "1/(s + 2)"], [0, "s/(s + 1)"]])
    >>> print(G.det(), G.pole_polynomial(), sep="; ")
    s/(s^2 + 2*s + 1); s^3 + 4*s^2 + 5*s + 2
    >>> RationalMatrix([[0.1, "1/3"]], floats="decimal")
    RationalMatrix([['1/10', '1/3']])
    """

    __slots__ = ()

    def __init__(
        self,
        rows: object,
        ring: RingLike | None = None,
        *,
        ncols: SupportsIndex | None = None,
        floats: Rule = None,
    ) -> None:
        if systems.is_state_space(rows):
            ring = systems.ring_of(rows) if ring is None else ring
            A, B, C, D = systems.state_matrices(rows)
            rows = self.from_state_space(A, B, C, D, ring, floats=floats)
        found = self._from(rows, ring, ncols, floats)
        self._stored, self._ring = found._stored, found._ring

    @classmethod
    def from_sympy(
        cls, matrix: object, ring: RingLike | None = None, *, floats: Rule = None
    ) -> Self:
        """From a `Matrix`, `DomainMatrix`, `TransferFunctionMatrix` or `StateSpace`.

        >>> import sympy
        >>> RationalMatrix.from_sympy(sympy.Matrix([[1 / sympy.Symbol("t")]]))
        RationalMatrix([['1/t']], QQ['t'])
        """
        return cls(matrix, ring, floats=floats)

    @classmethod
    def from_sage(cls, matrix: object, ring: RingLike | None = None) -> Self:
        """The matrix equal to one of Sage's.

        >>> RationalMatrix.from_sage(matrix(QQ, [[1, 2]]) / 2)  # doctest: +SKIP
        RationalMatrix([['1/2', 1]])
        """
        return cls(matrix, ring)

    @classmethod
    def from_control(
        cls, system: object, ring: RingLike | None = None, *, floats: Rule = None
    ) -> Self:
        """From python-control's `TransferFunction` or `StateSpace`: in s, or z if that is discrete.

        >>> import control
        >>> RationalMatrix.from_control(control.tf([1], [1, 0.1]), floats="decimal")
        RationalMatrix([['1/(s + 1/10)']], QQ['s'])
        """
        return cls(system, ring, floats=floats)

    @classmethod
    def from_state_space(
        cls,
        A: object,
        B: object,
        C: object,
        D: object = 0,
        ring: RingLike = "QQ[s]",
        *,
        floats: Rule = None,
    ) -> Self:
        """The transfer matrix C·(x·I − A)⁻¹·B + D of constant matrices. D may be the number 0.

        The variable is that of `ring`, whichever one the matrices came with.

        >>> RationalMatrix.from_state_space([[0, 1], [-2, -3]], [[0], [1]], [[1, 0]], [[0]])
        RationalMatrix([['1/(s^2 + 3*s + 2)']], QQ['s'])
        """
        functions = require_functions("from_state_space", base_ring(ring))
        a, b, c, d = _state_space.matrices(cls, (A, B, C, D), functions, floats)
        pencil = cls.identity(a.shape[0], functions) * functions(functions.variable) - a
        if c.shape[0] < b.shape[1]:
            return pencil.solve(c, side="left") @ b + d
        return c @ pencil.solve(b) + d

    @property
    def _backend(self) -> TableBackend:
        return backend_for(self._ring._domain)

    def trace(self) -> Entry:
        """The sum of the diagonal.

        >>> RationalMatrix([["1/2", 1], [0, "1/3"]]).trace()
        Fraction(5, 6)
        """
        self._require_square("trace")
        return self._ring._wrap(fraction_algebra.trace(self._fractions))

    def det(self, *, algorithm: str = "auto") -> Entry:
        """The determinant. The engines are those of the ring.

        >>> RationalMatrix([[1, "1/2"], ["1/2", "1/3"]]).det()
        Fraction(1, 12)
        """
        self._require_square("det")
        return self._ring._wrap(fraction_algebra.det(self._fractions, self._backend, algorithm))

    def rank(self, *, algorithm: str = "auto") -> int:
        """The rank. The engines are those of the ring.

        >>> RationalMatrix([["1/s", 1], [1, "s"]]).rank()
        1
        """
        P, _ = fraction_algebra.lighter_side(self._fractions)[0].by_rows
        return self._backend.rank(P, algorithm)

    def explain(self, operation: str) -> Choice:
        """The engine that `"auto"` picks for `det` or `rank`, with denominators cleared, and why.

        >>> RationalMatrix([["1/2"]]).explain("det").algorithm
        'flint'
        """
        if not isinstance(operation, str) or operation not in ("det", "rank"):
            raise ArgumentError(f"operation: expected one of 'det', 'rank', got {operation!r}")
        P, _ = fraction_algebra.lighter_side(self._fractions)[0].by_rows
        return Choice(*self._backend.explain(P, operation))

    def inverse(self) -> Self:
        """The inverse over the field.

        >>> RationalMatrix([[1, "1/2"], ["1/2", "1/3"]]).inverse()
        RationalMatrix([[4, -6], [-6, 12]])
        """
        self._require_square("inverse")
        if (found := fraction_algebra.inverse(self._fractions, self._backend)) is None:
            raise SingularMatrixError(
                f"inverse: expected a nonsingular matrix, got a singular {shape_text(self.shape)} "
                f"matrix, of rank {self.rank()}"
            )
        return self._with(found)

    def __pow__(self, exponent: SupportsIndex) -> Self:
        if not isinstance(exponent, SupportsIndex):
            return NotImplemented
        self._require_square("A ** k")
        k, n = operator.index(exponent), self.shape[0]
        base, power, done = self if k >= 0 else self.inverse(), self.identity(n, self.ring), 0
        for digit in f"{abs(k):b}":
            before = power._fractions.longest()
            power = power @ power @ base if digit == "1" else power @ power
            done, bits = 2 * done + int(digit), power._fractions.longest()
            # Past the order, entries that still double in length will go on doing so.
            if done > n and bits > max(1 << 16, 1.9 * before) and bits * abs(k) > MAX_BITS * done:
                raise LimitError(f"A ** k: expected entries of at most {MAX_BITS} bits, got more")
        return power

    @overload
    def solve(self, b: BaseMatrix[Any] | NestedRows, *, side: Side = "right") -> Self: ...  # type: ignore[overload-overlap]
    @overload
    def solve(self, b: Vector, *, side: Side = "right") -> tuple[Entry, ...]: ...
    def solve(self, b: object, *, side: Side = "right") -> object:
        """A solution over the field of A·x = b or, with `side="left"`, of x·A = b.

        Where there are many, its free unknowns are zero. With none, `NoSolutionError` proves it.

        >>> RationalMatrix([["1/2", 0], [1, 3]]).solve([1, 1])
        (Fraction(2, 1), Fraction(-1, 3))
        """
        A = self._among(b)
        system = System.posed(A, b, side)
        matrix: Any = system.A
        sides: Any = system.B
        P, r = matrix.transpose().by_rows
        Q, scales = fraction_algebra.with_columns_scaled(sides, r.T).by_rows
        solved = equations.solve_rational(P.T, Q, A._backend)
        if isinstance(solved, Obstruction):
            y = map(operator.mul, solved.numerator, r.ravel().tolist())
            raise NoSolutionError(
                f"{system.equation(solved.row)} has no solution over {A._ring}; "
                "see this error's certificate",
                Quotient(tuple(map(A.ring._wrap, y)), A.ring._wrap(solved.denominator)),
            )
        domain = A._ring._domain
        X: Any = Fractions.by_lines(solved[0], domain.scale(scales, solved[1]), domain)
        return system.unknown(X)

    def kernel(self, *, side: Side = "right") -> "Lattice[Matrix[Any]]":
        """The lattice of all x over the ring with A·x = 0 or, with `side="left"`, x·A = 0.

        Its basis is one of the kernel over the field too.

        >>> RationalMatrix([["1/2", "1/3"]]).kernel().basis
        IntegerMatrix([[2, -3]])
        """
        return self._whole((self if is_right(side) else self.T)._fractions.by_rows[0]).kernel()

    def row_lattice(self) -> "FractionalLattice":
        """The lattice that the rows generate over the ring.

        >>> RationalMatrix([["1/2", 1], ["1/2", -1]]).row_lattice().basis
        RationalMatrix([['1/2', 1], [0, 2]])
        """
        from lattice_forms.fractional_lattice import FractionalLattice

        return FractionalLattice(self)

    def column_lattice(self) -> "FractionalLattice":
        """The lattice that the columns generate. Its `basis` holds them as rows.

        >>> RationalMatrix([["1/2", "1/3"]]).column_lattice().basis
        RationalMatrix([['1/6']])
        """
        return self.T.row_lattice()

    def _mcmillan_diagonal(self) -> list[Ratio]:
        if isinstance(backend := self._backend, PolynomialBackend):
            return mcmillan.diagonal(self._fractions, backend)
        N, d = self._fractions.common
        return [ratio(a, d, backend.domain) for a in backend.invariant_factors(N)]

    def smith_mcmillan_form(self) -> Self:
        """The diagonal U·G·V, for unimodular U and V, in which each numerator divides the next and
        each denominator the one before.

        >>> RationalMatrix([["1/s", 0], [0, "1/(s + 1)"]]).smith_mcmillan_form()
        RationalMatrix([['1/(s^2 + s)', '0'], ['0', '1']], QQ['s'])
        """
        return self._with_diagonal(self._mcmillan_diagonal(), self.shape)

    def smith_mcmillan_decomposition(self) -> SmithMcMillanDecomposition[Self, Any]:
        """The Smith–McMillan form M, and unimodular U and V over the ring with `U @ G @ V == M`.

        >>> G = RationalMatrix([["1/s", 1], [0, "1/(s + 1)"]])
        >>> M, U, V = G.smith_mcmillan_decomposition()
        >>> U @ G @ V == M == G.smith_mcmillan_form()
        True
        """
        S, U, V = self.numerator.smith_decomposition()
        return SmithMcMillanDecomposition(self._from(S, None) / self.denominator, U, V)

    def left_coprime_fraction(self) -> CoprimeFraction[Any]:
        """Left coprime N and D with G = D⁻¹·N. D is in Popov form or, over ZZ, in Hermite form.

        >>> RationalMatrix([["1/s", "1/(s + 1)"]]).left_coprime_fraction().N
        PolyMatrix([['s + 1', 's']], QQ['s'])
        """
        if isinstance(backend := self._backend, PolynomialBackend):
            N, D = realization.left_fraction(self._fractions, backend)
        else:
            (N, d), domain = self._fractions.common, backend.domain
            D = lattices.denominator(N, d).dense()
            N = domain.divide(domain.matmul(D, N), d)
        return CoprimeFraction(self._whole(N), self._whole(D))

    def right_coprime_fraction(self) -> CoprimeFraction[Any]:
        """Right coprime N and D with G = N·D⁻¹: the transposes of the transpose's left fraction.

        >>> RationalMatrix([["1/s", "1/s"]]).right_coprime_fraction().D
        PolyMatrix([['s', '-1'], ['0', '1']], QQ['s'])
        """
        N, D = self.T.left_coprime_fraction()
        return CoprimeFraction(N.T, D.T)

    def pole_polynomial(self) -> Polynomial:
        """The product of the denominators of the Smith–McMillan form.

        >>> print(RationalMatrix([["1/s", "1/s"], ["1/s", "2/s"]]).pole_polynomial())
        s^2
        """
        ring = require_functions("pole_polynomial", self.ring)
        factors = mcmillan.denominators(self._fractions, ring._domain)
        return ring._wrap(prod(factors, start=ring._domain.one))

    def zero_polynomial(self) -> Polynomial:
        """The product of its numerators. A zero may lie at a pole, where the determinant hides it.

        >>> print(RationalMatrix.diagonal(["1/s", "s"]).zero_polynomial())
        s
        """
        ring = require_functions("zero_polynomial", self.ring)
        return ring._wrap(prod((f.top for f in self._mcmillan_diagonal()), start=ring._domain.one))

    def is_proper(self) -> bool:
        """Whether no numerator has a higher degree than its denominator.

        >>> RationalMatrix([["s/(s + 1)"]]).is_proper(), RationalMatrix([["s"]]).is_proper()
        (True, False)
        """
        return self.ring is ZZ or bool((realization.excess(self._fractions) <= 0).all())

    def mcmillan_degree(self) -> int:
        """The number of poles, with those at infinity. If proper, the order of `realization`.

        >>> RationalMatrix([["1/s", "s^2"]]).mcmillan_degree()
        3
        """
        if self.ring is ZZ:
            return 0
        domain = require_functions("mcmillan_degree", self.ring)._domain
        return self.pole_polynomial().degree + mcmillan.degree_at_infinity(self._fractions, domain)

    def realization(self) -> Realization[Self]:
        """Constant A, B, C and D of least order with G = C·(x·I − A)⁻¹·B + D, for a proper G.

        A and B are in the controllability form that `right_coprime_fraction` gives.

        >>> A, B, C, D = RationalMatrix([["1/(s^2 + 3*s + 2)"]]).realization()
        >>> print(A)
        [[0, -2],
         [1, -3]]
        """
        domain = require_functions("realization", self.ring)._domain
        for i, j in np.argwhere(realization.excess(self._fractions) > 0)[:1].tolist():
            raise ArgumentError(
                f"realization: expected a proper matrix, got the improper entry ({i}, {j}), "
                f"{brief(self[i, j])}"
            )
        parts = realization.realization(self._fractions, PolynomialBackend(domain))
        return Realization(*map(self._with, parts))

    def to_transfer_function_matrix(self) -> Any:
        """This matrix as SymPy's `TransferFunctionMatrix`.

        >>> RationalMatrix([["1/s"]]).to_transfer_function_matrix()
        TransferFunctionMatrix(((TransferFunction(1, s, s),),))
        """
        ring = require_functions("to_transfer_function_matrix", self.ring)
        systems.check_exportable("to_transfer_function_matrix", ring, self.shape)
        return systems.to_sympy_transfer(self.tolist(), ring)

    def to_control(self, *, dt: float | None = None, rounded: bool = False) -> Any:
        """This matrix as python-control's `TransferFunction`.

        `dt` is the sampling time. Left out, time is discrete if the variable is z. A coefficient
        that no float holds, even with its entry scaled to integers, needs `rounded=True`.

        >>> RationalMatrix([["1/(s + 1/3)"]]).to_control().den[0][0].tolist()
        [3.0, 1.0]
        """
        ring = require_functions("to_control", self.ring)
        systems.check_exportable("to_control", ring, self.shape)
        return systems.to_control_transfer(self.tolist(), systems.timebase(dt, ring), rounded)
