// Changes on their way into the text, and back out of it by undo.

import { analyse } from "./analysis.js";
import { call, Refusal, wordsOf } from "./api.js";
import { forgetTyping } from "./dom.js";
import { keyOf, set, state } from "./state.js";

/** @typedef {import("./state.js").Change} Change */
/** @typedef {{ changes: Change[], text?: string, group: unknown }} Edit */

const [MOST_STEPS, MOST_LETTERS, PAUSE] = [200, 20_000_000, 300];
/** @type {Edit[]} */
let waiting = [];
/** @type {{ timer: number, edit: Edit } | null} What is being typed. */
let typing = null;
/** @type {Promise<void> | null} */
let working = null;
/** @type {unknown} */
let lastGroup;
/** @type {{ undone: string[], done: string[] }} */
export const history = { done: [], undone: [] };

/** @param {Change[]} changes @param {unknown} [group] Edits in a row with one group are undone together. */
export function edit(changes, group = Symbol()) {
  queue({ changes, group });
}

/** The same, once typing pauses. @param {Omit<Edit, "group">} what @param {unknown} group */
export function editSoon(what, group) {
  if (typing && typing.edit.group !== group) flush();
  clearTimeout(typing?.timer);
  typing = { timer: setTimeout(flush, PAUSE), edit: { ...what, group } };
  if (!state.editing) set({ editing: true });
}

export function flush() {
  if (!typing) return;
  const { timer, edit: typed } = typing;
  clearTimeout(timer);
  typing = null;
  queue(typed);
}

/** The next edit starts a new step of undo, whatever its group. */
export function endGroup() {
  flush();
  settled().then(() => (lastGroup = undefined));
}

/** @param {string} text @param {unknown} [group] */
export const setText = (text, group = Symbol()) => queue({ changes: [], text, group });

export async function settled() {
  flush();
  while (working) await working;
}

/** @param {Edit} next */
function queue(next) {
  flush();
  const keys = (/** @type {Edit} */ each) => each.changes.map((change) => keyOf(change.path)).join();
  const last = waiting.at(-1);
  if (last && last.group === next.group && keys(last) === keys(next)) waiting.pop();
  waiting.push(next);
  working ??= work().finally(() => (working = null));
  if (!state.editing) set({ editing: true });
}

async function work() {
  for (let next = waiting.shift(); next && state.file; next = waiting.shift()) {
    const [{ name, text }, keys] = [state.file, next.changes.map((change) => keyOf(change.path))];
    const unmade = state.unmade.filter((each) => !keys.some((key) => `${each.key}.`.startsWith(`${key}.`)));
    try {
      const read = await call("edit", { name, text: next.text ?? text, changes: next.changes });
      if (read.text !== text && next.group !== history) remember(text, next.group);
      const sameTables = read.times === state.read?.times;
      const unchanged = read.text === state.read?.text && sameTables && next.group !== history;
      if (!sameTables && state.answer) state.answer = { ...state.answer, text: null, of: null };
      Object.assign(state, { file: { ...state.file, text: read.text }, read, unmade });
      if (state.notice?.unmade) state.notice = null;
      if (!unchanged) analyse();
    } catch (error) {
      const problems = error instanceof Refusal ? error.problems : [];
      if (next.text !== undefined && state.offline) state.file = { ...state.file, text: next.text };
      const notice = { words: `That change was not made. ${wordsOf(error)}`, bad: true, unmade: true };
      const words = next.changes[0]?.words;
      if (words === undefined) forgetTyping();
      else unmade.push({ key: keys[0], words, problems });
      set(words !== undefined && problems.length ? { unmade } : { unmade, notice });
    }
    if (waiting.length) set();
  }
  set({ editing: Boolean(typing), drag: state.drag?.held ? state.drag : null });
}

/** @param {string} text @param {unknown} group */
function remember(text, group) {
  if (group !== lastGroup) history.done.push(text);
  lastGroup = group;
  history.undone = [];
  while (history.done.length > Math.min(MOST_STEPS, 2 + MOST_LETTERS / text.length)) history.done.shift();
}

/** @param {"done" | "undone"} from @param {"done" | "undone"} to */
async function step(from, to) {
  await settled();
  if (state.unmade.length && from === "done") {
    forgetTyping();
    return set({ unmade: [], notice: null });
  }
  const text = history[from].pop();
  if (text === undefined || !state.file) return;
  history[to].push(state.file.text);
  lastGroup = undefined;
  forgetTyping();
  setText(text, history);
}

export const undo = () => step("done", "undone");
export const redo = () => step("undone", "done");

/** Read the text again, as when a table that it names has changed. */
export async function reread() {
  await settled();
  if (state.file) setText(state.file.text, history);
  set({ answer: state.answer && { ...state.answer, text: null, of: null } });
}

/** @param {import("./state.js").OpenFile | null} file */
export async function begin(file) {
  await settled();
  waiting = [];
  Object.assign(history, { done: [], undone: [] });
  forgetTyping();
  state.job?.cancel();
  const fresh = { read: null, answer: null, conflict: null, imported: null, job: null, selected: null, circle: null };
  set({ file, ...fresh, tool: null, slice: null, pointed: null, notice: null, opened: new Map(), asked: {} });
  set({ view: { ...state.view, fitted: true }, tab: "along", tall: false, trace: null, frame: null, unmade: [] });
  if (file) setText(file.text, history);
}
