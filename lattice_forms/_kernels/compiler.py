"""How kernels are compiled: once for a fixed signature, cached on disk, and free of the GIL."""

import hashlib
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba.extending
import numpy as np

from lattice_forms._kernels.field import Field
from lattice_forms.errors import LatticeFormsError

F = TypeVar("F", bound=Callable[..., Any])

# Numba's own annotations are partial.
_numba: Any = numba
if _numba.config.DISABLE_JIT:
    raise LatticeFormsError(
        "a matrix of this size needs compiled kernels, which cannot run as plain Python; "
        "unset NUMBA_DISABLE_JIT"
    )
types = _numba.types
INT, FLOAT, WORD = types.int64, types.float64, types.uint64
INTS, FLOATS, WORDS = INT[::1], FLOAT[::1], WORD[::1]
SINGLES = types.float32[::1]
TABLE = INT[:, ::1]
FIELD = types.NamedTuple((INT, INT, INT, INT, WORD, WORD, WORDS, WORDS), Field)

# Numba compiles a helper once more for each literal argument, unless it is cast with this.
plain: Any = np.int64

# No `fastmath`, as the bounds need IEEE arithmetic. Without Numba's allocator, passing an array
# counts no reference.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

_codegen = _numba.core.registry.cpu_target.target_context.codegen()
_SYSTEM, _PROCESSOR, _FEATURES = _codegen.magic_tuple()
# Without the instruction, LLVM calls the C library for a fused multiply-add.
EMULATES_FMA = _SYSTEM.startswith("x86") and "+fma" not in _FEATURES.split(",")
HAS_WIDE_VECTORS = "+avx512f" in _FEATURES.split(",")

# Numba's cache notices a change only in a kernel's own file, and ignores its bounds checks. It
# numbers a kernel's files with no lock, so unlike machines that share a cache must not share names.
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
_TARGET = bool(_numba.config.BOUNDSCHECK), _numba.__version__, _SYSTEM, _PROCESSOR, _FEATURES
_VERSION = hashlib.sha256(_SOURCES + repr(_TARGET).encode()).hexdigest()[:12]


def kernel(*arguments: object) -> Callable[[F], F]:
    """Compile a function for Python to call with arguments of these types."""

    def compiled(function: F) -> F:
        function.__qualname__ += f"_{_VERSION}"
        try:
            lazy = _numba.njit(cache=True, **_OPTIONS)(function)
            try:
                lazy.compile(arguments)
            except (EOFError, pickle.UnpicklingError):  # A crash left a file of the cache damaged.
                lazy.recompile()
                lazy.compile(arguments)
        except (RuntimeError, OSError):  # No directory takes the cache.
            lazy = _numba.njit(**_OPTIONS)(function)
            lazy.compile(arguments)
        lazy.disable_compile()
        return cast(F, lazy)

    return compiled


def address_of(compiled: Any) -> int:
    """Where a kernel's code is. A call through it spares each caller compiling it again."""
    (result,) = compiled.overloads.values()
    return int(result.library.get_pointer_to_function(result.fndesc.llvm_func_name))


def helper(function: F) -> F:
    """A function that only kernels call."""
    return cast(F, _numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: F) -> F:
    """A helper that is too short to be worth a call."""
    return cast(F, _numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def instruction(typer: Callable[..., Any]) -> Callable[..., Any]:
    """A function that is written in LLVM's own instructions."""
    return cast(Callable[..., Any], _numba.extending.intrinsic(typer))
