"""Linear maps between modules."""

from typing import TYPE_CHECKING, Any, Generic

from lattice_forms._core.storage import Data
from lattice_forms._engines.euclidean import layout, subquotient
from lattice_forms.errors import ArgumentError, ShapeError
from lattice_forms.lattice import M_co
from lattice_forms.matrix._arguments import Vector
from lattice_forms.matrix._printing import shape_text
from lattice_forms.module.element import ModuleElement

if TYPE_CHECKING:
    from lattice_forms.module import Module


class Homomorphism(Generic[M_co]):
    """The map v ↦ v·matrix between two modules, made by `Module.hom`. Call it on an element.

    >>> from lattice_forms import Module
    >>> f = Module([[4]]).hom(Module([[6]]), [[3]])
    >>> print(f([1]), f.kernel(), f.image(), f.cokernel())
    (3,) Z/2 Z/2 Z/3
    """

    __slots__ = ("_codomain", "_domain", "_matrix")

    _domain: "Module[M_co]"
    _codomain: "Module[M_co]"
    _matrix: M_co

    @classmethod
    def _checked(
        cls, domain: "Module[Any]", codomain: "Module[Any]", matrix: Any
    ) -> "Homomorphism[Any]":
        shape = domain.ambient_dimension, codomain.ambient_dimension
        if matrix.shape != shape:
            raise ShapeError(
                f"matrix: expected the shape {shape_text(shape)}, a row for the image of each "
                f"unit vector, got {shape_text(matrix.shape)}"
            )
        f = object.__new__(cls)
        f._domain, f._codomain, f._matrix = domain, codomain, matrix
        source, target = domain._inner, codomain._inner
        if (row := target.first_nonzero(f._apply(source.relations))) is not None:
            raise ArgumentError(
                "matrix: expected a map that respects the relations, "
                f"got one under which relation {row} of the domain is not zero in the codomain"
            )
        if not (target.is_whole() or target.contains(f._images())):
            raise ArgumentError(
                "matrix: expected a map into the codomain, got one with images outside it"
            )
        return f

    def _apply(self, V: Data) -> Data:
        return layout.multiply(V, self._matrix._data, self._domain._inner.domain)

    def _images(self) -> Data:
        return self._apply(self._domain._inner.spanning())

    @property
    def domain(self) -> "Module[M_co]":
        """The module that is mapped.

        >>> from lattice_forms import Module
        >>> print(Module([[4]]).hom(Module([[2]]), [[1]]).domain)
        Z/4
        """
        return self._domain

    @property
    def codomain(self) -> "Module[M_co]":
        """The module that the images lie in.

        >>> from lattice_forms import Module
        >>> print(Module([[4]]).hom(Module([[2]]), [[1]]).codomain)
        Z/2
        """
        return self._codomain

    @property
    def matrix(self) -> M_co:
        """The matrix that was given.

        >>> from lattice_forms import Module
        >>> Module([[4]]).hom(Module([[2]]), [[1]]).matrix
        IntegerMatrix([[1]])
        """
        return self._matrix

    def __call__(self, x: ModuleElement[M_co] | Vector) -> ModuleElement[M_co]:
        image = self._apply(self._domain._row("x", x))
        return ModuleElement._of_row(self._codomain, image)

    def kernel(self) -> "Module[M_co]":
        """The submodule of the domain that goes to zero.

        >>> from lattice_forms import Module
        >>> print(Module([[12]]).hom(Module([[3]]), [[1]]).kernel())
        Z/4
        """
        source, target = self._domain._inner, self._codomain._inner
        return self._domain._like(subquotient.kernel_of_map(source, target, self._matrix._data))

    def image(self) -> "Module[M_co]":
        """The submodule of the codomain that is reached.

        >>> from lattice_forms import Module
        >>> print(Module([[0]]).hom(Module([[12]]), [[8]]).image())
        Z/3
        """
        return self._codomain._like(self._codomain._inner.generated_by(self._images()))

    def cokernel(self) -> "Module[M_co]":
        """The codomain modulo the image.

        >>> from lattice_forms import Module
        >>> print(Module([[0]]).hom(Module([[12]]), [[8]]).cokernel())
        Z/4
        """
        return self._codomain._like(self._codomain._inner.modulo(self._images()))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Homomorphism):
            return NotImplemented
        if (self._domain, self._codomain) != (other._domain, other._codomain):
            return False
        source, difference = self._domain._inner, self._matrix - other._matrix
        images = layout.multiply(source.spanning(), difference._data, source.domain)
        return self._codomain._inner.first_nonzero(images) is None

    def __hash__(self) -> int:
        return hash((self._domain, self._codomain))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self._domain).hom, (self._domain, self._codomain, self._matrix)

    def __str__(self) -> str:
        return f"{self._domain} -> {self._codomain}"

    def __repr__(self) -> str:
        return f"{self._domain!r}.hom({self._codomain!r}, {self._matrix!r})"
