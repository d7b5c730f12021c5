"""Rows of cells, as every text layout gives them, and their conversion to storage."""

import dataclasses
import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from lattice_forms._core.messages import located, shown
from lattice_forms._core.options import check_size
from lattice_forms._core.storage import Data, Element, Sparse
from lattice_forms._engines.euclidean.fractions import Fractions, Ratio
from lattice_forms._formats import numerals
from lattice_forms._formats.declaration import Declaration
from lattice_forms._formats.decoding import GROUPING_SPACE
from lattice_forms._formats.limits import check_count
from lattice_forms._formats.options import Request
from lattice_forms._formats.places import line_at
from lattice_forms._formats.printed import quotients
from lattice_forms._formats.readings import Doubt, Reading
from lattice_forms._formats.single_precision import float32_doubts
from lattice_forms._interop.inference import variables_shown
from lattice_forms._interop.ingest import packed
from lattice_forms.errors import LatticeFormsError, ParseError, RingError
from lattice_forms.rings import QQ, ZZ, Field, PolynomialRing, Ring
from lattice_forms.rings._foreign import residue_field
from lattice_forms.rings._fraction_field import FractionField

# PARI's and SymPy's residues.
_RESIDUE = re.compile(r"Mod\((-?[0-9]+), ?([0-9]+)\)|(?<![0-9])([0-9]+) mod ([0-9]+)")
_ENTRYWISE = re.compile(r"(?<=[^\W\d]|\))\.(?=[*/^])")  # MATLAB's x.^2
_EXACT_QUOTIENT = re.compile("(?<=[0-9])//(?=[0-9])")  # Julia's 1//2
# Mathematica and LaTeX write a product as a space.
_JUXTAPOSED = re.compile(rf"(?<=[\w)])[ \n{GROUPING_SPACE}]+(?=[^\W\d]|\()|(?<=\))(?=[^\W\d]|\()")

_PROGRAM = numerals.Style(decimal=".")


class Row(NamedTuple):
    """`skipped` counts the cells before these, such as a label."""

    offset: int
    cells: list[str]
    skipped: int = 0


class Line(NamedTuple):
    """Words that stand at an offset of a text."""

    text: str
    offset: int
    words: str


@dataclasses.dataclass
class Grid:
    """`shape`, `ring` and `field` are what the text declares, if anything.

    A sparse matrix has `places`, and a row of one cell for each.
    """

    text: str
    rows: list[Row]
    style: numerals.Style = _PROGRAM
    shape: tuple[int, int] | None = None
    ring: Ring[Any] | None = None
    field: Field | None = None
    transposed: bool = False
    places: list[tuple[int, int]] | None = None
    start: int | None = None
    titles: list[Line] = dataclasses.field(default_factory=list)
    doubts: list[Doubt] = dataclasses.field(default_factory=list)
    spaced_off: bool = False

    @property
    def offset(self) -> int:
        if self.start is not None:
            return self.start
        return self.rows[0].offset if self.rows else 0

    def declare(self, declared: Declaration) -> None:
        if self.shape not in (None, declared.shape):
            raise self.misfit(declared.shape, self.shape)
        if self.ring is not None:
            check_ring(self.ring, declared.ring)
        self.shape, self.ring = declared.shape, declared.ring
        self.doubts += declared.doubts

    def misfit(self, declared: tuple[int, int], found: Any) -> ParseError:
        return ParseError(
            f"line {line_at(self.text, self.offset)}: expected the declared "
            f"{declared[0]}×{declared[1]} entries, got {found[0]}×{found[1]}"
        )

    def place(self, row: Row, j: int) -> str:
        offset = end = row.offset
        for cell in row.cells[: j + 1]:  # A row may run over several lines.
            if (found := self.text.find(cell, end)) < 0:
                break
            offset, end = found, found + len(cell)
        return f"line {line_at(self.text, offset)}, column {row.skipped + j + 1}"

    def map(self, row: Row, function: Callable[[str], Any]) -> list[Any]:
        results: list[Any] = []
        try:
            for cell in row.cells:
                results.append(function(cell))
        except LatticeFormsError as error:
            raise located(error, self.place(row, len(results))) from None
        return results


def to_reading(grid: Grid, request: Request) -> Reading:
    """Convert the cells. With no ring: the declared one, else polynomials in what they show."""
    ring, constant = request.ring, False
    if request.fractions:
        grid.rows = [row._replace(cells=grid.map(row, quotients.plain)) for row in grid.rows]
    if isinstance(grid.ring, PolynomialRing):
        check_ring(grid.ring, ring)
        ring = grid.ring
    elif ring is None:
        ring, constant = _shown_ring(grid)
        if request.fractions:
            quotients.check_variable(ring)
            ring = ZZ if constant and ring.field == QQ else ring
    if grid.field is not None and grid.field != getattr(ring, "field", None):
        advice = "; PolyMatrix reads it" if ring == ZZ else ""
        raise RingError(f"expected a matrix over {ring}, got one over {grid.field}{advice}")
    data = _fractions(grid, FractionField(ring)) if request.fractions else _storage(grid, ring)
    if grid.transposed:
        data = data.T.copy() if isinstance(data, np.ndarray) else data.transpose()
    doubts = grid.doubts
    if not (grid.style.typed or request.format) and _may_hold_floats(grid):
        entries = "\n".join(" ".join(row.cells) for row in grid.rows)
        doubts = doubts + float32_doubts(entries, grid.text, grid.offset, "text")
    return Reading(data, ring, grid.text, grid.offset, tuple(doubts), constant, grid.spaced_off)


