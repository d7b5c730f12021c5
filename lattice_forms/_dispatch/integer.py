"""The engines for ZZ. Each takes a matrix alone: dense, unless it is listed in `_STORAGE`."""

from collections.abc import Callable
from functools import partial

import numpy as np

from lattice_forms._core.memory import advising
from lattice_forms._core.progress import operation
from lattice_forms._core.storage import Array, Data, Element, Sparse
from lattice_forms._dispatch import integer_choice as choose
from lattice_forms._dispatch.integer_choice import Traits
from lattice_forms._dispatch.operations import Operation, Pick, R, Table, TableBackend
from lattice_forms._engines.euclidean import divisors, layout
from lattice_forms._engines.euclidean.backend import Profile
from lattice_forms._engines.euclidean.hermite import divide_by_echelon
from lattice_forms._engines.integer import (
    augmented,
    buchmann_squirrel,
    classical,
    dense_hermite,
    determinant,
    echelon_input,
    flint_engines,
    high_order,
    lattices,
    lll,
    pernet_stein,
    profiles,
    projection,
    smith,
    transform,
)
from lattice_forms._engines.integer.dense_hermite import SQUARE
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.modular.limbs import narrow
from lattice_forms._engines.sparse import cores, invariants
from lattice_forms._engines.sparse import hermite as sparse_hermite
from lattice_forms._engines.sparse import kernel as sparse_kernel

# What costs less than each operation on a sparse matrix.
_CHEAPER = {
    "hermite_form": "invariant_factors(), or howell_form(modulus=2) or with any other modulus",
    "kernel": "rank(), or kernel(modulus=2) or with any other modulus",
    "det": "det(modulus=p) for a prime p",
}


def _on_core(task: Operation[R]) -> Callable[[Array], R]:
    """The operation for the core that sparse elimination leaves."""
    return partial(BACKEND.run, task._replace(choose=partial(task.choose, may_be_sparse=False)))


def _core_form(core: Data) -> Data:
    return _on_core(HERMITE)(cores.dense_core(core, INTEGERS))


def _core_kernel(core: Data) -> Data:
    A = cores.dense_core(core, INTEGERS)
    if A.shape[1] > 256 and A.shape[1] > 2 * A.shape[0]:
        return sparse_kernel.of_wide_core(A)
    return _on_core(KERNEL)(A.T)


_BY_PROJECTION = partial(dense_hermite.by_bordering, SQUARE["pauderis-storjohann"])
_ENGINES = cores.Engines(INTEGERS, None, _core_form, _core_kernel)
HERMITE: Operation[Data] = Operation(
    "hermite_form",
    {
        "flint": flint_engines.hermite,
        "classical": classical.hermite,
        "triangular": echelon_input.hermite,
        "sparse": lambda A: sparse_hermite.hermite(A, _ENGINES),
        "hybrid": partial(dense_hermite.by_bordering, SQUARE["hybrid"]),
        "pauderis-storjohann": _BY_PROJECTION,
        "pernet-stein": pernet_stein.hermite,
        "modular": dense_hermite.modular,
    },
    choose.hermite,
)
_TRANSFORMS: dict[str, Callable[[Array], tuple[Array, Array]]] = {
    "classical": classical.transform,
    **{name: partial(transform.hermite_transform, square=each) for name, each in SQUARE.items()},
}
TRANSFORM = Operation(
    "hermite_decomposition",
    {"flint": transform.by_flint}
    | {name: partial(transform.shortened, engine) for name, engine in _TRANSFORMS.items()},
    choose.hermite_transform,
)
INVARIANT_FACTORS: Operation[list[Element]] = Operation(
    "invariant_factors",
    {
        "flint": flint_engines.invariant_factors,
        "classical": classical.invariant_factors,
        "sparse": lambda A: invariants.invariant_factors(A, INTEGERS, _on_core(INVARIANT_FACTORS)),
        "local": lambda A: smith.invariant_factors(A, BACKEND.hermite),
        "pauderis-storjohann": partial(smith.invariant_factors, hermite=_BY_PROJECTION),
    },
    choose.invariant_factors,
)
DET: Operation[Element] = Operation(
    "det",
    {
        "flint": flint_engines.determinant,
        "fraction-free": classical.det,
        "triangular": echelon_input.determinant,
        "sparse": lambda A: invariants.det(A, INTEGERS, _on_core(DET)),
        "multimodular": determinant.multimodular,
        "hybrid": partial(determinant.of_any, determinant.hybrid),
        "pauderis-storjohann": partial(determinant.of_any, projection.thesis_determinant),
    },
    choose.det,
)
UNIMODULARITY: Operation[bool] = Operation(
    "is_unimodular",
    {
        "determinant": lambda A: BACKEND.det(A) in (1, -1),
        "high-order-residue": lambda A: high_order.is_unimodular(narrow(A)),
    },
    choose.is_unimodular,
)
RANK: Operation[int] = Operation(
    "rank",
    {
        "flint": flint_engines.rank,
        "fraction-free": classical.rank,
        "sparse": lambda A: invariants.rank(A, INTEGERS, _on_core(RANK)),
        "dixon": lambda A: len(profiles.profile(A).rows),
    },
    choose.rank,
)
KERNEL: Operation[Data] = Operation(
    "kernel",
    {
        "flint": partial(augmented.kernel, flint_engines.hermite),
        "classical": partial(augmented.kernel, classical.hermite),
        "sparse": lambda A: sparse_kernel.kernel(A.transpose(), _ENGINES),
        "dixon": lambda A: lattices.right_kernel(INTEGERS.primitive(A)[0].T),
        "buchmann-squirrel": lambda A: buchmann_squirrel.right_kernel(A.T),
    },
    choose.kernel,
)
SATURATION: Operation[Array] = Operation(
    "saturation",
    {
        "flint": partial(augmented.saturation, flint_engines.hermite),
        "classical": partial(augmented.saturation, classical.hermite),
        "dixon": lambda A: lattices.saturation(INTEGERS.primitive(A)[0]),
        "pernet-stein": lambda A: pernet_stein.hermite(pernet_stein.saturating_basis(A)),
    },
    choose.saturation,
)
_SOLVERS: dict[str, Callable[[Array, Array], tuple[Array, Element] | None]] = {
    "flint": flint_engines.solve,
    "dixon": profiles.solve,
}
_STORAGE: dict[str, Callable[[Data], Data]] = {
    "sparse": layout.as_sparse,
    "determinant": lambda A: A,
}


