// The bar at the top with Stop, and below it what has happened and the one thing to do next.
import { post } from "./api.js";
import { attempt, byId, find, isTyping, messageOf, onPress, setText, showProblem } from "./dom.js";
import { startDoctor } from "./commissioning.js";
import { sentence } from "./wording.js";

const SLOW_STOP_MS = 1000;
const SLOW_STOP_TEXT = "Stop has not been confirmed yet. If a coil is on, press the emergency stop.";
const ACTIONS = ["go", "clear", "resume", "doctor"];

/** @type {NextStep | null} */
let nextStep = null;
/** @type {string | null} The stopped run that is not to be offered again. */
let dismissedRun = null;

/**
 * @param {string} state
 * @param {string} message
 */
function showState(state, message) {
  setText("state", state);
  byId("state").className = state;
  setText("message", message);
}

/** @param {Status} status */
function showGuide({ next_step, state, message }) {
  const isNew = next_step !== null && next_step.action !== nextStep?.action;
  nextStep = next_step;
  if (state === "running") dismissedRun = null;
  const canDismiss = state === "idle" && Boolean(next_step?.run);
  byId("guide").hidden = !next_step || (canDismiss && next_step.run === dismissedRun);
  if (!next_step) return;
  byId("guide").className = next_step.action === "go" ? "go" : state;
  setText("guide-text", sentence(message));
  for (const action of ACTIONS) byId(action).hidden = action !== next_step.action;
  setText(next_step.action, next_step.action === "go" ? `${next_step.label} (G)` : next_step.label);
  byId("dismiss").hidden = !canDismiss;
  const isOutOfSight = byId("guide").getBoundingClientRect().top < 0;
  if (isNew && isOutOfSight && !document.activeElement?.matches("input, textarea")) scrollTo(0, 0);
}

/**
 * @param {Status} status
 * @param {boolean} showsVirtual whether what is in view comes from the virtual rig
 */
export function showBar(status, showsVirtual) {
  showState(status.state, status.message);
  showGuide(status);
  setText("warning", sentence(status.warning));
  byId("warning").hidden = !status.warning;
  byId("virtual").hidden = !showsVirtual;
  document.body.classList.toggle("is-virtual", status.virtual);
  document.title = `${showsVirtual ? "VIRTUAL · " : ""}${status.state} · tiltd`;
  find("pause", HTMLButtonElement).disabled = status.paused || !status.progress;
}

/** @param {string} reason */
export function showOffline(reason) {
  showState("offline", reason);
  document.title = "offline · tiltd";
  nextStep = null;
  byId("guide").hidden = true;
}

async function stop() {
  dispatchEvent(new Event("stop"));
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

/** @param {KeyboardEvent} event */
function onKey(event) {
  if (event.repeat || event.isComposing) return;
  if (isTyping(event)) {
    // Esc leaves the field, so a second one stops.
    if (event.key === "Escape" && event.target instanceof HTMLElement) event.target.blur();
    return;
  }
  if (event.key === "Escape") byId("stop").click();
  const isPlain = !event.ctrlKey && !event.metaKey && !event.altKey;
  if (event.key.toLowerCase() === "g" && isPlain && nextStep?.action === "go") byId("go").click();
}

// Stop takes every press.
byId("stop").onclick = () => attempt(stop);
find("stop", HTMLButtonElement).disabled = false;
byId("cannot-control").classList.remove("loading");
onPress("pause", () => post("/pause"));
onPress("go", () => post("/go"));
onPress("clear", () => post("/clear"));
onPress("resume", () => post("/resume", nextStep?.run ? { run: nextStep.run } : {}));
onPress("doctor", startDoctor);
byId("dismiss").onclick = () => (dismissedRun = nextStep?.run ?? null);
byId("problem").onclick = () => showProblem("");
addEventListener("keydown", onKey);
