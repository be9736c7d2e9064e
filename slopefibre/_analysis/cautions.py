"""What an engineer would look for before believing a factor of safety."""

import math
from collections.abc import Iterator

import numpy as np

from .._base.faults import REASONS, Fault
from .._engine.given import Sections
from .._engine.solver import EXHAUSTIVE, Solver
from .._methods.methods import WITH_MOMENT
from .._search.field import LOCAL, Field
from .._search.search import Found, search
from .._section.outline import place
from .._slices.surfaces import Circles
from .detail import Detail
from .result import Surface


def about_surface(detail: Detail, surface: Surface) -> Iterator[str]:
    """Warnings that any surface can earn, given or found."""
    section, columns, method = detail.section, detail.columns, detail.solver.method
    if detail.factor < 1e-3:
        yield "F is 0: the soil on this surface has no strength, or its pore pressure exceeds the weight above it."
        return
    if detail.solved.roots.fault[0] == Fault.STEEP_BASE:
        yield "A base is so steep that mα is below 0.2, so F may not be reliable. Flatten the ends of the surface."
    yield from _slice_count(detail)
    yield from _tension(detail)
    if method in WITH_MOMENT and detail.solved.roots.lam[0] < -0.04:
        yield (
            "λ is negative: the interslice shear opposes the movement. Compare another method, or add a tension crack."
        )
    yield from _steep_thrust(detail) if isinstance(detail.surface, Circles) else _bearing_wedges(detail, surface)
    lifted = (columns["pore_pressure"] > 0) & (columns["normal_stress"] < 0) & (columns["friction_angle"] > 0)
    if columns["length"][lifted].sum() > 0.1 * columns["length"].sum():
        yield "The pore pressure exceeds the normal stress on over a tenth of the surface. Check the water and weights."
    wet = columns["pore_pressure"] * (columns["friction_angle"] > 0)
    if method == "ordinary" and (wet * columns["length"]).sum() > 0.1 * columns["weight"].sum():
        yield "The Ordinary method understates F where pore pressures are high. Prefer Bishop or Spencer."
    if surface.crack_depth > section.crack_depth + 10 * section.near:
        yield (
            f"The surface ends below the ground, and a vertical crack {surface.crack_depth:.3g} deep was assumed there."
        )
    if surface.crack_depth and section.table is not None and not section.crack_water:
        x, y = columns["x_head"][-1], columns["y_head"][-1]
        if y + 0.05 * surface.crack_depth < section.table.at(x) <= section.ground.at(x):
            yield "The crack reaches below the water table but is taken as dry. Set tension_crack.water_depth."


def _steep_thrust(detail: Detail) -> Iterator[str]:
    """On a circle, F depends little on the interslice forces. Where very steep ones move it, the root is in doubt."""
    roots = detail.solved.roots
    if abs(roots.lam[0]) > 2 and abs(roots.psi[0] / roots.simple[0] - 1) > 0.05:
        yield (
            f"λ is {roots.lam[0]:.1f}, so the interslice forces are too steep to believe. Bishop gives F = "
            f"{1 / roots.simple[0]:.2f} on this circle. Compare another method, or add a tension crack."
        )


def _bearing_wedges(detail: Detail, surface: Surface) -> Iterator[str]:
    """A loaded mass that comes out at the level where it went in. Slices take no account of the fan between wedges."""
    section, (first, last) = detail.section, surface.points[[0, -1], 0]
    fall = abs(np.diff(section.ground.at(np.array([detail.surface.x0[0], detail.surface.x1[0]])))[0])
    loaded = any(
        np.min(load.x) < max(first, last) and np.max(load.x) > min(first, last) for load in section.slope.loads
    )
    if loaded and fall < 0.1 * surface.depth:
        yield (
            "This is a bearing failure, for which a polyline can understate F by a quarter. "
            "Compare the circular search, or use slopefibre footing."
        )


def _slice_count(detail: Detail) -> Iterator[str]:
    solver = detail.solver
    finer = float(Solver(solver.section, solver.method, 2 * solver.count).solve(detail.surface, EXHAUSTIVE).factor[0])
    if math.isnan(finer):
        yield "With twice the slices this surface has no solution: it is at the edge of what the method can solve."
    elif abs(finer / detail.factor - 1) > 0.005:
        yield f"With twice the slices F is {finer:.3f}, not {detail.factor:.3f}. Raise analysis.slices."