class IntegerBackend(TableBackend):
    domain = INTEGERS
    table = Table(
        HERMITE,
        TRANSFORM,
        TRANSFORM,
        INVARIANT_FACTORS,
        DET,
        UNIMODULARITY,
        RANK,
        KERNEL,
        SATURATION,
    )

    def _held(self, A: Data) -> Data:
        return A if isinstance(A, Sparse) else narrow(A)

    def _choose(self, chooser: Callable[..., Pick], A: Data) -> Pick:
        return chooser(Traits(A))

    def _call(self, engine: Callable[..., R], name: str, A: Data, *arguments: object) -> R:
        return engine(_STORAGE.get(name, INTEGERS.dense)(A), *arguments)

    def _settled(self, given: Data, result: Data) -> Data:
        return cores.settled(given, result, INTEGERS)

    def run(self, task: Operation[R], A: Data, algorithm: str = "auto", *arguments: object) -> R:
        if not isinstance(A, Sparse):
            return super().run(task, A, algorithm, *arguments)
        with advising(task.name, _CHEAPER.get(task.name, cores.BY_RANKS)):
            return super().run(task, A, algorithm, *arguments)

    @operation("extended gcd")
    def bezout(self, A: Array, algorithm: str = "auto") -> tuple[Array, Array]:
        # The engine is chosen for the few rows that are kept.
        return divisors.cofactors(A, self, algorithm)

    def basis(self, A: Data) -> Array:
        return self.hermite(A)

    def stored_basis(self, A: Data) -> Data:
        return self.stored_hermite(A)

    def divide(self, V: Array, basis: Array) -> tuple[Array, Array]:
        return divide_by_echelon(V, basis, INTEGERS)

    def shorten(self, V: Array, basis: Array) -> Array:
        return lll.Reducer(basis).shorten(V) if V.size else V

    def relations(self, B: Array, A: Array) -> Array:
        return self.kernel(np.concatenate([-B, A]))

    @operation("rank")
    def profile(self, A: Array) -> Profile:
        return profiles.profile(narrow(A))

    @operation("solving")
    def solve(self, A: Array, B: Array) -> tuple[Array, Element] | None:
        chooser = partial(choose.solve, columns=B.shape[1])
        return self.run(Operation("solve", _SOLVERS, chooser), A, "auto", B)


BACKEND: IntegerBackend = IntegerBackend()
