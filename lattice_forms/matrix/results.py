"""The named tuples of results that have several parts. Pickles name this module."""

from typing import Any, Generic, NamedTuple, TypeVar

from lattice_forms._interop import systems

M = TypeVar("M")
X = TypeVar("X")
Y = TypeVar("Y")


class HermiteDecomposition(NamedTuple, Generic[M]):
    """The Hermite form H, and a unimodular U with `U @ A == H`.

    >>> from lattice_forms import IntegerMatrix
    >>> IntegerMatrix([[-2]]).hermite_decomposition()
    HermiteDecomposition(H=IntegerMatrix([[2]]), U=IntegerMatrix([[-1]]))
    """

    H: M
    U: M


class SmithDecomposition(NamedTuple, Generic[M]):
    """The Smith form S, and unimodular U and V with `U @ A @ V == S`.

    >>> from lattice_forms import IntegerMatrix
    >>> IntegerMatrix([[2, 0], [0, 3]]).smith_decomposition().S
    IntegerMatrix([[1, 0], [0, 6]])
    """

    S: M
    U: M
    V: M


class PopovDecomposition(NamedTuple, Generic[M]):
    """The Popov form P, and a unimodular U with `U @ A == P` or, by columns, `A @ U == P`.

    >>> from lattice_forms import PolyMatrix
    >>> PolyMatrix([["2*x"]]).popov_decomposition().U
    PolyMatrix([['1/2']], QQ['x'])
    """

    P: M
    U: M


class LLLDecomposition(NamedTuple, Generic[M]):
    """An LLL-reduced basis B, with zero rows last, and a unimodular U with `U @ A == B`.

    >>> from lattice_forms import IntegerMatrix
    >>> IntegerMatrix([[1, 0], [7, 1]]).lll_decomposition().U
    IntegerMatrix([[1, 0], [-7, 1]])
    """

    B: M
    U: M


class Bezout(NamedTuple, Generic[M]):
    """A greatest common divisor G of two matrices, and their cofactors X and Y in it.

    >>> from lattice_forms import IntegerMatrix
    >>> IntegerMatrix([[4]]).xgcrd(IntegerMatrix([[6]])).G
    IntegerMatrix([[2]])
    """

    G: M
    X: M
    Y: M


class Quotient(NamedTuple, Generic[X, Y]):
    """A vector or matrix over the fraction field. The denominator is positive or monic.

    >>> from lattice_forms import IntegerMatrix
    >>> IntegerMatrix([[4]]).solve_rational([6])
    Quotient(numerator=(3,), denominator=2)
    """

    numerator: X
    denominator: Y


class GeneralSolution(NamedTuple, Generic[X, Y]):
    """All solutions of a linear system: `particular` plus the vectors of `kernel`.

    >>> from lattice_forms import IntegerMatrix
    >>> IntegerMatrix([[2, 3]]).solve_diophantine([0]).kernel
    Lattice(IntegerMatrix([[3, -2]]))
    """

    particular: X
    kernel: Y


class Division(NamedTuple, Generic[M]):
    """The quotient and the remainder of a division of matrices.

    >>> from lattice_forms import PolyMatrix
    >>> PolyMatrix([["x^2 + 1"]]).divide([["x"]]).remainder
    PolyMatrix([['1']], QQ['x'])
    """

    quotient: M
    remainder: M


class BezoutSolution(NamedTuple, Generic[M]):
    """A solution X, Y of least degree, and a basis X0, Y0 of the solutions for C = 0.

    >>> from lattice_forms import PolyMatrix
    >>> PolyMatrix([["x"]]).solve_bezout([["x + 1"]]).Y0
    PolyMatrix([['x']], QQ['x'])
    """

    X: M
    Y: M
    X0: M
    Y0: M


class SmithMcMillanDecomposition(NamedTuple, Generic[X, Y]):
    """The Smith–McMillan form M, and unimodular U and V with `U @ G @ V == M`.

    >>> from lattice_forms import RationalMatrix
    >>> RationalMatrix([["1/2", "1/3"]]).smith_mcmillan_decomposition().M
    RationalMatrix([['1/6', 0]])
    """

    M: X
    U: Y
    V: Y


class CoprimeFraction(NamedTuple, Generic[M]):
    """A matrix of fractions as N·D⁻¹ or D⁻¹·N, in lowest terms.

    >>> from lattice_forms import RationalMatrix
    >>> RationalMatrix([["2/3"]]).left_coprime_fraction()
    CoprimeFraction(N=IntegerMatrix([[2]]), D=IntegerMatrix([[3]]))
    """

    N: M
    D: M


class Realization(NamedTuple, Generic[M]):
    """The constant matrices of a state space, whose transfer matrix is C·(x·I − A)⁻¹·B + D.

    >>> from lattice_forms import RationalMatrix
    >>> RationalMatrix([["1/(s + 2)"]]).realization().A
    RationalMatrix([['-2']], QQ['s'])
    """

    A: M
    B: M
    C: M
    D: M

    def to_sympy(self: Any) -> Any:
        """SymPy's `StateSpace`.

        >>> from lattice_forms import RationalMatrix
        >>> RationalMatrix([["1/(s + 2)"]]).realization().to_sympy().state_matrix
        Matrix([[-2]])
        """
        systems.check_exportable("to_sympy", self.D.ring, self.D.shape)
        return systems.to_sympy_state_space([part.to_sympy() for part in self])

    def to_control(self: Any, *, dt: float | None = None, rounded: bool = False) -> Any:
        """python-control's `StateSpace`. The options are those of `RationalMatrix.to_control`.

        >>> from lattice_forms import RationalMatrix
        >>> RationalMatrix([["1/(s + 2)"]]).realization().to_control().A.tolist()
        [[-2.0]]
        """
        systems.check_exportable("to_control", self.D.ring, self.D.shape)
        time = systems.timebase(dt, self.D.ring)
        return systems.to_control_state_space(self._asdict(), time, rounded)


class Choice(NamedTuple):
    """The engine that `"auto"` picks for a matrix, and why.

    >>> from lattice_forms import IntegerMatrix
    >>> IntegerMatrix.random(100, 100).explain("hermite_form").algorithm
    'hybrid'
    """

    algorithm: str
    reason: str
