"""Sage, in a long-lived process of another Python, which need not have this library."""

import json
import select
import subprocess
from functools import partialmethod
from pathlib import Path

from _differential.peers.wire import decoded, encoded, has_entries

# The process ends itself after a limit on its CPU time. This one is for a process that sleeps.
_WALL_SECONDS = 300


class Sage:
    name = "Sage"

    def __init__(self, python):
        self.command = [python, str(Path(__file__).with_name("sage_worker.py"))]
        self.process, self.lapses = None, []

    def _receive(self):
        ready = select.select([self.process.stdout], [], [], _WALL_SECONDS)[0]
        return self.process.stdout.readline() if ready else ""

    def start(self):
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(self.command, stdin=pipe, stdout=pipe, text=True)
        if not self._receive():
            raise SystemExit(f"--sage: {self.command[0]} could not start Sage")

    def close(self):
        if self.process:
            with self.process:
                self.process.kill()
        self.process = None

    def _answer(self, question, A, *rest):
        if not has_entries(A, *rest):
            return None
        if not self.process:
            self.start()
        request = [question, A.ring.description, *(encoded(value, A.ring) for value in (A, *rest))]
        print(json.dumps(request), file=self.process.stdin, flush=True)
        if not (line := self._receive()):
            self.close()
            self.lapses.append(f"did not finish {question}")
            return None
        reply, error = json.loads(line)
        if error:
            self.lapses.append(f"failed on {question}: {error}")
        return None if reply is None else decoded(question, reply, A)

    product = partialmethod(_answer, "product")
    det = partialmethod(_answer, "det")
    rank = partialmethod(_answer, "rank")
    hermite = partialmethod(_answer, "hermite")
    popov = partialmethod(_answer, "popov")
    factors = partialmethod(_answer, "factors")
    approximants = partialmethod(_answer, "approximants")

    def howell(self, A, n):
        """It takes the Hermite form of [A; n·I], which is slow on large input."""
        return self._answer("howell", A, n) if A.n <= 40 else None

    def charpoly(self, A, p):
        return self._answer("charpoly", A, p) if A.n <= 20 else None
