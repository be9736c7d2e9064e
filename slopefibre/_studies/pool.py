"""Let every sample choose its critical surface from a pool, and check the pool against full searches."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from slopefibre._base.arrays import FloatArray
from slopefibre._base.errors import InputError, NoSolutionError
from slopefibre._base.findings import Finding, serious, warning
from slopefibre._base.lowest import LOWER
from slopefibre._model.protocols import Pool, PoolSolver, Searched, Searching
from slopefibre._model.scatter import Grid, Scatter, Scattered

from .cases import Cases, Measurements, no_polylines, polylines_found
from .fields import means_along
from .measure import Measured
from .runner import Runner

AGREEMENT, FIELD_AGREEMENT = 0.005, 0.015
"""The greatest excess over full searches that passes without a word."""
_CROSS_CHECKED = {False: (4, 1), True: (10, 4)}
"""How many of the samples that start the pool, and of those that check it, get a search for polylines: while none has
been found to govern, and once one has."""
_FIELD_BLOCK, _FIELD_CROSS_CHECKS, _PILOTS = 200, 6, 100
_STOOD_IN = warning("stand-in", "The method has no root on the most critical circle, and Bishop's F stands in.")
_UNKNOWN = Searched(math.nan, math.nan, math.nan, ())


def _scatter(cases: Cases, numbers: Sequence[int]) -> Scatter:
    """The samples' fields, and after them each other key as a field of one cell."""
    assert cases.fields is not None
    columns = {key: [values[cases.picks[key][case]] for case in numbers] for key, values in cases.choices.items()}
    return *cases.fields.scatter(numbers), *(Scattered(key, Grid(), np.array([v]).T) for key, v in columns.items())


@dataclass(frozen=True)
class _OnPool:
    """The job that measures cases on a pool. One that the pool cannot speak for is analysed in full."""

    cases: Cases
    solver: PoolSolver
    fixed: bool

    def __call__(self, numbers: Sequence[int]) -> list[Measured]:
        cases = self.cases
        try:
            scatter = _scatter(cases, numbers) if cases.fields else ()
            slopes = [] if scatter else [cases.slope.replace(cases.values(case)) for case in numbers]
            found = self.solver(slopes, scatter, numbers[0])
        except (InputError, NoSolutionError):
            return cases(numbers)
        means = means_along(scatter[: len(scatter) - len(cases.choices)], found[2:]) if scatter else [[]] * len(numbers)
        return [self._measured(*each) for each in zip(numbers, found.T.tolist(), means, strict=True)]

    def _measured(self, case: int, row: list[float], means: list[float]) -> Measured:
        factor, unsolved, *trace = row
        if math.isnan(factor) or (self.fixed and unsolved < factor):
            return self.cases([case])[0]
        if unsolved < LOWER * factor:
            return Measured(unsolved, factor, findings=(_STOOD_IN,), trace=trace, means=means)
        return Measured(factor, factor, trace=trace or (), means=means or ())


