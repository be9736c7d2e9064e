// Long work, one job at a time, with progress and a way out.

import { isAnalysable } from "./analysis.js";
import { downloadSent, listen, wordsOf } from "./api.js";
import { settled } from "./edits.js";
import { kind, set, state } from "./state.js";

export const mayRun = () => isAnalysable() && !state.job?.running && !state.offline && !state.unmade.length;

/** @param {string} task @param {string} title @param {object} [options] */
export async function run(task, title, options = {}) {
  await settled();
  if (!state.file || state.unmade.length) return;
  const before = state.job;
  before?.cancel();
  const { name, text } = state.file;
  const controller = new AbortController();
  /** @type {any} */
  const job = { task, title, text, running: true, progress: "Starting", files: [], cancel: () => controller.abort() };
  Object.assign(job, { kind: kind(), times: state.read?.times });
  /** @param {any} message */
  const heard = (message) => {
    if (message.file && task === "export") downloadSent(message.file);
    if (message.file) job.files.push(message.file);
    Object.assign(job, message, message.answer && { progress: "Writing its report", share: null });
    set(message.pictures ? { tab: "charts", tall: true } : {});
  };
  set({ job });
  try {
    await listen(task, { name, text, kind: kind(), ...options }, heard, controller.signal);
    if (!job.done) job.error = "The server stopped before it had finished.";
  } catch (error) {
    Object.assign(job, controller.signal.aborted ? { cancelled: true } : { error: wordsOf(error) });
  }
  job.running = false;
  if (task === "export" && job.files.length && state.job === job) {
    set({ job: before, notice: { words: `${job.files[0].name} is in your downloads.` } });
  }
  set();
}
