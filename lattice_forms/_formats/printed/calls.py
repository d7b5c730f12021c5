"""Matrices spelled as calls: `array(...)`, `Matrix(2, 2, [...])`, `Mat(5)` and the like."""

import re
from typing import Any

from lattice_forms._core.messages import located
from lattice_forms._formats import numerals
from lattice_forms._formats.limits import check_shape
from lattice_forms._formats.places import place_at
from lattice_forms._formats.printed import brackets, coordinates
from lattice_forms._formats.printed.cells import closing, pieces, unquoted
from lattice_forms._formats.printed.grid import Grid, Row
from lattice_forms.errors import LatticeFormsError, ParseError
from lattice_forms.rings._foreign import residue_field
from lattice_forms.rings.parsing import as_ring, under_fractions

CALL = re.compile(
    r"(?:(?:np|numpy|sp|sympy|flint)\.)?"
    r"(array|matrix|map(?=\([QZ]{2}\^)|Mat|(?:fmpz|fmpq|nmod)_mat|RMatrixSpace|MatrixAlgebra"
    r"|(?:Integer|Poly|Rational|Domain|(?:Mutable|Immutable)?(?:Dense|Sparse)?)Matrix) ?"
    r"(?:\(|(?<=[a-z ])(?=\{\s*+\{))"  # Macaulay2 needs no round brackets.
)
# Julia and Nemo put the entries' type before the rows. A ring's own name, as in R[x 1; 0 x], is
# taken only where the brackets cannot hold an index.
TYPED = re.compile(
    r"(ZZ|QQ|BigInt|U?Int[0-9]*|Float64|Bool|Rational\{\w+\}|ZZRingElem|fmpz|GF\([0-9]+\)"
    r"|(?:[RS]|[QZ]{1,2}[a-z])(?=\[[^][,]*[ ;]))(?=\[)"
    r"""(?!\[(?:['"]?[^\W\d]\w*+['"]?(?:, ?)?)*+\])"""  # QQ[x] is a ring.
)
# NumPy shows nine digits of a float and then drops the trailing zeros: 1.e+03.
NUMPY = numerals.Style(decimal=".", digits=9)
_NUMBERS = re.compile(r"ZZ|QQ|(?:Integers|IntegerRing|Rationals|RationalField)\(\)")
_PRIME_FIELD = re.compile(r"(?:GF|FiniteField|Zmod|Integers)\(([0-9]+)\)")
_SHAPE = re.compile(r"(?:shape ?= ?)?\(([0-9]+), ?([0-9]+)\)")
_FREE_MODULE = re.compile(r"(?:ZZ|QQ)\^([0-9]+)")  # Macaulay2's target and source
_HARMLESS = re.compile(r"sparse ?= ?\w+|dtype ?= ?[\w.'\"<>]+")
_TUPLE = re.compile(r"<([^<>]*)>\s*+(?:,\s*+|$)")


def read_call(text: str, call: re.Match[str]) -> tuple[Grid, int]:
    """The grid, and the offset after the call."""
    name, opening = call[1], call.end() - 1
    style = NUMPY.for_dtype("") if name in ("array", "matrix") else numerals.Style(".")
    grid = Grid(text, [], style, start=call.start())
    if text[opening] != "(":
        if name.startswith("GF"):
            _declare(grid, name, [], call.start())
        _fill(grid, call.end(), "Mat", call.start())
        return grid, closing(text, call.end()) + 1
    end = closing(text, opening) + 1
    sizes: list[int] = []
    entries = None
    arguments = [piece for piece in pieces(text[opening + 1 : end - 1], ",") if piece[1].strip()]
    if name == "matrix" and len(arguments) > 1 and all(a.strip()[0] == "[" for _, a in arguments):
        grid.rows = brackets.nested_rows(text, opening + 1, end - 1)  # Maxima's rows
        return grid, end
    for offset, part in arguments:
        argument, start = part.strip(), brackets.skip_space(text, opening + 1 + offset)
        if name == "map" and argument == "0" and len(sizes) == 2:
            grid.places = []
        elif name == "Mat" and not argument.startswith("[") and not grid.rows:
            grid.rows = [Row(start, [argument])]
        elif argument.startswith(("[", "{{", "\\[")) and entries is None:
            entries = start + argument.startswith("\\")
            if (after := closing(text, entries) + 1) != start + len(argument):
                raise brackets.unexpected(text, after, "',' or ')'")
        elif not _declare(grid, argument, sizes, start):
            raise brackets.unexpected(text, start, "a ring, a size or a list of entries")
    if name in ("RMatrixSpace", "MatrixAlgebra"):  # Magma's `parent ! [entries]`
        coercion = re.compile(r"\s*!\s*\\?\[").match(text, end)
        if coercion is None:
            raise brackets.unexpected(text, end, "'!' and a list of entries")
        entries = coercion.end() - 1
        end = closing(text, entries) + 1
        sizes *= 2 if name == "MatrixAlgebra" else 1
    if name == "nmod_mat" and sizes:
        grid.field = residue_field(sizes.pop())
    # One size counts the rows in Sage and the columns in Magma, which agree on a square.
    if len(sizes) == 1 and entries and text.count(",", entries, end) + 1 == sizes[0] ** 2:
        sizes *= 2
    if len(sizes) == 2:
        check_shape(*sizes)
        grid.shape = sizes[0], sizes[1]
        if entries is None and name == "SparseMatrix":
            grid.places = []
    elif sizes or (entries is None and not grid.rows):
        raise brackets.unexpected(text, call.start(), "two sizes or a list of rows")
    if entries is not None:
        _fill(grid, entries, name, call.start())
    return grid, end


