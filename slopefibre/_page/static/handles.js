// The points of the file that can be dragged, and what moving, adding or deleting one changes.

import { keyOf, state, valueAt } from "./state.js";
import { extent, levelAt } from "./view.js";

/** @typedef {import("./state.js").Path} Path */
/** @typedef {import("./view.js").Point} Point */
/** @typedef {{ path: Path, style: string, points: Point[], closed: boolean, level: boolean }} Line */
/** @typedef {{ key: string, path: Path, at: Point, moves: "both" | "x" | "y", style: string, line?: Line, index?: number }} Handle */

/** The keys that are stretches of the ground. */
export const RANGES = [
  ["analysis", "entry"],
  ["analysis", "exit"],
  ["repair", "x"],
];

/** @param {any} value */
const isPoint = (value) => Array.isArray(value) && value.length === 2 && value.every(Number.isFinite);

/** @param {string} table @param {string} key @returns {Path[]} */
const each = (table, key) =>
  Array.isArray(valueAt([table]))
    ? valueAt([table]).map((/** @type {any} */ _, /** @type {number} */ n) => [table, n, key])
    : [];

/** @returns {Line[]} */
function readLines() {
  const [left, right] = extent();
  /** @type {[string, Path[]][]} */
  const kinds = [
    ["boundary", [["ground", "base"], ...each("layers", "top")]],
    ["region", each("regions", "polygon")],
    ["interface", [...each("interfaces", "points"), ["tension_crack", "line"], ["analysis", "polyline"]]],
    [
      "water",
      [
        ["water", "table"],
        ["drawdown", "to"],
      ],
    ],
    ["ground", [["ground", "points"]]],
  ];
  return kinds.flatMap(([style, paths]) =>
    paths.flatMap((path) => {
      const value = valueAt(path);
      const level = Number.isFinite(value);
      const points = level
        ? [
            [left, value],
            [right, value],
          ]
        : value;
      return Array.isArray(points) && points.every(isPoint)
        ? [{ path, style, points, level, closed: style === "region" }]
        : [];
    }),
  );
}

/** @param {Line[]} lines @returns {Handle[]} */
function readHandles(lines) {
  const ground = state.read?.drawing?.ground;
  /** @type {Handle[]} */
  const found = [];
  /** @param {Path} path @param {Point} at @param {Handle["moves"]} moves @param {string} style @param {object} [more] */
  const add = (path, at, moves, style, more) => found.push({ key: keyOf(path), path, at, moves, style, ...more });
  for (const line of lines) {
    const [[left, y], [right]] = [line.points[0], line.points[line.points.length - 1]];
    if (line.level)
      add(line.path, [left + (right - left) * (line.style === "water" ? 0.15 : 0.85), y], "y", line.style, { line });
    else line.points.forEach((at, index) => add([...line.path, index], at, "both", line.style, { line, index }));
  }
  for (const path of ["reinforcement", "piles"].flatMap((table) => [...each(table, "start"), ...each(table, "end")])) {
    if (isPoint(valueAt(path))) add(path, valueAt(path), "both", "support");
  }
  for (const path of ground ? [...each("loads", "x"), ...RANGES] : []) {
    const [value, style] = [valueAt(path), path[0] === "loads" ? "load" : "limit"];
    if (Number.isFinite(value)) add(path, [value, levelAt(ground, value)], "x", style);
    else if (Array.isArray(value)) {
      value.forEach((end, n) => {
        if (Number.isFinite(end)) add([...path, n], [end, levelAt(ground, end)], "x", style);
        else if (isPoint(end)) add([...path, n], end, "both", style);
      });
    }
  }
  return found;
}

/** @type {{ read: unknown, lines: Line[], handles: Handle[] }} */
let known = { read: null, lines: [], handles: [] };

export function editable() {
  if (known.read !== state.read) {
    const lines = readLines().filter((line) => line.points.length);
    known = { read: state.read, lines, handles: readHandles(lines) };
  }
  return known;
}

/** @param {string | null | undefined} key */
export const handleAt = (key) => editable().handles.find((handle) => handle.key === key);

/** Where a handle may go: a line does not turn back, and an end on the ground stays there. @param {Handle} handle @param {Point} to */
export function allowed(handle, to) {
  const { line, index, moves, at } = handle;
  if (moves === "y") return [at[0], to[1]];
  if (moves === "x") return [to[0], levelAt(state.read?.drawing?.ground ?? [at], to[0])];
  if (!line || line.closed || index === undefined) return to;
  const way = line.points[0][0] <= line.points[line.points.length - 1][0] ? 1 : -1;
  const [low, high] = [line.points[index - way]?.[0] ?? -Infinity, line.points[index + way]?.[0] ?? Infinity];
  return [Math.min(Math.max(to[0], low), high), to[1]];
}

/** @param {Handle} handle @param {Point} to */
export const moving = (handle, to) => ({ path: handle.path, value: { both: to, x: to[0], y: to[1] }[handle.moves] });

/** A level becomes a line. @param {Line} line @param {number} index @param {Point} point */
export const adding = (line, index, point) => ({ path: line.path, value: line.points.toSpliced(index, 0, point) });

/** @param {Handle} handle */
export const isDeletable = ({ line, index }) =>
  Boolean(line && index !== undefined && line.points.length > (line.closed ? 3 : 2));
