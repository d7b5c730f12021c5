"""The unimodular transform to the Hermite form."""

from collections.abc import Callable
from functools import partial

import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean.triangular import interleave
from lattice_forms._engines.integer import augmented, flint_engines, rectangular, tiny
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.lattices import right_kernel
from lattice_forms._engines.integer.lll import Reducer
from lattice_forms._engines.modular.elimination import complement

# Up to this order lists are quicker than arrays, and give the same U.
_LISTED = 24


def hermite_transform(A: Array, square: rectangular.SquareEngine) -> tuple[Array, Array]:
    """(H, U). Rows that take A to a basis of its lattice, over a kernel basis, are unimodular."""
    # From the bottom up, the core is the one that the kernel's Hermite basis leaves out, and the
    # weights come out nearly reduced by that basis.
    A = A[::-1]
    H, found, core, tall = rectangular.hermite(A, rectangular.by_bordering(square, True))
    unused = complement(found.rows, len(A))
    weights = INTEGERS.zeros(len(H), len(unused)) if tall.weights is None else tall.weights
    columns = A.take(found.columns, axis=1)
    target = INTEGERS.subtract(H[:, found.columns], INTEGERS.matmul(weights, columns[unused]))
    solution = core.transposed().solve_integral(target.T)
    if solution is None:
        raise ArithmeticError("the Hermite form does not lie in the matrix's lattice")
    top = interleave(solution.T, found.rows, weights)[:, ::-1]
    return H, np.vstack([top, right_kernel(columns[::-1].T)]) if unused else top


def by_flint(A: Array) -> tuple[Array, Array]:
    """(H, U) from FLINT's Hermite forms, shortened."""
    if not A.size or max(A.shape) > _LISTED:
        return shortened(partial(augmented.transform, flint_engines.hermite), A)
    H, U = tiny.hermite_decomposition([[*map(int, row)] for row in A.tolist()])
    return INTEGERS.matrix([*filter(any, H)], A.shape[1]), INTEGERS.matrix(U, len(A))


def shortened(engine: Callable[[Array], tuple[Array, Array]], A: Array) -> tuple[Array, Array]:
    """The engine's (H, U), with the kernel in U reduced and the other rows reduced by it."""
    H, U = engine(A)
    kernel = Reducer(U[len(H) :])
    return H, np.vstack([kernel.shorten(U[: len(H)]), kernel.basis()])
