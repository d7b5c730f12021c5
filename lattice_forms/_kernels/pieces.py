"""Running a kernel piece by piece, so that Ctrl-C is heard, and on every core."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain
from typing import TypeAlias

from lattice_forms._core.progress import steps

Piece: TypeAlias = Callable[[int, int], object]

# In nanoseconds: the longest piece, and the least work that repays one more thread.
PIECE = 20_000_000
_SHARE = 400_000


def cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def run(piece: Piece, count: int, nanoseconds: float, label: str) -> None:
    """Call piece(begin, end) on ranges that cover 0..count, in any order and on any thread.

    `nanoseconds` estimates the whole. The threads end with the call, so none is there to be lost
    in a fork.
    """
    if nanoseconds < 2 * _SHARE or count < 2:
        piece(0, count)
        return
    workers = min(cores(), count, int(nanoseconds // _SHARE))
    size = -(-count // max(int(nanoseconds // PIECE) + 1, 2 * workers if workers > 1 else 1))
    # Not an iterator, which may give two threads one item in a Python without the GIL. The first
    # piece is left to the caller, whose thread alone can show progress.
    waiting = deque(range(size, count, size))
    failures: list[BaseException] = []

    def taken() -> Iterator[int]:
        with suppress(IndexError):
            while True:
                yield waiting.popleft()

    def assist() -> None:
        try:
            for begin in taken():
                piece(begin, min(begin + size, count))
        except BaseException as failure:
            failures.append(failure)

    threads = [threading.Thread(target=assist) for _ in range(workers - 1)]
    try:
        # Where no more threads may start, those that did share the work.
        with suppress(RuntimeError):
            for thread in threads:
                thread.start()
        for begin in steps(chain([0], taken()), label):
            piece(begin, min(begin + size, count))
    finally:
        waiting.clear()
        for thread in filter(threading.Thread.is_alive, threads):
            thread.join()
    if failures:
        raise failures[0]
