"""The command's files as matrices, over the ring that they show."""

import re
import sys
from functools import partial
from pathlib import Path
from typing import Any

from lattice_forms._core.messages import located, shown
from lattice_forms._formats import decoding, files
from lattice_forms._formats.options import ReadOptions
from lattice_forms._formats.reading import accepted, from_bytes
from lattice_forms._formats.readings import Reading
from lattice_forms._interop.inference import is_usual_variable
from lattice_forms.errors import ArgumentError, LatticeFormsError, ParseError, RingError
from lattice_forms.integer_matrix import IntegerMatrix
from lattice_forms.poly_matrix import PolyMatrix
from lattice_forms.rational_matrix import RationalMatrix
from lattice_forms.rings import QQ, ZZ, Ring

_POLYNOMIAL = re.compile(r"got '[^']*(?:\b[a-z](?:\^|\*\*)[0-9]|[0-9]\*[a-z])")


def display(name: str) -> str:
    return "standard input" if name == "-" else name


def matrix(data: Any, ring: Ring[Any]) -> Any:
    return IntegerMatrix._new(data, ring) if ring == ZZ else PolyMatrix._new(data, ring)


def integer(text: str) -> int:
    """The modulus, which may be an expression such as 2^255 - 19."""
    try:
        coefficients = QQ["x"](text).coefficients or (0,)
    except (ParseError, RingError):
        coefficients = ()
    if len(coefficients) != 1 or not isinstance(coefficients[0], int):
        raise RingError(f"--modulus: expected an integer for a matrix over ZZ, got {shown(text)}")
    return coefficients[0]


def read(name: str, ring: Ring[Any] | None, options: ReadOptions, fractions: bool) -> Any:
    try:
        if name == "-":
            content, suffixed = decoding.unpacked(sys.stdin.buffer), None
        else:
            with open(name, "rb") as stream:
                content, suffixed = decoding.unpacked(stream), files.format_of(Path(name))
        decode = partial(from_bytes, fractions=True) if fractions else _decode
        reading = decode(content, ring, options, suffixed)
    except ArgumentError:
        raise
    except LatticeFormsError as error:
        raise located(error, display(name)) from None
    return (RationalMatrix._of if fractions else matrix)(*accepted(reading, display(name)))


def _decode(
    content: bytes, ring: Ring[Any] | None, options: ReadOptions, suffixed: str | None
) -> Reading:
    """With no ring given: integers, or else the polynomials that the file declares or shows."""
    try:
        return from_bytes(content, ring or ZZ, options, suffixed)
    except RingError:
        if ring is not None or content.startswith(b"\x93NUMPY"):
            raise
        return from_bytes(content, None, options, suffixed)
    except ParseError as error:
        if ring is not None:
            raise
        try:
            reading = from_bytes(content, None, options, suffixed)
        except LatticeFormsError as second:
            telling = _POLYNOMIAL.search(str(error)) or "parse_all" in str(second)
            raise (second if telling else error) from None
        # A lone 1/2, or a slip such as O for 0, does not make a matrix of polynomials.
        P = matrix(reading.data, reading.ring)
        if P.degree < 1 or not is_usual_variable(P.ring.variable):
            advice = f"; for polynomials, pass --ring '{P.ring}'" * (len(P.ring.variable) <= 2)
            raise ParseError(f"{error}{advice}") from None
        return reading
