"""A check for each operation. Where the answer is not unique, the peers decide its properties."""

import pkgutil
from importlib import import_module

from _differential.checks.registry import CHECKS

__all__ = ["CHECKS"]

for _module in pkgutil.iter_modules(__path__):
    import_module(f"{__name__}.{_module.name}")
