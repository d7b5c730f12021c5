"""The engines for F[x]. Each takes a matrix, any further arguments, and the domain.

A large matrix over a finite field is packed here, and a result may be packed only if it came so.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from lattice_forms._core.options import check_size
from lattice_forms._core.progress import operation
from lattice_forms._core.storage import Array, Data, Element, Sparse
from lattice_forms._dispatch import characteristic
from lattice_forms._dispatch import polynomial_choice as choose
from lattice_forms._dispatch.operations import Operation, Pick, R, Table, TableBackend
from lattice_forms._engines.euclidean import fraction_free
from lattice_forms._engines.euclidean.backend import Profile
from lattice_forms._engines.euclidean.diagonal import classical_factors
from lattice_forms._engines.polynomial import (
    adjugate,
    approximants,
    classical,
    cofactors,
    cramer,
    division,
    interpolation,
    invariants,
    modular,
    nullspace,
    pencil,
    popov,
    preconditioned,
    triangular,
)
from lattice_forms._engines.polynomial.backend import PolynomialOperations
from lattice_forms._engines.polynomial.domain import PolynomialDomain
from lattice_forms._engines.polynomial.packed import Packed, entries, restored
from lattice_forms._engines.polynomial.saturation import saturation
from lattice_forms._engines.sparse import invariants as sparse_invariants
from lattice_forms.errors import ArgumentError


def _with_backend(engine: Callable[..., R], *first: object) -> Callable[..., R]:
    """For an engine that calls other operations."""
    return lambda A, domain: engine(*first, A, PolynomialBackend(domain))


def _with_basis(engine: Callable[..., R]) -> Callable[..., R]:
    return lambda A, domain: engine(A, domain, PolynomialBackend(domain).basis)


def _then(finish: Callable[..., R], engine: Callable[..., object]) -> Callable[..., R]:
    return lambda A, domain: finish(engine(A, domain))


HERMITE: Operation[Array] = Operation(
    "hermite_form",
    {
        "classical": classical.hermite,
        "reduction": popov.hermite,
        "modular": modular.hermite,
        "storjohann-labahn": _with_backend(preconditioned.hermite),
        "adaptive": classical.adaptive,
    },
    choose.for_hermite,
)
_TRANSFORMS: dict[str, cofactors.Engine] = {
    "classical": _with_basis(classical.transform),
    "reduction": popov.hermite_transform,
    "modular": modular.hermite_transform,
    "adaptive": _with_basis(classical.adaptive_transform),
}
TRANSFORM: Operation[tuple[Array, Array]] = Operation(
    "hermite_decomposition",
    {
        **{name: partial(cofactors.decomposition, each) for name, each in _TRANSFORMS.items()},
        "storjohann-labahn": _with_backend(preconditioned.transform),
    },
    choose.for_transform,
)
COFACTORS: Operation[tuple[Array, Array]] = Operation(
    "xgcrd",
    {
        **{name: _with_backend(cofactors.least, each) for name, each in _TRANSFORMS.items()},
        "storjohann-labahn": _with_backend(preconditioned.cofactors),
    },
    choose.for_transform,
)
INVARIANT_FACTORS: Operation[list[Element]] = Operation(
    "invariant_factors",
    {
        "classical": lambda A, domain: classical_factors(A.tolist(), domain),
        "hermite": _with_backend(invariants.by_hermite_forms),
        "projection": _with_backend(invariants.by_projection),
    },
    choose.for_invariant_factors,
)
DET: Operation[Element] = Operation(
    "det",
    {
        "fraction-free": fraction_free.determinant,
        "interpolation": partial(adjugate.determinant, interpolation.adjugate_product),
        "reduction": partial(adjugate.determinant, triangular.adjugate_product),
        "modular": partial(adjugate.determinant, cramer.adjugate_product),
        "charpoly": partial(pencil.determinant, characteristic.charpoly),
    },
    choose.for_determinant,
)
UNIMODULARITY: Operation[bool] = Operation(
    "is_unimodular",
    {
        **{name: _then(lambda det: det.degree() == 0, each) for name, each in DET.engines.items()},
        "reduction": triangular.is_unimodular,
    },
    choose.for_unimodularity,
)
PROFILE: Operation[Profile] = Operation(
    "rank",
    {
        "fraction-free": classical.profile,
        "reduction": nullspace.profile,
        "modular": modular.profile,
    },
    choose.for_rank,
)
RANK: Operation[int] = Operation(
    "rank",
    {name: _then(lambda found: len(found.rows), each) for name, each in PROFILE.engines.items()},
    choose.for_rank,
)
KERNEL: Operation[Array] = Operation(
    "kernel", {"reduction": nullspace.kernel, "modular": modular.kernel}, choose.for_reduction
)
POPOV: Operation[Array] = Operation(
    "popov_form", {"reduction": popov.popov, "modular": modular.popov_basis}, choose.for_reduction
)
POPOV_TRANSFORM: Operation[popov.Transform] = Operation(
    "popov_decomposition",
    {"reduction": popov.transform, "modular": modular.popov_transform},
    choose.for_reduction,
)
SATURATION: Operation[Array] = Operation(
    "saturation",
    {name: _with_backend(saturation, name) for name in POPOV.engines},
    choose.for_reduction,
)


class PolynomialBackend(TableBackend, PolynomialOperations):
    table = Table(
        HERMITE,
        TRANSFORM,
        COFACTORS,
        INVARIANT_FACTORS,
        DET,
        UNIMODULARITY,
        RANK,
        KERNEL,
        SATURATION,
        POPOV,
        POPOV_TRANSFORM,
    )

    def __init__(self, domain: PolynomialDomain) -> None:
        self.domain = domain

    def over(self, domain: PolynomialDomain) -> "PolynomialBackend":
        return PolynomialBackend(domain)

    def _held(self, A: Data) -> Array:
        return restored(self.domain.dense(A), self.domain)

    def _choose(self, chooser: Callable[..., Pick], A: Array) -> Pick:
        return chooser(A, self.domain)

    def _call(self, engine: Callable[..., R], name: str, A: Array, *arguments: object) -> R:
        if name == "modular" and self.domain.order:
            raise ArgumentError("algorithm: 'modular' expects a matrix over QQ, got a finite field")
        return engine(A, *arguments, self.domain)

    def _as_given(self, given: Data, result: Array) -> Array:
        return result if isinstance(given, Packed) else entries(result)

    @operation("Popov form")
    def popov(self, A: Array, shift: Sequence[int], algorithm: str = "auto") -> Array:
        return self._as_given(A, self.run(POPOV, A, algorithm, popov.narrowed(shift)))

    @operation("Popov decomposition")
    def popov_transform(
        self, A: Array, shift: Sequence[int], algorithm: str = "auto"
    ) -> tuple[Array, Array]:
        P, X, K = self.run(POPOV_TRANSFORM, A, algorithm, popov.narrowed(shift))
        return self._as_given(A, P), self._as_given(A, np.vstack([X, K]))

    @operation("approximant basis")
    def approximant_basis(self, A: Array, orders: list[int], shift: Sequence[int]) -> Array:
        """The shifted Popov basis of the rows p with column j of p·A zero modulo x^orders[j]."""
        F, order = approximants.with_one_order(A, orders, self.domain)
        by_images = not self.domain.order and len(A) * sum(orders) > 32
        engine = modular.approximant_basis if by_images else approximants.popov_basis
        return engine(F, order, np.array(popov.narrowed(shift), dtype=np.int64), self.domain)

    def basis(self, A: Data) -> Array:
        return self.popov(self.domain.dense(A), [0] * A.shape[1])

    def divide(self, V: Array, basis: Array) -> tuple[Array, Array]:
        Q, rest = division.divide_by_popov(restored(V, self.domain, basis), basis, self.domain)
        return self._as_given(V, Q), self._as_given(V, rest)

    def shorten(self, V: Array, basis: Array) -> Array:
        # A remainder has the least leading term in its coset, and so the least degree.
        return self.divide(V, self.basis(basis))[1] if V.size and basis.size else V

    @operation("kernel")
    def kernel(self, A: Data, algorithm: str = "auto", shift: Sequence[int] = ()) -> Array:
        m = A.shape[0]
        check_size(m, m, "transform")
        return self._as_given(A, self.run(KERNEL, A, algorithm, shift or [0] * m))

    def stored_kernel(self, A: Data, algorithm: str = "auto") -> Data:
        return self.kernel(A, algorithm)

    def relations(self, B: Array, A: Array) -> Array:
        shift = popov.hermite_shift(len(B)) + [0] * len(A)
        return self.kernel(np.concatenate([-B, A]), shift=shift)

    @operation("rank")
    def profile(self, A: Array, algorithm: str = "auto") -> Profile:
        return self.run(PROFILE, A, algorithm)

    @operation("linear system")
    def solve(self, A: Array, B: Array) -> tuple[Array, Element] | None:
        return adjugate.solve(A, B, self.domain)

    # Only modules hold sparse matrices over F[x]. Their unit pivots go first.

    def det(self, A: Data, algorithm: str = "auto") -> Element:
        if isinstance(A, Sparse) and algorithm == "auto":
            return sparse_invariants.det(A, self.domain, self.det)
        return super().det(A, algorithm)

    def rank(self, A: Data, algorithm: str = "auto") -> int:
        if isinstance(A, Sparse) and algorithm == "auto":
            return sparse_invariants.rank(A, self.domain, self.rank)
        return super().rank(A, algorithm)

    def invariant_factors(self, A: Data, algorithm: str = "auto") -> list[Element]:
        if isinstance(A, Sparse) and algorithm == "auto":
            return sparse_invariants.invariant_factors(A, self.domain, self.invariant_factors)
        return super().invariant_factors(A, algorithm)
