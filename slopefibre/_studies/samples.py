"""How a reliability study finds its samples' F: on a pool, on one surface, or by a search for each."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from slopefibre._base.arrays import FloatArray
from slopefibre._base.errors import refuse
from slopefibre._base.findings import Finding, led_by, note, serious
from slopefibre._model.keys import takes_arrays

from .cases import Cases, Measurements, measure_all
from .measure import measured, solve
from .pool import Pooled
from .runner import Runner
from .variables import Variables

_WORTH_A_POOL, _MANY = 60, 500
"""Fewer samples than the first are each searched. With more than the second, a slow way is pointed out."""


class Sampler:
    """`surface` is "pool", "fixed" or "search" on a slope, and None otherwise."""

    def __init__(self, variables: Variables, runner: Runner) -> None:
        self.variables, self.runner, self.cases = variables, runner, variables.first()
        self.search = search = variables.kind.search(variables.slope)
        pool = search.pool() if search and search.steady(variables.medians) else None
        self.surface = self._surface(pool is not None) if search else None
        self.pooled = None
        if search and pool and self.surface != "search":
            self.pooled = Pooled(self.cases, search, pool, runner, self.surface == "fixed")
        self.every_rival = False

    def _surface(self, steady: bool) -> str:
        """A pool or a fixed surface holds only while the geometry stays put, and a pool pays only for many samples."""
        study, search = self.variables.study, self.search
        assert search is not None
        if study.surface == "fixed" and (why := self._unpooled() if steady else "the geometry varies"):
            raise refuse(
                "study.surface", f'cannot be "fixed", because {why}. Use "search", or give the surface in [analysis].'
            )
        if not steady or self._unpooled():
            return "search"
        if search.given or study.surface == "fixed":
            return "fixed"
        return study.surface if study.samples > _WORTH_A_POOL else "search"

    def _unpooled(self) -> str | None:
        """Why random fields cannot be solved on a pool, if they cannot."""
        variables, search = self.variables, self.search
        if not (variables.fields and search):
            return None
        if not (search.circular or search.given or variables.study.surface == "fixed"):
            return "the search is noncircular"
        odd = (key for key in variables.single if not takes_arrays(variables.slope, key) or search.why_apart([key]))
        return next((f"{key} cannot share a batch with a random field" for key in odd), None)

    def first(self) -> Measurements:
        """The study's own samples."""
        if self.pooled:
            return self.pooled.checked(self.cases)
        found = measure_all(self.cases, self.runner)
        self.every_rival = bool(self.surface) and any(case.lowest_reason for case in found.details.values())
        return self._with_rivals(found)

    def more(self, cases: Cases) -> Measurements:
        if self.pooled:
            return self.pooled.values(cases, None)
        return self._with_rivals(measure_all(cases, replace(self.runner, journal=None, progress=None), fewest=1))

    def _with_rivals(self, found: Measurements) -> Measurements:
        """As in a pool, once a slide of another kind has governed, all such count."""
        if not self.every_rival:
            return found
        return replace(found, values=np.array([found.details[case].least for case in range(len(found.values))]))

    def agrees(self, cases: Cases, values: FloatArray) -> bool:
        """Whether the pool holds for the samples nearest failure, among some that it was not made for."""
        if not self.pooled or self.pooled.fixed:
            return True
        distinct = np.unique(np.abs(values - 1), return_index=True)[1]
        return self.pooled.agrees(cases, values, distinct[:8].tolist())

    def findings(self) -> Iterator[Finding]:
        variables, search = self.variables, self.search
        if search and (self.pooled or variables.fields):
            for each in measured(solve(variables.slope.replace(variables.medians), variables.kind, ())).findings:
                yield led_by(each, "At the median values: ") if each.kind == "lower-factor" else each
        if search and self.surface == "fixed" and not search.given:
            words = "Every sample was held to one surface, which understates the probability of failure."
            yield serious("fixed-surface", words, key="study.surface")
        if self.pooled:
            yield from self.pooled.findings()
        if search and variables.study.samples > _MANY and variables.study.surface != "search":
            why = search.why_apart(variables.single) if self.pooled else self._unpooled() or "the geometry varies"
            way = "cut into slices" if self.pooled else "searched" if not search.given else "solved"
            words = "Each sample was {way} on its own, which is several times slower, because {why}."
            yield from [note("slow-study", words, way=way, why=why)] * bool(why)
