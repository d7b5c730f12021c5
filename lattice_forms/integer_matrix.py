"""Matrices over the integers."""

import math
import os
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import chain
from typing import TYPE_CHECKING, Any, Self, SupportsIndex, Unpack, overload

import numpy as np
from flint import fmpz_mat

from lattice_forms._core.options import check_length, check_shape, check_size, seeded
from lattice_forms._core.packages import has_base
from lattice_forms._core.storage import Data
from lattice_forms._dispatch import characteristic
from lattice_forms._dispatch.integer_choice import TINY, TINY_BITS
from lattice_forms._engines.euclidean import layout
from lattice_forms._engines.integer import tiny
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.lll import lll, lll_transform
from lattice_forms._engines.integer.sampling import uniform
from lattice_forms._formats import files, reading
from lattice_forms._formats.options import ReadOptions
from lattice_forms._interop import export, ingest
from lattice_forms.errors import ArgumentError, LimitError
from lattice_forms.matrix import Choice, Matrix
from lattice_forms.matrix._arguments import Convention
from lattice_forms.matrix._equations import System
from lattice_forms.matrix._modulo import Modulus, modulo, prime_field
from lattice_forms.matrix.results import HermiteDecomposition, LLLDecomposition, SmithDecomposition
from lattice_forms.poly_matrix import PolyMatrix
from lattice_forms.rings import QQ, Polynomial, RationalFunction
from lattice_forms.rings._sizes import MAX_BITS
from lattice_forms.rings.integers import ZZ
from lattice_forms.rings.numbers import count, describe, rational

if TYPE_CHECKING:
    from lattice_forms.rational_matrix import RationalMatrix

_DENSE_DIAGONAL = 1000


