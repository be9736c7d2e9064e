"""`slopefibre veneer`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from .extras import Case, Extras, Yield, in_case
from .session import File, Json, Plot, Report, Session, Sets, drawn, number, table

if TYPE_CHECKING:
    from .._veneer.analyse import VeneerResult


def veneer(
    file: File,
    find_yield: Yield = False,
    case: Case = None,
    sets: Sets = None,
    plot: Plot = None,
    report: Report = None,
    as_json: Json = False,
) -> None:
    """Check a thin cover for sliding, in the soil and on each interface."""
    from .._veneer.analyse import analyse_veneer

    with Session(as_json, plot=plot, report=report) as session:
        slope = in_case(session, session.load(file, sets), case)
        extras = Extras(session, slope, "veneer", [analyse_veneer(slope)], find_yield)
        [result] = extras.results
        session.draw(lambda: drawn(result.plot))
        session.answer(extras.entry(result) | extras.verdict(), [*_text(result), *extras.text()])


def _text(result: "VeneerResult") -> Iterator[str]:
    yield from (result.slope.title, "") if result.slope.title else ()
    bare = result.unreinforced
    rows = [
        [name, number(factor), *([number(bare.planes[name])] if bare else []), "governs" * (name == result.plane)]
        for name, factor in result.planes.items()
    ]
    yield from table([f"plane ({result.method})", "F", *(["F without fibres"] if bare else []), ""], rows)
    yield from (
        "",
        f"F = {result.factor_of_safety:.3f}, by sliding {'in the' if result.plane == 'soil' else 'on'} {result.plane}.",
    )
    yield from [f"The factors are those of {result.combination}."] * bool(result.combination)
    if bare and len(result.planes) > 1:
        gain = "they add nothing" if result.method == "infinite" else "they strengthen only the toe wedge"
        yield f"Fibres do not cross a geomembrane: on an interface {gain}."
