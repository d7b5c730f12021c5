"""Exact arithmetic modulo q < 2⁵⁰ on integers held in float64, singly or in lanes.

`inverse` is the float nearest to 1/q. A fused operation is exact whenever its true result is an
integer of at most 2⁵³, and each bound here shows that it is.
"""

from collections.abc import Callable
from typing import Any

from lattice_forms._core.storage import Array
from lattice_forms._kernels.compiler import EMULATES_FMA, FLOAT, inlined, kernel
from lattice_forms._kernels.lanes import fma, fms, load16, rint, splat
from lattice_forms.errors import LatticeFormsError

# Adding this to a number below 2⁵¹ rounds it to an integer.
_ROUNDER = 1.5 * 2.0**52
# For `accumulated` with g = 50: eight products below 2⁹⁸ leave 2⁵² of `low` for the sum so far.
_BIAS, _RUN = 3 * 2.0**101, 8


@inlined
def reduced(a: Any, q: float, inverse: float) -> Any:
    """A residue of at most q/2 + 2⁻⁵²·|a| (and a hair), for an integer |a| ≤ 2¹⁰⁴."""
    return fma(rint(a * inverse), -q, a)


@inlined
def product(a: Any, b: Any, q: float, inverse: float) -> Any:
    """A residue of a·b of at most q/2 + 2⁻⁵²·|a·b| (and a hair), for |a·b| < 2⁵¹·q.

    So for |b| ≤ q/2 and |a| ≤ α·q with α ≤ 4, it is at most (1/2 + α/8)·q.
    """
    high = a * b
    quotient = fma(high, inverse, _ROUNDER) - _ROUNDER
    return fma(quotient, -q, high) + fms(a, b, high)


@inlined
def reduced_product(a: Any, b: Any, q: float) -> Any:
    """The `product`, brought within q/2 + 1."""
    return reduced(product(a, b, q, 1 / q), q, 1 / q)


@inlined
def accumulated(high: Any, low: Any, a: Any, b: Any) -> tuple[Any, Any]:
    """Add a·b to the sum high + low, exactly.

    `high` starts at a bias of 3·2^(g + 51), and the sum of the |a·b| must stay below 2^(g + 51).
    Then `high` keeps its exponent and moves in steps of 2^g. What it rounds off, at most 2^(g − 1)
    a term, goes to `low`, which must stay within 2⁵³.
    """
    moved = fma(a, b, high)
    return moved, low + fma(a, b, high - moved)


@inlined
def dot(
    left: Array, row: int, right: Array, column: int, gap: int, terms: int, q: float, inverse: float
) -> Any:
    """A residue of at most 2·q of a sum of products, in each of sixteen lanes.

    The left factors follow one another from `row` on, and the right ones start at `column` and
    are `gap` apart. All must be below 2⁴⁹.
    """
    total = splat(0.0)
    for first in range(0, terms, _RUN):
        high = splat(_BIAS)
        for t in range(first, min(first + _RUN, terms)):
            a, b = load16(left, row + 16 * t, 16), load16(right, column + gap * t, 16)
            high, total = accumulated(high, total, a, b)
        total = reduced(high - _BIAS, q, inverse) + reduced(total, q, inverse)
    return total


def check_fma(rounded_off: Callable[[float, float], float]) -> None:
    """Some C libraries' `fma` is wrong. It must give exactly what a product loses in rounding."""
    for k in range(1, 1000):
        a, b = pow(3, k, 2**52 - 47), pow(5, k, 2**50 - 27) - 2**49
        if rounded_off(float(a), float(b)) != a * b - int(float(a * b)):
            raise LatticeFormsError(
                "a matrix of this size needs a fused multiply-add, but the processor has none and "
                "the C library's is wrong; in a virtual machine, enable FMA"
            )


def _rounded_off(a: float, b: float) -> Any:
    return fms(a, b, a * b)


if EMULATES_FMA:
    check_fma(kernel(FLOAT, FLOAT)(_rounded_off))
