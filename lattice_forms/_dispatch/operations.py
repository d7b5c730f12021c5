"""From a method's name and its `algorithm` argument to the engine that runs, for any ring."""

from abc import abstractmethod
from collections.abc import Callable, Collection, Mapping
from typing import Any, Generic, NamedTuple, TypeVar

from lattice_forms._core.progress import logger, operation
from lattice_forms._core.storage import Array, Data, Element
from lattice_forms._engines.euclidean.backend import Backend
from lattice_forms._engines.euclidean.pivots import Elimination, Goal
from lattice_forms._engines.sparse.elimination import eliminate
from lattice_forms.errors import ArgumentError

R = TypeVar("R")


class Pick(NamedTuple):
    algorithm: str
    reason: str


class Operation(NamedTuple, Generic[R]):
    """The engines by name, and the chooser that stands for "auto"."""

    name: str
    engines: Mapping[str, Callable[..., R]]
    choose: Callable[..., Pick]


class Table(NamedTuple):
    """The operations of one kind of ring, each under the name of its public method."""

    hermite_form: Operation[Any]
    hermite_decomposition: Operation[tuple[Array, Array]]
    xgcrd: Operation[tuple[Array, Array]]
    invariant_factors: Operation[list[Element]]
    det: Operation[Element]
    is_unimodular: Operation[bool]
    rank: Operation[int]
    kernel: Operation[Any]
    saturation: Operation[Array]
    popov_form: Operation[Array] | None = None
    popov_decomposition: Operation[Any] | None = None


# The operation that each method runs, and the methods that run theirs on the transpose.
_METHODS = {name: name for name in Table._fields} | {
    "gcrd": "hermite_form",
    "gcld": "hermite_form",
    "xgcld": "xgcrd",
    "smith_form": "invariant_factors",
    "weak_popov_form": "popov_form",
}
_TRANSPOSED = {"gcld", "xgcld", "kernel"}


def check_algorithm(algorithm: object, engines: Collection[str], method: str) -> None:
    if not isinstance(algorithm, str) or (algorithm != "auto" and algorithm not in engines):
        known = ", ".join(map(repr, ["auto", *engines]))
        raise ArgumentError(f"algorithm: {method} expects one of {known}, got {algorithm!r}")


class TableBackend(Backend):
    table: Table

    @abstractmethod
    def _held(self, A: Data) -> Data:
        """The storage that a chooser sees."""

    @abstractmethod
    def _choose(self, chooser: Callable[..., Pick], A: Any) -> Pick: ...

    @abstractmethod
    def _call(self, engine: Callable[..., R], name: str, A: Any, *arguments: object) -> R: ...

    def _as_given(self, given: Data, result: Array) -> Array:
        """A result in storage that the caller, who gave this matrix, can take."""
        return result

    def _settled(self, given: Data, result: Any) -> Data:
        """The same for a caller who takes sparse storage too."""
        return self._as_given(given, result)

    def run(self, task: Operation[R], A: Data, algorithm: str = "auto", *arguments: object) -> R:
        check_algorithm(algorithm, task.engines, task.name)
        A, reason = self._held(A), "asked for by name"
        if algorithm == "auto":
            algorithm, reason = self._choose(task.choose, A)
        logger.debug("%s: %s (%s)", task.name, algorithm, reason)
        return self._call(task.engines[algorithm], algorithm, A, *arguments)

    def explain(self, A: Data, method: str) -> Pick:
        """What "auto" does for the public method of that name."""
        task = (
            getattr(self.table, _METHODS.get(method, ""), None) if isinstance(method, str) else None
        )
        if task is None:
            known = ", ".join(
                repr(name) for name, own in _METHODS.items() if getattr(self.table, own)
            )
            raise ArgumentError(f"operation: expected one of {known}, got {method!r}")
        held = self._held(A.transpose() if method in _TRANSPOSED else A)
        return self._choose(task.choose, held)

    def eliminate(self, A: Data, goal: Goal, modulus: Element = None) -> Elimination:
        return eliminate(A, self.domain, goal, modulus)

    def hermite(self, A: Data, algorithm: str = "auto") -> Array:
        return self.domain.dense(self.stored_hermite(A, algorithm))

    @operation("Hermite form")
    def stored_hermite(self, A: Data, algorithm: str = "auto") -> Data:
        """As `hermite`, but the result for a large sparse matrix may be sparse."""
        return self._settled(A, self.run(self.table.hermite_form, A, algorithm))

    def stored_basis(self, A: Data) -> Data:
        return self.basis(A)

    @operation("Hermite decomposition")
    def hermite_transform(self, A: Array, algorithm: str = "auto") -> tuple[Array, Array]:
        H, U = self.run(self.table.hermite_decomposition, A, algorithm)
        return self._as_given(A, H), self._as_given(A, U)

    @operation("extended gcd")
    def bezout(self, A: Array, algorithm: str = "auto") -> tuple[Array, Array]:
        G, X = self.run(self.table.xgcrd, A, algorithm)
        return self._as_given(A, G), self._as_given(A, X)

    @operation("invariant factors")
    def invariant_factors(self, A: Data, algorithm: str = "auto") -> list[Element]:
        return self.run(self.table.invariant_factors, A, algorithm)

    @operation("determinant")
    def det(self, A: Data, algorithm: str = "auto") -> Element:
        return self.run(self.table.det, A, algorithm)

    @operation("unimodularity")
    def is_unimodular(self, A: Data, algorithm: str = "auto") -> bool:
        return self.run(self.table.is_unimodular, A, algorithm)

    @operation("rank")
    def rank(self, A: Data, algorithm: str = "auto") -> int:
        return self.run(self.table.rank, A, algorithm)

    def kernel(self, A: Data, algorithm: str = "auto") -> Array:
        return self.domain.dense(self.stored_kernel(A, algorithm))

    @operation("kernel")
    def stored_kernel(self, A: Data, algorithm: str = "auto") -> Data:
        return self._settled(A, self.run(self.table.kernel, A, algorithm))

    @operation("saturation")
    def saturation(self, A: Array, algorithm: str = "auto") -> Array:
        return self._as_given(A, self.run(self.table.saturation, A, algorithm))
