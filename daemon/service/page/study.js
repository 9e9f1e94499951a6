// A sweep's plot and its points.
import { runRoute } from "./api.js";
import { drawChart } from "./chart.js";
import { byId, fill, find, link, make } from "./dom.js";
import { intervalText, percent, rateText } from "./wording.js";

const MARGIN = 0.05; // Of the x axis, at each end.

/** @type {Run | undefined} */
let shown;

/**
 * A point without a finished trial has no mark, which is not the same as 0%.
 * @param {HTMLCanvasElement} canvas
 * @param {Run} sweep
 */
export function drawSweep(canvas, { keys = [], points = [] }) {
  const labels = [...new Set(points.map(({ values }) => values[0]))];
  const isScale = labels.length > 1 && labels.every((label) => label !== "" && isFinite(Number(label)));
  const place = (/** @type {string} */ label) => (isScale ? Number(label) : labels.indexOf(label));
  const [least, most] = [Math.min(...labels.map(place)), Math.max(...labels.map(place))];
  const margin = isScale && most > least ? MARGIN * (most - least) : 0.5;
  /** @type {[number, string][]} */
  const ticks = labels.map((label) => [place(label), label]);
  drawChart(canvas, {
    x: { from: least - margin, to: most + margin, ticks: ticks.sort((a, b) => a[0] - b[0]), name: keys[0] },
    y: { from: 0, to: 1, ticks: [0, 0.5, 1].map((share) => [share, percent(share).replace(".0", "")]) },
    legend: keys[1],
    series: [...new Set(points.map(({ values }) => values[1]))].map((name) => ({
      name,
      points: points
        .flatMap(({ values, run }) => (values[1] === name && run?.trials
          ? [{ x: place(values[0]), y: run.succeeded / run.trials, interval: run.interval95, isAfterGap: !isScale }]
          : []))
        .sort((a, b) => a.x - b.x),
    })),
  });
}

function redraw() {
  if (shown) drawSweep(find("study-chart", HTMLCanvasElement), shown);
}

/** @param {Run} sweep */
export function showStudy(sweep) {
  shown = sweep;
  redraw();
  fill("points", sweep.points ?? [], ({ id, values, run }) => {
    const label = values.map((value, axis) => `${sweep.keys?.[axis]} = ${value}`).join(", ");
    if (!run) return make("li", "empty", make("div", "", label), make("div", "number", "not begun"));
    return make("li", "",
      make("div", "", link(`#${runRoute(id)}`, label), make("small", "", `${run.state}, ${run.trials} of ${run.planned_trials} trials`)),
      make("div", "number", rateText(run), make("small", "", intervalText(run))));
  });
}

new ResizeObserver(redraw).observe(byId("study-chart"));
