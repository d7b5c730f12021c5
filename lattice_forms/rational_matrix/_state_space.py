"""Checks on the four matrices of a state space."""

from typing import Any, TypeVar

from lattice_forms._core.messages import located
from lattice_forms._engines.polynomial.packed import degrees
from lattice_forms._interop.floats import Rule
from lattice_forms._interop.sources import is_sequence
from lattice_forms.errors import LatticeFormsError, RingError, ShapeError
from lattice_forms.matrix._printing import brief, shape_text
from lattice_forms.matrix.base import BaseMatrix
from lattice_forms.rational_matrix.base import BaseRationalMatrix
from lattice_forms.rings import PolynomialRing
from lattice_forms.rings.numbers import rational

M = TypeVar("M", bound=BaseRationalMatrix)


def matrices(cls: type[M], given: tuple[Any, ...], ring: PolynomialRing, floats: Rule) -> list[M]:
    """A, B, C and D as constant matrices over the ring, with shapes that fit."""
    A, B, C = (_constant(cls, *pair, ring, floats) for pair in zip("ABC", given, strict=False))
    if is_sequence(given[3]) or rational(given[3]) != 0:
        D = _constant(cls, "D", given[3], ring, floats)
    else:
        D = cls.zeros(C.shape[0], B.shape[1], ring)
    n = A.shape[0]
    # Without states, empty lists tell nothing of the inputs and outputs.
    B = cls.zeros(0, D.shape[1], ring) if not n and B.shape == (0, 0) else B
    C = cls.zeros(D.shape[0], 0, ring) if not n and C.shape == (0, 0) else C
    m, k = C.shape[0], B.shape[1]
    for name, found, shape in zip(
        "ABCD", (A, B, C, D), [(n, n), (n, k), (m, n), (m, k)], strict=True
    ):
        if found.shape != shape:
            expected, got = shape_text(shape), shape_text(found.shape)
            raise ShapeError(f"{name}: expected a {expected} matrix, got {got}")
    return [A, B, C, D]


def _constant(cls: type[M], name: str, source: Any, ring: PolynomialRing, floats: Rule) -> M:
    """A constant matrix has no variable to clash with the ring's."""
    own = getattr(source, "ring", None) if isinstance(source, BaseMatrix) else None
    same_field = isinstance(own, PolynomialRing) and own.field == ring.field
    try:
        found = cls._from(source, own if same_field else ring, None, floats)
    except LatticeFormsError as error:
        raise located(error, name) from None
    top, bottom = map(degrees, found._fractions.apart())
    for i, j in zip(*((top > 0) | (bottom > 0)).nonzero(), strict=True):
        raise RingError(
            f"{name}: expected constant entries, got {brief(found[i, j])} at ({i}, {j})"
        )
    return cls._of(found._fractions, ring)
