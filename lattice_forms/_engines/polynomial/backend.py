"""What a backend over F[x] has beyond any other, for the engines that call back to it."""

from abc import abstractmethod
from collections.abc import Sequence

from lattice_forms._core.storage import Array, Data
from lattice_forms._engines.euclidean.backend import Backend
from lattice_forms._engines.polynomial.domain import PolynomialDomain


class PolynomialOperations(Backend):
    domain: PolynomialDomain

    @abstractmethod
    def over(self, domain: PolynomialDomain) -> "PolynomialOperations":
        """The backend for another field."""

    @abstractmethod
    def kernel(self, A: Data, algorithm: str = "auto", shift: Sequence[int] = ()) -> Array:
        """The shifted Popov basis of all x with x·A = 0."""

    @abstractmethod
    def popov(self, A: Array, shift: Sequence[int], algorithm: str = "auto") -> Array:
        """The nonzero rows of the shifted Popov form."""
