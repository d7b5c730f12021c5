"""Matrices drawn a line at a time, as Sage, Magma, PARI, SymPy and Maxima draw them."""

import re
from itertools import accumulate, groupby, pairwise

from lattice_forms._formats.options import Request
from lattice_forms._formats.places import Excerpt, excerpt, line_at, line_start
from lattice_forms._formats.printed import blocks, brackets
from lattice_forms._formats.printed.cells import by_spaces, closing
from lattice_forms._formats.printed.grid import Grid, Row
from lattice_forms.errors import ParseError

Span = tuple[int, int]

_TALL_BRACKETS = str.maketrans("⎡⎢⎣⎛⎜⎝⎤⎥⎦⎞⎟⎠", "[[[[[[]]]]]]")
_SAGE_LINE = re.compile("[⎛⎜⎝][^\n]*")
_SAGE_RULES = str.maketrans("│─┼", "|-+")
_BLANK_ROW = re.compile(r"\[ +\]")
_RULE = re.compile(r"\[[-+]+\]")
_EXPONENTS = re.compile(r"\[ [ 0-9]*\]")
_NO_ROW = re.compile(r"\[[0-9]+ rows x ")
_OPENER = re.compile(r"[(\[][ \t]*+\n")
_CLOSER = re.compile(r"\n[ \t]*+[)\]]")
# Magma's vectors and Sage's single row in Unicode, or one pair of brackets around all rows, as a
# notebook of Mathematica copies them. Two integers that only spaces part are no formula.
ROUND_START = re.compile(r"\([ │]*+-?[0-9]++(?:[ \t│]++-?[0-9]++)++[ │]*+(?:\)|\n)")
_ROUND = re.compile(r"[ \t]*+\(([-0-9 \t│\n]++)\)[ \t]*+(?![^\n])")


def in_ascii(text: str) -> str:
    if text.isascii():
        return text
    return _SAGE_LINE.sub(lambda m: m[0].translate(_SAGE_RULES), text).translate(_TALL_BRACKETS)


def read_round(text: str, start: int, request: Request) -> tuple[list[Grid], int]:
    rows: list[Row] = []
    end = start
    while found := _ROUND.match(text, end + bool(rows)):
        # Magma wraps a long vector, and a notebook parts its cells by tabs.
        lines = re.finditer(".+" if "\t" in found[1] else "(?s:.+)", found[1].replace("│", " "))
        rows += [Row(found.start(1) + m.start(), m[0].split()) for m in lines if m[0].strip()]
        end = found.end()
    return [Grid(text, rows, start=start)] if rows else [], end


def row_spans(text: str, start: int, close: int) -> list[Span]:
    """The rows in brackets that follow one another from here, unless there is just a plain one."""
    spans = []
    while _is_row(text, start, close):
        spans.append((start, close + 1))
        start = brackets.skip_space(text, close + 1)
        if not text.startswith("[", start) or _NO_ROW.match(text, start):
            break
        close = closing(text, start)
    return spans if len(spans) > 1 or (spans and _is_maxima(text, *spans[0])) else []


def _is_row(text: str, start: int, close: int) -> bool:
    body = text[start + 1 : close]
    if ";" in body or brackets.is_nested(text, start):
        return False
    # Magma wraps a row at the margin. Short lines of one length are the rows of a matrix.
    lines = body.strip().split("\n")
    counts = {len(by_spaces(line)) for line in lines} if len(lines) > 1 else set()
    return len(counts) != 1 or len(lines[0]) > 60


def _is_maxima(text: str, start: int, end: int) -> bool:
    row = text[start:end]
    labelled = "(%o" in text[line_start(text, start) : start]
    return row.startswith("[ ") and "," not in row and (labelled or "  - " in row)


def read_spans(text: str, spans: list[Span], request: Request) -> list[Grid]:
    firsts = [] if request.plain_table else blocks.after_gaps(text, [start for start, _ in spans])
    grids: list[Grid] = []
    for first, end in pairwise([0, *firsts, len(spans)]):
        wide = len(spans) == 1
        grid = read_rows(excerpt(text, spans[first][0], spans[end - 1][1]), wide)
        grid.spaced_off = bool(first)
        widths = {len(row.cells) for row in grid.rows}
        changes = new_lengths(text, spans[first:end]) if len(grid.rows) == end - first else []
        certain = bool(changes) and (len(widths) > 1 or blocks.are_square(grid, changes))
        grids += blocks.parted(grid, changes, request, certain)
    return grids


def new_lengths(text: str, spans: list[Span]) -> list[int]:
    """Sage pads the rows of one matrix to one length, and puts no line between two matrices."""
    rows = [text[start:end] for start, end in spans]
    heights = [len(list(run)) for _, run in groupby(rows, len)]
    padded = any(row.startswith("[ ") or "  " in row for row in rows)
    if min(heights) < 2 or not padded or any("\n" in row for row in rows):
        return []
    return list(accumulate(heights[:-1]))


