"""Matrices in brackets or in a call, alone or several in a list, and what may follow one."""

import re

from lattice_forms._formats.options import Request
from lattice_forms._formats.printed import (
    blocks,
    brackets,
    calls,
    drawings,
    lookalikes,
    mathematica,
)
from lattice_forms._formats.printed.brackets import skip_space, unexpected
from lattice_forms._formats.printed.cells import closing, pieces
from lattice_forms._formats.printed.grid import Grid, Row

# The named tuples that hold this library's results, and GAP's records.
_RESULT = re.compile(
    r"(?:\w+Decomposition|Bezout(?:Solution)?|Division|CoprimeFraction|Realization|rec)\("
)
# R labels rows [1,], columns [,1] and the members of a list [[1]].
_R_LABEL = r"\[,[0-9]+\]|\[[0-9]+,\] +\S"
_R_MEMBER = re.compile(r"\[\[[0-9]+\]\](?=\n +\[,1\])")
_BRACKET = rf"(?!{_R_LABEL}|{_R_MEMBER.pattern})[\[{{]"
START = re.compile(
    rf"{_BRACKET}|{calls.CALL.pattern}|{calls.TYPED.pattern}|{_RESULT.pattern}"
    rf"|{mathematica.CALL.pattern}|\(\(|\(\s*+(?:\[|{calls.CALL.pattern})"
)
_FIELD = re.compile(r"\w+(?:=| :=\s*+)")
# The numbers that GAP returns beside a normal form.
_NUMBER_FIELD = re.compile(r"(?:\s*+(?:rank|signdet) :=\s*+-?[0-9]+\s*+,?)*+\s*+")
_EMPTY = re.compile(r"\[\]\(([0-9]{1,10})x([0-9]{1,10})\)")  # Octave's
_OPERATOR = re.compile(" ?[*/^]")
_PRIME = re.compile(r"[~']|\.'")


def read(text: str, start: int, request: Request) -> tuple[list[Grid], int]:
    if text.startswith("((", start) and _OPERATOR.match(text, closing(text, start) + 1):
        return [], start  # A table, whose first cell is a formula.
    columns, end = drawings.side_by_side(text, start, r"\[[^][,;\n]*\]", "[ (),]")
    if columns:
        return [drawings.read_rows(column) for column in columns], end
    return _item(text, start, request)


def _item(text: str, start: int, request: Request) -> tuple[list[Grid], int]:
    grids, end = _literal(text, start, request)
    for grid in () if request.plain_table else grids:
        if grid.shape is None:
            lookalikes.note_bits(grid, is_table=False)
    prime = _PRIME.match(text, end)
    transposed, end = mathematica.postfix(text, prime.end() if prime else end, bool(prime))
    if transposed and len(grids) > 1:
        raise unexpected(text, start, "one matrix to transpose")
    grids[0].transposed ^= transposed
    return grids, end


def _literal(text: str, start: int, request: Request) -> tuple[list[Grid], int]:
    if call := calls.CALL.match(text, start) or calls.TYPED.match(text, start):
        grid, end = calls.read_call(text, call)
        return [grid], end
    if function := mathematica.CALL.match(text, start):
        close = closing(text, function.end() - 1)
        grids, end = _item(text, skip_space(text, function.end()), request)
        if len(grids) > 1 or skip_space(text, end) != close:
            raise unexpected(text, end, "one matrix and ']'")
        grids[0].transposed ^= bool(function[1])
        return grids, close + 1
    if empty := _EMPTY.match(text, start):
        return [calls.empty(text, start, int(empty[1]), int(empty[2]))], empty.end()
    result = _RESULT.match(text, start)
    opening = result.end() - 1 if result else start
    if not text.startswith(("[", "{", "("), opening):
        raise unexpected(text, start, "a matrix")
    close = closing(text, opening)
    if result or _holds_matrices(text, start, close):
        return _members(text, opening + 1, close, request), close + 1
    if brackets.is_nested(text, start) or text[start] == "(":
        return _nested(text, start, close, request), close + 1
    if text[start] == "{":
        cells = brackets.split_row(text[start + 1 : close], commas=True)
        return [Grid(text, [Row(start, cells)] if cells else [], start=start)], close + 1
    if spans := drawings.row_spans(text, start, close):
        return drawings.read_spans(text, spans, request), spans[-1][1]
    return [Grid(text, brackets.flat_rows(text, start + 1, close), start=start)], close + 1


def _holds_matrices(text: str, start: int, close: int) -> bool:
    first = skip_space(text, start + 1)
    if calls.CALL.match(text, first):
        return True
    if not text.startswith(("[", "{", "("), first):
        return False
    end = closing(text, first)
    is_matrix = brackets.is_nested(text, first) or text.find(";", first, end) >= 0
    return is_matrix and skip_space(text, end + 1) < close


def _members(text: str, offset: int, end: int, request: Request) -> list[Grid]:
    grids: list[Grid] = []
    while (offset := skip_space(text, offset)) < end or not grids:
        field = _FIELD.match(text, offset)
        found, offset = _item(text, field.end() if field else offset, request)
        grids += found
        offset = skip_space(text, offset)
        offset += text.startswith(",", offset)
        if numbers := _NUMBER_FIELD.match(text, offset):
            offset = numbers.end()
    return grids


def _nested(text: str, start: int, close: int, request: Request) -> list[Grid]:
    grid = Grid(text, brackets.nested_rows(text, start + 1, close), start=start)
    commas = [offset for offset, _ in pieces(text[start + 1 : close], ",")][1:]
    if text.startswith("[[", start) and text.find(",", start, close) < 0:
        grid.style = calls.NUMPY
    # Sage prints a list of matrices with a comma after the last row of each.
    if text.count(",", start, close) == len(commas) > 0 and len(grid.rows) > len(commas) + 1:
        after = {skip_space(text, start + 1 + offset) for offset in commas}
        firsts = [k for k, row in enumerate(grid.rows) if row.offset in after]
        return blocks.parted(grid, firsts, request, certain=True)
    return [grid]
