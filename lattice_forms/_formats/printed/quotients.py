"""Cells that hold quotients: other programs' spellings, and those that have two readings."""

import re

from lattice_forms._core.messages import shown
from lattice_forms._interop.inference import is_usual_variable
from lattice_forms.errors import ParseError, RingError
from lattice_forms.rings import PolynomialRing

_CALL = re.compile(r"(?:Fraction|Rational|mpq|fmpq)\((-?[0-9]+), ?([0-9]+)\)")
_DOUBLE_BAR = re.compile(" ?// ?")  # Julia's and Oscar's
_STAR = re.compile(r"(?:[-0-9/ ]* )?\*(?: [-0-9/ *]*)?")
_MIXED = re.compile(r"-?[0-9]+ ?\(\(?[0-9]+\)?/\(?[0-9]+\)?\)")


def plain(cell: str) -> str:
    if "(" not in cell and "*" not in cell and "//" not in cell:
        return cell
    if _STAR.fullmatch(cell):
        raise ParseError(
            f"expected every entry, got {shown(cell)}: MATLAB's format rat shows * for one that "
            "does not fit"
        )
    if _MIXED.fullmatch(cell):
        raise ParseError(f"{shown(cell)} is ambiguous: it may be a mixed number or a product")
    return _DOUBLE_BAR.sub("/", _CALL.sub(r"(\1/\2)", cell))


def check_variable(ring: PolynomialRing) -> None:
    """A name such as I, pi or gain is more likely a constant or a label."""
    name = ring.variable
    if not (is_usual_variable(name) or (len(name) == 1 and name not in "IE")):
        raise RingError(
            f"expected rational numbers or a usual variable, got the name {shown(name)}; "
            f"if that is the variable, pass ring='{ring}'"
        )
