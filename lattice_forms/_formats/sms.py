"""The SMS format of LinBox and the Sparse Integer Matrix Collection."""

import re
from collections.abc import Iterator
from typing import Any

from lattice_forms._core.storage import Data, Sparse
from lattice_forms._formats import bulk, declaration, triples
from lattice_forms._formats.options import Request
from lattice_forms.errors import ParseError
from lattice_forms.rings import ZZ, Ring

# As a table this would be a row with a letter in it.
HEADER = re.compile(r"(?:\s*+[#%][^\n]*+)*+\s*+[0-9]+[ \t]+[0-9]+[ \t]+[MIRmir][ \t]*\n")
BOUNDARY = re.compile(
    r"^[ \t]*+0[ \t]+0[ \t]+0[ \t]*+\n(?=\s*+[0-9]+ +[0-9]+ +[MIRmir]\b)", re.MULTILINE
)


def recognises(text: str, request: Request) -> bool:
    if request.hinted == "sms" or request.format or not HEADER.match(text):
        return request.hinted == "sms"
    if (declared := declaration.PATTERN.match(text)) and declared[3] != "ZZ":
        return False
    # Over polynomials, `2 2 m` is also a row.
    return request.ring == ZZ or (text.rsplit(maxsplit=3)[-3:] == ["0", "0", "0"] and " M" in text)


def read(text: str) -> tuple[Sparse, Ring[Any]]:
    if HEADER.match(text) and (found := triples.head_and_columns(text, 3)):
        m, n = triples.sizes(found[0], 2)
        is_closed = text.rsplit(maxsplit=3)[-3:] == ["0", "0", "0"]
        if is_closed and (A := bulk.matrix((m, n), *(each[:-1] for each in found[1]))):
            return A, ZZ
    head, lines = triples.head_and_lines(text)
    if not HEADER.match(text):
        raise ParseError(f"line {head[0]}: expected 'ROWS COLUMNS M', got something else")
    m, n = triples.sizes(head, 2)
    last = lines.pop() if lines else head
    if last[1] != ("0", "0", "0"):
        raise ParseError(f"line {last[0]}: expected the closing '0 0 0'; the file may be cut short")
    return triples.collect((m, n), lines), ZZ


def write(data: Data, ring: Ring[Any]) -> Iterator[str]:
    yield f"{data.shape[0]} {data.shape[1]} M\n"
    yield from triples.entry_lines(data)
    yield "0 0 0\n"
