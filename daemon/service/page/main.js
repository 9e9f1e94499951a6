// The bar at the top, the choice of view, and the polling that feeds both.
//
// The page polls instead of holding the event stream: a browser opens only six connections to a
// host, so six tabs with a stream each would leave Stop waiting.
import { get, post, timeLimit } from "./api.js";
import { refreshCamera } from "./camera.js";
import { attempt, byId, find, messageOf, setText, showProblem } from "./dom.js";
import { showLive, withdrawReadings } from "./live.js";
import { openReplay, replayIsVirtual } from "./replay.js";
import { openRuns } from "./runs.js";
import { prepareStartForm } from "./start_form.js";

const STATUS_PERIOD_MS = 200;
const CAMERA_PERIOD_MS = 66;
// A reading older than this must not pass for live.
const STALE_MS = 5000;
const SLOW_STOP_MS = 1000;
const SLOW_STOP_TEXT = "Stop has not been confirmed yet. If a coil is on, press the emergency stop.";

let view = "live";

/** @param {import("./api.js").Status} status */
function showBar(status) {
  setText("state", status.state);
  byId("state").className = status.state;
  setText("message", status.message);
  const isVirtual = view === "replay" ? replayIsVirtual() : status.virtual;
  byId("virtual").hidden = !isVirtual;
  document.title = `${isVirtual ? "VIRTUAL · " : ""}${status.state} · tiltd`;
  find("pause", HTMLButtonElement).disabled = status.state === "paused" || !status.progress;
  byId("resume").hidden = !status.resumable;
  byId("clear").hidden = !status.rig.latched;
}

async function refreshStatus() {
  try {
    /** @type {import("./api.js").Status} */
    const status = await get("/status", { signal: timeLimit(STALE_MS) });
    showBar(status);
    if (view === "live") await showLive(status);
    byId("view-live").classList.remove("stale");
  } catch (error) {
    setText("state", "offline");
    byId("state").className = "offline";
    setText("message", messageOf(error));
    byId("view-live").classList.add("stale");
    withdrawReadings();
  }
}

/**
 * @param {() => Promise<unknown>} action
 * @param {number} pauseMs
 */
async function repeat(action, pauseMs) {
  for (;;) {
    await action();
    await new Promise((resolve) => setTimeout(resolve, pauseMs));
  }
}

async function followAddress() {
  const [section, id, trial] = location.hash.split("/").slice(1).map(decodeURIComponent);
  view = section !== "runs" ? "live" : id ? "replay" : "runs";
  for (const name of ["live", "runs", "replay"]) byId(`view-${name}`).hidden = name !== view;
  byId("nav-live").classList.toggle("current", view === "live");
  byId("nav-runs").classList.toggle("current", view !== "live");
  if (view === "live") await prepareStartForm();
  if (view === "runs") await openRuns();
  if (view === "replay") await openReplay(id, Number(trial));
}

async function stop() {
  const warning = setTimeout(() => showProblem(SLOW_STOP_TEXT), SLOW_STOP_MS);
  try {
    await post("/stop");
    if (byId("problem").textContent === SLOW_STOP_TEXT) showProblem("");
  } catch (error) {
    throw new Error(`Stop failed, so the coils may be on: ${messageOf(error)}`);
  } finally {
    clearTimeout(warning);
  }
}

async function refreshVisibleCamera() {
  if (view !== "live" || document.hidden) return;
  await refreshCamera().catch((error) => setText("camera-note", `Not live: ${messageOf(error)}`));
}

byId("stop").onclick = () => attempt(stop);
find("stop", HTMLButtonElement).disabled = false;
byId("cannot-control").classList.remove("loading");
for (const action of ["pause", "resume", "clear"]) {
  byId(action).onclick = () => attempt(() => post(`/${action}`));
}
addEventListener("keydown", (event) => {
  if (event.key === "Escape" && !event.repeat) byId("stop").click();
});
byId("problem").onclick = () => showProblem("");
addEventListener("hashchange", () => attempt(followAddress));

attempt(followAddress);
repeat(refreshStatus, STATUS_PERIOD_MS);
repeat(refreshVisibleCamera, CAMERA_PERIOD_MS);
