"""The plain data of JSON files and pickles. Every version written must stay readable for good.

docs/formats.md specifies it.
"""

import re
from fractions import Fraction
from typing import Any

import numpy as np
from gmpy2 import mpz

from lattice_forms._core.messages import located, shown
from lattice_forms._core.storage import Data, Element, Sparse
from lattice_forms._engines.euclidean import layout
from lattice_forms._interop.ingest import packed
from lattice_forms._interop.sources import dimension
from lattice_forms._interop.table import nonzero_entries
from lattice_forms.errors import LatticeFormsError, ParseError
from lattice_forms.rings import GF, QQ, ZZ, PolynomialRing, Ring
from lattice_forms.rings.numbers import spell

FORMAT = "lattice-forms"
VERSION = 1
# Many JSON readers hold numbers as doubles, so larger integers are written as strings.
_EXACT = 2**53
_RATIONAL = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?")


def dump(data: Data, ring: Ring[Any]) -> dict[str, Any]:
    def plain(value: Element) -> Any:
        if isinstance(ring, PolynomialRing):
            return [_dump_coefficient(c) for c in ring._plain_coefficients(value)]
        return _dump_coefficient(int(value))

    record = {"format": FORMAT, "version": VERSION, "ring": _dump_ring(ring)}
    record["shape"] = list(data.shape)
    if isinstance(data, Sparse):
        record["nonzero"] = [[i, j, plain(value)] for i, j, value in nonzero_entries(data)]
    elif data.dtype == np.int64 and np.abs(data).max(initial=0) < _EXACT:
        record["entries"] = data.tolist()
    else:
        record["entries"] = [list(map(plain, row)) for row in data.tolist()]
    return record


def _dump_coefficient(c: Any) -> Any:
    if isinstance(c, tuple):
        return list(map(_dump_coefficient, c))
    return c if type(c) is int and -_EXACT < c < _EXACT else spell(c)


def _dump_ring(ring: Ring[Any]) -> Any:
    if not isinstance(ring, PolynomialRing):
        return "ZZ"
    field = ring.field
    record = {"characteristic": _dump_coefficient(field.characteristic), "variable": ring.variable}
    if field.modulus:
        # Always in full, so that the file does not depend on anybody's default modulus.
        record |= {"modulus": _dump_coefficient(field.modulus), "generator": field.generator}
    return record


def load(record: Any) -> tuple[Data, Ring[Any]]:
    """Check a record and build its matrix. Keys that it does not know are ignored."""
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise ParseError(f'expected an object with "format": "{FORMAT}", got {shown(record)}')
    version = record.get("version")
    if type(version) is not int or version != VERSION:
        raise ParseError(
            f"version: expected {VERSION}, got {shown(version)}; a newer release may read it"
        )
    ring = _load_ring(record.get("ring"))
    m, n = (
        dimension(_integer(a, "shape"), "shape") for a in _list(record.get("shape"), "shape", 2)
    )
    if ("entries" in record) == ("nonzero" in record):
        raise ParseError('expected exactly one of the keys "entries" and "nonzero"')
    if "nonzero" in record:
        sparse = _load_sparse(record["nonzero"], (m, n), ring)
        return layout.in_fitting_storage(sparse) if ring == ZZ else ring._domain.dense(sparse), ring
    rows = []
    for i, row in enumerate(_list(record["entries"], "entries", m)):
        _list(row, f"row {i}", n)
        if ring != ZZ or not set(map(type, row)) <= {int}:
            row = [_element(value, ring, i, j) for j, value in enumerate(row)]
        rows.append(row)
    return packed(rows, (m, n)) if ring == ZZ else ring._domain.matrix(rows, n), ring


def _load_sparse(triples: Any, shape: tuple[int, int], ring: Ring[Any]) -> Sparse:
    rows: dict[int, dict[int, Element]] = {}
    seen = set()
    for triple in _list(triples, "nonzero"):
        i, j, value = _list(triple, "nonzero", 3)
        if not (type(i) is type(j) is int and 0 <= i < shape[0] and 0 <= j < shape[1]):
            raise ParseError(f"nonzero: expected a position inside {shape}, got {shown((i, j))}")
        if (i, j) in seen:
            raise ParseError(f"entry ({i}, {j}): expected one value, got two")
        seen.add((i, j))
        if element := _element(value, ring, i, j):
            rows.setdefault(i, {})[j] = element
    return Sparse(shape, rows)


def _load_ring(record: Any) -> Ring[Any]:
    if record == "ZZ":
        return ZZ
    if not isinstance(record, dict) or not isinstance(record.get("variable"), str):
        raise ParseError(f'ring: expected "ZZ" or an object with a variable, got {shown(record)}')
    p = _integer(record.get("characteristic"), "characteristic")
    if "modulus" not in record:
        return (GF(p) if p else QQ)[record["variable"]]
    modulus = [_integer(c, "modulus") for c in _list(record["modulus"], "modulus")]
    field = GF(p, len(modulus) - 1, modulus=modulus, generator=record.get("generator", ""))
    return field[record["variable"]]


def _element(value: Any, ring: Ring[Any], i: int, j: int) -> Element:
    place = f"entry ({i}, {j})"
    if not isinstance(ring, PolynomialRing):
        return _integer(value, place)
    coefficients: list[Any]
    if ring.field.modulus:
        k = ring.field.degree
        coefficients = [
            [_integer(a, place) for a in _list(c, place, k)] for c in _list(value, place)
        ]
    else:
        coefficients = [_rational(c, place) for c in _list(value, place)]
    try:
        return ring._from_coefficients(coefficients)
    except LatticeFormsError as error:
        raise located(error, place) from None


def _list(value: Any, place: str, length: int | None = None) -> list[Any]:
    if not isinstance(value, list) or length not in (None, len(value)):
        expected = "a list" if length is None else f"a list of length {length}"
        raise ParseError(f"{place}: expected {expected}, got {shown(value)}")
    return value


def _rational(value: Any, place: str) -> int | Fraction:
    if type(value) is int:
        return value
    match = _RATIONAL.fullmatch(value) if isinstance(value, str) else None
    if match is None:
        raise ParseError(f"{place}: expected an integer or a string of digits, got {shown(value)}")
    numerator = int(mpz(match[1], 10))
    return Fraction(numerator, int(mpz(match[2], 10))) if match[2] else numerator


def _integer(value: Any, place: str) -> int:
    number = _rational(value, place)
    if not isinstance(number, int):
        raise ParseError(f"{place}: expected an integer, got {shown(value)}")
    return number
