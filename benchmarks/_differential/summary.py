"""Counting what the cases covered, and printing it."""

from collections import Counter

from _differential.sizes import ORDINARY

OUTCOMES = ("agreed", "disagreed", "unanswered")


class Tally:
    def __init__(self):
        self.counts, self.seconds = Counter(), Counter()
        # Pairs of a case's number and its report; and remarks on cases that did not fail.
        self.failures, self.notes = [], []

    def add_case(self, plan, outcome, report, seconds):
        keys = [("outcome", outcome), ("operation", plan.operation), ("size", plan.size)]
        self.counts.update([*keys, ("ring", str(plan.source.ring.ours))])
        self.seconds.update(dict.fromkeys(keys, seconds))
        if report:
            self.failures.append((plan.number, f"{plan}\n{report}"))

    def add_coverage(self, plan, declined, peers, kernels):
        self.counts["with", "tiny primes"] += plan.tiny_primes
        self.counts["with", "lowered thresholds"] += bool(plan.lowered)
        self.counts["with", "a named engine that declined"] += declined
        self.counts.update(("peer", name) for name in peers)
        self.counts["with", "only the textbook"] += peers == {"textbook"}
        route = "lowered" if plan.lowered else "ordinary" if plan.size in ORDINARY else "large"
        modules = {name.rpartition(".")[0] for name in kernels}
        self.counts.update((route, name) for name in [*kernels, *modules])

    def merge(self, other):
        self.counts.update(other.counts)
        self.seconds.update(other.seconds)

    def total(self):
        return sum(self.counts["outcome", name] for name in OUTCOMES)

    def _listed(self, kind):
        found = sorted((name, n) for (its, name), n in self.counts.items() if its == kind and n)
        return ", ".join(f"{name} {n}" for name, n in found) or "none"

    def print(self, kernels):
        counts = self.counts
        for kind in ("operation", "size"):
            print(f"\n{kind:<28}{'cases':>9}{'ms each':>10}")
            for key in sorted(key for key in counts if key[0] == kind):
                print(
                    f"{key[1]:<28}{counts[key]:>9}{1000 * self.seconds[key] / counts[key]:>10.2f}"
                )
        print(f"\n{'cases that entered':<34}{'large':>8}{'ordinary':>9}{'lowered':>9}")
        modules = {name.rpartition(".")[0] for name in kernels}
        for name in sorted([*modules, *kernels]):
            label = name if name in modules else f"  {name.rpartition('.')[2]}"
            large, ordinary, lowered = (
                counts[route, name] for route in ("large", "ordinary", "lowered")
            )
            print(f"{label:<34}{large:>8}{ordinary:>9}{lowered:>9}")
        by_size = {name for name in kernels if counts["large", name] or counts["ordinary", name]}
        by_hook = {name for name in kernels if counts["lowered", name]} - by_size
        print(
            "\nkernels never reached:", ", ".join(sorted({*kernels} - by_size - by_hook)) or "none"
        )
        print("reached only with lowered thresholds:", ", ".join(sorted(by_hook)) or "none")
        print("cases over:", self._listed("ring"))
        print("cases with:", self._listed("with"))
        print("cases that each peer answered:", self._listed("peer"))
        print("hung, crashed or failed:", self._listed("stopped"))
        print("outcomes:", ", ".join(f"{counts['outcome', name]} {name}" for name in OUTCOMES))
