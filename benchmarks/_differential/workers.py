"""Worker processes, which take blocks of cases, and are replaced if they hang or crash.

FLINT and PARI hold the GIL, so only a signal that ends the process can stop them. The block is then
run again: without that peer for that case or, if the library was at work, without the case.
"""

import multiprocessing
import signal
import time
from collections import deque
from contextlib import contextmanager, suppress
from multiprocessing.connection import wait

from _differential import kernels, schedule
from _differential.peers import Panel
from _differential.peers.flint_peer import Flint
from _differential.peers.pari_peer import Pari, SteadyPari
from _differential.peers.sage_peer import Sage
from _differential.peers.textbook import Textbook
from _differential.summary import Tally

BLOCK = 100
# Seconds of CPU time, so that a busy machine changes no outcome.
PEER_PATIENCE, LIBRARY_PATIENCE, SLOW = 10, 120, 3
# Seconds on the clock for a block, for a worker that waits for ever.
_WALL_SECONDS = 1800
_LIBRARY = "the library"
_PARTIES = [_LIBRARY, SteadyPari.name, *schedule.SHARES]
# Children share the parent's compiled and wrapped kernels.
_CONTEXT = multiprocessing.get_context("fork")


class _Runner:
    """Inside a worker. `place` shows the parent the case, and the party that is at work on it."""

    def __init__(self, settings, place):
        self.settings, self.place, self.tally = settings, place, Tally()
        self.sage = Sage(settings.sage) if settings.sage else None
        pari, sage = Pari(), [self.sage] if self.sage else []
        self.peers = [Flint(), Textbook(), pari, SteadyPari(pari), *sage]

    @contextmanager
    def watch(self, name):
        self.place[1], start = _PARTIES.index(name), time.process_time()
        left, _ = signal.setitimer(signal.ITIMER_PROF, PEER_PATIENCE)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_PROF, left)
            self.place[1] = 0
            self.peer_seconds += time.process_time() - start

    def run_case(self, plan, excused):
        peers = [peer for peer in self.peers if peer.name not in excused]
        invited = [peer for peer in peers if peer.name in plan.invited]
        panel = Panel(invited, [peer for peer in peers if peer not in invited], self.watch)
        kernels.entered.clear()
        self.place[0], self.peer_seconds, start = plan.number, 0.0, time.process_time()
        signal.setitimer(signal.ITIMER_PROF, LIBRARY_PATIENCE)
        outcome, declined, report = schedule.run(plan, panel)
        signal.setitimer(signal.ITIMER_PROF, 0)
        seconds = time.process_time() - start
        self.tally.add_case(plan, outcome, report, seconds)
        self.tally.add_coverage(plan, declined, panel.answered, kernels.entered)
        if seconds > SLOW:
            self.tally.notes.append(
                f"{plan}\ntook {seconds:.0f} s, the peers {self.peer_seconds:.0f}"
            )

    def note_stop(self, plan, party, cause):
        self.tally.counts["stopped", party] += 1
        self.tally.notes.append(f"{plan}\n{party} {cause}")

    def run_block(self, numbers, stopped):
        self.tally, settings = Tally(), self.settings
        for number in numbers:
            plan, excused = schedule.draw(settings.seed, number), stopped.get(number, {})
            if plan.operation not in settings.only or plan.size not in settings.sizes:
                continue
            for party, cause in excused.items():
                self.note_stop(plan, party, cause)
            if _LIBRARY in excused:
                self.tally.add_case(plan, "disagreed", f"{_LIBRARY} {excused[_LIBRARY]}", 0)
            else:
                self.run_case(plan, excused)
            while self.sage and self.sage.lapses:
                self.note_stop(plan, Sage.name, self.sage.lapses.pop())
        return self.tally


def _serve(settings, place, pipe, parents_end):
    parents_end.close()
    runner = _Runner(settings, place)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if runner.sage:
        runner.sage.start()
    with suppress(EOFError, BrokenPipeError):
        while task := pipe.recv():
            pipe.send(runner.run_block(*task))
    if runner.sage:
        runner.sage.close()


class _Worker:
    def __init__(self, settings):
        self.place, (self.pipe, theirs) = _CONTEXT.RawArray("q", [-1, 0]), _CONTEXT.Pipe()
        arguments = settings, self.place, theirs, self.pipe
        self.process = _CONTEXT.Process(target=_serve, args=arguments, daemon=True)
        self.process.start()
        theirs.close()

    def give(self, task):
        self.task, self.deadline, self.place[0] = task, time.monotonic() + _WALL_SECONDS, -1
        self.pipe.send(task)

    def task_after_failure(self):
        self.process.kill()
        self.process.join()
        (number, party), (numbers, stopped), code = self.place, self.task, self.process.exitcode
        if number < 0:
            raise SystemExit("a worker stopped outside any case")
        hung = code in (-signal.SIGPROF, -signal.SIGKILL)
        cause = "did not finish" if hung else f"ended the process with status {code}"
        return numbers, {**stopped, number: {**stopped.get(number, {}), _PARTIES[party]: cause}}

    def close(self):
        self.pipe.send(None)
        self.process.join()


def tallies(settings):
    """A tally for each block, as they finish. Blocks that were begun in time are finished."""
    end, deadline = settings.first + settings.cases, time.monotonic() + settings.seconds
    blocks = deque(range(k, min(k + BLOCK, end)) for k in range(settings.first, end, BLOCK))
    busy = []
    while blocks and len(busy) < settings.jobs:
        busy.append(_Worker(settings))
        busy[-1].give((blocks.popleft(), {}))
    while busy:
        ready = wait([worker.pipe for worker in busy], timeout=60)
        for worker in [w for w in busy if w.pipe in ready or time.monotonic() > w.deadline]:
            tally = None
            with suppress(EOFError, ConnectionError):
                tally = worker.pipe.recv() if worker.pipe in ready else None
            if tally is None:
                busy.remove(worker)
                task = worker.task_after_failure()
                busy.append(_Worker(settings))
                busy[-1].give(task)
                continue
            if blocks and time.monotonic() < deadline:
                worker.give((blocks.popleft(), {}))
            else:
                busy.remove(worker)
                worker.close()
            yield tally
