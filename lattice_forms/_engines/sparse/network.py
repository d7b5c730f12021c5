"""Triangular substitution as a network of sums, which the `sweep` kernel evaluates exactly."""

import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lattice_forms._core.options import check_entries
from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array, Coordinates, stable_order
from lattice_forms._engines.euclidean import coordinates
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.modular.limbs import magnitude
from lattice_forms._engines.modular.residues import EXACT, require_exact, residues
from lattice_forms._engines.sparse import digits
from lattice_forms._kernels import pieces
from lattice_forms._kernels.loading import load

# The kernel's products are exact modulo anything below this.
MODULUS_LIMIT = 1 << 49
# Over ZZ, the |weights| into one node must add up to less. Digits then have 8 bits.
INFLOW_LIMIT = 1 << 43

_LANES = 16
# The time of one step of the kernel, in nanoseconds, and the digits that it writes in one call.
_STEP, _ROOM = 5, 1 << 16
# A forecast is made from so many vectors.
_SAMPLE = 2 * _LANES


class Forecast(NamedTuple):
    """Estimates for a run: the kernel's steps, the nonzero results, the bits that long ones take
    beside their places, and the length of the longest."""

    work: float
    entries: float
    extra_bits: float
    longest: int


class _Nonzero(Exception):
    pass


