// The choice of view, and the polling that feeds the views and the bar.
//
// The page polls instead of holding the event stream: a browser opens only six connections to a
// host, so six tabs with a stream each would leave Stop waiting.
import { get, timeLimit } from "./api.js";
import { showBar, showOffline } from "./bar.js";
import { refreshCamera } from "./camera.js";
import { refreshCommissioning } from "./commissioning.js";
import { openComparison } from "./compare.js";
import "./design.js";
import { attempt, byId, messageOf, setText, sleep } from "./dom.js";
import { refreshHeat } from "./heat.js";
import "./jog.js";
import { showLive, withdrawReadings } from "./live.js";
import "./program.js";
import { openRun, refreshRun, shownRunIsVirtual } from "./run_view.js";
import { refreshRuns } from "./runs.js";
import { soundAlerts } from "./sound.js";
import { refreshPlans } from "./start_form.js";

const STATUS_PERIOD_MS = 200;
const CAMERA_PERIOD_MS = 66;
const LIST_PERIOD_MS = 2000;
// A reading older than this must not pass for live.
const STALE_MS = 5000;

/** @typedef {{tab: string, hasCamera?: boolean, refresh?: () => Promise<unknown>}} View */

/** @type {Record<string, View>} */
const VIEWS = {
  live: { tab: "live", hasCamera: true, refresh: refreshHeat },
  design: { tab: "design" },
  runs: { tab: "runs", refresh: refreshRuns },
  replay: { tab: "runs", refresh: refreshRun },
  compare: { tab: "runs" },
  rig: { tab: "rig", hasCamera: true, refresh: () => Promise.all([refreshHeat(), refreshCommissioning()]) },
};

let view = VIEWS.live;

async function refreshStatus() {
  try {
    /** @type {Status} */
    const status = await get("/status", { signal: timeLimit(STALE_MS) });
    showBar(status, view === VIEWS.replay ? shownRunIsVirtual() : status.virtual);
    soundAlerts(status.alerts);
    if (view.hasCamera) await showLive(status);
    document.body.classList.remove("stale");
  } catch (error) {
    showOffline(messageOf(error));
    document.body.classList.add("stale");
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
    await sleep(pauseMs);
  }
}

async function followAddress() {
  const [section, ...rest] = location.hash.split("/").slice(1).map(decodeURIComponent);
  const named = Object.keys(VIEWS).includes(section) ? section : "live";
  const name = named === "runs" && rest[0] ? "replay" : named;
  view = VIEWS[name];
  for (const [other, { tab }] of Object.entries(VIEWS)) {
    byId(`view-${other}`).hidden = other !== name;
    byId(`nav-${tab}`).classList.toggle("current", tab === view.tab);
  }
  if (view.hasCamera) byId(`view-${name}`).prepend(byId("camera-panel"), byId("coils-panel"));
  if (name === "replay") return openRun(rest[0], Number(rest[1]));
  if (name === "compare") return openComparison(rest);
  return Promise.all([name === "live" && refreshPlans(), view.refresh?.()]);
}

async function refreshVisibleCamera() {
  if (!view.hasCamera || document.hidden) return;
  await refreshCamera().catch((error) => setText("camera-note", `Not live: ${messageOf(error)}`));
}

// The bar says so if the service does not answer.
async function refreshVisibleView() {
  if (!document.hidden) await view.refresh?.().catch(() => undefined);
}

addEventListener("hashchange", () => attempt(followAddress));
// Someone who comes back from an editor may have mended a plan.
addEventListener("focus", () => refreshPlans().catch(() => undefined));
new Worker("ticker.js").onmessage = () => document.hidden && refreshStatus();

attempt(followAddress);
repeat(refreshStatus, STATUS_PERIOD_MS);
repeat(refreshVisibleCamera, CAMERA_PERIOD_MS);
repeat(refreshVisibleView, LIST_PERIOD_MS);
