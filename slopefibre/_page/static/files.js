// The file on disk: opening, saving, noticing that it has changed, and keeping unsaved text through a reload.

import { call, Refusal, wordsOf } from "./api.js";
import { ask } from "./dialogs.js";
import { forgetTyping } from "./dom.js";
import { begin, reread, settled, setText } from "./edits.js";
import { set, state } from "./state.js";

const WATCH = 1000;
let [kept, saving] = [state.file, false];

export const isDirty = () => Boolean(state.file && state.file.text !== state.file.saved);

/** Called after each drawing of the page. Storage that is full or forbidden costs only this convenience. */
export function keep() {
  if (kept === state.file) return;
  kept = state.file;
  try {
    if (state.file) localStorage.setItem(state.start.place, JSON.stringify(state.file));
    else localStorage.removeItem(state.start.place);
  } catch {
    if (isDirty())
      set({ notice: { words: "This browser cannot keep unsaved edits through a reload. Save often.", bad: true } });
  }
}

export async function resume() {
  const stored = await Promise.resolve()
    .then(() => JSON.parse(localStorage.getItem(state.start.place) ?? "null"))
    .catch(() => null);
  if (stored && stored.text !== stored.saved) {
    await begin(stored);
    set({ notice: { words: "Your unsaved edits were kept." } });
  } else if (stored?.stamp || state.start.opened) await open(stored?.name ?? state.start.opened);
}

export const mayLeave = async () =>
  !isDirty() ||
  state.file?.text === state.file?.given ||
  ask(`${state.file?.name} has unsaved edits.`, [], "Discard them", () => {}, "To keep them, cancel and save.");

/** @param {string} name */
export async function open(name) {
  try {
    const { text, stamp, note } = await call("open", { name });
    if (text === null) throw new Error(`${name} is no longer there.`);
    await begin({ name, text, saved: text, stamp });
    if (note) set({ notice: { words: note } });
  } catch (error) {
    set({ notice: { words: wordsOf(error), bad: true } });
  }
}

/** @param {string} name @param {string} text */
export const openNew = (name, text) => begin({ name, text, saved: null, stamp: null, given: text });

export async function close() {
  if (!(await mayLeave())) return;
  await begin(null);
  call("start").then((start) => set({ start }), Boolean);
}

/** @param {string} name @param {string | null} stamp */
async function write(name, stamp) {
  const { text } = /** @type {import("./state.js").OpenFile} */ (state.file);
  saving = true;
  try {
    const written = await call("save", { name, text, stamp });
    const faults = state.read?.problems.length ? " It has errors, and will not run until they are mended." : "";
    const left = state.unmade.map((each) => ` What is typed in ${each.key} was left out.`).join("");
    const file = { name, text: state.file?.text ?? text, saved: text, stamp: written.stamp };
    set({ file, conflict: null, notice: { words: `Saved ${name}.${faults}${left}`, bad: Boolean(left) } });
  } finally {
    saving = false;
  }
}

export async function save() {
  await settled();
  if (!state.file?.stamp) return saveAs();
  await write(state.file.name, state.file.stamp).catch((error) => {
    if (error instanceof Refusal && error.status === 409) return look();
    set({ notice: { words: `Not saved. ${wordsOf(error)}`, bad: true } });
  });
}

export async function saveAs() {
  await settled();
  if (!state.file) return;
  const value = state.file.stamp ? state.file.name.replace(/\.toml$/i, "-2.toml") : state.file.name;
  const fields = [{ name: "name", label: `File name, in the folder “${state.start.folder}”`, value }];
  await ask("Save as", fields, "Write the file", ({ name }) =>
    write(name.trim().replace(/(\.toml)?$/i, ".toml"), null),
  );
}

/** Take the file as it is on disk. Undo brings the page's own text back. @param {any} found */
export function takeDisk(found) {
  if (!state.file) return;
  forgetTyping();
  set({ file: { ...state.file, saved: found.text, stamp: found.stamp }, conflict: null });
  set({ notice: { words: `${found.name} changed on disk, and was read again.` } });
  setText(found.text);
}

async function look() {
  const { file, read, offline: wasOffline } = state;
  const found = await call("stamps", { name: file?.name ?? "none.toml", tables: read?.tables ?? [] });
  if (!file || saving || state.file?.stamp !== file.stamp || state.file.name !== file.name) return;
  if (wasOffline || (read && read === state.read && found.tables !== read.times)) reread();
  if (!file.stamp || found.stamp === file.stamp) return void (state.conflict && set({ conflict: null }));
  if (found.stamp === null) {
    const notice = { words: `${file.name} is no longer on disk. Save writes it again.`, bad: true };
    return void (file.saved !== null && set({ file: { ...state.file, saved: null }, notice }));
  }
  if (found.stamp === state.conflict?.stamp) return;
  const disk = await call("open", { name: file.name });
  if (disk.text === null || state.file?.stamp !== file.stamp) return;
  if (disk.text === file.saved) set({ file: { ...state.file, stamp: disk.stamp } });
  else if (isDirty() || state.editing) set({ conflict: disk });
  else takeDisk(disk);
}

export async function watch() {
  await look().catch((error) => {
    if (error instanceof Refusal && error.status === 403) set({ offline: true });
  });
  setTimeout(watch, WATCH);
}
