"""The command's results, on standard output or in a file."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lattice_forms._formats import declaration, files
from lattice_forms._formats.registry import FORMATS, chunks
from lattice_forms.integer_matrix import IntegerMatrix
from lattice_forms.matrix._printing import scalar_text
from lattice_forms.matrix.base import BaseMatrix
from lattice_forms.poly_matrix import PolyMatrix
from lattice_forms.rings import ZZ


def is_scalar(result: Any) -> bool:
    return not isinstance(result, BaseMatrix | dict)


def emit(result: Any, path: str | None, format: str | None) -> None:
    """The result is a scalar, a matrix, or matrices by their names."""
    if is_scalar(result) and not (path or format):
        print(scalar_text(result))
        return
    if is_scalar(result):
        result = IntegerMatrix([[result]]) if isinstance(result, int) else PolyMatrix([[result]])
    format = format or (path and files.format_of(Path(path))) or "text"
    parts = _named(result, format) if isinstance(result, dict) else _chunks(result, format)
    if path:
        files.replace(Path(path), parts)
    else:
        sys.stdout.flush()
        sys.stdout.buffer.writelines(parts)


def _chunks(A: Any, format: str) -> Iterator[bytes]:
    return iter(chunks(A._data, A._ring, format))


def _named(matrices: dict[str, Any], format: str) -> Iterator[bytes]:
    """In a table each has its name and its shape, so that `parse_all` need not guess."""
    for k, (name, A) in enumerate(matrices.items()):
        head = "\n" * bool(k)
        if FORMATS[format].read is None:
            declared = A.ring == ZZ and 0 not in A.shape  # Any other table declares itself.
            head += f"# {name}\n" + declaration.write(A.shape, A._ring) * declared
        yield head.encode()
        yield from _chunks(A, format)
