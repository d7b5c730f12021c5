"""Echelon forms modulo 2, with 64 entries to a word."""

import numpy as np

from lattice_forms._core.options import check_size
from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array, Data, Sparse
from lattice_forms._engines.euclidean import coordinates
from lattice_forms._engines.euclidean.howell import Howell
from lattice_forms._engines.modular.elimination import complement
from lattice_forms._kernels import pieces
from lattice_forms._kernels.loading import load

# The kernel takes this many words of a row at a time.
_CHUNK = 8


def rank(A: Data) -> int:
    return len(_eliminate(_packed(A), above=False))


def dependent_columns(A: Data) -> list[int]:
    """The columns that are sums of earlier ones."""
    return complement(list(_eliminate(_packed(A), above=False)), A.shape[1])


def form(A: Data) -> Howell:
    """The reduced echelon form, with its residues as floats."""
    M, n = _packed(A), A.shape[1]
    owners = _eliminate(M, above=True)
    columns = sorted(owners)
    others = complement(columns, n)
    check_size(len(columns), len(others), "echelon form")
    block = np.empty((len(columns), len(others)))
    for start in range(0, len(columns), 256):
        rows = M[[owners[j] for j in columns[start : start + 256]]].astype("<u8", copy=False)
        bits = np.unpackbits(rows.view(np.uint8), axis=1, bitorder="little")
        block[start : start + 256] = bits.take(others, axis=1)
    return Howell(n, columns, [1] * len(columns), others, block)


def _packed(A: Data) -> Array:
    m, n = A.shape
    stride = (n // (64 * _CHUNK) + 1) * _CHUNK
    check_size(m, stride, "array of packed bits")
    if not isinstance(A, Sparse):
        octets = np.zeros((m, 8 * stride), dtype=np.uint8)
        odd = (A & 1).astype(bool) if A.dtype == object else A.astype(np.uint8) & 1
        octets[:, : -(-n // 8)] = np.packbits(np.ascontiguousarray(odd), axis=1, bitorder="little")
        return octets.view("<u8").astype(np.uint64, copy=False)
    entries = coordinates.of(A)
    rows, columns, odd = entries.i, entries.j, (entries.values & 1).astype(np.uint64)
    M = np.zeros((m, stride), dtype=np.uint64)
    np.bitwise_or.at(M, (rows, columns >> 6), odd << (columns & 63).astype(np.uint64))
    return M


def _eliminate(M: Array, above: bool) -> dict[int, int]:
    """Clear each pivot's column below it, and if asked `above`. The row of each pivot's column."""
    load("bits")
    from lattice_forms._kernels.bits import find_pivots

    (m, stride), top = M.shape, 0
    found: dict[int, int] = {}
    owners = np.empty(64, dtype=np.int64)
    for word in steps(range(stride), "elimination modulo 2"):
        if top == m:
            break
        if count := find_pivots(M.reshape(-1), stride, word, top, owners):
            bits = np.flatnonzero(owners >= 0)
            found.update(zip((64 * word + bits).tolist(), owners[bits].tolist(), strict=True))
            keys = M[:, word] & np.bitwise_or.reduce(np.uint64(1) << bits.astype(np.uint64))
            keys[top * above : top + count] = 0
            _clear(M, word, owners, keys)
            top += count
    return found


def _clear(M: Array, word: int, owners: Array, keys: Array) -> None:
    from lattice_forms._kernels.bits import clear

    rows, first, stride = np.flatnonzero(keys), word // _CHUNK, M.shape[1]
    keys, chunks = keys[rows], stride // _CHUNK - first

    def piece(begin: int, end: int) -> None:
        tables = np.empty(8 * 256 * _CHUNK, dtype=np.uint64)
        clear(first + begin, first + end, M.reshape(-1), stride, owners, rows, keys, tables)

    if len(rows):
        pieces.run(piece, chunks, chunks * (2000 + 8 * len(rows)), "elimination modulo 2")
