// The live view's panels: loading, step, coils, success rate and causes.
import { byId, fill, make, meter, setText } from "./dom.js";
import { seriesColour } from "./chart.js";
import { showQueue } from "./queue.js";
import { showRateChart } from "./rate_chart.js";
import { ARROWS, durationParts, intervalText, noVerdictText, rateText } from "./wording.js";

const ROOM_C = 20;
// Of the way from room temperature to the cut-off.
const HOT_SHARE = 0.8;

/** @type {Rig | undefined} */
let shownRig;

/** @param {Status} status */
function showLoading({ loading }) {
  byId("loading").hidden = !loading;
  byId("legend-run").hidden = loading !== null;
  if (!loading) return;
  const { red, blue, remove, tiles } = loading;
  const chips = [
    { kind: "red", mark: "R", count: red, text: "red to place" },
    { kind: "blue", mark: "B", count: blue, text: "blue to place" },
    { kind: "remove", mark: "✕", count: remove, text: "to take out" },
  ].filter(({ count }) => count > 0);
  chips.push({ kind: "placed", mark: "", count: tiles - red - blue, text: `of ${tiles} in place` });
  fill("loading", chips, ({ kind, mark, count, text }) =>
    make("li", "", make("i", kind, mark), make("b", "", `${count}`), ` ${text}`));
}

/** @param {Status} status */
function showStep({ run, progress, field }) {
  const { trial = 0, step = 0, first_step = 1, moves = "" } = progress ?? {};
  const runName = run ? `${progress ? "" : `${run.state}: `}${run.plan_name}` : "";
  setText("run-name", field ? `field: ${field.name}` : runName);
  setText("trial", `${trial || "–"}`);
  setText("trial-of", run && progress ? `/ ${run.planned_trials}` : "");
  setText("step", `${step || "–"}`);
  setText("step-of", run && progress ? `/ ${run.steps}` : "");
  const remaining_s = (field ?? progress)?.remaining_s ?? null;
  const [amount, unit] = remaining_s === null ? ["–", ""] : durationParts(remaining_s);
  setText("time-left", amount);
  setText("time-unit", unit);
  const strip = [...moves].map((move, i) => ({ move, order: Math.sign(first_step + i - step) }));
  fill("moves", strip, ({ move, order }) => make("li", ["done", "current", ""][order + 1], ARROWS[move]));
}

/** @param {Rig} rig */
function showCoils(rig) {
  const { connected, coil_state, coils, limit_C } = (shownRig = rig);
  const note = connected ? `cut-off at ${limit_C.toFixed(0)} °C` : "no readings";
  setText("heat-limit", coil_state === "none" ? note : `${coil_state} · ${note}`);
  fill("coils", coils.map((coil) => ({ ...coil, connected })), (coil, index) => {
    const swatch = make("i", "swatch");
    swatch.style.background = seriesColour(index);
    const heat = connected ? (coil.temperature_C - ROOM_C) / (limit_C - ROOM_C) : 0;
    return make("tr", "",
      make("th", "", swatch, coil.name),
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

/** @param {Run | null} run */
function showRate(run) {
  setText("rate", run ? rateText(run) : "–");
  setText("interval", run ? intervalText(run) : "");
  setText("tally", run ? `${run.succeeded} of ${run.trials}${run.virtual ? " virtual" : ""} trials` : "no run yet");
  setText("no-verdict", run ? noVerdictText(run) : "");
}

/** @param {Run | null} run */
function showCauses(run) {
  const causes = Object.entries(run?.causes ?? {}).sort((a, b) => b[1] - a[1]);
  const failures = causes.reduce((sum, [, count]) => sum + count, 0);
  fill("causes", causes.map(([cause, count]) => ({ cause, count, failures })), ({ cause, count }) =>
    make("li", "", cause, meter("", 0, count / failures), make("span", "number", `${count}`)),
  "No trial has failed.");
}

/** @param {Status} status */
export async function showLive(status) {
  showLoading(status);
  showStep(status);
  showCoils(status.rig);
  showRate(status.run);
  showCauses(status.run);
  showQueue(status);
  // A run's folder may have gone, which the status itself tells of.
  if (!byId("view-live").hidden) await showRateChart(status).catch(() => undefined);
}
