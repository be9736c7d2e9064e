"""Short descriptions of the input, shared by legends, tables and reports."""

from .._base.units import Units
from .._fibre.dose import DosedFibre
from .._fibre.plugin import FibreModel, label
from .material import Material

METHOD_TITLES = {
    "ordinary": "Ordinary",
    "bishop": "Bishop",
    "janbu": "Janbu",
    "janbu-corrected": "Janbu, corrected",
    "spencer": "Spencer",
    "morgenstern-price": "Morgenstern–Price",
    "corps": "Corps of Engineers",
    "lowe-karafiath": "Lowe–Karafiath",
}


def strength_words(m: Material, units: Units) -> str:
    match m.strength:
        case "mohr-coulomb":
            return f"c = {m.cohesion:g} {units.stress}, φ = {m.friction_angle:g}°"
        case "undrained":
            rise = f" {m.gradient:+g} per {units.length} below {m.datum:g}" if m.gradient else ""
            return f"su = {m.cohesion:g} {units.stress}{rise}"
        case "power":
            stress = f"(σ′ + {m.d:g})" if m.d else "σ′"
            return f"τ = {m.a:g} {stress}^{m.b:g}" + (f" + {m.c:g}" if m.c else "") + f" {units.stress}"
        case "table":
            return f"envelope of {len(m.points or ())} points"
        case "shansep":
            least = f", at least {m.minimum:g} {units.stress}" if m.minimum else ""
            return f"su = {m.ratio:g} × {m.ocr:g}^{m.exponent:g} σ′v{least}"
    return "bedrock"


def material_words(m: Material, units: Units) -> str:
    if m.strength == "bedrock":
        return "bedrock"
    wet = "" if m.saturated_unit_weight is None else f" ({m.saturated_unit_weight:g} saturated)"
    parts = [f"γ = {m.unit_weight:g}{wet} {units.unit_weight}", strength_words(m, units)]
    parts += [f"ru = {m.ru:g}"] if m.ru else []
    parts += [f"φb = {m.suction_friction_angle:g}°"] if m.suction_friction_angle else []
    return ", ".join(parts + (["no pore pressure"] if m.water_table is False else []))


def fibre_words(fibre: FibreModel) -> str:
    parts = []
    if isinstance(fibre, DosedFibre):
        forms = {
            "content_percent": "{:g} % by weight",
            "volume_percent": "{:g} % by volume",
            "length_mm": "{:g} mm",
            "length_in": "{:g} in",
            "denier": "{:g} denier",
            "dtex": "{:g} dtex",
            "diameter_mm": "d = {:g} mm",
            "aspect_ratio": "η = {:g}",
        }
        parts = [forms[key].format(getattr(fibre, key)) for key in fibre._given(*forms)]
    return f"{', '.join(parts)} ({label(fibre)})" if parts else label(fibre)
