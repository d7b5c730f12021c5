"""Linear algebra modulo N, for any ring: the operations that are built on an engine's form."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np

from lattice_forms._core.memory import advising
from lattice_forms._core.progress import logger, operation
from lattice_forms._core.storage import Array, Data, Element, Sparse
from lattice_forms._dispatch import residue_choice as choose
from lattice_forms._dispatch.backends import backend_for
from lattice_forms._dispatch.operations import Pick
from lattice_forms._engines.euclidean import congruences, howell, layout
from lattice_forms._engines.euclidean.components import blocks
from lattice_forms._engines.euclidean.domain import Domain
from lattice_forms._engines.euclidean.howell import Howell
from lattice_forms._engines.euclidean.residue_ring import ResidueRing
from lattice_forms._engines.integer import flint_residues, four_russians
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.residue_rings import Floats, residue_ring
from lattice_forms._engines.modular.elimination import echelon
from lattice_forms._engines.modular.panels import Cleared, clear_downwards
from lattice_forms._engines.sparse import cores
from lattice_forms._engines.sparse import hermite as sparse_hermite
from lattice_forms._engines.sparse import kernel as sparse_kernel
from lattice_forms._engines.sparse import residues as sparse_residues
from lattice_forms.errors import ArgumentError

R = TypeVar("R")

_METHODS = ("howell_form", "det", "rank", "kernel")
# The engines that give the whole form, with its columns of the identity.
_WHOLE = ("flint", "lift")
# For a core, which is sparse in name only: the choice among all engines but "sparse".
_DENSE: Any = object()


class Modulo:
    """Every method takes any shape, and gives canonical residues. The modulus is normal."""

    def __init__(self, domain: Domain, modulus: Element) -> None:
        self.domain, self.modulus = domain, modulus

    @property
    def _is_prime(self) -> bool:
        return choose.is_prime_integer(self.modulus, self.domain)

    def ring(self, work: int) -> ResidueRing:
        if self.domain is INTEGERS:
            return residue_ring(self.modulus, work)
        return ResidueRing(self.domain, self.modulus)

    def explain(self, A: Data, method: str) -> Pick:
        if not isinstance(method, str) or method not in _METHODS:
            known = ", ".join(map(repr, _METHODS))
            raise ArgumentError(
                f"operation: with a modulus, expected one of {known}, got {method!r}"
            )
        return choose.for_any(A, self.modulus, self.domain, method)

    def _engine(self, name: str, A: Data, algorithm: str) -> str:
        if algorithm == "auto" or algorithm is _DENSE:
            chooser = choose.for_dense if algorithm is _DENSE else choose.for_any
            pick = chooser(A, self.modulus, self.domain, name)
        else:
            pick = choose.named(algorithm, name, self.modulus, self.domain)
        logger.debug("%s with a modulus: %s (%s)", name, *pick)
        return pick.algorithm

    def _by_core(self, route: Callable[..., R], A: Data, method: Callable[..., object]) -> R:
        held = layout.as_sparse(A)
        return route(held, self.modulus, self.domain, lambda core: method(core, _DENSE))

    def _form(self, A: Data, engine: str) -> tuple[Howell, ResidueRing]:
        ring = self.ring(choose.work(A))
        if engine == "four-russians":
            return four_russians.form(A), ring
        if engine in _WHOLE and choose.work(A):
            return Howell.of(self._rows(A, engine), ring), ring
        W = ring.of(self.domain.dense(A))
        if engine == "howell" or not W.size:
            return howell.howell(W, ring), ring
        return Howell.of_echelon(echelon(W, ring.modulus)), ring

    def _rows(self, A: Data, engine: str) -> Array:
        """For the engines that give the whole form."""
        domain, N, n = self.domain, self.modulus, A.shape[1]
        if engine == "flint":
            return flint_residues.howell(domain.dense(A), N, self._is_prime)
        stack = [domain.remainders(domain.dense(A), N), domain.scale(domain.identity(n), N)]
        T = np.asarray(backend_for(domain).hermite(domain.stored(np.concatenate(stack))))
        return T[[i for i in range(n) if T.item(i, i) != N]]

    @property
    def _on_cores(self) -> cores.Engines:
        engines = (partial(each, algorithm=_DENSE) for each in (self._howell, self._kernel))
        return cores.Engines(self.domain, self.modulus, *engines)

    def howell(self, A: Data, algorithm: str = "auto") -> Array:
        return self.domain.dense(self._howell(A, algorithm))

    def stored_howell(self, A: Data, algorithm: str = "auto") -> Data:
        """As `howell`, but the result for a large sparse matrix may be sparse."""
        return cores.settled(A, self._howell(A, algorithm), self.domain)

    @operation("Howell form")
    def _howell(self, A: Data, algorithm: str) -> Data:
        engine = self._engine("howell_form", A, algorithm)
        if engine == "sparse":
            with advising("howell_form", cores.BY_RANKS):
                return sparse_hermite.hermite(layout.as_sparse(A), self._on_cores)
        if engine in _WHOLE and choose.work(A):
            return self._rows(A, engine)
        return self._written(A, *self._form(A, engine), algorithm)

    def _written(self, A: Data, H: Howell, ring: ResidueRing, algorithm: str) -> Data:
        may_be_sparse = isinstance(A, Sparse) or algorithm is _DENSE
        return cores.howell_rows(H, ring) if may_be_sparse else H.dense(ring)

    def kernel(self, A: Data, algorithm: str = "auto") -> Array:
        """The Howell form of all x with A·x ≡ 0."""
        return self.domain.dense(self._kernel(A, algorithm))

    def stored_kernel(self, A: Data, algorithm: str = "auto") -> Data:
        return cores.settled(A, self._kernel(A, algorithm), self.domain)

    @operation("kernel")
    def _kernel(self, A: Data, algorithm: str) -> Data:
        (m, n), engine = A.shape, self._engine("kernel", A, algorithm)
        if self.domain.is_unit(self.modulus):
            return self.domain.zeros(0, n)
        if engine == "sparse":
            with advising("kernel", cores.BY_RANKS):
                return sparse_kernel.kernel(layout.as_sparse(A), self._on_cores)
        H, ring = self._form(layout.select(A, range(m), range(n)[::-1]), engine)
        H = congruences.mirrored_kernel(H, ring)
        return self._written(A, H, ring, algorithm)

    @operation("rank")
    def rank(self, A: Data, algorithm: str = "auto") -> int:
        """`ZeroDivisionError` at a pivot that is no unit, which a prime modulus does not have."""
        engine = self._engine("rank", A, algorithm)
        if engine == "sparse":
            return self._by_core(sparse_residues.rank, A, self.rank)
        if engine == "four-russians":
            return four_russians.rank(A)
        if engine == "flint" and self._is_prime and choose.work(A):
            return int(flint_residues.over_field(self.domain.dense(A), self.modulus).rank())
        if engine == "gauss-jordan":
            return self._cleared(A).rank
        H, _ = self._form(A, engine)
        if not H.is_free:
            raise ZeroDivisionError
        return len(H.columns)

    def free_rank(self, A: Data) -> int | None:
        """The rank of the rows' span, if elimination finds it a basis with unit pivots."""
        try:
            return sum(self.rank(block, _DENSE) for block, _, _ in blocks(A))
        except ZeroDivisionError:
            return None

    @operation("determinant")
    def det(self, A: Data, algorithm: str = "auto") -> Element:
        n, engine = A.shape[0], self._engine("det", A, algorithm)
        if not n:
            return self.domain.one % self.modulus
        if engine == "sparse":
            return self._by_core(sparse_residues.det, A, self.det)
        if engine == "flint":
            return flint_residues.det(self.domain.dense(A), self.modulus, self._is_prime)
        if engine == "lift":
            # A short negative entry would grow to the length of the modulus.
            if self.domain is not INTEGERS or choose.entry_bits(A) > self.modulus.bit_length():
                A = layout.remainders(A, self.modulus, self.domain)
            return backend_for(self.domain).det(A) % self.modulus
        if engine == "four-russians":
            return int(four_russians.rank(A) == n)
        if engine == "gauss-jordan":
            return self._cleared(A).determinant
        ring = self.ring(choose.work(A))
        return howell.determinant(ring.of(self.domain.dense(A)), ring)

    def _cleared(self, A: Data) -> Cleared:
        ring = Floats(self.modulus)
        return clear_downwards(ring.of(self.domain.dense(A)), ring.modulus)

    @operation("linear system")
    def solve(self, A: Data, B: Data) -> Array | None:
        """An X with A·X ≡ B, if there is one."""
        B = layout.as_sparse(B) if isinstance(A, Sparse) else np.asarray(self.domain.dense(B))
        return self._solve(layout.hstack([A, B]), A.shape[1], "auto")

    def _solve(self, system: Data, n: int, algorithm: str) -> Array | None:
        engine = self._engine("solve", system, algorithm)
        if engine == "sparse":
            return sparse_residues.solve(
                layout.as_sparse(system),
                n,
                self.modulus,
                self.domain,
                lambda core, unknowns: self._solve(core, unknowns, _DENSE),
            )
        H, ring = self._form(system, engine)
        X = congruences.solution(H, n, ring)
        return None if X is None else ring.lifted(X)

    def refutation(self, A: Data, B: Array) -> tuple[int, Array]:
        """For a system with no solution: a column b of B, and a row y with y·A ≡ 0 ≢ y·b."""
        domain, (m, n), B = self.domain, A.shape, np.asarray(B)
        columns = list(range(B.shape[1]))
        while len(columns) > 1:
            half = columns[: len(columns) // 2]
            columns = half if self.solve(A, B[:, half]) is None else columns[len(half) :]
        system = layout.hstack([A, B[:, columns]])
        if not isinstance(system, Sparse):
            return columns[0], self._witness(system)
        parts = sparse_residues.subsystems(system, n)
        part, rows = next(
            (S, rows) for S, rows, x in parts if self._solve(S, len(x), "auto") is None
        )
        return columns[0], layout.spread(self._witness(part), rows, m, domain)

    def _witness(self, system: Data) -> Array:
        """Since R/(N) is self-injective, the span of [A | b] has a row [0 | c] with c ≠ 0."""
        n = system.shape[1] - 1
        if isinstance(system, Sparse) and self._engine("solve", system, "auto") == "sparse":
            last = sparse_residues.last_divisor(system, self.modulus, self.domain, self.howell)
        else:
            last = self.howell(system).item(-1, n)
        y = self.solve(system.transpose(), Sparse((n + 1, 1), {n: {0: last}}))
        if y is None:
            raise ArithmeticError("a row of the Howell form is outside the span of the matrix")
        return y.T

    @operation("inverse")
    def inverse(self, A: Data) -> Array | None:
        n, engine = A.shape[0], self._engine("inverse", A, _DENSE)
        if n and engine == "flint" and self._is_prime:
            return flint_residues.inverse(self.domain.dense(A), self.modulus)
        if n and engine == "gauss-jordan":
            ring = Floats(self.modulus)
            found = echelon(ring.of(self.domain.dense(A)), ring.modulus)
            return ring.lifted(found.inverse()) if found.rank == n else None
        system = np.hstack([self.domain.dense(A), self.domain.identity(n)])
        return self._solve(system, n, _DENSE)
