// A past trial, step by step, with the observed and the simulated board side by side.
import { get, runRoute } from "./api.js";
import { drawBoard } from "./board.js";
import { byId, find, isTyping, link, onPress, setText } from "./dom.js";
import { localUrl } from "./files.js";

const scrub = find("scrub", HTMLInputElement);
const video = find("video", HTMLVideoElement);

/** @type {Replay | null} */
let shown = null;
let videoRoute = "";

function showStep() {
  if (!shown) return;
  const { board, loaded, steps } = shown;
  /** @type {Step | undefined} */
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
 * @param {Run} run
 * @param {Trial[]} trials
 * @param {number} current
 */
function showTrialLinks(run, trials, current) {
  const kinds = trials.map((trial) => /** @type {string} */ (trial.success ? "good" : "bad"));
  if (run.unfinished_trial) kinds.push("unfinished");
  const links = document.createDocumentFragment();
  kinds.forEach((kind, i) => {
    const trial = link(`#${runRoute(run.id)}/${i + 1}`, `${i + 1}`);
    trial.className = i + 1 === current ? `${kind} current` : kind;
    links.append(trial);
  });
  byId("replay-trials").replaceChildren(links);
}

/**
 * @param {string} id
 * @param {Replay} replay
 */
async function showKeptFrame(id, replay) {
  const name = replay.steps.find((step) => step.frame)?.frame;
  byId("kept").hidden = !name;
  if (!name) return;
  const image = find("kept-frame", HTMLImageElement);
  URL.revokeObjectURL(image.src);
  image.src = await localUrl(`${runRoute(id)}/files/${encodeURIComponent(name)}`);
}

/** @param {string} route empty if the trial has no video */
export function offerVideo(route) {
  videoRoute = route;
  video.pause();
  video.hidden = true;
  byId("video-offer").hidden = false;
  byId("video-panel").hidden = !route;
}

async function playVideo() {
  const route = videoRoute;
  const url = await localUrl(route);
  if (route !== videoRoute) return;
  URL.revokeObjectURL(video.src);
  video.src = url;
  video.hidden = false;
  byId("video-offer").hidden = true;
  await video.play();
}

/**
 * @param {Run} run
 * @param {number} wanted a trial's number; without one, the first that failed
 */
export async function openReplay(run, wanted) {
  const address = location.hash;
  const route = runRoute(run.id);
  /** @type {{trials: Trial[]}} */
  const { trials } = await get(`${route}/trials`);
  const trial = wanted || (trials.find(({ success }) => !success)?.trial ?? 1);
  /** @type {Replay | null} */
  const replay = trials.length > 0 || run.unfinished_trial ? await get(`${route}/trials/${trial}`) : null;
  if (location.hash !== address) return;
  showTrialLinks(run, trials, trial);
  shown = replay;
  byId("view-replay").dataset.shows = replay ? "trial" : "";
  offerVideo(run.record && trial <= trials.length ? `${route}/videos/${trial}` : "");
  if (!replay) return;
  scrub.max = `${replay.steps.length}`;
  scrub.valueAsNumber = replay.diverged_step ?? 0;
  showStep();
  await showKeptFrame(run.id, replay);
}

onPress("play-video", playVideo);
scrub.oninput = showStep;
byId("back").onclick = () => stepBy(-1);
byId("forward").onclick = () => stepBy(1);
addEventListener("keydown", (event) => {
  if (byId("view-replay").hidden || event.target === scrub || event.target === video || isTyping(event) || event.altKey) return;
  if (event.key === "ArrowLeft") stepBy(-1);
  if (event.key === "ArrowRight") stepBy(1);
});
new ResizeObserver(showStep).observe(byId("observed"));
