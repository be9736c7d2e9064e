"""Where a repair's independent parts are worked out. Each has its own seeds, so the answer is the same anywhere."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from slopefibre._base.parallel import in_processes, pickles
from slopefibre._studies.cluster import Cluster

Found = TypeVar("Found")


@dataclass(frozen=True)
class Workers:
    count: int = 1
    cluster: Cluster | None = None

    def each(self, job: Callable[[Any], Found], tasks: Sequence[Any]) -> list[Found]:
        if self.cluster:
            found = dict(self.cluster.run(job, tasks))
        elif self.count > 1 and len(tasks) > 1 and pickles(job):
            found = dict(in_processes(job, tasks, self.count))
        else:
            found = dict(enumerate(map(job, tasks)))
        return [found[index] for index in range(len(tasks))]
