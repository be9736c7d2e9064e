"""A pool of slip surfaces, on which many cases of one geometry are solved without a search of their own."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from slopefibre._base.arrays import FloatArray, pick
from slopefibre._model.actions import is_cracked
from slopefibre._model.protocols import Pool, Searched
from slopefibre._model.scatter import TRACE_POINTS, Scatter
from slopefibre._model.slope import Slope
from slopefibre._slices.cutting.masses import elevation
from slopefibre._slices.cutting.surfaces import Polylines, Surfaces, joined
from slopefibre._slices.faults import NUMERICAL
from slopefibre._slices.search.artefacts import wedge_allowance
from slopefibre._slices.search.screening import Bank
from slopefibre._slices.search.search import directions
from slopefibre._slices.search.settings import Screening
from slopefibre._slices.search.trials import Known
from slopefibre._slices.section.section import Section
from slopefibre._slices.solver.solver import ROUTINE, SafetyFactors, Solver
from slopefibre._slices.solver.variation import Variation, why_cut_apart
from slopefibre._soil.soil import Soil

from .arrangements import Arrangement, arrangements, asides
from .assess import Assessment, assess
from .critical import searched, usable_methods
from .given import stand_in_method


def assess_sample(slope: Slope, scatter: Scatter, cross_check: bool) -> tuple[Assessment, Searched]:
    with np.errstate(all="ignore"):
        methods, arranged = usable_methods(slope.analysis)[:1], arrangements(slope, scatter)
        [found] = assess(slope, methods, None if cross_check else (), arranged)
        slide = found.lowest.slide if found.lowest else found.best.detail
        trace = tuple(_traces(slide.solver.section, slide.surface)[:, 0].tolist()) if slide else ()
        return found, Searched(
            found.best.factor, found.governing, found.least, trace, found.lowest.reason if found.lowest else None
        )


def _traces(section: Section, surfaces: Surfaces) -> FloatArray:
    x = surfaces.spaced(TRACE_POINTS - 1)
    return np.vstack(section.to_file(x, elevation(section, surfaces, x)))


class SurfacePool(Pool):
    def __init__(self, slope: Slope) -> None:
        self.slope, self.own, self.rivals = slope, list[Known](), list[Known]()
        self.rivals_count = self.polylines_count = False

    def add(self, slope: Slope, cross_check: bool, within: float, scatter: Scatter = ()) -> Searched:
        found, summary = assess_sample(slope, scatter, cross_check)
        if scatter and not self.polylines_count:  # what suits one sample's field is of no use in another's
            return summary
        lowest, own = found.lowest, [slide for best in found.tried.values() for slide in best.candidates]
        limit = within * found.best.candidates[0].factor if found.best.candidates else np.inf
        self.own += [Known.of(slide) for slide in own if not slide.factor > limit and not scatter]
        self.rivals += [Known.of(found.rival.slide, found.rival.uncracked)] if found.rival else []
        self.rivals_count |= lowest is not None
        self.polylines_count |= lowest is not None and isinstance(lowest.slide.surface, Polylines)
        return summary

    def solver(self, keys: Iterable[str], fixed: bool, pilots: Scatter = ()) -> "_PoolSolver | None":
        alike: dict[tuple, list[Known]] = {}
        for member in self.own + self.rivals * self.rivals_count:
            alike.setdefault((member.heading, member.uncracked, member.method, type(member.surface)), []).append(member)
        groups = [
            replace(
                group[0], surface=joined([m.surface for m in group]), least_lambda=min(m.least_lambda for m in group)
            )
            for group in alike.values()
        ]
        together = why_cut_apart(self.slope, keys) is None
        return _PoolSolver(self.slope, tuple(groups), fixed, together, self.rivals_count, pilots) if groups else None


@dataclass(frozen=True)
class _PoolSolver:
    """Surfaces in batches that one solver can take. If `fixed`, they are the only surfaces that may slide.

    `pilots` are some samples of the random fields, if there are any.
    """

    slope: Slope
    groups: tuple[Known, ...]
    fixed: bool
    together: bool
    with_asides: bool
    pilots: Scatter

    def __call__(self, slopes: list[Slope], scatter: Scatter, seed: int) -> FloatArray:
        with np.errstate(all="ignore"):
            if scatter:
                return self._in_fields(scatter, np.random.default_rng([self.slope.analysis.seed, seed]))
            return self._together(slopes) if self.together else np.array([self._alone(s) for s in slopes]).T

    def __getstate__(self) -> dict[str, object]:
        """What was compiled is compiled again wherever it is wanted."""
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    def _states(self, slope: Slope) -> list[Arrangement]:
        arranged = arrangements(slope)
        return [*arranged, *(asides(arranged) if self.with_asides else ())]

    @cached_property
    def _own_states(self) -> list[Arrangement]:
        return self._states(self.slope)

    def _pairs(self, states: list[Arrangement]) -> Iterator[tuple[Section, Known]]:
        for arranged, group in product(states, self.groups):
            yield arranged.sections(group.uncracked).heading(group.heading), group

    def _rows(self, solver: Solver, surfaces: Surfaces, outcome: SafetyFactors) -> FloatArray:
        """Each surface's F, and under it a simpler method's for those with no root."""
        counts = self.fixed or stand_in_method(solver.method, surfaces) == "bishop"
        unsolved = np.where(np.isin(outcome.fault, NUMERICAL) & counts, outcome.estimate, np.nan)
        given = self.slope.analysis.polyline
        return np.array([outcome.factor * (1.0 if given else wedge_allowance(solver, surfaces, outcome.lam)), unsolved])

    def _alone(self, slope: Slope) -> FloatArray:
        rows = []
        for section, group in self._pairs(self._states(slope)):
            solver = Solver(section, group.method)
            rows.append(self._rows(solver, group.surface, solver.evaluate(group.surface, ROUTINE, group.least_lambda)))
        return np.fmin.reduce(np.hstack(rows), axis=1)

    def _in_every_case(self, variation: Variation, group: Known, count: int) -> FloatArray:
        """`_rows` as (2, cases, surfaces)."""
        solver = Solver(variation.section, group.method, variation=variation)
        outcome = solver.in_every_case(group.surface, np.arange(count), ROUTINE, group.least_lambda)
        tiled = pick(group.surface, np.tile(np.arange(len(group.surface.x0)), count))
        return self._rows(solver, tiled, outcome).reshape(2, count, -1)

    def _together(self, slopes: list[Slope]) -> FloatArray:
        rows, soils = [], dict[str, tuple[Soil, ...]]()
        for section, group in self._pairs(self._own_states):
            variation = Variation.of_cases(section, slopes, soils.get(standard := section.slope.factors.standard))
            soils[standard] = variation.strengths.soils
            rows.append(self._in_every_case(variation, group, len(slopes)))
        return np.fmin.reduce(np.concatenate(rows, axis=2), axis=2)

    @cached_property
    def _banks(self) -> list[Bank]:
        method, banks = usable_methods(self.slope.analysis)[0], []
        cracks = (False, True)[: 1 + (self.with_asides and is_cracked(self.slope.tension_crack))]
        for arranged, uncracked in product(() if self.fixed else arrangements(self.slope), cracks):
            sections = arranged.sections(uncracked)
            crumbs = bool(arranged.slope.loads) and bool(searched(sections, method).findings)
            banks += [Bank(limits, method, self.pilots, crumbs) for limits in directions(sections).values()]
        return [bank for bank in banks if len(bank.trials.score)]

    def _in_fields(self, scatter: Scatter, random: np.random.Generator) -> FloatArray:
        count = len(scatter[0].values)
        found = np.full((2 + 2 * TRACE_POINTS, count), np.nan)

        def offer(samples: np.ndarray, factor: FloatArray, traces: FloatArray) -> None:
            lower = (factor < np.inf) & ~(found[0, samples] <= factor)
            found[0, samples[lower]], found[2:, samples[lower]] = factor[lower], traces[:, lower]

        for section, group in self._pairs(self._own_states):
            factor, unsolved = self._in_every_case(Variation.of_fields(section, scatter), group, count)
            best = np.nan_to_num(factor, nan=np.inf).argmin(axis=1)
            offer(np.arange(count), factor[np.arange(count), best], _traces(section, group.surface)[:, best])
            found[1] = np.fmin(found[1], np.fmin.reduce(unsolved, axis=1))
        estimates = [bank.estimates(scatter) for bank in self._banks]
        least = np.array([each.min(axis=1) for each in estimates]).reshape(-1, count)
        lowest = least.min(axis=0, initial=np.inf)
        for bank, each, own in zip(self._banks, estimates, least, strict=True):
            if (wanted := own <= lowest + (Screening.WITHIN - 1) * np.maximum(lowest, 1.0)).any():
                circles, factor, unsolved = bank.lowest(scatter, each, wanted, random)
                offer(np.flatnonzero(wanted), factor, _traces(bank.arcs.limits.section, circles))
                if stand_in_method(bank.method, circles) == "bishop":
                    found[1] = np.fmin(found[1], np.where(unsolved < np.inf, unsolved, np.nan))
        return found
