"""The Matrix Market exchange format."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from lattice_forms._core.messages import shown
from lattice_forms._core.options import check_size
from lattice_forms._core.storage import Array, Data, Sparse
from lattice_forms._formats import bulk, triples
from lattice_forms._formats.numerals import Style
from lattice_forms._formats.options import Request
from lattice_forms._formats.places import line_at
from lattice_forms._formats.readings import Doubt
from lattice_forms._formats.single_precision import float32_doubts
from lattice_forms._interop.ingest import packed
from lattice_forms.errors import ParseError
from lattice_forms.rings import ZZ, Ring
from lattice_forms.rings.numbers import spell

BANNER = re.compile(r"\s*+%%?MatrixMarket\b([^\n]*)", re.IGNORECASE)
BOUNDARY = re.compile(r"(?<=[0-9])\s*\n(?=%%?MatrixMarket\b)", re.IGNORECASE)
_KIND = re.compile(
    r"matrix (array(?! pattern)|coordinate) (integer|unsigned-integer|real|double|pattern) "
    r"(general|symmetric|skew-symmetric)"
)
_MIRROR = {"general": 0, "symmetric": 1, "skew-symmetric": -1}


def recognises(text: str, request: Request) -> bool:
    return request.hinted == "mtx" or "%MatrixMarket" in text or bool(BANNER.match(text))


def read(text: str) -> tuple[Data, Ring[Any]]:
    return _matrix(text), ZZ


def doubts(text: str) -> list[Doubt]:
    """The banner says "real" for float32 and float64 alike."""
    banner = BANNER.match(text)
    if not banner or not re.search("real|double", banner[1], re.IGNORECASE):
        return []
    entries = re.sub("^[ \t]*+[%#].*", "", text, flags=re.MULTILINE)
    return float32_doubts(entries, text, 0, "mtx")


def _matrix(text: str) -> Data:
    banner = BANNER.match(text)
    kind = _KIND.fullmatch(" ".join(banner[1].lower().split())) if banner else None
    if kind is None:
        found = text.lstrip().partition("\n")[0]
        raise ParseError(
            f"line {line_at(text, 0)}: expected '%%MatrixMarket matrix', then array or coordinate, "
            "then integer, real or pattern, then general, symmetric or skew-symmetric, "
            f"got {shown(found)}"
        )
    layout, field, mirror = kind[1], kind[2], _MIRROR[kind[3]]
    if layout == "coordinate" and (A := _in_bulk(text, mirror, field == "pattern")):
        return A
    head, lines = triples.head_and_lines(text)
    count = 2 if layout == "array" else 3
    triples.check_words(head, count, f"{count} sizes")
    m, n, *declared = triples.sizes(head, count)
    if mirror and m != n:
        raise ParseError(f"line {head[0]}: expected a square {kind[3]} matrix, got {m}×{n}")
    if layout == "array":
        check_size(m, n)
        declared = [n * (n + mirror) // 2 if mirror else m * n]
    triples.check_declared(head, declared[0], lines)
    style = _style(any("e+" in words[-1] or "E+" in words[-1] for _, words in lines))
    if layout == "array":
        return _array(lines, (m, n), mirror, style)
    return _coordinate(lines, (m, n), mirror, field == "pattern", style)


def _in_bulk(text: str, mirror: int, pattern: bool) -> Sparse | None:
    signed = any(text.find(mark, triples.head_end(text)) >= 0 for mark in ("e+", "E+"))
    found = triples.head_and_columns(text, 3 - pattern, _style(signed))
    if found is None or len(found[0][1]) != 3:
        return None
    (m, n, count), (i, j, *rest) = triples.sizes(found[0], 3), found[1]
    values = rest[0] if rest else np.ones_like(i)
    if count != len(i) or (mirror and m != n) or (mirror < 0 and values[i == j].any()):
        return None
    if mirror:
        off = i != j
        i, j, values = map(
            np.concatenate, ((i, j[off]), (j, i[off]), (values, mirror * values[off]))
        )
    return bulk.matrix((m, n), i, j, values)


def _style(signed: bool) -> Style:
    """SciPy writes the shortest text that gives the float back, such as 1E2, so none is rounded.

    C's printf, which does round, always puts a sign in the exponent.
    """
    return Style(decimal=".", digits=0 if signed else 17)


def _array(lines: list[triples.Line], shape: tuple[int, int], mirror: int, style: Style) -> Array:
    m, n = shape
    if not m * n:
        return packed([], shape)
    rows = [[0] * n for _ in range(m)]
    places = ((i, j) for j in range(n) for i in range(j + (mirror < 0) if mirror else 0, m))
    for line, (i, j) in zip(lines, places, strict=True):
        triples.check_words(line, 1, "one value")
        rows[i][j] = triples.value(line, 0, style)
        if mirror and i != j:
            rows[j][i] = mirror * rows[i][j]
    return packed(rows, shape)


def _coordinate(
    lines: list[triples.Line], shape: tuple[int, int], mirror: int, pattern: bool, style: Style
) -> Sparse:
    collector = triples.Collector(shape)
    for line in lines:
        triples.check_words(
            line, 3 - pattern, "a row and a column" + " and a value" * (not pattern)
        )
        i, j = triples.position(line, shape)
        entry = 1 if pattern else triples.value(line, 2, style)
        collector.put(line, i, j, entry)
        if mirror and i != j:
            collector.put(line, j, i, mirror * entry)
        elif mirror < 0 and entry:
            raise ParseError(
                f"line {line[0]}: expected zero on a skew-symmetric diagonal, got {shown(entry)}"
            )
    return collector.sparse()


def write(data: Data, ring: Ring[Any]) -> Iterator[str]:
    m, n = data.shape
    if isinstance(data, Sparse):
        yield f"%%MatrixMarket matrix coordinate integer general\n{m} {n} {data.count()}\n"
        yield from triples.entry_lines(data)
    else:
        yield f"%%MatrixMarket matrix array integer general\n{m} {n}\n"
        for column in data.T:
            yield "".join(f"{spell(int(value))}\n" for value in column.tolist())
