"""From a slope that fails to its cheapest repair, confirmed."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import replace

import numpy as np

from slopefibre._base.errors import NoSolutionError
from slopefibre._base.findings import Finding, led_by, note, ranked
from slopefibre._base.parallel import all_cores
from slopefibre._base.progress import listening
from slopefibre._model.slope import Slope
from slopefibre._slices.analysis.kind import SlopeAnalysis
from slopefibre._studies.cluster import Cluster
from slopefibre._studies.fibre_doubts import fibre_doubts
from slopefibre._studies.measure import measured

from .brief import Brief
from .cautions import about_the_works, governing_surface, out_of_reach
from .optimiser import Plan
from .planner import Planner
from .result import Repair, Restraint, Zone
from .verdict import Verdict
from .workers import Workers
from .zones import corners


def repair(
    slope: Slope,
    target: float | None = None,
    *,
    models: Sequence[str] = (),
    workers: int | None = 1,
    executor: Executor | None = None,
    progress: Callable[[str], None] | None = None,
) -> Repair:
    """The buildable zone and dose of least cost that meet the file's `[repair]`, on circles and on polylines.

    target: in place of the file's. With neither, every load case must reach its required F.
    models: other fibre models to satisfy as well, with their own keys in `[compare]`.
    workers, executor: as for `run_study`. The answer does not depend on them.
    progress: called with a line of words as the work goes on.
    Raises `NoSolutionError`, with the best `Repair` as its `best`, if nothing will do.
    """
    cluster = None if executor is None else Cluster(executor, slope)
    with listening(progress) if progress else nullcontext():
        return repair_with(slope, target, models, Workers(workers or all_cores(), cluster))


def repair_with(slope: Slope, target: float | None, models: Sequence[str], workers: Workers) -> Repair:
    start, brief = time.perf_counter(), Brief(slope, target, models)
    with np.errstate(all="ignore"):
        planner = Planner(brief, workers)
        planner.run()
        found = _described(planner)
    found = replace(found, seconds=time.perf_counter() - start)
    if not planner.holds:
        failure = out_of_reach(brief, planner.site, planner.plan, _lowest(planner), planner.verdict.tightest)
    elif brief.options.cut_target and (missed := [each for each in found.findings if each.kind == "open-cut"]):
        failure = replace(led_by(missed[0], "No excavation that holds the repair will stand. "), kind="target-missed")
    else:
        return found
    raise NoSolutionError(failure, replace(found, findings=(failure, *found.findings)))


def _zone(planner: Planner, plan: Plan | None, factor: float) -> Zone:
    brief, polygons = planner.brief, planner.site.polygons(plan.digs) if planner.site and plan else []
    area, dose = sum(each.area for each in polygons), plan.dose if plan else 0.0
    return Zone(
        shape=plan.shape if plan else None,
        polygons=tuple(map(corners, polygons)),
        content_percent=dose if brief.dose_key == "content_percent" else None,
        volume_percent=dose if brief.dose_key == "volume_percent" else None,
        area=float(area),
        volume=area / brief.units.soil_volume_size,
        fibre_mass=brief.fibre_mass(area, dose),
        cost=brief.cost(area, dose, exactly=True),
        factor_of_safety=factor if 0 < factor < math.inf else None,
    )


def _lowest(planner: Planner) -> Restraint | None:
    """Of the proof's slides and the optimiser's own."""
    check, found = planner.verdict.tightest, planner.closest[:1]
    if (surface := governing_surface(check.result)) is None or not check._least:
        return None
    found.append(Restraint(check._label, check._least, check.required, surface))
    return min(found, key=lambda each: each.factor_of_safety / each.required)


def _described(planner: Planner) -> Repair:
    brief, verdict, plan, excavation = planner.brief, planner.verdict, planner.plan, planner.excavation
    checks, lowest = [check for own in verdict.checks for check in own], _lowest(planner)
    factor, target = (
        (lowest.factor_of_safety, lowest.required) if lowest else (verdict.tightest._least, verdict.tightest.required)
    )
    zone, findings = _zone(planner, plan, factor), [*brief.notes, *_of_the_checks(verdict)]
    cut = measured(excavation).value if excavation else math.nan
    if plan and planner.site and excavation:
        findings += about_the_works(brief, planner.site, plan, excavation)
    if plan and planner.holds:
        own = min((check for check in checks if not check.model), key=lambda check: check._least / check.required)
        others = [each.model for each in brief.requirements if each.model]
        doubts = fibre_doubts(own.result, SlopeAnalysis(), others) if own.result else ()
        findings += (led_by(each, f"({own.name}) " * bool(own.name)) for each in doubts)
    elif planner.holds:
        findings.append(note("no-repair", "The slope meets the target as it stands, and needs no repair."))
    others_zones = [_zone(planner, each, each.ratio * target) for each in planner.alternatives if each.passes]
    before = planner.before.tightest._least
    return Repair(
        **vars(zone),
        slope=verdict.slope,
        material=brief.material,
        target=target,
        factor_before=before if 0 < before < math.inf else None,
        cut_factor_of_safety=cut if math.isfinite(cut) else None,
        cut_angle=planner.site.cut_angle if planner.site else math.nan,
        alternatives=tuple(
            sorted([*others_zones, *[zone] * bool(plan and planner.holds)], key=lambda z: z._dose or 0.0)
        ),
        unreachable=tuple(each.dose for each in planner.alternatives if not each.passes),
        cases={c.name: min(o._least for o in checks if o.name == c.name) for c in checks if c.name},
        models={c.model: min(o._least for o in checks if o.model == c.model) for c in checks if c.model},
        findings=ranked(findings),
        seconds=0.0,
        _options=brief.options,
        _restraints=(lowest, *planner.closest[1:]) if lowest else (),
        _checks=tuple(checks),
        _excavation=excavation,
    )


def _of_the_checks(verdict: Verdict) -> list[Finding]:
    """One of each kind for each requirement. That a polyline is lower is no news here: the lowest is what was met."""
    found = []
    for checks in verdict.checks:
        told = (
            each for check in sorted(checks, key=lambda check: check._least, reverse=True) for each in check.findings
        )
        kinds = {(each.kind, each.key, each.severity): each for each in told if each.kind != "close-rival"}
        name = checks[0]._label
        found += [(name, replace(f, severity="note") if f.kind == "lower-factor" else f) for f in kinds.values()]
    shared = [each for _, each in found if sum(other == each for _, other in found) == len(verdict.checks)]
    return [each if each in shared else led_by(each, f"({name}) " * bool(name)) for name, each in found]
