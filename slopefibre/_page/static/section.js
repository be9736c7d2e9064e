// The section as the file describes it: the grid, soils, water, loads and supports, and the points that can be dragged.

import { h, remembered } from "./dom.js";
import { gestures } from "./gestures.js";
import { editable, RANGES } from "./handles.js";
import { findingMark, pressures, proposal, slides, trialCircle, trials } from "./overlays.js";
import { state, units, valueAt } from "./state.js";
import { tracedPicture } from "./trace.js";
import { gridSize, levelAt, measure, pathOf, roundTo, toScreen, toWorld } from "./view.js";

/** @typedef {import("./view.js").Point} Point */

const SOILS = [
  "#f1dfb0",
  "#cfd9b4",
  "#e3bf9e",
  "#c8d3de",
  "#e6cdd6",
  "#d8c98d",
  "#b9cdbf",
  "#d9c2b2",
  "#ded9ee",
  "#c4b59a",
];
const [MOST_HANDLES, MOST_BY_TAB, CROWDED] = [2500, 150, 300];
const memories = { grid: remembered(), soil: remembered(), handles: remembered() };

/** @param {any} material @param {number} index */
export const colourOf = (material, index) => (material.rock ? "#bdbdbd" : SOILS[index % SOILS.length]);

export const hatching = () =>
  h(
    "pattern",
    { id: "fibres", width: 7, height: 7, patternUnits: "userSpaceOnUse", patternTransform: "rotate(-45)" },
    h("path.hatch", { d: "M3 0V7" }),
  );

function grid() {
  const [{ width, height }, size] = [state.view, gridSize()];
  const [[left, top], [right, bottom]] = [toWorld([0, 0]), toWorld([width, height])];
  /** @param {number} from @param {number} to */
  const marks = (from, to) =>
    Array.from({ length: Math.min(Math.ceil((to - from) / size), 200) }, (_, n) =>
      roundTo(from + (n + 0.5) * size, size),
    );
  const xs = marks(left, right).map((x) => [x, toScreen([x, 0])[0]]);
  const ys = marks(bottom, top).map((y) => [y, toScreen([0, y])[1]]);
  return h(
    "g.grid",
    { "aria-hidden": "true" },
    h("path", { d: xs.map(([, x]) => `M${x} 0V${height}`).join("") + ys.map(([, y]) => `M0 ${y}H${width}`).join("") }),
    xs.map(([value, x]) => h("text", { x: x + 3, y: height - 4 }, value)),
    ys.map(([value, y]) => y < height - 20 && h("text", { x: 3, y: y - 3 }, value)),
  );
}

/** @param {any} load @param {Point[]} ground */
function load(load, ground) {
  const ends = [load?.x].flat();
  if (!ends.every(Number.isFinite)) return null;
  const count =
    ends.length > 1 ? Math.min(Math.max(2, Math.round((Math.abs(ends[1] - ends[0]) * state.view.scale) / 16)), 200) : 1;
  const along = Array.from(
    { length: count },
    (_, n) => ends[0] + (count > 1 ? (n * (ends[1] - ends[0])) / (count - 1) : 0),
  );
  const tips = Array.isArray(load.y)
    ? load.y.map((/** @type {number} */ y) => [ends[0], y])
    : along.map((x) => [x, levelAt(ground, x)]);
  const inwards = levelAt(ground, ends[0] + 1e-3) > levelAt(ground, ends[0] - 1e-3) ? 0 : 180;
  const turn = Array.isArray(load.y) ? inwards : Number(load.angle ?? -90);
  const [x, y] = toScreen(tips[Math.floor(tips.length / 2)]);
  const words =
    load.force === undefined
      ? `${[load.pressure ?? "?"].flat().join(" to ")} ${units().stress}`
      : `${load.force} ${units().force}`;
  return h(
    "g.load",
    null,
    tips.map((/** @type {Point} */ tip) =>
      h("path", { d: "M-22 0H0M-6 -3L0 0L-6 3", transform: `translate(${toScreen(tip)}) rotate(${-turn})` }),
    ),
    h("text", { x, y: y - 27 }, words),
  );
}

function soil() {
  const drawing = state.read?.drawing;
  if (!drawing?.zones) return h("g.soil");
  const loads = valueAt(["loads"]);
  /** @param {any} zone */
  const body = (zone) => {
    const [material, d] = [
      drawing.materials[zone.material],
      zone.rings.map((/** @type {Point[]} */ ring) => pathOf(ring, true)).join(""),
    ];
    return [
      h("path.zone", { d, fill: colourOf(material, zone.material) }, h("title", null, material.name)),
      material.fibres && h("path.fibred", { d }),
    ];
  };
  const [[left], [right]] = [drawing.ground[0], drawing.ground.at(-1)];
  const under = [
    [right, drawing.bottom],
    [left, drawing.bottom],
  ];
  const gauge =
    drawing.water && toScreen([left + 0.07 * (right - left), levelAt(drawing.water, left + 0.07 * (right - left))]);
  return h(
    "g.soil",
    { class: state.trace ? "faint" : "" },
    drawing.water && h("path.pond", { d: pathOf([...drawing.water, ...under], true) }),
    drawing.zones.map(body),
    h("clipPath", { id: "soil" }, h("path", { d: pathOf([...drawing.ground, ...under], true) })),
    h("path.line.ground", { d: pathOf(drawing.ground) }),
    gauge && [h("path.line.water", { d: pathOf(drawing.water) }), h("path.gauge", { d: `M${gauge}l-5 -8h10Z` })],
    drawing.supports.map((/** @type {Point[]} */ ends) => h("path.line.support", { d: pathOf(ends) })),
    Array.isArray(loads) && loads.map((each) => load(each, drawing.ground)),
  );
}