def _tension(detail: Detail) -> Iterator[str]:
    section, c = detail.section, detail.columns
    thrust, ground = c["interslice_normal_toe"], section.ground.at(c["x_toe"])
    if detail.solver.method not in WITH_MOMENT:  # what the slices towards the head push with
        thrust = thrust - c["interslice_normal_head"][-1]
    pulled = (thrust < 0) | ((c["normal_stress"] < 0) & (c["cohesion"] > 0))
    zone = np.logical_and.accumulate(pulled[::-1])[::-1]
    scale = max(np.abs(thrust).max(), 0.02 * np.abs(c["shear_force"]).sum())
    if zone.any() and (
        thrust[zone].min() < -0.02 * scale or c["normal_stress"][zone].min() < -0.05 * c["normal_stress"].max()
    ):
        worst = np.flatnonzero(zone)[np.argmin(thrust[zone])]
        depth = float(ground[worst] - c["y_toe"][worst])
        if depth > 1.2 * section.crack_depth + section.near:
            size = f"{depth:.2g} {section.slope._units.length}"
            yield f"The soil is in tension at the crest. Try a [tension_crack] with a depth of about {size}."
        return
    height = (c["thrust_y_toe"] - c["y_toe"]) / (ground - c["y_toe"])
    outside = (thrust > 0.2 * scale) & ((height < -0.05) | (height > 1.05))
    if c["width"][outside].sum() > 0.15 * c["width"].sum():
        yield "The thrust line lies outside the mass over part of its length. Compare another method."


def about_search(detail: Detail, surface: Surface, found: Found, sections: Sections) -> Iterator[str]:
    """Warnings that the search was hemmed in, or may have passed over something."""
    section, columns = detail.section, detail.columns
    field, length = found.fields[section.heading], float(np.hypot(*np.ptp(surface.points, axis=0)))
    yield from turned_down(detail, found, sections)
    cohesive = (columns["cohesion"] * columns["length"]).sum() > 0.02 * (
        columns["soil_strength"] * columns["length"]
    ).sum()
    skin = surface.depth < 0.02 * length and not cohesive and len(set(columns["material"])) == 1 and not field.min_depth
    if skin:
        yield "This is a skin slide in cohesionless soil. To find deeper surfaces, set analysis.min_depth."
    elif length < LOCAL * field.smallest:
        yield _local_failure(detail, field)
    else:
        yield from _bounds(detail, surface, field, length)
    if section.crack_depth and not field.min_depth:
        yield from _hidden_skin(detail, field)


def _local_failure(detail: Detail, field: Field) -> str:
    """F falls with size at the edge of a load on sand and under a line load. Say what lies beyond that."""
    depth = float(f"{max(5 * field.smallest, 2 * field.min_depth):.1g}")
    deeper = search(Sections(detail.section.slope.replace({"analysis.min_depth": depth})), detail.solver.method).minima
    beyond = (
        f"With analysis.min_depth = {depth:g}, F is {deeper[0].factor:.3f}." if deeper else "Set analysis.min_depth."
    )
    return f"This is a local failure, as at the edge of a load, and about as small as the search allows. {beyond}"


def _bounds(detail: Detail, surface: Surface, field: Field, length: float) -> Iterator[str]:
    section, c, analysis = detail.section, detail.columns, detail.section.slope.analysis
    close, ground = 2e-3 * length, section.ground
    x, y = np.append(c["x_toe"], c["x_head"][-1]), np.append(c["y_toe"], c["y_head"][-1])
    ends = (("exit", field.toes, (x[0], y[0])), ("entry", field.heads, (x[-1], y[-1] + surface.crack_depth)))
    for key, allowed, point in ends:
        station, where = ground.nearest(point)[0], place(section.to_file(*point))
        if min(station, ground.stations[-1] - station) < close:
            if ground.at(point[0]) - section.floor.at(point[0]) > close:
                yield f"The surface reaches the side of the section at {where}. Extend the ground there."
        elif (
            getattr(analysis, key)
            and allowed[1] - allowed[0] > close
            and min(abs(station - s) for s in allowed) < close
        ):
            yield f"The surface ends on the limit analysis.{key}, at {where}. A lower F may lie beyond it."
    if (analysis.entry or analysis.exit) and y[-1] + surface.crack_depth < y[0] - 0.1 * length:
        yield "The mass slides uphill. analysis.entry is the upper end of the surface, and exit the lower: check them."
    if field.min_depth and surface.depth < 1.01 * field.min_depth:
        yield "The surface is held at analysis.min_depth. Shallower ones have a lower F."
    if y.min() < field.min_elevation + close / 2:
        yield "The surface is held at analysis.min_elevation. Deeper ones may have a lower F."
    base = section.drawing.base.at(section.flip * x)
    if (y - base)[2:-2].min(initial=np.inf) < close / 2:
        yield "The surface touches the base. If the soil goes deeper than that, lower the base."


