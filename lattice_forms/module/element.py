"""The elements of a module."""

import operator
from typing import TYPE_CHECKING, Any, Generic, Literal, Self

from lattice_forms._core.storage import Data, Element, Sparse
from lattice_forms._engines.euclidean.sizes import check_elements_multiple
from lattice_forms._interop import ingest
from lattice_forms.errors import ArgumentError
from lattice_forms.lattice import M_co
from lattice_forms.matrix import Matrix
from lattice_forms.matrix._printing import vector_repr, vector_text
from lattice_forms.rings.base import Scalar

if TYPE_CHECKING:
    from lattice_forms.module import Module


class ModuleElement(Generic[M_co]):
    """The class of a vector in a module, made by `M(v)`. It has `+`, `-`, scalar `*` and `==`.

    >>> from lattice_forms import Module
    >>> M = Module([[2, 0], [0, 6]])
    >>> x = M([1, 2])
    >>> print(x + x, x.order(), 6 * x == M.zero())
    (0, 4) 6 True
    """

    __slots__ = ("_coefficients", "_module")

    # NumPy and SymPy then leave `scalar * x` to us.
    __array_ufunc__ = None
    _op_priority = 20.0

    _module: "Module[M_co]"
    # On the module's cyclic generators, reduced modulo their orders, and without zeros.
    _coefficients: dict[int, Element]

    @classmethod
    def _new(cls, module: "Module[Any]", coefficients: dict[int, Element]) -> "ModuleElement[Any]":
        element = object.__new__(cls)
        element._module, element._coefficients = module, module._inner.reduced(coefficients)
        return element

    @classmethod
    def _of_row(cls, module: "Module[Any]", row: Data) -> "ModuleElement[Any]":
        return cls._new(module, module._inner.project(row).rows.get(0, {}))

    @property
    def module(self) -> "Module[M_co]":
        """The module that this element lies in.

        >>> from lattice_forms import Module
        >>> print(Module([[4]])([1]).module)
        Z/4
        """
        return self._module

    def _row(self) -> Data:
        inner = self._module._inner
        rows = {0: self._coefficients} if self._coefficients else {}
        return inner.lift(Sparse((1, len(inner.parts().orders)), rows))

    def lift(self: "ModuleElement[Matrix[Scalar]]") -> tuple[Scalar, ...]:
        """A vector of Rⁿ in this class. It is the same for equal elements of one module.

        >>> from lattice_forms import Module
        >>> Module([[2, 0], [0, 6]])([3, -1]).lift()
        (1, 5)
        """
        return self._module.relations._like(self._row())[0]

    def coordinates(self: "ModuleElement[Matrix[Scalar]]") -> tuple[Scalar, ...]:
        """The coefficients on the module's `generators()`, each reduced modulo its order.

        >>> from lattice_forms import Module
        >>> g, h = Module([[2, 0], [0, 6]]).generators()
        >>> (3 * g - h).coordinates()
        (1, 5)
        """
        inner, wrap = self._module._inner, self._module.ring._wrap
        places = range(len(inner.parts().orders))
        return tuple(wrap(self._coefficients.get(k, inner.domain.zero)) for k in places)

    def order(self: "ModuleElement[Matrix[Scalar]]") -> Scalar:
        """The least positive or monic scalar that takes this element to zero; 0 if none does.

        >>> from lattice_forms import Module
        >>> M = Module([[6, 0]])
        >>> M([4, 0]).order(), M([0, 1]).order()
        (3, 0)
        """
        inner, wrap = self._module._inner, self._module.ring._wrap
        domain = inner.domain
        result = domain.one
        for k, c in self._coefficients.items():
            if not (modulus := inner.parts().orders[k]):
                return wrap(domain.zero)
            result = result * (modulus // domain.gcd(result * c, modulus))
        return wrap(result)

    def _alongside(self, other: "ModuleElement[Any]") -> dict[int, Element] | None:
        """The other's coefficients on this module's generators, if the modules are equal."""
        if other._module is self._module:
            return other._coefficients
        if other._module != self._module:
            return None
        return self._of_row(self._module, other._row())._coefficients

    def __add__(self, other: Self) -> "ModuleElement[M_co]":
        if not isinstance(other, ModuleElement):
            return NotImplemented
        theirs = self._alongside(other)
        if theirs is None:
            raise ArgumentError(
                "expected elements of one module, got elements of two different modules, "
                f"{self._module} and {other._module}; M(x) takes x into a module M that contains "
                "it, or into a quotient"
            )
        mine = self._coefficients
        total = {k: mine[k] + b if k in mine else b for k, b in theirs.items()}
        return self._new(self._module, mine | total)

    def __neg__(self) -> "ModuleElement[M_co]":
        return self._new(self._module, {k: -a for k, a in self._coefficients.items()})

    def __sub__(self, other: "ModuleElement[M_co]") -> "ModuleElement[M_co]":
        return self + -other if isinstance(other, ModuleElement) else NotImplemented

    def __radd__(self, other: Literal[0]) -> Self:
        """So that `sum` works."""
        return self if type(other) is int and other == 0 else NotImplemented

    def __mul__(self, scalar: object) -> "ModuleElement[M_co]":
        if isinstance(scalar, ModuleElement):
            return NotImplemented
        c = ingest.scalar(scalar, self._module.relations.ring)
        check_elements_multiple(
            "c * x", [*self._coefficients.values()], c, self._module._inner.domain
        )
        return self._new(self._module, {k: c * a for k, a in self._coefficients.items()})

    __rmul__ = __mul__

    def __bool__(self) -> bool:
        return bool(self._coefficients)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ModuleElement):
            return NotImplemented
        return self._alongside(other) == self._coefficients

    def __hash__(self: "ModuleElement[Matrix[Any]]") -> int:
        # Equal modules may have different generators, so the coefficients will not do.
        return hash(self.lift() if self._module._inner.has_canonical_lifts else self.order())

    def __reduce__(self: "ModuleElement[Matrix[Any]]") -> tuple[Any, ...]:
        return operator.call, (self._module, self.lift())

    def __str__(self: "ModuleElement[Matrix[Any]]") -> str:
        return vector_text(self.lift())

    def __repr__(self: "ModuleElement[Matrix[Any]]") -> str:
        return f"{self._module!r}({vector_repr(self.lift())})"
