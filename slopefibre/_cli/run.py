"""`slopefibre run`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .._base.errors import refuse
from .._io.output import to_csv
from .session import NO_SOLUTION, File, Json, Plot, Session, Sets, number, table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .._analysis.result import Result, Surface
    from .._model.slope import Slope


def run(
    file: File,
    method: Annotated[list[str] | None, typer.Option(metavar="M", help="A method of slices. Repeatable.")] = None,
    search: Annotated[str | None, typer.Option(metavar="S", help="circular or noncircular.")] = None,
    slices: Annotated[int | None, typer.Option(metavar="N", help="The least number of slices.")] = None,
    sets: Sets = None,
    plot: Plot = None,
    trials: Annotated[bool, typer.Option("--trials", help="Draw the trial surfaces too, coloured by F.")] = False,
    slices_csv: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write every slice's forces and stresses.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Find the factor of safety and the critical surface."""
    flags: dict[str, Any] = {"analysis.methods": method} if method else {}
    flags |= {} if slices is None else {"analysis.slices": slices}
    flags |= {"analysis.search": search, "analysis.circle": None, "analysis.polyline": None} if search else {}
    with Session(as_json, plot=plot, slices_csv=slices_csv) as session:
        slope = session.load(file, sets, flags)
        results = _results(slope)
        session.warn(_warnings(results))
        session.draw(lambda: _figure(results, trials))
        session.write("--slices-csv", lambda: _slice_rows(results))
        session.answer({"results": [result.to_dict() for result in results]}, _text(slope, results))
    if all(result.factor_of_safety is None for result in results):
        raise typer.Exit(NO_SOLUTION)


def _results(slope: "Slope") -> list["Result"]:
    from .._analysis.analyse import analyse
    from .._analysis.critical import unsuited
    from .._analysis.result import Result

    reasons = {method: unsuited(slope.analysis, method) for method in slope.analysis.methods}
    if all(reasons.values()):
        raise refuse("analysis.methods:", str(next(iter(reasons.values()))))
    return [
        Result(slope=slope, method=method, warnings=(reason,)) if reason else analyse(slope, method)
        for method, reason in reasons.items()
    ]


def _warnings(results: list["Result"]) -> Iterator[str]:
    """Each warning once, with the methods that earned it unless all did."""
    for line in dict.fromkeys(line for result in results for line in result.warnings):
        methods = [result.method for result in results if line in result.warnings]
        yield line if len(methods) == len(results) else f"({', '.join(methods)}) {line}"


def _figure(results: list["Result"], trials: bool) -> "Figure":
    from .._analysis.result import lowest
    from .._plot.result import draw_result
    from .._plot.section import section_figure

    shown = lowest(results)
    picture = section_figure(shown.slope)
    draw_result(shown, picture.add_subplot(), trials, [result for result in results if result is not shown])
    return picture


def _slice_rows(results: list["Result"]) -> bytes:
    solved = [result for result in results if result.slices]
    rows = [
        (result.method, index, *row)
        for result in solved
        for index, row in enumerate(zip(*(column.tolist() for column in result.slices.values()), strict=True), 1)
    ]
    return to_csv(["method", "slice", *(solved[0].slices if solved else ())], rows)


def _where(surface: "Surface") -> str:
    (x0, y0), (x1, y1) = surface.points[[0, -1]]
    words = f"{surface.kind} from ({x0:.2f}, {y0:.2f}) to ({x1:.2f}, {y1:.2f}), {surface.depth:.2f} deep"
    if surface.centre:
        words += f", centre ({surface.centre[0]:.3f}, {surface.centre[1]:.3f}), radius {surface.radius:.3f}"
    return words


def _text(slope: "Slope", results: list["Result"]) -> Iterator[str]:
    yield from (slope.title, "") if slope.title else ()
    columns = {"method": [r.method for r in results], "F": [number(r.factor_of_safety) for r in results]}
    if any(result.unreinforced for result in results):
        columns["F without fibres"] = [number(r.unreinforced_factor_of_safety) for r in results]
    if any(result.combination for result in results):
        columns["governed by"] = [r.combination or "all loads" for r in results]
    columns["surfaces"] = [f"{r.surfaces_evaluated:,}" for r in results]
    columns["seconds"] = [f"{r.seconds:.2f}" for r in results]
    yield from table(list(columns), zip(*columns.values(), strict=True))
    for result in results:
        if result.mechanisms:
            yield from ("", f"{result.method}:")
        for mechanism in result.mechanisms:
            yield f"  F = {mechanism.factor_of_safety:.3f}  {_where(mechanism.surface)}"
        for layer in result.reinforcement:
            yield f"  {layer.name}: {layer.force:.4g} {slope._units.force} ({layer.limited_by})"
