"""Sizes and coefficients at which machine words or the choice of primes could show."""

from itertools import islice
from math import prod

import numpy as np
import pytest

from lattice_forms import LimitError, PolyMatrix
from lattice_forms._engines.polynomial import elimination, images, transforms
from tests.engines.polynomial.support import Draw, hermite


@pytest.mark.parametrize("k", [19, 20, 25, 30, 31, 62])
def test_denominators_that_divide_one_less_than_each_prime(k):
    A = PolyMatrix([[f"{2**k}*x^600 + 1", 0, "x^600 + 1"], [0, "x + 1", 0]], "QQ[x]")
    assert next(images.Plain.of(A._array).primes()) % 2**30 == 1
    assert A.popov_form() == A.popov_form(algorithm="reduction")
    assert A.kernel().basis == A.kernel(algorithm="reduction").basis
    assert A.T.hermite_decomposition() == A.T.hermite_decomposition(algorithm="classical")


@pytest.mark.parametrize("degree", [2, 200, 400])
@pytest.mark.parametrize("place", ["leading coefficient", "resultant"])
def test_a_run_of_unlucky_primes_costs_few_images(degree, place, monkeypatch):
    def stack(c):
        f, g = f"x^{degree} + 1", f"{c}*x + 1" if place == "leading coefficient" else "x"
        return PolyMatrix([[f, 0], [0, f], [f"({g})*({f}) + {c}", 1]], "QQ[x]")

    unlucky = list(islice(images.Plain.of(stack(1)._array).primes(), 40))
    used, image = [], images._image
    monkeypatch.setattr(images, "_image", lambda *task: used.append(task[-1]) or image(*task))
    A = stack(prod(unlucky))
    assert hermite(A.popov_form(algorithm="modular")) == hermite(A)
    # The answer's own coefficients are as long as the run, and take twice as many primes again.
    assert used[:40] == unlucky
    assert len(used) < 4 * 40


def test_rows_of_very_many_words():
    A = PolyMatrix([["x + 1"] * 256] * 2, "GF(2, 128)[x]")
    # 2²³ words to a power of x, all views of the same few.
    wide = A._stored[:, np.arange(2**16) % 256]
    level = np.zeros(2**16, dtype=np.int64)
    R, _ = elimination.reduced(wide, wide[:, :0], level, np.array([1, 1]), 1)
    assert R.lengths.max(axis=1).tolist() == [2, 0]


def test_a_product_longer_than_the_roots_of_unity(monkeypatch):
    monkeypatch.setattr(transforms, "LONGEST", 1 << 9)
    A = Draw("GF(65521)[x]", 0).dense(4, 4, 400)
    with pytest.raises(LimitError, match="coefficients"):
        A @ A
