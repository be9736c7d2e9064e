"""Which F governs a slope: over its arrangements, and over the slides that the method asked for leaves out."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain

import numpy as np

from slopefibre._base.errors import InputError, refuse
from slopefibre._base.findings import Finding, warning
from slopefibre._base.lowest import LOWER, MATTERS
from slopefibre._model.actions import TensionCrack, holds_water, is_cracked
from slopefibre._model.analysis import NEED_CIRCLE, has_given_surface
from slopefibre._model.slope import Slope
from slopefibre._slices.methods.methods import WITH_MOMENT
from slopefibre._slices.search.search import Found, cross_check
from slopefibre._slices.search.trials import Known
from slopefibre._slices.solver.given import Sections
from slopefibre._slices.solver.solver import Solver

from .arrangements import Arrangement, arrangements, asides
from .cautions import two_wedges
from .critical import Critical, searched, unsuited
from .detail import outline
from .given import given
from .other_states import in_other_states
from .result import Instant
from .rivals import POLYLINE, Rival, as_rivals, by_janbu, on_known, passed_over

_KEPT, _WELL_BELOW = 3, 0.9
_MOST_TIMES, _NEARLY = 3, 1.1
_CRACK_SHARES = (0.25, 0.5, 0.75, 0.9, 0.995)


@dataclass(eq=False)
class Assessment:
    """One method on every arrangement, with the crack (`tried`) and without it, and the rivals to its F."""

    method: str
    tried: dict[Arrangement, Critical]
    uncracked: dict[Arrangement, Critical]
    rivals: list[Rival] = field(default_factory=list)
    known: list[Known] = field(default_factory=list)
    seconds: float = 0.0

    def rank(self, arrangement: Arrangement) -> float:
        """Its F, or a stand-in's if it has none. With neither, it is ranked below all others."""
        factor = self.tried[arrangement].factor
        if not math.isnan(factor):
            return factor
        return min((rival.factor for rival in self.rivals if rival.arrangement is arrangement), default=-math.inf)

    @cached_property
    def arrangement(self) -> Arrangement:
        return min(self.tried, key=self.rank)

    @property
    def best(self) -> Critical:
        return self.tried[self.arrangement]

    @cached_property
    def allowance(self) -> float:
        """Above 1 if the search's own critical surface is a pair of wedges."""
        return self.best.detail.allowance if self.best.detail and self.best.found else 1.0

    @cached_property
    def believed(self) -> float:
        """The F that was asked for, unless that is that of a pair of wedges, which is too low."""
        if self.allowance == 1:
            return self.best.factor
        searches = [best.found for best in self.tried.values() if best.found]
        slides = [slide for found in searches for slide in chain(found.minima, *found.circles.values())]
        others = [rival.factor for rival in self.rivals if rival.reason == POLYLINE]
        return float(np.nanmin([self.best.factor * self.allowance, *others, *(slide.allowed()[0] for slide in slides)]))

    @cached_property
    def rival(self) -> Rival | None:
        """The lowest of the rivals, however little below F it is."""
        factor = math.inf if math.isnan(self.believed) else self.believed
        lower = (rival for rival in self.rivals if rival.factor < factor and rival.counts_against(factor))
        return min(lower, key=lambda rival: rival.factor, default=None)

    @property
    def lowest(self) -> Rival | None:
        return self.rival if self.rival and not self.rival.factor >= LOWER * self.believed else None

    @property
    def governing(self) -> float:
        """What a verdict goes by. It is infinite if nothing drives a slide, and NaN if an arrangement is unknown."""
        if self.rank(self.arrangement) == -math.inf:
            return math.nan
        return self.lowest.factor if self.lowest else self.believed

    @property
    def least(self) -> float:
        """The lowest believable F that was seen."""
        return min(self.governing, self.rival.factor) if self.rival else self.governing

    def combination(self) -> str | None:
        """The governing arrangement's name."""
        return _named(self.arrangement, {each: self.rank(each) for each in self.tried})

    def name_of(self, rival: Rival) -> str | None:
        """The name of the arrangement in which a rival is lowest."""
        alike = sorted((r for r in self.rivals if r.reason == rival.reason), key=lambda r: -r.factor)
        return _named(rival.arrangement, {each.arrangement: each.factor for each in (*alike, rival)})

    def history(self) -> Iterator[Instant]:
        """At each reported time, its governing arrangement's F and any believable one that is well below it."""
        for moment in dict.fromkeys(each.water.time for each in self.tried if each.water.time is not None):
            best = self.tried[min((each for each in self.tried if each.water.time == moment), key=self.rank)]
            factor = math.inf if math.isnan(best.factor) else best.factor
            rivals = (r for r in self.rivals if r.arrangement.water.time == moment and r.counts_against(factor))
            lowest = min((rival.factor for rival in rivals if rival.factor < LOWER * factor), default=None)
            surface = outline(best.detail.section, best.detail.surface) if best.detail else None
            yield Instant(moment, best.factor if best.detail else None, surface, lowest)

    def slides(self) -> Iterator[Known]:
        """The slides that govern, or would with a small change: each arrangement's minima, and the lowest rival."""
        yield from (Known.of(slide) for best in self.tried.values() for slide in best.candidates[:3])
        if self.lowest:
            yield Known.of(self.lowest.slide, self.lowest.uncracked)

    def findings(self) -> Iterator[Finding]:
        if self.lowest:
            yield self.lowest.told(governs=True)
        doubts = [r for r in self.rivals if r.fault and not r.uncracked and r.factor < self.believed]
        if doubts and (worst := min(doubts, key=lambda rival: rival.factor)) is not self.lowest:
            yield worst.told(governs=False)
        for arrangement, found in self.tried.items():
            if math.isnan(found.factor) and arrangement is not self.arrangement and self.best.detail:
                words = "{name}, the method has no root. A stand-in gives F = {factor:.3f}, so that does not govern."
                name = f"In the arrangement {arrangement.name()}" if arrangement.name() else "With all loads"
                name = f"{name} {arrangement.when()}".strip()
                yield warning("stand-in", words, name=name, factor=self.rank(arrangement))
        if self.best.detail and self.allowance > 1.005:
            yield two_wedges(self.best.detail, self.governing)