class Pooled:
    """A study's pool. It starts from full searches on the file's own values and on samples spread over the inputs.

    `error` is the most by which it overstated F on the samples that were last searched as a check.
    """

    def __init__(self, cases: Cases, search: Searching, pool: Pool, runner: Runner, fixed: bool) -> None:
        self.search, self.pool, self.runner, self.fixed = search, pool, runner, fixed
        self.cross_checked, self.in_fields = 0, cases.fields is not None
        self.error: float | None = None
        self.excesses: list[float] = []
        self.below_circles: list[float] = []
        self.solver: PoolSolver | None = None
        self.pilots = _scatter(cases, range(min(_PILOTS, len(cases)))) if cases.fields and not fixed else ()
        self._add(cases, None, True, 1.0 if fixed and not search.given else math.inf)
        count = 0 if fixed else 8 * pool.polylines_count if cases.fields else 16 + 4 * min(len(cases.choices), 8)
        self.starters = cases.spread_out(count)
        for number, case in enumerate(self.starters):
            self._add(cases, case, number < _CROSS_CHECKED[pool.polylines_count][0], 1.3)

    def _add(self, cases: Cases, case: int | None, cross_check: bool, within: float) -> Searched:
        """Pool the slides of a case, or of the file's own values."""
        cross_check = cross_check or not self.search.cross_checks
        scatter = cases.fields.scatter([case]) if cases.fields and case is not None else ()
        try:
            slope = cases.slope.replace({} if case is None else cases.values(case))
            found = self.pool.add(slope, cross_check, within, scatter)
        except (InputError, NoSolutionError):
            return _UNKNOWN
        self.cross_checked += cross_check
        if not scatter or self.pool.polylines_count:
            self.solver = None
        return found

    def values(self, cases: Cases, stage: str | None) -> Measurements:
        """On the pool as it stands. Without the name of a `stage`, nothing is kept in the journal or shown."""
        runner = self.runner if stage else replace(self.runner, journal=None, progress=None)
        self.solver = self.solver or self.pool.solver(cases.choices, self.fixed, self.pilots)
        if self.solver is None:
            return Measurements.of(*runner.run(cases, range(len(cases)), stage or ""))
        job = _OnPool(cases if self.pool.polylines_count else replace(cases, slides=()), self.solver, self.fixed)
        if not cases.fields:
            return Measurements.of(*runner.run(job, range(len(cases)), stage or ""))
        blocks = [range(at, min(at + _FIELD_BLOCK, len(cases))) for at in range(0, len(cases), _FIELD_BLOCK)]
        return Measurements.of(*runner.run_blocks(job, blocks, stage or ""))

    def agrees(self, cases: Cases, values: FloatArray, chosen: Sequence[int]) -> bool:
        """Search these cases in full. Surfaces that beat the pool join it."""
        excesses, polylines = [], self.pool.polylines_count
        for number, case in enumerate(chosen):
            if self.in_fields:
                cross_check = polylines or (number % 2 == 0 and len(self.below_circles) < _FIELD_CROSS_CHECKS)
            else:
                cross_check = number % 4 == 0 and number < 4 * _CROSS_CHECKED[self.pool.polylines_count][1]
            excesses.append((values[case], found := self._add(cases, case, cross_check, 1.0)))
            if self.in_fields and cross_check and not polylines and 0 < found.factor < math.inf:
                self.below_circles.append(1 - found.least / found.factor)
        with np.errstate(all="ignore"):
            ratios = np.array([value / max(self._verdict(found), 1e-9) - 1 for value, found in excesses])
        self.excesses = ratios[np.isfinite(ratios)].tolist()
        self.error = max([0.0, *self.excesses])
        return self.in_fields or self.error <= AGREEMENT

    def _verdict(self, found: Searched) -> float:
        return found.least if self.pool.rivals_count else found.factor if self.in_fields else found.governing

    def checked(self, cases: Cases) -> Measurements:
        """Checked on the lowest samples, those nearest failure and some at random, and run again if need be."""
        resumed, searched = 0, set(self.starters)
        for attempt in range(3):
            found = self.values(cases, f"pool {attempt}")
            values, resumed = found.values, max(resumed, found.resumed)
            if self.fixed or not self.solver:
                break
            order = [*np.argsort(values)[: 4 * attempt + 4], *np.argsort(np.abs(values - 1))[: 4 * attempt + 4]]
            chosen = dict.fromkeys([*map(int, order), *range(len(cases))[::-1][8 * attempt :][:8]])
            if self.agrees(cases, values, [case for case in chosen if case not in searched]):
                break
            searched |= set(chosen)
        told = {n: case for n, case in found.details.items() if case.reason or case.findings or cases.fields}
        return replace(found, details=told, resumed=resumed)

    def findings(self) -> Iterator[Finding]:
        pool, count, below = self.pool, self.cross_checked, float(np.mean(self.below_circles or [0.0]))
        if self.below_circles and self.search.cross_checks:
            words = (
                "Polylines were searched for in only {checked} samples. They were {share:.1%} below the circles on "
                "average, and {most:.1%} at most. They are not counted, so the probability is understated: set {key} = "
                '"search" to count them.'
            )
            told = serious if (most := max(self.below_circles)) > 1 - LOWER else warning
            yield told(
                "cross-check", words, checked=len(self.below_circles), share=below, most=most, key="study.surface"
            )
        elif self.search.cross_checks:
            yield polylines_found(count, "tried on them") if pool.polylines_count else no_polylines(count)
        if pool.rivals_count and not pool.polylines_count:
            words = (
                "In some samples a slide that the method or the crack leaves out is lower. Such slides were counted."
            )
            yield serious("cross-check", words)
        error, mean = self.error or 0.0, float(np.mean(self.excesses or [0.0]))
        if error > (FIELD_AGREEMENT if self.in_fields else AGREEMENT):
            words = (
                'The pool of surfaces overstated F by up to {error:.1%} in the samples checked. Set {key} = "search".'
            )
            told = serious if (mean if self.in_fields else error) > 1 - LOWER else warning
            yield told("pool-error", words, error=error, key="study.surface")
