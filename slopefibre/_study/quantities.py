"""How much fibre a design takes."""

import shapely

from .._fibre.dose import DosedFibre
from .._model.slope import Slope
from .._section.paint import paint

MASS_UNITS = {"SI": "kg", "US": "lb"}
_WATER_DENSITY = {"SI": 1000.0, "US": 1000 * 0.3048**3 / 0.45359237}


def fibre_masses(slope: Slope, kind: str) -> dict[str, dict[str, float]]:
    """For each dosed material in use, its mass of fibre in kg and m, or lb and ft.

    `per_volume` is of compacted soil. `per_length` is of a slope along its crest, and `per_area` is of a veneer's face
    or of a footing's layer in plan.
    """
    extents: dict[str, tuple[str, float | None]] = {}
    if kind == "veneer" and slope.veneer:
        extents[slope.veneer.material] = "per_area", slope.veneer.thickness
    elif kind == "footing" and slope.footing:
        extents[slope.footing.material] = "per_area", slope.footing.thickness
    else:
        drawing = paint(slope)
        for index, name in enumerate(slope.materials):
            if area := float(shapely.area(drawing.faces[drawing.material == index]).sum()):
                extents[name] = "per_length", area
    masses = {}
    for name, (key, extent) in extents.items():
        fibre = slope.materials[name].fibre
        if isinstance(fibre, DosedFibre) and fibre._given("content_percent", "volume_percent"):
            mass = fibre.volume_fraction(slope._units) * fibre.specific_gravity * _WATER_DENSITY[slope.units]
            masses[name] = {"per_volume": mass} | ({} if extent is None else {key: mass * extent})
    return masses
