"""Refusing work for which the memory is not there, and saying what would need less."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from lattice_forms.errors import LimitError

# Asking the system takes 0.1 ms, so less than this is taken for granted.
_SLIGHT = 1 << 26
_GROUP = Path("/sys/fs/cgroup")


class MemoryLimitError(LimitError, MemoryError):
    """The memory that is free does not hold the work."""


def check_memory(what: str, size: float) -> None:
    """Refuse work that needs so many more bytes, where the system tells that they are not there."""
    if size > _SLIGHT and size > (free := min(_allowances(), default=size)):
        raise MemoryLimitError(
            f"{what}: expected to need about {size / 2**30:.1f} GiB of memory, "
            f"but {max(free, 0) / 2**30:.1f} GiB are free"
        )


def _allowances() -> Iterator[int]:
    """The bytes that the machine, the container and the process's own limit still allow."""
    if sys.platform != "linux":
        return
    import resource

    with suppress(OSError, KeyError, ValueError):
        machine = _fields(Path("/proc/meminfo"))
        yield 1024 * (int(machine["MemAvailable:"]) + int(machine["SwapFree:"]))
    with suppress(OSError, KeyError, ValueError):
        used = int(_fields(_GROUP / "memory.stat")["anon"])
        yield int((_GROUP / "memory.max").read_text()) - used
    with suppress(OSError, KeyError, ValueError):
        if (limit := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            yield limit - 1024 * int(_fields(Path("/proc/self/status"))["VmSize:"])


def _fields(file: Path) -> dict[str, str]:
    return {
        words[0]: words[1] for words in map(str.split, file.read_text().split("\n")) if words[1:]
    }


@contextmanager
def advising(operation: str, cheaper: str) -> Iterator[None]:
    """Add to a refusal the calls that cost less. Running out of memory is a refusal too."""
    try:
        yield
    except (LimitError, MemoryError) as error:
        if isinstance(error, LimitError):
            kind, cause = type(error), str(error).partition(". Cheaper: ")[0]
        else:
            kind, cause = MemoryLimitError, f"{operation}: expected more memory than is free"
        raise kind(f"{cause}. Cheaper: {cheaper}") from None
