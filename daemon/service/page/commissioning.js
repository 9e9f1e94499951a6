// Doctor and calibrate, which the service runs while it lends them the rig.
import { get, post } from "./api.js";
import { byId, fill, find, make, onPress, setText } from "./dom.js";
import { download } from "./files.js";

/**
 * @param {string} command
 * @param {Task<unknown>} task
 * @param {boolean} showsMessages
 */
function showTask(command, { state, messages }, showsMessages) {
  const isWorking = state === "waiting" || state === "working";
  find(`run-${command}`, HTMLButtonElement).disabled = isWorking;
  const box = byId(`${command}-messages`);
  const text = `${showsMessages ? messages : ""}${isWorking ? "Working…" : ""}`;
  if (text === box.textContent) return;
  setText(box.id, text);
  box.classList.toggle("fault", state === "failed");
  box.scrollTop = box.scrollHeight;
}

export async function refreshCommissioning() {
  /** @type {Task<Checkup>} */
  const doctor = await get("/doctor");
  showTask("doctor", doctor, !doctor.result);
  fill("findings", doctor.result?.checks ?? [], ({ check, status, message }) =>
    make("li", "", make("b", status, status), make("span", "", make("b", "", `${check} `), message)));
  /** @type {Task<Calibration>} */
  const calibration = await get("/calibrate");
  showTask("calibrate", calibration, true);
  byId("download-calibration").hidden = calibration.state !== "done" || !calibration.result?.rig_keys;
}

/** @param {string} command */
async function start(command) {
  await post(`/${command}`);
  await refreshCommissioning();
}

export async function startDoctor() {
  location.hash = "#/rig";
  await start("doctor");
  byId("run-doctor").scrollIntoView({ block: "center" });
}

onPress("run-doctor", () => start("doctor"));
onPress("run-calibrate", () => start("calibrate"));
onPress("download-calibration", () => download("/calibrate/rig.yaml", "rig.yaml"));
