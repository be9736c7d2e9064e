"""The critical surface of one arrangement by one method, and the search for it."""

from dataclasses import dataclass, replace

import numpy as np

from slopefibre._base.findings import UNDRIVEN, UNDRIVEN_SURFACE, Finding, note, serious, warning
from slopefibre._base.schema import keys_given
from slopefibre._geometry.outline import place
from slopefibre._model.analysis import NEED_CIRCLE, Analysis
from slopefibre._model.slope import units_of
from slopefibre._slices.faults import NUMERICAL, REASONS, Fault
from slopefibre._slices.methods.methods import Tolerance
from slopefibre._slices.search.artefacts import edge_size, edge_slides
from slopefibre._slices.search.search import Found, search
from slopefibre._slices.search.settings import Limits
from slopefibre._slices.search.trials import Candidate
from slopefibre._slices.section.section import Section
from slopefibre._slices.solver.given import Sections
from slopefibre._slices.solver.solver import EXHAUSTIVE, ROUTINE, Solver

from .detail import Detail, outline

_POLISH = Tolerance(relative=1e-6, patience=40, retry_below=0.0)


@dataclass(frozen=True, eq=False, repr=False)
class Critical:
    """`detail` is None if there is no solution, and `reason` then says why.

    `found` is the search, if there was one. `masses` are those of a given surface, and `unsolved` the ones among them
    that have no root, each with its fault.
    """

    detail: Detail | None
    reason: Finding | None = None
    findings: tuple[Finding, ...] = ()
    found: Found | None = None
    masses: tuple[Candidate, ...] = ()
    unsolved: tuple[tuple[Candidate, Fault], ...] = ()

    @property
    def factor(self) -> float:
        """Infinite if nothing drives a slide, and NaN if there is no F for any other reason."""
        if self.detail:
            return self.detail.factor
        return np.inf if self.reason and self.reason.kind in (UNDRIVEN, UNDRIVEN_SURFACE) else np.nan

    @property
    def candidates(self) -> list[Candidate]:
        return self.found.minima if self.found else list(self.masses)


def unsuited(analysis: Analysis, method: str) -> Finding | None:
    """Why the method cannot be used on this analysis's surfaces, if it cannot."""
    if method in NEED_CIRCLE and not analysis.circle and (analysis.polyline or analysis.search == "noncircular"):
        words = "{method} needs a circle to take moments about. On other surfaces, use spencer or morgenstern-price."
        return warning("unsuited-method", words, method=method)
    return None


def usable_methods(analysis: Analysis) -> list[str]:
    """The file's methods that suit its surfaces; or all of them, to be refused, if none does."""
    listed: list[str] = list(dict.fromkeys(analysis.methods))
    return [method for method in listed if not unsuited(analysis, method)] or listed


def searched(sections: Sections, method: str, circles_only: bool = False, found: Found | None = None) -> Critical:
    """`found` is the search, if it has been made already.

    If the lowest surface is a crumb at the edge of a load, the search is made again without any such.
    """
    best = _lowest(found or search(sections, method, circles_only), sections)
    if best.detail is None or best.found is None or not _is_crumb(best.detail, best.found):
        return best
    beyond = _lowest(search(sections, method, circles_only, without_edges=True), sections)
    if beyond.detail is None or _unloaded_factor(best.detail) < beyond.factor:
        return best
    return replace(beyond, findings=(_set_aside(best.detail),))


def _lowest(found: Found, sections: Sections) -> Critical:
    for best in found.minima:
        for tolerance in (_POLISH, EXHAUSTIVE, ROUTINE):
            solved = best.solver.solve(best.surface, tolerance, best.least_lambda)
            if abs(solved.factor[0] - best.factor) <= 2e-3 * best.factor or tolerance is ROUTINE:
                break
        if solved.roots.solved[0]:
            return Critical(Detail(best.solver, best.surface, solved), found=found)
    return Critical(None, _why_none(found, sections.slope.analysis), found=found)


def _why_none(found: Found, analysis: Analysis) -> Finding:
    faults, start = found.trials.faults, "There is no factor of safety, because "
    if faults[list(NUMERICAL)].any():
        why = REASONS[max(NUMERICAL, key=lambda kind: faults[kind])]
        return serious(
            "no-root", start + "the method could not solve any trial surface, mostly because {why}.", why=why
        )
    if not faults[Fault.NO_DRIVE] and any(limits.drivers.size for limits in found.limits_by_heading.values()):
        words = "no surface fits the section. Check entry, exit, min_depth, min_elevation, the crack and the base."
        return serious("no-surface", start + words)
    if keys_given(analysis, "entry", "exit"):
        words = "no mass slides from analysis.entry, its upper end, towards analysis.exit, its lower end."
        return serious(UNDRIVEN_SURFACE, start + words)
    words = "nothing drives a slide: the ground is level, or no load, water or earthquake pushes any mass."
    return note(UNDRIVEN, start + words)


def _is_crumb(detail: Detail, found: Found) -> bool:
    """Whether this is an edge slide that has shrunk as far as it may.

    In clay under a strip, size makes no difference.
    """
    section, surface = detail.section, detail.surface
    small = surface.x1[0] - surface.x0[0] < max(
        Limits.LOCAL * found.limits_by_heading[section.heading].smallest, edge_size(section)
    )
    if not (small and edge_slides(section, surface)[0]):
        return False
    return bool(section.line_loads.size) or detail.cohesive_share < 0.9


def _unloaded_factor(detail: Detail) -> float:
    """F of the same mass with no loads. If that is low too, the load's edge is not the cause."""
    section = Section(
        detail.section.slope.model_copy(update={"loads": ()}), detail.section.heading, detail.section.water
    )
    return float(Solver(section, "janbu").solve(detail.surface, ROUTINE).factor[0])


def _set_aside(crumb: Detail) -> Finding:
    surface, section = outline(crumb.section, crumb.surface), crumb.section
    (x, y), unit = surface.points.mean(axis=0), units_of(section.slope).length
    words = (
        "A local failure at the edge of a load, {depth:.2g} {unit} deep at {where}, has F = {factor:.3f}. Such an F "
        "falls with size without end, so small slides under {size:.2g} {unit} deep there were set aside. Check the "
        "load's bearing with slopefibre footing. To set aside deeper ones, give analysis.min_depth."
    )
    facts = {"x": x, "y": y, "depth": surface.depth, "factor": crumb.factor, "size": edge_size(section)}
    return warning("edge-slide", words, unit=unit, where=place((x, y)), **facts)
