// Files that are dropped on the page, or chosen from a list.

import { listen, wordsOf } from "./api.js";
import { ask } from "./dialogs.js";
import { mayLeave, openNew } from "./files.js";
import { set, state } from "./state.js";
import { startTracing } from "./trace.js";

const MOST_BYTES = 20_000_000;

/** @param {File} file @returns {Promise<string>} */
const encoded = (file) =>
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result).split(",")[1] ?? "");
    reader.onerror = () => reject(new Error(`${file.name} cannot be read.`));
    reader.readAsDataURL(file);
  });

/** @param {File} file @param {Record<string, string>} options */
async function read(file, options) {
  if (file.size > MOST_BYTES) throw new Error(`${file.name} is larger than the limit of 20 MB. Thin it out.`);
  /** @type {any} */
  let found = { error: "The server stopped before it had finished." };
  set({ notice: { words: `Reading ${file.name}…` } });
  await listen("import", { name: file.name, data: await encoded(file), ...options }, (message) => {
    if (message.done) found = message;
  }).finally(() => set({ notice: null }));
  if (found.error) throw new Error(found.error);
  await openNew(file.name.replace(/\.[^.]*$/, "") + ".toml", found.text);
  if (!/\.toml$/i.test(file.name) || found.notes.length) set({ imported: { ...found, file } });
}

/** @param {File} file @param {string} why */
export function importWithOptions(file, why) {
  const units = { name: "units", label: "Unit of its lengths (--units)", choices: ["", "m", "cm", "mm", "ft", "in"] };
  const layers = [
    { name: "water", label: "Layer of the water table (--water-layer)" },
    { name: "skip", label: "Layers to leave out, with commas (--skip-layer)" },
  ];
  const part = { name: "analysis", label: "Analysis or scenario (--analysis)" };
  const questions = /\.dxf$/i.test(file.name)
    ? [units, ...layers]
    : /\.(gsz|sl\w+)$/i.test(file.name)
      ? [part]
      : [units];
  return ask(`Import ${file.name}`, questions, "Import", (options) => read(file, options), why);
}

/** @param {File | undefined} file */
export async function take(file) {
  if (!file) return;
  if (/^image\/(png|jpeg|webp|gif|bmp)$/.test(file.type)) {
    if (state.file) return startTracing(file);
    return set({ notice: { words: "Start a new slope first. Then drop the picture again, to trace it.", bad: true } });
  }
  if (await mayLeave()) await read(file, {}).catch((error) => importWithOptions(file, wordsOf(error)));
}

/** @param {string} [accept] */
export function choose(accept = "") {
  const input = Object.assign(document.createElement("input"), { type: "file", accept });
  input.onchange = () => take(input.files?.[0]);
  input.click();
}
