"""Importing a module of kernels, which compiles them unless they are cached.

Numba does not survive an exception in the middle of that, and Ctrl-C reaches only the main thread.
So another thread does it, and goes on if the caller stops waiting.
"""

import atexit
import ctypes
import os
import sys
import threading
from contextlib import suppress
from importlib import import_module

from lattice_forms._core.progress import steps

_loaded: set[str] = set()
# For each thread that is at work, what it sets when it has finished.
_running: dict[threading.Thread, threading.Event] = {}


def load(name: str) -> None:
    """Call this before importing `_kernels.<name>`."""
    if name in _loaded:
        return
    path, finished = f"{__package__}.{name}", threading.Event()

    def work() -> None:
        _running[thread] = finished
        try:
            # The caller's own import raises any error again.
            with suppress(Exception):
                import_module(path)
        finally:
            finished.set()
            del _running[thread]

    thread = threading.Thread(target=work, name="lattice_forms kernels", daemon=True)
    try:
        thread.start()
    except RuntimeError:  # No more threads may start.
        return
    for _ in steps(iter(lambda: finished.wait(0.1), True), "compiling kernels"):
        pass
    thread.join()
    _loaded.add(name)


def is_loaded(name: str) -> bool:
    """Whether `load` has been called for it, and the import succeeded."""
    return name in _loaded and f"{__package__}.{name}" in sys.modules


def _wait() -> None:
    """A forked child would inherit the locks of an unfinished import."""
    if threading.current_thread() not in _running:
        for finished in list(_running.values()):
            finished.wait()


@atexit.register
def _abandon() -> None:
    """LLVM must not be at work while the process takes it down."""
    for thread, finished in list(_running.items()):
        while thread.is_alive() and not finished.wait(0.02):
            identity = ctypes.c_ulong(thread.ident or 0)
            ctypes.pythonapi.PyThreadState_SetAsyncExc(identity, ctypes.py_object(SystemExit))


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_wait)
