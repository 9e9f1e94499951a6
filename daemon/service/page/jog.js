// Drives the field for as long as a button or a key is held. The service drops a field that is not
// repeated, so whatever becomes of this page, the coils go off.
import { post } from "./api.js";
import { attempt, byId, input, isTyping, setText, sleep } from "./dom.js";

const REPEAT_MS = 100;
// The rig stays ours for this long after a release, so that the next press acts at once.
const PATIENCE_S = 2;

const buttons = [...byId("view-rig").querySelectorAll(".jog button")].flatMap((each) => (each instanceof HTMLElement ? [each] : []));

/** @type {HTMLElement | null} */
let held = null;
let isDriving = false;
let route = "";
/** Ends the wait between two repeats. */
let wake = () => {};

/** @param {HTMLElement} control */
function fieldOf({ dataset }) {
  if (dataset.pull) return { pull: { toward_deg: Number(dataset.pull), mT_m: input("jog-pull").valueAsNumber } };
  return { uniform_mT: [0, 1, 2].map((axis) => (axis === Number(dataset.axis) ? input("jog-field").valueAsNumber : 0)) };
}

async function takeRig() {
  const isStillOurs = route && (await post(route).catch(() => false));
  if (isStillOurs) return;
  /** @type {{id: string}} */
  const { id } = await post("/live-fields", { log: false, patience_s: PATIENCE_S });
  route = `/live-fields/${encodeURIComponent(id)}`;
}

// One request at a time, so that no repeat can overtake the end.
async function drive() {
  await takeRig();
  setText("jog-note", "");
  while (held) {
    /** @type {{warning: string}} */
    const { warning } = await post(route, fieldOf(held));
    if (warning) setText("jog-note", warning);
    if (held) await Promise.race([sleep(REPEAT_MS), new Promise((resolve) => (wake = () => resolve(undefined)))]);
  }
  // If this fails, the field has ended already or is about to lapse.
  await post(route).catch(() => undefined);
}

/** @param {HTMLElement | null} control */
async function hold(control) {
  held?.classList.remove("held");
  held = control;
  held?.classList.add("held");
  wake();
  if (isDriving) return;
  isDriving = true;
  // After a refusal or a stop, only a new press drives again.
  while (held) {
    if (!(await attempt(drive))) hold(null);
  }
  isDriving = false;
}

/** @param {KeyboardEvent} event */
function controlFor({ key, target }) {
  return buttons.find((each) => each.dataset.key === key || (each === target && (key === " " || key === "Enter")));
}

for (const control of buttons) {
  control.onpointerdown = ({ button, pointerId }) => {
    if (button !== 0) return;
    // A band that comes or goes at the top moves the button from under the pointer.
    control.setPointerCapture(pointerId);
    hold(control);
  };
  for (const end of ["pointerup", "pointercancel", "lostpointercapture"]) {
    control.addEventListener(end, () => held === control && hold(null));
  }
  control.oncontextmenu = (event) => event.preventDefault();
}
addEventListener("keydown", (event) => {
  const control = controlFor(event);
  const isPlain = !event.altKey && !event.ctrlKey && !event.metaKey;
  if (!control || !isPlain || byId("view-rig").hidden || isTyping(event)) return;
  event.preventDefault();
  if (!event.repeat) hold(control);
});
// Any key's release ends it: some systems lose the held key's own release to a modifier.
addEventListener("keyup", (event) => (!controlFor(event) || controlFor(event) === held) && hold(null));
for (const loss of ["blur", "hashchange", "pagehide", "stop"]) addEventListener(loss, () => hold(null));
document.addEventListener("visibilitychange", () => hold(null));
