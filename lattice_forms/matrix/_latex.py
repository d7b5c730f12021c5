"""LaTeX for notebooks, abridged so that any object renders at once."""

from collections import Counter
from typing import Any

from lattice_forms._core.storage import Data, Element, Sparse
from lattice_forms.rings import ZZ, PolynomialRing, RationalFunction, Ring
from lattice_forms.rings._fraction_field import FractionField
from lattice_forms.rings._latex import MOST_ITEMS, identifier, kept, number, polynomial


def matrix(data: Data, ring: Ring[Any]) -> str:
    m, n = data.shape
    if not m or not n:
        return rf"\left(\;\right)_{{{m} \times {n}}}"

    def cell(i: int | None, j: int | None) -> str:
        if i is None:
            return r"\ddots" if j is None else r"\vdots"
        if j is None:
            return r"\cdots"
        if isinstance(data, Sparse):
            return _scalar(data.get(i, j, ring._domain.zero), ring)
        return _scalar(data.item(i, j), ring)

    rows, columns = kept(m), kept(n)
    body = r" \\ ".join(" & ".join(cell(i, j) for j in columns) for i in rows)
    # `pmatrix` stops at ten columns, and `array` at none.
    text = rf"\left(\begin{{array}}{{{'r' * len(columns)}}} {body} \end{{array}}\right)"
    return rf"{text}_{{{m} \times {n}}}" if max(m, n) > MOST_ITEMS else text


def lattice(basis: Data, ring: Ring[Any]) -> str:
    base = space = _ring(ring.base if isinstance(ring, FractionField) else ring)
    if isinstance(ring, FractionField):
        space = (
            base.replace("Z", "Q") if ring.base is ZZ else base.replace("[", "(").replace("]", ")")
        )
    span = rf"\operatorname{{rowspan}}_{{{base}}} {matrix(basis, ring)}" if basis.shape[0] else "0"
    return rf"{span} \subseteq {space}^{{{basis.shape[1]}}}"


def module(rank: int, factors: list[Element], ring: Ring[Any]) -> str:
    """The direct sum of the cyclic parts, equal ones as a power, and then the free part."""
    base = _ring(ring)
    counts = list(Counter(map(ring._wrap, factors)).items())
    parts = []
    for k in kept(len(counts)):
        if k is None:
            parts.append(r"\cdots")
            continue
        factor, count = _scalar(ring._unwrap(counts[k][0]), ring), counts[k][1]
        part = f"{base}/({factor})" if isinstance(ring, PolynomialRing) else f"{base}/{factor}"
        parts.append(part if count == 1 else rf"\left({part}\right)^{{{count}}}")
    if rank:
        parts.append(base if rank == 1 else f"{base}^{{{rank}}}")
    return r" \oplus ".join(parts) or "0"


def _scalar(value: Element, ring: Ring[Any]) -> str:
    if isinstance(ring, FractionField):
        entry = ring._wrap(value)
        return entry._latex_() if isinstance(entry, RationalFunction) else number(entry)
    if not isinstance(ring, PolynomialRing):
        return number(int(value))
    return polynomial(ring._plain_coefficients(value), ring.variable, ring.field.generator)


def _ring(ring: Ring[Any]) -> str:
    if not isinstance(ring, PolynomialRing):
        return r"\mathbb{Z}"
    p, k = ring.field.characteristic, ring.field.degree
    order = number(p) + (f"^{{{k}}}" if k > 1 else "")
    field = rf"\mathbb{{F}}_{{{order}}}" if p else r"\mathbb{Q}"
    return f"{field}[{identifier(ring.variable)}]"
