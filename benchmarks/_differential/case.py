"""What a check is given: its input, the peers, and a way to call the library."""

import re
from functools import cache

from _differential.peers import Disagreement
from _differential.rings import INTEGERS
from _differential.sizes import ORDINARY
from _differential.tables import Quotient, Table, plain
from lattice_forms import ArgumentError


def expect(condition, claim):
    if not condition:
        raise Disagreement(f"it is false that {claim}")


@cache
def engines(ring, method, positional, is_modular):
    """The names that a method takes, as its own error message lists them."""
    A = Table.identity(ring, 1).ours()
    modulus = {"modulus": 7 if ring is INTEGERS else "x"} if is_modular else {}
    try:
        getattr(A, method)(*[A] * positional, algorithm="", **modulus)
    except ArgumentError as error:
        return re.findall(r"'([\w-]+)'", str(error))
    raise Disagreement(f"{method} accepted an unknown algorithm")


class Case:
    def __init__(self, source, size, sparse, panel):
        self.source, self.size, self.sparse, self.ask = source, size, sparse, panel.ask
        self.rng, self.ring = source.rng, source.ring
        self.is_large = size not in ORDINARY
        # What the library was given, for a report.
        self.given, self.algorithm, self.declined = [], "auto", False

    def _converted(self, value):
        if isinstance(value, Table | Quotient):
            return value.ours(self.sparse)
        return self.ring.wrap(value) if isinstance(value, type(self.ring.one)) else value

    def ours(self, value):
        """A table, a quotient or an element, as the library's. A report will show it."""
        self.given.append(self._converted(value))
        return self.given[-1]

    def plain(self, value):
        return plain(value, self.ring)

    def call(self, A, method, *arguments, **options):
        """The plain result of the library's method."""
        A, *arguments = map(self.ours, [A, *arguments])
        options = {name: self._converted(value) for name, value in options.items()}
        self.given.append((method, options))
        return self.plain(getattr(A, method)(*arguments, **options))

    def by_any_engine(self, A, method, *arguments, **options):
        """The same from a random engine, or from "auto" if that one declines."""
        # An engine that does not suit large input may take minutes on it.
        if self.is_large:
            return self.call(A, method, *arguments, **options)
        names = engines(self.ring, method, len(arguments), "modulus" in options)
        self.algorithm = self.rng.choice(["auto", *names])
        try:
            return self.call(A, method, *arguments, algorithm=self.algorithm, **options)
        except ArgumentError as error:
            if self.algorithm == "auto" or self.algorithm not in str(error):
                raise
        self.algorithm, self.declined = "auto", True
        return self.call(A, method, *arguments, **options)

    def identity(self, n):
        return Table.identity(self.ring, n)

    def basis(self, A):
        """The peers' canonical basis of the rows: Hermite's over ZZ, and Popov's over F[x]."""
        return self.ask("hermite", A) if self.ring is INTEGERS else self.ask("popov", A, None)

    def rank(self, A):
        return self.ask("rank", A) if self.ring is INTEGERS else self.basis(A).m

    def left_kernel(self, A):
        both = A.hstack(self.identity(A.m))
        if self.ring is INTEGERS:
            return ends(self.ask("hermite", both), A.n)
        # No row of the kernel's basis has a degree above that of A's minors.
        steep = 1 + sum(max([0, *(a.degree() for a in row)]) for row in A.rows)
        return ends(self.ask("popov", both, [steep] * A.n + [0] * A.m), A.n)

    def is_primitive(self, A):
        return self.basis(A.T) == self.identity(A.m)

    def is_unimodular(self, U):
        return U.m == U.n and self.ring.normal(self.ask("det", U)) == self.ring.one

    def expect_refutation(self, error, A, B):
        """That the certificate rules out X·A = B."""
        y, d = self.plain(tuple(error.certificate))
        column = A.like([y]).T
        expect(not (A @ column) % d and (B @ column) % d, "the certificate is right")


def ends(form, n):
    """What follows in those rows that start with n zeros."""
    return form.like([row[n:] for row in form.rows if not any(row[:n])], form.n - n)
