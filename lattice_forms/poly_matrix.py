"""Matrices over F[x]."""

import operator
import os
from collections.abc import Iterable
from typing import Any, Self, SupportsIndex, TypeAlias, Unpack

import numpy as np

from lattice_forms._core.options import check_bits, check_length, check_shape, check_size, seeded
from lattice_forms._core.storage import Element
from lattice_forms._dispatch.polynomial import PolynomialBackend
from lattice_forms._engines.euclidean import layout, sizes
from lattice_forms._engines.polynomial import popov, quotient
from lattice_forms._engines.polynomial.packed import Packed, degrees
from lattice_forms._engines.polynomial.pivots import are_distinct, pivots_of
from lattice_forms._formats import files, reading
from lattice_forms._formats.options import ReadOptions
from lattice_forms._interop import ingest
from lattice_forms.errors import (
    ArgumentError,
    LatticeFormsError,
    LimitError,
    ShapeError,
    SingularMatrixError,
)
from lattice_forms.matrix import Matrix
from lattice_forms.matrix._arguments import Convention, NestedRows, Side, is_by_columns, is_right
from lattice_forms.matrix.results import BezoutSolution, Division, PopovDecomposition
from lattice_forms.rings import Polynomial, PolynomialRing
from lattice_forms.rings._evaluation import substituted
from lattice_forms.rings._sizes import MAX_DEGREE
from lattice_forms.rings.numbers import count, describe
from lattice_forms.rings.parsing import as_polynomial_ring
from lattice_forms.rings.polynomial import Coefficient, Operand

Shift: TypeAlias = Iterable[SupportsIndex] | None


def _optional(ring: PolynomialRing | str | None) -> PolynomialRing | None:
    return None if ring is None else as_polynomial_ring(ring)


def _listed(items: Any, what: str) -> list[Any]:
    if isinstance(items, str | bytes | dict | set) or not isinstance(items, Iterable):
        raise ShapeError(f"{what}: expected a sequence, got {describe(items)}")
    check_length(what, items)
    return list(items)


