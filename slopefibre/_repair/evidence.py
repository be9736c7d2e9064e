"""The slides that have defeated trial zones, and the searches that find more."""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from slopefibre._base.arrays import FloatArray, pick
from slopefibre._model.actions import is_cracked
from slopefibre._model.slope import Slope, soil_of
from slopefibre._slices.analysis.arrangements import Arrangement, arrangements, asides
from slopefibre._slices.analysis.critical import searched
from slopefibre._slices.analysis.detail import outline
from slopefibre._slices.cutting.surfaces import Surfaces, joined
from slopefibre._slices.methods.methods import WITH_MOMENT
from slopefibre._slices.search.artefacts import edge_slides, wedge_allowance
from slopefibre._slices.search.search import Found, polylines_from
from slopefibre._slices.search.settings import Descent
from slopefibre._slices.search.trials import Known
from slopefibre._slices.section.section import Section
from slopefibre._slices.solver.given import Sections
from slopefibre._slices.solver.solver import Solver
from slopefibre._water.state import WaterState

from .brief import Brief, Requirement, rigorous_method
from .response import Response, Treatment, respond
from .result import Restraint
from .zones import Dig, Site, corners

_NEAR, _SAMPLED, _LOWEST, _KEPT, _CHUNK = 1.12, 260, 30, 900, 400
"""Trials within the first multiple of what is required are sampled. So many are taken from a search, with its lowest;
so many are kept of each kind; and so many are solved at once."""
_HEMS_IN, _UNLIKE, _MOST_SHOWN = 1.025, 0.25, 5
"""Slides within this multiple of what is required are shown, if they differ by this share of their length."""
_NARROWLY, _DEFEATS, _REMEMBERED = 0.92, 3, 24
"""A response errs far from its trial, and would lead back to a zone that has failed. So the responses of so many of the
worst slides are kept from each of the last few trials that failed narrowly, and raised if a later one belies them."""
_WORTH_SEARCHING, _MOST_POLYLINE_SEARCHES = 1.15, 2
"""A track rests while its slides have this much to spare. Only so many of a requirement's get polylines at once."""


class Track(NamedTuple):
    """One way in which a requirement can fail: in one of its states, with the crack or without it, by one method."""

    requirement: int
    state: int
    uncracked: bool
    method: str


@dataclass(frozen=True, eq=False)
class _Slides:
    """Surfaces of one kind and direction. Those that a search ended on are `pinned`, and never dropped."""

    surfaces: Surfaces
    pinned: np.ndarray
    least_lambda: float
    before: FloatArray
    """The ratios with no zone, of as many of the first surfaces as have been solved so."""


def states_of(slope: Slope) -> list[Arrangement]:
    arranged = arrangements(slope)
    return [*arranged, *asides(arranged)]


def _for_circles(slope: Slope, seed: int) -> Slope:
    analysis = slope.analysis.model_copy(update={"search": "circular", "seed": slope.analysis.seed + seed})
    return slope.model_copy(update={"analysis": analysis})


def _factors(section: Section, track: Track, surfaces: Surfaces, least_lambda: float) -> FloatArray:
    solver = Solver(section, track.method)
    outcome = solver.evaluate(surfaces, least_lambda=least_lambda)
    return outcome.factor * wedge_allowance(solver, surfaces, outcome.lam)