/** @param {import("./handles.js").Handle} handle @param {Point} at @param {Record<string, any>} props */
function handleMark(handle, at, props) {
  const [x, y] = toScreen(at);
  const style = `${handle.style} moves-${handle.moves}`;
  const label = {
    role: "button",
    "aria-label": `${handle.key}, at ${at.map((each) => Number(each.toFixed(3))).join(", ")}`,
  };
  return h("circle.handle", {
    key: handle.key,
    cx: x.toFixed(1),
    cy: y.toFixed(1),
    r: 5,
    class: style,
    ...label,
    ...props,
  });
}

function handles() {
  const { lines, handles: all } = editable();
  const seen = all.filter((handle) =>
    toScreen(handle.at).every((each, axis) => each > -9 && each < [state.view.width, state.view.height][axis] + 9),
  );
  const shown = seen.filter((_, index) => index % Math.ceil(seen.length / MOST_HANDLES) === 0);
  const ground = state.read?.drawing?.ground;
  const limits = RANGES.map((path) => {
    const ends = all
      .filter((handle) => handle.key.startsWith(`${path.join(".")}.`))
      .map((handle) => handle.at)
      .sort((a, b) => a[0] - b[0]);
    if (ends.length < 2 || !ground) return null;
    const between = ground.filter((/** @type {Point} */ point) => point[0] > ends[0][0] && point[0] < ends[1][0]);
    const [x, y] = toScreen(ends[0]);
    return h(
      "g.range",
      null,
      h("path", { d: pathOf([ends[0], ...between, ends[1]]) }),
      h("text", { x: x + 6, y: y - 10 }, path[1] === "x" ? "may be dug" : path[1]),
    );
  });
  return h(
    "g.handles",
    { class: shown.length > CROWDED ? "crowded" : "" },
    lines.map((line) => h("path.line.own", { class: line.style, d: pathOf(line.points, line.closed) })),
    limits,
    all.map(
      (handle, n) =>
        handle.path.at(-1) === "end" &&
        all[n - 1]?.path.at(-1) === "start" &&
        h("path.line.support", { d: pathOf([all[n - 1].at, handle.at]) }),
    ),
    shown.map((handle) =>
      handleMark(handle, handle.at, {
        "data-key": handle.key,
        r: shown.length > CROWDED ? 2 : 5,
        tabindex: shown.length > MOST_BY_TAB ? -1 : 0,
      }),
    ),
  );
}

/** What follows the pointer, ahead of the server's answer. */
function inHand() {
  const { drag, tool } = state;
  const chosen = drag?.handle ?? editable().handles.find((handle) => handle.key === state.selected);
  const { line, index } = drag?.handle ?? {};
  const beside = (/** @type {number} */ step) =>
    line.closed ? line.points.at((index + step) % line.points.length) : line.points[index + step];
  const rubber =
    line &&
    (line.level
      ? line.points.map((/** @type {Point} */ end) => [end[0], drag.at[1]])
      : [beside(-1), drag.at, beside(1)].filter(Boolean));
  const drawn = tool ? [...tool.points, ...(tool.cursor ? [tool.cursor] : [])] : [];
  const tip = drag?.at ?? tool?.cursor;
  return h(
    "g.in-hand",
    null,
    rubber && h("path.rubber", { d: pathOf(rubber) }),
    tool && [
      h("path.rubber", { d: pathOf(drawn, tool.name === "Region") }),
      drawn.map((point) => h("circle.placed", { cx: toScreen(point)[0], cy: toScreen(point)[1], r: 3 })),
    ],
    chosen && handleMark(chosen, drag?.at ?? chosen.at, { class: "chosen", r: 7, role: null, "aria-label": null }),
    tip &&
      h(
        "text.readout",
        { x: Math.min(toScreen(tip)[0] + 12, state.view.width - 96), y: toScreen(tip)[1] - 10 },
        tip.map((/** @type {number} */ each) => Number(each.toFixed(3))).join(", "),
      ),
  );
}

/** @type {unknown} The reading that the handles were drawn from. Thousands are not drawn again while one is held. */
let handlesOf = null;

export function section() {
  const { view, read } = state;
  if (!state.drag || editable().handles.length <= CROWDED) handlesOf = read;
  const label = "The section. Tab to a point, and move it with the arrow keys.";
  return h(
    "svg.section",
    { ...gestures, ref: measure, tabindex: 0, role: "group", "aria-label": label, class: state.tool ? "drawing" : "" },
    h("defs", null, hatching()),
    memories.grid([view], grid),
    tracedPicture(),
    memories.soil([view, read, state.trace], soil),
    pressures(),
    trials(),
    slides(),
    proposal(),
    memories.handles([view, handlesOf], handles),
    trialCircle(),
    findingMark(),
    inHand(),
  );
}
