"""Many lines of `row column value`, read and written as arrays.

The reader takes only tidy text, and leaves any other to `triples`, which can say what is wrong.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array, Coordinates
from lattice_forms._engines.euclidean import coordinates
from lattice_forms._engines.modular.limbs import narrow
from lattice_forms._formats import numerals
from lattice_forms._formats.places import line_end
from lattice_forms.errors import LatticeFormsError

# Characters that are read at once, and entries that are written at once.
_CHUNK, _SLICE = 1 << 19, 1 << 15
# A word holds any number of so many digits.
_DIGITS = 18
_LONGEST_VALUE = 64
_TAB, _NEWLINE, _SPACE, _MINUS, _ZERO = b"\t\n -0"


class _Untidy(Exception):
    pass


def columns(text: str, span: range, count: int, style: numerals.Style) -> list[Array] | None:
    """The numbers in this part of the text, if each line has two indices and count − 2 values."""
    bounds, parts = [span.start], []
    while bounds[-1] < span.stop:
        bounds.append(min(line_end(text, bounds[-1] + _CHUNK), span.stop))
    try:
        for start, end in steps(list(pairwise(bounds)), "reading"):
            parts.append(_columns(text[start:end].encode("ascii"), count, style))
    except (_Untidy, UnicodeEncodeError, LatticeFormsError):
        return None
    return [np.concatenate(column) for column in zip(*parts, strict=True)] if parts else None


def matrix(shape: tuple[int, int], i: Array, j: Array, values: Array) -> Coordinates | None:
    """From indices that count from 1; None if one is out of range, or a position is repeated."""
    if not len(i) or min(i.min(), j.min()) < 1 or i.max() > shape[0] or j.max() > shape[1]:
        return None
    A = coordinates.ordered(shape, i - 1, j - 1, values)
    return None if coordinates.repeats(A).any() else coordinates.with_values(A, A.values)


def _columns(content: bytes, count: int, style: numerals.Style) -> list[Array]:
    codes = np.frombuffer(content, dtype=np.uint8)
    is_blank = (codes == _SPACE) | (codes == _NEWLINE) | (codes == _TAB)
    edges = np.flatnonzero(np.diff(is_blank, prepend=True, append=True))
    if len(edges) % (2 * count) or (codes[~is_blank] < _SPACE).any():
        raise _Untidy
    starts, ends = edges[::2].reshape(-1, count).T, edges[1::2].reshape(-1, count).T
    first, last = np.flatnonzero(codes == _NEWLINE).searchsorted(starts[[0, -1]])
    if (first != last).any() or not np.diff(first).all():
        raise _Untidy
    found = [_integers(codes, *extent) for extent in zip(starts, ends, strict=True)]
    if found[0] is None or found[1] is None:
        raise _Untidy
    return [
        _spelled(codes, starts[-1], ends[-1], style) if each is None else each for each in found
    ]


def _integers(codes: Array, starts: Array, ends: Array) -> Array | None:
    """The words' values, if all are short and plain."""
    is_negative = codes[starts] == _MINUS
    lengths, values = ends - starts - is_negative, np.zeros(len(starts), dtype=np.int64)
    if not lengths.all() or lengths.max(initial=0) > _DIGITS:
        return None
    for k in range(lengths.max(initial=0)):
        digits = (codes.take(ends - 1 - k, mode="clip") - np.uint8(_ZERO)) * (k < lengths)
        if digits.max() > 9:
            return None
        values += digits.astype(np.int64) * 10**k
    return np.where(is_negative, -values, values)


def _spelled(codes: Array, starts: Array, ends: Array, style: numerals.Style) -> Array:
    """The values of any words, each spelling read once."""
    if (width := int((ends - starts).max())) > _LONGEST_VALUE:
        raise _Untidy
    places = starts[:, None] + np.arange(width)
    words = (codes.take(places, mode="clip") * (places < ends[:, None])).view(f"S{width}")
    distinct, which = np.unique(words.ravel(), return_inverse=True)
    values = [numerals.integer(word.decode(), style) for word in distinct.tolist()]
    return narrow(np.array(values, dtype=object))[which]


def lines(A: Coordinates) -> Iterator[str]:
    """For entries that are words."""
    for start in steps(range(0, A.count(), _SLICE), "writing"):
        i, j, values = (
            each[start : start + _SLICE].astype(np.int64) for each in (A.i, A.j, A.values)
        )
        fields = _written(i + 1, _SPACE), _written(j + 1, _SPACE), _written(values, _NEWLINE)
        codes = np.hstack(fields).ravel()
        yield codes[codes != 0].tobytes().decode()


def _written(values: Array, after: int) -> Array:
    """A row of characters for each nonzero value, with zeros where there is none."""
    rest = np.abs(values)
    table = np.empty((len(values), len(str(rest.max())) + 2), dtype=np.uint8)
    table[:, 0], table[:, -1] = _MINUS * (values < 0), after
    for k in range(table.shape[1] - 2, 0, -1):
        table[:, k] = (rest % 10 + _ZERO) * (rest > 0)
        rest //= 10
    return table
