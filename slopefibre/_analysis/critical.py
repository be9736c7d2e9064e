"""The governing surface of one slope by one method: searched for, or given."""

from dataclasses import dataclass

import numpy as np

from .._base.arrays import pick
from .._base.errors import refuse
from .._base.faults import NUMERICAL, REASONS, Fault
from .._engine.given import Sections, whole_circles, whole_polyline
from .._engine.solver import EXHAUSTIVE, ROUTINE, Solver
from .._methods.methods import Care
from .._model.analysis import NEED_CIRCLE, Analysis
from .._search.search import Found, search
from .._slices.masses import masses
from .._slices.surfaces import Surfaces
from .detail import Detail

_POLISH = Care(tolerance=1e-6, patience=40, retry_below=0.0)


@dataclass(frozen=True, eq=False, repr=False)
class Critical:
    """`detail` is None if there is no solution, and `notes` then starts with the reason."""

    detail: Detail | None
    notes: tuple[str, ...] = ()
    found: Found | None = None

    @property
    def factor(self) -> float:
        return self.detail.factor if self.detail else np.nan


def unsuited(analysis: Analysis, method: str) -> str | None:
    """Why the method cannot be used on this analysis's surfaces, if it cannot."""
    if method in NEED_CIRCLE and not analysis.circle and (analysis.polyline or analysis.search == "noncircular"):
        return f"{method} needs a circle to take moments about. On other surfaces, use spencer or morgenstern-price."
    return None


def critical(sections: Sections, method: str) -> Critical:
    analysis = sections.slope.analysis
    if reason := unsuited(analysis, method):
        raise refuse("analysis.methods:", reason)
    return _given(sections, method) if analysis.circle or analysis.polyline else _searched(sections, method)


def _searched(sections: Sections, method: str) -> Critical:
    found = search(sections, method)
    for best in found.minima:
        for care in (_POLISH, EXHAUSTIVE, ROUTINE):
            solved = best.solver.solve(best.surface, care, best.least_lambda)
            if abs(solved.factor[0] - best.factor) <= 2e-3 * best.factor or care is ROUTINE:
                break
        if solved.roots.solved[0]:
            return Critical(Detail(best.solver, best.surface, solved), found=found)
    faults = found.trials.faults
    if faults[list(NUMERICAL)].any():
        fault = max(NUMERICAL, key=lambda kind: faults[kind])
        reason = f"the method could not solve any trial surface, mostly because {REASONS[fault]}"
    elif faults[Fault.NO_DRIVE] or not any(field.drivers.size for field in found.fields.values()):
        reason = "nothing drives a slide: the ground is level, or no load, water or earthquake pushes any mass"
        if sections.slope.analysis._given("entry", "exit"):  # which says nothing of the slope's safety
            reason = "no mass slides from analysis.entry, its upper end, towards analysis.exit, its lower end"
    else:
        reason = "no surface fits the section. Check entry, exit, min_depth, min_elevation, the crack and the base"
    return Critical(None, (f"There is no factor of safety, because {reason}.",), found)


def _given(sections: Sections, method: str) -> Critical:
    """Every mass that the surface bounds is solved in both directions, and the lowest F governs."""
    circle, details, faults = sections.slope.analysis.circle, [], []
    for heading in sections.headings():
        section = sections.heading(heading)
        found: Surfaces
        if circle:
            xc, yc, radius = np.array([[*circle.centre, circle.radius]]).T
            found, _, reason = masses(section, whole_circles(section, xc, yc, radius))
        else:
            found, _, reason = masses(section, whole_polyline(section))
        faults += [] if len(found.x0) else [Fault(reason[0])]
        solver = Solver(section, method)
        for index in range(len(found.x0)):
            one = pick(found, np.array([index]))
            solved = solver.solve(one, EXHAUSTIVE)
            if solved.slices.fault[0] or not solved.roots.simple[0]:
                faults.append(Fault(solved.slices.fault[0] or Fault.NO_DRIVE))
            else:
                details.append(Detail(solver, one, solved))

    def failure(detail: Detail) -> str:
        simpler = "Bishop" if circle and method in ("bishop", "spencer", "morgenstern-price") else "Janbu"
        estimate = f"{simpler} gives F = {1 / detail.solved.roots.simple[0]:.3f}"
        return f"{REASONS[Fault(detail.solved.roots.fault[0])]}. {estimate}; a [tension_crack] often cures this."

    best = min((d for d in details if d.solved.roots.solved[0]), key=lambda d: d.factor, default=None)
    unsolved = sorted((d for d in details if not d.solved.roots.solved[0]), key=lambda d: -d.solved.roots.simple[0])
    if unsolved and (best is None or best.solver is not unsolved[0].solver) and _lower(unsolved[0], best):
        return Critical(None, (f"The given surface has no factor of safety, because {failure(unsolved[0])}",))
    if best is None:
        order = (Fault.BELOW_FLOOR, Fault.LEAVES_SECTION, Fault.WITHIN_CRACK, Fault.NO_DRIVE, Fault.ENDS_UNDERGROUND)
        fault = next((kind for kind in order if kind in faults), Fault.NO_MASS)
        remedy = " Set analysis.composite = true to run along it." if circle and fault == Fault.BELOW_FLOOR else ""
        return Critical(None, (f"The given surface has no factor of safety, because {REASONS[fault]}.{remedy}",))
    notes = [f"Another mass on the surface was passed over, because {failure(d)}" for d in unsolved if _lower(d, best)]
    if Fault.BELOW_FLOOR in faults:
        notes.append(f"Another mass on the surface was passed over, because {REASONS[Fault.BELOW_FLOOR]}.")
    return Critical(best, tuple(notes))


def _lower(unsolved: Detail, best: Detail | None) -> bool:
    return best is None or best.factor * unsolved.solved.roots.simple[0] > 1
