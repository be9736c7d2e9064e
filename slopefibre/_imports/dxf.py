"""A section from a DXF drawing: the areas that its lines enclose, each named by its layer or by a label inside it."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from .._base.errors import refuse, suggestion
from .._model.points import line as ordered_line
from .._section.outline import place
from .draft import Draft, blank_material, regions_of, tidy
from .dxf_entities import Linework, read_linework

DRAWING_UNITS = {"m": ("SI", 1.0), "cm": ("SI", 0.01), "mm": ("SI", 0.001), "ft": ("US", 1.0), "in": ("US", 1 / 12)}
_INSUNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 21: "ft"}
_WATER = {"water", "gwt", "wt", "gwl", "groundwater", "watertable", "phreatic", "piezo", "piezometric"}
_GROUND = {"ground", "surface", "topo", "terrain", "egl", "ogl", "profile"}
_NOT_SOIL = {
    "defpoints",
    "text",
    "dim",
    "dims",
    "dimensions",
    "title",
    "border",
    "frame",
    "grid",
    "axes",
    "anno",
    "notes",
    "slip",
    "loads",
    "reinforcement",
}


@dataclass(frozen=True)
class Options:
    """`snap` is the widest gap to close, in the section's units; by default a 500th of the drawing's height."""

    units: str | None = None
    water_layer: str | None = None
    skip: tuple[str, ...] = ()
    snap: float | None = None


def _words(layer: str) -> set[str]:
    return set(re.findall(r"[a-z]+", layer.lower()))


def import_dxf(data: bytes, name: str, origin: str, options: Options) -> Draft:
    work, draft = read_linework(data, name), Draft(origin)
    scale = _scale(work, options, draft)
    soil, water = _sorted_layers(work, options, draft, scale)
    if not soil:
        raise refuse(
            "", "has no lines, polylines or arcs for the soil in its model space. Draw the section there.", name
        )
    extent = np.ptp(np.concatenate([points for lines in soil.values() for points in lines]), axis=0)
    if extent.min() < 1e-6:
        raise refuse("", "has no height or no width in the x–y plane. Draw the section in that plane.", name)
    snap = extent[1] / 500 if options.snap is None else options.snap
    digits = max(3, 7 - math.ceil(math.log10(extent.max())))
    lines = _snapped(soil, snap, draft, digits)
    ground, frame = _frame(lines, draft, snap)
    lines = _carried_on(lines, frame, snap, ground, 10.0**-digits)

    noded = shapely.union_all(
        [line for _, line in lines] + ([] if frame is None else [frame.exterior]), grid_size=10.0**-digits
    )
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
    faces = faces if frame is None else faces[shapely.contains(frame, shapely.point_on_surface(faces))]
    if not len(faces):
        raise refuse("", "has lines that enclose no area. Close them, or raise --snap.", name)
    _loose_ends(lines, faces, snap, draft)
    labels = [
        (text, shapely.Point(x * scale, y * scale))
        for text, x, y in work.labels
        if re.search(r"[^\W\d_]{2}", text) and len(text) < 40
    ]
    shapes = _named(faces, lines, ground, labels, snap, draft)

    draft.data |= {"title": origin, "materials": {name: blank_material(draft.data["units"]) for name in shapes}}
    if ground is not None and frame is not None:
        filling = max(shapes, key=lambda name: max(face.bounds[3] for face in shapes[name]))
        enclosed = any(
            part.interiors
            for name in shapes
            if name != filling
            for part in shapely.get_parts(shapely.union_all(shapes[name]))
        )
        draft.data["ground"] = {
            "points": tidy(ordered_line(ground.coords[:]), digits),
            "base": frame.bounds[1],
            "material": filling,
        }
        shapes = {name: pieces for name, pieces in shapes.items() if name != filling or enclosed}
    draft.data["regions"] = regions_of(shapes, digits)
    _water(water, snap, draft, digits)
    draft.notes.append("Material properties are not in a drawing. Fill in the lines marked FILL IN.")
    draft.notes += ["Arcs and splines were replaced by short straight pieces."] * work.curved
    draft.notes += [f"Dropped: {what} ({count})." for what, count in work.dropped.items() if count]
    return draft


def _scale(work: Linework, options: Options, draft: Draft) -> float:
    unit = options.units or _INSUNITS.get(work.units)
    if unit is None:
        draft.losses.append(
            "The drawing states no unit that is known here, so metres were assumed. If not, give --units."
        )
    elif unit not in DRAWING_UNITS:
        raise refuse("--units", f'cannot be "{unit}". {suggestion(unit, DRAWING_UNITS)}')
    draft.data["units"], scale = DRAWING_UNITS[unit or "m"]
    draft.notes += [f"The drawing's unit is {unit}. It must be to true scale, with no vertical exaggeration."] * bool(
        unit
    )
    width = max((np.ptp(points[:, 0]) for lines in work.lines.values() for points in lines), default=10) * scale
    if not 1 <= width <= 5000:
        draft.losses.append(f"The section comes out {width:.3g} wide, so the drawing's unit may be wrong. See --units.")
    return scale


def _sorted_layers(work: Linework, options: Options, draft: Draft, scale: float) -> tuple[dict, dict]:
    """The lines of the soil and of the water, by layer."""
    known = {layer.lower(): layer for layer in work.lines}
    for flag, layer in [("--water-layer", options.water_layer), *(("--skip-layer", layer) for layer in options.skip)]:
        if layer is not None and layer.lower() not in known:
            raise refuse(flag, f'cannot be "{layer}", which has no lines. {suggestion(layer, work.lines)}')
    soil, water = dict[str, list[np.ndarray]](), dict[str, list[np.ndarray]]()
    for layer, lines in work.lines.items():
        wet = layer.lower() == options.water_layer.lower() if options.water_layer else bool(_words(layer) & _WATER)
        if layer.lower() in map(str.lower, options.skip) or (not wet and _words(layer) & _NOT_SOIL):
            draft.notes.append(f"Dropped: the lines on the layer {layer}.")
        else:
            (water if wet else soil)[layer] = [points * scale for points in lines]
    return soil, water


def _snapped(layers: dict[str, list[np.ndarray]], snap: float, draft: Draft, digits: int) -> list[tuple[str, Any]]:
    """Each layer's lines joined end to end. A vertex that nearly meets an earlier line's is first moved onto it."""
    from scipy.spatial import cKDTree

    lines = [(layer, points) for layer, pieces in layers.items() for points in pieces]
    points, sizes = np.concatenate([points for _, points in lines]).round(digits), [len(points) for _, points in lines]
    owner, stops = np.repeat(np.arange(len(lines)), sizes), np.cumsum(sizes)
    distance, near = cKDTree(points).query(points, k=min(4, len(points)), distance_upper_bound=snap + 1e-300)
    moved = []
    for index in np.flatnonzero(np.isfinite(distance[:, 1])):
        own = owner[index]
        start, last = stops[own] - sizes[own], index == stops[own] - 1
        neighbours = [i for i in (index - 1, index + 1) if start <= i < stops[own]]
        pitch = min(math.dist(points[index], points[i]) for i in neighbours)
        for other, gap in zip(near[index], distance[index], strict=True):
            if (
                other < index
                and (owner[other] != own or (last and other == start and sizes[own] > 3))
                and gap < pitch / 2
            ):
                moved += [gap] * bool(gap)
                points[index] = points[other]
                break
    if moved:
        draft.notes.append(f"{len(moved)} gaps of up to {max(moved):.3g} were snapped shut.")
    pieces = np.split(points, stops[:-1])
    merged = []
    for layer in layers:
        own_lines = [shapely.LineString(piece) for (name, _), piece in zip(lines, pieces, strict=True) if name == layer]
        rest = shapely.line_merge(shapely.MultiLineString([line for line in own_lines if not line.is_closed]))
        merged += [
            (layer, line)
            for line in [*(line for line in own_lines if line.is_closed), *shapely.get_parts(rest)]
            if line.length
        ]
    return merged


def _frame(lines: list[tuple[str, Any]], draft: Draft, snap: float) -> tuple[Any, Any]:
    """If the ground is an open line with nothing drawn to close it: that line, and the area from it down to a base."""
    opened = [(layer, line) for layer, line in lines if not line.is_closed and line.bounds[2] - line.bounds[0] > snap]
    closed = shapely.union_all(
        shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all([line for _, line in lines]))))
    )
    wide = max((line.bounds[2] - line.bounds[0] for _, line in lines), default=0)
    named = [(layer, line) for layer, line in opened if _words(layer) & _GROUND]
    rivals = [(layer, line) for layer, line in named or opened if line.bounds[2] - line.bounds[0] > 0.9 * wide or named]
    if not rivals:
        return None, None
    layer, ground = max(rivals, key=lambda entry: entry[1].length if named else entry[1].centroid.y)
    if not closed.is_empty and closed.buffer(2 * snap).covers(ground):
        return None, None
    try:
        points = np.array(ordered_line(ground.coords[:]))
    except ValueError as error:
        raise refuse("", f"has a ground line on the layer {layer} that {error}", draft.origin) from None
    bottom, top = min(line.bounds[1] for _, line in lines), points[:, 1].max()
    base = math.floor(bottom - max(top - bottom, 1))
    draft.notes.append(
        f"The line on the layer {layer} was taken as the ground. The base was assumed at {base}: check it."
    )
    return ground, shapely.make_valid(
        shapely.Polygon([*points, (points[-1, 0], base), (points[0, 0], base)]), method="structure"
    )


def _carried_on(
    lines: list[tuple[str, Any]], frame: Any, snap: float, ground: Any, grid: float
) -> list[tuple[str, Any]]:
    """The lines, with each end that stops just short of another line carried on across it."""
    others = [line for _, line in lines] + ([] if frame is None else [frame.exterior])
    tree, carried = shapely.STRtree(others), []
    for index, (layer, line) in enumerate(lines):
        points = shapely.get_coordinates(line)
        for end in () if line.is_closed or line is ground else (0, -1):
            spot = shapely.Point(points[end])
            for near in tree.query(spot, predicate="dwithin", distance=snap):
                if near != index and (gap := others[near].distance(spot)) > grid / 10:
                    reach = points[end] + (
                        shapely.get_coordinates(shapely.shortest_line(spot, others[near]))[1] - points[end]
                    ) * (1 + 2 * grid / gap)
                    carried.append((layer, shapely.LineString([points[end], reach])))
    return lines + carried


def _loose_ends(lines: list[tuple[str, Any]], faces: Any, snap: float, draft: Draft) -> None:
    edges, whole = shapely.union_all(shapely.boundary(faces)).buffer(snap / 2 + 1e-5), shapely.union_all(faces)
    for layer, line in lines:
        loose = line.difference(edges)
        if loose.length > 2 * snap and (loose.intersects(whole) or not line.intersects(whole)):
            where = place(loose.point_on_surface().coords[0])
            draft.losses.append(
                f"NOT CARRIED OVER: a line on the layer {layer} near {where} bounds no soil. Close it, or raise --snap."
            )


def _named(
    faces: Any, lines: list[tuple[str, Any]], ground: Any, labels: list, snap: float, draft: Draft
) -> dict[str, list[Any]]:
    """A face is named by the smallest closed outline round it; if open lines bound it, by a label or its top line."""
    outlines = sorted(
        (
            (layer, shapely.make_valid(shapely.Polygon(line.coords)))
            for layer, line in lines
            if line.is_closed and len(line.coords) > 3
        ),
        key=lambda entry: entry[1].area,
    )
    opened = [(layer, line) for layer, line in lines if not line.is_closed]
    around, beside = shapely.STRtree([shape for _, shape in outlines]), shapely.STRtree([line for _, line in opened])
    texts, names = _labels_by_face(faces, labels), list[str | None]()
    one_layer = len({layer for layer, _ in lines}) == 1
    for face, written in zip(faces, texts, strict=True):
        inside = around.query(face.point_on_surface(), predicate="within")
        layer, shape = outlines[inside.min()] if len(inside) else (None, None)
        top = _top_line(
            face, [opened[index] for index in beside.query(face, predicate="dwithin", distance=snap / 2 + 1e-5)], ground
        )
        if shape is not None and not one_layer and (not (top or written) or face.area > 0.98 * shape.area):
            names.append(layer)
        elif face.buffer(-snap).is_empty and not written and not top:
            names.append(None)
        else:
            stem = re.sub(r"(?i)^top[ _-]*(of[ _-]+)?|[ _-]+top$", "", top or layer or "")
            names.append(
                written[0]
                if len(written) == 1
                else f"{stem or 'zone'} {len(names) + 1}"
                if one_layer or not stem
                else stem
            )
            draft.notes.append(f"The area around {place(face.point_on_surface().coords[0])} was named {names[-1]}.")
    shapes: dict[str, list[Any]] = {}
    known = [index for index, name in enumerate(names) if name]
    if not known:
        raise refuse("", "has only slivers between its lines. Lower --snap.", draft.origin)
    for face, name in zip(faces, names, strict=True):
        if name is None:  # a sliver between two outlines goes to a neighbour
            name = names[known[int(np.argmin(shapely.distance(faces[known], face.point_on_surface())))]]
        shapes.setdefault(str(name), []).append(face)
    return shapes


def _labels_by_face(faces: Any, labels: list[tuple[str, Any]]) -> list[list[str]]:
    """The labels in each face. One that starts just outside the soil belongs to the nearest face that has none."""
    tree, found = shapely.STRtree(faces), [list[str]() for _ in faces]
    bounds = shapely.total_bounds(faces)
    placed = [(faces[index].distance(spot), text, index) for text, spot in labels for index in [tree.nearest(spot)]]
    for distance, text, index in sorted(placed):
        near = not distance or (not found[index] and distance < 0.05 * (bounds[3] - bounds[1]))
        if near and text not in found[index] and not _words(text) & _WATER:
            found[index].append(text)
    return found


def _top_line(face: Any, lines: list[tuple[str, Any]], ground: Any) -> str | None:
    """The layer whose open lines make most of a face's upper edge. Any other line counts before the ground."""
    ring = shapely.get_coordinates(shapely.orient_polygons(face).exterior)
    width = -np.diff(ring[:, 0])
    middles, width = shapely.points((ring[1:] + ring[:-1])[width > 0] / 2), width[width > 0]
    shares: dict[str, float] = {}
    for layer, line in lines:
        shapely.prepare(line)
        along = width[shapely.dwithin(line, middles, 1e-5 * face.length)].sum()
        shares[layer] = shares.get(layer, 0.0) + along * (1e-6 if line is ground or _words(layer) & _GROUND else 1)
    return max(shares, key=shares.__getitem__) if any(shares.values()) else None


def _water(layers: dict[str, list[np.ndarray]], snap: float, draft: Draft, digits: int) -> None:
    lines = (
        sorted(_snapped(layers, snap, draft, digits), key=lambda entry: entry[1].bounds[0] - entry[1].bounds[2])
        if layers
        else []
    )
    for index, (layer, line) in enumerate(lines):
        try:
            table = None if index else tidy(ordered_line(line.coords[:]), digits)
        except ValueError:
            table = None
        if table:
            draft.data["water"] = {"table": table}
            draft.notes.append(f"The line on the layer {layer} was taken as the water table.")
        elif not (index and line.is_closed):  # a small closed shape beside the table is its symbol
            draft.losses.append(
                f"NOT CARRIED OVER: a water line on the layer {layer} at {place(line.coords[0])}. "
                "The table must be one open line."
            )
