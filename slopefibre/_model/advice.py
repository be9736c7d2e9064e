"""Input that is valid but probably not what was meant."""

from collections.abc import Iterator

from .._fibre.dose import DosedFibre
from .material import Material
from .slope import Slope


def unit_slips(slope: Slope, names: list[str] | None = None) -> Iterator[str]:
    """Likely slips of unit in these materials (default: all) and in the water."""
    for name in slope.materials if names is None else names:
        yield from (f"materials.{name}.{line}" for line in _material_slips(slope, slope.materials[name]))
    usual = slope._units.water_unit_weight
    if not 0.8 < slope._water_unit_weight / usual < 1.5:
        yield f"water.unit_weight is {slope._water_unit_weight:g}; in {slope.units} units water weighs {usual:g}."


def _material_slips(slope: Slope, material: Material) -> Iterator[str]:
    units, fibre = slope._units, material.fibre
    weights = {"unit_weight": material.unit_weight, "saturated_unit_weight": material.saturated_unit_weight}
    if isinstance(fibre, DosedFibre):
        weights["fibre.dry_unit_weight"] = fibre.dry_unit_weight
    for key, weight in weights.items():
        if not weight or material.strength == "bedrock":
            continue
        if weight > 900:
            yield f"{key} is {weight:g}, which looks like kg/m³ or N/m³. Give {units.unit_weight}."
        elif slope.units == "SI" and weight > 40:
            yield f'{key} is {weight:g}, which looks like pcf. Give kN/m³, or set units = "US".'
        elif slope.units == "SI" and 1 < weight < 3:
            yield f"{key} is {weight:g}, which looks like t/m³. Give kN/m³."
        elif slope.units == "US" and weight < 30:
            yield f'{key} is {weight:g}, which looks like kN/m³ or kcf. Give pcf, or set units = "SI".'
    if 0 < material.friction_angle < 1.58:
        yield f"friction_angle is {material.friction_angle:g}, which looks like radians or a tangent. Give degrees."
    if material.strength == "mohr-coulomb" and not (material.cohesion or material.friction_angle):
        yield "cohesion and friction_angle are both 0, so it has no strength."
    if material.cohesion > 2000 * units.kilopascal and material.unit_weight < 23 * units.kilopascal / units.metre:
        yield f"cohesion is {material.cohesion:g}, which is very high for soil. Give {units.stress}."
    if material.saturated_unit_weight is not None and material.saturated_unit_weight < material.unit_weight:
        yield "saturated_unit_weight is below unit_weight. Give the total weight, not the buoyant one."
    if isinstance(fibre, DosedFibre):
        for key in ("content_percent", "volume_percent"):
            if 0 < (dose := getattr(fibre, key) or 0) < 0.02:
                yield (
                    f"fibre.{key} is {dose:g} %, which looks like a fraction. "
                    f"For {100 * dose:g} %, write {100 * dose:g}."
                )
        if fibre.length_mm and fibre.length_mm < 3:
            yield f"fibre.length_mm is {fibre.length_mm:g}, which looks like metres or inches. Give millimetres."
        if fibre.tensile_strength_mpa > 10_000:
            yield (
                f"fibre.tensile_strength_mpa is {fibre.tensile_strength_mpa:g}, which looks like kPa or psi. Give MPa."
            )
        if fibre.dry_unit_weight and 0 < material.unit_weight < fibre.dry_unit_weight / 1.001:
            yield "fibre.dry_unit_weight is above the material's unit_weight, which overstates the volume of fibre."
