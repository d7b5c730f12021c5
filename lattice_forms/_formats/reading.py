"""From text or bytes to matrices: which format, which ring, how many, and the warnings."""

import operator
import sys
import warnings
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from types import FrameType
from typing import Any, SupportsIndex

from lattice_forms._core.messages import shown
from lattice_forms._core.storage import Data
from lattice_forms._engines.euclidean.fractions import Fractions
from lattice_forms._formats import decoding
from lattice_forms._formats.limits import check_bytes
from lattice_forms._formats.options import ReadOptions, Request
from lattice_forms._formats.places import line_at, place_at
from lattice_forms._formats.printed.grid import check_ring
from lattice_forms._formats.printed.layouts import read_printed
from lattice_forms._formats.readings import Reading, whole_or_parts
from lattice_forms._formats.registry import FORMATS, Format, Reader
from lattice_forms._interop.fractions_input import as_fractions
from lattice_forms._interop.table import nonzero_entries
from lattice_forms.errors import (
    AmbiguousInputWarning,
    ArgumentError,
    LatticeFormsError,
    ParseError,
    RingError,
)
from lattice_forms.rings import QQ, ZZ, PolynomialRing, Ring
from lattice_forms.rings._fraction_field import FractionField

_CHOICES: dict[str, tuple[Any, ...]] = {
    "format": tuple(FORMATS),
    "header": (True, False),
    "index": (True, False),
    "delimiter": (",", ";", "\t", "|", " "),
    "decimal": (".", ","),
}
_MOST_WARNINGS = 10


def check_options(options: ReadOptions) -> None:
    for name, value in options.items():
        if name not in ReadOptions.__annotations__:
            known = ", ".join(ReadOptions.__annotations__)
            raise ArgumentError(f"options: expected one of {known}, got {name!r}")
        if value is None:
            continue
        if name not in _CHOICES:
            if not isinstance(value, SupportsIndex) or operator.index(value) < 0:
                raise ArgumentError(f"{name}: expected a number of lines, got {shown(value)}")
        elif value not in _CHOICES[name]:
            choices = ", ".join(map(repr, _CHOICES[name]))
            raise ArgumentError(f"{name}: expected one of {choices}, got {shown(value)}")


def parse(
    text: str, ring: Ring[Any] | None, options: ReadOptions, fractions: bool = False
) -> tuple[Data, Any]:
    """The matrix in the text, and its ring. With no ring given, that is one of polynomials."""
    return accepted(_only(_readings(text, _text_request(text, ring, options, fractions))))


def parse_all(
    text: str, ring: Ring[Any] | None, options: ReadOptions, fractions: bool = False
) -> list[tuple[Data, Any]]:
    request = replace(_text_request(text, ring, options, fractions), several=True)
    readings = list(_readings(text, request)) if text.strip() else []
    _warn([str(doubt) for doubt in _first_doubts(readings)])
    # A constant matrix, such as a transform, is in the variable of those beside it.
    named: Any = next((reading.ring for reading in readings if not reading.constant), None)

    def beside(reading: Reading) -> tuple[Data, Any]:
        own, functions = reading.ring, getattr(named, "base", named)
        if not (reading.constant and isinstance(functions, PolynomialRing)):
            return reading.data, own
        base: Any = getattr(own, "base", own)
        if base is ZZ:
            return _as_functions(reading.data, QQ[functions.variable])
        return reading.data, base.field[functions.variable]

    return list(map(beside, readings))


def from_bytes(
    content: bytes,
    ring: Ring[Any] | None,
    options: ReadOptions,
    suffixed: str | None,
    fractions: bool = False,
) -> Reading:
    """`suffixed` is the format that the file's name suggests."""
    check_options(options)
    request = Request(ring, suffixed=suffixed, fractions=fractions, **options)
    for name, format in FORMATS.items():
        chosen = request.hinted == name or content.startswith(format.magic)
        if format.read and format.magic and chosen:
            return _over(Reading(*format.read(content)), request)
    return _only(_readings(decoding.decoded(content), request))


def accepted(reading: Reading, source: str = "") -> tuple[Data, Any]:
    """The matrix and its ring, after a warning for each doubt."""
    _warn([f"{source}: " * bool(source) + str(doubt) for doubt in _first_doubts([reading])])
    return reading.data, reading.ring


