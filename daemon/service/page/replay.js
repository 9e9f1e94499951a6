// A past run, step by step, with the observed and the simulated board side by side.
import { call, get, runRoute } from "./api.js";
import { drawBoard } from "./board.js";
import { button, byId, find, make, setText } from "./dom.js";
import { intervalText, noVerdictText, rateText, rigMark, tagMarks } from "./wording.js";

const DOWNLOAD_KEPT_MS = 60000;

const scrub = find("scrub", HTMLInputElement);

/** @type {import("./api.js").Replay | null} */
let shown = null;
let isVirtual = false;

export function replayIsVirtual() {
  return isVirtual;
}

/** @param {string} route */
async function localUrl(route) {
  return URL.createObjectURL(await (await call(route)).blob());
}

/**
 * A plain link could not carry the token.
 * @param {string} route
 * @param {string} name
 */
async function download(route, name) {
  const link = make("a", "");
  link.href = await localUrl(route);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_KEPT_MS);
}

function showStep() {
  if (!shown) return;
  const { board, loaded, steps } = shown;
  /** @type {import("./api.js").Step | undefined} */
  const step = steps[scrub.valueAsNumber - 1];
  const marked = step ? step.missing.concat(step.unexpected) : [];
  drawBoard(find("observed", HTMLCanvasElement), board, step?.observed ?? loaded, marked);
  drawBoard(find("simulated", HTMLCanvasElement), board, step?.simulated ?? loaded, marked);
  setText("replay-step", step
    ? `${step.finding} · ${step.verdict} after ${step.duration_s.toFixed(2)} s`
    : "as loaded, before the first step");
  byId("replay-step").className = marked.length > 0 ? "paused" : "";
}

/** @param {number} change */
function stepBy(change) {
  scrub.valueAsNumber += change;
  showStep();
}

/**
 * @param {import("./api.js").Run} run
 * @param {import("./api.js").Trial[]} trials
 * @param {number} current
 */
function showRun(run, trials, current) {
  setText("replay-name", run.plan_name);
  const rate = `${run.succeeded} of ${run.trials} trials, ${rateText(run)} (${intervalText(run)})`;
  const facts = [run.id, run.state, run.message, run.trials > 0 ? rate : "no finished trial",
    noVerdictText(run)];
  byId("replay-summary").replaceChildren(
    rigMark(run), ...tagMarks(run), ` ${facts.filter(Boolean).join(" · ")}`);
  byId("replay-files").replaceChildren(
    ...[["Report", "report.html"], ["CSV", "trials.csv"]].map(([label, file]) =>
      button(label, () => download(`${runRoute(run.id)}/${file}`, `${run.id}-${file}`))));
  const kinds = trials.map((trial) => /** @type {string} */ (trial.success ? "good" : "bad"));
  if (run.unfinished_trial) kinds.push("unfinished");
  const links = document.createDocumentFragment();
  kinds.forEach((kind, i) => {
    const link = make("a", i + 1 === current ? `${kind} current` : kind, `${i + 1}`);
    link.href = `#${runRoute(run.id)}/${i + 1}`;
    links.append(link);
  });
  byId("replay-trials").replaceChildren(links);
}

/**
 * @param {string} id
 * @param {import("./api.js").Replay} replay
 */
async function showKeptFrame(id, replay) {
  const name = replay.steps.find((step) => step.frame)?.frame;
  byId("kept").hidden = !name;
  if (!name) return;
  const image = find("kept-frame", HTMLImageElement);
  URL.revokeObjectURL(image.src);
  image.src = await localUrl(`${runRoute(id)}/files/${encodeURIComponent(name)}`);
}

/**
 * @param {string} id
 * @param {number} wanted a trial's number; without one, the first that failed
 */
export async function openReplay(id, wanted) {
  const address = location.hash;
  /** @type {import("./api.js").Run} */
  const run = await get(runRoute(id));
  /** @type {{trials: import("./api.js").Trial[]}} */
  const { trials } = await get(`${runRoute(id)}/trials`);
  const trial = wanted || (trials.find(({ success }) => !success)?.trial ?? 1);
  /** @type {import("./api.js").Replay | null} */
  const replay = trials.length > 0 || run.unfinished_trial
    ? await get(`${runRoute(id)}/trials/${trial}`)
    : null;
  if (location.hash !== address) return;
  isVirtual = run.virtual;
  showRun(run, trials, trial);
  shown = replay;
  byId("view-replay").classList.toggle("bare", !replay);
  if (!replay) return;
  scrub.max = `${replay.steps.length}`;
  scrub.valueAsNumber = replay.diverged_step ?? 0;
  showStep();
  await showKeptFrame(id, replay);
}

scrub.oninput = showStep;
byId("back").onclick = () => stepBy(-1);
byId("forward").onclick = () => stepBy(1);
addEventListener("keydown", (event) => {
  if (byId("view-replay").hidden || event.target === scrub || event.altKey) return;
  if (event.key === "ArrowLeft") stepBy(-1);
  if (event.key === "ArrowRight") stepBy(1);
});
new ResizeObserver(showStep).observe(byId("observed"));
