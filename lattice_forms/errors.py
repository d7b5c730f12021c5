"""The library's errors, and its one warning. Each also derives from the built-in that fits it."""

from typing import Any


class LatticeFormsError(Exception):
    """The base of every error that the library raises on purpose.

    >>> from lattice_forms import IntegerMatrix, LatticeFormsError
    >>> try:
    ...     IntegerMatrix([[1, 2], [3]])
    ... except LatticeFormsError as error:
    ...     type(error).__name__
    'ShapeError'
    """


class ArgumentError(LatticeFormsError, ValueError):
    """An argument has a value that the call cannot take, such as an unknown algorithm.

    >>> from lattice_forms import IntegerMatrix
    >>> IntegerMatrix([[1]]).kernel(side="up")
    Traceback (most recent call last):
    lattice_forms.errors.ArgumentError: side...
    """


class ShapeError(LatticeFormsError, ValueError):
    """Dimensions do not fit.

    >>> from lattice_forms import IntegerMatrix
    >>> IntegerMatrix([[1, 2]]).det()
    Traceback (most recent call last):
    lattice_forms.errors.ShapeError: ...
    """


class RingError(LatticeFormsError, TypeError, ValueError):
    """A value does not belong to the ring, or two rings were mixed.

    >>> from lattice_forms import IntegerMatrix
    >>> IntegerMatrix([[0.5]])
    Traceback (most recent call last):
    lattice_forms.errors.RingError: ...
    """


class ZeroDenominatorError(RingError, ZeroDivisionError):
    """A denominator is zero, or a function is evaluated at a pole.

    >>> from lattice_forms import RationalMatrix
    >>> RationalMatrix([["1/(s - s)"]])
    Traceback (most recent call last):
    lattice_forms.errors.ZeroDenominatorError: entry (0, 0): ...
    """


class ParseError(LatticeFormsError, ValueError):
    """Text or a file cannot be read without guessing.

    >>> from lattice_forms import IntegerMatrix
    >>> IntegerMatrix.parse("[[1, 2], [3, 4]")
    Traceback (most recent call last):
    lattice_forms.errors.ParseError: ...
    """


class AmbiguousInputWarning(UserWarning):
    """Text has two fair readings. The message names the one taken, and the option that settles it.

    >>> import warnings
    >>> from lattice_forms import AmbiguousInputWarning, IntegerMatrix
    >>> with warnings.catch_warnings(action="error", category=AmbiguousInputWarning):
    ...     IntegerMatrix.parse("110\\n101")
    Traceback (most recent call last):
    lattice_forms.errors.AmbiguousInputWarning: line 1: read as numbers, ... format='bits' ...
    """


class SingularMatrixError(LatticeFormsError, ArithmeticError, ValueError):
    """The matrix has no inverse where one is needed.

    >>> from lattice_forms import IntegerMatrix
    >>> IntegerMatrix([[1, 2], [2, 4]]).inverse()
    Traceback (most recent call last):
    lattice_forms.errors.SingularMatrixError: ...
    """


class NoSolutionError(LatticeFormsError, ArithmeticError, ValueError):
    """A linear system has no solution; `certificate` proves it.

    For A·x = b the certificate is `(numerator, denominator)` of a vector y with y·A over the
    ring and y·b not. For x·A = b, read A·y and b·y.

    >>> from lattice_forms import IntegerMatrix, NoSolutionError
    >>> try:
    ...     IntegerMatrix([[2, 4]]).solve([1])
    ... except NoSolutionError as error:
    ...     tuple(error.certificate)
    ((1,), 2)
    """

    def __init__(self, message: str, certificate: tuple[tuple[Any, ...], Any]) -> None:
        super().__init__(message)
        self.certificate = certificate

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.args[0], self.certificate)


class LimitError(LatticeFormsError, OverflowError):
    """The input or the result is beyond a stated limit.

    >>> from lattice_forms import IntegerMatrix
    >>> IntegerMatrix.from_entries((10**6, 10**6), {}).to_numpy()
    Traceback (most recent call last):
    lattice_forms.errors.LimitError: ...
    """
