"""LaTeX's matrix environments."""

import re
from contextlib import suppress

from lattice_forms._formats.decoding import GROUPING_SPACE
from lattice_forms._formats.numerals import Style
from lattice_forms._formats.printed.brackets import unexpected
from lattice_forms._formats.printed.cells import closing
from lattice_forms._formats.printed.comments import TRACE
from lattice_forms._formats.printed.grid import Grid, Line, Row
from lattice_forms.errors import ParseError

BEGIN = re.compile(
    r"\\begin\{([pbBvV]?(?:small)?matrix\*?|array)\}(?:(?<=array\})\s*\{[lcr| ]*\}|\[[lcr]\])?"
    r"|\\p?matrix\{"
)
# What may stand around the matrix without changing its value.
_FRAME = re.compile(
    r"(?:\(%[io][0-9]+\)|Out\[[0-9]+\]//TeXForm=|[\s$()\[\].,]|\\[][()]"
    r"|\\(?:left|right|displaystyle|q?quad|[,;! ])"
    r"|\\(?:begin|end)\{(?:equation|align|displaymath)\*?\}|\\label\{[^{}]*\})*+"
)
_MAXIMA_BEGIN = re.compile(r"\\ifx\\endpmatrix\\undefined\\pmatrix\{\\else\\begin\{pmatrix\}\\fi")
_MAXIMA_END = re.compile(r"\\ifx\\endpmatrix\\undefined\}\\else\\end\{pmatrix\}\\fi")
_LINE = re.compile(r"[^\n]+")
_PROSE = re.compile(r"[ \t]*+(?!Out\[[0-9]+\]//TeXForm=)[^\W\d]")
_NEXT_NAME = re.compile(r"(?:(?:and|\\text\{ ?and ?\})[\s$]*+)?(?:[^\W\d][\w{}]*+)? *=")
_ROW_END = re.compile(r"\\\\(?:\[[0-9.]+[a-z]{2}\])?|\\cr\b")
_DECORATION = re.compile(r"\\(?:left|right|hline|displaystyle)\b|\\h?phantom\{[^{}]*\}|\\!")
_SPACING = re.compile(r"\\(?:[,;: ]|q?quad\b)|[~\n]")
_SIGN = re.compile(r"^([-+]) +")
_THOUSANDS = re.compile(r"(?<=[0-9])\\,(?=[0-9]{3}(?![0-9]))")
_NAME = re.compile(r"\\(?:text|mathrm|mathit)\{(\w+)\}")
_SUBSCRIPT = re.compile(r"_\{(\w+)\}")
_COMMAND = re.compile(r"\\(?![clvd]?dots|[dt]?frac)([a-zA-Z]+)")
_FRACTION = re.compile(r"\\[dt]?frac ?")


def read_tex(text: str) -> list[Grid]:
    text = _MAXIMA_END.sub(r"\\end{pmatrix}", _MAXIMA_BEGIN.sub(r"\\begin{pmatrix}", text))
    text = text.replace(TRACE, "")
    grids, offset = [], 0
    while begin := BEGIN.search(text, offset):
        ending = rf"\end{{{begin[1]}}}" if begin[1] else "}"
        end = text.find(ending, begin.end()) if begin[1] else closing(text, begin.end() - 1)
        if end < 0:
            raise unexpected(text, len(text), ending)
        grid = Grid(text, _rows(text, begin.end(), end), Style(), start=begin.start())
        grid.titles = _titles(text, offset, begin.start())
        grids.append(grid)
        offset = end + len(ending)
    _check_frame(text, offset, len(text))
    return grids


def _titles(text: str, start: int, end: int) -> list[Line]:
    """The prose between the last matrix and this one, where only a frame and `A =` stand else."""
    line = max(text.rfind("\n", start, end) + 1, start)
    titles = []
    for above in _LINE.finditer(text, start, line):
        if above.start() == start > 0:
            _check_frame(text, *above.span())
        elif _PROSE.match(above[0]):
            titles.append(Line(text, above.start(), above[0]))
        else:
            _check_frame(text, *above.span())
    equals = text.rfind("=", line, end) + 1
    if line == start > 0 and equals:  # What stands after the last matrix may only name the next.
        frame = _FRAME.match(text, line, equals)
        if frame and not _NEXT_NAME.fullmatch(text, frame.end(), equals):
            raise unexpected(text, frame.end(), "one matrix and nothing else")
    _check_frame(text, max(line, equals), end)
    return titles


def _rows(text: str, start: int, end: int) -> list[Row]:
    rows = []
    stops = [match.span() for match in _ROW_END.finditer(text, start, end)]
    for stop, following in [*stops, (end, end)]:
        cells = [_plain(cell) for cell in text[start:stop].split("&")]
        if cells != [""]:
            rows.append(Row(stop - len(text[start:stop].lstrip()), cells))
        start = following
    return rows


def _check_frame(text: str, start: int, end: int) -> None:
    frame = _FRAME.match(text, start, end)
    if frame and frame.end() < end:
        raise unexpected(text, frame.end(), "one matrix and nothing else")


def _plain(cell: str) -> str:
    """A cell in the spelling of programs."""
    if "\\" not in cell and "{" not in cell:
        return _SIGN.sub(r"\1", cell.strip())
    cell = _THOUSANDS.sub(GROUPING_SPACE, cell.replace("{,}", ","))
    cell = _SPACING.sub(" ", _DECORATION.sub("", cell))
    cell = _SUBSCRIPT.sub(r"_\1", _NAME.sub(r"\1", re.sub(r"\\(?:cdot\b|times\b|\*)", "*", cell)))
    cell = _COMMAND.sub(r" \1", cell).replace("{", "(").replace("}", ")")
    return _SIGN.sub(r"\1", _without_fractions(cell).strip())


def _without_fractions(cell: str) -> str:
    """From the last, so that those within another are gone before it. A broken one stays."""
    for command in reversed(list(_FRACTION.finditer(cell))):
        top = _argument(cell, command.end())
        start = command.end() + len(top) + cell.startswith(" ", command.end() + len(top))
        if top and (bottom := _argument(cell, start)):
            cell = f"{cell[: command.start()]}({top}/{bottom}){cell[start + len(bottom) :]}"
    return cell


def _argument(cell: str, start: int) -> str:
    """One digit, or a group, whose braces are round brackets by now."""
    if cell.startswith("(", start):
        with suppress(ParseError):
            return cell[start : closing(cell, start) + 1]
    return digit if (digit := cell[start : start + 1]).isdigit() else ""
