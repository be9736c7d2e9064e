"""Work through many cases on several cores or on a cluster, keeping each finished one in a journal."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from slopefibre._base.parallel import WORKER_DIED, in_processes, pickles

from .journal import Journal
from .measure import Measured

if TYPE_CHECKING:
    from .cluster import Cluster

Job = Callable[[Sequence[int]], list[Measured]]
"""Takes case numbers and measures them. It must pickle if it is to run on several cores."""
Progress = Callable[[int, int], None]
_Results = Iterator[tuple[Sequence[int], list[Measured]]]
_WORTH_A_POOL = 0.6
"""Seconds of work left, below which starting other processes costs more than it saves."""
_BATCH, _CLUSTER_BATCH = 0.1, 0.5
"""Seconds of work in one batch."""


@dataclass(frozen=True)
class Runner:
    workers: int = 1
    journal: Journal | None = None
    progress: Progress | None = None
    cluster: "Cluster | None" = None

    def run(self, job: Job, cases: Sequence[int], stage: str) -> tuple[dict[int, Measured], int]:
        """Each case's measurement, and how many were taken from the journal's record of this stage of the study."""
        done = self._kept(cases, stage)
        return self._gathered(
            self._in_batches(job, [case for case in cases if case not in done]), done, len(cases), stage
        )

    def run_blocks(self, job: Job, blocks: Sequence[Sequence[int]], stage: str) -> tuple[dict[int, Measured], int]:
        """The same, for a job that must be given each block whole."""
        kept = self._kept((case for block in blocks for case in block), stage)
        done = {case: kept[case] for block in blocks if all(case in kept for case in block) for case in block}
        todo = [block for block in blocks if block[0] not in done]
        return self._gathered(self._in_blocks(job, todo), done, sum(map(len, blocks)), stage)

    def _kept(self, cases: Iterable[int], stage: str) -> dict[int, Measured]:
        kept = self.journal.kept.get(stage, {}) if self.journal else {}
        return {case: kept[case] for case in cases if case in kept}

    def _gathered(
        self, results: _Results, done: dict[int, Measured], total: int, stage: str
    ) -> tuple[dict[int, Measured], int]:
        resumed = len(done)
        for numbers, found in results:
            done.update(zip(numbers, found, strict=True))
            if self.journal and not any(case.reason is WORKER_DIED for case in found):
                self.journal.record(stage, numbers, found)
            if self.progress:
                self.progress(len(done), total)
        return done, resumed

    def _in_batches(self, job: Job, todo: list[int]) -> _Results:
        """Cases run here, in short batches, until it is clear how long a case takes and that others would help."""
        at, size = 0, 1
        while at < len(todo):
            numbers, start = todo[at : at + size], time.perf_counter()
            found = job(numbers)
            each = max((time.perf_counter() - start) / len(numbers), 1e-6)
            yield numbers, found
            at += len(numbers)
            size = max(1, min(8 * size, int((_CLUSTER_BATCH if self.cluster else _BATCH) / each)))
            if self.cluster or (len(todo) - at > 1 and self._worth_sharing(job, each * (len(todo) - at))):
                yield from self._elsewhere(job, [todo[i : i + size] for i in range(at, len(todo), size)])
                return

    def _in_blocks(self, job: Job, blocks: list[Sequence[int]]) -> _Results:
        each = 0.01
        for at, block in enumerate(blocks):
            if self.cluster or (blocks[at + 1 :] and self._worth_sharing(job, each * sum(map(len, blocks[at:])))):
                yield from self._elsewhere(job, blocks[at:])
                return
            start, found = time.perf_counter(), job(block)
            each = (time.perf_counter() - start) / len(block)
            yield block, found

    def _worth_sharing(self, job: Job, seconds: float) -> bool:
        return self.workers > 1 and seconds > _WORTH_A_POOL and pickles(job)

    def _elsewhere(self, job: Job, tasks: Sequence[Sequence[int]]) -> _Results:
        results = self.cluster.run(job, tasks, _lost) if self.cluster else in_processes(job, tasks, self.workers, _lost)
        return ((tasks[index], found) for index, found in results)


def _lost(numbers: Sequence[int]) -> list[Measured]:
    return [Measured(math.nan, math.nan, WORKER_DIED)] * len(numbers)
