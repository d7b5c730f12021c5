"""Exact linear algebra over the integers and over F[x], with every answer proved."""

from lattice_forms._core.options import options
from lattice_forms._released import install as _install
from lattice_forms.complexes import boundary_maps
from lattice_forms.equations import diophantine
from lattice_forms.errors import (
    AmbiguousInputWarning,
    ArgumentError,
    LatticeFormsError,
    LimitError,
    NoSolutionError,
    ParseError,
    RingError,
    ShapeError,
    SingularMatrixError,
    ZeroDenominatorError,
)
from lattice_forms.fractional_lattice import FractionalLattice
from lattice_forms.integer_matrix import IntegerMatrix
from lattice_forms.lattice import Lattice
from lattice_forms.module import Module
from lattice_forms.poly_matrix import PolyMatrix
from lattice_forms.rational_matrix import RationalMatrix
from lattice_forms.rings import GF, QQ, ZZ, Polynomial, RationalFunction

__all__ = [
    "GF",
    "QQ",
    "ZZ",
    "AmbiguousInputWarning",
    "ArgumentError",
    "FractionalLattice",
    "IntegerMatrix",
    "Lattice",
    "LatticeFormsError",
    "LimitError",
    "Module",
    "NoSolutionError",
    "ParseError",
    "PolyMatrix",
    "Polynomial",
    "RationalFunction",
    "RationalMatrix",
    "RingError",
    "ShapeError",
    "SingularMatrixError",
    "ZeroDenominatorError",
    "boundary_maps",
    "diophantine",
    "options",
]

_install()
