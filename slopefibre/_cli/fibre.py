"""`slopefibre fibre`."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .._base.errors import refuse
from .session import File, Json, Plot, Session, Sets, table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .._strength.soil import Soil

_QUANTITIES = {
    "volume_percent": ("fibre volume χ", "{:.4f} %"),
    "aspect_ratio": ("aspect ratio η", "{:.1f}"),
    "critical_normal_stress": ("critical normal stress σcrit", "{:,.1f} {stress}"),
    "equivalent_cohesion": ("equivalent cohesion", "{:.2f} {stress}"),
    "equivalent_friction_angle": ("equivalent friction angle", "{:.2f}°"),
    "reference_normal_stress": ("  as a tangent at σ′n", "{:.0f} {stress}"),
}


def fibre(
    file: File,
    normal_stress: Annotated[
        list[float] | None, typer.Option(metavar="S", help="A point of the envelope. Repeatable.")
    ] = None,
    inclination: Annotated[
        float, typer.Option(metavar="A", help="The slip plane's dip, for a directional model.")
    ] = 0.0,
    sets: Sets = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Show what the fibres add to each reinforced material."""
    from .._model.advice import unit_slips
    from .._strength.soil import soil_of
    from .._strength.summary import summarise

    with Session(as_json, plot=plot) as session:
        if not all(0 <= stress < 1e12 for stress in normal_stress or ()):
            raise refuse("--normal-stress", "must be a finite stress of 0 or more.")
        if not math.fabs(inclination) <= 90:
            raise refuse("--inclination", "must be an angle from -90 to 90.")
        slope = session.load(file, sets)
        soils = [soil_of(slope, name) for name, material in slope.materials.items() if material.fibre]
        if not soils:
            raise refuse("materials", "has none with fibres. Add a [materials.NAME.fibre] table.")
        session.warn(
            [*unit_slips(slope, [soil.name for soil in soils]), *(w for soil in soils for w in soil.warnings())]
        )
        summaries = {soil.name: summarise(soil, normal_stress or (), inclination) for soil in soils}
        session.draw(lambda: _figure(soils, summaries))
        text = (line for soil in soils for line in _text(soil, summaries[soil.name]))
        session.answer({"materials": summaries, "warnings": session.warned}, text)


def _figure(soils: list["Soil"], summaries: dict[str, Any]) -> "Figure":
    from .._plot.canvas import figure
    from .._plot.envelope import draw_envelope

    picture = figure(7.5, 4.2 * len(soils[:12]))
    for soil, ax in zip(soils, picture.subplots(len(soils[:12]), squeeze=False)[:, 0], strict=False):
        draw_envelope(soil, summaries[soil.name], ax)
    return picture


def _text(soil: "Soil", summary: dict[str, Any]) -> Iterator[str]:
    unit = soil.units.stress
    yield f"{soil.name} ({summary['model']})"
    for key, value in summary.items():
        if isinstance(value, float | int) and (key != "inclination" or value):
            words, form = _QUANTITIES.get(key, (key.replace("_", " "), "{:.4g}"))
            yield f"  {words:<30}{form.format(value, stress=unit)}"
    keys = ("normal_stress", "soil_strength", "tension", "shear_strength")
    rows = [[*(f"{point[key]:.2f}" for key in keys), point["mode"]] for point in summary["envelope"]]
    yield ""
    yield from (f"  {line}" for line in table([f"σ′n ({unit})", "soil", "fibres t", "together", "limit"], rows, left=0))
    yield ""