def side_by_side(text: str, start: int, row: str, frame: str) -> tuple[list[Excerpt], int]:
    """The drawings that share their lines, each alone, and their end.

    `row` is the pattern of a row, and `frame` that of what may stand between two.
    """
    opener = _OPENER.match(text, start)
    offset = opener.end() if opener else line_start(text, start)
    one_line = re.compile(rf"(?:{frame}*+{row})++{frame}*+(?![^\n])")
    lines: list[list[re.Match[str]]] = []
    margins: list[int] = []
    position = end = max(offset, start)
    while found := one_line.match(text, position):
        lines.append(list(re.compile(row).finditer(text, position, found.end())))
        margins.append(offset)
        if len(lines[0]) < 2 and not opener:
            break
        end = found.end()
        position = offset = end + 1
    closer = _CLOSER.match(text, end) if opener else None
    if len(lines) < 2 or max(map(len, lines)) < 2 or bool(opener) != bool(closer):
        return [], start
    columns: dict[int, list[tuple[int, str]]] = {}
    for line, margin in zip(lines, margins, strict=True):
        for match in line:
            columns.setdefault(match.start() - margin, []).append((margin, match[0]))
    if len(columns) != max(map(len, lines)):
        return [], start
    drawn = [
        Excerpt("\n".join(words for _, words in rows), text, rows[0][0])
        for _, rows in sorted(columns.items())
    ]
    return drawn, closer.end() if closer else end


def read_rows(text: Excerpt, wide: bool = False) -> Grid:
    """With `wide`, as wherever blank rows or exponents show, two spaces part the cells."""
    lines = text.split("\n")
    drawn = [k for k, line in enumerate(lines) if line.strip().startswith("[")]
    if not any("," in lines[k] for k in drawn):
        _flatten(text, lines, drawn, wide)
    flat = Excerpt("\n".join(lines), text, 0)
    return Grid(flat, brackets.nested_rows(flat, 0, len(flat)), start=brackets.skip_space(flat, 0))


def _flatten(text: str, lines: list[str], drawn: list[int], wide: bool) -> None:
    """Put each row on one line, and empty the others."""
    spaced = any(_BLANK_ROW.fullmatch(lines[k].strip()) for k in drawn)
    # A rule divides blocks, but between two lone polynomials it may be a fraction's bar.
    rows = [lines[k] for k in drawn if not _RULE.fullmatch(lines[k].strip())]
    # A numerator is centred over its bar, where Sage would put an entry to the right.
    firsts = [row.strip()[1:-1] if row.rstrip().endswith(" ]") else row for row in rows[:1]]
    no_fraction = any(len(by_spaces(row)) > 1 for row in firsts) or not any(
        re.search(r"[^\W\d]", row) for row in rows
    )
    for k in drawn:
        line = lines[k].strip()
        below = lines[k + 1].strip() if k + 1 < len(lines) else ""
        at_an_edge = k in (drawn[0], drawn[-1])
        divider = (
            _RULE.fullmatch(line) and not spaced and ("+" in line or no_fraction or at_an_edge)
        )
        if "─" in line:
            raise _too_tall(text, k)
        if _BLANK_ROW.fullmatch(line) or divider:
            lines[k] = ""
        elif _EXPONENTS.fullmatch(line) and (joined := folded(line, below)):
            lines[k], lines[k + 1], wide = "", joined, True
        elif spaced and below.startswith("[") and not _BLANK_ROW.fullmatch(below):
            raise _too_tall(text, k)
    for k in drawn if wide or spaced else ():
        if lines[k].rstrip().endswith("]"):
            cells = re.split("  +", lines[k].strip()[1:-1].strip())
            lines[k] = f"[{''.join(re.sub('^- ', '-', cell) + ', ' for cell in cells)}]"


def _too_tall(text: str, k: int) -> ParseError:
    return ParseError(
        f"line {line_at(text, 0) + k}: expected each row on one line, got a drawing over several; "
        "use print() in place of pretty printing, or in Maxima display2d: false"
    )


def folded(upper: str, lower: str) -> str | None:
    """The lower line with the upper one as its exponents, if each stands just after a base."""
    if len(upper) != len(lower):
        return None
    parts, done = [], 0
    for exponent in re.finditer("[0-9]+", upper):
        start, end = exponent.span()
        if lower[start:end].strip() or not (lower[start - 1].isalpha() or lower[start - 1] == ")"):
            return None
        parts += [lower[done:start], "^", exponent[0]]
        done = end
    return "".join(parts) + lower[done:]
