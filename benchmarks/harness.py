"""Times operations in lattice_forms and in whichever peers are installed, a process to each run."""

import argparse
import pickle
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple


class Timing(NamedTuple):
    system: str
    seconds: float
    # False if the run was stopped, so that `seconds` is a lower bound.
    finished: bool
    megabytes: float = 0

    def __str__(self):
        return f"{'' if self.finished else '> '}{self.seconds:.3g} s"


class System:
    def __init__(self, name, python=sys.executable, cpu=False):
        self.name, self.cpu = name, cpu
        command = [python, "-B", str(Path(__file__).with_name("systems.py")), name]
        self._server = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.installed = bool(self._server.stdout.peek(1)) and bool(self._reply())

    def _reply(self):
        return pickle.load(self._server.stdout)

    def time(self, operation, ring, rows, limit, runs=3, **choice):
        """The best of this system's methods, or None if it has none that takes the input."""
        timing = {"limit": limit, "runs": runs, "cpu": self.cpu}
        pickle.dump((operation, ring, rows, choice, timing), self._server.stdin)
        self._server.stdin.flush()
        replies = self._reply()
        if self.name == "ours" and not choice and isinstance(replies[0], str):
            raise RuntimeError(replies[0])
        if done := [reply for reply in replies if isinstance(reply, tuple)]:
            seconds, megabytes = min(done)
            return Timing(self.name, seconds, True, megabytes)
        return Timing(self.name, limit, False) if None in replies else None


def parser(description):
    result = argparse.ArgumentParser(description=description)
    result.add_argument("patterns", nargs="*", help="run only the rows that contain one of these")
    result.add_argument("--seed", type=int, default=0)
    result.add_argument("--sage", default=sys.executable, metavar="PYTHON", help="Sage's Python")
    return result


def wanted(label, arguments):
    return not arguments.patterns or any(pattern in label for pattern in arguments.patterns)


def peers(arguments, cpu=False):
    pythons = {"flint": sys.executable, "pari": sys.executable, "sage": arguments.sage}
    systems = [System(name, python, cpu) for name, python in pythons.items()]
    return [system for system in systems if system.installed]


def fastest(systems, operation, ring, rows, limit):
    """The fastest peer's timing. Each is stopped at `limit`, or once it is behind another."""
    best = None
    for system in systems:
        timing = system.time(operation, ring, rows, limit)
        if timing and (not best or (timing.finished and timing.seconds < best.seconds)):
            best, limit = timing, max(timing.seconds, 0.01)
    return best
