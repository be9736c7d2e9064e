"""Cases in fixed blocks, within which a search shares its work. No case's F then depends on who runs which block."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from slopefibre._base.errors import InputError, NoSolutionError
from slopefibre._base.points import is_number
from slopefibre._model.keys import split
from slopefibre._model.slope import Slope

from .measure import Measured, measured
from .runner import Runner

if TYPE_CHECKING:
    from .cases import Cases

_LEAST_BATCH, _MOST_BATCH, _IN_TURN = 4, 50, 10
"""The sizes of a block that is solved as one batch, and of one whose cases go in turn after a full search."""


def run_cases(cases: "Cases", numbers: Sequence[int], runner: Runner, stage: str) -> tuple[dict[int, Measured], int]:
    """As `Runner.run`. Cases that need only circles share their search; any other has a whole analysis of its own."""
    search, tables = cases.kind.search(cases.slope), {split(key)[0] for key in cases.choices}
    alone = "analysis" in tables or len(numbers) < _LEAST_BATCH
    if alone or not (search and search.circular) or (cases.slides is None and search.cross_checks):
        return runner.run(cases, numbers, stage)
    shared = [
        key for key, values in cases.choices.items() if all(map(is_number, values)) and not search.why_apart([key])
    ]
    order = np.array(numbers)
    geometry = np.array([0 * order, *(cases.picks[key][order] for key in cases.choices if key not in shared)])
    group = np.unique(geometry, axis=1, return_inverse=True)[1].ravel()
    groups = np.split(order[np.argsort(group, kind="stable")], np.cumsum(np.bincount(group))[:-1])
    batch = len(order) >= _LEAST_BATCH * len(groups)
    groups, most = (groups, _MOST_BATCH) if batch else ([order], _IN_TURN)
    blocks = [block.tolist() for each in groups for block in np.array_split(each, -(-len(each) // most))]
    return runner.run_blocks(_Shared(cases, batch), blocks, stage)


@dataclass(frozen=True)
class _Shared:
    cases: "Cases"
    batch: bool

    def __call__(self, block: Sequence[int]) -> list[Measured]:
        slopes, found = dict[int, Slope](), dict[int, Measured]()
        for case in block:
            try:
                slopes[case] = self.cases.slope.replace(self.cases.values(case))
            except InputError as error:
                found[case] = Measured.failed(error)
        search = self.cases.kind.search(self.cases.slope)
        assert search is not None
        results = search.solve_like(list(slopes.values()), self.batch, self.cases.slides or ()) if slopes else ()
        for case, result in zip(slopes, results, strict=True):
            try:
                found[case] = measured(result())
            except (InputError, NoSolutionError) as error:
                found[case] = Measured.failed(error)
        return [found[case] for case in block]
