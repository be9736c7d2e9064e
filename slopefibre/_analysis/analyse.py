"""A whole analysis by one method, with its warnings."""

import time
from dataclasses import replace

import numpy as np

from .._base.errors import refuse, suggestion
from .._base.faults import REASONS, Fault
from .._base.schema import plain_name
from .._engine.given import Sections
from .._methods.methods import WITH_MOMENT
from .._model.analysis import METHODS
from .._model.slope import Slope
from . import cautions
from .arrangements import arrangements
from .critical import Critical, critical
from .detail import outline
from .result import Mechanism, Result
from .review import input_warnings


def method_named(slope: Slope, method: str | None) -> str:
    """The method's proper name; by default, the first that the file lists."""
    if method is not None and plain_name(method) not in METHODS:
        raise refuse("method", f'cannot be "{method}". {suggestion(method, METHODS)}')
    return slope.analysis.methods[0] if method is None else plain_name(method)


def analyse(slope: Slope, method: str | None = None, *, unreinforced: bool = True) -> Result:
    """The factor of safety by one method (default: the file's first), on the given or the critical surface.

    If the section has fibres it is analysed again without them, unless `unreinforced` is False.
    Raises `InputError` for a section that cannot be built. A valid one with no solution gives a result with no F.
    """
    method, start = method_named(slope, method), time.perf_counter()
    with np.errstate(all="ignore"):
        result, has_fibres = _analysed(slope, method)
        if unreinforced and has_fibres:
            bare = _analysed(slope._without_fibres(), method)[0]
            serious = [
                line for line in bare.warnings if line.startswith(("A more critical", "There is no", "The given"))
            ]
            extra = [f"Without fibres: {line}" for line in serious if line not in result.warnings]
            result = replace(result, unreinforced=bare, warnings=(*result.warnings, *extra))
    return replace(result, seconds=time.perf_counter() - start)


def governing(slope: Slope, method: str) -> tuple[Critical, Sections, str | None]:
    """The lowest F over the slope's arrangements, with the sections and the name of the one that gives it."""
    tried = []
    for name, arranged in arrangements(slope):
        sections = Sections(arranged)
        tried.append((critical(sections, method), sections, name))
    return min(tried, key=lambda entry: np.nan_to_num(entry[0].factor, nan=np.inf))


def _analysed(slope: Slope, method: str) -> tuple[Result, bool]:
    best, sections, combination = governing(slope, method)
    detail, found = best.detail, best.found
    section = detail.section if detail else sections.heading(sections.headings()[0])
    result = Result(slope=slope, method=method, combination=combination, surfaces_evaluated=1)
    warnings = list(best.notes)
    if found:
        counts = {REASONS[Fault(kind)]: int(count) for kind, count in enumerate(found.trials.faults) if kind and count}
        result = replace(result, surfaces_evaluated=found.trials.count, turned_down=counts, _trials=found.trials)
    if detail is None:
        warnings += cautions.turned_down(None, found, sections) if found else ()
        return replace(result, warnings=(*warnings, *input_warnings(section))), section.has_fibres

    surface = outline(section, detail.surface, detail.solved.slices.shape.x)
    mechanisms = [Mechanism(detail.factor, surface)]
    if found:
        warnings += cautions.about_search(detail, surface, found, sections)
        others = [other for other in found.minima if other.surface is not detail.surface]
        mechanisms += [Mechanism(max(o.factor, detail.factor), outline(o.solver.section, o.surface)) for o in others]
    force, moment = detail.residuals()
    result = replace(
        result,
        factor_of_safety=detail.factor,
        surface=surface,
        warnings=(*warnings, *input_warnings(section), *cautions.about_surface(detail, surface)),
        slices=detail.table(),
        interslice_scale=float(detail.solved.roots.lam[0]) if method in WITH_MOMENT else None,
        janbu_correction=float(np.ravel(detail.solved.correction)[0]) if method == "janbu-corrected" else None,
        force_residual=force,
        moment_residual=moment,
        mechanisms=tuple(mechanisms),
        reinforcement=detail.layer_forces(),
    )
    return result, section.has_fibres
