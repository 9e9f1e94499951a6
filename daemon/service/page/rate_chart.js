// The live view's chart: a sweep's points, or a run's running rate, which the service draws.
import { call, get, runRoute } from "./api.js";
import { byId, find, setText } from "./dom.js";
import { drawSweep } from "./study.js";

let shownAs = "";

/** @param {Run | null} run */
async function showRunningRate(run) {
  const chart = find("rate-chart", HTMLImageElement);
  chart.hidden = !run?.trials;
  const { clientWidth, clientHeight } = byId("rate-chart-box");
  if (!run?.trials || clientWidth === 0) return;
  const route = `${runRoute(run.id)}/rate.svg?width=${clientWidth}&height=${clientHeight}`;
  const wanted = `${route} after ${run.trials}`;
  if (wanted === shownAs) return;
  // An image's own request could not carry the token.
  const picture = await (await call(route)).blob();
  URL.revokeObjectURL(chart.src);
  chart.src = URL.createObjectURL(picture);
  shownAs = wanted;
}

/** @param {Status} status */
export async function showRateChart({ run, sweep }) {
  const canvas = find("live-sweep", HTMLCanvasElement);
  canvas.hidden = !sweep;
  const point = sweep?.point ? `point ${sweep.point} of ${sweep.points}: ${sweep.label}` : "of the sweep";
  setText("rate-caption", sweep ? point : "after each trial, with its 95% Wilson interval");
  await showRunningRate(sweep ? null : run);
  // Until its first run has begun there is nothing to fetch.
  if (!sweep || !run) return;
  const wanted = `${sweep.id} ${sweep.trials_left} ${canvas.clientWidth} ${canvas.clientHeight}`;
  if (wanted === shownAs) return;
  drawSweep(canvas, await get(runRoute(sweep.id)));
  shownAs = wanted;
}
