"""`slopefibre footing`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from .session import File, Json, Plot, Session, Sets, drawn

if TYPE_CHECKING:
    from .._footing.analyse import FootingResult


def footing(file: File, sets: Sets = None, plot: Plot = None, as_json: Json = False) -> None:
    """Find the bearing capacity of a strip footing."""
    from .._footing.analyse import analyse_footing

    with Session(as_json, plot=plot) as session:
        result = analyse_footing(session.load(file, sets))
        session.warn(result.warnings)
        session.draw(lambda: drawn(result.plot))
        session.answer(result.to_dict(), _text(result))


def _text(result: "FootingResult") -> Iterator[str]:
    yield from (result.slope.title, "") if result.slope.title else ()
    unit = result.slope._units.stress
    yield f"bearing capacity  {result.bearing_capacity:,.1f} {unit}, by {result.governing} ({result.method})"
    if result.unreinforced:
        yield f"without fibres    {result.unreinforced.bearing_capacity:,.1f} {unit}"
    if result.factor_of_safety is not None:
        yield f"factor of safety  {result.factor_of_safety:.2f}"
    yield f"strength used     c = {result.working['cohesion']:.4g} {unit}, φ = {result.working['friction_angle']:.1f}°"