def _named(own: Arrangement, factors: dict[Arrangement, float]) -> str | None:
    """An arrangement's name, without the loads whose absence makes no difference to its F."""
    alike = [each for each in factors if (each.standard, each.water.time) == (own.standard, own.water.time)]
    by_loads = {each.absent: factors[each] for each in alike}
    restored = {index: by_loads.get(tuple(i for i in own.absent if i != index), math.inf) for index in own.absent}
    return own.name(tuple(index for index, factor in restored.items() if factor > MATTERS * factors[own]))


def assess(
    slope: Slope,
    methods: Sequence[str],
    polylines: Sequence[Known] | None = None,
    arranged: list[Arrangement] | None = None,
    solve: Callable[[Sections, str], Critical] | None = None,
) -> list[Assessment]:
    """One for each method. They share one search for polylines, unless some are given to try instead.

    A caller that has made the slope's arrangements may pass them, and its own way to `solve` each.
    Call it under `np.errstate(all="ignore")`.
    """
    for method in methods:
        if reason := unsuited(slope.analysis, method):
            raise refuse("analysis.methods:", reason.message)
    arranged = arranged or arrangements(slope)
    solve = solve or (given if has_given_surface(slope.analysis) else searched)
    assessed = [_by_method(slope, arranged, method, solve) for method in methods]
    start = time.perf_counter()
    lead = next((each for each in assessed if each.method in WITH_MOMENT), assessed[0])
    checker = lead.method if lead.method in WITH_MOMENT else "spencer"
    known, unsolved = _polylines(slope, lead, checker) if polylines is None else (list(polylines), [])
    shared = [*unsolved, *(rival for each in arranged for rival in on_known(known, each))]
    for each in assessed:
        each.known = known
        each.rivals += shared
        if each.method not in (checker, *NEED_CIRCLE):
            each.rivals += [rival for arrangement in arranged for rival in on_known(known, arrangement, each.method)]
    if others := asides(arranged):
        for each in assessed:
            each.rivals += _in_other_states(each, others)
    lead.seconds += time.perf_counter() - start
    return assessed


def _in_other_states(found: Assessment, others: list[Arrangement]) -> list[Rival]:
    """With the loads and factors that govern, and with all the loads."""
    wanted = {found.arrangement.actions, *(each.actions for each in found.tried if not each.absent)}
    slides = list(found.known)
    for uncracked, tried in ((False, found.tried), (True, found.uncracked)):
        own = (best for each, best in tried.items() if each.actions == found.arrangement.actions)
        slides += [Known.of(slide, uncracked) for best in sorted(own, key=_solved)[:3] for slide in best.candidates[:2]]
    solve = given if has_given_surface(others[0].slope.analysis) else searched
    others = [each for each in others if each.actions in wanted]
    return in_other_states(others, slides, _least(found.tried), lambda sections: solve(sections, found.method))


def _solved(best: Critical) -> float:
    return best.factor if best.detail else math.inf


