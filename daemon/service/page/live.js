// The live view's panels: step, coils, success rate, causes and queue.
import { remove } from "./api.js";
import { button, byId, make, meter, setText } from "./dom.js";
import { showRateChart } from "./rate_chart.js";
import { ARROWS, intervalText, noVerdictText, rateText } from "./wording.js";

const ROOM_C = 20;
// Of the way from room temperature to the cut-off.
const HOT_SHARE = 0.8;

/** @type {import("./api.js").Rig | undefined} */
let shownRig;

/** @type {Map<string, string>} */
const filledFrom = new Map();

/**
 * Rebuilds a list only when its data change, or a click could land on a button that has just gone.
 * @template T
 * @param {string} id
 * @param {T[]} items
 * @param {(item: T, index: number) => HTMLElement} row
 * @param {string} [ifEmpty]
 */
function fill(id, items, row, ifEmpty) {
  const key = JSON.stringify(items);
  if (filledFrom.get(id) === key) return;
  filledFrom.set(id, key);
  byId(id).replaceChildren(...items.map(row));
  if (items.length === 0 && ifEmpty) byId(id).append(make("li", "empty", ifEmpty));
}

/** @param {import("./api.js").Status} status */
function showStep({ run, progress }) {
  const { trial = 0, step = 0, first_step = 1, moves = "" } = progress ?? {};
  setText("run-name", run ? `${progress ? "" : `${run.state}: `}${run.plan_name}` : "");
  setText("trial", `${trial || "–"}`);
  setText("trial-of", run && progress ? `/ ${run.planned_trials}` : "");
  setText("step", `${step || "–"}`);
  setText("step-of", run && progress ? `/ ${run.steps}` : "");
  setText("move", ARROWS[moves[step - first_step]] ?? "–");
  const strip = [...moves].map((move, i) => ({ move, order: Math.sign(first_step + i - step) }));
  fill("moves", strip, ({ move, order }) => make("li", ["done", "current", ""][order + 1], ARROWS[move]));
}

/** @param {import("./api.js").Rig} rig */
function showCoils(rig) {
  const { connected, coil_state, coils, limit_C } = (shownRig = rig);
  const note = connected ? `cut-off at ${limit_C.toFixed(0)} °C` : "no readings";
  setText("heat-limit", coil_state === "none" ? note : `${coil_state} · ${note}`);
  fill("coils", coils.map((coil) => ({ ...coil, connected })), (coil) => {
    const heat = connected ? (coil.temperature_C - ROOM_C) / (limit_C - ROOM_C) : 0;
    return make("tr", "",
      make("th", "", coil.name),
      make("td", "", meter("drive", 0.5, 0.5 + (connected ? coil.drive / 2 : 0))),
      make("td", "number", connected ? `${coil.current_A.toFixed(2)} A` : "–"),
      make("td", "", meter(heat > HOT_SHARE ? "heat hot" : "heat", 0, Math.max(0, heat))),
      make("td", "number", connected ? `${coil.temperature_C.toFixed(1)} °C` : "–"));
  });
}

/** For when the service falls silent: its last readings must not pass for the present. */
export function withdrawReadings() {
  if (shownRig) showCoils({ ...shownRig, connected: false, coil_state: "unconfirmed" });
}

/** @param {import("./api.js").Run | null} run */
async function showRate(run) {
  setText("rate", run ? rateText(run) : "–");
  setText("interval", run ? intervalText(run) : "");
  setText("tally", run ? `${run.succeeded} of ${run.trials}${run.virtual ? " virtual" : ""} trials` : "no run yet");
  setText("no-verdict", run ? noVerdictText(run) : "");
  await showRateChart(run);
}

/** @param {import("./api.js").Run | null} run */
function showCauses(run) {
  const causes = Object.entries(run?.causes ?? {}).sort((a, b) => b[1] - a[1]);
  const failures = causes.reduce((sum, [, count]) => sum + count, 0);
  fill("causes", causes, ([cause, count]) =>
    make("li", "", cause, meter("", 0, count / failures), make("span", "number", `${count}`)),
  "No trial has failed.");
}

/** @param {import("./api.js").Job[]} queue */
function showQueue(queue) {
  setText("held", queue.some((job) => job.held) ? "held until Resume" : "");
  fill("queue", queue, (job) => {
    const route = `/queue/${encodeURIComponent(job.id)}`;
    const cross = button("×", () => remove(route));
    cross.title = "Take off the queue";
    const size = `${job.trials} ${job.resume ? "left" : job.trials === 1 ? "trial" : "trials"}`;
    const name = make("span", job.held ? "paused" : "", job.plan_name);
    return make("li", "", name, make("small", "", size), cross);
  }, "Nothing is waiting.");
}

/** @param {import("./api.js").Status} status */
export async function showLive(status) {
  showStep(status);
  showCoils(status.rig);
  showCauses(status.run);
  showQueue(status.queue);
  byId("real-time-row").hidden = !status.virtual;
  await showRate(status.run);
}
