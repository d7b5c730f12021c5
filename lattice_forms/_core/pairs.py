"""Combining many values whose results grow."""

from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def in_pairs(values: list[T], combine: Callable[[T, T], T]) -> T:
    """As `reduce`, for at least one value; but neighbours first, so that long results are few."""
    while len(values) > 1:
        values = [*map(combine, values[::2], values[1::2]), *values[len(values) & ~1 :]]
    return values[0]
