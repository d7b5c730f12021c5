"""The plain data of JSON files and pickles. Every version written must stay readable for good.

docs/formats.md specifies it.
"""

import re
from fractions import Fraction
from typing import Any, cast

import numpy as np
from gmpy2 import mpz

from lattice_forms._core.messages import located, shown
from lattice_forms._core.storage import Array, Data, Element, Sparse
from lattice_forms._engines.euclidean import layout
from lattice_forms._engines.euclidean.fractions import Fractions
from lattice_forms._interop.ingest import packed
from lattice_forms._interop.sources import dimension
from lattice_forms._interop.table import nonzero_entries
from lattice_forms.errors import LatticeFormsError, ParseError, ZeroDenominatorError
from lattice_forms.rings import GF, QQ, ZZ, PolynomialRing, Ring
from lattice_forms.rings._fraction_field import FractionField
from lattice_forms.rings.numbers import spell

FORMAT = "lattice-forms"
# Version 2 holds fractions. All else is still written as version 1, which any release reads.
VERSION, FRACTIONS_VERSION = 1, 2
# Many JSON readers hold numbers as doubles, so larger integers are written as strings.
_EXACT = 2**53
_RATIONAL = re.compile(r"(-?[0-9]+)(?:/([1-9][0-9]*))?")


def dump(data: Data, ring: Ring[Any]) -> dict[str, Any]:
    if isinstance(ring, FractionField):
        return _dump_fractions(cast(Fractions, data), ring.base)
    record = {"format": FORMAT, "version": VERSION, "ring": _dump_ring(ring)}
    record["shape"] = list(data.shape)
    if isinstance(data, Sparse):
        record["nonzero"] = [[i, j, _dump_element(a, ring)] for i, j, a in nonzero_entries(data)]
    elif data.dtype == np.int64 and np.abs(data).max(initial=0) < _EXACT:
        record["entries"] = data.tolist()
    else:
        record["entries"] = [[_dump_element(a, ring) for a in row] for row in data.tolist()]
    return record


def _dump_fractions(data: Fractions, ring: Ring[Any]) -> dict[str, Any]:
    top, bottom = data.common if data.is_shared else data.apart()
    record = dump(top, ring) | {"version": FRACTIONS_VERSION}
    record["numerators"] = record.pop("entries")
    if data.is_shared:
        return record | {"denominator": _dump_element(bottom, ring)}
    return record | {"denominators": dump(bottom, ring)["entries"]}


def _dump_element(value: Element, ring: Ring[Any]) -> Any:
    if isinstance(ring, PolynomialRing):
        return [_dump_coefficient(c) for c in ring._plain_coefficients(value)]
    return _dump_coefficient(int(value))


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
    if type(version) is not int or version not in (VERSION, FRACTIONS_VERSION):
        raise ParseError(
            f"version: expected 1 or 2, got {shown(version)}; a newer release may read it"
        )
    ring = _load_ring(record.get("ring"))
    m, n = (
        dimension(_integer(a, "shape"), "shape") for a in _list(record.get("shape"), "shape", 2)
    )
    if version == FRACTIONS_VERSION:
        return cast(Data, _load_fractions(record, (m, n), ring)), FractionField(ring)
    if ("entries" in record) == ("nonzero" in record):
        raise ParseError('expected exactly one of the keys "entries" and "nonzero"')
    if "nonzero" in record:
        sparse = _load_sparse(record["nonzero"], (m, n), ring)
        return layout.in_fitting_storage(sparse) if ring == ZZ else ring._domain.dense(sparse), ring
    return _load_dense(record, "entries", (m, n), ring), ring


def _load_dense(record: dict[str, Any], key: str, shape: tuple[int, int], ring: Ring[Any]) -> Array:
    rows = []
    for i, row in enumerate(_list(record.get(key), key, shape[0])):
        _list(row, f"row {i}", shape[1])
        if ring != ZZ or not set(map(type, row)) <= {int}:
            row = [_element(value, ring, f"entry ({i}, {j})") for j, value in enumerate(row)]
        rows.append(row)
    return packed(rows, shape) if ring == ZZ else ring._domain.matrix(rows, shape[1])


def _load_fractions(record: dict[str, Any], shape: tuple[int, int], ring: Ring[Any]) -> Fractions:
    top = _load_dense(record, "numerators", shape, ring)
    if ("denominator" in record) == ("denominators" in record):
        raise ParseError('expected exactly one of the keys "denominator" and "denominators"')
    if "denominator" in record:
        if not (d := _element(record["denominator"], ring, "denominator")):
            raise ZeroDenominatorError("denominator: expected a nonzero one, got zero")
        return Fractions.over(top, d, ring._domain)
    bottom = _load_dense(record, "denominators", shape, ring)
    for i, j in np.argwhere(~bottom.astype(bool))[:1].tolist():
        raise ZeroDenominatorError(f"entry ({i}, {j}): expected a nonzero denominator, got zero")
    return Fractions.entrywise(top, bottom, ring._domain)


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
        if element := _element(value, ring, f"entry ({i}, {j})"):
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


def _element(value: Any, ring: Ring[Any], place: str) -> Element:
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
