"""Checks on a section that need no solving."""

from collections.abc import Iterator

import numpy as np
import shapely

from .._engine.given import whole_polyline
from .._model.advice import unit_slips
from .._model.slope import Slope
from .._search.field import Field
from .._section.outline import place
from .._section.section import Section


def input_warnings(section: Section) -> Iterator[str]:
    """What may make F wrong, and so goes with every result."""
    slope, drawing, ground = section.slope, section.drawing, section.ground
    yield from unit_slips(slope, [section.soils[index].name for index in section.present])
    for index in section.present:
        yield from section.soils[index].warnings()
    yield from drawing.notes
    painted = set(drawing.entry.tolist())
    entries = [f"layers.{i}" for i in range(len(slope.layers))] + [f"regions.{i}" for i in range(len(slope.regions))]
    hidden = [key for number, key in enumerate(entries, 1) if number not in painted]
    for key in hidden[:10]:
        yield f"{key} has no effect: it is outside the soil, or hidden by later entries, which paint over earlier ones."
    left, right = drawing.ground.x[[0, -1]] + drawing.origin[0]
    for index, load in enumerate(slope.loads):
        if np.max(load.x) < left or np.min(load.x) > right:
            yield f"loads.{index} is outside the section, and has no effect."
    if section.ties is not None:
        for name, (x0, y0, x1, y1) in zip(section.ties.names, section.ties.segments.T, strict=True):
            x, y = np.linspace((x0, y0), (x1, y1), 9).T
            if not ((y <= ground.at(x) + section.near) & (x >= ground.x[0]) & (x <= ground.x[-1])).any():
                yield f"{name} is outside the soil, and has no effect."
    if (drawing.base.at(drawing.ground.x) > drawing.ground.y + section.near).any():
        yield "ground.base is above the ground in places, and nothing can slide there. Lower it if that is soil."
    for index in section.present:
        material, key = section.soils[index].material, f"materials.{section.soils[index].name}"
        if section.table is None and material.saturated_unit_weight not in (None, material.unit_weight):
            if material.ru or material.water_table not in (None, False):
                yield f"{key}.saturated_unit_weight is not used: it applies below the [water] table, and there is none."
        elif material.suction_friction_angle and material.suction_limit is None:
            yield (
                f"{key}.suction_friction_angle has no suction_limit, so its strength grows without end above the water."
            )
    analysis = slope.analysis
    if (analysis.circle or analysis.polyline) and (
        unused := analysis._given("entry", "exit", "min_depth", "min_elevation")
    ):
        yield f"analysis.{unused[0]} is not used, because a surface is given and there is no search."
    if analysis.hints and analysis.search == "circular":
        yield 'analysis.hints is not used. Set search = "noncircular".'


def check_section(slope: Slope) -> list[str]:
    """Every warning on a section, tidiness included. Raises `InputError` for what `run` would refuse."""
    with np.errstate(all="ignore"):
        section = Section(slope, -1)
        Field(section)
        if slope.analysis.polyline:
            whole_polyline(section)
        return [*input_warnings(section), *_slivers(section)]


def _slivers(section: Section) -> Iterator[str]:
    """Hairlines of one material between others, as two outlines leave when they nearly share an edge."""
    drawing, names = section.drawing, list(section.slope.materials)
    materials, zones = zip(*drawing.zones, strict=True)
    thickness = 2 * shapely.area(zones) / shapely.length(zones)
    thin = (thickness < 20 * section.near) & (shapely.length(zones) > 200 * section.near) & (thickness > section.tiny)
    for index in np.flatnonzero(thin)[:10]:
        where = place(zones[index].point_on_surface().coords[0] + drawing.origin)
        yield (
            f"A sliver of {names[materials[index]]}, {thickness[index]:.2g} thick, lies at {where}. "
            "If it is a gap between two outlines, make them meet or overlap."
        )


def unused_materials(slope: Slope) -> Iterator[str]:
    tables = [
        slope.ground,
        *slope.layers,
        *slope.regions,
        slope.veneer,
        slope.footing,
    ]
    used = {getattr(table, key, None) for table in tables for key in ("material", "below")}
    if used != {None}:
        yield from (f"materials.{name} is not used." for name in slope.materials if name not in used)