def _may_hold_floats(grid: Grid) -> bool:
    return any("." in (cells := "".join(row.cells)) or "e" in cells.lower() for row in grid.rows)


def _storage(grid: Grid, ring: Ring[Any]) -> Data:
    shape = grid.shape if grid.places is not None and grid.shape else _shape(grid)
    if isinstance(ring, PolynomialRing):
        rows = _polynomials(grid, ring)
    else:
        rows = [_integers(grid, row) for row in grid.rows]
    if grid.places is None:
        return (
            packed(rows, shape)
            if ring == ZZ
            else ring._domain.matrix(rows, shape[1]).reshape(shape)
        )
    nonzero: dict[int, dict[int, Element]] = {}
    for (i, j), (value,) in zip(grid.places, rows, strict=True):
        if value:
            nonzero.setdefault(i, {})[j] = value
    return Sparse(shape, nonzero) if ring == ZZ else ring._domain.dense(Sparse(shape, nonzero))


def _fractions(grid: Grid, field: FractionField) -> Any:
    m, n = grid.shape if grid.places is not None and grid.shape else _shape(grid)
    check_size(m, n)

    def size(entry: Ratio) -> int:
        return sum(map(field._domain.bits, entry)) // 64

    rows = _converted(grid, field.polynomials, field._unwrap, size)
    entries = [entry for row in rows for entry in row]
    if grid.places is not None:
        listed, zero = dict(zip(grid.places, entries, strict=True)), field._unwrap(0)
        entries = [listed.get((i, j), zero) for i in range(m) for j in range(n)]
    return Fractions.of(entries, (m, n), field._domain)


def check_ring(declared: Ring[Any], wanted: Ring[Any] | None) -> None:
    if wanted is not None and declared != wanted:
        advice = "; PolyMatrix reads it" if wanted == ZZ else ""
        raise RingError(f"expected a matrix over {wanted}, got one over {declared}{advice}")


def _shape(grid: Grid) -> tuple[int, int]:
    m, n = len(grid.rows), len(grid.rows[0].cells) if grid.rows else 0
    for row in grid.rows:
        if len(row.cells) != n:
            for suspect in (grid.rows[0], row):
                grid.map(suspect, numerals.check_complete)
            raise ParseError(
                f"{grid.place(row, min(n, len(row.cells)))}: expected {n} entries as on line "
                f"{line_at(grid.text, grid.rows[0].offset)}, got {len(row.cells)}"
            )
    check_size(m, n)
    if grid.shape is None:
        return m, n
    if grid.shape != (m, n) and (m * n or grid.shape[0] * grid.shape[1]):
        raise grid.misfit(grid.shape, (m, n))
    return grid.shape


def _integers(grid: Grid, row: Row) -> list[int]:
    if (plain := numerals.short_integers(row.cells)) is not None:
        return plain
    return grid.map(row, lambda cell: numerals.integer(cell, grid.style))


def _shown_ring(grid: Grid) -> tuple[PolynomialRing, bool]:
    """The ring, and whether no cell has a variable."""
    names: list[str] = []
    fields = [] if grid.field is None else [grid.field]

    def note(cell: str) -> None:
        if numerals.number(cell, grid.style) is not None:
            return
        numerals.check_complete(cell)
        if not fields and (residue := _RESIDUE.search(cell)):
            fields.append(residue_field(numerals.from_digits(residue[2] or residue[4])))
        for name in variables_shown(_RESIDUE.sub("0", cell)):
            if not names:
                names.append(name)
            elif name != names[0]:
                raise RingError(f"expected the one variable {names[0]}, got {shown(name)}")

    for row in grid.rows:
        grid.map(row, note)
    return (fields[0] if fields else QQ)[names[0] if names else "x"], not names


def _polynomials(grid: Grid, ring: PolynomialRing) -> list[list[Element]]:
    def read(cell: str | int) -> Element:
        return ring._unwrap(cell if isinstance(cell, int) else _JUXTAPOSED.sub("*", cell))

    return _converted(grid, ring, read, len)


def _converted(
    grid: Grid, ring: PolynomialRing, read: Callable[[str | int], Any], size: Callable[[Any], int]
) -> list[list[Any]]:
    """`read` takes an integer, or a cell in the spelling of programs."""
    coefficients = 0

    def lifted(residue: re.Match[str]) -> str:
        if numerals.from_digits(residue[2] or residue[4]) != ring.field.characteristic:
            raise RingError(f"expected a value in {ring}, got {shown(residue[0])}")
        return f"({residue[1] or residue[3]})"

    def convert(cell: str) -> Element:
        nonlocal coefficients
        value = None if cell and cell == ring.variable else numerals.number(cell, grid.style)
        if value is not None:
            return read(value)
        numerals.check_complete(cell)
        cell = _ENTRYWISE.sub("", _RESIDUE.sub(lifted, cell))
        cell = _EXACT_QUOTIENT.sub("/", cell)
        if grid.style.decimal == ",":
            cell = cell.translate({ord(","): ".", ord("."): ","})
        element = read(cell)
        # A few characters can spell a polynomial of high degree, so the sum is bounded too.
        coefficients += size(element)
        check_count(coefficients, "coefficients")
        return element

    return [grid.map(row, convert) for row in grid.rows]
