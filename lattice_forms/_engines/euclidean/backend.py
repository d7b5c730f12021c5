"""The operations that each kind of ring supplies; all else is built on them, once."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from lattice_forms._core.storage import Array, Data, Element
from lattice_forms._engines.euclidean.domain import Domain
from lattice_forms._engines.euclidean.pivots import Elimination, Goal


class Profile(NamedTuple):
    """The rows and columns, ascending, of a nonsingular submatrix whose order is the rank."""

    rows: list[int]
    columns: list[int]


class Backend(ABC):
    """Every method takes any shape and rank, unless it says otherwise, and proves its result.

    `algorithm` is "auto" or an engine's name. An unknown name, or an engine that cannot take the
    input, raises `ArgumentError`. The *canonical basis* of a lattice is the nonzero rows of the
    Hermite form over ZZ and of the Popov form over F[x].
    """

    domain: Domain

    @abstractmethod
    def eliminate(self, A: Data, goal: Goal, modulus: Element = None) -> Elimination:
        """Sparse elimination, over the ring or modulo a normal element."""

    @abstractmethod
    def hermite(self, A: Data, algorithm: str = "auto") -> Array:
        """The nonzero rows of the Hermite form."""

    @abstractmethod
    def hermite_transform(self, A: Array, algorithm: str = "auto") -> tuple[Array, Array]:
        """The r nonzero rows H of the Hermite form, and a small unimodular U with U[:r]·A = H.

        U[r:] is a basis of the left kernel.
        """

    @abstractmethod
    def bezout(self, A: Array, algorithm: str = "auto") -> tuple[Array, Array]:
        """The nonzero rows G of the Hermite form, and a small X with X·A = G."""

    @abstractmethod
    def basis(self, A: Data) -> Array:
        """The canonical basis of the rows' lattice."""

    @abstractmethod
    def divide(self, V: Array, basis: Array) -> tuple[Array, Array]:
        """(Q, R) with V = Q·basis + R, for a canonical basis. R depends only on V's cosets."""

    @abstractmethod
    def shorten(self, V: Array, basis: Array) -> Array:
        """V less combinations of the independent rows `basis`, to make its entries small."""

    @abstractmethod
    def det(self, A: Data, algorithm: str = "auto") -> Element:
        """The determinant of a square matrix."""

    @abstractmethod
    def is_unimodular(self, A: Data, algorithm: str = "auto") -> bool:
        """Whether the determinant of a square matrix is a unit."""

    @abstractmethod
    def rank(self, A: Data, algorithm: str = "auto") -> int: ...

    @abstractmethod
    def profile(self, A: Array) -> Profile: ...

    @abstractmethod
    def solve(self, A: Array, B: Array) -> tuple[Array, Element] | None:
        """(N, d) in lowest terms, d normal, with A·N = d·B for square A; None if A is singular."""

    @abstractmethod
    def kernel(self, A: Data, algorithm: str = "auto") -> Array:
        """The canonical basis of all x with x·A = 0."""

    @abstractmethod
    def relations(self, B: Array, A: Array) -> Array:
        """A basis [T X] of the solutions of T·B = X·A, with T in Hermite form."""

    @abstractmethod
    def saturation(self, A: Array, algorithm: str = "auto") -> Array:
        """The canonical basis of the saturation of the rows' lattice."""

    @abstractmethod
    def invariant_factors(self, A: Data, algorithm: str = "auto") -> list[Element]:
        """The nonzero diagonal of the Smith form."""
