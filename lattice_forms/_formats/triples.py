"""What the formats of plain numbers share: lines of words, and entries as `row column value`."""

import re
from collections.abc import Iterator

from lattice_forms._core.messages import located, shown
from lattice_forms._core.storage import MANY_ENTRIES, Array, Coordinates, Data, Sparse
from lattice_forms._engines.euclidean import layout
from lattice_forms._formats import bulk, numerals
from lattice_forms._formats.limits import check_shape
from lattice_forms._formats.places import excerpt, line_at
from lattice_forms._interop.table import nonzero_entries
from lattice_forms.errors import LatticeFormsError, ParseError
from lattice_forms.rings.numbers import spell

_STYLE = numerals.Style(decimal=".")
Line = tuple[int, tuple[str, ...]]
_HEAD = re.compile(r"(?:\s*+[#%][^\n]*+)*+\s*+[^\n]*+")


def head_end(text: str) -> int:
    """Where the first line ends that is neither blank nor a comment."""
    match = _HEAD.match(text)
    return match.end() if match else 0


def head_and_columns(
    text: str, count: int, style: numerals.Style = _STYLE
) -> tuple[Line, list[Array]] | None:
    """For long and tidy text: the first line of words, and the `count` columns of numbers below."""
    start = head_end(text)
    if text.count("\n", start) < MANY_ENTRIES:
        return None
    head, others = head_and_lines(excerpt(text, 0, start))
    found = None if others else bulk.columns(text, range(start, len(text)), count, style)
    return None if found is None else (head, found)


def head_and_lines(text: str) -> tuple[Line, list[Line]]:
    """The numbers and words of the lines that are neither blank nor comments, the first apart."""
    first, lines = line_at(text, 0), []
    for number, line in enumerate(text.split("\n"), first):
        words = line.split()
        if words and not words[0].startswith(("%", "#")):
            lines.append((number, tuple(words)))  # The collector does not track such a tuple.
    return lines[0] if lines else (first + text.count("\n"), ()), lines[1:]


def check_declared(head: Line, count: int, lines: list[Line]) -> None:
    if count != len(lines):
        raise ParseError(
            f"line {head[0]}: expected the {shown(count)} lines of entries that it declares, "
            f"got {len(lines)}"
        )


def check_words(line: Line, count: int, what: str) -> None:
    if len(line[1]) != count:
        raise ParseError(f"line {line[0]}: expected {what}, got {shown(' '.join(line[1]))}")


def sizes(line: Line, count: int) -> list[int]:
    """The first `count` words as sizes, of which the first two are a shape within the limits."""
    try:
        values = [numerals.natural(word, "a size") for word in line[1][:count]]
        check_shape(values[0], values[1])
    except LatticeFormsError as error:
        raise located(error, f"line {line[0]}") from None
    return values


def value(line: Line, column: int, style: numerals.Style = _STYLE) -> int:
    try:
        return numerals.integer(line[1][column], style)
    except LatticeFormsError as error:
        raise located(error, f"line {line[0]}, column {column + 1}") from None


def values(line: Line) -> list[int]:
    plain = numerals.short_integers(line[1])
    return [value(line, column) for column in range(len(line[1]))] if plain is None else plain


def position(line: Line, shape: tuple[int, int]) -> tuple[int, int]:
    """The line's first two words, counted from 1, as indices from 0."""
    indices = value(line, 0), value(line, 1)
    for column, (index, size) in enumerate(zip(indices, shape, strict=True), 1):
        if not 1 <= index <= size:
            raise ParseError(
                f"line {line[0]}, column {column}: expected an index from 1 to {size}, "
                f"got {shown(index)}"
            )
    return indices[0] - 1, indices[1] - 1


def collect(shape: tuple[int, int], lines: list[Line]) -> Sparse:
    collector = Collector(shape)
    for line in lines:
        check_words(line, 3, "a row, a column and a value")
        collector.put(line, *position(line, shape), value(line, 2))
    return collector.sparse()


def entry_lines(data: Data) -> Iterator[str]:
    if isinstance(data, Coordinates) and data.values.dtype != object:
        return bulk.lines(data)
    return (f"{i + 1} {j + 1} {spell(int(entry))}\n" for i, j, entry in nonzero_entries(data))


class Collector:
    """Gathers entries. Programs differ on whether a repeated position adds or replaces."""

    def __init__(self, shape: tuple[int, int]) -> None:
        self.shape = shape
        self.rows: dict[int, dict[int, int]] = {}

    def put(self, line: Line, i: int, j: int, entry: int) -> None:
        row = self.rows.setdefault(i, {})
        if j in row:
            raise ParseError(
                f"line {line[0]}: row {i + 1}, column {j + 1} is ambiguous: it has a value "
                "already, which this one may add to or replace"
            )
        row[j] = entry

    def sparse(self) -> Sparse:
        rows = ((i, {j: a for j, a in row.items() if a}) for i, row in self.rows.items())
        return layout.in_fitting_storage(Sparse(self.shape, {i: row for i, row in rows if row}))
