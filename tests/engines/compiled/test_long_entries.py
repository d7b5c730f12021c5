"""Products and residues of very long integers, against Python's."""

import random
from itertools import islice

import numpy as np
import pytest

from lattice_forms import IntegerMatrix
from lattice_forms._engines.modular import long_products, long_residues
from lattice_forms._engines.modular.primes import primes
from tests.engines.integer import matrices


def drawn(rng, m, n, bits):
    def entry():
        size = rng.choice([2**bits - 1, rng.getrandbits(bits), rng.getrandbits(bits // 2), 1, 0])
        return rng.choice([1, -1]) * size

    return np.array([[entry() for _ in range(n)] for _ in range(m)], dtype=object)


@pytest.mark.parametrize("shape", [(1, 1, 1), (3, 17, 2), (5, 4, 9)])
@pytest.mark.parametrize("bits", [(1, 1), (63, 64), (128, 1023), (4000, 700)])
def test_products(shape, bits):
    rng = random.Random(sum(bits))
    A, B = drawn(rng, *shape[:2], bits[0]), drawn(rng, *shape[1:], bits[1])
    assert long_products.product(A, B, *bits).tolist() == (A @ B).tolist()


@pytest.mark.parametrize("sign", [1, -1])
def test_the_most_terms_of_the_largest_words(sign):
    words, inner = 512, long_products._MOST_TERMS // 512
    a = 2 ** (64 * words - 1) - 1
    A = np.full((1, inner), a, dtype=object)
    found = long_products.product(A, sign * A.T, 64 * words - 1, 64 * words - 1)
    assert found.tolist() == [[sign * inner * a * a]]
    with pytest.raises(OverflowError):
        long_products.product_words(*[long_products.Factor(A, words + 1)] * 2)


@pytest.mark.parametrize("limit", [("_MOST_TERMS", 20), ("_MOST_FLOATS", 200)])
def test_a_large_product_goes_in_parts(limit, monkeypatch):
    monkeypatch.setattr(long_products, *limit)
    rng = random.Random(0)
    for m, inner, n in (7, 5, 3), (2, 9, 1), (1, 1, 6):
        A, B = drawn(rng, m, inner, 500), drawn(rng, inner, n, 600)
        assert long_products.product(A, B, 500, 600).tolist() == (A @ B).tolist()


def test_the_operator_takes_transforms_for_long_entries(monkeypatch):
    calls, product = [], long_products.product
    monkeypatch.setattr(long_products, "product", lambda *x: calls.append(1) or product(*x))
    A = IntegerMatrix(drawn(random.Random(1), 20, 20, 20_000).tolist())
    assert matrices.from_flint(matrices.to_flint(A) ** 2) == A @ A
    assert calls


@pytest.mark.parametrize("bits", [8191, 8192, 12_288, 30_001])
def test_residues(bits, monkeypatch):
    monkeypatch.setattr(long_residues, "_FOLDED", 16)
    A, moduli = drawn(random.Random(bits), 2, 3, bits), list(islice(primes(2), 511))
    found = long_residues.stack(A, moduli).astype(np.int64)
    assert found.tolist() == [((A + p // 2) % p - p // 2).tolist() for p in moduli]