def _text_request(
    text: object, ring: Ring[Any] | None, options: ReadOptions, fractions: bool
) -> Request:
    check_options(options)
    if not isinstance(text, str):
        raise ArgumentError(f"text: expected a str, got {shown(text)}; read() takes a file")
    if (name := options.get("format")) and FORMATS[name].magic:
        raise ArgumentError(f"format: expected a text format, got {name!r}; read() takes a file")
    return Request(ring, fractions=fractions, **options)


def _readings(text: str, request: Request) -> Iterable[Reading]:
    check_bytes(len(text))
    text = decoding.normalized(text)
    if request.skiprows:
        *skipped, rest = (text + "\n").split("\n", min(request.skiprows, len(text) + 1))
        text = "\n" * len(skipped) + rest
    for format in FORMATS.values():
        if format.read and format.recognises and format.recognises(text, request):
            return _read_as(format, format.read, text, request)
    if not (request.fractions and request.ring is None):
        return read_printed(text, request)
    try:
        return list(read_printed(text, request))
    except RingError:
        # Names that make no variable may be the labels of a table of numbers.
        with suppress(LatticeFormsError):
            return list(read_printed(text, replace(request, ring=ZZ)))
        raise


def _read_as(format: Format, reader: Reader, text: str, request: Request) -> list[Reading]:
    def read(part: str) -> list[Reading]:
        data, ring = reader(part)
        doubts = format.doubts(part) if format.doubts and not request.format else ()
        reading = Reading(data, ring, part, len(part) - len(part.lstrip()), tuple(doubts))
        return [_over(reading, request)]

    def cuts() -> list[int]:
        return [match.end() for match in format.boundary.finditer(text)] if format.boundary else []

    return whole_or_parts(text, cuts, read)


def _only(readings: Iterable[Reading]) -> Reading:
    readings = iter(readings)
    first = next(readings)
    for second in readings:
        if first.typed and not second.typed and _are_equal(first, second):
            first = first._replace(typed=False, doubts=(*first.doubts, *second.doubts))
            continue
        joined = ", and format='text' reads the rows as one" * second.spaced_off
        raise ParseError(
            f"{place_at(second.text, second.offset)}: expected one matrix, got another after that "
            f"on line {line_at(first.text, first.offset)}; parse_all reads them all{joined}"
        )
    return first


def _are_equal(first: Reading, second: Reading) -> bool:
    if (first.ring, first.data.shape) != (second.ring, second.data.shape):
        return False
    return list(nonzero_entries(first.data)) == list(nonzero_entries(second.data))


def _as_functions(data: Any, ring: PolynomialRing) -> tuple[Any, FractionField]:
    """A matrix of rational numbers, over these polynomials' fractions."""
    held, field = as_fractions(data, ZZ), FractionField(ring)
    entries = [field._unwrap(FractionField(ZZ)._wrap(a)) for a in held.ravel().tolist()]
    return Fractions.of(entries, held.shape, ring._domain), field


def _over(reading: Reading, request: Request) -> Reading:
    """Numbers go into any ring, and polynomials only into their own."""
    wanted, own = request.ring, reading.ring
    if isinstance(own, FractionField) and not request.fractions:
        expected = wanted or "polynomials"
        raise RingError(
            f"expected a matrix over {expected}, got one over {own}; RationalMatrix reads it"
        )
    own = own.base if isinstance(own, FractionField) else own
    if own is ZZ and request.fractions:
        if not isinstance(wanted, PolynomialRing):
            return reading._replace(constant=wanted is None)
        data, field = _as_functions(reading.data, wanted)
        return reading._replace(data=data, ring=field)
    if own != ZZ or wanted == ZZ:
        check_ring(own, wanted)
        return reading
    ring = QQ["x"] if wanted is None else wanted
    result = ring._domain.zeros(*reading.data.shape)
    for i, j, value in nonzero_entries(reading.data):
        result[i, j] = ring._unwrap(int(value))
    return reading._replace(data=result, ring=ring, constant=wanted is None)


def _first_doubts(readings: list[Reading]) -> Iterable[object]:
    return islice((doubt for reading in readings for doubt in reading.doubts), _MOST_WARNINGS)


def _warn(messages: list[str]) -> None:
    """At the line of the user's program."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and str(frame.f_globals.get("__package__")).startswith("lattice_forms"):
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, AmbiguousInputWarning, stacklevel=level)