class Evidence:
    """`response` is that of all the slides, about the last trial. `ratios` is each track's lowest there."""

    def __init__(self, brief: Brief) -> None:
        self.brief, self.trials = brief, 0
        self.slides: dict[tuple[Track, int, type], _Slides] = {}
        self.ratios: dict[Track, float] = {}
        self.searched: set[Track] = set()
        for number, requirement in enumerate(brief.requirements):
            slope = requirement.of(brief.slope)
            for state in range(len(arrangements(slope))):
                for uncracked in (False, True)[: 1 + is_cracked(slope.tension_crack)]:
                    self.searched.add(Track(number, state, uncracked, rigorous_method(slope)))
        self.response: Response
        self._own: Response
        self._defeats: tuple[Response, ...] = ()

    def copy(self) -> "Evidence":
        other = copy(self)
        other.slides, other.ratios, other.searched = dict(self.slides), dict(self.ratios), set(self.searched)
        return other

    def forget_defeats(self) -> None:
        self.response, self._defeats = self._own, ()

    def add(self, track: Track, slide: Known) -> None:
        self._store(track, slide.heading, slide.surface, True, slide.least_lambda)

    def _store(self, track: Track, heading: int, surfaces: Surfaces, pinned: bool, least_lambda: float) -> None:
        key, marks = (track, heading, type(surfaces)), np.full(len(surfaces.x0), pinned)
        if old := self.slides.get(key):
            surfaces, marks = joined([old.surfaces, surfaces]), np.append(old.pinned, marks)
            least_lambda = min(least_lambda, old.least_lambda)
        self.slides[key] = _Slides(surfaces, marks, least_lambda, old.before if old else np.zeros(0))

    def search(self, slope: Slope, polylines: bool) -> dict[int, list[Arrangement]]:
        """Look for slides in each track that may fail. Returns each requirement's states."""
        self.trials += 1
        random, states = np.random.default_rng(self.trials), {}
        for number, requirement in enumerate(self.brief.requirements):
            states[number] = states_of(_for_circles(requirement.of(slope), self.trials))
            own = [track for track in sorted(self.searched) if track.requirement == number]
            circles = {}
            for track in (
                t for t in own if self.ratios.get(t, 0.0) < _WORTH_SEARCHING and t.state < len(states[number])
            ):
                best = searched(states[number][track.state].sections(track.uncracked), track.method)
                if best.found and best.found.minima:
                    self._take(track, best.found, random)
                    lowest = best.found.minima[0].factor / requirement.factor
                    circles[track] = min(lowest, self.ratios.get(track, lowest)), best.found
            hopeful = sorted((t for t in circles if t.method in WITH_MOMENT), key=lambda track: circles[track][0])
            for track in hopeful[: _MOST_POLYLINE_SEARCHES * polylines]:
                self._take(track, polylines_from(circles[track][1], track.method, self.trials), random)
        return states

    def _take(self, track: Track, found: Found, random: np.random.Generator) -> None:
        """The minima, and a sample of the trials: they lie all round those, as the next zone's slides will."""
        for slide in found.minima:
            self.add(track, Known.of(slide))
        limit = _NEAR * max(self.brief.requirements[track.requirement].factor, found.trials.lowest)
        for heading in found.limits_by_heading:
            batches = [batch for batch in found.trials.batches if batch[0].section.heading == heading]
            if not (near := [(pick(s, factor < limit), factor[factor < limit]) for _, s, factor in batches]):
                continue
            surfaces, factor = joined([each for each, _ in near]), np.concatenate([each for _, each in near])
            order = np.argsort(factor)
            ranks = (random.random(_SAMPLED) ** 0.7 * len(order)).astype(np.intp) if len(order) else order
            surfaces = pick(surfaces, np.unique([*order[: 10 * _LOWEST : 10], *order[ranks]]).astype(np.intp))
            if len(surfaces.x0):
                bound = min((slide.least_lambda for slide in found.minima), default=-Descent.CUSHION)
                self._store(track, heading, pick(surfaces, ~edge_slides(batches[0][0].section, surfaces)), False, bound)

    def _solved(
        self, states: dict[int, list[Arrangement]]
    ) -> Iterator[tuple[Requirement, Section, Surfaces, FloatArray]]:
        for (track, heading, _), slides in self.slides.items():
            if track.state < len(states[track.requirement]):
                section = states[track.requirement][track.state].sections(track.uncracked).heading(heading)
                factor = _factors(section, track, slides.surfaces, slides.least_lambda)
                yield self.brief.requirements[track.requirement], section, slides.surfaces, factor

    def failing(self, states: dict[int, list[Arrangement]]) -> Iterator[tuple[int, FloatArray]]:
        """The heading, and the rows x and y, of the stored slides that fail in these states."""
        for requirement, section, surfaces, factor in self._solved(states):
            if len((failed := pick(surfaces, factor < requirement.factor)).x0):
                x = failed.spaced(12)
                yield section.heading, np.reshape(section.to_file(x, failed.y(x)), (2, -1))

    def closest(self, slope: Slope) -> list[Restraint]:
        """Unlike slides that a repaired slope only just holds, if it does. The nearest to failing comes first."""
        states, found = {n: states_of(each.of(slope)) for n, each in enumerate(self.brief.requirements)}, []
        for requirement, section, surfaces, factor in self._solved(states):
            marks = np.array([surfaces.x0, surfaces.x1, *(2 * surfaces.y(surfaces.spaced(4))[1:-1])])
            found += [
                (factor[i] / requirement.factor, marks[:, i], requirement, section, surfaces, i)
                for i in np.flatnonzero(factor < _HEMS_IN * requirement.factor)
            ]
        kept, chosen = list[Restraint](), list[tuple[int, FloatArray]]()
        for ratio, own, requirement, section, surfaces, index in sorted(found, key=lambda each: each[0]):
            others = (other for heading, other in chosen if heading == section.heading)
            if len(kept) < _MOST_SHOWN and all(np.abs(own - o).sum() > _UNLIKE * (own[1] - own[0]) for o in others):
                surface = outline(section, pick(surfaces, np.array([index])))
                kept.append(Restraint(requirement.name, float(ratio * requirement.factor), requirement.factor, surface))
                chosen.append((section.heading, own))
        return kept

    def attempt(self, site: Site, digs: tuple[Dig, ...], dose: float, polylines: bool) -> float:
        """Search a trial zone, and take every slide's response about it. Returns its least F over what is required."""
        slope = self.brief.treated([corners(polygon) for polygon in site.polygons(digs)], dose)
        return self.linearise(site, digs, dose, self.search(slope, polylines))

    def linearise(self, site: Site, digs: tuple[Dig, ...], dose: float, states: dict[int, list[Arrangement]]) -> float:
        brief, bottom, parts = self.brief, site.survey(digs)[0], []
        reference = max(dose, brief.doses[1] / 10) if brief.doses[1] else 1.0
        dosed, self.ratios = brief.dosed(reference), {}
        untreated = {
            n: Sections(_shape_only(r.of(brief.slope)), WaterState()) for n, r in enumerate(brief.requirements)
        }
        self._solve_untreated()
        for key, slides in self.slides.items():
            (track, heading, _), requirement = key, brief.requirements[key[0].requirement]
            if track.state >= len(states[track.requirement]):
                continue
            section: Section = states[track.requirement][track.state].sections(track.uncracked).heading(heading)
            soil = replace(soil_of(requirement.of(dosed), brief.material), factors=section.slope.factors)
            trial = Treatment(bottom, dose if brief.dose_key else 1.0, soil, reference)
            solver, native, ratios = Solver(section, track.method), untreated[track.requirement].heading(heading), []
            for at in range(0, len(slides.pinned), _CHUNK):
                some = pick(slides.surfaces, slice(at, at + _CHUNK))
                before = slides.before[at : at + _CHUNK]
                ratio, response = respond(
                    site, solver, native, some, slides.least_lambda, trial, requirement.factor, before
                )
                ratios.append(ratio)
                parts.append(response)
            if ratios:
                self._thin(key, ratio := np.concatenate(ratios))
                self.ratios[track] = min(self.ratios.get(track, np.inf), float(ratio.min()))
        own = self._own = Response.joined(parts)
        here = (bottom - site.top, dose if brief.dose_key else 1.0)
        ratio = own.ratios(*here)
        self._defeats = tuple(
            replace(each, base=each.base + np.maximum(ratio.min() - each.ratios(*here), 0)) for each in self._defeats
        )
        self.response = Response.joined([own, *self._defeats])
        if digs and _NARROWLY < ratio.min() < 1:
            worst = np.argsort(ratio)[: min(np.count_nonzero(ratio < 1), _REMEMBERED)]
            self._defeats = (*self._defeats[1 - _DEFEATS :], own.of(worst))
        return min(self.ratios.values())

    def _solve_untreated(self) -> None:
        states = cache(lambda number: states_of(_for_circles(self.brief.requirements[number].of(self.brief.slope), 0)))
        for (track, heading, kind), slides in self.slides.items():
            new = pick(slides.surfaces, slice(len(slides.before), None))
            factor = np.full(len(new.x0), np.nan)
            if len(factor) and track.state < len(own := states(track.requirement)):
                factor = _factors(
                    own[track.state].sections(track.uncracked).heading(heading), track, new, slides.least_lambda
                )
            ratio = np.where(np.isfinite(factor), factor / self.brief.requirements[track.requirement].factor, np.nan)
            self.slides[track, heading, kind] = replace(slides, before=np.append(slides.before, ratio))

    def _thin(self, key: tuple[Track, int, type], ratio: FloatArray) -> None:
        """Keep the pinned, the lowest, and an even share of the rest for zones that are unlike this one."""
        slides, order = self.slides[key], np.argsort(ratio, kind="stable")
        kept = _KEPT if ratio.min() < _WORTH_SEARCHING else _KEPT // 6
        first, rest = order[: 2 * kept // 3], order[2 * kept // 3 :]
        chosen = slides.pinned.copy()
        chosen[first] = chosen[rest[:: 3 * len(rest) // kept + 1]] = True
        self.slides[key] = _Slides(
            pick(slides.surfaces, chosen), slides.pinned[chosen], slides.least_lambda, slides.before[chosen]
        )


def _shape_only(slope: Slope) -> Slope:
    """For asking which material lies where."""
    return slope.model_copy(update={"drawdown": None, "seepage": None, "reinforcement": (), "piles": ()})