def _by_method(
    slope: Slope, arranged: list[Arrangement], method: str, solve: Callable[[Sections, str], Critical]
) -> Assessment:
    start = time.perf_counter()
    found = Assessment(method, {each: solve(each.sections(), method) for each in arranged}, {})
    for each in arranged if is_cracked(slope.tension_crack) else ():
        try:
            found.uncracked[each] = best = solve(each.sections(uncracked=True), method)
        except InputError:
            if not slope.analysis.polyline:
                raise
            break  # the given polyline ends at the crack, and is no surface without it
        found.rivals += as_rivals(best, each, True)
    for each in found.uncracked if has_given_surface(slope.analysis) else ():
        found.rivals += _cut_short(each, found.tried[each], found.uncracked[each], method)
    factor = _least(found.tried)
    for uncracked, tried in ((False, found.tried), (True, found.uncracked)):
        for each, best in tried.items():
            found.rivals += passed_over(best, each, uncracked, factor if best.detail else math.inf)
    found.seconds = time.perf_counter() - start
    return found


def _cut_short(arrangement: Arrangement, cracked: Critical, whole: Critical, method: str) -> Iterator[Rival]:
    """A given surface, ended at lesser depths in a crack that holds water or that is deeper than the surface."""
    slope, crack = arrangement.slope, arrangement.slope.tension_crack
    if crack is None or whole.detail is None or (cracked.detail and not holds_water(crack)):
        return
    deepest = min(
        arrangement.sections().heading(whole.detail.section.heading).crack.depth,
        outline(whole.detail.section, whole.detail.surface).depth,
    )
    for share in _CRACK_SHARES:
        dry = slope.model_copy(update={"tension_crack": TensionCrack(depth=share * deepest)})
        yield from on_known(
            map(Known.of, given(Sections(dry, arrangement.water, arrangement.scatter), method).masses), arrangement
        )


def _least(tried: dict[Arrangement, Critical]) -> float:
    return min(map(_solved, tried.values()), default=math.inf)


def _polylines(slope: Slope, lead: Assessment, method: str) -> tuple[list[Known], list[Rival]]:
    """The lowest polylines, and those that had no root.

    With a crack, they may end at its bottom, above it, or at the ground.
    """
    circular, factor = slope.analysis.search == "circular", _least(lead.tried)
    if circular and not slope.analysis.cross_check:
        return [], []
    # A noncircular search's own polylines will do, unless a pair of wedges has drawn it away from others.
    wedged = any(best.detail and best.detail.allowance > 1 for best in lead.tried.values())
    known, unsolved = [], []
    for uncracked, tried in ((False, lead.tried if circular or wedged else {}), (True, lead.uncracked)):
        for each, circles in _worth_searching(tried):
            found = cross_check(circles, method, factor)
            known += [Known.of(slide, uncracked) for slide in found.minima[:_KEPT]]
            least = min([factor, *(slide.factor for slide in found.minima)])
            unsolved += [Rival(slide, each, uncracked, fault) for slide, fault in by_janbu(found, least)]
    for _, circles in _worth_searching(lead.tried) if lead.uncracked else ():
        known += _within_crack(circles, method, factor)
    return known, unsolved


def _worth_searching(tried: dict[Arrangement, Critical]) -> Iterator[tuple[Arrangement, Found]]:
    """Each combination of factors with all its loads, and in the arrangement that is worst for circles.

    Through time, that is when circles are worst, and at a few other times when they are nearly so.
    """
    for standard in dict.fromkeys(each.standard for each in tried):
        alike = sorted((each for each in tried if each.standard == standard), key=lambda each: _solved(tried[each]))
        loaded = [each for each in alike if not each.absent]
        close = [each for each in loaded[1:_MOST_TIMES] if _solved(tried[each]) < _NEARLY * _solved(tried[loaded[0]])]
        for each in dict.fromkeys([*loaded[:1], alike[0], *close]):
            if (found := tried[each].found) is not None:
                yield each, found


def _within_crack(circles: Found, method: str, factor: float) -> Iterator[Known]:
    """Polylines that end in the crack above its bottom.

    Janbu's method looks for them. Spencer's turns the water's thrust into a pull on the last base, and a search would
    learn to put that pull on the strongest soil. Janbu's own F stands only if it is well below the slope's, and
    `method` gives nothing near it.
    """
    for slide in cross_check(circles, "janbu-corrected", factor, within_crack=True).minima[:_KEPT]:
        section = slide.solver.section
        if outline(section, slide.surface).crack_depth < 0.99 * section.crack.depth_at(slide.surface.x1[0]):
            own = replace(slide, solver=Solver(section, method))
            if not math.isnan(own.allowed()[0]):
                yield Known.of(own)
            yield from [Known.of(slide)] * (
                slide.factor < _WELL_BELOW * factor and not own.allowed()[0] < slide.factor / _WELL_BELOW
            )
