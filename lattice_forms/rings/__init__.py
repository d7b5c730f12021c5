"""The rings of matrix entries, and their fields of coefficients."""

from lattice_forms.rings.base import Ring
from lattice_forms.rings.fields import GF, QQ, Field
from lattice_forms.rings.integers import ZZ
from lattice_forms.rings.polynomial import Polynomial
from lattice_forms.rings.polynomial_ring import PolynomialRing
from lattice_forms.rings.rational_function import RationalFunction

__all__ = ["GF", "QQ", "ZZ", "Field", "Polynomial", "PolynomialRing", "RationalFunction", "Ring"]
