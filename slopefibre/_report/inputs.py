"""The report's account of the input."""

import hashlib
from collections.abc import Iterator
from typing import Any

from .._base.errors import InputError
from .._base.schema import Schema
from .._base.version import __version__
from .._fibre.plugin import SlipPlane, label
from .._io.slope_file import Source
from .._io.toml_write import to_toml
from .._model.slope import Slope
from .._model.words import fibre_words, material_words
from .._strength.soil import Soil
from .assumptions import FACTORS
from .blocks import Block, Chapter, Table, Text, paragraph

_UNITS = {
    "length": "points base top depth polygon table x water_depth start end pullout_length spacing entry exit min_depth "
    "min_elevation centre radius polyline thickness length water_height "
    "track_length width seam blocks datum water_table",
    "stress": "pressure adhesion surcharge tensile_capacity suction_limit",
    "force": "force tension",
    "unit_weight": "unit_weight dry_unit_weight",
    "°": "angle friction_angle slope inclination interface_friction_angle dilation_angle soil_dilation_angle",
    "g": "horizontal vertical pga spectral_acceleration acceleration",
    "%": "content_percent volume_percent",
    "mm": "length_mm diameter_mm",
    "in": "length_in",
    "MPa": "tensile_strength_mpa",
    "s": "period",
    "s, g": "record spectrum",
}
_UNIT_OF = {key: unit for unit, keys in _UNITS.items() for key in keys.split()}
_TABLES = {
    "slope": ("ground", "layers", "regions", "water", "loads", "seismic", "tension_crack", "reinforcement", "analysis"),
    "veneer": ("veneer", "seismic"),
    "footing": ("footing",),
}
_MOST_POINTS = 40


def _shown(value: Any) -> str:
    if isinstance(value, tuple | list):
        more = f", … ({len(value):,} in all)" if len(value) > _MOST_POINTS else ""
        words = ", ".join(f"({_shown(v)})" if isinstance(v, tuple | list) else _shown(v) for v in value[:_MOST_POINTS])
        return words + more
    return (
        str(value).lower() if isinstance(value, bool) else f"{value:.10g}" if isinstance(value, float) else str(value)
    )


def _rows(slope: Slope, key: str, value: Any) -> Iterator[list[str]]:
    """Every value in force under a key, defaults too."""
    if isinstance(value, Schema):
        idle = ("angle",) if isinstance(getattr(value, "x", None), tuple) else ("direction",) * hasattr(value, "force")
        for name, field in type(value).model_fields.items():
            if name not in idle:
                yield from _rows(slope, f"{key}.{field.alias or name}", getattr(value, name))
    elif isinstance(value, dict) or (isinstance(value, tuple) and value and isinstance(value[0], Schema)):
        for entry, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _rows(slope, f"{key}.{entry}", item)
    elif value is not None and value != ():
        unit = "" if isinstance(value, str | bool) else _UNIT_OF.get(key.rpartition(".")[2], "")
        yield [key, _shown(value), getattr(slope._units, unit, unit)]


def materials_table(slope: Slope) -> Table:
    rows = [
        [name, material_words(material, slope._units), fibre_words(material.fibre) if material.fibre else "none"]
        for name, material in slope.materials.items()
    ]
    return Table(["Material", "Soil", "Fibres"], rows, words=3)


def inputs(slope: Slope, kind: str) -> Chapter:
    rows: list[list[str]] = []
    for name, material in slope.materials.items():
        for key in ("water_table", "suction_limit", "fibre"):
            rows += _rows(slope, f"materials.{name}.{key}", getattr(material, key))
        rows += [[f"materials.{name}.points", _shown(material.points), slope._units.stress]] if material.points else []
    for key in (*_TABLES[kind], *slope._given("earthquake", "study", "cases")):
        rows += _rows(slope, key, getattr(slope, key))
    if slope.water.unit_weight is None and kind != "footing":
        rows.append(["water.unit_weight", _shown(slope._water_unit_weight), slope._units.unit_weight])
    blocks: list[Block] = [materials_table(slope), Table(["Key", "Value", "Unit"], rows, words=3)]
    if slope.factors.model_fields_set:
        keys = [key for key in type(slope.factors).model_fields if key != "standard"]
        factors = [
            [each.standard, *(f"{each._value(key):g}" for key in keys)] for each in slope.factors._combinations()
        ]
        blocks.append(Table(["Standard", *keys], factors, caption="Partial factors"))
        blocks.append(paragraph(FACTORS))
    return Chapter("Input", blocks)


def fibre_working(soil: Soil, plane: SlipPlane, where: str) -> list[Block]:
    """One material's tension step by step, on one plane."""
    fibre, unit = soil.material.fibre, soil.units.stress
    if fibre is None:
        return []
    state = (
        f"σ′n = {float(plane.normal_stress):.2f} {unit}, c = {float(plane.cohesion):.4g} {unit}, "
        f"tan φ = {float(plane.tan_friction):.4f}"
    )
    steps = fibre.working(plane) or [
        ("Tension", f"t = {float(soil.tension(plane)) * soil.factors._value('fibre'):.3f} {unit}")
    ]
    if (factor := soil.factors._value("fibre")) != 1:
        steps.append(("Design value", f"t / {factor:g} = {float(soil.tension(plane)):.3f} {unit}"))
    caption = f"{soil.name}, by {fibre.reference or label(fibre)}, {where}"
    return [Table(["Step", "Working"], [("Soil", state), *steps], words=2, caption=caption)]


def provenance(slope: Slope, source: Source | None) -> Chapter:
    rows = [["Program", f"slopefibre {__version__}"]]
    if source is None:
        try:
            text = to_toml(slope._data())
        except InputError:
            text = repr(slope)
        rows.append(["Input", "built in Python, and written out below"])
        rows.append(["SHA-256", hashlib.sha256(text.encode(errors="replace")).hexdigest()])
    else:
        text = source.text
        for path, data in {source.path: source.data, **source.tables}.items():
            rows.append([f"SHA-256 of {path.name}", hashlib.sha256(data).hexdigest()])
        rows += [
            ["Changed on the command line", f"{key} = {'(removed)' if value is None else _shown(value)}"]
            for key, value in source.overrides.items()
        ]
    return Chapter(
        "Program and input file", [Table(["Item", "Value"], rows, words=2), Text("listing", text.splitlines())]
    )
