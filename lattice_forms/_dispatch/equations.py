"""Systems X·A = B in either storage: sparse elimination goes first where it pays."""

from functools import partial
from typing import Any

from lattice_forms._core.memory import advising
from lattice_forms._core.progress import operation
from lattice_forms._core.storage import Array, Data
from lattice_forms._dispatch.integer import BACKEND
from lattice_forms._dispatch.integer_choice import Traits
from lattice_forms._dispatch.operations import TableBackend
from lattice_forms._engines.euclidean import layout, systems
from lattice_forms._engines.euclidean.systems import Obstruction
from lattice_forms._engines.sparse import systems as sparse_systems
from lattice_forms._engines.sparse.systems import Engine, Solution

# Up to so many entries, a dense engine solves in about the time that the kernels take to load.
_DENSE_SIZE = 1 << 19


def _is_sparse(A: Data, backend: TableBackend) -> bool:
    return backend is BACKEND and A.shape[0] * A.shape[1] > _DENSE_SIZE and Traits(A).is_sparse


@operation("solving")
def _sparsely(A: Data, B: Array, backend: TableBackend, engine: Engine | None) -> Solution:
    rational = partial(systems.solve_rational, backend=backend)
    with advising("solve", "solve(b, modulus=p) for a prime p"):
        return sparse_systems.solve(
            layout.as_sparse(A.transpose()), B, engine or rational, rational
        )


def solve(
    A: Data, B: Array, backend: TableBackend, whole_kernel: bool
) -> tuple[Array, Data] | Obstruction:
    """A solution over the ring and, with `whole_kernel`, a basis of the left kernel."""
    if not _is_sparse(A, backend):
        return systems.solve(backend.domain.dense(A), B, backend, whole_kernel)

    def engine(core: Array, sides: Array) -> Solution:
        solved = systems.solve(core, sides, backend, False)
        return solved if isinstance(solved, Obstruction) else (solved.particular, 1)

    if isinstance(solved := _sparsely(A, B, backend, engine), Obstruction):
        return solved
    return solved[0], backend.stored_kernel(A) if whole_kernel else solved[0][:0]


def solve_rational(A: Data, B: Array, backend: TableBackend) -> tuple[Array, Any] | Obstruction:
    if not _is_sparse(A, backend):
        return systems.solve_rational(backend.domain.dense(A), B, backend)
    return _sparsely(A, B, backend, None)
