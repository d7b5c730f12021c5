"""The one way into BLAS, and a test of it before the first large product.

Some builds return wrong products from their threads, and Apple's Accelerate raises floating-point
flags on right ones. So the flags are ignored, and large products are checked.
"""

from functools import cache
from itertools import product

import numpy as np

from lattice_forms.errors import LatticeFormsError

# Multiplications in one product, below which OpenBLAS keeps to one thread, but for long vectors.
LARGE = 1 << 18

# Call this under `quiet`, and only where the product is small or a later check covers it.
unchecked = np.matmul
# A decorator, safe in any thread. It costs a microsecond, so it goes around a loop of products.
quiet = np.errstate(all="ignore")


class BlasError(LatticeFormsError, ArithmeticError):
    """A product from BLAS failed a check."""


def fault(what: str) -> BlasError:
    return BlasError(
        f"{what} failed its check: the BLAS library under NumPy {np.__version__} returned a "
        "wrong matrix product, as some builds do with several threads. Start Python with "
        "OPENBLAS_NUM_THREADS=1 (or MKL_NUM_THREADS=1, VECLIB_MAXIMUM_THREADS=1), or "
        "upgrade NumPy and its BLAS"
    )


def require(passed: object, what: str) -> None:
    if not passed:
        raise fault(what)


def needs_check(multiplications: int) -> bool:
    """Whether work of this size is to be checked. The first such work has BLAS tested."""
    if multiplications < LARGE:
        return False
    _self_test()
    return True


@cache
@quiet
def _self_test() -> None:
    """Compare with NumPy's own integer loops. A failure is not cached; a race only repeats this.

    The first shape is large enough for threads. The others reach the kernels for small matrices
    and vectors, whose later products have no check. Odd sizes leave ragged edges.
    """
    # Sums of 127 products come just short of 2⁵².
    left, right = np.random.default_rng(0).integers(5_000_000, 5_950_000, size=(2, 131, 127))
    left[::2] *= -1
    expected = np.einsum("ik,jk->ij", left, right)
    for first, second in product("CF", repeat=2):
        A = np.array(left, dtype=np.float64, order=first)  # type: ignore[call-overload]
        B = np.array(right.T, dtype=np.float64, order=second)  # type: ignore[call-overload]
        for m, n in (131, 131), (31, 47), (7, 3), (131, 1), (1, 131), (1, 1):
            require((unchecked(A[:m], B[:, :n]) == expected[:m, :n]).all(), "a test product")
