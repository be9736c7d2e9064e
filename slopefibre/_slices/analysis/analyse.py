"""A whole analysis, with its findings."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from slopefibre._base.errors import refuse
from slopefibre._base.findings import led_by, ranked
from slopefibre._model.analysis import method_named
from slopefibre._model.protocols import Slides
from slopefibre._model.slope import Slope, has_section, without_fibres
from slopefibre._slices.faults import REASONS, Fault
from slopefibre._slices.methods.methods import WITH_MOMENT
from slopefibre._slices.section.section import Section

from . import cautions, water_cautions
from .assess import Assessment, assess
from .critical import unsuited
from .detail import outline
from .result import Mechanism, Result, Stages
from .review import input_findings

_OF_THE_BARE_SLOPE = ("lower-factor", "no-root", "no-surface", "undriven", "undriven-surface")
"""The kinds of finding on the slope without its fibres that are passed on."""


def analyse(slope: Slope, method: str | None = None, *, unreinforced: bool = True) -> Result:
    """The factor of safety by one method (default: the file's first), on the given or the critical surface.

    F is the one number by which the strength on every slice base, c + σ′n tan φ + t, must be divided to bring the mass
    to equilibrium. t is the fibre tension. docs/theory.md has each method's equations.
    If a believable slide of another kind is over 3 % lower, the result has its `lowest_factor_of_safety` too.
    If the section has fibres it is analysed again without them, unless `unreinforced` is False.
    Raises `InputError` for a section that cannot be built. A valid one with no solution gives a result with no F.
    With `[seepage]` through time, the result is that of the worst time. Flow that does not converge raises
    `NoSolutionError`.
    """
    return analyse_by(slope, [method_named(slope.analysis, method)], unreinforced)[0]


def analyse_by(slope: Slope, methods: Sequence[str], unreinforced: bool, polylines: Slides = None) -> list[Result]:
    """A result for each method. Without its fibres, the slope is tried on the polylines that were found with them."""
    with np.errstate(all="ignore"):
        assessed = assess(slope, methods, polylines)
        results = [result_of(slope, each) for each in assessed]
    return with_bare(results) if unreinforced else results


def analyse_all(slope: Slope, unreinforced: bool = True) -> list[Result]:
    """A result for each of the file's methods. One that does not suit the surfaces has none but its reason."""
    for kind in ("veneer", "footing") if not has_section(slope) else ():
        if getattr(slope, kind):
            raise refuse("ground", f"is missing, and `run` is for a slope. This file is for `slopefibre {kind}`.")
    reasons = {method: unsuited(slope.analysis, method) for method in slope.analysis.methods}
    if all(reasons.values()):
        raise refuse("analysis.methods:", str(next(iter(reasons.values()))))
    suited = [method for method, reason in reasons.items() if not reason]
    found = dict(zip(suited, analyse_by(slope, suited, unreinforced), strict=True))
    return [Result(slope=slope, method=m, findings=(reason,)) if reason else found[m] for m, reason in reasons.items()]


def with_bare(results: list[Result]) -> list[Result]:
    """One slope's results, each with that of the slope without its fibres, if it has any."""
    solved = [result for result in results if result._water]
    if not solved[0]._has_fibres:
        return results
    bare = analyse_by(without_fibres(solved[0].slope), [each.method for each in solved], False, solved[0]._polylines)
    by_method = {each.method: each for each in bare}
    return [_with_bare(each, by_method[each.method]) if each._water else each for each in results]


def _with_bare(result: Result, bare: Result) -> Result:
    passed_on = (f for f in bare.findings if f.kind in _OF_THE_BARE_SLOPE and f not in result.findings)
    notes = (replace(led_by(f, "Without fibres: ", "note"), kind="without-fibres") for f in passed_on)
    return replace(
        result, unreinforced=bare, findings=(*result.findings, *notes), seconds=result.seconds + bare.seconds
    )


def _section(assessed: Assessment) -> Section:
    sections = assessed.arrangement.sections()
    return assessed.best.detail.section if assessed.best.detail else sections.heading(sections.headings()[0])


def result_of(slope: Slope, assessed: Assessment) -> Result:
    start, best, rival = time.perf_counter(), assessed.best, assessed.rival
    nearest = rival.lowest(assessed.name_of(rival)) if rival else None
    detail, found, section, combination = best.detail, best.found, _section(assessed), assessed.combination()
    result = Result(
        slope=slope,
        method=assessed.method,
        combination=combination,
        surfaces_evaluated=1,
        time=assessed.arrangement.water.time,
        history=tuple(assessed.history()),
        _water=assessed.arrangement.water,
        _lowest=nearest if assessed.lowest else None,
        _governing=assessed.governing,
        _nearest=nearest,
        _factors=assessed.arrangement.slope.factors,
        _polylines=tuple(assessed.known),
        _slides=tuple(assessed.slides()),
        _has_fibres=section.has_fibres,
    )
    findings = [*assessed.findings(), *best.findings, *input_findings(slope, section)]
    findings += water_cautions.about_history(result)
    if found:
        counts = {REASONS[Fault(kind)]: int(count) for kind, count in enumerate(found.trials.faults) if kind and count}
        result = replace(result, surfaces_evaluated=found.trials.count, turned_down=counts, _trials=found.trials)
    if detail is None:
        assert best.reason is not None
        stood_in = math.isfinite(assessed.governing) and best.reason.severity != "serious"
        reason = replace(best.reason, severity="serious") if stood_in else best.reason
        reason = led_by(reason, f"({combination}) ") if combination and len(assessed.tried) > 1 else reason
        reason = led_by(reason, f"({when}) ") if (when := assessed.arrangement.when()) else reason
        return replace(result, findings=(reason, *ranked(findings)), seconds=assessed.seconds)

    surface, method = outline(section, detail.surface, detail.solved.slices.bases.x), detail.solver.method
    mechanisms = [Mechanism(detail.factor, surface)]
    if found:
        findings += cautions.about_search(detail, surface, found)
        others = [other for other in found.minima if other.surface is not detail.surface]
        mechanisms += [Mechanism(max(o.factor, detail.factor), outline(o.solver.section, o.surface)) for o in others]
    force, moment = detail.residuals()
    return replace(
        result,
        factor_of_safety=detail.factor,
        surface=surface,
        findings=ranked([*findings, *cautions.about_surface(detail, surface), *water_cautions.about(detail, surface)]),
        slices=detail.table(),
        drawdown=Stages(slope.drawdown.method, detail.stages) if slope.drawdown else None,
        interslice_scale=float(detail.solved.roots.lam[0]) if method in WITH_MOMENT else None,
        janbu_correction=float(np.ravel(detail.solved.correction)[0]) if method == "janbu-corrected" else None,
        force_residual=force,
        moment_residual=moment,
        mechanisms=tuple(mechanisms),
        reinforcement=detail.layer_forces(),
        seconds=assessed.seconds + time.perf_counter() - start,
    )
