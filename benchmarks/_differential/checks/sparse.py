"""Sparse matrices that are too large for the peers, built from blocks that are not."""

import math
from collections import Counter
from itertools import pairwise

import flint

from _differential.case import expect
from _differential.checks.registry import check
from lattice_forms import IntegerMatrix


class _Sum:
    """Copies of a few blocks, each in columns of its own, and with all the rows then mixed.

    A block's columns keep their order, so a canonical form is the union of the blocks' forms.
    """

    def __init__(self, case, blocks):
        rng, wanted = case.rng, case.rng.choice([4000, 4000, 26000])
        self.blocks, self.kinds = blocks, []
        weights = [sum(map(bool, block.entries())) + 1 for block in blocks]
        while wanted > 0:
            self.kinds.append(rng.randrange(len(blocks)))
            wanted -= weights[self.kinds[-1]]
        owners = [k for k, kind in enumerate(self.kinds) for _ in range(blocks[kind].n)]
        rng.shuffle(owners)
        self.n, self.columns = len(owners), [[] for _ in self.kinds]
        for j, k in enumerate(owners):
            self.columns[k].append(j)
        self.rows = rows = self.spread(blocks)
        for _ in range(len(rows) // 2):
            (i, k), c = rng.sample(range(len(rows)), 2), rng.choice([-1, 1])
            rows[i] = rows[i] | {j: rows[i].get(j, 0) + c * a for j, a in rows[k].items()}
        self.order = rng.sample(range(len(rows)), len(rows))
        self.ours = _matrix([rows[i] for i in self.order], self.n)

    def spread(self, tables):
        return [
            {j: a for j, a in zip(columns, row, strict=True) if a}
            for kind, columns in zip(self.kinds, self.columns, strict=True)
            for row in tables[kind].rows
        ]

    def form(self, forms):
        return _entries(sorted(self.spread(forms), key=min)), self.n


def _entries(rows):
    return {(i, j): a for i, row in enumerate(rows) for j, a in row.items() if a}


def _matrix(rows, n):
    return IntegerMatrix.from_entries((len(rows), n), _entries(rows))


def _plain(A):
    found = A.to_scipy().tocoo()
    places = zip(found.row.tolist(), found.col.tolist(), strict=True)
    return dict(zip(places, found.data.tolist(), strict=True)), A.shape[1]


def _sign(permutation):
    unseen, cycles = set(permutation), 0
    while unseen:
        k, cycles = permutation[unseen.pop()], cycles + 1
        while k in unseen:
            unseen.remove(k)
            k = permutation[k]
    return (-1) ** (len(permutation) - cycles)


def _prime_powers(factors):
    counts = Counter(factors)
    return sum(
        (Counter(dict.fromkeys(flint.fmpz(d).factor(), k)) for d, k in counts.items()), Counter()
    )


def _block(case, is_square):
    """Mostly with pivots that are units, or the core would be large and dense."""
    source, n = case.source, case.source.size()
    A = source.dense(n if is_square else source.size(), n, 1)
    for i, row in enumerate(A.rows[:n]):
        row[: i + 1] = [0] * i + [case.rng.choice([1] * 20 + [-1] * 20 + [2, 3, 4])]
    return A.select(columns=case.rng.sample(range(n), n))


@check("special", only="ZZ", small=False, weight=3)
def large_sparse(case):
    question = case.rng.choice(["det", "factors", "kernel", "howell", "solve", "product"])
    blocks = [_block(case, question == "det") for _ in range(12)]
    S = _Sum(case, blocks)
    A, n = case.ours(S.ours), case.rng.choice([2, 3, 12, 65521, 2**32, 2**61 - 1])
    case.given += [question, n]
    if question == "det":
        dets = [case.ask("det", block) for block in blocks]
        sign = _sign(S.order) * _sign([j for columns in S.columns for j in columns])
        expected = sign * math.prod(dets[kind] for kind in S.kinds)
        expect((A.det(), A.det(modulus=n)) == (expected, expected % n), "det is the blocks'")
    elif question == "factors":
        factors, found = [case.ask("factors", block) for block in blocks], A.invariant_factors()
        expected = [d for kind in S.kinds for d in factors[kind]]
        expect(len(found) == A.rank() == len(expected), "the rank is the blocks'")
        expect(not any(b % a for a, b in pairwise(found)), "each divides the next")
        expect(_prime_powers(found) == _prime_powers(expected), "the factors are the blocks'")
    elif question == "kernel":
        expected = S.form([case.left_kernel(block.T) for block in blocks])
        expect(_plain(A.kernel().basis) == expected, "the kernel is the blocks'")
    elif question == "howell":
        expected = S.form([case.ask("howell", block, n) for block in blocks])
        expect(_plain(A.howell_form(n)) == expected, "the Howell form is the blocks'")
    elif question == "product":
        others = [case.source.dense(block.n, block.n, 8) for block in blocks]
        products = [case.ask("product", *pair) for pair in zip(blocks, others, strict=True)]
        columns = [j for its in S.columns for j in its]
        left, right = (
            _matrix(S.spread(blocks), S.n),
            dict(zip(columns, S.spread(others), strict=True)),
        )
        found = left @ _matrix([right[j] for j in range(S.n)], S.n)
        expect(_plain(found) == (_entries(S.spread(products)), S.n), "the product is the blocks'")
    else:
        ranks, x = [case.rank(block) for block in blocks], case.source.dense(1, S.n, 8).rows[0]
        rows = [S.rows[i] for i in S.order]
        b = [sum(a * x[j] for j, a in row.items()) for row in rows]
        y = A.solve(b)
        expect(b == [sum(a * y[j] for j, a in row.items()) for row in rows], "A·y = b")
        expect(A.rank() == sum(ranks[kind] for kind in S.kinds), "the rank is the blocks'")
