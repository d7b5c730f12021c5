"""Shortest and closest vectors, by enumeration with no pruning but what is proved.

Floats only propose points, and propose every one that could be better. Each is judged exactly.
"""

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

import numpy as np
from gmpy2 import gcd, mpq

from lattice_forms._core.progress import operation, steps
from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean.components import weak_components
from lattice_forms._engines.integer.block_reduction import BUDGET, improved
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.gram_schmidt import GramSchmidt
from lattice_forms._kernels.loading import load
from lattice_forms.errors import LimitError

# Up to so many levels are searched in rationals, sooner than the kernel loads.
_EXACT_LEVELS = 10
# Levels this much finer than the coarsest would drown in its rounding, and are searched apart.
_GAP = 1 << 10

# The centres of the open levels, the length so far, and the coordinates above.
_Node = tuple[Array, Any, list[Any]]


@operation("shortest vector")
def shortest(B: Array) -> Array:
    """A shortest nonzero vector, as a row, for an LLL-reduced basis with at least one row."""
    v = _least([_shortest(B[rows]) for rows in weak_components(INTEGERS.matmul(B, B.T))])
    return v if v[v != 0][0] > 0 else -v


@operation("closest vector")
def closest(B: Array, target: Array, d: Any) -> Array:
    """A vector that is closest to the row target/d, for an LLL-reduced basis."""
    total = INTEGERS.zeros(1, B.shape[1])
    for rows in weak_components(INTEGERS.matmul(B, B.T)) if len(B) else ():
        total = INTEGERS.add(total, _closest(B[rows], target, d))
    return total


def _shortest(B: Array) -> Array:
    B = improved(B, is_symmetric=True) if len(B) > _EXACT_LEVELS else B
    gram = INTEGERS.matmul(B, B.T)
    basis, first, spacing = GramSchmidt.of(gram), int(gram.diagonal().argmin()), _spacing(gram)
    known, bound = B[first : first + 1], gram.item(first, first) - spacing
    # A vector is at least as long as the last orthogonal vector that it involves.
    n = max((k + 1 for k, r in enumerate(basis.r) if r <= bound), default=0)
    if n < len(B):
        return _least([known, _shortest(B[:n])]) if n else known
    search = _Search(basis, bound, spacing, is_symmetric=True)
    search.run(np.zeros(n, dtype=object))
    return known if search.best is None else INTEGERS.matmul(INTEGERS.matrix([search.best], n), B)


def _least(vectors: list[Array]) -> Array:
    return min(vectors, key=lambda v: INTEGERS.matmul(v, v.T).item())


def _closest(B: Array, target: Array, d: Any) -> Array:
    B = improved(B, is_symmetric=False) if len(B) > _EXACT_LEVELS else B
    n, products = len(B), INTEGERS.matmul(np.vstack([B, target]), B.T)
    basis = GramSchmidt.of(products, d)
    # |v − t|² is |v|² − 2·v·t and a constant.
    spacing = mpq(gcd(2 * INTEGERS.content(products[n:], 0), _spacing(products[:n]) * d), d)
    search = _Search(basis, sum(basis.r) / 4, spacing, is_symmetric=False)
    search.run(basis.rows[n])
    if search.best is None:
        raise ArithmeticError("the search missed the nearest plane's vector")
    return INTEGERS.matmul(INTEGERS.matrix([search.best], n), B)


def _spacing(gram: Array) -> Any:
    """A divisor of every squared length."""
    return gcd(2 * INTEGERS.content(gram, 0), *gram.diagonal().tolist())


class _Search:
    """For the x that minimises Σ rₖ·(xₖ − cₖ)², if that is within the bound.

    Two such sums differ by a multiple of `spacing`, so the bound stays that far below the best.
    """

    def __init__(self, basis: GramSchmidt, bound: Any, spacing: Any, is_symmetric: bool) -> None:
        self.basis, self.bound, self.spacing = basis, bound, spacing
        self.is_symmetric = is_symmetric
        self.best: list[Any] | None = None

    def run(self, target: Array) -> None:
        # There may be more levels than Python has frames.
        path = [self._children(target, mpq(0), [])]
        while path:
            if (child := next(path[-1], None)) is None:
                path.pop()
            else:
                path.append(self._children(*child))

    def _children(self, centres: Array, length: Any, chosen: list[Any]) -> Iterator[_Node]:
        """Choose the top levels of these centres, below the coordinates that are chosen."""
        (r, rows), top = self.basis, len(centres)
        if not top:
            if any(chosen) or not self.is_symmetric:
                self.best, self.bound = chosen, length - self.spacing
            return

        def room() -> Any:
            return self.bound - length

        low = 0 if self.is_symmetric else int((r[:top] * _GAP >= max(r[:top])).argmax())
        if top - low > _EXACT_LEVELS:
            points = _in_floats(self.basis.block(low, top), centres[low:], room, self.is_symmetric)
        else:
            low, points = (
                top - 1,
                _on_a_line(r[top - 1], mpq(centres[-1], rows[top - 1, top - 1]), room),
            )
        block = self.basis.block(low, top)
        for x in points:
            rest = centres - (np.array(x, dtype=object)[:, None] * rows[low:top, :top]).sum(axis=0)
            if (total := length + block.length(rest[low:])) <= self.bound:
                yield rest[:low], total, [*x, *chosen]


def _on_a_line(r: Any, centre: Any, room: Callable[[], Any]) -> Iterator[list[Any]]:
    """The integers with r·(x − centre)² within the room, nearest first."""
    x = round(centre)
    side = 1 if centre >= x else -1
    for step in count(1):
        if r * (x - centre) ** 2 > room():
            return
        yield [x]
        x, side = x + side * step, -side


def _in_floats(
    basis: GramSchmidt, centres: Array, room: Callable[[], Any], is_symmetric: bool
) -> Iterator[list[Any]]:
    """Every point within the room, which may shrink meanwhile, and a few just outside it.

    Let ε = 2⁻⁵². The floats of μ, r and the target are each within a factor 1 ± ε, or underflow.
    So a centre, which sums at most n terms, is off by less than (n + 2)·ε times the sum of their
    sizes: that is the slack. With it no distance from a centre is overstated, but by rounding. A
    length is then overstated by a factor below 1 + (n + 8)·ε, and the bound is raised by more.
    """
    load("enumeration")
    from lattice_forms._kernels import enumeration as kernel

    n, scale = len(centres), max(basis.r)
    offset, centres = basis.nearest_plane(centres)
    mu, r = np.tril(basis.floats(basis.rows), -1).T.ravel(), (basis.r / scale).astype(float)
    error = (2 * n + 16) * 2.0**-52
    slack = error * (1 + kernel.RANGE * np.abs(mu).reshape(n, n).sum(axis=1).max())
    work, state = np.zeros((kernel.SUMS + n, n + 1)), np.zeros(n + 2, dtype=np.int64)
    kernel.start(n, basis.floats(centres), is_symmetric, work.ravel(), state)
    for _ in steps(count(), "enumeration"):
        if room() < 0:
            return
        # The first point has a length of at most n/4, and then the room is less than that.
        bound = float(min(room() / scale, 2**900)) * (1 + error) + 2.0**-900
        status = kernel.search(n, mu, r, work.ravel(), state, bound, slack, BUDGET)
        if status == kernel.DONE:
            return
        if status == kernel.OUT_OF_RANGE:
            raise LimitError("enumeration: expected coordinates below 2²⁴ in a reduced basis")
        if status == kernel.FOUND:
            yield list(offset + work[kernel.POINT, :n].astype(np.int64).astype(object))
