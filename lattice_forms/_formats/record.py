"""The JSON text of a stored record."""

import json
import re
from collections.abc import Iterator
from typing import Any

from lattice_forms._core.storage import Data
from lattice_forms._formats import stored
from lattice_forms._formats.numerals import from_digits
from lattice_forms._formats.options import Request
from lattice_forms._formats.places import place_at
from lattice_forms.errors import LimitError, ParseError
from lattice_forms.rings import Ring

START = re.compile(r'\s*+\{\s*+"')
BOUNDARY = re.compile(r'\}[ \t]*+\n\s*+(?=\{\s*+")')


def recognises(text: str, request: Request) -> bool:
    return bool(START.match(text))


def read(text: str) -> tuple[Data, Ring[Any]]:
    long_numbers = re.search('(?<![0-9"])[0-9]{500}', text)
    try:
        record = json.loads(
            text, parse_int=from_digits if long_numbers else None, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        raise ParseError(f"{place_at(text, error.pos)}: expected JSON: {error.msg}") from None
    except RecursionError:
        raise LimitError("expected at most 5 levels of brackets, got very many") from None
    return stored.load(record)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = dict(pairs)
    if len(result) < len(pairs):
        raise ParseError("expected each key of an object once, got one twice")
    return result


def write(data: Data, ring: Ring[Any]) -> Iterator[str]:
    """A row to a line, so that files can be read and compared."""
    for k, (key, value) in enumerate(stored.dump(data, ring).items()):
        yield f'{"," if k else "{"}\n "{key}": '
        if key not in ("entries", "nonzero", "numerators", "denominators"):
            yield json.dumps(value)
            continue
        yield "["
        for i, row in enumerate(value):
            yield f"{',' if i else ''}\n  {json.dumps(row)}"
        yield "\n ]"
    yield "\n}\n"
