// The tabs under the drawing: stresses along the surface, the slices, the jobs' charts, and the file's text.

import { isOfOldText } from "./analysis.js";
import { button, h, table } from "./dom.js";
import { editSoon, endGroup } from "./edits.js";
import { fixed, isCurrent, kind, set, state, units } from "./state.js";
import { roundSize, roundTo } from "./view.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, BELOW] = [680, 130, 40, 124, 18];

/** @param {string} words */
const empty = (words) => h("p.empty", null, words);

function along() {
  const slices = state.answer?.slices;
  const forces = state.answer?.forces;
  if (forces) return table(["On the governing plane", "Symbol", "Unit", "Value"], forces);
  if (!slices?.x_left) return empty("The stresses along the critical surface appear here.");
  const every = [
    ["normal_stress", "σ′n"],
    ["soil_strength", "soil strength"],
    ["tension", "fibre tension t"],
    ["pore_pressure", "pore pressure"],
  ];
  const series = every.filter(([key]) => slices[key].some((/** @type {number} */ each) => each > 0));
  const [left, right] = [slices.x_left[0], slices.x_right.at(-1)];
  const step = roundSize(Math.max(1e-6, ...series.flatMap(([key]) => slices[key])) / 3);
  const top = step * Math.ceil(Math.max(1e-6, ...series.flatMap(([key]) => slices[key])) / step);
  const x = (/** @type {number} */ at) => (LEFT + ((at - left) / (right - left)) * (WIDTH - LEFT - RIGHT)).toFixed(1);
  const y = (/** @type {number} */ value) => (6 + (1 - Math.max(value, 0) / top) * (HEIGHT - BELOW - 6)).toFixed(1);
  const across = roundSize((right - left) / 8);
  const xs = Array.from({ length: 9 }, (_, n) => roundTo(left + (n + 0.5) * across, across)).filter(
    (at) => at <= right,
  );
  const ys = Array.from({ length: Math.round(top / step) + 1 }, (_, n) => roundTo(n * step, step));
  return h(
    "svg.chart",
    {
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      role: "img",
      "aria-label": "Stresses along the critical surface. The Slices tab has the numbers.",
    },
    ys.map((value) => [
      h("path.rule", { d: `M${LEFT} ${y(value)}H${WIDTH - RIGHT}` }),
      h("text.tick", { x: LEFT - 4, y: y(value), dy: 3, "text-anchor": "end" }, value),
    ]),
    xs.map((at) => h("text.tick", { x: x(at), y: HEIGHT - 5, "text-anchor": "middle" }, at)),
    h("text.tick", { x: WIDTH - RIGHT + 14, y: HEIGHT - 5 }, `${units().stress} against x (${units().length})`),
    series.map(([key, label], row) =>
      h(
        "g.series",
        { class: key },
        h("path", {
          d: slices[key]
            .map(
              (/** @type {number} */ value, /** @type {number} */ n) =>
                `${n ? "L" : "M"}${x(slices.x_left[n])} ${y(value)}H${x(slices.x_right[n])}`,
            )
            .join(""),
        }),
        h("path", { d: `M${WIDTH - RIGHT + 8} ${14 + 17 * row}h20` }),
        h("text", { x: WIDTH - RIGHT + 32, y: 17 + 17 * row }, label),
      ),
    ),
  );
}

function sliceTable() {
  const slices = state.answer?.slices;
  if (!slices?.x_left) return empty("The forces on each slice appear here.");
  const { length, force, stress } = units();
  const columns = [
    ["x_left", "x", length],
    ["width", "b", length],
    ["dip", "α", "°"],
    ["weight", "W", force],
    ["normal_force", "N′", force],
    ["shear_force", "S", force],
    ["pore_pressure", "u", stress],
    ["normal_stress", "σ′n", stress],
    ["tension", "t", stress],
    ["interslice_normal_right", "E", force],
    ["interslice_shear_right", "X", force],
  ];
  /** @param {string} material @param {number} n */
  const row = (material, n) => {
    const chosen = n === state.slice;
    const ref = (/** @type {Element} */ element) => chosen && element.scrollIntoView({ block: "center" });
    const cells = [
      button(String(n + 1), () => set({ slice: n }), { class: "link" }),
      material,
      ...columns.map(([key]) => fixed(slices[key][n], 2)),
    ];
    return h(
      "tr",
      { key: `${n} ${chosen}`, ref, class: chosen ? "chosen" : "", "aria-current": chosen && "true" },
      cells.map((cell) => h("td", null, cell)),
    );
  };
  const header = columns.map(([key, symbol, unit]) =>
    h("th", { scope: "col", title: key.replaceAll("_", " ") }, symbol, h("span.unit", null, ` ${unit}`)),
  );
  return h(
    "table.slices",
    null,
    h("thead", null, h("tr", null, h("th", null, "No."), h("th", null, "Material"), header)),
    h("tbody", null, slices.material.map(row)),
  );
}

function charts() {
  const { job } = state;
  if (!job?.pictures || job.kind !== kind()) return empty("Design dose, Repair and Study draw their charts here.");
  const old = !isCurrent(job) && !isCurrent({ ...job, text: job.applied });
  return [
    old && h("p.words", null, "The file has changed since this was drawn."),
    job.pictures.map((/** @type {string} */ src) =>
      h("img", { src, alt: `${job.title}'s chart`, class: old ? "stale" : "" }),
    ),
  ];
}

function text() {
  const oninput = (/** @type {any} */ event) => editSoon({ changes: [], text: event.target.value }, "text");
  return h("textarea.text", {
    value: state.file?.text,
    oninput,
    onblur: endGroup,
    spellcheck: "false",
    wrap: "off",
    "aria-label": "The file's text",
  });
}

export function lower() {
  /** @type {Record<string, [string, () => any]>} */
  const tabs = {
    along: [kind() === "slope" ? "Along the surface" : "Forces", along],
    slices: ["Slices", sliceTable],
    charts: ["Charts", charts],
    file: ["File", text],
  };
  if (kind() !== "slope") delete tabs.slices;
  if (kind() === "footing") delete tabs.along;
  const tab = state.tab in tabs ? state.tab : Object.keys(tabs)[0];
  const stale = ["along", "slices"].includes(tab) && isOfOldText();
  return h(
    "section.lower",
    null,
    h(
      "div.tabs",
      null,
      h(
        "div",
        { role: "tablist" },
        Object.entries(tabs).map(([name, [title]]) =>
          button(title, () => set({ tab: name }), { role: "tab", "aria-selected": String(name === tab) }),
        ),
      ),
      button(state.tall ? "Smaller" : "Larger", () => set({ tall: !state.tall }), { class: "link", key: "size" }),
    ),
    h("div.tab", { key: tab, role: "tabpanel", tabindex: 0, class: `${tab} ${stale ? "stale" : ""}` }, tabs[tab][1]()),
  );
}
