"""Matrices of fractions from anywhere."""

from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from lattice_forms._core.messages import located
from lattice_forms._core.options import check_bits, check_size
from lattice_forms._core.packages import has_base, is_own_matrix, package_of
from lattice_forms._core.storage import Data
from lattice_forms._engines.euclidean.fractions import Fractions, Ratio
from lattice_forms._interop import ingest, pari_input, systems
from lattice_forms._interop.floats import Rule, by_rule, check_rule
from lattice_forms._interop.inference import ring_under_fractions
from lattice_forms._interop.scalars import scalar
from lattice_forms._interop.sources import dimension, table_of
from lattice_forms._interop.table import Table
from lattice_forms.errors import LatticeFormsError, RingError, ShapeError
from lattice_forms.rings import ZZ, Polynomial, RationalFunction, Ring, _ratios
from lattice_forms.rings._fraction_field import FractionField


def fraction_data(
    source: Any, ring: Ring[Any] | None, ncols: object = None, floats: Rule = None
) -> tuple[Fractions, FractionField]:
    check_rule(floats)
    if is_own_matrix(source, fractions=True):
        if ncols is not None and dimension(ncols, "ncols") != source.shape[1]:
            raise ShapeError(f"ncols: expected rows of {ncols} entries, got {source.shape[1]}")
        if ring in (None, source.ring):
            return as_fractions(source._data, source.ring), FractionField(source.ring)
        if source.ring is not ZZ:
            raise RingError(f"rows: expected a matrix over {ring}, got one over {source.ring}")
        table = Table(source.shape, source.tolist())
    elif systems.is_transfer_function(source):
        ring = ring or systems.ring_of(source)
        table = table_of(systems.entries(source), ncols)
    else:
        table = table_of(source, ncols)
    check_size(*table.shape)
    if package_of(source) in ("", "numpy") and (found := _of_numbers(table, ring)) is not None:
        return found, FractionField(ZZ)
    field = FractionField(ring_under_fractions(source, table.entries(), ring))
    domain, n, spelled = field._domain, table.shape[1], 0
    ratios = [Ratio(domain.zero, domain.one)] * (table.shape[0] * n)
    for i, j, value in table.entries():
        try:
            entry = ratios[i * n + j] = fraction(value, field, floats)
        except LatticeFormsError as error:
            raise located(error, f"entry ({i}, {j})") from None
        # A few characters can spell a polynomial of high degree, so the sum over texts is bounded.
        if type(value) is str and "^" in value.replace("**", "^"):
            check_bits("rows", spelled := spelled + sum(map(domain.bits, entry)))
    return Fractions.of(ratios, table.shape, domain), field


def as_fractions(data: Data | Fractions, ring: Ring[Any]) -> Fractions:
    domain = ring._domain
    return (
        data if isinstance(data, Fractions) else Fractions(domain.dense(data), domain.one, domain)
    )


def _of_numbers(table: Table, ring: Ring[Any] | None) -> Fractions | None:
    """The quick way for Python's own rationals."""
    if ring not in (None, ZZ) or isinstance(rows := table.cells, dict):
        return None
    flat = list(chain.from_iterable(rows.tolist() if isinstance(rows, np.ndarray) else rows))
    if not set(map(type, flat)) <= {int, Fraction}:
        return None
    top = ingest.packed([[a.numerator for a in flat]], table.shape)
    bottom = ingest.packed([[a.denominator for a in flat]], table.shape)
    return Fractions(top, 1 if (bottom == 1).all() else bottom, ZZ._domain)


def fraction(value: Any, field: FractionField, floats: Rule = None) -> Ratio:
    """The entry equal to the value; else `RingError`, `ParseError` or `LimitError`."""
    value, ring = by_rule(value, floats), field.polynomials
    package, domain = package_of(value), ring._domain
    if type(value) in (int, Fraction, str) or isinstance(value, Polynomial | RationalFunction):
        return field._unwrap(value)
    if isinstance(value, np.str_):
        return field._unwrap(str(value))
    if package == "sympy":
        from lattice_forms._interop import sympy_input

        return field.from_polynomials(sympy_input.ratio(value, ring, floats))
    if isinstance(value, systems.Coefficients):
        parts = [
            ring._from_coefficients([by_rule(c, floats) for c in f[::-1]]) for f in value.parts
        ]
    elif package == "control":
        (entry,), *_ = systems.entries(systems.single(value))
        return fraction(entry, field, floats)
    elif has_base(value, "FractionFieldElement", "FpTElement") or (
        package == "pari" and pari_input.kind(value) == "t_RFRAC"
    ):
        parts = [scalar(value.numerator(), ring), scalar(value.denominator(), ring)]
    else:
        return field.from_polynomials(Ratio(scalar(value, ring), domain.one))
    top, bottom = (Ratio(f, domain.one) for f in parts)
    return field.from_polynomials(_ratios.multiply(top, _ratios.invert(bottom, domain), domain))