class IntegerMatrix(Matrix[int]):
    """An immutable matrix of integers of any size.

    `rows` may be nested sequences, a NumPy array, or a matrix of SciPy, SymPy, python-flint or
    Sage. A float or a rational is taken only if it is exactly an integer. `ncols` gives the width
    of a matrix with no rows.

    >>> A = IntegerMatrix([[4, 2, 1], [2, 1, 1], [6, 4, 2]])
    >>> A.hermite_form()
    IntegerMatrix([[2, 0, 0], [0, 1, 0], [0, 0, 1]])
    >>> A.det()
    -2
    """

    __slots__ = ()

    def __init__(self, rows: object, *, ncols: SupportsIndex | None = None) -> None:
        self._ring = ZZ
        # Tiny matrices come by the million, and NumPy would cost more than the algebra.
        if type(rows) is list and ncols is None and 0 < len(rows) <= TINY:
            copy = []
            for row in rows:
                if type(row) is not list or not 0 < len(row) == len(rows[0]) <= TINY:
                    break
                copy.append(row[:])
                for entry in row:
                    if type(entry) is not int:
                        break
                else:
                    continue
                break
            else:
                self._stored = copy
                return
        self._stored = ingest.integer_data(rows, ncols)

    def tolist(self) -> list[list[int]]:
        stored = self._stored
        return [row[:] for row in stored] if type(stored) is list else super().tolist()

    @overload  # type: ignore[override]
    def __mul__(self, scalar: RationalFunction) -> "RationalMatrix": ...  # type: ignore[overload-overlap]
    @overload
    def __mul__(self, scalar: Polynomial) -> PolyMatrix: ...  # type: ignore[overload-overlap]
    @overload
    def __mul__(self, scalar: object) -> Self: ...
    def __mul__(self, scalar: object) -> object:
        if isinstance(scalar, Polynomial):
            return PolyMatrix(self, scalar.ring) * scalar
        return super().__mul__(scalar)

    __rmul__ = __mul__  # type: ignore[assignment]

    def _tiny(self, algorithm: str = "auto") -> list[list[int]] | None:
        """The rows, not to be changed, if "auto" is asked for and they go straight to FLINT."""
        stored = self._stored
        if type(algorithm) is not str or algorithm != "auto":
            return None
        if type(stored) is list:
            return stored
        if type(stored) is np.ndarray and stored.size and max(stored.shape) <= TINY:
            return super().tolist()
        return None

    def _tiny_and_short(self, algorithm: str = "auto") -> list[list[int]] | None:
        """The same if the entries are short too, for work where lifting wins on long ones."""
        rows = self._tiny(algorithm)
        return rows if rows and max(map(abs, chain(*rows))).bit_length() <= TINY_BITS else None

    def _from_tiny(self, rows: list[list[int]], ncols: int) -> Self:
        return self._new(rows or INTEGERS.zeros(0, ncols), ZZ)

    def det(self, *, modulus: Modulus = None, algorithm: str = "auto") -> int:
        # Even the call of `_tiny` would show in this time.
        stored = self._stored
        rows = stored if type(stored) is list and algorithm == "auto" else self._tiny(algorithm)
        if rows and len(rows) == len(rows[0]):
            det = int(fmpz_mat(rows).det())
            return det if modulus is None else int(det % modulo(modulus, ZZ).modulus)
        return super().det(modulus=modulus, algorithm=algorithm)

    def hermite_form(self, *, algorithm: str = "auto", convention: Convention = "row") -> Self:
        if (rows := self._tiny(algorithm)) and convention == "row":
            return self._new(tiny.lists(fmpz_mat(rows).hnf()), ZZ)
        return super().hermite_form(algorithm=algorithm, convention=convention)

    def hermite_decomposition(self, *, algorithm: str = "auto") -> HermiteDecomposition[Self]:
        if rows := self._tiny(algorithm):
            check_size(len(rows), len(rows), "transform")
            H, U = tiny.hermite_decomposition(rows)
            return HermiteDecomposition(self._new(H, ZZ), self._new(U, ZZ))
        return super().hermite_decomposition(algorithm=algorithm)

    def invariant_factors(self, *, algorithm: str = "auto") -> tuple[int, ...]:
        if rows := self._tiny(algorithm):
            return tuple(tiny.invariant_factors(rows))
        return super().invariant_factors(algorithm=algorithm)

    def smith_form(self, *, algorithm: str = "auto") -> Self:
        if rows := self._tiny(algorithm):
            return self._new(tiny.lists(fmpz_mat(rows).snf()), ZZ)
        return super().smith_form(algorithm=algorithm)

    def smith_decomposition(self) -> SmithDecomposition[Self]:
        if rows := self._tiny():
            order = max(len(rows), len(rows[0]))
            check_size(order, order, "transform")
            S, U, V = tiny.smith_decomposition(rows)
            return SmithDecomposition(self._new(S, ZZ), self._new(U, ZZ), self._new(V, ZZ))
        return super().smith_decomposition()

    def _kernel_basis(self, right: bool, algorithm: str) -> Self:
        if rows := self._tiny_and_short(algorithm):
            return self._from_tiny(tiny.kernel(rows, right=right), self.shape[1 if right else 0])
        return super()._kernel_basis(right, algorithm)

    def saturation(self, *, algorithm: str = "auto") -> Self:
        if rows := self._tiny_and_short(algorithm):
            return self._from_tiny(tiny.saturation(rows), len(rows[0]))
        return super().saturation(algorithm=algorithm)

    def inverse(self, *, modulus: Modulus = None) -> Self:
        if modulus is None and (rows := self._tiny()) and (inverse := tiny.inverse(rows)):
            return self._new(inverse, ZZ)
        return super().inverse(modulus=modulus)

    def _solve(self, system: System, whole_kernel: bool) -> tuple[object, Data]:
        if (rows := self._tiny_and_short()) and (
            sides := self._new(system.B, ZZ)._tiny_and_short()
        ):
            A = tiny.transposed(rows) if system.right else rows
            # Where there is no solution, the general method finds the certificate.
            if solved := tiny.solve(A, sides):
                X, kernel = solved
                return system.unknown(INTEGERS.matrix(X, len(A))), INTEGERS.matrix(kernel, len(A))
        return super()._solve(system, whole_kernel)

    @classmethod
    def from_entries(
        cls, shape: tuple[SupportsIndex, SupportsIndex], entries: Mapping[tuple[int, int], object]
    ) -> Self:
        """A sparse matrix from its nonzero entries. It is stored, and worked on, as sparse.

        >>> IntegerMatrix.from_entries((10**6, 10**6), {(0, 5): 2, (7, 7): 3}).invariant_factors()
        (1, 6)
        """
        return cls._new(ingest.sparse_data(shape, entries), ZZ)

    @classmethod
    def identity(cls, n: SupportsIndex) -> Self:
        """The n×n identity matrix.

        >>> IntegerMatrix.identity(2)
        IntegerMatrix([[1, 0], [0, 1]])
        """
        return cls._new(INTEGERS.identity(count("n", n)), ZZ)

    @classmethod
    def zeros(cls, nrows: SupportsIndex, ncols: SupportsIndex | None = None) -> Self:
        """The zero matrix, square if `ncols` is left out.

        >>> IntegerMatrix.zeros(1, 3)
        IntegerMatrix([[0, 0, 0]])
        """
        m = count("nrows", nrows)
        n = m if ncols is None else count("ncols", ncols)
        if not m * n:
            check_shape(m, n)
        return cls._new(INTEGERS.zeros(m, n), ZZ)

    @classmethod
    def diagonal(cls, entries: Iterable[object]) -> Self:
        """The square matrix with this diagonal. Beyond order 1000 it is stored sparsely.

        >>> IntegerMatrix.diagonal([2, 6])
        IntegerMatrix([[2, 0], [0, 6]])
        """
        check_length("entries", entries)
        values = ingest.vector(entries, ZZ)
        D = layout.diagonal(values, (len(values), len(values)))
        return cls._new(D if len(values) > _DENSE_DIAGONAL else INTEGERS.dense(D), ZZ)

    @classmethod
    def random(
        cls,
        nrows: SupportsIndex,
        ncols: SupportsIndex | None = None,
        *,
        bits: SupportsIndex = 8,
        seed: SupportsIndex | np.random.Generator | None = None,
    ) -> Self:
        """Uniform entries in [0, 2**bits).

        Without a `seed`, that of `options` serves, so `random(3)` gives the same matrix every
        time. For fresh ones pass different integers, or a `numpy.random.Generator`, which each
        call advances.

        >>> IntegerMatrix.random(3, 4, bits=100, seed=1).shape
        (3, 4)
        >>> IntegerMatrix.random(3) == IntegerMatrix.random(3)
        True
        >>> import numpy
        >>> rng = numpy.random.default_rng()
        >>> IntegerMatrix.random(3, seed=rng) == IntegerMatrix.random(3, seed=rng)
        False
        """
        m = count("nrows", nrows)
        n = m if ncols is None else count("ncols", ncols)
        length = count("bits", bits, ArgumentError)
        check_shape(m, n)
        check_size(m, n * (length // 64 + 1))
        if m * n and length > MAX_BITS:
            raise LimitError(f"bits: expected at most {MAX_BITS}, got {describe(bits)}")
        return cls._new(uniform(seeded(seed), m, n, length), ZZ)

    @classmethod
    def parse(cls, text: str, **options: Unpack[ReadOptions]) -> Self:
        """The matrix that another system printed. The manual lists the formats and options.

        >>> IntegerMatrix.parse("[1, 2; 3, 4]")
        IntegerMatrix([[1, 2], [3, 4]])
        """
        return cls._new(reading.parse(text, ZZ, options)[0], ZZ)

    @classmethod
    def parse_all(cls, text: str, **options: Unpack[ReadOptions]) -> tuple[Self, ...]:
        """Every matrix in the text, such as a form and its transform pasted together.

        >>> IntegerMatrix.parse_all("H = [1 0; 0 6]\\nU = [1 -1; -2 3]")
        (IntegerMatrix([[1, 0], [0, 6]]), IntegerMatrix([[1, -1], [-2, 3]]))
        """
        return tuple(cls._new(*found) for found in reading.parse_all(text, ZZ, options))

    @classmethod
    def read(cls, path: str | os.PathLike[str], **options: Unpack[ReadOptions]) -> Self:
        """The matrix in a file: any text of `parse`, or any format of `write`.

        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     IntegerMatrix([[1, 2]]).write(path := pathlib.Path(folder, "A.csv"))
        ...     IntegerMatrix.read(path)
        IntegerMatrix([[1, 2]])
        """
        return cls._new(files.read(path, ZZ, options)[0], ZZ)

    @classmethod
    def from_sympy(cls, matrix: object) -> Self:
        """The matrix equal to a SymPy `Matrix` or `DomainMatrix`.

        >>> import sympy
        >>> IntegerMatrix.from_sympy(sympy.eye(2))
        IntegerMatrix([[1, 0], [0, 1]])
        """
        return cls(matrix)

    @classmethod
    def from_sage(cls, matrix: object) -> Self:
        """The matrix equal to one of Sage's, dense or sparse.

        >>> IntegerMatrix.from_sage(matrix(ZZ, [[1, 2]]))  # doctest: +SKIP
        IntegerMatrix([[1, 2]])
        """
        return cls(matrix)

    def to_flint(self) -> fmpz_mat:
        """This matrix as python-flint's.

        >>> IntegerMatrix([[1, 2], [3, 4]]).to_flint().det() == -2
        True
        """
        return export.to_flint(self._data)

    def to_scipy(self) -> Any:
        """This matrix as a `scipy.sparse.csr_array` of int64.

        >>> IntegerMatrix([[0, 2], [3, 0]]).to_scipy().nnz
        2
        """
        return export.to_scipy(self._data)

    def charpoly(
        self, variable: str = "x", *, modulus: SupportsIndex | None = None, algorithm: str = "auto"
    ) -> Polynomial:
        """The characteristic polynomial det(x·I − A), over QQ or, for a prime modulus, GF(p).

        >>> A = IntegerMatrix([[1, 2], [3, 4]])
        >>> print(A.charpoly(), A.charpoly("t", modulus=5), sep="; ")
        x^2 - 5*x - 2; t^2 + 3
        """
        return self._polynomial("charpoly", variable, modulus, algorithm)

    def minpoly(
        self, variable: str = "x", *, modulus: SupportsIndex | None = None, algorithm: str = "auto"
    ) -> Polynomial:
        """The monic polynomial of least degree with f(A) = 0, over QQ or GF(p).

        >>> print(IntegerMatrix.diagonal([2, 2, 3]).minpoly())
        x^2 - 5*x + 6
        """
        return self._polynomial("minpoly", variable, modulus, algorithm)

    def _polynomial(self, name: str, variable: str, modulus: Modulus, algorithm: str) -> Polynomial:
        self._require_square(name)
        field = QQ if modulus is None else prime_field(name, modulus)
        # Sparse storage allows any order, but the coefficients are listed, and grow with it.
        check_size(self.shape[0], self.shape[0] // 64, "array of coefficients")
        ring, p = field[variable], field.characteristic or None
        return ring(characteristic.charpoly(self._data, p, algorithm, name == "minpoly"))

    def explain(self, operation: str, *, modulus: Modulus = None) -> Choice:
        if operation not in characteristic.METHODS:
            return super().explain(operation, modulus=modulus)
        self._require_square(operation)
        p = None if modulus is None else prime_field(operation, modulus).characteristic
        return Choice(*characteristic.choose(self._data, p, operation == "minpoly"))

    def lll(self, *, delta: float | Fraction = 0.99) -> Self:
        """An LLL-reduced basis of the rows' lattice, then zero rows.

        `delta` is Lovász's δ, between ¼ and 1: a higher one gives shorter rows. η is 0.51.

        >>> IntegerMatrix([[1, 100], [1, 101], [2, 201]]).lll()
        IntegerMatrix([[0, 1], [1, 0], [0, 0]])
        """
        return self._with_zero_rows(lll(self._array, _lovasz(delta)))

    def lll_decomposition(self, *, delta: float | Fraction = 0.99) -> LLLDecomposition[Self]:
        """B, which is `lll()`, and a unimodular U with `U @ A == B`.

        The rows of U that give zero rows are short relations among the rows of A.

        >>> IntegerMatrix([[1, 100], [1, 101], [2, 201]]).lll_decomposition().U[2]
        (1, 1, -1)
        """
        check_size(self.shape[0], self.shape[0], "transform")
        B, U = lll_transform(self._array, _lovasz(delta))
        return LLLDecomposition(self._with_zero_rows(B), self._like(U))


def _lovasz(delta: Any) -> float:
    """The least float that is no smaller."""
    is_float = isinstance(delta, float | np.floating) or has_base(delta, "RealNumber", "Float")
    exact = float(delta) if is_float else rational(delta)
    if exact is None or not 0.25 < exact <= math.nextafter(1, 0):
        raise ArgumentError(
            f"delta: expected a number above 1/4 and below 1, got {describe(delta)}"
        )
    return float(exact) if float(exact) >= exact else math.nextafter(exact, 1)
