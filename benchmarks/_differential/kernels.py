"""Finding every compiled kernel, and noting which ones a case enters."""

import pkgutil
from importlib import import_module

from numba.core.dispatcher import Dispatcher

import lattice_forms
from lattice_forms._kernels.compiler import address_of
from lattice_forms._kernels.field import Field
from lattice_forms._kernels.loading import load

_PREFIX = "lattice_forms._kernels."

# The names of the kernels that were entered since this was last cleared.
entered = set()
_at_address = {}


class _Noting:
    def __init__(self, name, kernel):
        self._name, self._kernel = name, kernel

    def __getattr__(self, attribute):
        return getattr(self._kernel, attribute)

    def __call__(self, *arguments):
        entered.add(self._name)
        for field in arguments:
            # Kernels call a field's kernels by address, which Python does not see.
            if type(field) is Field:
                entered.update([_at_address[field.scalar_code], _at_address[field.digit_code]])
        return self._kernel(*arguments)


def wrap_all():
    """Load and wrap every kernel, wherever it is imported. Returns their names."""
    paths = [m.name for m in pkgutil.walk_packages(lattice_forms.__path__, "lattice_forms.")]
    for path in paths:
        if path.startswith(_PREFIX):
            load(path.removeprefix(_PREFIX))
    inner = (_PREFIX, "lattice_forms._engines.")
    names = set()
    for module in [import_module(path) for path in paths if path.startswith(inner)]:
        for attribute, value in list(vars(module).items()):
            # A helper, which only kernels call, has no wrapper for Python.
            if isinstance(value, Dispatcher) and not value.targetoptions.get("no_cpython_wrapper"):
                name = f"{value.__module__.removeprefix(_PREFIX)}.{value.__name__}"
                names.add(name)
                _at_address[address_of(value)] = name
                setattr(module, attribute, _Noting(name, value))
    return sorted(names)