def _hidden_skin(detail: Detail, field: Field) -> Iterator[str]:
    """A crack leaves out every surface shallower than itself, and with them the skin slide on a sandy face."""
    section, outline = detail.section, detail.section.outline
    x = (outline.x[:-1] + np.diff(outline.x) * np.array([[0.1], [0.5], [0.9]])).ravel()
    tilt = np.tile(np.abs(np.diff(outline.y) / np.diff(outline.x)), 3)
    station = section.ground.station_at(x)
    allowed = (station >= max(field.toes[0], field.heads[0])) & (station <= min(field.toes[1], field.heads[1]))
    x, tilt = x[allowed & (tilt < np.inf)], tilt[allowed & (tilt < np.inf)]
    exposed = section.cells.stresses(x, section.ground.at(x) - section.near)[0]
    least = math.inf
    for index in np.unique(exposed):
        straight = section.soils[index].straight
        if straight and not section.rock[index] and straight[0].cohesion + straight[0].tension < 1e-9:
            least = min(least, (straight[0].friction + straight[0].tension_slope) / tilt[exposed == index].max())
    if least < 0.99 * detail.factor:
        yield f"Surfaces shallower than the crack are not searched. A dry skin slide on the face has F = {least:.3f}."


def turned_down(detail: Detail | None, found: Found, sections: Sections) -> Iterator[str]:
    """Say so if a surface that the method could not solve looks more critical by a simpler one.

    The simpler method's own bias is taken out by comparing with its value on the critical surface.
    """
    if not found.trials.suspects:
        return
    factor = detail.factor if detail else math.inf
    bias = max(1.0, factor * float(detail.solved.roots.simple[0])) if detail else 1.0

    def unbiased(estimate: float, circle: bool) -> float:
        return estimate * (min(bias, 1.02) / 0.995 if circle else max(bias, 1.1) / 0.95)

    suspect, fault = min(found.trials.suspects, key=lambda s: unbiased(s[0].factor, isinstance(s[0].surface, Circles)))
    circle, method = isinstance(suspect.surface, Circles), suspect.solver.method
    by_moment = circle and method in ("bishop", *WITH_MOMENT)
    if circle and method in WITH_MOMENT and suspect.factor < 1.03 * factor:
        # The search shied away from what it could not solve. Let Bishop say how low that ground goes.
        for lowest in search(sections, "bishop", circles_only=True).minima[:1]:
            outcome = Solver(lowest.solver.section, method).evaluate(lowest.surface, EXHAUSTIVE)
            if outcome.fault[0] and lowest.factor < suspect.factor:
                suspect, fault = lowest, Fault(outcome.fault[0])
    if unbiased(suspect.factor, by_moment) < factor:
        section, ends = suspect.solver.section, np.array([suspect.surface.x0, suspect.surface.x1])
        first, second = sorted(zip(*(v.ravel() for v in section.to_file(ends, suspect.surface.y(ends))), strict=True))
        advice = "Add a [tension_crack], or rely on the lower value." if fault == Fault.NO_EQUILIBRIUM else "Check it."
        yield (
            f"A more critical surface may have been passed over. The {'circle' if circle else 'polyline'} from "
            f"{place(first)} to {place(second)} has F = {suspect.factor:.3f} by {'Bishop' if by_moment else 'Janbu'}, "
            f"but was turned down because {REASONS[fault]}. {advice}"
        )
