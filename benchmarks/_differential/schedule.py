"""Drawing a case from its seed and number, and running it."""

import random
import traceback
from itertools import accumulate
from typing import NamedTuple

from _differential import thresholds
from _differential.case import Case
from _differential.checks import CHECKS
from _differential.inputs import Source
from _differential.peers import Unanswered
from _differential.rings import INTEGERS, POLYNOMIAL_RINGS
from _differential.sizes import ORDINARY, SIZES
from lattice_forms import options
from lattice_forms._core.options import overridden

TINY_PRIMES, LOWERED, SPARSE = 0.5, 0.15, 0.25
# The shares of ordinary and of large cases that a peer gets, even where a cheaper one answers.
SHARES = {"FLINT": (1, 1), "textbook": (1, 1), "PARI": (1, 0.25), "Sage": (0.07, 0.05)}

# The other peers take seconds on these, and get only what FLINT passes.
_FOR_FLINT = ("special", "long and wide", "longest", "huge")
# The kernels for these sizes want generic input, so this share has no structure.
_DENSE = {"high order": 0.4, "long and wide": 0.6, "longest": 0.6, "huge": 1}

_SIZE_WEIGHTS = list(accumulate(size.weight for size in SIZES.values()))
_CHECKS = {size: [c for c in CHECKS.values() if size in c.sizes] for size in SIZES}
_WEIGHTS = {size: list(accumulate(c.weight for c in _CHECKS[size])) for size in SIZES}


class Plan(NamedTuple):
    number: int
    operation: str
    size: str
    source: Source
    tiny_primes: bool
    lowered: dict
    sparse: bool
    invited: list

    def __str__(self):
        return (
            f"case {self.number}: {self.operation} over {self.source.ring.ours}, {self.size}; tiny "
            f"primes: {self.tiny_primes}; sparse: {self.sparse}; lowered: {self.lowered or None}"
        )


def draw(seed, number):
    rng = random.Random(f"{seed} {number}")
    (size,) = rng.choices(list(SIZES), cum_weights=_SIZE_WEIGHTS)
    (check,) = rng.choices(_CHECKS[size], cum_weights=_WEIGHTS[size])
    ranges, is_large = SIZES[size], size not in ORDINARY
    rings = [INTEGERS] * len(POLYNOMIAL_RINGS) if check.integers and ranges.integers else []
    if check.polynomials and ranges.finite_fields:
        rings += [
            ring for ring in POLYNOMIAL_RINGS if ring.p or not is_large or check.large_rationals
        ]
    ring = rng.choice(rings)
    choices = (
        ranges.integers
        if ring is INTEGERS
        else ranges.finite_fields
        if ring.p
        else ranges.rationals
    )
    least, most, scales = rng.choice(choices)
    source = Source(rng, ring, (least, most), rng.choice(scales), _DENSE.get(size, 0))
    # Tiny primes keep large input from some kernels, and make it slow.
    tiny = rng.random() < TINY_PRIMES / (4 if is_large else 1)
    lowered = thresholds.draw(rng) if not is_large and rng.random() < LOWERED else {}
    sparse = rng.random() < (2 * SPARSE if lowered else SPARSE)
    invited = [name for name, shares in SHARES.items() if rng.random() < shares[is_large]]
    invited = ["FLINT"] if size in _FOR_FLINT else invited
    return Plan(number, check.name, size, source, tiny, lowered, sparse, invited)


def run(plan, panel):
    """The outcome, whether a named engine declined, and a report unless the outcome is "agreed"."""
    case = Case(plan.source, plan.size, plan.sparse, panel)
    try:
        with (
            options(seed=plan.number, progress=False),
            overridden(tiny_primes=plan.tiny_primes),
            thresholds.lowered(plan.lowered),
        ):
            CHECKS[plan.operation].function(case)
        if not panel.answered:
            raise Unanswered("the check asked nothing")
    except Unanswered as error:
        return "unanswered", case.declined, f"no peer answered: {error}"
    except Exception:
        given = [f"given: {value!r}"[:4000] for value in case.given if value is not None]
        lines = [f"algorithm: {case.algorithm!r}", *given, traceback.format_exc(limit=-6)]
        return "disagreed", case.declined, "\n".join(lines)
    return "agreed", case.declined, None
