"""Triplets: a line `rows columns count`, then a line `row column value` for each entry."""

import re
from collections.abc import Iterator
from typing import Any

from lattice_forms._core.storage import Data, Sparse
from lattice_forms._engines.euclidean import layout
from lattice_forms._formats import bulk, triples
from lattice_forms._formats.options import Request
from lattice_forms.rings import ZZ, Ring

BOUNDARY = re.compile(r"\n[ \t]*+\n(?=[ \t]*+[0-9])")


def recognises(text: str, request: Request) -> bool:
    """Only by name, since the text is a table of three columns too."""
    return request.format == "triplets"


def read(text: str) -> tuple[Sparse, Ring[Any]]:
    if (found := triples.head_and_columns(text, 3)) and len(found[0][1]) == 3:
        m, n, count = triples.sizes(found[0], 3)
        if count == len(found[1][0]) and (A := bulk.matrix((m, n), *found[1])):
            return A, ZZ
    head, lines = triples.head_and_lines(text)
    triples.check_words(head, 3, "the numbers of rows, of columns and of entries")
    m, n, count = triples.sizes(head, 3)
    triples.check_declared(head, count, lines)
    return triples.collect((m, n), lines), ZZ


def write(data: Data, ring: Ring[Any]) -> Iterator[str]:
    count = layout.count_nonzero(data)
    yield f"{data.shape[0]} {data.shape[1]} {count}\n"
    yield from triples.entry_lines(data)
