"""Other systems' answers. A peer has a method for each question that it takes.

A method may return None to pass. The first argument is a table, and a form has no zero rows.

| Question | Answer |
|---|---|
| `product(A, B)`, `det(A)`, `rank(A)`, `hermite(A)`, `popov(A, shift)` | as named |
| `factors(A)` | the invariant factors |
| `howell(A, n)`, `power(A, k, n)` | modulo n |
| `charpoly(A, p)`, `minpoly(A, p)` | the coefficients from the constant term up; p may be 0 |
| `approximants(A, orders, shift)` | the shifted Popov basis |
| `is_lll(B, top, bottom)` | whether the rows are reduced for δ = top/bottom and η = 0.51 |
| `distance(B, target, bound)` | the least squared distance, where one vector has `bound`, |
| | from the lattice to a target or, with None, between two of its vectors |
"""

from contextlib import nullcontext


class Disagreement(Exception):
    pass


class Unanswered(Exception):
    """No peer took a question."""


class Panel:
    """The peers of one case, who must agree with each other too.

    Those in `reserve` get only what the others pass. `watch(name)` surrounds each answer.
    """

    def __init__(self, invited, reserve=(), watch=lambda name: nullcontext()):
        self.invited, self.reserve, self.watch = invited, reserve, watch
        self.answered = set()

    def ask(self, question, *arguments):
        found = {}
        for peer in [*self.invited, *self.reserve]:
            if found and peer in self.reserve:
                break
            if method := getattr(peer, question, None):
                with self.watch(peer.name):
                    if (answer := method(*arguments)) is not None:
                        found[peer.name] = answer
        if not found:
            raise Unanswered(question)
        self.answered.update(found)
        first, *others = found.values()
        if not all(answer == first for answer in others):
            shown = {name: getattr(answer, "rows", answer) for name, answer in found.items()}
            raise Disagreement(f"the peers differ on {question}: {shown}"[:4000])
        return first
