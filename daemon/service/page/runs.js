// The list of past runs and studies, with its filter and its selection.
import { get, runRoute } from "./api.js";
import { attempt, byId, fill, find, input, link, make, onPress, setText } from "./dom.js";
import { downloadReport, goOnButtons } from "./run_actions.js";
import { intervalText, kindText, noVerdictText, rateText, rigMark, startText, tagMarks, timingText } from "./wording.js";

/** @type {Set<string>} */
const ticked = new Set();
/** @type {Run[]} */
let listed = [];
let pages = 1;

// A run that the filter hides is not acted on.
function selection() {
  return listed.filter(({ id, kind }) => kind !== "field" && ticked.has(id)).map(({ id }) => id);
}

function showSelection() {
  const ids = selection();
  setText("selected", ids.length > 0 ? `${ids.length} selected` : "Tick runs to");
  for (const id of ["compare", "selection-report", "selection-csv"]) find(id, HTMLButtonElement).disabled = ids.length === 0;
  for (const box of byId("runs").querySelectorAll("input")) box.checked = ticked.has(box.value);
}

/**
 * @param {string[]} ids
 * @param {boolean} isTicked
 */
function tick(ids, isTicked) {
  for (const id of ids) ticked[isTicked ? "add" : "delete"](id);
  showSelection();
}

/** @param {Run} run */
function runRow(run) {
  const box = Object.assign(make("input", ""), { type: "checkbox", value: run.id, ariaLabel: `Select ${run.id}` });
  box.onchange = () => tick([run.id], box.checked);
  const name = link(`#${runRoute(run.id)}`, run.plan_name || run.id);
  name.title = run.id;
  const state = make("td", run.state, run.state);
  state.title = run.message;
  const hasTrials = run.kind !== "field";
  return make("tr", "",
    make("td", "", hasTrials ? box : ""),
    make("td", "", name, rigMark(run), ...tagMarks(run), make("small", "", kindText(run)), make("p", "note", run.notes)),
    make("td", "when", startText(run), make("small", "", timingText(run))),
    state,
    make("td", "number", hasTrials ? `${run.trials} / ${run.planned_trials}` : ""),
    // A sweep's points are different experiments, and have no rate in common.
    run.kind === "run"
      ? make("td", "number", rateText(run), make("small", "", intervalText(run)), make("div", "no-verdict", noVerdictText(run)))
      : make("td", "number", run.kind === "sweep" ? link(name.href, "see the plot") : ""),
    make("td", "", ...goOnButtons(run, "small")));
}

export async function refreshRuns() {
  const words = input("find").value;
  /** @type {Run[]} */
  const found = [];
  /** @type {number | null} */
  let skip = 0;
  for (let page = 0; page < pages && skip !== null; ++page) {
    /** @type {{runs: Run[], next: number | null}} */
    const { runs, next } = await get(`/runs?${new URLSearchParams({ skip: `${skip}`, find: words })}`);
    found.push(...runs);
    skip = next;
  }
  if (words !== input("find").value) return;
  fill("runs", (listed = found), runRow);
  setText("no-runs", words ? "No run matches." : "No run has been made yet.");
  byId("no-runs").hidden = found.length > 0;
  byId("older").hidden = skip === null;
  showSelection();
}

input("find").oninput = () => attempt(refreshRuns);
input("select-all").onchange = () => tick(listed.map(({ id }) => id), input("select-all").checked);
onPress("older", () => (++pages, refreshRuns()));
byId("compare").onclick = () => (location.hash = `#/compare/${selection().map(encodeURIComponent).join("/")}`);
onPress("selection-report", () => downloadReport(selection(), "html"));
onPress("selection-csv", () => downloadReport(selection(), "csv"));