def empty(text: str, start: int, m: int, n: int) -> Grid:
    """A shape that comes with no entries."""
    check_shape(m, n)
    return Grid(text, [], shape=(m, n), start=start)


def _declare(grid: Grid, argument: str, sizes: list[int], offset: int) -> bool:
    """Note what an argument says of the matrix. False if it is not understood."""
    ring: Any = unquoted(argument.removeprefix("ring="))
    try:
        if argument.isascii() and argument.isdigit():
            sizes.append(numerals.from_digits(argument))
        elif module := _FREE_MODULE.fullmatch(argument):
            sizes.append(numerals.from_digits(module[1]))
        elif shape := _SHAPE.fullmatch(argument):
            sizes.extend(map(numerals.from_digits, shape.groups()))
        elif argument.startswith("ncols="):
            sizes.extend((0, numerals.natural(argument.removeprefix("ncols="), "a size")))
        elif field := _PRIME_FIELD.fullmatch(ring):
            grid.field = residue_field(numerals.from_digits(field[1]))
        elif ring.startswith(("QQ[", "QQ(", "GF(")):
            grid.ring = as_ring(under_fractions(ring))
        elif _HARMLESS.fullmatch(argument):
            grid.style = grid.style.for_dtype(argument)
        else:
            return bool(_NUMBERS.fullmatch(ring)) or ring.startswith("ZZ[")
    except LatticeFormsError as error:
        raise located(error, place_at(grid.text, offset)) from None
    return True


def _fill(grid: Grid, start: int, name: str, call: int) -> None:
    text, end = grid.text, closing(grid.text, start)
    body = text[start + 1 : end]
    if brackets.is_nested(text, start):
        grid.rows = brackets.nested_rows(text, start + 1, end)
    elif body.lstrip().startswith("<"):
        if grid.shape is None:
            raise brackets.unexpected(text, call, "two sizes before the entries")
        coordinates.fill(grid, grid.shape, _tuples(text, start + 1, end))
    elif (
        name == "SparseMatrix"
        and grid.shape
        and (listed := _by_rows(grid, call, start, body)) is not None
    ):
        coordinates.fill(grid, grid.shape, listed)
    elif name == "Mat" or ";" in body or (name == "matrix" and "," not in body and not grid.shape):
        grid.rows = brackets.flat_rows(text, start + 1, end)
    elif cells := brackets.split_row(body, commas=True):
        m, n = grid.shape or (1, len(cells))
        if grid.shape is None and name.endswith("Matrix") and n > 1:
            raise ParseError(
                f"{place_at(text, start)}: a flat list is ambiguous: it is a column in SymPy "
                "and a row in Sage; put each row in brackets"
            )
        if m * n != len(cells):
            grid.map(Row(start, cells), numerals.check_complete)
            raise ParseError(f"{place_at(text, start)}: expected {m}×{n} entries, got {len(cells)}")
        for i in range(m):
            row = cells[i * n : (i + 1) * n]
            start = max(text.find(row[0], start, start + 200), start)
            grid.rows.append(Row(start, row))
            start += sum(map(len, row)) + n - 1


def _tuples(text: str, offset: int, end: int) -> list[Row]:
    """Magma's entries `<row, column, value>`."""
    entries, offset = [], brackets.skip_space(text, offset)
    while offset < end:
        if not (entry := _TUPLE.match(text, offset, end)):
            raise brackets.unexpected(text, offset, "<row, column, value>")
        entries.append(Row(offset, brackets.split_row(entry[1], commas=True)))
        offset = entry.end()
    return entries


def _by_rows(grid: Grid, call: int, start: int, body: str) -> list[Row] | None:
    """Magma's flat list: for each row a count, then pairs of a column and a value.

    None if the list is SymPy's, which holds every entry.
    """
    (m, n), cells = grid.shape or (0, 0), brackets.split_row(body, commas=True)
    before = grid.text[call:start]
    is_magma = not re.fullmatch(r"[\w.]+ ?\([\s0-9,]*", before)  # A ring, or the \ of a long list.
    may_be_sympy = not is_magma and len(cells) == m * n
    if may_be_sympy and not before.startswith("SparseMatrix"):
        return None
    entries, k, rows = [], 0, 0
    while k < len(cells) and cells[k].isascii() and cells[k].isdigit() and len(cells[k]) < 11:
        rows, count = rows + 1, int(cells[k])
        pairs = cells[k + 1 : k + 1 + 2 * count]
        entries += [Row(start, [str(rows), *pairs[j : j + 2]]) for j in range(0, len(pairs), 2)]
        k += 1 + 2 * count
    fits = k == len(cells) and (rows == m or not cells)
    if not may_be_sympy:
        if not fits:
            raise brackets.unexpected(
                grid.text, start, f"a count and its pairs for each of {m} rows"
            )
        return entries
    columns = {str(j) for j in range(1, n + 1)} if cells else set()
    if cells and fits and all(entry.cells[1] in columns for entry in entries):
        raise ParseError(
            f"{place_at(grid.text, start)}: this list is ambiguous: it is every entry in SymPy, "
            "and counts, columns and values in Magma; put each row in brackets, or for Magma "
            "open the list with \\["
        )
    return None