class Network:
    """Each node's value is its input plus, for each edge into it, a weight times an earlier value.

    The results are the values of the nodes from `first` on. With a modulus, they are residues.
    """

    def __init__(
        self, size: int, edges: tuple[Array, Array, Array], first: int, modulus: int | None
    ) -> None:
        sources, targets, weights = edges
        order = stable_order(sources)
        self.size, self.first, self.modulus = size, first, modulus
        self._starts = np.concatenate([[0], np.cumsum(np.bincount(sources, minlength=size))])
        self._targets = targets[order].astype(np.int64, copy=False)
        if modulus is None:
            self._weights = weights[order].astype(np.float64)
            # Float sums of integers are exact until they pass 2⁵³, which fails the test anyway.
            inflow = int(np.bincount(self._targets, np.abs(self._weights)).max(initial=0)) + 3
            self._width = next((w for w in (32, 16) if inflow << w < EXACT), 8)
            require_exact(inflow << self._width)
        else:
            require_exact(modulus * (EXACT // MODULUS_LIMIT))
            self._weights, self._width = residues(weights[order], modulus), 52

    def forecast(self, V: Coordinates) -> Forecast:
        """From evenly spaced rows. It steers choices and limits, and proves nothing."""
        chosen = np.linspace(0, V.shape[0] - 1, min(_SAMPLE, V.shape[0])).astype(np.int64)
        table, work = _Workspace(self).run(coordinates.select(V, chosen, range(V.shape[1])))
        found = self._joined(table, len(chosen))
        share = V.shape[0] / max(len(chosen), 1)
        longest = magnitude(found.values).bit_length()
        return Forecast(
            share * work, share * found.count(), share * coordinates.extra_bits(found), longest
        )

    def _joined(self, table: Array, height: int) -> Coordinates:
        return digits.joined(table, (height, self.size - self.first), self._width)

    def sparse(self, V: Coordinates, what: str) -> Coordinates:
        """A row of results for each row of inputs."""
        shape, parts, totals = (V.shape[0], self.size - self.first), {}, [0, 0.0]
        rows, places = coordinates.renumbered(V.i, V.shape[0])
        V = Coordinates((len(rows), self.size), places, V.j, V.values)

        def check(count: float, extra_bits: float) -> None:
            # What is no larger than the problem itself is never too much.
            if count > 4 * (len(self._targets) + V.count()):
                check_entries(int(count), what)
            coordinates.check_room(what, count, extra_bits)

        def take(run: range, table: Array) -> None:
            part = self._joined(table, len(run))
            parts[run.start] = Coordinates(shape, rows[part.i + run.start], part.j, part.values)
            with lock:
                totals[0] += part.count()
                totals[1] += coordinates.extra_bits(part)
            if threading.get_ident() == caller:
                check(*totals)

        caller, lock = threading.get_ident(), threading.Lock()
        self._run(V, take, what, check)
        return coordinates.joined(shape, [parts[start] for start in sorted(parts)])

    def dense(self, V: Coordinates, what: str, zeros: Array | None = None) -> Array:
        """The same as an array, which is `zeros` if that is given and words hold the results."""
        result = INTEGERS.zeros(V.shape[0], self.size - self.first) if zeros is None else zeros
        long = []

        def take(run: range, table: Array) -> None:
            vectors, levels, nodes, values = table.T
            if not levels.any():
                result[run.start : run.stop][vectors, nodes] = values
            elif (part := self._joined(table, len(run))).values.dtype == object:
                long.append((run.start, part))
            else:
                result[part.i + run.start, part.j] = part.values

        self._run(V, take, what, lambda _, extra_bits: coordinates.check_room(what, 0, extra_bits))
        result = result.astype(object) if long else result
        for start, part in long:
            result[part.i + start, part.j] = part.values
        return result

    def annuls(self, V: Coordinates, what: str) -> bool:
        """Whether all results are zero."""

        def take(_: range, table: Array) -> None:
            if len(table):
                raise _Nonzero

        try:
            self._run(V, take, what, lambda *_: None)
        except _Nonzero:
            return False
        return True

    def _run(
        self,
        V: Coordinates,
        take: Callable[[range, Array], None],
        what: str,
        check: Callable[[float, float], None],
    ) -> None:
        """Hand over runs of rows with their results' nonzero digits, from any thread."""
        count, spaces = V.shape[0], {}
        work = float(len(self._targets) * -(-count // _LANES))
        if count > 4 * _SAMPLE:
            work, entries, extra_bits, _ = self.forecast(V)
            check(entries, extra_bits)
            work += 10 * entries

        def piece(begin: int, end: int) -> None:
            if (thread := threading.get_ident()) not in spaces:
                spaces[thread] = _Workspace(self)
            rows = range(_LANES * begin, min(_LANES * end, count))
            part = coordinates.select(V, rows, range(self.size))
            take(rows, spaces[thread].run(part)[0])

        load("sweep")
        pieces.run(piece, -(-count // _LANES), _STEP * work, what)


class _Workspace:
    def __init__(self, network: Network) -> None:
        words = network.size // 64 + 2
        self.network, self.outputs = network, np.empty(4 * _ROOM, dtype=np.int64)
        # On a boundary of the cache's lines, so that a node takes two of them and not three.
        values = np.zeros(_LANES * (network.size + 2))
        self.values = values[-values.ctypes.data % 128 // 8 :][: _LANES * (network.size + 1)]
        self.marks = np.zeros(words, dtype=np.uint64), np.zeros(words // 64 + 1, dtype=np.uint64)

    def run(self, V: Coordinates) -> tuple[Array, int]:
        """The results' digits, and the steps that they took."""
        load("sweep")
        from lattice_forms._kernels import sweep as kernel

        own, N = self.network, self.network.modulus
        V = V if N is None else coordinates.with_values(V, INTEGERS.remainders(V.values, N))
        fixed = own._starts, own._targets, own._weights, float(N or 1 << own._width), int(bool(N))
        inputs, end = digits.split(V, own._width, _LANES).ravel(), -(-V.shape[0] // _LANES)
        state, found = np.zeros(6, dtype=np.int64), [self.outputs[:0]]
        state[kernel.NODE] = -1
        for _ in steps(iter(lambda: bool(state[kernel.BLOCK] < end), False), "substitution"):
            budget = state[kernel.WORK] + pieces.PIECE // _STEP
            scratch = self.values, *self.marks, state, self.outputs
            kernel.sweep(*fixed, own.first, inputs, *scratch, end, budget)
            found.append(self.outputs[: state[kernel.WRITTEN]].copy())
            state[kernel.WRITTEN] = 0
        table = np.concatenate(found).reshape(-1, 4)
        if N is not None:
            table[:, digits.DIGIT] += N * (table[:, digits.DIGIT] < 0)
        return table, int(state[kernel.WORK])
