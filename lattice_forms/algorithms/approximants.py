"""Approximant bases of polynomial matrices."""

from collections.abc import Iterable
from typing import SupportsIndex

from lattice_forms._core.options import check_bits, check_length, check_size
from lattice_forms.errors import ArgumentError, LimitError, RingError, ShapeError
from lattice_forms.poly_matrix import PolyMatrix, Shift
from lattice_forms.rings._sizes import MAX_DEGREE
from lattice_forms.rings.numbers import count, describe


def approximant_basis(
    A: PolyMatrix, order: SupportsIndex | Iterable[SupportsIndex], *, shift: Shift = None
) -> PolyMatrix:
    """The shifted Popov basis of all rows p with p·A ≡ 0 modulo x^order.

    `order` may give one value for each column of A, and `shift` has one for each row. The basis
    is square, with its pivots on the diagonal. Padé approximation is the case of two rows:

    >>> exp = PolyMatrix([["1 + x + x^2/2"], [-1]])
    >>> q, p = approximant_basis(exp, 3)[1]
    >>> print(p, "over", q)
    x + 2 over -x + 2
    """
    if not isinstance(A, PolyMatrix):
        raise RingError(f"A: expected a PolyMatrix, got {type(A).__name__}")
    m, n = A.shape
    orders, shifts = _orders(order, n), A._shift(shift, "row")
    check_size(m, m + sum(orders), "array of coefficients")
    check_bits("approximant_basis", m * sum(orders) * A.ring._domain.scalar_bits)
    return A._like(A._backend.approximant_basis(A._native, orders, shifts))


def _orders(order: object, n: int) -> list[int]:
    is_scalar = isinstance(order, str | bytes) or getattr(order, "ndim", 1) == 0
    if isinstance(order, Iterable) and not is_scalar:
        check_length("order", order)
        orders = [count("order", value, ArgumentError) for value in order]
        if len(orders) != n:
            raise ShapeError(f"order: expected {n} integers, one a column, got {len(orders)}")
    else:
        orders = [count("order", order, ArgumentError)] * n
    if max(orders, default=0) > MAX_DEGREE:
        raise LimitError(f"order: expected at most {MAX_DEGREE}, got {describe(max(orders))}")
    return orders
