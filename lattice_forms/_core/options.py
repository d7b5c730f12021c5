"""Settings that are local to a context: a thread, a task or a `with` block."""

import operator
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any, SupportsIndex, TypedDict, Unpack

import numpy as np

from lattice_forms._core.messages import shown
from lattice_forms.errors import ArgumentError, LimitError


@dataclass(frozen=True)
class Settings:
    seed: int = 0
    progress: bool | None = None
    executor: Executor | None = None
    max_entries: int = 10**8
    # For tests: start from the smallest primes, so that unlucky ones are common.
    tiny_primes: bool = False


class Changes(TypedDict, total=False):
    seed: SupportsIndex
    progress: bool | None
    executor: Executor | None
    max_entries: SupportsIndex


_DEFAULTS = Settings()
_current = ContextVar("lattice_forms.settings", default=_DEFAULTS)
settings = _current.get

# At the default `max_entries`: the most bits of a result, which make 1 GiB.
_RESULT_BITS = 1 << 33
# GMP and FLINT need several times a product's size to compute it, and abort if they lack it.
_OPERAND_BITS = _RESULT_BITS // 4
_ADVICE = "options(max_entries=...) raises the limit"


@contextmanager
def overridden(**changes: Any) -> Iterator[None]:
    """Change settings without checking them."""
    token = _current.set(replace(settings(), **changes))
    try:
        yield
    finally:
        _current.reset(token)


@contextmanager
def options(**changes: Unpack[Changes]) -> Iterator[None]:
    """Change settings inside a `with` block, for this thread or task alone.

    - `seed` (0): the source of random choices. It changes the time, and a result only where
      that is not unique.
    - `progress` (None): True or False forces the progress bar on or off. None shows it after
      two seconds, on a terminal or in a notebook.
    - `executor` (None): a `concurrent.futures.Executor` for independent modular images.
    - `max_entries` (10⁸): the most entries of a dense matrix that the library will allocate.
      A higher value raises the limit of 2³³ bits on a result in proportion.

    >>> from lattice_forms import IntegerMatrix, options
    >>> with options(seed=7, progress=False):
    ...     IntegerMatrix([[2, 1], [1, 3]]).det()
    5
    """
    with overridden(**{name: _checked(name, value) for name, value in changes.items()}):
        yield


def _checked(name: str, value: Any) -> Any:
    if name in ("seed", "max_entries"):
        if isinstance(value, SupportsIndex) and operator.index(value) >= 0:
            return operator.index(value)
        expected = "a nonnegative integer"
    elif name == "progress":
        if value is None or isinstance(value, bool):
            return value
        expected = "True, False or None"
    elif name == "executor":
        if value is None or isinstance(value, Executor):
            return value
        expected = "a concurrent.futures.Executor or None"
    else:
        known = ", ".join(Changes.__annotations__)
        raise ArgumentError(f"options: expected one of {known}, got {name!r}")
    raise ArgumentError(f"{name}: expected {expected}, got {value!r}")


def generator() -> np.random.Generator:
    """A fresh random generator, so that a call does not depend on the calls before it."""
    return np.random.default_rng(settings().seed)


def seeded(seed: object) -> np.random.Generator:
    """The generator for a `seed` argument. The caller's own is used, and so advanced."""
    if seed is None:
        return generator()
    if isinstance(seed, np.random.Generator):
        return seed
    try:
        return np.random.default_rng(operator.index(seed))  # type: ignore[arg-type]
    except (TypeError, ValueError):
        expected = "a nonnegative integer or a numpy.random.Generator"
        raise ArgumentError(f"seed: expected {expected}, got {shown(seed)}") from None


def check_size(rows: int, columns: int, what: str = "matrix") -> None:
    """Refuse a dense matrix that is too large, before it is allocated."""
    limit = settings().max_entries
    if rows * columns > limit:
        raise LimitError(
            f"a dense {shown(rows)}×{shown(columns)} {what} has more than {shown(limit)} entries "
            f"and may not fit in memory; {_ADVICE}"
        )


def check_entries(count: int, what: str) -> None:
    """The same for the nonzero entries of a sparse result."""
    if count > (limit := settings().max_entries):
        raise LimitError(
            f"{what}: expected at most {shown(limit)} nonzero entries, got about {count}; {_ADVICE}"
        )


def _raised(limit: int) -> int:
    """A limit in proportion to `max_entries`, but never below its default."""
    return max(limit, limit * settings().max_entries // _DEFAULTS.max_entries)


def check_shape(rows: int, columns: int) -> None:
    """Refuse a shape that a user asks for. Even without entries, each row costs time."""
    check_size(rows, columns)
    if max(rows, columns) > (limit := _raised(_DEFAULTS.max_entries)):
        found = f"{shown(rows)}×{shown(columns)}"
        raise LimitError(
            f"shape: expected at most {limit} rows and columns, got {found}; {_ADVICE}"
        )


def check_length(what: str, items: object) -> None:
    """Refuse a lazy sequence, such as a range, that is too long to list."""
    limit = _raised(_DEFAULTS.max_entries)
    try:
        if operator.length_hint(items) <= limit:
            return
    except OverflowError:
        pass
    raise LimitError(f"{what}: expected at most {limit} items, got more; {_ADVICE}")


def max_bits() -> int:
    """The most bits of a result, over all its entries."""
    return _raised(_RESULT_BITS)


def max_operand_bits() -> int:
    """The most bits that one long multiplication may make."""
    return _raised(_OPERAND_BITS)


def check_bits(what: str, bits: float) -> None:
    """Refuse a result of this many bits, if that is too many, before it is computed."""
    if bits > _RESULT_BITS and bits > (limit := max_bits()):
        raise LimitError(f"{what}: expected a result of at most {limit} bits, got more; {_ADVICE}")


def check_operand(what: str, bits: float) -> None:
    """The same for one number or polynomial that long multiplications must make."""
    if bits > _OPERAND_BITS and bits > (limit := max_operand_bits()):
        raise LimitError(f"{what}: expected a value of at most {limit} bits, got more; {_ADVICE}")
