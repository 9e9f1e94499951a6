// Shows the running success rate, which the service draws to fit its box.
import { call, runRoute } from "./api.js";
import { byId, find } from "./dom.js";

let shownAs = "";

/** @param {import("./api.js").Run | null} run */
export async function showRateChart(run) {
  const chart = find("rate-chart", HTMLImageElement);
  const { clientWidth, clientHeight } = byId("rate-chart-box");
  chart.hidden = !run?.trials;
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
