"""Work through many cases on several cores, keeping each finished one in a journal."""

import contextlib
import json
import os
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path

from .._base.parallel import in_processes, pickles
from .subject import Measured

Job = Callable[[Sequence[int]], list[Measured]]
"""Takes case numbers and measures them. It must pickle if it is to run on several cores."""
Progress = Callable[[int, int], None]
_WORTH_A_POOL = 0.6
"""Seconds of work left, below which starting other processes costs more than it saves."""


@dataclass(frozen=True)
class Runner:
    """`journal` is a file that outlives an interruption, and is deleted when every case is done."""

    workers: int = 1
    journal: Path | None = None
    progress: Progress | None = None

    def run(self, job: Job, cases: Sequence[int], fingerprint: str = "") -> tuple[dict[int, Measured], int]:
        """Each case's measurement, and how many were taken from the journal. One of another study is not believed."""
        done = self._recall(fingerprint)
        resumed, todo = len(done), [case for case in cases if case not in done]
        with self._recorder(fingerprint, done) as record:
            for numbers, found in self._results(job, todo):
                done.update(zip(numbers, found, strict=True))
                record(numbers, found)
                if self.progress:
                    self.progress(len(done), len(cases))
        if self.journal and fingerprint:
            with contextlib.suppress(OSError):
                self.journal.unlink()
        return done, resumed

    def _recall(self, fingerprint: str) -> dict[int, Measured]:
        done: dict[int, Measured] = {}
        if self.journal and fingerprint:
            with contextlib.suppress(OSError, ValueError, TypeError), self.journal.open(encoding="utf-8") as lines:
                for line in lines if next(lines, "").strip() == _heading(fingerprint) else ():
                    number, value, reason, warnings, capacity = json.loads(line)  # a line cut short ends the reading
                    done[number] = Measured(value, reason, tuple(warnings), capacity)
        return done

    @contextlib.contextmanager
    def _recorder(self, fingerprint: str, done: dict[int, Measured]) -> Iterator[Callable[..., None]]:
        if not (self.journal and fingerprint):
            yield lambda *_: None
            return
        fresh = self.journal.with_name(f"{self.journal.name}.{os.getpid()}")
        fresh.write_text(f"{_heading(fingerprint)}\n{_lines(list(done), list(done.values()))}", encoding="utf-8")
        fresh.replace(self.journal)
        with self.journal.open("a", encoding="utf-8") as file:
            yield lambda numbers, found: print(_lines(numbers, found), end="", file=file, flush=True)

    def _results(self, job: Job, todo: list[int]) -> Iterator[tuple[Sequence[int], list[Measured]]]:
        """Cases run here, in batches of about a tenth of a second, until it is clear that a pool would pay."""
        at, size = 0, 1
        while at < len(todo):
            numbers, start = todo[at : at + size], time.perf_counter()
            found = job(numbers)
            each = (time.perf_counter() - start) / len(numbers)
            yield numbers, found
            at, size = at + len(numbers), max(1, min(8 * size, int(0.1 / max(each, 1e-6))))
            if self.workers > 1 and len(todo) - at > 1 and each * (len(todo) - at) > _WORTH_A_POOL and pickles(job):
                batches = [todo[i : i + size] for i in range(at, len(todo), size)]
                yield from ((batches[index], found) for index, found in in_processes(job, batches, self.workers))
                return


JOURNAL_MARK = "slopefibre study journal"


def _heading(fingerprint: str) -> str:
    return f"{JOURNAL_MARK} {fingerprint}"


def _lines(numbers: Sequence[int], found: list[Measured]) -> str:
    return "".join(json.dumps([number, *astuple(case)]) + "\n" for number, case in zip(numbers, found, strict=True))
