"""The answers that follow each edit, quickest first. They are the numbers that the commands print."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from slopefibre._base.findings import merged
from slopefibre._model.analysis import METHOD_TITLES, has_given_surface
from slopefibre._model.protocols import AnalysisKind, Outcome
from slopefibre._model.slope import Slope, units_of
from slopefibre._slices.analysis.analyse import analyse_all, analyse_by, with_bare
from slopefibre._slices.analysis.critical import usable_methods
from slopefibre._slices.analysis.neighbours import starting_from
from slopefibre._slices.analysis.result import Result, lowest
from slopefibre._slices.section.section import Section
from slopefibre._studies.load_cases import cases_checked
from slopefibre._studies.quantities import fibre_masses, volumes_and_cost
from slopefibre._veneer.analyse import VeneerResult
from slopefibre._views.veneer_forces import force_rows
from slopefibre._water.state import states

from .jobs import Request, picture
from .outline import points_of

_TRIALS, _LATTICE = 400, (160, 64)
_last: dict[str, Any] = {}
"""The last circles and governing polylines, from which the first answer starts, and the ground that they are in."""


def _governing(results: Sequence[Outcome]) -> dict[str, Any]:
    """A method with no F and no stand-in leaves the slope's unknown."""
    factors = [result._governing for result in results]
    factor = math.nan if any(map(math.isnan, factors)) else min(factors)
    return {"factor": factor, "undriven": factor == math.inf}


def _stage(name: str, results: Sequence[Any], kind: AnalysisKind) -> dict[str, Any]:
    suited = [result for result in results if result.method in kind.methods(result.slope) or kind.name != "slope"]
    findings = merged([(result.method, result.findings) for result in results])
    entries = [result.to_dict() | {"title": METHOD_TITLES.get(result.method, result.method)} for result in results]
    found = {"stage": name, "kind": kind.name, **_governing(suited), "results": entries}
    found |= {"findings": [each.to_dict() for each in findings], "shown": 0}
    if all(result.unreinforced for result in suited):
        found["bare"] = _governing([result.unreinforced for result in suited])["factor"]
    if isinstance(results[0], Result):
        shown = lowest(list(results))
        found |= {"shown": results.index(shown), "slices": {key: each.tolist() for key, each in shown.slices.items()}}
    elif isinstance(veneer := results[0], VeneerResult):
        found |= {"flow": float(veneer._slide.veneer.saturated_fraction), "forces": force_rows(veneer)}
    return found


def _geometry(slope: Slope) -> Any:
    return slope.ground, slope.ground or slope.regions, slope.tension_crack, slope.analysis


def analyse(request: Request) -> Iterator[dict[str, Any]]:
    """The first method alone; every method with its checks; the slope without fibres; the load cases; and overlays."""
    slope, kind = request.slope, request.kind
    results: Sequence[Any]
    if kind.name == "slope":
        alike = _last.get("geometry") == _geometry(slope)
        known, nearby = (_last["polylines"], _last["circles"]) if alike else ((), [])
        _last.update(geometry=_geometry(slope), polylines=known, circles=[])
        if slope.analysis.search == "circular" and not has_given_surface(slope.analysis):
            yield _stage("quick", [starting_from(slope, known, nearby, _last["circles"])], kind)
        elif len(usable_methods(slope.analysis)) > 1:
            yield _stage("quick", analyse_by(slope, usable_methods(slope.analysis)[:1], False, known), kind)
        results = analyse_all(slope, unreinforced=False)
        _last["polylines"] = next((r._polylines for r in results if r._lowest), ())
        yield _stage("checked", results, kind) | _overlays(request, lowest(results))
        results = with_bare(results)
    else:
        results = list[Any](kind.solve(slope, kind.methods(slope), True, None))
    volumes, cost = volumes_and_cost(slope, kind)
    quantities = {"volumes": volumes, "masses": fibre_masses(slope, kind), "cost": cost}
    yield _stage("whole", results, kind) | {"quantities": quantities}
    if slope.cases:
        suited = [result for result in results if result.method in kind.methods(slope)]
        cases = cases_checked(slope, kind, plain=suited)
        yield {"cases": [case.to_dict() | {"shown": case._shown} for case in cases]}
    if kind.name == "footing":
        yield {"picture": picture(results[0].plot)}


def _overlays(request: Request, shown: Result) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if request.options.get("trials") and shown._trials:
        lines, factors = shown._trials.sample(_TRIALS)
        found["trials"] = [
            {"points": points_of(x[::2]), "factor": f}
            for f, x in sorted(zip(factors, lines, strict=True), key=lambda each: -each[0])
        ]
    if request.options.get("pressures"):
        found["pressures"] = _pressures(request.slope)
    return found


def _pressures(slope: Slope) -> dict[str, Any]:
    """u on a lattice at each time, in rows from the top, before any partial factor."""
    slope, frames, box = slope.replace({"factors": None}), [], []
    for water in states(slope):
        with np.errstate(all="ignore"):
            section = Section(slope, -1, water)
            ground, base = section.ground, section.drawing.base
            edges = [
                np.linspace(*ends, count + 1)
                for ends, count in zip(
                    ((ground.x[0], ground.x[-1]), (ground.y.max(), base.y.min())), _LATTICE, strict=True
                )
            ]
            x, y = np.meshgrid(*((each[1:] + each[:-1]) / 2 for each in edges))
            pressure = section.stresses(x, np.minimum(y, ground.at(x)))[2]
        box = np.ravel(section.to_file(edges[0][[0, -1]], edges[1][[0, -1]])).tolist()
        frames.append({"time": water.time, "values": pressure.round(1).ravel().tolist()})
    unit = slope.seepage.time_unit if slope.seepage else ""
    return {"frames": frames, "box": box, "size": _LATTICE, "unit": units_of(slope).stress, "time_unit": unit}


def trial_circle(request: Request) -> Iterator[dict[str, Any]]:
    changes = {"analysis.circle": request.options["circle"], "analysis.polyline": None, "analysis.search": None}
    slope = request.slope.replace(changes)
    [result] = analyse_by(slope, slope.analysis.methods[:1], False)
    why = None if result.factor_of_safety is not None else result.findings[0].message
    yield {
        "factor": result.factor_of_safety,
        "surface": result.surface and result.surface.to_dict(),
        "why": why,
        "title": METHOD_TITLES[result.method],
    }