class PolyMatrix(Matrix[Polynomial]):
    """An immutable matrix of polynomials in one variable over a field.

    `rows` may be nested sequences, a NumPy array, or a matrix of SymPy or Sage. Entries may be
    text, numbers, `Polynomial`s and SymPy expressions. With no `ring`, it is the source's own, or
    else QQ in the one variable found. `ncols` gives the width of a matrix with no rows.

    >>> P = PolyMatrix([["x^2 - 1", "x"], ["x - 1", 1]])
    >>> P.hermite_form()
    PolyMatrix([['x - 1', '0'], ['0', '1']], QQ['x'])
    >>> print(P.det())
    x - 1
    """

    __slots__ = ()

    _ring: PolynomialRing

    def __init__(
        self,
        rows: object,
        ring: PolynomialRing | str | None = None,
        *,
        ncols: SupportsIndex | None = None,
    ) -> None:
        array, self._ring = ingest.polynomial_data(rows, _optional(ring), ncols)
        domain = self._ring._domain
        if domain.words:  # Packing copies each entry, however often the rows repeat it.
            sizes.check_copy("rows", array, domain)
        self._stored = domain.stored(array)

    @classmethod
    def from_coefficients(
        cls,
        rows: Iterable[Iterable[Iterable[object]]],
        ring: PolynomialRing | str,
        *,
        ncols: SupportsIndex | None = None,
    ) -> Self:
        """From rows of coefficient lists, each with its constant term first.

        >>> PolyMatrix.from_coefficients([[[1, 0, 8], []]], "GF(7)[s]")
        PolyMatrix([['s^2 + 1', '0']], GF(7)['s'])
        """
        ring = as_polynomial_ring(ring)
        table = [_listed(row, f"row {i}") for i, row in enumerate(_listed(rows, "rows"))]
        width = (len(table[0]) if table else 0) if ncols is None else count("ncols", ncols)
        if not table:
            check_shape(0, width)
        for i, row in enumerate(table):
            if len(row) != width:
                raise ShapeError(f"row {i}: expected {width} entries, got {len(row)}")
            try:
                for j, coefficients in enumerate(row):
                    row[j] = ring._from_coefficients(coefficients)
            except LatticeFormsError as error:
                raise type(error)(f"entry ({i}, {j}): {error}") from None
        return cls._new(ring._domain.stored(ring._domain.matrix(table, width)), ring)

    @classmethod
    def identity(cls, n: SupportsIndex, ring: PolynomialRing | str = "QQ[x]") -> Self:
        """The n×n identity matrix.

        >>> PolyMatrix.identity(2, "GF(2)[x]")
        PolyMatrix([['1', '0'], ['0', '1']], GF(2)['x'])
        """
        ring = as_polynomial_ring(ring)
        return cls._new(ring._domain.identity(count("n", n)), ring)

    @classmethod
    def zeros(
        cls,
        nrows: SupportsIndex,
        ncols: SupportsIndex | None = None,
        ring: PolynomialRing | str = "QQ[x]",
    ) -> Self:
        """The zero matrix, square if `ncols` is left out.

        >>> PolyMatrix.zeros(1, 2, "QQ[s]")
        PolyMatrix([['0', '0']], QQ['s'])
        """
        ring, m = as_polynomial_ring(ring), count("nrows", nrows)
        n = m if ncols is None else count("ncols", ncols)
        if not m * n:
            check_shape(m, n)
        return cls._new(ring._domain.zeros(m, n), ring)

    @classmethod
    def diagonal(cls, entries: Iterable[object], ring: PolynomialRing | str | None = None) -> Self:
        """The square matrix with this diagonal.

        >>> PolyMatrix.diagonal(["s", 1])
        PolyMatrix([['s', '0'], ['0', '1']], QQ['s'])
        """
        listed = _listed(entries, "entries")
        check_size(len(listed), len(listed))
        row = cls([listed], ring)
        values = row._array[0].tolist()
        return row._like(row._ring._domain.dense(layout.diagonal(values, (len(values),) * 2)))

    @classmethod
    def random(
        cls,
        nrows: SupportsIndex,
        ncols: SupportsIndex | None = None,
        ring: PolynomialRing | str = "QQ[x]",
        *,
        degree: SupportsIndex = 2,
        seed: SupportsIndex | np.random.Generator | None = None,
    ) -> Self:
        """Entries of at most this degree, with uniform coefficients; over QQ, from −99 to 99.

        Without a `seed`, that of `options` serves, so `random(3)` gives the same matrix every
        time. For fresh ones pass different integers, or a `numpy.random.Generator`, which each
        call advances.

        >>> PolyMatrix.random(3, 4, "GF(65521)[x]", degree=5, seed=1).degree
        5
        >>> PolyMatrix.random(3) == PolyMatrix.random(3)
        True
        >>> import numpy
        >>> rng = numpy.random.default_rng()
        >>> PolyMatrix.random(3, seed=rng) == PolyMatrix.random(3, seed=rng)
        False
        """
        ring, m = as_polynomial_ring(ring), count("nrows", nrows)
        n = m if ncols is None else count("ncols", ncols)
        length, domain = count("degree", degree, ArgumentError) + 1, ring._domain
        if length > MAX_DEGREE + 1:
            raise LimitError(f"degree: expected at most {MAX_DEGREE}, got {describe(degree)}")
        check_size(m, n * length, "array of coefficients")
        check_shape(m, n)
        check_bits("random", m * n * length * domain.scalar_bits)
        rng = seeded(seed)
        if not m * n:
            return cls._new(domain.zeros(m, n), ring)

        def row() -> list[Element]:
            scalars = domain.random_scalars(n * length, rng)
            return [domain.polynomial(scalars[j * length : (j + 1) * length]) for j in range(n)]

        return cls._new(domain.stored(domain.matrix([row() for _ in range(m)], n)), ring)

    @classmethod
    def parse(
        cls,
        text: str,
        ring: PolynomialRing | str | None = None,
        **options: Unpack[ReadOptions],
    ) -> Self:
        """The matrix that another system printed. The manual lists the formats and options.

        >>> PolyMatrix.parse("[x, 1; 0, x^2]")
        PolyMatrix([['x', '1'], ['0', 'x^2']], QQ['x'])
        """
        return cls._new(*reading.parse(text, _optional(ring), options))

    @classmethod
    def parse_all(
        cls, text: str, ring: PolynomialRing | str | None = None, **options: Unpack[ReadOptions]
    ) -> tuple[Self, ...]:
        """Every matrix in the text. A constant one takes the variable of the others.

        >>> PolyMatrix.parse_all("P = [s 1]\\nQ = [2 3]")
        (PolyMatrix([['s', '1']], QQ['s']), PolyMatrix([['2', '3']], QQ['s']))
        """
        matrices = reading.parse_all(text, _optional(ring), options)
        return tuple(cls._new(*found) for found in matrices)

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        ring: PolynomialRing | str | None = None,
        **options: Unpack[ReadOptions],
    ) -> Self:
        """The matrix in a file: any text of `parse`, CSV or JSON.

        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     PolyMatrix([["s", 1]], "GF(3)[s]").write(path := pathlib.Path(folder, "P.json"))
        ...     PolyMatrix.read(path)
        PolyMatrix([['s', '1']], GF(3)['s'])
        """
        return cls._new(*files.read(path, _optional(ring), options))

    @classmethod
    def from_sympy(cls, matrix: object, ring: PolynomialRing | str | None = None) -> Self:
        """The matrix equal to a SymPy `Matrix` or `DomainMatrix`.

        >>> import sympy
        >>> PolyMatrix.from_sympy(sympy.Matrix([[sympy.Symbol("t") / 2, 1]]))
        PolyMatrix([['1/2*t', '1']], QQ['t'])
        """
        return cls(matrix, ring)

    @classmethod
    def from_sage(cls, matrix: object, ring: PolynomialRing | str | None = None) -> Self:
        """The matrix equal to one of Sage's.

        >>> PolyMatrix.from_sage(matrix(GF(7)["x"], [[1, 2]]))  # doctest: +SKIP
        PolyMatrix([['1', '2']], GF(7)['x'])
        """
        return cls(matrix, ring)

    def to_coefficients(self) -> list[list[list[Coefficient]]]:
        """Rows of coefficient lists, each with its constant term first and no trailing zeros.

        >>> PolyMatrix([["x^2 - 1", 0]], "GF(5)[x]").to_coefficients()
        [[[4, 0, 1], []]]
        """
        A = self._native
        if isinstance(A, Packed) and not A.domain.modulus:
            return list(A.coefficients(list).tolist())
        return [list(map(self._ring._coefficients, row)) for row in A.tolist()]

    def __call__(self, point: Operand | str) -> Self:
        """The constant matrix of values at an element of the field; or the composition.

        >>> PolyMatrix([["x^2", "x + 1"]])(3)
        PolyMatrix([['9', '4']], QQ['x'])
        """
        inner = ingest.scalar(point, self._ring)
        return self._like(substituted(self._array, inner, self._ring._domain))

    @property
    def ring(self) -> PolynomialRing:
        """The ring of the entries.

        >>> from lattice_forms import PolyMatrix
        >>> PolyMatrix([["s + 1"]]).ring
        QQ['s']
        """
        return self._ring

    @property
    def degree(self) -> int:
        """The highest degree of an entry; −1 if all are zero.

        >>> from lattice_forms import PolyMatrix
        >>> PolyMatrix([["x^2", 1]]).degree
        2
        """
        return int(degrees(self._native).max(initial=-1))

    def row_degrees(self, *, shift: Shift = None) -> tuple[int, ...]:
        """Each row's highest degree plus shift. A zero row has one less than the least shift.

        >>> from lattice_forms import PolyMatrix
        >>> P = PolyMatrix([["x^2", 1], [0, 0]])
        >>> P.row_degrees(), P.row_degrees(shift=[0, 5])
        ((2, -1), (5, -1))
        """
        values = self._shift(shift)
        least = min(values, default=0) - 1
        return tuple(
            max((d + s for d, s in zip(row, values, strict=True) if d >= 0), default=least)
            for row in degrees(self._native).tolist()
        )

    def column_degrees(self, *, shift: Shift = None) -> tuple[int, ...]:
        """The `row_degrees` of the transpose.

        >>> PolyMatrix([["x^2", 1], [0, "x"]]).column_degrees()
        (2, 1)
        """
        return self.T.row_degrees(shift=self._shift(shift, "row"))

    def popov_form(
        self, *, shift: Shift = None, algorithm: str = "auto", convention: Convention = "row"
    ) -> Self:
        """The Popov form U·A: the canonical basis of least degrees, then zero rows.

        A row's pivot is its rightmost entry of highest degree plus shift. Pivots are monic, of
        higher degree than the rest of their column, and ordered by column. `convention="column"`
        gives A·U, the transpose of the transpose's form.

        >>> from lattice_forms import PolyMatrix
        >>> P = PolyMatrix([["x^2", "x^3 + 1"], ["x", "x^2"]])
        >>> P.popov_form()
        PolyMatrix([['x', '0'], ['0', '1']], QQ['x'])
        """
        if is_by_columns(convention):
            return self.T.popov_form(shift=self._shift(shift, "row"), algorithm=algorithm).T
        return self._with_zero_rows(
            self._backend.popov(self._native, self._shift(shift), algorithm)
        )

    def popov_decomposition(
        self, *, shift: Shift = None, algorithm: str = "auto", convention: Convention = "row"
    ) -> PopovDecomposition[Self]:
        """The Popov form P and a unimodular U with `U @ A == P` or, by columns, `A @ U == P`.

        U is canonical too: it ends in the kernel's Popov basis, which reduces the rest of it.

        >>> A = PolyMatrix([["x^2", "x^3 + 1"], ["x", "x^2"]])
        >>> P, U = A.popov_decomposition(convention="column")
        >>> P, A @ U == P
        (PolyMatrix([['1', '0'], ['0', 'x']], QQ['x']), True)
        """
        if is_by_columns(convention):
            P, U = self.T.popov_decomposition(shift=self._shift(shift, "row"), algorithm=algorithm)
            return PopovDecomposition(P.T, U.T)
        check_size(self.shape[0], self.shape[0], "transform")
        form, transform = self._backend.popov_transform(self._native, self._shift(shift), algorithm)
        return PopovDecomposition(self._with_zero_rows(form), self._like(transform))

    def weak_popov_form(self, *, shift: Shift = None, algorithm: str = "auto") -> Self:
        """A matrix U·A whose pivots are distinct and ordered by column, with zero rows last.

        Rows that already have distinct pivots are only sorted. Otherwise this is the Popov form.

        >>> from lattice_forms import PolyMatrix
        >>> PolyMatrix([[1, "2*x"], ["x^2", "x"]]).weak_popov_form()
        PolyMatrix([['x^2', 'x'], ['1', '2*x']], QQ['x'])
        """
        values = self._shift(shift)
        pivots = self._pivots(values)
        if algorithm != "auto" or not are_distinct(pivots):
            return self.popov_form(shift=values, algorithm=algorithm)
        return self[sorted(range(len(pivots)), key=lambda i: (pivots[i] < 0, pivots[i])), :]

    def is_popov(self, *, shift: Shift = None, convention: Convention = "row") -> bool:
        """Whether this matrix is its own Popov form.

        >>> from lattice_forms import PolyMatrix
        >>> P = PolyMatrix([["x", 1], [0, "x"]])
        >>> P.is_popov(), P.is_popov(shift=[0, 2])
        (True, False)
        """
        if is_by_columns(convention):
            return self.T.is_popov(shift=self._shift(shift, "row"))
        return popov.is_popov(self._native, popov.narrowed(self._shift(shift)))

    def is_weak_popov(self, *, shift: Shift = None) -> bool:
        """Whether the nonzero rows have distinct pivots, in any order.

        >>> from lattice_forms import PolyMatrix
        >>> PolyMatrix([[1, "2*x"], ["x^2", "x"]]).is_weak_popov()
        True
        """
        return are_distinct(self._pivots(shift))

    def is_row_reduced(self, *, shift: Shift = None) -> bool:
        """Whether the nonzero rows have independent leading coefficients, and so least degrees.

        >>> from lattice_forms import PolyMatrix
        >>> PolyMatrix([["x", "x"], [1, 2]]).is_row_reduced()
        True
        >>> PolyMatrix([["x", "x + 1"], [1, 1]]).is_row_reduced()
        False
        """
        return quotient.is_row_reduced(self._native, self._shift(shift), self._backend)

    def is_column_reduced(self, *, shift: Shift = None) -> bool:
        """Whether the transpose `is_row_reduced`.

        >>> PolyMatrix([["x", 1], ["x", 2]]).is_column_reduced()
        True
        """
        return self.T.is_row_reduced(shift=self._shift(shift, "row"))

    def divide(self, divisor: Self | NestedRows, *, side: Side = "right") -> Division[Self]:
        """`(Q, R)` with A = Q·D + R and R·D⁻¹ strictly proper, for a nonsingular divisor D.

        With `side="left"`, A = D·Q + R and D⁻¹·R is strictly proper. Both parts are unique, and
        each column of R (on the left, each row) has a lower degree than that of D.

        >>> from lattice_forms import PolyMatrix
        >>> Q, R = PolyMatrix([["x^2", "x + 3"]]).divide([["x", 1], [0, "x"]])
        >>> Q, R
        (PolyMatrix([['x', '0']], QQ['x']), PolyMatrix([['0', '3']], QQ['x']))
        """
        right = is_right(side)
        D, n = self._like(self._operand("divisor", divisor)), self.shape[1 if right else 0]
        if D.shape != (n, n):
            raise ShapeError(f"divisor: expected a {n}×{n} matrix, got {D.shape[0]}×{D.shape[1]}")
        if not right:
            return Division(*(part.T for part in self.T.divide(D.T)))
        found = quotient.polynomial_part(self._native, D._native, self._backend)
        if found is None:
            raise SingularMatrixError(
                f"divisor: expected a nonsingular matrix, got rank {D.rank()} in {n}×{n}"
            )
        Q = self._like(found)
        return Division(Q, self - Q @ D)

    def solve_bezout(
        self, other: Self | NestedRows, C: Self | NestedRows | None = None, *, side: Side = "left"
    ) -> BezoutSolution[Self]:
        """All solutions of X·P + Y·Q = C or, with `side="right"`, of P·X + Q·Y = C.

        P is this matrix, Q is `other`, and C is the identity if left out. Each row of [X Y] (on
        the right, each column of the stack) has the least degree possible. The solutions are
        (X + T·X0, Y + T·Y0), or on the right (X + X0·T, Y + Y0·T), for every matrix T. If there
        are none, `NoSolutionError` proves it.

        >>> from lattice_forms import PolyMatrix
        >>> P, Q = PolyMatrix([["x^2"]]), PolyMatrix([["x + 1"]])
        >>> X, Y, X0, Y0 = P.solve_bezout(Q, [["(x + 2)^3"]])
        >>> print(X[0, 0], Y[0, 0], X0[0, 0], Y0[0, 0], sep=", ")
        x + 2, 4*x + 8, -x - 1, x^2
        """
        right = is_right(side)
        stack = (self._stacked_transposes if right else self._stacked)("solve_bezout", other)
        A, split = self._like(stack), self.shape[1 if right else 0]
        n = A.shape[1]
        target = self._like(self._ring._domain.identity(n) if C is None else self._operand("C", C))
        if target.shape[0 if right else 1] != n:
            found = "×".join(map(str, target.shape))
            raise ShapeError(f"C: expected {n} {'rows' if right else 'columns'}, got {found}")
        Z, kernel = (A.T if right else A).solve_diophantine(target, side=side)
        Z, K = Z.T if right else Z, kernel.basis
        parts = Z[:, :split], Z[:, split:], K[:, :split], K[:, split:]
        return BezoutSolution(*(part.T if right else part for part in parts))

    @property
    def _backend(self) -> PolynomialBackend:
        return PolynomialBackend(self._ring._domain)

    def _shift(self, shift: Shift, axis: str = "column") -> list[int]:
        n = self.shape[1 if axis == "column" else 0]
        if shift is None:
            return [0] * n
        check_length("shift", shift)
        try:
            values = [operator.index(s) for s in shift]
        except TypeError:
            raise ArgumentError(f"shift: expected integers, got {describe(shift)}") from None
        if len(values) != n:
            raise ShapeError(f"shift: expected {n} integers, one a {axis}, got {len(values)}")
        return values

    def _pivots(self, shift: Shift) -> list[int]:
        return pivots_of(degrees(self._native), popov.narrowed(self._shift(shift)))
