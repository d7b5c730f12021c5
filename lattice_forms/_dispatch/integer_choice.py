"""Which integer engine suits a matrix. The measurements are of random input on two cores."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lattice_forms._core.storage import Data, Sparse
from lattice_forms._dispatch.operations import Pick
from lattice_forms._engines.euclidean import layout
from lattice_forms._engines.integer import echelon_input
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.solving import lifting_pays
from lattice_forms._engines.modular.elimination import echelon
from lattice_forms._engines.modular.limbs import magnitude
from lattice_forms._engines.modular.primes import primes, word_limit
from lattice_forms._engines.modular.residues import residues

# Up to this many rows and columns, `IntegerMatrix` calls FLINT with no further look.
TINY = 6
# For a kernel or a solution, only up to this many bits, where `kernel` below picks FLINT too.
TINY_BITS = 88


@dataclass
class Traits:
    """What the choice depends on, each measured only if it is asked for."""

    A: Data

    @property
    def short(self) -> int:
        return int(min(self.A.shape))

    @property
    def long(self) -> int:
        return int(max(self.A.shape))

    @cached_property
    def bits(self) -> int:
        if isinstance(self.A, Sparse):
            return layout.longest_entry(self.A, INTEGERS) if self.nonzeros else 0
        return magnitude(self.A).bit_length()

    @cached_property
    def nonzeros(self) -> int:
        return self.A.count() if isinstance(self.A, Sparse) else int(np.count_nonzero(self.A))

    @property
    def is_sparse(self) -> bool:
        # With more than one entry in 20, fill-in ends sparse elimination before it has paid.
        entries = self.short * self.long
        return self.long > 32 and (self.nonzeros <= max(entries // 20, 2 * self.long))

    @property
    def is_echelon(self) -> bool:
        return not isinstance(self.A, Sparse) and echelon_input.is_echelon(self.A)

    @property
    def clears_by_units(self) -> bool:
        return not isinstance(self.A, Sparse) and echelon_input.clears_by_units(self.A)

    @property
    def is_triangular(self) -> bool:
        return not isinstance(self.A, Sparse) and echelon_input.is_triangular(self.A)

    def fits(self, order: int, total_bits: int) -> bool:
        """Whether FLINT ends before NumPy's cost per call, a millisecond in all, has paid off."""
        return self.short <= order and self.short * self.long * max(self.bits, 4) <= total_bits

    @property
    def has_long_entries(self) -> bool:
        return self.bits >= 64 and not lifting_pays(self.long // 2, self.bits)


_SMALL = Pick("flint", "the matrix is small, so a compiled routine wins")
_SPARSE = Pick("sparse", "few entries are nonzero, so unit pivots go first")
_FEW_ROWS = Pick("classical", "the rank is so low that plain row operations win")
_LONG = "the entries are so long, for the order, that GMP's products beat residues"


def hermite(traits: Traits, *, may_be_sparse: bool = True) -> Pick:
    # At 8 bits, 32×32 takes FLINT 1.6 ms and "hybrid" 3 ms; 32×60 takes them 21 ms and 8 ms.
    if traits.long <= TINY or traits.fits(32, 12_000):
        return _SMALL
    if traits.is_echelon:
        # Quotients by unit pivots grow. At order 500 and 8 bits, "triangular" takes 440 ms, and
        # "sparse" 13 ms. With entries 0 and 1 they are about level.
        if may_be_sparse and traits.clears_by_units and (traits.bits > 2 or traits.is_sparse):
            return Pick("sparse", "an echelon form with unit pivots, which substitution clears")
        return Pick("triangular", "the rows are in echelon form, so they only need reducing")
    if may_be_sparse and traits.is_sparse:
        return _SPARSE
    # At 64 bits, 16×100 takes "classical" 14 ms and "hybrid" 29 ms; 32×32 takes both 10 ms.
    if traits.short <= 24 and traits.long <= 128:
        return _FEW_ROWS
    if traits.has_long_entries:
        return Pick("classical", _LONG)
    return Pick("hybrid", "a dense matrix: projections, and elimination modulo small primes")


def hermite_transform(traits: Traits) -> Pick:
    # At order 24, FLINT and "classical" are level at 8 bits, and take 75 ms and 17 ms at 64.
    if traits.A.shape[0] <= 24 and traits.long <= 128:
        return _SMALL if traits.long <= TINY or traits.fits(24, 5000) else _FEW_ROWS
    if traits.has_long_entries:
        return Pick("classical", _LONG)
    return Pick("hybrid", "the Hermite form by projection, then the transform by lifting")


def det(traits: Traits, *, may_be_sparse: bool = True) -> Pick:
    # Order 64: FLINT 2.9 ms, ours 4 ms.
    if traits.long <= TINY or traits.fits(64, 2**18):
        return _SMALL
    if traits.is_triangular:
        return Pick("triangular", "the matrix is triangular")
    if may_be_sparse and traits.is_sparse:
        return _SPARSE
    if traits.has_long_entries:
        if _images_beat_elimination(traits):
            return Pick("multimodular", "the entries are too long to lift, so images modulo primes")
        return Pick("fraction-free", _LONG)
    return Pick("hybrid", "a dense matrix: one projection finds most of the determinant")


def _images_beat_elimination(traits: Traits) -> bool:
    """The two are level at order 16 with 1,000 bits, 12 with 3,000, and 8 with 150,000."""
    n, bits = traits.long, traits.bits
    # Elimination skips zeros, and the primes below a limit have more bits than that limit.
    if n < 10 or 2 * traits.nonzeros < n * n or n * bits > word_limit(n):
        return False
    if not 300_000 <= n * n * bits <= 250 * n**5:
        return False
    # A singular matrix has every image found twice, and elimination stops at its rank.
    p = next(primes(n))
    rank = echelon(residues(INTEGERS.dense(traits.A), p), p).rank
    return rank == n or (n > 20 and 2 * rank > n)


def is_unimodular(traits: Traits) -> Pick:
    algorithm, reason = det(traits)
    if algorithm != "hybrid":
        return Pick("determinant", reason)
    return Pick("high-order-residue", "a dense matrix: a logarithmic number of products decides")


def rank(traits: Traits, *, may_be_sparse: bool = True) -> Pick:
    # FLINT's rank is fraction-free, and loses at order 16 once entries outgrow a word.
    if traits.fits(24, 16_000):
        return _SMALL
    if may_be_sparse and traits.is_sparse:
        return _SPARSE
    return Pick("dixon", "the rank modulo a prime, proved by lifting if it is not full")


def kernel(traits: Traits, *, may_be_sparse: bool = True) -> Pick:
    # At order 16, FLINT and "dixon" are level at 8 bits, and take 11 ms and 1 ms at 64.
    if traits.long <= 20 and traits.fits(20, 3200):
        return _SMALL
    if may_be_sparse and traits.is_sparse:
        return _SPARSE
    return Pick("dixon", "the echelon form over QQ by lifting, then its integer points")


def saturation(traits: Traits) -> Pick:
    return kernel(traits, may_be_sparse=False)


def invariant_factors(traits: Traits, *, may_be_sparse: bool = True) -> Pick:
    # FLINT's elimination lets entries grow: it takes minutes on some matrices of order 200.
    if traits.long <= TINY:
        return _SMALL
    if may_be_sparse and traits.is_sparse:
        return _SPARSE
    return Pick("local", "the Hermite form, then each coprime part of its determinant")


def solve(traits: Traits, columns: int = 1) -> Pick:
    # With one column FLINT wins up to order 64; with as many as the order, up to 24.
    if traits.fits(64 if columns <= 2 else 24, 2**18 if columns <= 2 else 2**16):
        return _SMALL
    return Pick("dixon", "p-adic lifting, on BLAS")
