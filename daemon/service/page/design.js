// From a shape to its maze, its predicted success, its files and a place in the queue.
import { get, remove } from "./api.js";
import { drawBoard } from "./board.js";
import { attempt, button, byId, fill, find, input, make, once, onPress, setText, sleep } from "./dom.js";
import { download, localUrl, onFileChosen } from "./files.js";
import { clearDrawing, drawnShape } from "./shape_editor.js";
import { enqueue, offerPlan } from "./start_form.js";
import { counted, intervalText, percent, rateText } from "./wording.js";

const TASK_PERIOD_MS = 300;
const LARGEST_FILE_BYTES = 4 << 20;
const FAILURES_LISTED = 3;
const DOWNLOADS = [
  ["Cutter DXF", "maze.dxf"], ["Loading sheet", "loading.pdf"], ["Cutter SVG", "maze.svg"],
  ["Cutter PDF", "maze.pdf"], ["3D print STL", "maze.stl"], ["Plan file", "plan.yaml"],
];

const picture = find("maze-picture", HTMLImageElement);

/** @type {File | null} In place of the drawing. */
let chosenFile = null;
// The newest design's. An answer about any other is out of date.
let route = "";
/** @type {Design | null} */
let design = null;

/**
 * @template {Task<unknown>} T
 * @param {string} own the design's route
 * @param {string} path below it
 * @returns {Promise<T | null>} null if another design has taken over
 */
async function awaitTask(own, path) {
  while (own === route) {
    /** @type {T | null} */
    const task = await get(own + path).catch((error) => (own === route ? Promise.reject(error) : null));
    if (own === route && (task?.state === "done" || task?.state === "failed")) return task;
    await sleep(TASK_PERIOD_MS);
  }
  return null;
}

function drawMaze() {
  if (design) drawBoard(find("maze", HTMLCanvasElement), design.board, design.loaded, []);
}

/** @param {string} name a picture of the design's, or empty for the plain maze */
async function showPicture(name) {
  const own = route;
  const url = name && (await localUrl(`${own}/files/${name}`));
  if (own !== route) return;
  URL.revokeObjectURL(picture.src);
  if (url) picture.src = url;
  picture.hidden = !url;
  byId("maze").hidden = Boolean(url) || !design;
  setText("animate", url ? "Back to the maze" : "Play the animation");
}

/**
 * @param {Design | null} made
 * @param {string} note in place of the maze
 */
function showDesign(made, note) {
  design = made;
  for (const each of document.querySelectorAll(".if-designed")) each.toggleAttribute("disabled", !made);
  setText("maze-note", note);
  setText("predicted", "–");
  setText("predicted-note", made ? "Trying the maze in the physical model…" : "predicted success");
  byId("predicted-failures").replaceChildren();
  byId("show-failure").hidden = true;
  setText("export-messages", "");
  showPicture("");
  drawMaze();
}

/** @param {Task<Prediction>} check */
function showPrediction({ result, messages }) {
  setText("predicted", result ? rateText(result) : "–");
  setText("predicted-note", result
    ? `predicted with ${result.tiles} tiles: ${result.succeeded} of ${result.trials} trials (${intervalText(result)}), in a model that has not been compared with a rig`
    : messages);
  const failures = result?.failures.slice(0, FAILURES_LISTED) ?? [];
  fill("predicted-failures", failures, ({ step, cause, count }) => make("li", "", `${cause} at step ${step}: ${counted(count, "trial")}`));
  byId("show-failure").hidden = failures.length === 0;
}

/** @param {string} own */
async function followDesign(own) {
  /** @type {Design | null} */
  const made = await awaitTask(own, "");
  if (!made) return;
  const isDone = made.state === "done";
  setText("design-messages", isDone ? made.messages : "");
  showDesign(isDone ? made : null, isDone ? "" : `No maze. ${made.messages.replace(/^tiltd: /m, "")}`);
  if (!isDone) return;
  const early = made.result?.predicted_success;
  if (typeof early === "number") setText("predicted", percent(early));
  /** @type {Task<Prediction> | null} */
  const check = await awaitTask(own, "/tasks/check.png");
  if (check) showPrediction(check);
}

function typedName() {
  return input("design-name").value.trim() || chosenFile?.name.replace(/\.[^.]*$/, "") || "shape";
}

async function startDesign() {
  const query = new URLSearchParams({
    file: chosenFile?.name ?? "shape.txt",
    name: typedName(),
    copies: input("design-copies").value,
    tiles: find("design-tiles", HTMLSelectElement).value,
    repair: `${input("design-repair").checked}`,
  });
  /** @type {{id: string}} */
  const { id } = await get(`/designs?${query}`, { method: "POST", body: chosenFile ?? drawnShape() });
  if (route) remove(route).catch(() => undefined);
  route = `/designs/${id}`;
  setText("design-messages", "");
  showDesign(null, "Designing the maze…");
  byId("maze-note").scrollIntoView({ block: "nearest" });
  // Not waited for, so that a long search can be replaced by another.
  attempt(() => followDesign(route));
}

/** @param {File | null} file */
function useFile(file) {
  if (file && file.size > LARGEST_FILE_BYTES) throw new Error("A file may hold 4 MiB at most; use 'tiltd plan' for this one.");
  chosenFile = file;
  setText("shape-file-note", file ? `${file.name}: Clear goes back to drawing.` : "");
  byId("shape-file-note").hidden = !file;
  for (const id of ["shape-grid", "shape-note", "shape-grow"]) byId(id).hidden = file !== null;
}

/** @param {File} file */
async function designFromFile(file) {
  useFile(file);
  await startDesign();
}

function planName() {
  return design?.name || typedName();
}

/** @param {string} name */
async function downloadProduct(name) {
  const own = route;
  await download(`${own}/files/${name}`, `${planName()}-${name}`);
  /** @type {Task<unknown>} It may warn, as of walls too thin to cut. */
  const { messages } = await get(`${own}/tasks/${name}`);
  if (own === route && name.startsWith("maze.")) setText("export-messages", messages);
}

async function queueDesign() {
  const trials = input("design-trials").valueAsNumber;
  await enqueue("/runs", { plan: design?.plan, plan_file: `${planName()}.yaml`, trials, real_time: input("real-time").checked });
  location.hash = "#/";
}

const view = byId("view-design");
view.addEventListener("dragover", (event) => {
  event.preventDefault();
  view.classList.add("dropping");
});
view.addEventListener("dragleave", () => view.classList.remove("dropping"));
view.addEventListener("drop", (event) => {
  event.preventDefault();
  view.classList.remove("dropping");
  const file = event.dataTransfer?.files[0];
  if (file) attempt(() => designFromFile(file));
});
onFileChosen("shape-file", designFromFile);
byId("shape-clear").onclick = () => (chosenFile ? useFile(null) : clearDrawing());
byId("design-form").onsubmit = once(byId("design"), startDesign);
byId("design-run").onsubmit = once(byId("design-queue"), queueDesign);
byId("design-options").onclick = () => {
  if (design) offerPlan(`${planName()}.yaml`, design.plan);
  input("trials").value = input("design-trials").value;
  location.hash = "#/";
};
onPress("animate", () => showPicture(picture.hidden ? "animation.gif" : ""));
onPress("show-failure", () => showPicture("check.png"));
byId("downloads").append(...DOWNLOADS.map(([label, name]) => button(label, () => downloadProduct(name), "if-designed")));
new ResizeObserver(drawMaze).observe(byId("maze"));
showDesign(null, byId("maze-note").textContent ?? "");
