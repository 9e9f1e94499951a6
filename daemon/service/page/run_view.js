// One run, study or field program: what it was, its notes, and what can be done with it.
import { get, post, runRoute } from "./api.js";
import { attempt, button, byId, find, setText } from "./dom.js";
import { download } from "./files.js";
import { offerVideo, openReplay } from "./replay.js";
import { downloadReport, goOnButtons } from "./run_actions.js";
import { showStudy } from "./study.js";
import { intervalText, kindText, noVerdictText, rateText, rigMark, startText, tagMarks, timingText } from "./wording.js";

const notes = find("notes", HTMLTextAreaElement);
const saveButton = find("save-notes", HTMLButtonElement);

/** @type {Run | null} */
let shown = null;

export function shownRunIsVirtual() {
  return shown?.virtual ?? false;
}

/** @param {Run} run */
function resultText(run) {
  if (run.kind === "field") return typeof run.peak_current_A === "number" ? `at most ${run.peak_current_A.toFixed(2)} A` : "";
  if (run.kind === "sweep") return `${run.trials} of ${run.planned_trials} trials run`;
  if (run.trials === 0) return "no finished trial";
  return `${run.succeeded} of ${run.trials} trials, ${rateText(run)} (${intervalText(run)})`;
}

/** @param {Run} run */
function fileButtons({ id, kind }) {
  const file = (/** @type {string} */ label, /** @type {string} */ path, /** @type {string} */ name) =>
    button(label, () => download(`${runRoute(id)}/${path}`, `${id}-${name}`));
  if (kind === "field") return [file("Log", "files/events.jsonl", "events.jsonl")];
  const reports = [button("Report", () => downloadReport([id], "html")), button("CSV", () => downloadReport([id], "csv"))];
  return kind === "sweep" ? [...reports, file("Plot", "rate.svg", "sweep.svg")] : reports;
}

/** @param {Run} run */
function show(run) {
  if (run.id !== shown?.id || run.resumable !== shown.resumable) {
    byId("replay-files").replaceChildren(...goOnButtons(run), ...fileButtons(run));
  }
  // What is being typed stays.
  if (run.id !== shown?.id || (saveButton.disabled && document.activeElement !== notes)) {
    notes.value = run.notes;
    notes.rows = Math.min(run.notes.split("\n").length, 6);
    saveButton.disabled = true;
  }
  shown = run;
  setText("replay-name", run.plan_name);
  const facts = [resultText(run), noVerdictText(run), kindText(run), run.state, run.message, startText(run), timingText(run), run.id];
  byId("replay-summary").replaceChildren(rigMark(run), ...tagMarks(run), ` ${facts.filter(Boolean).join(" · ")}`);
  if (run.kind === "sweep") showStudy(run);
}

/**
 * @param {string} id
 * @param {number} trial
 */
export async function openRun(id, trial) {
  const address = location.hash;
  /** @type {Run} */
  const run = await get(runRoute(id));
  if (location.hash !== address) return;
  if (run.kind !== "run") byId("view-replay").dataset.shows = run.kind;
  if (run.kind !== "run") offerVideo(run.kind === "field" && run.record ? `${runRoute(id)}/videos/1` : "");
  show(run);
  if (run.kind === "run") await openReplay(run, trial);
}

export async function refreshRun() {
  if (shown?.state !== "running") return;
  /** @type {Run} */
  const run = await get(runRoute(shown.id));
  if (run.id === shown.id) show(run);
}

async function saveNotes() {
  if (!shown || saveButton.disabled) return;
  const text = notes.value;
  await post(`${runRoute(shown.id)}/notes`, { notes: text });
  saveButton.disabled = notes.value === text || saveButton.disabled;
}

notes.oninput = () => (saveButton.disabled = false);
// Leaving the field saves too, so that no note is lost.
notes.onchange = () => attempt(saveNotes);
byId("notes-form").onsubmit = (event) => {
  event.preventDefault();
  attempt(saveNotes);
};
